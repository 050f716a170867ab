//! The number of rounds that reaches ε.

use super::Bounds;
use crate::claims::Size;
use crate::exact::prelude::*;
use crate::exact::{Rational, rational};
use crate::trace::Constant;

/// Powers of q² with more bits than this are not computed.
const MAX_POWER_BITS: u64 = 1 << 24;

impl Bounds {
    /// The least r with `2·q^r·r_max ≤ epsilon`, after which correct values that start within a ball
    /// of radius `r_max` are proved to be within `epsilon` of each other.
    ///
    /// `None` if there is no contraction, `epsilon` is out of reach, or r is many millions.
    pub fn rounds(&self, r_max: &Constant, epsilon: &Constant) -> Option<u64> {
        let (q, goal) = (rational(self.contraction()?.squared()), rational(epsilon.squared()));
        // One coordinate at a time: d rounds shrink a box, whose diagonal is up to √d times its side.
        let period = if self.claims.size == Size::Range { self.setting.d as u64 } else { 1 };
        let start = rational(r_max.squared()) << 2u32;
        if start <= goal {
            return Some(0);
        }
        let sides = if self.claims.size == Size::Box { self.setting.d as u64 } else { period };
        let start = start * Rational::from(sides);
        let reached = |rounds: u64| &start * (&q).pow(rounds) <= goal;
        let most = MAX_POWER_BITS / q.significant_bits().max(1);
        let hopeful = q < 1 && (goal > 0 || q == 0);
        let mut enough = std::iter::successors(Some(1), |r| Some(2 * r))
            .take_while(|r| hopeful && *r <= most)
            .find(|&r| reached(r))?;
        let mut short = enough / 2;
        while enough - short > 1 {
            let middle = short.midpoint(enough);
            *(if reached(middle) { &mut enough } else { &mut short }) = middle;
        }
        if self.claims.size != Size::Range {
            return Some(enough);
        }
        // The last coordinate is halved for the last time in the cycle after so many whole ones.
        let stay = self.setting.rounds_per_axis as u64;
        let cycles = (enough - 1) / stay;
        Some((cycles * period + period - 1) * stay + (enough - cycles * stay))
    }
}
