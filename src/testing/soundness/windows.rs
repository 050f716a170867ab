//! Forgeries of the cover without nodes.

use serde_json::json;

use super::{Genuine, answer_of, first_round, forged, list};
use crate::check::tests::honest;
use crate::trace::{Model, Rule, Setting};

#[test]
fn every_window_must_be_listed_exactly() {
    let round = Genuine::of_trace(first_round(&honest(196, 65, 1, Model::Sync, Rule::Deepest)));
    let with_first_ball = |edit: fn(&mut serde_json::Value)| {
        forged(&round, |proof| edit(&mut proof["rounds"][0]["candidates"]["balls"][0]))
    };
    assert_eq!(with_first_ball(|ball| _ = list(ball).pop()), "Incomplete");
    assert_eq!(with_first_ball(|ball| ball[0][1] = json!("3")), "Node");
}

#[test]
fn windows_serve_only_on_a_line_and_only_if_they_meet() {
    let without_nodes = |view: &str, setting: Setting| {
        let step = Genuine::of_step(view, setting);
        forged(&step, |proof| list(&mut answer_of(proof)["candidates"]["cover"]).clear())
    };
    let sync = |n, t, d| Setting::new(n, t, d, Model::Sync, Rule::Deepest);
    assert_eq!(without_nodes("0 1 3 7", sync(4, 1, 1)), "accepted");
    assert_eq!(without_nodes("0 1 3 7", sync(4, 2, 1)), "Incomplete");
    assert_eq!(without_nodes("0,0 1,0 3,0 7,0", sync(4, 1, 2)), "Incomplete");
}
