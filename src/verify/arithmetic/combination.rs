//! Points written as weights on values, so that only distances between values are ever needed.
//!
//! Let the weights wᵢ on the values vᵢ add up to W > 0, and let y be their mean. For every point x,
//!
//! ```text
//!     Σ wᵢ·|vᵢ − x|² / W  =  |y − x|² + variance,    where variance = Σ wᵢ·|vᵢ − y|² / W.
//! ```
//!
//! This is *Lagrange's identity*: expand |(vᵢ − y) + (y − x)|², and the cross terms add up to 0.
//! It holds for weights of any sign. Nearly every proof in the verifier is an instance of it.
//! The sum Σ wᵢ·|vᵢ − x|² is the *moment* about x.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fmt::Display;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::{Fraction, Space, Value};
use crate::certificate::{Ratio, Weights};
use crate::verify::rejection::{Flaw, Rejection, require};

/// What a certificate refers to by a number: a value or a ball.
pub trait Numbered: Copy + Ord + Display {
    fn numbered(number: usize) -> Self;
}

impl Numbered for Value {
    fn numbered(number: usize) -> Self {
        Self(number)
    }
}

/// Integer weights on values, or on balls.
#[derive(Clone)]
pub struct Combination<T> {
    pub terms: Vec<(T, BigInt)>,
    /// The sum of the weights.
    pub total: BigInt,
}

impl<T: Numbered> Combination<T> {
    pub fn new(terms: Vec<(T, BigInt)>) -> Self {
        Self { total: terms.iter().map(|(_, weight)| weight).sum(), terms }
    }

    pub fn single(member: T) -> Self {
        Self::new(vec![(member, BigInt::one())])
    }

    /// A convex combination of things numbered below `count`: no weight is negative, the total is
    /// positive, and no member comes twice.
    pub fn read(weights: &Weights, count: usize) -> Result<Self, Rejection> {
        let mut terms: Vec<(T, BigInt)> = Vec::with_capacity(weights.len());
        for (number, weight) in weights {
            let member = T::numbered(*number);
            require!(*number < count, Flaw::Weights, "{member}", "there are {count}");
            let rises = terms.last().is_none_or(|(last, _)| *last < member);
            require!(rises, Flaw::Weights, "{member} out of order", "the numbers must rise");
            let negative = weight.0.is_negative();
            require!(!negative, Flaw::Weights, "a negative weight on {member}", "none may be");
            terms.push((member, weight.0.clone()));
        }
        let combination = Self::new(terms);
        let positive = combination.total.is_positive();
        require!(positive, Flaw::Weights, "a total of 0", "it must be positive");
        Ok(combination)
    }

    /// [`Self::read`] for a support in `space`. By Carathéodory's theorem none needs more than
    /// d + 1 members. The limit bounds the work, and no proof rests on it.
    pub fn read_support(weights: &Weights, count: usize, space: &Space) -> Result<Self, Rejection> {
        let size = weights.len();
        let most = space.dimension() + 1;
        require!(size <= most, Flaw::Weights, "{size} weights", "at most d + 1 = {most}");
        Self::read(weights, count)
    }

    /// All that is listed, even with the weight 0.
    pub fn members(&self) -> impl Iterator<Item = T> + Clone {
        self.terms.iter().map(|(member, _)| *member)
    }

    /// `Σ weight·f(member)`.
    pub fn sum<X: Borrow<BigInt>>(&self, f: impl Fn(T) -> X) -> BigInt {
        self.terms.iter().map(|(member, weight)| weight * f(*member).borrow()).sum()
    }

    /// Puts in the weights `part(member)` for each member, times that member's weight.
    pub fn expand<'p>(&self, part: impl Fn(T) -> &'p Combination<Value>) -> Combination<Value> {
        let mut sums = BTreeMap::<Value, BigInt>::new();
        for (member, multiplier) in &self.terms {
            for (value, weight) in &part(*member).terms {
                *sums.entry(*value).or_insert(BigInt::ZERO) += multiplier * weight;
            }
        }
        Combination::new(sums.into_iter().collect())
    }
}

impl Combination<Value> {
    /// `Σ wᵢ·|vᵢ − x|²`.
    pub fn moment(&self, space: &Space, x: Value) -> BigInt {
        self.sum(|value| space.distance_squared(value, x))
    }

    /// `Σᵢ Σⱼ wᵢ·w′ⱼ·|vᵢ − v′ⱼ|²`. Over both totals it is, by Lagrange's identity used twice, the
    /// squared distance between the two means plus both variances.
    pub fn mutual_moment(&self, other: &Self, space: &Space) -> BigInt {
        other.sum(|value| self.moment(space, value))
    }

    /// By the above, the mutual moment with itself is `W²` times twice the variance.
    pub fn variance(&self, space: &Space) -> Fraction {
        Fraction::new(self.mutual_moment(self, space), (&self.total * &self.total) << 1)
    }

    /// The squared distance from the mean to `x`, by Lagrange's identity.
    pub fn distance_squared(&self, space: &Space, x: Value) -> Fraction {
        Fraction::new(self.moment(space, x), self.total.clone()) - self.variance(space)
    }

    /// One scaled coordinate of `Σ wᵢ·vᵢ`.
    pub fn weighted_sum(&self, space: &Space, axis: usize) -> BigInt {
        space.sum(self.terms.iter().map(|(value, weight)| (*value, weight)), axis)
    }

    /// `stated` must be the coordinates of `Σ wᵢ·vᵢ / divisor`, in the input's unit.
    pub fn require_coordinates<'r>(
        &self,
        space: &Space,
        divisor: &BigInt,
        stated: impl ExactSizeIterator<Item = &'r Ratio>,
    ) -> Result<(), Rejection> {
        let length = stated.len();
        let d = space.dimension();
        require!(length == d, Flaw::Figure, "{length} coordinates", "{d} coordinates");
        for (axis, stated) in stated.enumerate() {
            let stated = Fraction::from(stated);
            let truth = space.unscaled_coordinate(self.weighted_sum(space, axis), divisor);
            require!(stated == truth, Flaw::Figure, at = "[{axis}]", "{stated}", "{truth}");
        }
        Ok(())
    }
}

/// A point x, known by its squared distances to the first so many values of a space.
pub struct Distances {
    numerators: Vec<BigInt>,
    denominator: BigInt,
    /// Each distance times `2^FIXED_BITS`, rounded up.
    ceilings: Vec<BigInt>,
}

impl Distances {
    /// Fixed-point bounds have this many bits after the point. They only spare exact work.
    pub const FIXED_BITS: usize = 64;

    /// The denominator is positive.
    pub fn new(numerators: Vec<BigInt>, denominator: BigInt) -> Self {
        let ceiling = |x: &BigInt| Integer::div_ceil(&(x << Self::FIXED_BITS), &denominator);
        Self { ceilings: numerators.iter().map(ceiling).collect(), numerators, denominator }
    }

    /// Those of the mean of `point` to the first `count` values.
    pub fn of(point: &Combination<Value>, space: &Space, count: usize) -> Self {
        // As in `distance_squared`, over one denominator: (2W·moment − mutual moment) / 2W².
        let mutual = point.mutual_moment(point, space);
        let numerator = |value| ((point.moment(space, Value(value)) * &point.total) << 1) - &mutual;
        Self::new((0..count).map(numerator).collect(), (&point.total * &point.total) << 1)
    }

    /// The moment of `weights` about x, over their total.
    pub fn mean(&self, weights: &Combination<Value>) -> Fraction {
        let moment = weights.sum(|value| &self.numerators[value.0]);
        Fraction::new(moment, &weights.total * &self.denominator)
    }

    /// An integer above [`Self::mean`] times `2^FIXED_BITS`, for weights that are not negative.
    pub fn mean_ceiling(&self, weights: &Combination<Value>) -> BigInt {
        weights.sum(|value| &self.ceilings[value.0]) / &weights.total + 1u8
    }
}
