//! What `replay` allows a rule that averages or selects: which mean is near enough to an output,
//! and which distances tie.

use std::cell::OnceCell;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{AxisErrors, Delta, Transition};
use crate::certificate::Format;
use crate::trace::{Model, Suspects};
use crate::verify::arithmetic::{Combination, Fraction, Space, Value};

/// So many copies of each of some values, at least one in all.
pub type Copies = [(Value, usize)];

/// Each coordinate is held to its own *magnitude*: its largest absolute value among the round's
/// correct values and those that are averaged. The first format held the length to δ instead.
pub struct Nearness<'a> {
    pub space: &'a Space<'a>,
    format: Format,
    /// Whether a subset may be far wider than the correct values, as without a bound on faults.
    may_be_wide: bool,
    /// In order.
    correct: &'a [Value],
    suspects: Option<&'a Suspects>,
    /// For each coordinate, ⌊log₂⌋ of its magnitude among those, as far as that counts.
    correct_exponents: OnceCell<Vec<Option<i64>>>,
}

impl<'a> Nearness<'a> {
    pub fn of(transition: &'a Transition<'a>) -> Self {
        let correct = &transition.before.extent.correct;
        let may_be_wide = transition.setting.model == Model::Open;
        let suspects = transition.before.extent.suspects.as_ref();
        Self {
            format: transition.format,
            may_be_wide,
            correct,
            suspects,
            ..Self::exact(&transition.space)
        }
    }

    /// For δ = 0, where neither the magnitudes nor the format matter.
    pub fn exact(space: &'a Space<'a>) -> Self {
        Self {
            space,
            format: Format::First,
            may_be_wide: false,
            correct: &[],
            suspects: None,
            correct_exponents: OnceCell::new(),
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// The square of how much a distance may differ from the scaled `√width_squared`, and still be
    /// taken for it. The result is scaled too.
    ///
    /// Both ends may be off by δ. Also, the rounding errors of a sum of d squares grow like √d, which
    /// the default of 16 ulps covers by one spacing of the width for each √d/16. The 2δ cover the
    /// first such spacing only of a width on the scale of the correct values.
    pub fn tie_squared(&self, width_squared: &BigInt, delta: &Delta) -> Fraction {
        let mut tie = &delta.length + &delta.length;
        if self.format == Format::Second {
            let width_squared = self.space.unscaled(&Fraction::whole(width_squared.clone()));
            let growth = (self.space.dimension().isqrt() / 16).max(self.may_be_wide.into());
            let growth = Fraction::whole(growth);
            tie = tie + growth * delta.ulps_at(&width_squared);
        }
        self.space.scaled(&tie.squared())
    }

    /// Whether `output` is near enough to the mean of `copies`.
    pub fn is_near(&self, copies: &Copies, output: Value, delta: &Delta) -> bool {
        let mean = Combination::new(copies.iter().map(|&(v, count)| (v, count.into())).collect());
        let error_squared = mean.distance_squared(self.space, output);
        if self.format == Format::First || error_squared.sign().is_eq() {
            return error_squared <= self.space.scaled(&delta.squared());
        }
        // With k copies in all, coordinate j is off by |Σ vⱼ − k·cⱼ| / k.
        let size: usize = copies.iter().map(|(_, count)| count).sum();
        let terms = copies.iter().map(|&(value, count)| (value, count as i64));
        let errors = self.space.small_combination(terms.chain([(output, -(size as i64))]));
        let others = self.uncounted(copies);
        let mut worst = AxisErrors::default();
        for (axis, error) in errors.into_iter().enumerate() {
            worst.add(self.exponent(&others, axis), Fraction::new(error.abs(), size));
        }
        worst.are_within(self.space, delta)
    }

    /// Whether `output` is more than δⱼ from the mean of `copies` in the coordinate `axis`.
    pub fn misses_in(&self, axis: usize, copies: &Copies, output: Value, delta: &Delta) -> bool {
        let target = self.space.coordinate(output, axis);
        let mut error = BigInt::zero();
        let mut size = BigInt::zero();
        for &(value, count) in copies {
            error += (self.space.coordinate(value, axis) - &target) * count;
            size += count;
        }
        let error = self.space.unscaled_coordinate(error.abs(), &size);
        error > delta.in_coordinate(self.exponent(&self.uncounted(copies), axis))
    }

    /// Those whose magnitudes are not already counted in full among the correct ones.
    fn uncounted(&self, copies: &Copies) -> Vec<Value> {
        let is_counted =
            |value: &Value| self.suspects.is_none() && self.correct.binary_search(value).is_ok();
        copies.iter().map(|(value, _)| *value).filter(|value| !is_counted(value)).collect()
    }

    /// ⌊log₂⌋ of a coordinate's magnitude among the correct values and `others`, or `None` if that
    /// is 0. `None` is below every `Some`.
    pub fn exponent(&self, others: &[Value], axis: usize) -> Option<i64> {
        let largest = |values: &[Value], axis: usize| {
            values.iter().filter_map(|&value| self.space.exponent(value, axis)).max()
        };
        let counted = |axis: usize| match self.suspects {
            None => largest(self.correct, axis),
            Some(suspects) => {
                let cap = suspects.exponent_cap(|value| self.space.exponent(Value(value), axis));
                largest(self.correct, axis).min(cap)
            }
        };
        let of_correct = self
            .correct_exponents
            .get_or_init(|| (0..self.space.dimension()).map(counted).collect());
        of_correct[axis].max(largest(others, axis))
    }
}
