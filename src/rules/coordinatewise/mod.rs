//! The rules that sort each coordinate of a view, and average some ranks of it.

mod theorem;

use std::fmt;
use std::ops::Range;

use num_rational::BigRational;
use rayon::prelude::*;
use serde::Serialize;

pub(super) use self::theorem::CoordinateRule;
use super::{Checked, Drawing, Error, Family, Output, Problem, Sight, Solved, Undrawable};
use crate::certificate::Check;
use crate::certificate::answers::Answer;
use crate::claims::Claims;
use crate::evidence::ratios;
use crate::exact::{Column, Rational, Space, nearest_f64, rational_of};
use crate::findings::sift::{Beside, Block};
use crate::findings::tolerance::Level;
use crate::findings::{
    Errors, Fault, Finding, Group, Outputs, Region, Transition, WorstCoordinate, for_each_output,
};
use crate::float::lanes::{Network, Row, widen};
use crate::geometry::{Budget, Table};
use crate::trace::{Intake, Model, Names, Rule, Setting};

/// A guess at what a rule is doing is first tried in so many coordinates.
const FIRST_AXES: usize = 8;

impl CoordinateRule {
    pub(super) fn on<'a>(
        self,
        setting: &'a Setting,
        space: &'a Space<'a>,
        intake: &'a Intake,
    ) -> Applied<'a> {
        Applied { rule: self, setting, space, intake }
    }
}

/// A rule on one view, on which it is defined.
pub(super) struct Applied<'a> {
    rule: CoordinateRule,
    setting: &'a Setting,
    space: &'a Space<'a>,
    intake: &'a Intake,
}

impl Applied<'_> {
    /// The ranks, from 0, that are averaged. One that is in both ranges counts twice.
    ///
    /// `own` gives the ranks of one's own value, for the rule that needs them.
    fn ranks(&self, own: impl FnOnce() -> Range<usize>) -> [Range<usize>; 2] {
        let Setting { n, t, model, tuning, .. } = *self.setting;
        let (size, trim) = (self.intake.size(), self.setting.trim());
        let alone = |rank: usize| rank..rank + 1;
        let only = |range: Range<usize>| [range.clone(), range.end..range.end];
        match self.rule {
            CoordinateRule::Median => tuning.middle.unwrap_or_default().ranks(size).map(alone),
            CoordinateRule::TrimmedMean => only(trim..size - trim),
            CoordinateRule::TrimmedMidpoint => [trim, size - 1 - trim].map(alone),
            CoordinateRule::WMsr => {
                let own = own();
                only(own.start.min(trim)..own.end.max(size.saturating_sub(trim)))
            }
            CoordinateRule::Midmeans => {
                let drop = if model == Model::Async { t } else { size - (n - t) };
                let m = theorem::shared(self.setting);
                [drop..drop + m, size - drop - m..size - drop]
            }
        }
    }

    /// One coordinate of the output, and ⌊log₂⌋ of the largest magnitude that went into it.
    fn coordinate(&self, axis: usize) -> (Rational, Option<i64>) {
        let column = Column::new(self.intake.values().map(|value| self.space.point(value)), axis);
        let [low, high] = self.ranks(|| {
            let own = self.intake.own.expect("this rule's intake has its own value");
            column.ranks_of(&rational_of(&self.space.point(own).coordinate(axis)))
        });
        let exponent = column.exponent(low.start).max(column.exponent(high.end - 1));
        let count = Rational::from(low.len() + high.len());
        ((column.sum(low) + column.sum(high)) / count, exponent)
    }

    fn output(&self) -> Vec<Rational> {
        let axes = (0..self.space.dimension()).into_par_iter().with_min_len(256);
        axes.map(|axis| self.coordinate(axis).0).collect()
    }

    /// The coordinates in which the error of `output` may be the worst, if floats can tell.
    fn sift(&self, transition: &Transition, output: usize) -> Option<Vec<usize>> {
        // With one's own value, the ranks differ from one coordinate to the next.
        if !self.space.is_long() || self.intake.own.is_some() {
            return None;
        }
        let [low, high] = self.ranks(|| unreachable!("the intake has no own value"));
        let values = Vec::from_iter(self.intake.values().map(|value| transition.floats(value)));
        let network = Network::new(values.len());
        Some(transition.sift(
            Beside::CorrectValues,
            #[inline(always)]
            |start, rows| {
                rows.resize(values.len(), Row::ZERO);
                for (row, &floats) in rows.iter_mut().zip(&values) {
                    widen(floats, start, &mut row.0);
                }
                network.sort(rows);
                let mut block = Block { magnitudes: rows[low.start].abs(), ..Block::ZERO };
                block.magnitudes.raise_to(&rows[high.end - 1].abs());
                for rank in low.clone().chain(high.clone()) {
                    block.errors.add(&rows[rank], 1.0);
                }
                let count = (low.len() + high.len()) as f64;
                block.errors.add(&Row::of(transition.floats(output), start), -count);
                block
            },
        ))
    }

    fn errors(&self, transition: &Transition, output: usize, among: Option<Vec<usize>>) -> Errors {
        transition.errors_by_axis(among, |axis| {
            let (right, exponent) = self.coordinate(axis);
            transition.error_in(axis, output, right, exponent)
        })
    }

    /// Whether `output` is right. Most that are not show it in the first coordinates.
    pub fn gives(&self, transition: &Transition, output: usize) -> bool {
        let holds =
            |among| self.errors(transition, output, among).hold(Level::Ulps(transition.ulps()));
        let d = self.space.dimension();
        holds(Some((0..d.min(FIRST_AXES)).collect()))
            && (d <= FIRST_AXES || holds(self.sift(transition, output)))
    }

    fn replay(&self, transition: &Transition, outputs: &Outputs) -> Vec<Finding> {
        for_each_output(outputs, |output, _| {
            let errors = self.errors(transition, output, self.sift(transition, output));
            Finding::measured(
                Check::Replay,
                errors.measure(transition.ulps()),
                transition.ulps(),
                || {
                    let worst =
                        transition.worst_of(&errors, output, |axis| self.coordinate(axis).0);
                    NotRanks { rule: self.setting.rule, size: self.intake.size(), worst }.into()
                },
            )
        })
    }
}

impl Family for CoordinateRule {
    fn claims(&self, setting: &Setting) -> Claims {
        theorem::claims(*self, setting)
    }

    fn solve(&self, problem: &Problem, _: Budget) -> Result<Solved, Error> {
        let output = self.on(&problem.setting, &problem.space, &problem.intake()).output();
        Ok(Some(Output::Coordinates(output)).into())
    }

    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>> {
        self.solve(problem, budget).ok()?.rounded(&problem.space)
    }

    fn prove(
        &self,
        _: &Problem,
        _: &Solved,
        value: Option<&[BigRational]>,
        _: Budget,
    ) -> Result<Answer, Error> {
        Ok(Answer::Coordinates { value: ratios(value.expect("every view has an output")) })
    }

    fn check(&self, transition: &Transition, _: &Table, _: &[Group]) -> Checked {
        let setting = &transition.setting;
        Checked::by_intake(transition, self.least_view(setting), |intake, outputs| {
            self.on(setting, &transition.space, intake).replay(transition, outputs)
        })
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        let output = self.on(sight.setting, sight.table.space, sight.intake()?).output();
        Drawing::point(Some(output.iter().map(nearest_f64).collect()), Vec::new())
    }
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename = "wrong-coordinate")]
struct NotRanks {
    rule: Rule,
    size: usize,
    #[serde(flatten)]
    worst: WorstCoordinate,
}

impl Fault for NotRanks {
    fn explain(&self, _: &Names, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { rule, size, worst } = self;
        write!(f, "the output is not what {rule} makes of the {size} values of its view\n{worst}")
    }

    fn miss(&self) -> Option<f64> {
        Some(self.worst.error)
    }

    fn region(&self) -> Option<&Region> {
        None
    }
}
