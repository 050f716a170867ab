//! Contraction, drift, validity and every other check, for the built-in rules in legal executions.
//! With `HELLY_WRONG_RULE=NAME` it runs that wrong rule instead, which it should convict.
#![no_main]

#[allow(dead_code, reason = "the hunt's test uses the rest")]
#[path = "../../tests/cli/hunt/wrong_rules.rs"]
mod wrong_rules;

use std::sync::LazyLock;

use helly::Budget;
use helly::engine::Builtin;
use helly::hunt::fuzz;
use helly::theory::Bounds;
use helly::trace::{Constant, Model, Rule, Setting};
use helly_fuzz::{Choices, steer};
use wrong_rules::{WrongRule, wrong_rules};

const ARTIFACTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/artifacts/executions");

static WRONG_RULE: LazyLock<Option<WrongRule>> = LazyLock::new(|| {
    let name = std::env::var("HELLY_WRONG_RULE").ok()?;
    wrong_rules().into_iter().find(|wrong| wrong.name == name).or_else(|| {
        eprintln!(
            "HELLY_WRONG_RULE must be one of {:?}",
            Vec::from_iter(wrong_rules().iter().map(|wrong| wrong.name))
        );
        std::process::exit(2)
    })
});

libfuzzer_sys::fuzz_target!(init: { helly_fuzz::use_one_thread(); LazyLock::force(&WRONG_RULE) }, |bytes: &[u8]| {
    let trial = match &*WRONG_RULE {
        Some(wrong) => fuzz(bytes, &wrong.setting, &mut { wrong.rule }).unwrap(),
        None => {
            let mut choices = Choices(bytes);
            let setting = setting(&mut choices);
            let trial = fuzz(choices.0, &setting, &mut Builtin::new(Budget::new(100_000))).unwrap();
            if matches!(setting.rule, Rule::Deepest | Rule::Adaptive) {
                let ladder = 4 * usize::from(setting.model == Model::Async) + 2 * usize::from(setting.inflated);
                let bounds = Bounds::of(&setting);
                let nearness = |ratio: Option<f64>, bound: Option<&Constant>| ratio.unwrap_or(0.0) / bound.unwrap().to_f64();
                steer(ladder, nearness(trial.ratios.contraction, bounds.contraction()));
                steer(ladder + 1, nearness(trial.ratios.validity, bounds.validity()));
            }
            trial
        }
    };
    trial.steer();
    // A planted fault must not overwrite a real finding.
    trial.assert_holds(format!("{ARTIFACTS}/{}.jsonl", WRONG_RULE.as_ref().map_or("finding", |wrong| wrong.name)));
});

/// A setting within its theorem, at the least n or one more. Two in three are the paper's four.
fn setting(choices: &mut Choices) -> Setting {
    let (model, inflated) = (choices.pick(&[Model::Sync, Model::Async]), choices.one_in(2));
    let (paper, other) =
        (choices.pick(&[Rule::Deepest, Rule::Deepest, Rule::Adaptive]), choices.pick(Rule::ALL));
    let rule = if choices.one_in(3) && other != Rule::Custom { other } else { paper };
    let (t, d) = choices.pick(&[(1, 2), (2, 2), (1, 1), (1, 3), (2, 1), (1, 2), (2, 2), (1, 5)]);
    let mut setting = Setting::new(99, t, d, Model::Server, rule);
    if setting.validate().is_err() || choices.one_in(2) {
        setting.model = model;
    }
    let (alpha, spare) =
        (choices.pick(&["1", "1", "1", "1.01", "1.2", "sqrt(3)"]), usize::from(choices.one_in(4)));
    setting.inflated = inflated && rule == paper;
    setting.n = Bounds::of(&setting).least_n().unwrap() + spare;
    let mut relaxed = setting.clone();
    relaxed.alpha = alpha.parse().unwrap();
    if rule == paper && Bounds::of(&relaxed).applies() { relaxed } else { setting }
}
