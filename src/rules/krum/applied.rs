//! The three rules, and what each makes of its picks.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::election::Election;
use super::windows::Windows;
use crate::exact::{Column, Integer, Rational, integer};
use crate::geometry::{Combination, Table};
use crate::rules::Output;
use crate::trace::{Intake, Setting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum KrumRule {
    Krum,
    Multi,
    Bulyan,
}

/// A common mistake in computing scores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum Slip {
    None,
    /// Squared distances come from dot products, and so err on the scale of the norms.
    Cancellation,
    /// Bulyan does not score again after each pick.
    ScoresOnce,
}

impl KrumRule {
    /// The fewest values on which the rule is defined.
    pub fn least_view(self, setting: &Setting) -> usize {
        let t = setting.t;
        let to_score = setting.tuning.neighbors.map_or(2 * t + 3, |k| k + 1);
        match self {
            Self::Krum => to_score,
            Self::Multi => to_score.max(setting.tuning.keep.unwrap_or(t + 1)),
            Self::Bulyan => to_score.max(4 * t + 3),
        }
    }

    pub(super) fn on<'a>(
        self,
        setting: &'a Setting,
        table: &'a Table<'a>,
        intake: &'a Intake,
        slip: Slip,
    ) -> Applied<'a> {
        let seats = match self {
            Self::Krum => 1,
            Self::Multi => setting.tuning.keep.unwrap_or_else(|| intake.size() - setting.t),
            Self::Bulyan => intake.size() - 2 * setting.t,
        };
        let rescores = self == Self::Bulyan && slip != Slip::ScoresOnce;
        Applied {
            rule: self,
            setting,
            table,
            intake,
            election: Election::new(table, setting, intake, seats, rescores),
        }
    }
}

/// A rule on one view, on which it is defined.
pub(super) struct Applied<'a> {
    pub rule: KrumRule,
    pub setting: &'a Setting,
    pub table: &'a Table<'a>,
    pub intake: &'a Intake,
    pub election: Election<'a>,
}

impl Applied<'_> {
    /// How many copies of each value `picks` has.
    pub fn counts(&self, picks: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; self.table.exact(0).len()];
        picks.iter().for_each(|&class| counts[self.intake.classes[class].value] += 1);
        counts
    }

    /// Their weighted mean.
    pub fn mean(&self, picks: &[usize]) -> Combination {
        let mut weights = BTreeMap::<usize, Integer>::new();
        for class in picks.iter().map(|&class| &self.intake.classes[class]) {
            *weights.entry(class.value).or_default() += integer(&class.weight);
        }
        let (values, weights) = weights.into_iter().unzip();
        Combination::new(values, weights)
    }

    pub fn windows(&self, picks: &[usize], axis: usize) -> Windows {
        let points =
            picks.iter().map(|&class| self.table.space.point(self.intake.classes[class].value));
        Windows::new(&Column::new(points, axis), self.setting)
    }

    /// One coordinate of what `picks` give. Where that is not unique, the one nearest to `target`.
    pub fn coordinate(&self, picks: &[usize], axis: usize, target: Option<&Rational>) -> Rational {
        if self.rule == KrumRule::Bulyan {
            return self.windows(picks, axis).mean(target);
        }
        self.mean(picks).coordinate(self.table.space, axis)
    }

    pub fn output(&self, picks: &[usize]) -> Output {
        if self.rule != KrumRule::Bulyan {
            return Output::Combination(self.mean(picks));
        }
        let axes = (0..self.table.space.dimension()).into_par_iter().with_min_len(64);
        Output::Coordinates(axes.map(|axis| self.coordinate(picks, axis, None)).collect())
    }
}
