//! How far an output is from a mean of values, with each coordinate held to its own scale: its
//! largest magnitude among the correct values and those that are averaged.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use malachite::base::num::arithmetic::traits::UnsignedAbs;
use rayon::prelude::*;
use serde::Serialize;

use super::sift::{Beside, Block};
use super::tolerance::{Level, Measurement, Needs, Scale, bracket};
use super::{Extent, Transition};
use crate::exact::prelude::*;
use crate::exact::{
    Integer, Natural, Rational, approximate, approximate_quotient, nearest_f64, rational_of,
};
use crate::figures::figure;
use crate::float::lanes::{Row, Sums};
use crate::geometry::Combination;

/// One coordinate's error, in the input's unit.
struct AxisError {
    axis: usize,
    error: Rational,
    /// ⌊log₂⌋ of the coordinate's magnitude, unless that is 0.
    exponent: Option<i64>,
    scale: Scale,
}

/// For each magnitude that a coordinate has, the worst coordinate of that magnitude.
pub(crate) struct Errors(Vec<AxisError>);

/// The coordinate in which an output is worst, for a message.
#[derive(Debug, Serialize)]
pub(crate) struct WorstCoordinate {
    coordinate: usize,
    found: f64,
    expected: f64,
    allowed: f64,
    /// It is computed before `found` and `expected` are rounded.
    #[serde(skip)]
    pub error: f64,
}

impl WorstCoordinate {
    /// For a check that does not go by coordinates.
    #[must_use]
    pub fn without_tolerance(self) -> Self {
        Self { allowed: 0.0, ..self }
    }
}

impl AxisError {
    fn holds(&self, level: Level) -> bool {
        self.error <= self.scale.at(level)
    }

    fn needs(&self) -> Needs {
        let share =
            self.exponent.map_or(0.0, |exponent| approximate(&(&self.error >> exponent), 0));
        Needs { share, ..self.scale.needs(approximate(&self.error, 0)) }
    }

    /// The error over what is allowed. Where nothing is, any error outranks every quotient.
    fn excess(&self, level: Level) -> (bool, Rational) {
        match self.scale.at(level) {
            allowed if allowed > 0 => (false, &self.error / allowed),
            _ => (self.error > 0, self.error.clone()),
        }
    }
}

impl Errors {
    pub fn hold(&self, level: Level) -> bool {
        self.0.iter().all(|axis| axis.holds(level))
    }

    fn worst(&self, level: Level) -> &AxisError {
        self.0.iter().max_by_key(|axis| axis.excess(level)).expect("a point has a coordinate")
    }

    /// The coordinate that exceeds its tolerance by the largest factor.
    pub fn worst_axis(&self, level: Level) -> usize {
        self.worst(level).axis
    }

    /// The least tolerance at which they hold, and what is enough for those that fail at `ulps`.
    pub fn measure(&self, ulps: u64) -> Measurement {
        let bracket = bracket(|level| self.hold(level), || self.ulps());
        Measurement { bracket, needs: Some(self.needs(Level::Ulps(ulps))) }
    }

    /// The largest error of all, and its coordinate.
    pub fn largest(&self) -> (&Rational, usize) {
        self.0.iter().map(|axis| (&axis.error, axis.axis)).max().expect("a point has a coordinate")
    }

    /// Roughly the ulps that are enough.
    pub fn ulps(&self) -> f64 {
        self.0
            .iter()
            .map(|axis| axis.scale.ulps_for(approximate(&axis.error, 0)))
            .fold(0.0, f64::max)
    }

    /// What is enough for the coordinates that fail at `level`.
    pub fn needs(&self, level: Level) -> Needs {
        let failing = self.0.iter().filter(|axis| !axis.holds(level));
        failing.map(AxisError::needs).fold(Needs::default(), Needs::and)
    }
}

impl std::fmt::Display for WorstCoordinate {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { coordinate, found, expected, allowed, .. } = self;
        write!(f, "its coordinate {coordinate} is {found:?} and should be {expected:?}")?;
        if *allowed > 0.0 { write!(f, ", give or take {}", figure(*allowed)) } else { Ok(()) }
    }
}

impl Transition<'_> {
    /// ⌊log₂⌋ of a coordinate's magnitude among the correct values and `others`.
    pub fn exponent(&self, others: &[usize], axis: usize) -> Option<i64> {
        let largest = |values: &[usize], axis: usize| {
            values.iter().filter_map(|&value| self.space.exponent(value, axis)).max()
        };
        let Extent { correct, suspects, .. } = self.before.extent;
        let counted = |axis: usize| match suspects {
            None => largest(correct, axis),
            Some(suspects) => {
                suspects.capped(largest(correct, axis), |value| self.space.exponent(value, axis))
            }
        };
        // Few coordinates of a long space are ever asked for.
        if self.space.is_long() {
            return counted(axis).max(largest(others, axis));
        }
        let of_correct = self
            .correct_exponents
            .get_or_init(|| (0..self.space.dimension()).map(counted).collect());
        of_correct[axis].max(largest(others, axis))
    }

    /// The values of `mean` whose magnitudes are not already counted in full among the correct ones.
    fn uncounted(&self, mean: &Combination) -> Vec<usize> {
        let Extent { correct, suspects, .. } = self.before.extent;
        let is_counted =
            |value: &&usize| suspects.is_none() && correct.binary_search(value).is_ok();
        mean.values.iter().filter(|value| !is_counted(value)).copied().collect()
    }

    /// The errors of `output`, a point of the space, against `mean`.
    pub fn errors(&self, mean: &Combination, output: usize) -> Errors {
        if self.space.is_long() && mean.total.significant_bits() <= u64::from(Sums::WEIGHT_BITS) {
            return self.errors_by_axis(Some(self.sift_mean(mean, output)), |axis| {
                self.error_of_mean(axis, mean, output)
            });
        }
        let points = [&mean.values[..], &[output]].concat();
        let weights = [&mean.weights[..], &[-&mean.total]].concat();
        let others = self.uncounted(mean);
        let mut worst = BTreeMap::<Option<i64>, (usize, Natural)>::new();
        for (axis, error) in self.space.combination(&points, &weights).into_iter().enumerate() {
            let error = error.unsigned_abs();
            let known = worst.entry(self.exponent(&others, axis)).or_insert((axis, Natural::ZERO));
            if error > known.1 {
                *known = (axis, error);
            }
        }
        let unit = self.space.scale() * Rational::from(&mean.total);
        let unscaled = |(exponent, (axis, error)): (_, (usize, Natural))| AxisError {
            axis,
            error: Rational::from(error) / &unit,
            exponent,
            scale: self.tolerances.coordinate(exponent),
        };
        Errors(worst.into_iter().map(unscaled).collect())
    }

    fn sift_mean(&self, mean: &Combination, output: usize) -> Vec<usize> {
        let float = |weight: &Integer| approximate_quotient(weight, &Integer::ONE, 0);
        let weights = Vec::from_iter(mean.weights.iter().map(float));
        let total = float(&mean.total);
        self.sift(
            Beside::CorrectValues,
            #[inline(always)]
            |start, _| {
                let mut block = Block::ZERO;
                for (&value, &weight) in mean.values.iter().zip(&weights) {
                    let row = Row::of(self.floats(value), start);
                    block.errors.add(&row, weight);
                    block.magnitudes.raise_to(&row.abs());
                }
                block.errors.add(&Row::of(self.floats(output), start), -total);
                block
            },
        )
    }

    /// The errors that `of` gives for each coordinate, with ⌊log₂⌋ of that coordinate's magnitude. It is
    /// asked only for the `telling` ones, if those [are known](Self::sift).
    pub fn errors_by_axis(
        &self,
        telling: Option<Vec<usize>>,
        of: impl Fn(usize) -> (Rational, Option<i64>) + Sync,
    ) -> Errors {
        // Of equal errors the first is kept, however the work is split.
        type Worst = BTreeMap<Option<i64>, (Rational, Reverse<usize>)>;
        let add = |mut worst: Worst,
                   (exponent, found): (Option<i64>, (Rational, Reverse<usize>))| {
            if worst.get(&exponent).is_none_or(|known| *known < found) {
                worst.insert(exponent, found);
            }
            worst
        };
        let entry = |axis: usize| {
            let (error, exponent) = of(axis);
            (exponent, (error, Reverse(axis)))
        };
        let count = telling.as_ref().map_or(self.space.dimension(), Vec::len);
        let axes = (0..count).into_par_iter().with_min_len(256);
        let entries = axes.map(|k| entry(telling.as_ref().map_or(k, |axes| axes[k])));
        let worst =
            entries.fold(Worst::new, add).reduce(Worst::new, |a, b| b.into_iter().fold(a, add));
        let scaled = |(exponent, (error, Reverse(axis)))| AxisError {
            axis,
            error,
            exponent,
            scale: self.tolerances.coordinate(exponent),
        };
        Errors(worst.into_iter().map(scaled).collect())
    }

    /// How far `output` is from `right` in one coordinate, which came of values up to the magnitude
    /// `exponent`. With it goes the magnitude that sets the tolerance.
    pub fn error_in(
        &self,
        axis: usize,
        output: usize,
        right: Rational,
        exponent: Option<i64>,
    ) -> (Rational, Option<i64>) {
        ((right - self.coordinate(output, axis)).abs(), exponent.max(self.exponent(&[], axis)))
    }

    pub fn coordinate(&self, point: usize, axis: usize) -> Rational {
        rational_of(&self.space.point(point).coordinate(axis))
    }

    /// [`Self::error_in`] where `mean` is right.
    pub fn error_of_mean(
        &self,
        axis: usize,
        mean: &Combination,
        output: usize,
    ) -> (Rational, Option<i64>) {
        let error = mean.coordinate(&self.space, axis) - self.coordinate(output, axis);
        (error.abs(), self.exponent(&self.uncounted(mean), axis))
    }

    /// Whether `output` misses `mean` in this one coordinate, which is much quicker to find out.
    pub fn misses_in(&self, axis: usize, mean: &Combination, output: usize, level: Level) -> bool {
        let (error, exponent) = self.error_of_mean(axis, mean, output);
        error > self.tolerances.coordinate(exponent).at(level)
    }

    pub fn worst_coordinate(
        &self,
        mean: &Combination,
        output: usize,
        errors: &Errors,
    ) -> WorstCoordinate {
        self.worst_of(errors, output, |axis| mean.coordinate(&self.space, axis))
    }

    /// The worst of `errors`, beside the coordinate that would be `right` there.
    pub fn worst_of(
        &self,
        errors: &Errors,
        output: usize,
        right: impl FnOnce(usize) -> Rational,
    ) -> WorstCoordinate {
        let level = Level::Ulps(self.ulps());
        let AxisError { axis, scale, error, .. } = errors.worst(level);
        WorstCoordinate {
            coordinate: *axis,
            found: nearest_f64(&self.coordinate(output, *axis)),
            expected: nearest_f64(&right(*axis)),
            allowed: approximate(&scale.at(level), 0),
            error: approximate(error, 0),
        }
    }
}
