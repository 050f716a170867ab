//! What `replay` allows a rule that averages or selects: which mean is near enough to an output,
//! and which distances tie.

use std::ops::Range;

use num_bigint::BigInt;

use super::{AxisErrors, Delta, Transition};
use crate::certificate::Format;
use crate::trace::{Model, Suspects};
use crate::verify::arithmetic::{Combination, Fraction, Space, Value, blocks};

/// Each coordinate is held to its own *magnitude*: its largest absolute value among the round's
/// correct values and those that are averaged. The first format held the length to δ instead.
pub struct Nearness<'a> {
    pub space: &'a Space<'a>,
    format: Format,
    /// Whether a subset may be far wider than the correct values, as without a bound on faults.
    may_be_wide: bool,
    correct: &'a [Value],
    suspects: Option<&'a Suspects>,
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
        Self { space, format: Format::First, may_be_wide: false, correct: &[], suspects: None }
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

    /// Whether `output` is near enough to `mean`, whose weights are positive.
    pub fn is_near(&self, mean: &Combination<Value>, output: Value, delta: &Delta) -> bool {
        let error_squared = mean.distance_squared(self.space, output);
        if self.format == Format::First || error_squared.sign().is_eq() {
            return error_squared <= self.space.scaled(&delta.squared());
        }
        blocks(self.space.dimension()).all(|axes| self.is_near_in(axes, mean, output, delta))
    }

    /// Whether it is within δⱼ of `mean` in each of these coordinates j.
    pub fn is_near_in(
        &self,
        axes: Range<usize>,
        mean: &Combination<Value>,
        output: Value,
        delta: &Delta,
    ) -> bool {
        let space = self.space;
        let mut errors = AxisErrors::default();
        for axis in axes {
            // With the total weight W, it is off by |Σ wᵢ·vᵢⱼ − W·cⱼ| / W.
            let error =
                mean.weighted_sum(space, axis) - space.coordinate(output, axis) * &mean.total;
            let exponent = self.of_correct(axis).max(space.largest_exponent(mean.members(), axis));
            errors.add(exponent, Fraction::new(error, mean.total.clone()).abs());
        }
        errors.are_within(space, delta)
    }

    /// ⌊log₂⌋ of a coordinate's magnitude among the correct values, as far as that counts.
    pub fn of_correct(&self, axis: usize) -> Option<i64> {
        let largest = self.space.largest_exponent(self.correct.iter().copied(), axis);
        let Some(suspects) = self.suspects else { return largest };
        suspects.capped(largest, |value| self.space.exponent(Value(value), axis))
    }
}
