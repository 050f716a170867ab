//! Vectors in fixed point. A product of two lengths keeps all of its bits.

use malachite::base::num::arithmetic::traits::FloorSqrt;
use smallvec::SmallVec;

use crate::exact::prelude::*;
use crate::exact::{Integer, Vector, approximate_quotient, bits, dot};
use crate::float;

pub(super) type Floats = SmallVec<[f64; 6]>;

/// The number of bits that suits an area which holds a ball of radius `2^-thinness`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    pub thinness: u64,
}

impl Precision {
    /// Spheres are moved outwards by a few times `2^-grain`. That stretches the area about its
    /// inner ball by less than 2⁻⁶⁸.
    pub fn grain(self) -> u64 {
        self.thinness + 72
    }

    /// The bits after the point. Radii go up to `2^grain`, which leaves errors of about
    /// `2^-(grain + 64)`.
    pub fn bits(self) -> u64 {
        2 * self.grain() + 64
    }

    /// `2^-exponent`.
    pub fn small(self, exponent: u64) -> Integer {
        Integer::ONE << (self.bits() - exponent)
    }

    pub fn one(self) -> Integer {
        self.small(0)
    }

    pub fn float(self, length: &Integer) -> f64 {
        approximate_quotient(length, &Integer::ONE, self.bits() as i64)
    }

    pub fn floats(self, vector: &[Integer]) -> Floats {
        vector.iter().map(|x| self.float(x)).collect()
    }

    /// The budget units that so many products cost.
    pub fn cost(self, products: usize) -> u64 {
        let weight = 16 + self.bits() * self.bits() / 40_000;
        1 + products as u64 * weight / 256
    }

    /// `origin + Σ coordinate · axis`.
    pub fn offset(self, origin: &[Integer], coordinates: &[Integer], axes: &[Vector]) -> Vector {
        let moved = |(i, start): (usize, &Integer)| {
            let mut sum = Integer::ZERO;
            for (x, axis) in coordinates.iter().zip(axes) {
                sum.add_mul_assign(x, &axis[i]);
            }
            (sum >> self.bits()) + start
        };
        origin.iter().enumerate().map(moved).collect()
    }
}

pub(super) fn distance_squared(a: &[Integer], b: &[Integer]) -> Integer {
    a.iter().zip(b).map(|(x, y)| (x - y).square()).sum()
}

/// The square root of a non-negative number, rounded down.
pub(super) fn root(square: Integer) -> Integer {
    square.floor_sqrt()
}

pub(super) fn norm(vector: &[Integer]) -> Integer {
    root(dot(vector, vector))
}

/// `vector` scaled to the signed `length`. Zero counts as pointing along the first axis.
pub(super) fn resized(vector: &[Integer], length: &Integer) -> Vector {
    let bits = bits(vector);
    if bits == 0 {
        let mut along = vector.to_vec();
        along[0] = length.clone();
        return along;
    }
    // The norm must be known to as many bits as the result.
    let shift = length.significant_bits() as i64 + 8 - bits as i64;
    let scaled: Vector = vector.iter().map(|x| x << shift).collect();
    let norm = norm(&scaled);
    scaled.into_iter().map(|x| x * length / &norm).collect()
}

/// A bound on the relative rounding error of a few nested sums in dimension `d`.
pub(super) fn noise(d: usize) -> f64 {
    (4 * d * (d + 8)) as f64 * f64::EPSILON
}

/// A point in doubles, within `error` of the true one. An overflow makes the error infinite.
pub(super) struct Guess {
    pub point: Floats,
    pub norm: f64,
    pub error: f64,
}

impl Guess {
    /// The error grows by enough to cover the rounding of any distance from the point.
    pub fn new(mut point: Floats, error: f64) -> Self {
        let mut norm = float::dot(&point, &point).sqrt();
        let mut error = error + noise(point.len()) * norm + 1e-140;
        if !error.is_finite() {
            point.fill(0.0);
            (norm, error) = (0.0, f64::INFINITY);
        }
        Self { point, norm, error }
    }

    pub fn of(point: &[Integer], precision: Precision) -> Self {
        Self::new(precision.floats(point), 0.0)
    }

    /// Bounds below and above the distance between the true points.
    pub fn distance(&self, other: &Self) -> (f64, f64) {
        let distance = crate::float::distance_squared(&self.point, &other.point).sqrt();
        let error = self.error + other.error;
        ((distance - error).max(0.0), distance + error)
    }
}
