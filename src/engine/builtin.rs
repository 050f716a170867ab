//! The rules that helly knows, as update rules.

use std::cmp::Reverse;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{RuleError, RuleFailure, Step, Update, UpdateRule};
use crate::Budget;
use crate::rules::family;
use crate::solve::{self, pose};
use crate::trace::{Parameter, Point};

/// The rule that the setting names.
///
/// The search runs in floats. The few balls or values that decide an output are then solved
/// exactly, and the result is rounded once, so that no view is too ill-conditioned.
#[derive(Clone, Copy, Debug, Default)]
pub struct Builtin {
    budget: Budget,
}

/// Where the process's own value is, for a rule that treats it apart.
fn own_place(step: &Step) -> Option<usize> {
    let matters = step.setting.rule.takes(Parameter::OwnValue);
    step.senders.iter().position(|&sender| matters && sender == step.process)
}

/// Steps with one key have one output, since a sender has one value in a round.
fn key<'a>(step: &Step<'a>) -> (&'a [usize], Option<usize>) {
    (step.senders, own_place(step))
}

/// One's own value comes first, if that matters.
fn points(step: &Step) -> Vec<Point> {
    let mut points = Vec::from_iter(step.values.iter().map(|value| value.to_vec().into()));
    if let Some(own) = own_place(step) {
        points.swap(0, own);
    }
    points
}

impl Builtin {
    /// With this work budget for each step.
    pub fn new(budget: Budget) -> Self {
        Self { budget }
    }

    fn solve(&self, step: &Step) -> Result<Option<Update>, solve::Error> {
        let points = points(step);
        let problem = pose(&points, step.setting, step.round)?;
        let solved = family(step.setting).solve(&problem, self.budget)?;
        let iterations = solved.iterations;
        Ok(solved.rounded(&problem.space).map(|value| Update { value, iterations }))
    }
}

fn answer(step: &Step, solved: Result<Option<Update>, solve::Error>) -> Result<Update, RuleError> {
    solved.map_err(|error| step.error(error))?.ok_or_else(|| step.error(RuleFailure::EmptySafeArea))
}

impl UpdateRule for Builtin {
    fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
        answer(step, self.solve(step))
    }

    fn update_round(&mut self, steps: &[Step]) -> Result<Vec<Update>, RuleError> {
        // The longest go first: if any is beyond the budget they are, and the rest need not be tried.
        let mut distinct: Vec<&Step> = steps.iter().collect();
        distinct.sort_by_key(|step| (Reverse(step.senders.len()), key(step)));
        distinct.dedup_by_key(|step| key(step));
        let rule = *self;
        let solve = |step: &&Step| answer(step, rule.solve(step));
        let parallel: Option<Vec<Update>> =
            distinct.par_iter().with_max_len(1).map(|step| solve(step).ok()).collect();
        // Which failure is met first must not depend on the threads.
        let updates = parallel.map_or_else(|| distinct.iter().map(solve).collect(), Ok)?;
        let by_view: FxHashMap<_, Update> =
            distinct.iter().map(|step| key(step)).zip(updates).collect();
        Ok(steps.iter().map(|step| by_view[&key(step)].clone()).collect())
    }

    fn preview(&self, step: &Step) -> Option<Vec<f64>> {
        let points = points(step);
        family(step.setting).estimate(&pose(&points, step.setting, step.round).ok()?, self.budget)
    }
}
