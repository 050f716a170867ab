//! Every report in these tests is also proved by the verifier.

mod aggregators;
mod brute_force;
mod honest;
mod large;
mod planted;
mod sweeps;

use crate::certificate::{Certificate, Check, Verdict};
use crate::check::{Options, Report, check};
use crate::engine::{Adversary, Builtin, Plan, run};
use crate::io::{Overrides, read_trace};
use crate::trace::{Header, Model, Point, Record, Rule, Setting, Trace};
use crate::verify::verify_rounds;

pub(crate) fn certified_with(trace: &Trace, options: Options) -> Report {
    let report = check(trace, &options.with_certificate());
    let mut json = Vec::new();
    report.certificate().unwrap().write(&mut json).unwrap();
    let certificate = Certificate::parse("test", &json).unwrap();
    let verdict = verify_rounds(&certificate, trace.header(), trace.rounds(), &report.tolerance());
    assert_eq!(
        verdict.map_err(|rejection| rejection.to_string()),
        Ok(report.verdict()),
        "{report}"
    );
    report
}

pub(crate) fn certified(trace: &Trace) -> Report {
    certified_with(trace, Options::default())
}

pub(crate) fn case(name: &str) -> Trace {
    stored("cases/traces", name)
}

/// A trace in a folder of `tests/data`.
pub(crate) fn stored(folder: &str, name: &str) -> Trace {
    let path = format!("{}/tests/data/{folder}/{name}.jsonl", env!("CARGO_MANIFEST_DIR"));
    read_trace(&[path.into()], &Overrides::default()).unwrap().0
}

pub(crate) fn executed(plan: &Plan) -> Trace {
    run(plan, &mut Builtin::default()).unwrap_or_else(|error| panic!("{error}: {plan:?}")).trace
}

/// Three rounds against the split adversary, which keeps the correct values apart.
pub(crate) fn honest(n: usize, t: usize, d: usize, model: Model, rule: Rule) -> Trace {
    let mut plan = Plan::new(Setting::new(n, t, d, model, rule), 3, 5);
    plan.adversary = Adversary::Split;
    executed(&plan)
}

pub(crate) fn edited(trace: &Trace, edit: impl FnOnce(&mut Header, &mut Vec<Record>)) -> Trace {
    let (mut header, mut records) = trace.clone().into_parts();
    edit(&mut header, &mut records);
    Trace::new(header, records).unwrap()
}

pub(crate) fn record(records: &mut [Record], round: usize, process: usize) -> &mut Record {
    records.iter_mut().find(|record| (record.round, record.process) == (round, process)).unwrap()
}

pub(crate) fn nudge(record: &mut Record, by: f64) {
    let mut value = record.value.to_floats();
    value[0] += by;
    record.value = Point::from(value);
}

/// The round and process of each failure of `check` with this verdict.
fn places(report: &Report, check: Check, verdict: Verdict) -> Vec<(Option<usize>, Option<usize>)> {
    let failures = report
        .failures()
        .iter()
        .filter(|failure| (failure.check, failure.verdict) == (check, verdict));
    failures.map(|failure| (failure.round, failure.process)).collect()
}
