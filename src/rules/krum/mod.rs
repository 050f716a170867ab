//! Krum, Multi-Krum and Bulyan: rules that pick senders by their distances to their nearest others.

mod applied;
mod election;
mod replay;
mod windows;

use num_rational::BigRational;

pub(super) use self::applied::{KrumRule, Slip};
use self::replay::Replay;
use super::{Checked, Drawing, Error, Family, Problem, Sight, Solved, Undrawable};
use crate::certificate::answers::Answer;
use crate::claims::Claims;
use crate::evidence::ratios;
use crate::exact::prelude::*;
use crate::findings::tolerance::{EXTRA_WORK, Level, spacing};
use crate::findings::{Group, Transition, for_each_output};
use crate::geometry::{Budget, Table, pair_cost};
use crate::trace::{Intake, Setting};

impl KrumRule {
    /// Whether a short search shows that the rule, with this slip, gives `output`.
    pub(super) fn gives(
        self,
        transition: &Transition,
        table: &Table,
        setting: &Setting,
        intake: &Intake,
        slip: Slip,
        output: usize,
    ) -> bool {
        let replay = Replay { applied: &self.on(setting, table, intake, slip), transition, output };
        let level = Level::Ulps(transition.ulps());
        let mut ties = replay.ties(level);
        if slip == Slip::Cancellation {
            let norm_squared = &transition.before.extent.largest_norm_squared;
            let error = spacing(transition.tolerances.numbers, &norm_squared.square()) << 4u32;
            ties = ties.widened(error * table.space.scale().square());
        }
        replay
            .find(&ties, level, 0, &mut Budget::new(EXTRA_WORK / 10))
            .is_ok_and(|picks| picks.is_some())
    }
}

impl Family for KrumRule {
    fn claims(&self, setting: &Setting) -> Claims {
        Claims::of_aggregator(setting, self.least_view(setting))
    }

    fn solve(&self, problem: &Problem, mut budget: Budget) -> Result<Solved, Error> {
        let intake = problem.intake();
        budget.spend(pair_cost(intake.classes.len()))?;
        let table = problem.table();
        let applied = self.on(&problem.setting, &table, &intake, Slip::None);
        Ok(Some(applied.output(&applied.election.best())).into())
    }

    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>> {
        self.solve(problem, budget).ok()?.rounded(&problem.space)
    }

    fn prove(
        &self,
        problem: &Problem,
        _: &Solved,
        value: Option<&[BigRational]>,
        _: Budget,
    ) -> Result<Answer, Error> {
        let picks = self
            .on(&problem.setting, &problem.table(), &problem.intake(), Slip::None)
            .election
            .best();
        Ok(Answer::Selection { value: ratios(value.expect("every view has an output")), picks })
    }

    fn check(&self, transition: &Transition, table: &Table, _: &[Group]) -> Checked {
        let setting = &transition.setting;
        Checked::by_intake(transition, self.least_view(setting), |intake, outputs| {
            if let Some(undecided) = transition.too_many_pairs(intake.classes.len(), outputs) {
                return undecided;
            }
            let applied = &self.on(setting, table, intake, Slip::None);
            for_each_output(outputs, |output, process| {
                Replay { applied, transition, output }.finding(process)
            })
        })
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        let applied = self.on(sight.setting, sight.table, sight.intake()?, Slip::None);
        let picks = applied.election.best();
        let output = Solved::from(Some(applied.output(&picks))).rounded(sight.table.space);
        Drawing::point(output, applied.counts(&picks))
    }
}
