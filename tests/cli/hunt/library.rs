//! The hunt and the fuzzers' entry point, on wrong rules and right ones.

use helly::certificate::{Check, Verdict};
use helly::engine::{Builtin, Stateless, Step};
use helly::hunt::{Hunt, fuzz};
use helly::theory::Bounds;
use helly::trace::{Model, NumberType, Rule, Setting};

use super::wrong_rules::{WrongRule, honest_mda, wrong_rules};
use crate::Folder;

/// `HELLY_HUNT_SEEDS` repeats the hunts with more seeds than one.
fn seeds() -> std::ops::RangeInclusive<u64> {
    1..=std::env::var("HELLY_HUNT_SEEDS").map_or(1, |seeds| seeds.parse().unwrap())
}

#[test]
fn every_wrong_rule_is_convicted() {
    for WrongRule { name, setting, mut rule, gross } in wrong_rules() {
        let mut counts = Vec::from_iter(seeds().map(|seed| {
            let outcome = Hunt::new(setting.clone(), seed, if gross { 300 } else { 4000 })
                .run(&mut rule)
                .unwrap();
            let trial = outcome.worst.unwrap();
            assert!(trial.violation().is_some(), "{name} escapes with seed {seed}");
            assert_eq!(trial.report.verdict_of(Check::Model), Some(Verdict::Holds), "{name}");
            if name == "overflow-when-first" {
                assert!(trial.trace.header().faulty.contains(&0));
            }
            outcome.executions
        }));
        counts.sort_unstable();
        println!(
            "{name:24} median {:4}, most {:4} executions",
            counts[counts.len() / 2],
            counts[counts.len() - 1]
        );
    }
}

#[track_caller]
pub fn assert_acquitted(hunt: &Hunt, rule: &mut dyn helly::engine::UpdateRule) {
    let outcome = hunt.run(rule).unwrap();
    let trial = outcome.worst.unwrap();
    assert!(!trial.convicts(), "{hunt:?}\n{}\n{:?}", trial.report, trial.trace);
    assert_eq!((outcome.executions, outcome.undecided), (hunt.budget, 0));
}

#[test]
fn no_built_in_rule_is_convicted() {
    let shapes = [
        (5, 1, Model::Sync),
        (5, 1, Model::Async),
        (4, 0, Model::NonSplit),
        (7, 1, Model::Server),
        (8, 1, Model::Open),
    ];
    for ((n, t, model), &rule) in
        shapes.into_iter().flat_map(|shape| Rule::ALL.iter().map(move |rule| (shape, rule)))
    {
        let plain = Setting::new(n, t, 2, model, rule);
        for setting in [plain.clone(), plain.with_inflation()] {
            if rule != Rule::Custom && setting.validate().is_ok() && Bounds::of(&setting).applies()
            {
                seeds().for_each(|seed| {
                    assert_acquitted(&Hunt::new(setting.clone(), seed, 12), &mut Builtin::default())
                });
            }
        }
    }
}

#[test]
fn an_honest_float_mda_is_not_convicted() {
    for (n, model, numbers, budget) in [
        (5, Model::Sync, NumberType::F64, 300),
        (5, Model::Sync, NumberType::F32, 60),
        (8, Model::Async, NumberType::F64, 40),
    ] {
        for seed in seeds() {
            let mut hunt = Hunt::new(Setting::new(n, 1, 2, model, Rule::Mda), seed, budget);
            hunt.arena.numbers = numbers;
            assert_acquitted(&hunt, &mut honest_mda);
        }
    }
}

#[test]
fn an_absolute_tolerance_carries_the_hunt_past_a_solvers_noise() {
    let mut noisy = |step: &Step| Vec::from_iter(honest_mda(step).into_iter().map(|x| x + 1e-14));
    let mut hunt = Hunt::new(Setting::new(5, 1, 2, Model::Sync, Rule::Mda), 1, 100);
    let trial = hunt.run(&mut noisy).unwrap().worst.unwrap();
    assert!(trial.convicts() && trial.report.to_string().contains("--atol"), "{}", trial.report);
    hunt.arena.atol = "1e-12".parse().unwrap();
    assert_acquitted(&hunt, &mut noisy);
    let mut stubborn = |step: &Step| step.values[0].to_vec();
    assert!(hunt.run(&mut stubborn).unwrap().worst.unwrap().convicts());
}

#[test]
fn a_claim_that_is_nearly_true_is_broken() {
    // In one dimension the midpoint of a view's extremes halves the diameter, and can do no better.
    let mut setting = Setting::new(3, 0, 1, Model::NonSplit, Rule::Custom);
    setting.claim.contraction = "0.49".parse().ok();
    let extreme = |step: &Step, pick: fn(f64, f64) -> f64| {
        step.values.iter().map(|x| x[0]).reduce(pick).unwrap()
    };
    let rule =
        Stateless(|step: &Step| vec![extreme(step, f64::min).midpoint(extreme(step, f64::max))]);
    let trial = Hunt::new(setting, 1, 900).run_in_parallel(&rule).unwrap().worst.unwrap();
    assert_eq!(trial.violation().unwrap().check, Check::Contraction);
}

#[test]
fn a_fuzzed_violation_is_saved_before_the_panic() {
    let (folder, setting) = (Folder::new(), Setting::new(5, 1, 2, Model::Sync, Rule::Mda));
    let (bytes, path) = (Vec::from_iter(0..100), folder.path("findings/t.jsonl"));
    let honest = fuzz(&bytes, &setting, &mut honest_mda).unwrap();
    honest.steer();
    honest.assert_holds(&path);
    assert!(!path.exists());
    let stubborn = || {
        fuzz(&bytes, &setting, &mut |step: &Step| step.values[0].to_vec())
            .unwrap()
            .assert_holds(&path)
    };
    assert!(std::panic::catch_unwind(stubborn).is_err());
    folder.helly("check findings/t.jsonl").exits(1).says("violated: replay");
}
