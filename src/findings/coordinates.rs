//! How far an output is from a mean of values, with each coordinate held to its own scale: its
//! largest magnitude among the correct values and those that are averaged.

use std::collections::BTreeMap;

use malachite::base::num::arithmetic::traits::UnsignedAbs;
use serde::Serialize;

use super::Transition;
use super::tolerance::{Level, Needs, Scale};
use crate::exact::prelude::*;
use crate::exact::{Integer, Natural, Rational, approximate, nearest_f64, rational_of};
use crate::figures::figure;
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
        let Self { coordinate, found, expected, allowed } = self;
        write!(f, "its coordinate {coordinate} is {found:?} and should be {expected:?}")?;
        if *allowed > 0.0 { write!(f, ", give or take {}", figure(*allowed)) } else { Ok(()) }
    }
}

impl Transition<'_> {
    /// ⌊log₂⌋ of a coordinate's magnitude among the correct values and `others`.
    fn exponent(&self, others: &[usize], axis: usize) -> Option<i64> {
        let largest = |values: &[usize], axis: usize| {
            values.iter().filter_map(|&value| self.space.exponent(value, axis)).max()
        };
        let of_correct = self.correct_exponents.get_or_init(|| {
            (0..self.space.dimension())
                .map(|axis| largest(&self.before.extent.correct, axis))
                .collect()
        });
        of_correct[axis].max(largest(others, axis))
    }

    fn not_correct(&self, mean: &Combination) -> Vec<usize> {
        let is_correct = |value: &&usize| self.before.extent.correct.binary_search(value).is_ok();
        mean.values.iter().filter(|value| !is_correct(value)).copied().collect()
    }

    /// The errors of `output`, a point of the space, against `mean`.
    pub fn errors(&self, mean: &Combination, output: usize) -> Errors {
        let points = [&mean.values[..], &[output]].concat();
        let weights = [&mean.weights[..], &[-&mean.total]].concat();
        let others = self.not_correct(mean);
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

    fn coordinate(&self, point: usize, axis: usize) -> Rational {
        rational_of(&self.space.point(point).coordinate(axis))
    }

    fn mean_coordinate(&self, mean: &Combination, axis: usize) -> Rational {
        let term = |(&value, weight): (&usize, &Integer)| {
            self.coordinate(value, axis) * Rational::from(weight)
        };
        mean.terms().map(term).sum::<Rational>() / Rational::from(&mean.total)
    }

    /// Whether `output` misses `mean` in this one coordinate, which is much quicker to find out.
    pub fn misses_in(&self, axis: usize, mean: &Combination, output: usize, level: Level) -> bool {
        let error = (self.mean_coordinate(mean, axis) - self.coordinate(output, axis)).abs();
        error > self.tolerances.coordinate(self.exponent(&self.not_correct(mean), axis)).at(level)
    }

    pub fn worst_coordinate(
        &self,
        mean: &Combination,
        output: usize,
        errors: &Errors,
    ) -> WorstCoordinate {
        let level = Level::Ulps(self.ulps());
        let AxisError { axis, scale, .. } = errors.worst(level);
        WorstCoordinate {
            coordinate: *axis,
            found: nearest_f64(&self.coordinate(output, *axis)),
            expected: nearest_f64(&self.mean_coordinate(mean, *axis)),
            allowed: approximate(&scale.at(level), 0),
        }
    }
}
