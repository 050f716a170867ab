//! Lies about picks, about sums of distances and about a server's rounds.

use serde_json::json;

use super::*;
use crate::trace::SERVER;
use crate::trace::memory::LONG;

fn with_output_moved(name: &str, by: f64) -> Genuine {
    Genuine::of_trace(edited(&server(name), |_, records| nudge(record(records, 0, SERVER), by)))
}

#[test]
fn no_picks_excuse_a_wrong_choice() {
    let genuine = Genuine::of_trace(server("wrong-krum-cancellation"));
    for picks in (0..8).map(|class| json!([class])).chain([json!([]), json!([0, 1])]) {
        let excused = |proof: &mut Value| {
            *first_finding(proof, "replay") =
                json!({"check": "replay", "round": 0, "holds_at": 16, "picks": picks});
        };
        assert_eq!(forged(&genuine, excused), "Unproved");
    }
}

#[test]
fn an_output_of_another_tie_break_cannot_be_slandered() {
    for name in ["flower-bulyan", "bulyan-other-tie-break", "flower-multi-krum-weighted"] {
        let slandered = |proof: &mut Value| {
            *first_finding(proof, "replay") = json!({"check": "replay", "round": 0, "fails_at": 16})
        };
        assert_eq!(forged(&Genuine::of_trace(server(name)), slandered), "Unproved");
    }
}

/// Whatever weights it names, a dual bounds the least sum truly.
#[test]
fn no_dual_turns_the_verdict_on_a_geometric_median() {
    for (by, truth, lie) in [(0.0, "holds_at", "fails_at"), (0.05, "fails_at", "holds_at")] {
        let genuine = with_output_moved("hdmedians", by);
        let finding =
            first_finding(&mut genuine.json.clone()["proof"]["execution"], "replay").clone();
        assert!(finding[truth].is_u64());
        let weights = finding["dual"]["weights"].as_array().unwrap();
        let mut duals = Vec::from_iter(
            [-50, 0, 10, 200].map(|places| json!({"weights": weights, "places": places})),
        );
        for place in 0..weights.len() {
            for weights in [&weights[..=place], &weights[place..], &weights[place..=place]] {
                duals.push(json!({"weights": weights, "places": 60}));
            }
        }
        for dual in duals {
            let turned = |proof: &mut Value| {
                *first_finding(proof, "replay") =
                    json!({"check": "replay", "round": 0, lie: 16, "dual": dual})
            };
            assert_eq!(forged(&genuine, turned), "Unproved");
        }
        assert_eq!(
            forged(&genuine, |proof| first_finding(proof, "replay")["dual"] = json!(null)),
            "Evidence"
        );
        assert_eq!(
            forged(&genuine, |proof| first_finding(proof, "replay")["dual"]["places"] =
                json!(i64::MIN)),
            "Figure"
        );
        // The output is a value of the round, but not of the view.
        assert_eq!(
            forged(&genuine, |proof| first_finding(proof, "replay")["dual"]["weights"] =
                json!([[9, 1]])),
            "Weights"
        );
    }
}

#[test]
fn a_servers_round_cannot_be_left_out_or_given_the_first_format() {
    let genuine = Genuine::of_trace(server("flower-median"));
    let shortened =
        |proof: &mut Value| list(&mut proof["findings"]).retain(|finding| finding["round"] != 1);
    assert_eq!(forged(&genuine, shortened), "MissingFinding");
    assert_eq!(in_first_format(&genuine), "Evidence");
}

#[test]
fn a_weight_is_part_of_the_input() {
    let genuine = Genuine::of_trace(server("flower-multi-krum-weighted"));
    let other =
        edited(&server("flower-multi-krum-weighted"), |_, records| records[0].weight = None);
    assert_eq!(Genuine::of_trace(other).reason(&genuine.json), "Digest");
}

#[test]
fn no_block_of_a_long_vector_hides_a_fault() {
    let d = 2 * LONG + 5;
    for (rule, checks) in
        [(Rule::TrimmedMean, &["replay", "validity"][..]), (Rule::Krum, &["replay"])]
    {
        for axis in [0, LONG, d - 1] {
            let header = Header::new(Setting::new(5, 1, d, Model::Server, rule), []);
            let clients = [0.0, 1.0, 2.0, 3.0, 9.0].map(|x| Point::from(vec![x; d]));
            let mut output = vec![2.0; d];
            output[axis] = 9.5;
            let genuine =
                Genuine::of_trace(Trace::of_aggregation(header, clients, output.into()).unwrap());
            for check in checks {
                let excused = |proof: &mut Value| {
                    let finding = first_finding(proof, check).as_object_mut().unwrap();
                    assert!(finding.remove("fails_at").unwrap().as_u64() >= Some(16));
                    finding.insert("holds_at".into(), 16.into());
                };
                assert_eq!(forged(&genuine, excused), "Unproved", "{rule}, {check}, {axis}");
            }
        }
    }
}
