//! One candidate ball, known exactly or nearly so, and how deep a point lies in it.
//!
//! The *depth* of x in B(C, R), inflated by λ, is λ²R² − |x − C|².

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigInt;
use num_traits::Signed;

use crate::certificate::Weights;
use crate::verify::arithmetic::{
    Combination, Distances, Fraction, Numbered, Space, Value, surd_sign,
};
use crate::verify::rejection::Rejection;

/// A ball, by its number in the certificate or its row in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BallId(pub usize);

impl Numbered for BallId {
    fn numbered(number: usize) -> Self {
        Self(number)
    }
}

impl fmt::Display for BallId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ball {}", self.0)
    }
}

/// It *stands for* balls B(C, R) with `|C − center|² ≤ gap` and `R² ≥ radius_squared`.
/// If the gap is 0 it is *exact*, and stands for the one ball of `center` and `radius_squared`.
pub struct Ball {
    pub center: Combination<Value>,
    /// The variance of the weights of `center`.
    pub variance: Fraction,
    pub radius_squared: Fraction,
    gap: Fraction,
    /// The values that are farther from `center` than all of its support, in order.
    pub outside: Vec<Value>,
    fixed: FixedPoint,
}

/// A ball's figures times `2^FIXED_BITS`, each rounded so that a point seems less deep.
struct FixedPoint {
    variance_floor: BigInt,
    radius_squared_floor: BigInt,
    gap_ceiling: BigInt,
}

impl Ball {
    fn new(
        center: Combination<Value>,
        variance: Fraction,
        radius_squared: Fraction,
        gap: Fraction,
        outside: Vec<Value>,
    ) -> Self {
        let fixed = FixedPoint {
            variance_floor: variance.floor_shifted(Distances::FIXED_BITS),
            radius_squared_floor: radius_squared.floor_shifted(Distances::FIXED_BITS),
            gap_ceiling: gap.ceil_shifted(Distances::FIXED_BITS),
        };
        Self { center, variance, radius_squared, gap, outside, fixed }
    }

    /// A ball of the input. The squared radius is scaled, and not negative.
    pub fn around(center: Value, radius_squared: Fraction) -> Self {
        let center = Combination::single(center);
        Self::new(center, Fraction::zero(), radius_squared, Fraction::zero(), Vec::new())
    }

    /// The ball that stands for the minimum enclosing ball B(C, R) of every set that holds the
    /// weighted values, its *support*, and none that is `outside`.
    ///
    /// Let y be the mean of the weights, and U the largest `|v − y|²` in the support. Then
    /// - `|y − C|² + variance ≤ R²`, by Lagrange's identity, as B(C, R) holds the support;
    /// - `R² ≤ U`, as B(y, √U) holds the set.
    ///
    /// So `R² ≥ variance` and `|y − C|² ≤ U − variance`, which is the gap. If that is 0, then
    /// C = y and R² = variance.
    pub fn enclosing(space: &Space, weights: &Weights, count: usize) -> Result<Self, Rejection> {
        let mut ball = Self::of_support(space, weights, count)?;
        // The moment about v is W·(|v − y|² + variance), so it orders values by distance from y.
        let moment = |value: Value| ball.center.moment(space, value);
        let moments = Vec::from_iter((0..count).map(Value).map(moment));
        let largest = ball.center.members().map(|value| &moments[value.0]).max();
        ball.outside =
            (0..count).filter(|&value| Some(&moments[value]) > largest).map(Value).collect();
        Ok(ball)
    }

    /// The same for the support alone. It has not looked for values `outside`, so it is no ball for a
    /// node of a cover.
    pub fn of_support(space: &Space, weights: &Weights, count: usize) -> Result<Self, Rejection> {
        let center = Combination::<Value>::read_support(weights, count, space)?;
        let total = &center.total;
        let moments =
            BTreeMap::from_iter(center.members().map(|value| (value, center.moment(space, value))));
        let largest = moments.values().max().expect("weights with a positive total are not empty");
        // The mutual moment is 2W²·variance, and the largest moment is W·(U + variance).
        let mutual = center.sum(|value| &moments[&value]);
        let gap = Fraction::new(largest * total - &mutual, total * total);
        let variance = Fraction::new(mutual, (total * total) << 1);
        Ok(Self::new(center, variance.clone(), variance, gap, Vec::new()))
    }

    pub fn is_exact(&self) -> bool {
        self.gap.sign().is_eq()
    }

    /// The squared distance from `center` to x, by Lagrange's identity.
    pub fn distance_squared(&self, x: &Distances) -> Fraction {
        x.mean(&self.center) - &self.variance
    }

    /// The depth of x, if the ball is exact.
    pub fn depth(&self, x: &Distances, lambda_squared: &Fraction) -> Fraction {
        lambda_squared * &self.radius_squared - self.distance_squared(x)
    }

    /// Whether x is shown to have at least `depth` in every ball that this one stands for.
    /// For an exact ball that is so exactly if it has. λ² is not negative.
    pub fn has_depth(&self, x: &Distances, lambda_squared: &Fraction, depth: &Fraction) -> bool {
        // With u = |x − center|, a true centre is within u + √gap of x. So it is enough that
        // (u + √gap)² + depth ≤ λ²·radius_squared, that is, room − 2√(u²·gap) ≥ 0.
        let u_squared = self.distance_squared(x);
        let room = lambda_squared * &self.radius_squared - depth - &u_squared - &self.gap;
        if self.is_exact() {
            return room.sign().is_ge();
        }
        surd_sign(&room, &Fraction::whole(-2), &(u_squared * &self.gap)).is_ge()
    }

    /// [`Self::has_depth`] in fixed point, for a depth that is rounded up. It is much faster, and
    /// may say no where that says yes, but never the reverse.
    pub fn clearly_has_depth(
        &self,
        x: &Distances,
        lambda_squared: &Fraction,
        depth_ceiling: &BigInt,
    ) -> bool {
        // Here u² and the gap are too large and the room too small, so the test only gets harder.
        let FixedPoint { variance_floor, radius_squared_floor, gap_ceiling } = &self.fixed;
        let u_squared = x.mean_ceiling(&self.center) - variance_floor;
        let inflated = lambda_squared.floor_times(radius_squared_floor);
        let room = inflated - depth_ceiling - &u_squared - gap_ceiling;
        !room.is_negative() && &room * &room >= (u_squared * gap_ceiling) << 2
    }
}
