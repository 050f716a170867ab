//! Lies about what a pass means: each is rejected for its one reason.

use serde_json::json;

use super::*;
use crate::trace::Record;

fn is_open(finding: &Value) -> bool {
    finding["holds_at"].is_null() && finding["fails_at"].is_null()
}

/// States that every finding of `check` holds at 16 ulps.
fn excuse(proof: &mut Value, check: &str) {
    for finding in list(&mut proof["findings"]).iter_mut().filter(|f| f["check"] == check) {
        (finding["holds_at"], finding["fails_at"]) = (json!(16), json!(null));
    }
}

#[test]
fn a_trace_that_is_all_noise_cannot_be_passed() {
    let genuine = Genuine::of_trace(stored("verdicts", "stands-still-f32"));
    let dropped = |proof: &mut Value| list(&mut proof["findings"]).retain(|f| !is_open(f));
    assert_eq!(forged(&genuine, dropped), "MissingFinding");
    assert_eq!(forged(&genuine, |proof| excuse(proof, "contraction")), "Unproved");
    let lifted = |proof: &mut Value| proof["rounds"][0]["extent"]["noise_floor"] = json!(false);
    assert_eq!(forged(&genuine, lifted), "Figure");
}

#[test]
fn a_near_miss_cannot_be_hidden_or_invented() {
    let genuine = Genuine::of_trace(stored("verdicts", "misspelt-view"));
    assert_eq!(forged(&genuine, |proof| proof["near_misses"] = json!([])), "Setting");
    assert_eq!(forged(&genuine, |proof| excuse(proof, "model")), "Unproved");
    assert_eq!(in_first_format(&genuine), "Evidence");
    let wrong = Genuine::of_trace(case("tight-plus-1e-30"));
    assert_eq!(forged(&wrong, |proof| proof["near_misses"] = json!(["veiw"])), "Setting");
}

#[test]
fn a_stale_coordinate_cannot_hide_behind_a_large_one() {
    let genuine = Genuine::of_trace(stored("verdicts", "one-coordinate-stuck"));
    assert_eq!(forged(&genuine, |proof| excuse(proof, "replay")), "Unproved");
    let text = genuine.json.to_string();
    for branch in [r#"{"axis":0}"#, r#"{"axis":2}"#, r#""mean""#] {
        let lie = serde_json::from_str(&text.replace(r#"{"axis":1}"#, branch)).unwrap();
        assert_eq!(genuine.reason(&lie), "Branch");
    }
}

#[test]
fn doubles_do_not_get_the_tolerance_of_the_singles_that_the_header_names() {
    let misnamed = edited(&stored("verdicts", "false-f32-header"), |header, _| {
        header.numbers = NumberType::F32
    });
    let genuine = Genuine::of_trace(misnamed);
    assert_eq!(genuine.json["proof"]["execution"]["verdict"], "violated");
    assert_eq!(forged(&genuine, |proof| excuse(proof, "replay")), "Unproved");
}

#[test]
fn an_allowance_can_be_neither_smuggled_in_nor_called_exact() {
    let floored = stored("verdicts", "floored-mean");
    let strict = Genuine::of_trace(floored.clone());
    for name in ["atol", "rtol"] {
        assert_eq!(forged(&strict, |proof| proof[name] = json!(1.0)), "Allowance");
        assert_eq!(forged(&strict, |proof| proof[name] = json!(-1.0)), "unreadable");
    }

    let tolerance = Tolerance { atol: "1".parse().unwrap(), ..Tolerance::default() };
    let report =
        certified_with(&floored, crate::check::Options::default().with_tolerance(tolerance));
    let genuine = Genuine::new(Input::Trace(floored.into(), tolerance), report.certificate());
    let exact = |proof: &mut Value| {
        list(&mut proof["findings"]).iter_mut().for_each(|f| f["inexact"] = json!(false));
        proof["verdict"] = json!("holds");
    };
    assert_eq!(forged(&genuine, exact), "Unproved");
    assert_eq!(forged(&genuine, |proof| proof["verdict"] = json!("holds")), "Conclusion");
    assert_eq!(in_first_format(&genuine), "Evidence");
}

#[test]
fn a_convex_rule_cannot_shed_its_contraction() {
    for name in ["hull-meb-stands-still", "vaidya-garg-stands-still"] {
        let genuine = Genuine::of_trace(stored("verdicts", name));
        let shed = |proof: &mut Value| {
            list(&mut proof["findings"]).retain(|finding| finding["check"] != "contraction")
        };
        assert_eq!(forged(&genuine, shed), "MissingFinding");
    }
}

/// Four processes, of which two share only two senders, where t = 1 asks for three.
#[test]
fn views_without_witnesses_fail_the_model() {
    let view = |p: usize| if p == 0 { [0, 1, 2] } else { [1, 2, 3] };
    let before = (0..4).map(|p| Record::new(0, p, [0.0]).with_view(view(p)));
    let records = before.chain((0..4).map(|p| Record::new(1, p, [0.0])));
    let header = Header::new(Setting::new(4, 1, 1, Model::Async, Rule::MendesHerlihy), []);
    let genuine = Genuine::of_trace(Trace::new(header, records).unwrap());
    assert_eq!(genuine.json["proof"]["execution"]["verdict"], "violated");
    assert_eq!(forged(&genuine, |proof| excuse(proof, "model")), "Unproved");
}

#[test]
fn the_first_format_has_no_later_setting() {
    let open = edited(&case("async"), |header, _| header.setting.model = Model::Open);
    let ordered = edited(&stored("verdicts", "mendes-herlihy-in-order"), |h, _| {
        h.setting.rounds_per_axis = 2
    });
    let fixed = edited(&case("sync-inflated"), |header, _| header.setting.beta = Some(3));
    for genuine in [open, ordered, fixed].map(Genuine::of_trace) {
        assert_eq!(in_first_format(&genuine), "Evidence");
    }
}
