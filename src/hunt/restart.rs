//! One restart: random probes for the faults that need an odd view, and between them the executions
//! of a search on the objective, for those that need a well-aimed one.

use rand::{RngExt, SeedableRng};

use super::script::Script;
use super::shrink::shrink;
use super::tally::{Count, Found, Standing, Tally};
use super::{Arena, Objective, Trial, decode};
use crate::engine::random::Rng;
use crate::engine::{RuleError, Step, Update, UpdateRule};

/// A restart opens with so many probes, and then one execution in `PROBE_EVERY` is a probe.
const OPENING: u64 = 100;
const PROBE_EVERY: u64 = 8;

pub(super) struct Restart<'a> {
    pub arena: &'a Arena,
    pub objective: Objective,
    pub rule: &'a mut dyn UpdateRule,
    pub rng: Rng,
    /// The executions that it may try.
    pub length: u64,
    /// The executions of the hunt that come before them.
    before: u64,
    /// Asked after each execution, which counts only if this allows.
    go_on: &'a dyn Fn() -> bool,
    is_stopped: bool,
    count: Count,
    worst: Option<Found<Trial>>,
}

/// A rule that fails its first step with this error, which another rule gave.
struct Failing(Option<RuleError>);

impl UpdateRule for Failing {
    fn update(&mut self, _: &Step) -> Result<Update, RuleError> {
        Err(self.0.take().expect("an execution ends at its first error"))
    }
}

impl<'a> Restart<'a> {
    pub fn new(
        arena: &'a Arena,
        objective: Objective,
        seed: u64,
        executions: std::ops::Range<u64>,
        rule: &'a mut dyn UpdateRule,
        go_on: &'a dyn Fn() -> bool,
    ) -> Self {
        let (before, length) = (executions.start, executions.end - executions.start);
        let mut rng = Rng::seed_from_u64(seed);
        rng.set_stream(before);
        let (count, worst) = (Count::default(), None);
        Self { arena, objective, rule, rng, length, before, go_on, is_stopped: false, count, worst }
    }

    /// The number of the next execution from 0, unless the restart is over.
    pub fn step(&self) -> Option<u64> {
        Some(self.count.executions).filter(|&step| step < self.length && !self.is_stopped)
    }

    /// The next execution, if it is to be a probe.
    pub fn probe(&mut self) -> Option<Script> {
        let is_due = self.step().is_some_and(|step| step < OPENING || step % PROBE_EVERY == 0);
        is_due.then(|| decode::script(self.arena, &mut || self.rng.random()))
    }

    /// As [`Self::step`], after executing the probes that are due.
    pub fn after_probes(&mut self) -> Option<u64> {
        while let Some(script) = self.probe() {
            self.execute(&script);
        }
        self.step()
    }

    /// Plays and checks `script`, and returns its figure.
    pub fn execute(&mut self, script: &Script) -> Option<f64> {
        let trial = script.play(self.arena, self.rule);
        self.record(trial)
    }

    /// The same for a round in which the rule may already have failed. It gets no second chance.
    pub fn execute_failing(&mut self, script: &Script, error: Option<RuleError>) {
        match error {
            None => self.execute(script),
            error => self.record(script.play(self.arena, &mut Failing(error))),
        };
    }

    fn record(&mut self, trial: Trial) -> Option<f64> {
        // An interrupt ends the rule's program too, which is not the rule's fault.
        if !(self.go_on)() {
            self.is_stopped = true;
            return None;
        }
        let (standing, figure) = (Standing::of(&trial, self.objective), self.objective.of(&trial));
        self.count.executions += 1;
        self.count.undecided += u64::from(matches!(standing, Standing::Undecided(_)));
        self.is_stopped = standing == Standing::Convicted;
        if self.worst.as_ref().is_none_or(|worst| standing > worst.standing) {
            let (number, execution) =
                (self.before + self.count.executions, shrink(trial, self.arena, self.rule));
            self.worst = Some(Found { standing, number, execution });
        }
        figure
    }

    pub fn tally(self) -> Tally<Trial> {
        Tally { worst: self.worst, restarts: [(self.before, self.count)].into() }
    }
}
