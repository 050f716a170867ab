//! A check's report as JSON. `schemas/report.schema.json` describes it.

use serde_json::{Map, Value, json};

use crate::certificate::Check;
use crate::check::{Failure, Hint, Report, RoundSummary};
use crate::exact::{Rational, approximate_root};
use crate::io::Note;
use crate::trace::{Constant, Header, Setting};

fn exact(x: &Option<Rational>) -> Value {
    json!(x.as_ref().map(Rational::to_string))
}

fn rounded_root(x: &Option<Rational>) -> Value {
    json!(x.as_ref().map(approximate_root))
}

/// A constant's exact square.
pub(crate) fn squared(x: Option<&Constant>) -> Value {
    json!(x.map(|x| x.squared().to_string()))
}

/// An object without its null fields.
fn sparse(object: Value) -> Value {
    let Value::Object(fields) = object else { return object };
    Value::Object(
        fields.into_iter().filter(|(_, value)| !value.is_null()).collect::<Map<String, Value>>(),
    )
}

pub(crate) fn setting(setting: &Setting) -> Value {
    let Setting { n, t, d, model, rule, inflated, alpha, claim, beta, rounds_per_axis, tuning } =
        setting;
    sparse(json!({
        "n": n, "t": t, "d": d, "model": model, "rule": rule, "inflated": inflated, "alpha": alpha,
        "contraction": claim.contraction,
        "measure": claim.contraction.as_ref().map(|_| claim.measure),
        "validity": claim.validity,
        "hull": claim.hull,
        "trim": tuning.trim, "middle": tuning.middle, "neighbors": tuning.neighbors, "keep": tuning.keep,
        "beta": beta,
        "rounds_per_axis": Some(rounds_per_axis).filter(|rounds| **rounds != 1),
    }))
}

fn header(header: &Header) -> Value {
    let mut object = setting(&header.setting);
    object["numbers"] = json!(header.numbers);
    object["faulty"] = json!(header.faulty);
    object["epsilon"] = json!(header.epsilon);
    object["r_max"] = json!(header.r_max);
    object["process_names"] = json!(header.names.get(0).map(|_| header.names.iter().as_slice()));
    sparse(object)
}

fn failure(failure: &Failure) -> Value {
    sparse(json!({
        "check": failure.check,
        "verdict": failure.verdict,
        "round": failure.round,
        "process": failure.process,
        "process_name": failure.process.and_then(|process| failure.names.get(process)),
        "ulps_needed": failure.bracket.needed(),
        "message": failure.explanation(),
        "detail": failure.detail,
    }))
}

fn round(round: &RoundSummary, ulps: u64) -> Value {
    let inflation = round
        .inflation_squared
        .as_ref()
        .map(|(lower, upper)| json!({"lower": lower.to_string(), "upper": exact(upper)}));
    let mut object = sparse(json!({
        "round": round.round,
        "radius": rounded_root(&round.radius_squared),
        "diameter_squared": exact(&round.diameter_squared),
        "reach_squared": exact(&round.reach_squared),
        "ratio": rounded_root(&round.ratio_squared),
        "inflation_squared": inflation,
        "noise_floor": round.noise_floor,
        "verdict": round.bracket.map(|bracket| bracket.verdict(ulps)),
        "ulps_needed": round.bracket.and_then(|bracket| bracket.needed()),
    }));
    object["radius_squared"] = exact(&round.radius_squared);
    object
}

/// A check that passes everywhere has one entry; any other has an entry for each failure.
fn checks(report: &Report) -> Vec<Value> {
    let entries = |check: Check| match report
        .checks
        .get(&check)
        .map(|bracket| (bracket.verdict(report.ulps), bracket.needed()))
    {
        Some((verdict, needed)) if verdict.passes() => {
            vec![sparse(json!({"check": check, "verdict": verdict, "ulps_needed": needed}))]
        }
        _ => report.failures.iter().filter(|found| found.check == check).map(failure).collect(),
    };
    Check::ALL.into_iter().flat_map(entries).collect()
}

fn hint(hint: &Hint) -> Value {
    let mut object = json!(hint);
    object["message"] = json!(hint.to_string());
    object
}

pub(crate) fn report(report: &Report, read: &[Note]) -> Value {
    let left_out = report.left_out().into_iter().map(
        |(check, reason)| json!({"check": check, "reason": reason.name(), "message": reason.to_string()}),
    );
    json!({
        "format": "helly-report/1",
        "verdict": report.verdict(),
        "headline": report.headline(),
        "setting": header(&report.header),
        "ulps": report.ulps,
        "atol": report.atol,
        "rtol": report.rtol,
        "ulps_needed": report.ulps_needed(),
        "ulps_sufficient": report.ulps_sufficient(),
        "contraction_squared": squared(report.bounds.contraction()),
        "validity_squared": squared(report.bounds.validity()),
        "lambda_squared": squared(report.bounds.lambda()),
        "checks": checks(report),
        "left_out": Vec::from_iter(left_out),
        "rounds": Vec::from_iter(report.rounds.iter().map(|summary| round(summary, report.ulps))),
        "rounds_used": report.rounds_used(),
        "rounds_proved": report.rounds_proved(),
        "measured": report.measured(),
        "hints": Vec::from_iter(report.hints.iter().map(hint)),
        "notes": Note::texts(read),
    })
}

impl Report {
    /// The object that `helly check --json` prints, on one line. Its `notes` are empty, since those
    /// come from the reader. `schemas/report.schema.json` describes it.
    pub fn to_json(&self) -> String {
        report(self, &[]).to_string()
    }
}
