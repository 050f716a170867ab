//! Coordinates in which the safe area lies well inside the unit ball, around the origin.

use super::ball::Ball;
use super::fixed::{Guess, Precision, norm, resized, root};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Vector, nearest_f64};
use crate::float::ldexp;
use crate::geometry::cloud::enclosing_ball;
use crate::geometry::{Budget, OutOfBudget};

/// Enough for all but slivers.
const USUAL_THINNESS: u64 = 24;

/// A ball in fractions that need not be in lowest terms.
pub(super) struct ExactBall {
    /// Over `denominator`.
    pub center: Vec<Integer>,
    pub denominator: Integer,
    /// A numerator and its denominator.
    pub radius_squared: (Integer, Integer),
}

pub(super) struct Frame {
    pub precision: Precision,
    /// A length becomes a fixed-point number when multiplied by `2^shift`.
    shift: i64,
    origin: Vector,
}

impl Frame {
    /// A frame around `bound` that is fine enough for the intersection of `balls`, and in it the
    /// unit ball followed by those of `balls` that may matter.
    pub fn fit(
        bound: &ExactBall,
        balls: &[ExactBall],
        budget: &mut Budget,
    ) -> Result<(Self, Vec<Ball>), OutOfBudget> {
        let d = bound.center.len();
        let mut thinness = USUAL_THINNESS;
        loop {
            let precision = Precision { thinness };
            budget.spend(precision.cost(balls.len() * (12 * d + 30)))?;
            let frame = Self::new(bound, precision);
            let mut placed = vec![Ball::new(vec![Integer::ZERO; d], precision.one(), precision)];
            let mut clearance = precision.one();
            for ball in balls {
                let (center, gap) = frame.place(ball);
                if gap < precision.one() {
                    placed.push(frame.loosened(center, &gap, placed.len()));
                    clearance = clearance.min(gap);
                }
            }
            if clearance >= precision.small(thinness) || roomy(&placed, d) {
                return Ok((frame, placed));
            }
            thinness = precision.bits() + 2 - clearance.max(Integer::ZERO).significant_bits();
        }
    }

    /// The radius of `bound` comes to between 1/8 and 1/2.
    fn new(bound: &ExactBall, precision: Precision) -> Self {
        let (above, below) = &bound.radius_squared;
        let magnitude = above.significant_bits() as i64 - below.significant_bits() as i64;
        let shift = precision.bits() as i64 - (magnitude + 4).div_euclid(2);
        let origin = (bound.center.iter()).map(|x| (x << shift) / &bound.denominator).collect();
        Self { precision, shift, origin }
    }

    /// The ball's centre, and how far its sphere is from the origin.
    fn place(&self, ball: &ExactBall) -> (Vector, Integer) {
        let center: Vector = (ball.center.iter().zip(&self.origin))
            .map(|(x, origin)| (x << self.shift) / &ball.denominator - origin)
            .collect();
        let (above, below) = &ball.radius_squared;
        let gap = root((above << (2 * self.shift)) / below) - norm(&center);
        (center, gap)
    }

    /// A ball that holds all that the given one holds of the unit ball, and a few grains more.
    ///
    /// The margin is scrambled by `index`, so that no more spheres meet in a point than must. A huge
    /// ball gives way to a tangent one that is flat to within a grain.
    fn loosened(&self, mut center: Vector, gap: &Integer, index: usize) -> Ball {
        let precision = self.precision;
        let farthest = precision.one() << precision.grain();
        if norm(&center) > farthest {
            center = resized(&center, &farthest);
        }
        let scrambled =
            (0..3).fold(index as u64, |x, _| (x ^ x >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93));
        let margin =
            Integer::from(scrambled >> 1 | 1 << 63) * precision.small(precision.grain() + 62);
        let radius = norm(&center) + gap + margin;
        Ball::new(center, radius, precision)
    }

    /// A point in the coordinates of the exact balls, with its last `noise` bits rounded off.
    pub fn unframed(&self, point: &[Integer], noise: u64) -> impl Iterator<Item = Rational> {
        let half = (Integer::ONE << noise) >> 1u32;
        (point.iter().zip(&self.origin)).map(move |(x, origin)| {
            Rational::from((x + origin + &half) >> noise) << (noise as i64 - self.shift)
        })
    }

    #[cfg(test)]
    pub fn framed(&self, point: impl Iterator<Item = Rational>) -> Vector {
        let fractions = point.map(|x| crate::exact::fraction(&(x << self.shift)));
        (fractions.zip(&self.origin))
            .map(|((above, below), origin)| above / below - origin)
            .collect()
    }

    /// A ball's centre in doubles, where the exact balls were the real ones times `scale`.
    pub fn restore(
        &self,
        center: &[Integer],
        radius_squared: &Integer,
        scale: &Rational,
    ) -> Vec<f64> {
        // Bits below 2⁻⁶² of the radius are noise, which would show in a coordinate that is 0.
        let noise = (radius_squared.significant_bits() / 2).saturating_sub(62);
        self.unframed(center, noise).map(|x| nearest_f64(&(x / scale))).collect()
    }

    /// The same for its radius.
    #[cfg(test)]
    pub fn restore_radius(&self, squared: &Integer, scale: &Rational) -> f64 {
        crate::exact::approximate_root(
            &((Rational::from(squared) >> (2 * self.shift)) / scale.square()),
        )
    }
}

/// Whether some point near the origin is as deep in all balls as the usual precision asks.
///
/// The deepest point hugs the sphere of a far outlier, though the area may be anything but thin.
fn roomy(balls: &[Ball], d: usize) -> bool {
    let origin = Guess::new(smallvec::smallvec![0.0; d], 0.0);
    let near = balls.iter().filter(|ball| ball.level(&origin).1 > -1e-4);
    let normals: Vec<&[f64]> = near.map(Ball::inward).collect();
    if normals.is_empty() {
        return false;
    }
    // The centre of unit vectors is the direction that makes the least angle with all of them.
    let inward = enclosing_ball(&normals).center;
    let depth = ldexp(1.0, 1 - USUAL_THINNESS as i64);
    (1..USUAL_THINNESS as i64).any(|halvings| {
        let point = Guess::new(inward.iter().map(|x| ldexp(*x, -halvings)).collect(), 0.0);
        balls.iter().all(|ball| ball.level(&point).1 < -depth)
    })
}
