//! What restarts found, in a form that joins in any order.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Objective, Trial};
use crate::certificate::Verdict;
use crate::check::Failure;
use crate::findings::Detail;

/// How bad a trial is for the rule. The greater is the worse.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Standing {
    Undecided(Option<f64>),
    Decided(Option<f64>),
    Convicted,
}

impl Standing {
    pub fn of(trial: &Trial, objective: Objective) -> Self {
        // Many executions start at the noise floor. No search gave up on them, and they have no ratio.
        // Nor does it help to search on from one that says nothing, as where every view has a NaN.
        let is_idle = |failure: &Failure| match failure.detail {
            Detail::BluntClaim => true,
            Detail::NoClaim => !trial.report.not_replayed.is_empty(),
            _ => false,
        };
        let gave_up = |failure: &Failure| {
            failure.verdict == Verdict::Undecided
                && !matches!(failure.detail, Detail::NoiseFloor { .. })
                && !is_idle(failure)
        };
        let open = || trial.report.failures().iter().any(gave_up);
        let figure = objective.of(trial).map(|figure| figure.min(f64::MAX));
        let figure = figure.filter(|_| !trial.report.failures().iter().any(is_idle));
        match () {
            () if trial.convicts() => Self::Convicted,
            () if trial.stall.is_some() || open() => Self::Undecided(figure),
            () => Self::Decided(figure),
        }
    }
}

/// An execution, in some form, with its place in the hunt.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Found<T> {
    pub standing: Standing,
    /// From 1.
    pub number: u64,
    pub execution: T,
}

/// The executions of one restart.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Count {
    pub executions: u64,
    pub undecided: u64,
}

/// The result of some restarts. Tallies join in any order.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally<T> {
    pub worst: Option<Found<T>>,
    /// By the number of executions that come before the restart.
    pub restarts: BTreeMap<u64, Count>,
}

impl<T> Default for Tally<T> {
    fn default() -> Self {
        Self { worst: None, restarts: BTreeMap::new() }
    }
}

impl<T> Tally<T> {
    /// Keeps the worse execution, or the earlier of two equals, and forgets all after a conviction.
    #[must_use]
    pub fn join(mut self, other: Self) -> Self {
        self.restarts.extend(other.restarts);
        self.worst = self.worst.into_iter().chain(other.worst).max_by(|a, b| {
            a.standing
                .partial_cmp(&b.standing)
                .unwrap_or(Ordering::Equal)
                .then(b.number.cmp(&a.number))
        });
        if let Some(number) = self.conviction() {
            self.restarts.split_off(&number);
        }
        self
    }

    pub fn conviction(&self) -> Option<u64> {
        self.worst
            .as_ref()
            .filter(|found| found.standing == Standing::Convicted)
            .map(|found| found.number)
    }

    pub fn total(&self) -> Count {
        self.restarts.values().fold(Count::default(), |sum, count| Count {
            executions: sum.executions.saturating_add(count.executions),
            undecided: sum.undecided.saturating_add(count.undecided),
        })
    }
}
