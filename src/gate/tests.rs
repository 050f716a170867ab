use std::path::Path;

use super::change::changes;
use super::entry::Entry;
use super::{Baseline, Margin, Mode};
use crate::certificate::Check;
use crate::trace::{Constant, Measure, Model, NumberType, Rule};

/// Version 1 as it was first written. It must stay readable.
const FIXTURE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/gate/baseline-1.json");

fn fixture() -> Baseline {
    Baseline::read(Path::new(FIXTURE), Mode::Compare).unwrap()
}

fn constant(text: &str) -> Option<Constant> {
    Some(text.parse().unwrap())
}

/// The field that an edit moves, the edit, and whether it is a regression.
type Case = (&'static str, fn(&mut Entry), bool);

#[track_caller]
fn assert_judged(was: &Entry, cases: &[Case]) {
    for (place, &(field, edit, regression)) in cases.iter().enumerate() {
        let mut now = was.clone();
        edit(&mut now);
        let found = Vec::from_iter(
            changes(was, &now, Margin::default()).iter().map(|c| (c.field, c.regression)),
        );
        assert_eq!(found, [(field, regression)], "case {place}");
    }
}

fn entries() -> [Entry; 2] {
    Vec::from_iter(fixture().entries.into_values()).try_into().unwrap()
}

#[test]
fn the_first_format_is_read_whole() {
    let mut written = Vec::new();
    fixture().write(&mut written).unwrap();
    assert_eq!(
        String::from_utf8(written).unwrap(),
        std::fs::read_to_string(FIXTURE)
            .unwrap()
            .replace('\r', "")
            .replace("baseline/1", "baseline/2")
    );
}

#[test]
fn figures_regress_just_past_their_limits() {
    let [_, deepest] = entries();
    assert_judged(
        &deepest,
        &[
            ("ulps_needed", |e| e.ulps_needed = 2, false),
            ("ulps_needed", |e| e.ulps_needed = 3, true),
            ("contraction", |e| e.contraction = Some(0.419), false),
            ("contraction", |e| e.contraction = Some(0.421), true),
            ("contraction", |e| e.contraction = Some(0.1), false),
            ("contraction", |e| e.contraction = None, true),
            ("validity", |e| e.validity = Some(0.85), false),
            ("validity", |e| e.validity = Some(0.86), true),
            ("rounds_to_converge", |e| e.rounds_to_converge = Some(21), false),
            ("rounds_to_converge", |e| e.rounds_to_converge = Some(22), true),
            ("rounds_to_converge", |e| e.rounds_to_converge = None, true),
            ("rounds", |e| e.rounds = 39, true),
            ("rounds", |e| e.rounds = 400, false),
        ],
    );
    assert_judged(
        &Entry { ulps_needed: 0, contraction: Some(1e-16), ..deepest.clone() },
        &[
            ("ulps_needed", |e| e.ulps_needed = 2, false),
            ("ulps_needed", |e| e.ulps_needed = 3, true),
            ("contraction", |e| e.contraction = Some(0.004), false),
            ("contraction", |e| e.contraction = Some(0.006), true),
        ],
    );
    assert_judged(
        &Entry { ulps_needed: 5, ..deepest },
        &[
            ("ulps_needed", |e| e.ulps_needed = 10, false),
            ("ulps_needed", |e| e.ulps_needed = 11, true),
        ],
    );
}

#[test]
fn checking_less_or_claiming_less_is_a_regression() {
    let [custom, deepest] = entries();
    assert_judged(
        &deepest,
        &[
            ("checks", |e| _ = e.checks.remove(&Check::Drift), true),
            ("checks", |e| _ = e.checks.insert(Check::Agreement), false),
            ("views", |e| e.views = false, true),
            ("replayed", |e| e.replayed = 199, true),
            ("replayed", |e| e.replayed = 201, false),
            ("ulps", |e| e.ulps = 17, true),
            ("ulps", |e| e.ulps = 15, false),
            ("claim.rule", |e| e.claim.rule = Rule::Adaptive, true),
            ("claim.model", |e| e.claim.model = Model::Async, true),
            ("claim.n", |e| e.claim.n = 8, true),
            ("claim.t", |e| e.claim.t = 1, true),
            ("claim.d", |e| e.claim.d = 1, true),
            ("claim.inflated", |e| e.claim.inflated = false, true),
            ("claim.alpha", |e| e.claim.alpha = "1.1".parse().unwrap(), true),
            ("claim.numbers", |e| e.claim.numbers = NumberType::F32, true),
            ("claim.numbers", |e| e.claim.numbers = NumberType::Exact, false),
            ("claim.faulty", |e| e.claim.faulty = [0, 6].into(), true),
            ("claim.faulty", |e| e.claim.faulty = [6].into(), false),
            ("claim.epsilon", |e| e.claim.epsilon = constant("1"), false),
        ],
    );
    assert_judged(
        &custom,
        &[
            ("claim.contraction", |e| e.claim.contraction = constant("0.867"), true),
            ("claim.contraction", |e| e.claim.contraction = constant("0.866"), false),
            ("claim.measure", |e| e.claim.measure = Some(Measure::Radius), true),
            ("claim.validity", |e| e.claim.validity = None, true),
            ("claim.epsilon", |e| e.claim.epsilon = constant("0.01"), true),
            ("claim.r_max", |e| e.claim.r_max = constant("11"), true),
            ("views", |e| e.views = true, false),
            ("contraction", |e| e.contraction = Some(0.5), false),
            ("rounds", |e| e.rounds = 42, false),
            ("rounds", |e| e.rounds = 43, true),
        ],
    );
}

#[test]
fn a_stricter_goal_may_take_more_rounds() {
    let [_, was] = entries();
    let now = Entry { ulps: 2, rounds_to_converge: Some(25), ..was.clone() };
    assert!(changes(&was, &now, Margin::default()).iter().all(|change| !change.regression));
}

#[test]
fn a_margin_is_a_percentage() {
    assert_eq!("2.5%".parse::<Margin>().unwrap().to_string(), "2.5%");
    for text in ["0.05", "-1%", "nan%", "inf%", "%"] {
        assert!(text.parse::<Margin>().is_err(), "{text}");
    }
}
