//! The bounding box of a round's correct values, and errors that are held to each coordinate's scale.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Delta, Stage};
use crate::verify::arithmetic::{Fraction, Space, Value, over_blocks};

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

    /// Those of the same points in two sets of coordinates, together.
    pub fn join_each(mut all: Vec<Self>, others: Vec<Self>) -> Vec<Self> {
        for (errors, other) in all.iter_mut().zip(others) {
            other.0.into_iter().for_each(|(exponent, error)| errors.add(exponent, error));
        }
        all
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

/// One side of a box: the values that are lowest and highest in a coordinate.
pub struct Side {
    axis: usize,
    low: Value,
    high: Value,
}

impl Side {
    /// It is scaled.
    pub fn length(&self, space: &Space) -> Fraction {
        Fraction::whole(
            space.coordinate(self.high, self.axis) - space.coordinate(self.low, self.axis),
        )
    }

    /// ⌊log₂⌋ of the coordinate's magnitude.
    pub fn exponent(&self, space: &Space) -> Option<i64> {
        space.largest_exponent([self.low, self.high], self.axis)
    }

    /// How far `point` lies outside it, if it does.
    fn excess(&self, space: &Space, point: Value) -> Option<Fraction> {
        let Self { axis, low, high } = *self;
        let above = |u: Value, v: Value| {
            let gap = || Fraction::whole(space.coordinate(u, axis) - space.coordinate(v, axis));
            space.compare(u, v, axis).is_gt().then(gap)
        };
        above(low, point).or_else(|| above(point, high))
    }
}

/// The box of a finite round's correct values. Its sides are found anew for each use, since they
/// would take much memory.
pub struct BoundingBox<'a> {
    pub space: &'a Space<'a>,
    pub stage: &'a Stage<'a>,
}

impl BoundingBox<'_> {
    pub fn side(&self, axis: usize) -> Side {
        let values = self.stage.extent.correct.iter().map(|&value| self.stage.place(value));
        let [low, high] = self.space.ends(values, axis);
        Side { axis, low, high }
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> {
        (0..self.space.dimension()).map(|axis| self.side(axis))
    }

    /// The square of its diagonal, scaled.
    pub fn diagonal_squared(&self) -> Fraction {
        self.sides().fold(Fraction::zero(), |sum, side| sum + side.length(self.space).squared())
    }

    /// How far each of `points` lies outside it, in each coordinate in which it does.
    pub fn errors(&self, points: &[Value]) -> Vec<AxisErrors> {
        let in_block = |axes: Range<usize>| {
            let mut all = vec![AxisErrors::default(); points.len()];
            for side in axes.map(|axis| self.side(axis)) {
                for (&point, errors) in points.iter().zip(&mut all) {
                    if let Some(excess) = side.excess(self.space, point) {
                        errors.add(side.exponent(self.space), excess);
                    }
                }
            }
            all
        };
        over_blocks(self.space.dimension(), in_block, AxisErrors::join_each)
    }
}
