//! Comparisons that involve square roots, decided by squaring.

use std::cmp::Ordering;

use malachite::base::num::arithmetic::traits::{CheckedSqrt, FloorSqrt, Sign};

use super::prelude::*;
use super::{Integer, Natural, Rational};

/// The number `a + b√c`, with `c ≥ 0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Surd {
    pub a: Rational,
    pub b: Rational,
    pub c: Rational,
}

impl From<Rational> for Surd {
    fn from(a: Rational) -> Self {
        Self { a, b: Rational::ZERO, c: Rational::ZERO }
    }
}

impl Surd {
    /// `a + b√c` with a whole `c` that has no small square factor, and `b = c = 0` if it is rational.
    pub fn new(a: Rational, b: Rational, c: &Rational) -> Self {
        let mut b = b / Rational::from(c.denominator_ref());
        let mut c: Natural = c.numerator_ref() * c.denominator_ref();
        if let Some(root) = (&c).checked_sqrt() {
            return Self::from(a + b * Rational::from(root));
        }
        if b == 0 {
            return Self::from(a);
        }
        for factor in 2u32..1000 {
            let square = Natural::from(factor * factor);
            while &c % &square == 0 {
                c /= &square;
                b *= Rational::from(factor);
            }
        }
        Self { a, b, c: Rational::from(c) }
    }

    /// `√c`, as it stands.
    pub fn root(c: Rational) -> Self {
        Self { a: Rational::ZERO, b: Rational::ONE, c }
    }

    /// `u + v·self`.
    pub fn affine(&self, u: &Rational, v: &Rational) -> Self {
        Self { a: u + v * &self.a, b: v * &self.b, c: self.c.clone() }
    }

    pub fn sign(&self) -> Ordering {
        let root = if self.c == 0 { Ordering::Equal } else { self.b.sign() };
        match (self.a.sign(), root) {
            (only, Ordering::Equal) | (Ordering::Equal, only) => only,
            (first, second) if first == second => first,
            (first, second) => match (&self.a).square().cmp(&((&self.b).square() * &self.c)) {
                Ordering::Greater => first,
                Ordering::Less => second,
                Ordering::Equal => Ordering::Equal,
            },
        }
    }

    /// Rationals below and above, which are at most `2^-bits` apart, relatively.
    pub fn bounds(&self, bits: u64) -> (Rational, Rational) {
        if self.b == 0 || self.sign() == Ordering::Equal {
            let value = if self.b == 0 { self.a.clone() } else { Rational::ZERO };
            return (value.clone(), value);
        }
        let square = (&self.b).square() * &self.c;
        let floor = |x: Rational| malachite::base::num::arithmetic::traits::Floor::floor(x);
        let mut precision = bits + 8;
        loop {
            let root = floor(&square << (2 * precision)).floor_sqrt();
            let low =
                floor(&self.a << precision) + if self.b > 0 { root } else { -root - Integer::ONE };
            if low.significant_bits() > bits + 3 {
                let high = &low + Integer::from(2);
                return (Rational::from(low) >> precision, Rational::from(high) >> precision);
            }
            precision *= 2;
        }
    }
}

/// Whether `√a + √b ≤ √c + √d`, for non-negative arguments.
pub(crate) fn root_sum_at_most([a, b]: [&Rational; 2], [c, d]: [&Rational; 2]) -> bool {
    // Squared once, it reads k + √left ≤ √right.
    let k = a + b - c - d;
    let (left, right) = ((a * b) << 2u32, (c * d) << 2u32);
    let side = Surd { a: k, b: Rational::ONE, c: left };
    if side.sign() != Ordering::Greater {
        return true;
    }
    let Surd { a: k, c: left, .. } = side;
    Surd { a: (&k).square() + &left - right, b: k << 1u32, c: left }.sign() != Ordering::Greater
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn root_sums_agree_with_whole_numbers_and_floats() {
        for code in 0..10u32.pow(4) {
            let x = [1, 10, 100, 1000].map(|unit| code / unit % 10);
            let squares = x.map(|x| Rational::from(2 * x * x));
            assert_eq!(
                root_sum_at_most([&squares[0], &squares[1]], [&squares[2], &squares[3]]),
                x[0] + x[1] <= x[2] + x[3]
            );
            let (r, f) = (x.map(Rational::from), x.map(|x| f64::from(x).sqrt()));
            assert_eq!(
                root_sum_at_most([&r[0], &r[1]], [&r[2], &r[3]]),
                f[0] + f[1] <= f[2] + f[3] + 1e-9
            );
        }
    }

    #[test]
    fn bounds_are_tight_despite_cancellation() {
        let near = Rational::from_signeds(-14_142_135_623_730_950i64, 10i64.pow(16));
        for sign in [Rational::ONE, -Rational::ONE] {
            let x = Surd::new(&near * &sign, sign, &Rational::from(2));
            let (low, high) = x.bounds(60);
            assert_eq!(x.affine(&-&low, &Rational::ONE).sign(), Ordering::Greater);
            assert_eq!(x.affine(&-&high, &Rational::ONE).sign(), Ordering::Less);
            assert!((&high - &low) << 60u32 <= high.abs());
        }
    }

    #[test]
    fn surds_are_simplified() {
        let of = |c| Surd::new(Rational::ONE, Rational::ONE, &Rational::from_signeds(c, 4));
        assert_eq!(of(9), Surd::from(Rational::from_signeds(5, 2)));
        assert_eq!((of(48).b, of(48).c), (Rational::from(2), Rational::from(3)));
    }
}
