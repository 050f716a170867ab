//! The bounding box of a round's correct values.

use rayon::prelude::*;

use super::{Errors, Stage, Transition};
use crate::exact::prelude::*;
use crate::exact::{Column, Rational, rational_of};

pub(crate) struct Side {
    pub low: Rational,
    pub high: Rational,
    /// ⌊log₂⌋ of the coordinate's magnitude.
    pub exponent: Option<i64>,
}

impl Side {
    /// That of a round whose correct values are finite.
    pub fn of(stage: Stage, axis: usize) -> Self {
        let values = stage.extent.correct.iter().map(|&value| stage.numbering.values[value]);
        let column = Column::new(values, axis);
        let last = column.len() - 1;
        Self {
            low: column.get(0),
            high: column.get(last),
            exponent: column.exponent(0).max(column.exponent(last)),
        }
    }

    pub fn length(&self) -> Rational {
        &self.high - &self.low
    }

    /// How far `x` lies outside it; 0 if inside.
    pub fn excess(&self, x: &Rational) -> Rational {
        match (*x < self.low, *x > self.high) {
            (true, _) => &self.low - x,
            (_, true) => x - &self.high,
            _ => Rational::ZERO,
        }
    }
}

pub(crate) struct BoundingBox(pub Vec<Side>);

impl BoundingBox {
    pub fn of(stage: Stage) -> Self {
        let d = stage.numbering.values[0].dimension();
        Self((0..d).into_par_iter().with_min_len(256).map(|axis| Side::of(stage, axis)).collect())
    }

    pub fn diagonal_squared(&self) -> Rational {
        self.0.iter().map(|side| side.length().square()).sum()
    }

    /// How far a point of the transition's space lies outside it, in each coordinate.
    pub fn errors(&self, transition: &Transition, point: usize) -> Errors {
        let point = transition.space.point(point);
        transition.errors_by_axis(|axis| {
            let side = &self.0[axis];
            (side.excess(&rational_of(&point.coordinate(axis))), side.exponent)
        })
    }
}
