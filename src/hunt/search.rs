//! A hunt is a row of independent restarts. Its outcome is that of running them in order up to the
//! first conviction, however they are dealt out to threads and machines.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::climb::climb;
use super::groups::{Judge, race};
use super::restart::Restart;
use super::tally::{Count, Tally};
use super::{Arena, Objective, Trial};
use crate::certificate::Check;
use crate::engine::{PlanError, UpdateRule};
use crate::shard::Shard;
use crate::theory::Bounds;
use crate::trace::{Model, Setting};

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
    /// Whether most restarts search over a few groups of equal values, which comes far nearer to the
    /// worst case and takes longer. It is the default for a budget above 10,000.
    pub groups: bool,
}

/// Of so many restarts that could search over groups, the first climbs instead.
const CLIMB_EVERY: u64 = 16;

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
    /// Called after each execution. It may stop the hunt, and that execution then does not count.
    progress: &'a (dyn Fn() -> ControlFlow<()> + Sync),
}

impl<'a> Queue<'a> {
    pub fn new(
        hunt: &'a Hunt,
        shard: Shard,
        progress: &'a (dyn Fn() -> ControlFlow<()> + Sync),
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
                    if (self.progress)().is_break() {
                        self.cutoff.store(0, Relaxed);
                    }
                    wanted()
                };
                let executions = before..before + length.min(budget - before);
                tally = tally.join(self.hunt.restart(index, executions, rule, &go_on));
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
    /// The default budget of the command, and the largest that does without [`Self::groups`].
    pub(crate) const SHORT_BUDGET: u64 = 10_000;

    /// A hunt in the default [`Arena`] for the worst contraction, or for the worst validity if that
    /// is all that is claimed.
    pub fn new(setting: Setting, seed: u64, budget: u64) -> Self {
        let claims = Bounds::of(&setting).claims;
        let only_validity = setting.model == Model::Server
            || !claims.has(Check::Contraction) && claims.has(Check::Validity);
        let objective = if only_validity { Objective::Validity } else { Objective::Contraction };
        Self {
            arena: Arena::new(setting),
            objective,
            seed,
            budget,
            groups: budget > Self::SHORT_BUDGET,
        }
    }

    /// A larger budget buys longer climbs at first, and then more of them.
    fn restart_length(&self) -> u64 {
        (self.budget / 16).clamp(300, 20_000)
    }

    /// Runs the restart of this `index`, which has these `executions`.
    fn restart(
        &self,
        index: u64,
        executions: Range<u64>,
        rule: &mut dyn UpdateRule,
        go_on: &dyn Fn() -> bool,
    ) -> Tally<Trial> {
        let judge = Judge::new(&self.arena, self.objective).filter(|_| self.groups);
        // Long executions with many distinct values are slow, and groups reach farther with them.
        let mut arena = self.arena.clone();
        if judge.is_some() && self.objective == Objective::Validity {
            arena.rounds = arena.rounds.min(Arena::DEFAULT_ROUNDS);
        }
        let mut restart = Restart::new(&arena, self.objective, self.seed, executions, rule, go_on);
        match judge.filter(|_| !index.is_multiple_of(CLIMB_EVERY)) {
            Some(judge) => race(judge, index, &mut restart),
            None => climb(&mut restart),
        }
        restart.tally()
    }

    /// Searches with one rule, which sees one execution after another, each from round 0.
    pub fn run(&self, rule: &mut dyn UpdateRule) -> Result<Outcome, PlanError> {
        Ok(Queue::new(self, Shard::WHOLE, &|| ControlFlow::Continue(()))?.work(rule).into())
    }

    /// As [`Self::run`], with a copy of `rule` on each of rayon's threads. The outcome is the same
    /// if the rule keeps nothing from one execution to the next.
    pub fn run_in_parallel(
        &self,
        rule: &(impl UpdateRule + Clone + Sync),
    ) -> Result<Outcome, PlanError> {
        Ok(Queue::new(self, Shard::WHOLE, &|| ControlFlow::Continue(()))?
            .work_in_parallel(rule)
            .into())
    }
}
