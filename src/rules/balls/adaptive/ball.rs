//! A ball in fixed point, with a test in doubles that settles most points.

use super::fixed::{Floats, Guess, Precision, distance_squared, noise};
use crate::exact::prelude::*;
use crate::exact::{Integer, Vector, approximate_quotient, dot};
use crate::float;

/// A ball that holds the origin.
pub(super) struct Ball {
    pub center: Vector,
    pub radius: Integer,
    /// The squared distance up to which a point counts as inside: more than arithmetic can lose,
    /// and far less than the spheres were moved.
    limit: Integer,
    /// `a·|y|² − b·y − g` is about the signed distance of y from the sphere, however flat that is.
    a: f64,
    b: Floats,
    g: f64,
}

impl Ball {
    pub fn new(center: Vector, radius: Integer, precision: Precision) -> Self {
        let depth = (&radius).square() - dot(&center, &center);
        let over_radius = |x: &Integer, exponent| approximate_quotient(x, &radius, exponent);
        Self {
            a: over_radius(&precision.one(), 1),
            b: center.iter().map(|x| over_radius(x, 0)).collect(),
            g: over_radius(&depth, precision.bits() as i64 + 1),
            limit: (&radius + precision.small(precision.grain() + 40)).square(),
            center,
            radius,
        }
    }

    /// The centre over the radius: the inward normal, if the sphere passes near the origin.
    pub fn inward(&self) -> &[f64] {
        &self.b
    }

    /// Bounds below and above `(|y − centre|² − radius²) / (2·radius)`.
    pub fn level(&self, y: &Guess) -> (f64, f64) {
        let level = self.a * y.norm * y.norm - float::dot(&self.b, &y.point) - self.g;
        let slope = 1.0 + 2.0 * self.a * (y.norm + y.error);
        let error = y.error * slope + noise(self.b.len()) * self.g.abs();
        if error.is_finite() && level.is_finite() {
            (level - error, level + error)
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        }
    }

    /// The same level in fixed point, if the point is outside.
    pub fn excess(&self, point: &[Integer]) -> Option<Integer> {
        let excess = distance_squared(point, &self.center) - &self.limit;
        (excess > 0).then(|| (excess / &self.radius) >> 1u32)
    }

    pub fn contains(&self, point: &[Integer], guess: &Guess) -> bool {
        let (low, high) = self.level(guess);
        high < 0.0 || low <= 0.0 && self.excess(point).is_none()
    }
}
