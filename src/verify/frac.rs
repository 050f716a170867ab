//! Fractions that are never reduced, and comparisons of their square roots.
//!
//! The formulas here are a few operations deep, so a gcd would cost far more than it saves.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// `num / den` with `den > 0`.
#[derive(Clone, Debug)]
pub struct Frac {
    pub num: BigInt,
    pub den: BigInt,
}

impl Frac {
    pub fn new(num: impl Into<BigInt>, den: impl Into<BigInt>) -> Self {
        let (num, den) = (num.into(), den.into());
        assert!(den.is_positive(), "every divisor is checked to be positive");
        Self { num, den }
    }

    pub fn whole(num: impl Into<BigInt>) -> Self {
        Self::new(num, BigInt::one())
    }

    pub fn zero() -> Self {
        Self::whole(0)
    }

    pub fn sign(&self) -> Ordering {
        self.num.cmp(&BigInt::zero())
    }

    pub fn squared(&self) -> Self {
        self * self
    }

    fn plus(&self, other: &Self) -> Self {
        if self.den == other.den {
            return Self::new(&self.num + &other.num, self.den.clone());
        }
        Self::new(&self.num * &other.den + &other.num * &self.den, &self.den * &other.den)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self::new(-&other.num, other.den.clone()))
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(&self.num * &other.num, &self.den * &other.den)
    }

    /// The divisor must be positive.
    fn over(&self, other: &Self) -> Self {
        Self::new(&self.num * &other.den, &self.den * &other.num)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $with:ident) => {
        impl<T: std::borrow::Borrow<Frac>> $name<T> for &Frac {
            type Output = Frac;
            fn $method(self, other: T) -> Frac {
                self.$with(other.borrow())
            }
        }
        impl<T: std::borrow::Borrow<Frac>> $name<T> for Frac {
            type Output = Frac;
            fn $method(self, other: T) -> Frac {
                self.$with(other.borrow())
            }
        }
    };
}
operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, over);

impl From<&BigRational> for Frac {
    fn from(x: &BigRational) -> Self {
        Self::new(x.numer().clone(), x.denom().clone())
    }
}

impl PartialEq for Frac {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Frac {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some((&self.num * &other.den).cmp(&(&other.num * &self.den)))
    }
}

/// The sign of `a + b√c`, for `c ≥ 0`. As `x·|x|` grows with `x`, it is that of `a·|a| + b·|b|·c`.
pub fn surd_sign(a: &Frac, b: &Frac, c: &Frac) -> Ordering {
    let signed_square = |x: &Frac| Frac::new(&x.num * x.num.abs(), &x.den * &x.den);
    (signed_square(a) + signed_square(b) * c).sign()
}

/// Whether `k + √a ≤ √b`, for `a, b ≥ 0`.
fn shifted_root_at_most(k: &Frac, a: &Frac, b: &Frac) -> bool {
    surd_sign(k, &Frac::whole(1), a).is_le()
        || surd_sign(&(k.squared() + a - b), &(k + k), a).is_le()
}

/// Whether `√a + √b ≤ √c + √d`, for non-negative arguments.
pub fn roots_at_most([a, b]: [&Frac; 2], [c, d]: [&Frac; 2]) -> bool {
    let four = Frac::whole(4);
    shifted_root_at_most(&(a + b - c - d), &(&four * a * b), &(&four * c * d))
}

/// Whether `√x ≤ s + √a + √b`, for non-negative arguments.
pub fn root_at_most_three(x: &Frac, s: &Frac, [a, b]: [&Frac; 2]) -> bool {
    // Where √x − s is positive it may be squared: k ≤ √(4xs²) + √(4ab).
    let (k, four) = (x + s.squared() - a - b, Frac::whole(4));
    *x <= s.squared()
        || k.sign().is_le()
        || roots_at_most(
            [&k.squared(), &Frac::zero()],
            [&(&four * x * s.squared()), &(&four * a * b)],
        )
}
