//! Consistent lies: each is rejected for its one reason.

use serde_json::json;

use super::*;
use crate::certificate::Bracket;
use crate::trace::Record;

#[test]
fn a_violation_cannot_be_passed_off() {
    let wrong = [
        case("tight-plus-1e-30"),
        case("byzfl-mda-drops-too-many"),
        case("byzpy-mda-overflow"),
        edited(&case("async"), |_, records| nudge(record(records, 3, 1), 1e-11)),
        edited(&case("async"), |_, records| nudge(record(records, 3, 1), 9.0)),
        edited(&case("async"), |_, records| nudge(record(records, 3, 1), f64::NAN)),
        edited(&case("async"), |_, records| record(records, 0, 2).view = Some(vec![0, 1, 2, 3])),
        edited(&case("async"), |header, _| header.faulty.extend([3])),
        edited(&case("tight-contraction"), |header, _| header.epsilon = "1".parse().ok()),
        edited(&honest(5, 1, 2, Model::Async, Rule::HullMeb), |_, records| {
            nudge(record(records, 3, 1), 9.0)
        }),
    ];
    for genuine in wrong.map(Genuine::of_trace) {
        let findings = genuine.json["proof"]["execution"]["findings"].as_array().unwrap();
        let failing: Vec<usize> =
            (0..findings.len()).filter(|&i| findings[i]["fails_at"].as_u64() >= Some(16)).collect();
        assert!(!failing.is_empty());
        for i in failing {
            let excused = forged(&genuine, |proof| {
                (proof["findings"][i]["holds_at"], proof["findings"][i]["fails_at"]) =
                    (json!(16), json!(null))
            });
            assert_eq!(excused, "Unproved");
            assert_eq!(
                forged(&genuine, |proof| drop(list(&mut proof["findings"]).remove(i))),
                "MissingFinding"
            );
        }
        assert_eq!(forged(&genuine, |proof| proof["verdict"] = json!("holds")), "Conclusion");
    }
}

#[test]
fn a_pass_cannot_be_slandered() {
    for genuine in
        [case("tight-contraction"), first_round(&case("async")), first_round(&case("byzfl-mda"))]
            .map(Genuine::of_trace)
    {
        for i in 0..genuine.json["proof"]["execution"]["findings"].as_array().unwrap().len() {
            let reason = forged(&genuine, |proof| {
                (proof["findings"][i]["holds_at"], proof["findings"][i]["fails_at"]) =
                    (json!(null), json!(16))
            });
            assert!(reason == "Unproved" || reason == "Branch", "{reason}");
        }
    }
}

#[test]
fn empty_evidence_proves_nothing() {
    let genuine = Genuine::of_trace(case("async"));
    type Edit = fn(&mut Value);
    let edits: [(Edit, &str); 6] = [
        (|proof| proof["findings"] = json!([]), "MissingFinding"),
        (|proof| proof["rounds"] = json!([]), "Evidence"),
        (|proof| proof["rounds"][0]["candidates"] = json!(null), "Unproved"),
        (|proof| proof["rounds"][0]["candidates"]["views"] = json!([]), "Evidence"),
        (|proof| proof["rounds"][0]["candidates"]["views"][0]["cover"] = json!([]), "Incomplete"),
        (|proof| proof["rounds"][0]["candidates"]["views"][0]["deepest"] = json!(null), "Evidence"),
    ];
    for (edit, reason) in edits {
        assert_eq!(forged(&genuine, edit), reason);
    }
}

#[test]
fn no_candidate_ball_can_be_left_out() {
    let genuine = Genuine::of_step(VIEW, Setting::new(7, 2, 2, Model::Sync, Rule::Deepest));
    let with_cover = |edit: fn(&mut Vec<Value>)| {
        forged(&genuine, |proof| edit(list(&mut proof["answer"]["deepest"]["candidates"]["cover"])))
    };
    assert_eq!(with_cover(|nodes| *nodes = vec![json!([nodes[0][0], []])]), "Incomplete");
    assert_eq!(with_cover(|nodes| list(&mut nodes[0][1]).fill(json!(0))), "Incomplete");
    assert_eq!(with_cover(|nodes| list(&mut nodes[0][1]).fill(json!(1))), "Incomplete");
    assert_eq!(with_cover(|nodes| drop(nodes.remove(0))), "Incomplete");
    // The answer for a smaller t has a cover that is sound, but too shallow.
    let shallow = Genuine::of_step(VIEW, Setting::new(7, 1, 2, Model::Sync, Rule::Deepest));
    assert_eq!(forged(&shallow, |proof| proof["setting"]["t"] = json!(2)), "Incomplete");
    assert_eq!(forged(&genuine, |proof| proof["setting"]["t"] = json!(1)), "Node");
    assert_eq!(forged(&genuine, |proof| proof["setting"]["rule"] = json!("adaptive")), "Figure");
}

#[test]
fn a_certificate_is_bound_to_its_input_whatever_digest_it_names() {
    let genuine = Genuine::of_trace(case("async"));
    for (round, process) in [(0, 3), (0, 4), (1, 2), (3, 3)] {
        let other = Genuine::of_trace(edited(&case("async"), |_, records| {
            nudge(record(records, round, process), 1e-3)
        }));
        assert_eq!(other.reason(&genuine.json), "Digest");
        let mut renamed = genuine.json.clone();
        renamed["digest"] = other.json["digest"].clone();
        assert!(!["accepted", "Digest"].contains(&other.reason(&renamed).as_str()));
    }
}

#[test]
fn a_wide_tolerance_must_be_asked_for() {
    let trace = case("async");
    let outcome = |made, asked| {
        let report = certified_with(&trace, crate::check::Options::default().with_ulps(made));
        verify_trace(report.certificate().unwrap(), &trace, asked)
            .map_err(|rejection| matches!(rejection.flaw(), Flaw::Tolerance(_)))
    };
    assert_eq!([outcome(17, None), outcome(17, Some(18)), outcome(16, Some(1))], [Err(true); 3]);
    assert_eq!([outcome(17, Some(17)), outcome(2, None)], [Ok(Verdict::HoldsWithinTolerance); 2]);
    assert_eq!(Bracket::UNKNOWN.verdict(MAX_ULPS), Verdict::Undecided);
}

#[test]
fn the_common_point_cannot_be_chosen_to_excuse_an_output() {
    let before = (0..3).map(|p| Record::new(0, p, [p as f64]).with_view(0..3));
    let header = Header::new(Setting::new(3, 0, 1, Model::Sync, Rule::Adaptive), []);
    let genuine = Genuine::of_trace(
        Trace::new(header, before.chain((0..3).map(|p| Record::new(1, p, [2.0])))).unwrap(),
    );
    let excuse = |proof: &mut Value| {
        let common = &mut proof["rounds"][0]["candidates"]["common"];
        (common["point"], common["upper"]) = (json!([[2, 1]]), json!("1"));
        for finding in list(&mut proof["findings"]) {
            (finding["holds_at"], finding["fails_at"]) = (json!(0), json!(null));
        }
    };
    assert_eq!(forged(&genuine, excuse), "Unproved");
    let unpinned = |proof: &mut Value| {
        excuse(proof);
        proof["rounds"][0]["candidates"]["common"]["deepest"] = json!(null);
    };
    assert_eq!(forged(&genuine, unpinned), "Evidence");
}

#[test]
fn oversized_evidence_is_refused_before_it_costs_anything() {
    let ball = solve::enclosing_ball(&points(VIEW), &options()).unwrap();
    let genuine = Genuine::new(Input::Points(points(VIEW)), ball.certificate.as_ref());
    assert_eq!(
        forged(&genuine, |proof| proof["support"] = (0..7).map(|row| json!([row, 1])).collect()),
        "Weights"
    );
    let step = Genuine::of_step(VIEW, Setting::new(7, 1, 2, Model::Sync, Rule::Adaptive));
    for value in [format!("1/1{}", "0".repeat(30_000)), "1000".into()] {
        assert_eq!(
            forged(&step, |proof| proof["answer"]["rounded"]["value"][0] = json!(value)),
            "Figure"
        );
    }
}

#[test]
fn the_statement_says_what_makes_a_pass_weak() {
    let mut plan =
        crate::engine::Plan::new(Setting::new(4, 1, 2, Model::Sync, Rule::Adaptive), 2, 1);
    (plan.adversary, plan.header.r_max) = (crate::engine::Adversary::Silent, "1/10".parse().ok());
    let statement =
        certified(&crate::check::tests::executed(&plan)).certificate().unwrap().to_string();
    assert!(
        statement.contains("replayed: only 3 of 6") && statement.contains("above r_max"),
        "{statement}"
    );
    let converged = certified(&case("async")).certificate().unwrap().to_string();
    assert!(converged.contains("rounds: 3, of which 1 at the noise floor"), "{converged}");
}

#[test]
fn a_cut_certificate_is_unreadable() {
    let text = Genuine::of_trace(case("tight-contraction")).json.to_string();
    assert!((0..text.len()).all(|end| Certificate::parse("cut", &text.as_bytes()[..end]).is_err()));
}

#[test]
fn a_certificate_cannot_write_to_the_terminal() {
    let text = format!("{{\"\\u001b[2J\\r{}\":1}}", "x".repeat(9999));
    let message = Certificate::parse("c.json", text.as_bytes()).unwrap_err().to_string();
    assert!(
        message.len() < 500 && message.contains("line 1") && !message.contains(char::is_control),
        "{message}"
    );
}

#[test]
fn beta_cannot_be_overstated() {
    let genuine = Genuine::of_balls(THREE_BALLS);
    assert_eq!(genuine.json["proof"]["intersection"]["beta"]["at_least"], 2);
    assert_eq!(forged(&genuine, |proof| proof["beta"]["at_least"] = json!(3)), "Beta");
    assert_eq!(forged(&genuine, |proof| drop(list(&mut proof["beta"]["points"]).pop())), "Beta");
    assert_eq!(
        forged(&genuine, |proof| proof["beta"]["witness"] = proof["beta"]["points"][0].clone()),
        "Witness"
    );
    assert_eq!(forged(&genuine, |proof| proof["inflation"] = json!({"never": [0, 1]})), "Witness");
}
