//! An example to copy: a rule of your own, held to your own claim.
#![no_main]

use helly::engine::Step;
use helly::trace::{Model, Rule, Setting};

/// Trims as many values from each end as may be faulty, and takes the middle of the rest.
fn trimmed_midpoint(step: &Step) -> Vec<f64> {
    let mut values: Vec<f64> =
        step.values.iter().map(|value| value[0]).filter(|x| x.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    let trim = values.len() - (step.setting.n - step.setting.t);
    vec![values[trim].midpoint(values[values.len() - 1 - trim])]
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut setting = Setting::new(7, 2, 1, Model::Sync, Rule::Custom);
    setting.claim.contraction = Some("1/2".parse().unwrap());
    setting.claim.validity = Some("1".parse().unwrap());
    let trial = helly::hunt::fuzz(bytes, &setting, &mut trimmed_midpoint).unwrap();
    trial.steer();
    trial.assert_holds(concat!(env!("CARGO_MANIFEST_DIR"), "/artifacts/own_rule/finding.jsonl"));
});
