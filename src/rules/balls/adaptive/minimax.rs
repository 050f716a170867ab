//! The selected points of Algorithm 1, their minimax centre and the stopping test.

use super::fixed::{Precision, distance_squared};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Vector, fraction};
use crate::geometry::Combination;
use crate::geometry::core_set::Selection;
use crate::solver::{Basis, ExactProblem};

/// The stopping test forgives a squared distance this many bits below the squared radius: less
/// than a quarter of an ulp of the radius. Without that it might never pass at α = 1.
pub(super) const ROUNDING_BITS: u64 = 54;

/// The selected points, without the bits that are finer than a grain.
struct Points(Vec<Vector>);

impl ExactProblem for Points {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        distance_squared(&self.0[i], &self.0[j])
    }
}

pub(super) struct Minimax {
    pub center: Vector,
    pub radius_squared: Integer,
    points: Points,
    dropped_bits: u64,
    basis: Basis,
    alpha_squared: (Integer, Integer),
}

impl Minimax {
    pub fn new(precision: Precision, [a, b]: [Vector; 2], alpha_squared: &Rational) -> Self {
        let dropped_bits = precision.bits() - precision.grain();
        let points = Points(vec![a.iter().map(|x| x >> dropped_bits).collect()]);
        let mut selected = Self {
            center: a,
            radius_squared: Integer::ZERO,
            basis: Basis::from_guess(&points, &[0]),
            points,
            dropped_bits,
            alpha_squared: fraction(alpha_squared),
        };
        selected.add(b);
        selected
    }

    /// About how many products it takes to add a point.
    pub fn products(&self) -> usize {
        let (members, d) = (self.basis.multipliers().len(), self.center.len());
        3 * self.points.0.len() * d + 2 * members.pow(4)
    }
}

impl Selection for Minimax {
    type Point = Vector;

    fn covers(&self, point: &Vector) -> bool {
        let (above, below) = &self.alpha_squared;
        let allowed = &self.radius_squared + (&self.radius_squared >> ROUNDING_BITS);
        distance_squared(point, &self.center) * below <= allowed * above
    }

    fn add(&mut self, point: Vector) {
        let coarse = point.into_iter().map(|x| x >> self.dropped_bits);
        self.points.0.push(coarse.collect());
        let points = &self.points;
        let mut outsider = points.0.len() - 1;
        // The farthest point from the rounded centre is inside only if all are, to a few grains.
        while self.basis.excess(points, outsider) > 0 {
            self.basis.insert(points, outsider);
            let combination = Combination::of_basis(&self.basis);
            let center: Vector = (0..self.center.len())
                .map(|axis| combination.sum(|i| &points.0[i][axis]) / &combination.total)
                .collect();
            let distances = points.0.iter().map(|x| distance_squared(x, &center));
            let (reach, farthest) = distances.zip(0..).max().unwrap_or_default();
            outsider = farthest;
            self.radius_squared = reach << (2 * self.dropped_bits);
            self.center = center.into_iter().map(|x| x << self.dropped_bits).collect();
        }
    }
}
