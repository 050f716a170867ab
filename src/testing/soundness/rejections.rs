//! A rejection names the field, the round, what was stated and what is true.

use serde_json::json;

use super::*;
use crate::certificate::Check;
use crate::io::Overrides;
use crate::verify::{RejectionKind, require_setting, verify_rounds};

fn rejection(genuine: &Genuine, edit: impl FnOnce(&mut Value)) -> Rejection {
    let mut json = genuine.json.clone();
    edit(&mut json["proof"]["execution"]);
    genuine.verify(&parsed(&json)).unwrap_err()
}

fn parts(rejection: &Rejection) -> (RejectionKind, &str, &str, &str) {
    (rejection.kind(), rejection.field(), rejection.stated(), rejection.truth())
}

#[test]
fn a_false_figure_is_shown_beside_the_true_one() {
    let genuine = Genuine::of_trace(case("tight-contraction"));
    let found =
        rejection(&genuine, |proof| proof["rounds"][1]["extent"]["radius_squared"] = json!("2/6"));
    let field = "proof.execution.rounds[1].extent.radius_squared";
    assert_eq!(parts(&found), (RejectionKind::Figure, field, "1/3", "1/2"));
    assert_eq!(
        found.to_string(),
        format!(
            "round 1: a stated figure is not the true one (field {field}; stated: 1/3; true: 1/2)"
        )
    );
}

#[test]
fn a_false_finding_is_named_by_check_round_and_process() {
    let genuine = Genuine::of_trace(case("byzpy-mda-overflow"));
    let findings = genuine.json["proof"]["execution"]["findings"].as_array().unwrap();
    let place = findings.iter().rposition(|finding| finding["check"] == "validity").unwrap();
    let found = rejection(&genuine, |proof| proof["findings"][place]["holds_at"] = json!(3));
    assert_eq!(found.field(), format!("proof.execution.findings[{place}].holds_at"));
    assert_eq!((found.kind(), found.stated()), (RejectionKind::Finding, "it holds at 3 ulps"));
    let process = findings[place]["process"].as_u64().map(|process| process as usize);
    assert_eq!(
        (found.check(), found.round(), found.process()),
        (Some(Check::Validity), Some(0), process)
    );
    let found = rejection(&genuine, |proof| proof["verdict"] = json!("holds"));
    assert_eq!(
        parts(&found),
        (RejectionKind::Finding, "proof.execution.verdict", "holds", "violated")
    );
}

#[test]
fn another_header_is_named_by_its_field() {
    let genuine = Genuine::of_trace(case("tight-contraction"));
    let found = rejection(&genuine, |proof| proof["setting"]["t"] = json!(1));
    assert_eq!(parts(&found), (RejectionKind::Setting, "proof.execution.setting.t", "1", "2"));
    let found = rejection(&genuine, |proof| proof["epsilon"] = json!("3"));
    assert_eq!(parts(&found), (RejectionKind::Setting, "proof.execution.epsilon", "3", "none"));
}

#[test]
fn a_setting_can_be_required_of_an_answer() {
    let setting = Setting::new(7, 1, 2, Model::Sync, Rule::Mda);
    let certificate = |numbers| {
        let options = Options::default().with_certificate(numbers);
        solve::step(&points(VIEW), &setting, &options).unwrap().certificate.unwrap()
    };
    let wanted = Overrides { t: Some(1), rule: Some(Rule::Mda), ..Overrides::default() };
    require_setting(&certificate(NumberType::F64), &wanted).unwrap();
    let other = Overrides { rule: Some(Rule::HullMeb), ..wanted.clone() };
    let found = require_setting(&certificate(NumberType::F64), &other).unwrap_err();
    assert_eq!(
        parts(&found),
        (RejectionKind::Setting, "proof.step.setting.rule", "mda", "hull-meb")
    );

    let found = require_setting(&certificate(NumberType::F32), &wanted).unwrap_err();
    assert_eq!(parts(&found), (RejectionKind::Setting, "proof.step.numbers", "f32", "f64"));
    let single = Overrides { numbers: Some(NumberType::F32), ..wanted.clone() };
    require_setting(&certificate(NumberType::F32), &single).unwrap();

    // An enclosing ball has no t to agree with.
    let ball = solve::enclosing_ball(&points(VIEW), &options()).unwrap().certificate.unwrap();
    assert_eq!(require_setting(&ball, &wanted).unwrap_err().stated(), "none");
}

#[test]
fn rounds_that_do_not_fit_their_header_are_refused_on_both_sides() {
    let trace = case("tight-contraction");
    let genuine = Genuine::of_trace(trace.clone());
    for (field, value) in [("n", 3), ("d", 5), ("t", 7)] {
        let mut json = genuine.json.clone();
        json["proof"]["execution"]["setting"][field] = json!(value);
        json["proof"]["execution"]["faulty"] = json!([]);
        json["proof"]["execution"]["findings"][0] = json!({"check": "model", "fails_at": MAX_ULPS});
        let certificate = parsed(&json);
        let Proof::Execution(proof) = &certificate.proof else { unreachable!() };
        let header = proof.header();
        let found =
            verify_rounds(&certificate, &header, trace.rounds(), &Default::default()).unwrap_err();
        assert_eq!(found.kind(), RejectionKind::Input, "{found}");
        assert!(crate::check::check_rounds(&header, trace.rounds(), &Default::default()).is_err());
    }
}
