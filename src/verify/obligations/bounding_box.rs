//! The bounding box of a round's correct values, and errors that are held to each coordinate's scale.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Delta, Stage};
use crate::verify::arithmetic::{Fraction, Space, Value};

/// The scaled errors of some coordinates. Those of one magnitude have one δⱼ, so only the worst for
/// each ⌊log₂⌋ of a magnitude is kept.
#[derive(Clone, Default)]
pub struct AxisErrors(BTreeMap<Option<i64>, Fraction>);

impl AxisErrors {
    pub fn add(&mut self, exponent: Option<i64>, error: Fraction) {
        if self.0.get(&exponent).is_none_or(|known| *known < error) {
            self.0.insert(exponent, error);
        }
    }

    /// The largest of all, or 0.
    pub fn largest(&self) -> Fraction {
        self.0.values().cloned().fold(Fraction::zero(), Ord::max)
    }

    /// Whether each is at most its δⱼ.
    pub fn are_within(&self, space: &Space, delta: &Delta) -> bool {
        self.0
            .iter()
            .all(|(exponent, error)| space.unscaled_length(error) <= delta.in_coordinate(*exponent))
    }
}

/// One side of a box, scaled.
pub struct Side {
    pub low: BigInt,
    pub high: BigInt,
    /// ⌊log₂⌋ of the coordinate's magnitude.
    pub exponent: Option<i64>,
}

impl Side {
    /// That of the correct values of a finite round.
    pub fn of(space: &Space, stage: &Stage, axis: usize) -> Self {
        let values = stage.extent.correct.iter().map(|&value| stage.place(value));
        let [low, high] = space.ends(values, axis);
        let exponent = space.exponent(low, axis).max(space.exponent(high, axis));
        Self { low: space.coordinate(low, axis), high: space.coordinate(high, axis), exponent }
    }

    pub fn length(&self) -> Fraction {
        Fraction::whole(&self.high - &self.low)
    }
}

pub struct BoundingBox(pub Vec<Side>);

impl BoundingBox {
    pub fn of(space: &Space, stage: &Stage) -> Self {
        Self((0..space.dimension()).map(|axis| Side::of(space, stage, axis)).collect())
    }

    /// The square of its diagonal, scaled.
    pub fn diagonal_squared(&self) -> Fraction {
        Fraction::whole(self.0.iter().map(|side| (&side.high - &side.low).pow(2)).sum::<BigInt>())
    }

    /// How far `point` lies outside it, in each coordinate in which it does.
    pub fn errors(&self, space: &Space, point: Value) -> AxisErrors {
        let mut errors = AxisErrors::default();
        for (Side { low, high, exponent }, x) in self.0.iter().zip(space.coordinates(point)) {
            if x < *low || x > *high {
                errors.add(*exponent, Fraction::whole((low - &x).max(x - high)));
            }
        }
        errors
    }
}
