//! What a baseline keeps of a trace that passes. These types are a stored format.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::certificate::{Allowance, Check};
use crate::check::{Report, RoundSummary};
use crate::exact::rational;
use crate::trace::{Constant, Header, Hull, Measure, Model, NumberType, Rule, Setting, Tuning};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    pub claim: Claim,
    /// The tolerance that it was checked with.
    pub ulps: u64,
    #[serde(default, skip_serializing_if = "Allowance::is_zero")]
    pub atol: Allowance,
    #[serde(default, skip_serializing_if = "Allowance::is_zero")]
    pub rtol: Allowance,
    /// Whether `replay` held each coordinate to its own scale, which makes `ulps_needed` another figure.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub by_coordinate: bool,
    pub checks: BTreeSet<Check>,
    pub views: bool,
    pub rounds: u64,
    /// The outputs on which `replay` was performed.
    pub replayed: u64,
    pub ulps_needed: u64,
    // With `deserialize_with` a field may be null but not absent, so a lost line is an error.
    #[serde(deserialize_with = "Option::deserialize")]
    pub contraction: Option<f64>,
    #[serde(deserialize_with = "Option::deserialize")]
    pub validity: Option<f64>,
    /// The round from which on the correct values are within ε, or without one at the noise floor.
    #[serde(deserialize_with = "Option::deserialize")]
    pub rounds_to_converge: Option<u64>,
}

/// The trace's header, after the flags.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Claim {
    pub rule: Rule,
    pub model: Model,
    pub n: usize,
    pub t: usize,
    pub d: usize,
    pub inflated: bool,
    pub alpha: Constant,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beta: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounds_per_axis: Option<usize>,
    #[serde(default, skip_serializing_if = "is_usual")]
    pub tuning: Tuning,
    pub numbers: NumberType,
    pub faulty: BTreeSet<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contraction: Option<Constant>,
    /// Present with `contraction`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub measure: Option<Measure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub validity: Option<Constant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hull: Option<Hull>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<Constant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r_max: Option<Constant>,
}

fn is_usual(tuning: &Tuning) -> bool {
    *tuning == Tuning::default()
}

impl From<Header> for Claim {
    fn from(Header { setting, numbers, faulty, epsilon, r_max, .. }: Header) -> Self {
        let Setting { n, t, d, model, rule, inflated, alpha, claim, beta, rounds_per_axis, tuning } =
            setting;
        let measure = claim.contraction.is_some().then_some(claim.measure);
        let (contraction, validity) = (claim.contraction, claim.validity);
        Self {
            rule,
            model,
            n,
            t,
            d,
            inflated,
            alpha,
            beta,
            rounds_per_axis: Some(rounds_per_axis).filter(|rounds| *rounds != 1),
            tuning,
            hull: claim.hull,
            numbers,
            faulty,
            contraction,
            measure,
            validity,
            epsilon,
            r_max,
        }
    }
}

/// Six digits, so that a change in the last bits of a trace seldom changes the baseline.
fn rounded(x: f64) -> f64 {
    format!("{:.5e}", x.min(f64::MAX)).parse().expect("a float's own text")
}

impl Entry {
    /// `None` unless the report is a pass.
    pub fn of(report: &Report) -> Option<Self> {
        let ulps_needed = report.ulps_sufficient().filter(|_| report.verdict().passes())?;
        let (header, measured) = (&report.header, report.measured());
        let rounds = report.rounds_used();
        let checks: BTreeSet<Check> = report.checks.keys().copied().collect();
        let outputs = rounds * header.actors().count();
        let replayed = if checks.contains(&Check::Replay) {
            outputs - report.not_replayed.values().sum::<usize>()
        } else {
            0
        };
        let epsilon = header.epsilon.as_ref().map(|epsilon| rational(epsilon.squared()));
        let converged = |round: &&RoundSummary| match &epsilon {
            Some(epsilon) => {
                round.diameter_squared.as_ref().is_some_and(|diameter| diameter <= epsilon)
            }
            None => {
                round.at_noise_floor()
                    || round.radius_squared.as_ref().is_some_and(|radius| *radius == 0)
            }
        };
        let settled = report
            .rounds()
            .iter()
            .rev()
            .take_while(converged)
            .last()
            .filter(|_| !header.is_server());
        Some(Self {
            claim: header.clone().into(),
            ulps: report.ulps,
            atol: report.atol,
            rtol: report.rtol,
            by_coordinate: replayed > 0 && report.bounds.claims.replays_coordinates,
            checks,
            views: report.has_views,
            rounds: rounds as u64,
            replayed: replayed as u64,
            ulps_needed,
            contraction: measured.contraction.map(rounded),
            validity: measured.validity.map(rounded),
            rounds_to_converge: settled.map(|round| round.round() as u64),
        })
    }
}
