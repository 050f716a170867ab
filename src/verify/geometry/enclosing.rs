//! The minimum enclosing ball of a set of values.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::certificate::Weights;
use crate::verify::arithmetic::{Combination, Fraction, Space, Value};
use crate::verify::rejection::{Flaw, Rejection, require};

/// A ball that is proved to be the smallest around some values.
pub struct EnclosingBall {
    pub center: Combination<Value>,
    /// In the input's unit.
    pub radius_squared: Fraction,
}

impl EnclosingBall {
    /// Proves that `weights`, on the first `count` values, give the centre of the smallest ball
    /// around `members`.
    ///
    /// Let y be their mean. If a ball B(C, R) holds the weighted values, Lagrange's identity gives
    /// R² ≥ |y − C|² + variance. So if B(y, √variance) holds all members, no other ball that
    /// does is as small.
    pub fn prove(
        space: &Space,
        members: &[Value],
        weights: &Weights,
        count: usize,
    ) -> Result<Self, Rejection> {
        let center = Combination::<Value>::read_support(weights, count, space)?;
        for (value, weight) in &center.terms {
            let supports = weight.is_positive() && members.contains(value);
            require!(supports, Flaw::Enclosure, "{value}", "it is no member, or has no weight");
        }
        // The moment about x grows with |y − x|², so this is the member that is farthest from y.
        let farthest = members.iter().copied().max_by_key(|&member| center.moment(space, member));
        let farthest = farthest.expect("the support is among the members");
        let radius_squared = space.unscaled(&center.variance(space));
        let reach_squared = space.unscaled(&center.distance_squared(space, farthest));
        require!(
            reach_squared <= radius_squared,
            Flaw::Enclosure,
            "a centre with the squared radius {radius_squared}",
            "{farthest} is at the squared distance {reach_squared}"
        );
        Ok(Self { center, radius_squared })
    }

    /// The largest scaled squared distance between two of `members`, or 0 if there are no two.
    ///
    /// With the centre y, |u − v| ≤ |u − y| + |v − y|. That rules out most pairs unmeasured.
    pub fn diameter_squared(&self, space: &Space, members: &[Value]) -> BigInt {
        let variance = self.center.variance(space);
        let above_reach = |&member: &Value| {
            let mean = Fraction::new(self.center.moment(space, member), self.center.total.clone());
            ((mean - &variance).floor_shifted(0).sqrt() + 1u8, member)
        };
        let mut reaches = Vec::from_iter(members.iter().map(above_reach));
        reaches.sort_unstable_by(|a, b| b.cmp(a));
        let mut largest = BigInt::ZERO;
        for (place, (reach, u)) in reaches.iter().enumerate() {
            for (other_reach, v) in &reaches[place + 1..] {
                // The later ones are no farther from y.
                if (reach + other_reach).pow(2) <= largest {
                    break;
                }
                largest = largest.max(space.measure(*u, *v));
            }
        }
        largest
    }
}
