//! A hunt is a row of independent restarts. Its outcome is that of running them in order up to the
//! first conviction, however they are dealt out to threads and machines.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use serde::{Deserialize, Serialize};

use super::{Arena, Trial, restart};
use crate::certificate::Verdict;
use crate::engine::{PlanError, UpdateRule};
use crate::shard::Shard;
use crate::trace::{Claim, Parameter, Setting, names};

/// The figure that a hunt drives up. Whichever it is, every check is made on every execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// [`Ratios::contraction`](super::Ratios::contraction).
    Contraction,
    /// [`Ratios::validity`](super::Ratios::validity).
    Validity,
    /// [`Ratios::inflation`](super::Ratios::inflation).
    Inflation,
    /// The tolerance, in ulps, at which every check holds.
    Rounding,
}

names!(
    Objective,
    "objective",
    Contraction = "contraction",
    Validity = "validity",
    Inflation = "inflation",
    Rounding = "rounding"
);

impl Objective {
    /// The figure of `trial`, if it has one.
    pub fn of(self, trial: &Trial) -> Option<f64> {
        match self {
            Self::Contraction => trial.ratios.contraction,
            Self::Validity => trial.ratios.validity,
            Self::Inflation => trial.ratios.inflation,
            Self::Rounding => trial.report.ulps_sufficient().map(|ulps| ulps as f64),
        }
    }
}

/// A seeded search. The same hunt and rule give the same outcome, bit for bit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// The executions to search among.
    pub arena: Arena,
    /// What to maximise while no check fails.
    pub objective: Objective,
    /// The source of all random choices.
    pub seed: u64,
    /// The most executions to try. Shrinking a violation takes up to 1,000 more.
    pub budget: u64,
}

/// What a hunt found.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The first trial that [convicts](Trial::convicts) the rule, shrunk, or else the one with the
    /// largest figure. `None` if nothing was tried.
    pub worst: Option<Trial>,
    /// The number of that execution, from 1.
    pub found_at: u64,
    /// How many executions were tried: the budget, unless one convicts.
    pub executions: u64,
    /// How many of them the checker left undecided.
    pub undecided: u64,
}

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
        let open =
            || trial.report.failures().iter().any(|failure| failure.verdict == Verdict::Undecided);
        let figure = objective.of(trial).map(|figure| figure.min(f64::MAX));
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

    fn conviction(&self) -> Option<u64> {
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

impl From<Tally<Trial>> for Outcome {
    fn from(tally: Tally<Trial>) -> Self {
        let Count { executions, undecided } = tally.total();
        let (worst, found_at) =
            tally.worst.map_or((None, 0), |found| (Some(found.execution), found.number));
        Self { worst, found_at, executions, undecided }
    }
}

/// The restarts of one shard, which workers take in turn.
pub(crate) struct Queue<'a> {
    hunt: &'a Hunt,
    shard: Shard,
    next: AtomicU64,
    /// The earliest conviction so far. Later executions no longer matter.
    cutoff: AtomicU64,
    /// Called after each execution.
    progress: &'a (dyn Fn() + Sync),
}

impl<'a> Queue<'a> {
    pub fn new(
        hunt: &'a Hunt,
        shard: Shard,
        progress: &'a (dyn Fn() + Sync),
    ) -> Result<Self, PlanError> {
        hunt.arena.validate()?;
        Ok(Self {
            hunt,
            shard,
            next: AtomicU64::new(0),
            cutoff: AtomicU64::new(u64::MAX),
            progress,
        })
    }

    /// Runs restarts until none is left.
    pub fn work(&self, rule: &mut dyn UpdateRule) -> Tally<Trial> {
        let (budget, length) = (self.hunt.budget, self.hunt.restart_length());
        let mut tally = Tally::default();
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            let before = index.saturating_mul(length);
            let wanted = || before < self.cutoff.load(Relaxed);
            if before >= budget || !wanted() {
                return tally;
            } else if self.shard.owns(index) {
                let go_on = || {
                    (self.progress)();
                    wanted()
                };
                tally = tally.join(restart::run(
                    self.hunt,
                    before,
                    length.min(budget - before),
                    rule,
                    &go_on,
                ));
                self.cutoff.fetch_min(tally.conviction().unwrap_or(u64::MAX), Relaxed);
            }
        }
    }

    /// [`Self::work`] on every thread, each with its own copy of `rule`.
    pub fn work_in_parallel(&self, rule: &(impl UpdateRule + Clone + Sync)) -> Tally<Trial> {
        rayon::broadcast(|_| self.work(&mut rule.clone()))
            .into_iter()
            .fold(Tally::default(), Tally::join)
    }
}

impl Hunt {
    /// A hunt in the default [`Arena`] for the worst contraction, or for the worst validity if that
    /// is all that the user claims.
    pub fn new(setting: Setting, seed: u64, budget: u64) -> Self {
        let Claim { contraction, validity, .. } = &setting.claim;
        let only_validity =
            setting.rule.takes(Parameter::Claim) && contraction.is_none() && validity.is_some();
        let objective = if only_validity { Objective::Validity } else { Objective::Contraction };
        Self { arena: Arena::new(setting), objective, seed, budget }
    }

    /// A larger budget buys longer climbs at first, and then more of them.
    fn restart_length(&self) -> u64 {
        (self.budget / 16).clamp(300, 20_000)
    }

    /// Searches with one rule, which sees one execution after another, each from round 0.
    pub fn run(&self, rule: &mut dyn UpdateRule) -> Result<Outcome, PlanError> {
        Ok(Queue::new(self, Shard::WHOLE, &|| ())?.work(rule).into())
    }

    /// As [`Self::run`], with a copy of `rule` on each of rayon's threads. The outcome is the same
    /// if the rule keeps nothing from one execution to the next.
    pub fn run_in_parallel(
        &self,
        rule: &(impl UpdateRule + Clone + Sync),
    ) -> Result<Outcome, PlanError> {
        Ok(Queue::new(self, Shard::WHOLE, &|| ())?.work_in_parallel(rule).into())
    }
}
