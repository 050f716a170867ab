//! Consistent lies about convex areas and single answers: each is rejected for its one reason.

use serde_json::json;

use super::*;
use crate::trace::Record;

fn step(view: &str, n: usize, t: usize, model: Model, rule: Rule) -> Genuine {
    Genuine::of_step(view, Setting::new(n, t, points(view)[0].dimension(), model, rule))
}

#[test]
fn the_mean_of_a_wider_subset_is_no_average() {
    // The narrowest three are 0, 1 and 2.
    let genuine = step("0 1 2 10", 4, 1, Model::Sync, Rule::Mda);
    let wider = |proof: &mut Value| {
        let answer = answer_of(proof);
        answer["value"] = json!(["13/3"]);
        answer["average"]["chosen"] = json!([0, 1, 1, 1]);
    };
    assert_eq!(forged(&genuine, wider), "Figure");
    let called_least = |proof: &mut Value| {
        wider(proof);
        answer_of(proof)["average"]["least"] = json!([0, 1, 1, 1]);
    };
    assert_eq!(forged(&genuine, called_least), "Branch");
    let smaller = |proof: &mut Value| {
        let answer = answer_of(proof);
        answer["value"] = json!(["1/2"]);
        answer["average"]["chosen"] = json!([1, 1, 0, 0]);
    };
    assert_eq!(forged(&genuine, smaller), "Subset");
    let repeated = |proof: &mut Value| {
        let answer = answer_of(proof);
        answer["value"] = json!(["0"]);
        answer["average"]["chosen"] = json!([3, 0, 0, 0]);
    };
    assert_eq!(forged(&genuine, repeated), "Subset");
    assert_eq!(forged(&genuine, |proof| answer_of(proof)["value"] = json!(["2"])), "Figure");
}

#[test]
fn the_midpoint_of_a_nearer_pair_is_rejected() {
    let genuine = step("0 1 10", 3, 0, Model::NonSplit, Rule::Midextremes);
    for value in ["1/2", "11/2", "10"] {
        assert_eq!(forged(&genuine, |proof| answer_of(proof)["value"] = json!([value])), "Figure");
    }
}

#[test]
fn a_point_of_the_hull_is_not_safe_for_that() {
    // With one value dropped, only the centre of the square is safe.
    let genuine = step("0,0 2,0 2,2 0,2", 4, 1, Model::Async, Rule::HullMeb);
    let corner = |tree: Value| {
        move |proof: &mut Value| {
            let answer = answer_of(proof);
            answer["value"] = json!(["0", "0"]);
            answer["projection"] = json!({"means": [[[0, 1]]], "tree": tree});
        }
    };
    assert_eq!(forged(&genuine, corner(json!([0]))), "BadTree");
    assert_eq!(forged(&genuine, corner(json!([0, 0]))), "UsesDropped");
    // True evidence that the value is at a distance from the area.
    let outside = |proof: &mut Value| {
        let answer = answer_of(proof);
        answer["value"] = json!(["4", "1"]);
        answer["projection"]["directions"] = json!([[1, 1], [1, -1]]);
    };
    assert_eq!(forged(&genuine, outside), "Figure");
}

#[test]
fn an_area_is_called_empty_only_if_it_is() {
    let square = step("0,0 2,0 2,2 0,2", 4, 1, Model::Async, Rule::HullMeb);
    let triangle = step("0,0 2,0 2,2", 4, 1, Model::Async, Rule::HullMeb);
    let emptiness = answer_of(&mut triangle.json.clone()["proof"]["step"]).clone();
    assert_eq!(emptiness["value"], json!(null));
    assert_eq!(forged(&square, |proof| *answer_of(proof) = emptiness), "NotEmpty");
    let no_value = |proof: &mut Value| {
        answer_of(proof)["value"] = json!(null);
        answer_of(proof)["projection"]["directions"] = json!([[-1, -1]]);
    };
    assert_eq!(forged(&square, no_value), "Figure");
    assert_eq!(forged(&triangle, |proof| answer_of(proof)["value"] = json!(["1", "1"])), "Figure");
}

/// Three of four processes are correct, and all move to `output`.
fn convex_round(output: f64) -> Genuine {
    let header = Header::new(Setting::new(4, 1, 1, Model::Sync, Rule::MendesHerlihy), [3]);
    let before = (0..4).map(|p| Record::new(0, p, [p as f64]).with_view(0..4));
    let after = (0..3).map(|p| Record::new(1, p, [output]));
    Genuine::of_trace(Trace::new(header, before.chain(after)).unwrap())
}

/// Makes the first finding of `check` say that it holds or fails, with this evidence.
fn restated(check: &'static str, holds: bool, projection: Value) -> impl FnOnce(&mut Value) {
    move |proof| {
        let finding = first_finding(proof, check);
        finding["holds_at"] = json!(holds.then_some(0));
        finding["fails_at"] = json!((!holds).then_some(MAX_ULPS));
        finding["projection"] = projection;
    }
}

#[test]
fn a_convex_violation_cannot_be_passed_off() {
    // The safe area is [1, 2], and the hull of the correct inputs is [0, 2].
    let faulty_value = json!({"means": [[[3, 1]]], "tree": [0]});
    let genuine = convex_round(3.0);
    assert_eq!(forged(&genuine, restated("step", true, faulty_value.clone())), "BadTree");
    assert_eq!(forged(&genuine, restated("validity", true, faulty_value)), "UnknownValue");
    assert_eq!(forged(&genuine, restated("step", true, json!(null))), "Evidence");
    assert_eq!(forged(&genuine, restated("validity", true, json!({}))), "NotEmpty");
}

#[test]
fn a_convex_pass_cannot_be_slandered() {
    let genuine = convex_round(1.5);
    let farther = json!({"means": [[[0, 1]]], "tree": [0]});
    assert_eq!(forged(&genuine, restated("validity", false, farther)), "NotNearest");
    let empty = json!({"directions": [[1], [-1]]});
    assert_eq!(forged(&genuine, restated("step", false, empty)), "NotEmpty");
}

#[test]
fn an_answer_of_one_rule_does_not_serve_another() {
    let steps = every_step();
    let kind = |genuine: &Genuine| {
        genuine.json["proof"]["step"]["answer"].as_object().unwrap().keys().next().cloned()
    };
    for genuine in &steps {
        for other in steps.iter().filter(|other| kind(other) != kind(genuine)) {
            let answer = other.json["proof"]["step"]["answer"].clone();
            let reason = forged(genuine, |proof| proof["answer"] = answer);
            assert!(!["accepted", "unreadable"].contains(&reason.as_str()), "{}", other.json);
        }
        assert_eq!(forged(genuine, |proof| proof["setting"]["rule"] = json!("custom")), "Evidence");
    }
}

#[test]
fn a_ball_that_leaves_a_point_out_or_is_too_large_is_rejected() {
    let rows = points("0,0 4,0 2,1 2,-1");
    let ball = solve::enclosing_ball(&rows, &options()).unwrap();
    let genuine = Genuine::new(Input::Points(rows), ball.certificate.as_ref());
    let small = |proof: &mut Value| {
        proof["support"] = json!([[2, 1], [3, 1]]);
        proof["radius_squared"] = json!("1");
    };
    assert_eq!(forged(&genuine, small), "Enclosure");
    let off_centre = |proof: &mut Value| {
        proof["support"] = json!([[0, 3], [1, 1]]);
        proof["center"] = json!(["1", "0"]);
        proof["radius_squared"] = json!("9");
    };
    assert_eq!(forged(&genuine, off_centre), "Enclosure");
    assert_eq!(forged(&genuine, |proof| proof["radius_squared"] = json!("5")), "Figure");
}

#[test]
fn the_least_inflation_can_be_neither_raised_nor_lowered() {
    // Two unit balls, 4 apart, meet at λ² = 4.
    let genuine = Genuine::of_balls("0,1 4,1");
    let stating = |squared: &'static str| {
        move |proof: &mut Value| {
            let least = &mut proof["inflation"]["least"];
            least["squared"] = json!([squared, "0"]);
            least["lower"] = json!(squared);
            least["upper"] = json!(squared);
        }
    };
    assert_eq!(forged(&genuine, stating("4")), "accepted");
    assert_eq!(forged(&genuine, stating("3")), "Shallow");
    assert_eq!(forged(&genuine, stating("5")), "NotOptimal");
    // The centre of one ball lies in that ball, and is deepest there.
    let one_ball = |proof: &mut Value| {
        proof["deepest"] = json!({"point": ["0"], "slack": "1", "multipliers": [[0, 1]]});
    };
    assert_eq!(forged(&genuine, one_ball), "Shallow");
}

#[test]
fn a_rounded_output_needs_an_alpha_at_which_the_loop_stops_and_a_view_that_spans() {
    let genuine = step(VIEW, 7, 1, Model::Sync, Rule::Adaptive);
    assert_eq!(forged(&genuine, |proof| proof["setting"]["alpha"] = json!("1/2")), "Evidence");

    // On a line in the plane, the only right output is the deepest point.
    let flat = step("0,0 2,0 4,0", 3, 0, Model::Sync, Rule::Adaptive);
    let rounded = |proof: &mut Value| {
        let mut answer = answer_of(proof).clone();
        answer["value"] = json!(["2", "1/8"]);
        proof["answer"] = json!({ "rounded": answer });
    };
    assert_eq!(forged(&flat, rounded), "Figure");
}

#[test]
fn a_candidate_ball_is_listed_once() {
    let setting = Setting::new(3, 0, 1, Model::Sync, Rule::Deepest);
    let found = solve::intersect_view(&points("0 1 2"), &setting, &options()).unwrap();
    let genuine = Genuine::new(Input::Points(points("0 1 2")), found.certificate.as_ref());
    let repeated = |proof: &mut Value| {
        let candidates = &mut proof["view"]["candidates"];
        let (ball, mut node) = (candidates["balls"][0].clone(), candidates["cover"][0].clone());
        node[0] = json!(1);
        list(&mut candidates["balls"]).push(ball);
        list(&mut candidates["cover"]).push(node);
    };
    assert_eq!(forged(&genuine, repeated), "Witness");
}
