//! Fractions that are never reduced.
//!
//! The formulas of the verifier are a few operations deep, so a gcd would cost more than it saves.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::certificate::Ratio;
use crate::verify::rejection::{Flaw, Rejection, require};

/// A message shows fractions of up to so many bits. Reducing longer ones would take too long.
const SHOWN_BITS: u64 = 1 << 16;

/// A rational number. The denominator is positive.
#[derive(Clone, Debug)]
pub struct Fraction {
    numerator: BigInt,
    denominator: BigInt,
}

impl Fraction {
    pub fn new(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Self {
        let denominator = denominator.into();
        assert!(denominator.is_positive(), "every divisor is known to be positive");
        Self { numerator: numerator.into(), denominator }
    }

    pub fn whole(number: impl Into<BigInt>) -> Self {
        Self::new(number, BigInt::one())
    }

    pub fn zero() -> Self {
        Self::whole(0)
    }

    pub fn one() -> Self {
        Self::whole(1)
    }

    /// `2^exponent`.
    pub fn power_of_two(exponent: i64) -> Self {
        let power = BigInt::one() << exponent.unsigned_abs();
        if exponent < 0 { Self::new(1, power) } else { Self::whole(power) }
    }

    /// How it compares with 0.
    pub fn sign(&self) -> Ordering {
        self.numerator.cmp(&BigInt::zero())
    }

    pub fn abs(self) -> Self {
        Self { numerator: self.numerator.abs(), ..self }
    }

    pub fn squared(&self) -> Self {
        self * self
    }

    /// `x·|x|`.
    pub fn signed_square(&self) -> Self {
        Self::new(&self.numerator * self.numerator.abs(), &self.denominator * &self.denominator)
    }

    /// `⌊x·factor⌋`.
    pub fn floor_times(&self, factor: &BigInt) -> BigInt {
        (&self.numerator * factor).div_floor(&self.denominator)
    }

    /// `⌊x·2^bits⌋`.
    pub fn floor_shifted(&self, bits: usize) -> BigInt {
        (&self.numerator << bits).div_floor(&self.denominator)
    }

    /// `⌈x·2^bits⌉`.
    pub fn ceil_shifted(&self, bits: usize) -> BigInt {
        Integer::div_ceil(&(&self.numerator << bits), &self.denominator)
    }

    /// `⌊log₂ x⌋`, if x is positive.
    pub fn floor_log2(&self) -> Option<i64> {
        // A number of b bits lies in [2^(b−1), 2^b), so x lies between 2^(guess−1) and 2^(guess+1).
        let guess = self.numerator.bits() as i64 - self.denominator.bits() as i64;
        let below_guess = *self < Self::power_of_two(guess);
        self.sign().is_gt().then_some(if below_guess { guess - 1 } else { guess })
    }

    /// `√x`, if that is rational. As √(p/q) = √(pq)/q, it is exactly if pq is a square.
    pub fn rational_root(&self) -> Option<Self> {
        let product = &self.numerator * &self.denominator;
        let root = product.sqrt();
        (&root * &root == product).then(|| Self::new(root, self.denominator.clone()))
    }

    /// The sum over the least common denominator, for sums of many terms.
    pub fn plus_compactly(&self, other: &Self) -> Self {
        let common = self.denominator.lcm(&other.denominator);
        Self::new(self.floor_times(&common) + other.floor_times(&common), common)
    }

    fn plus(&self, other: &Self) -> Self {
        if self.denominator == other.denominator {
            return Self::new(&self.numerator + &other.numerator, self.denominator.clone());
        }
        let sum = &self.numerator * &other.denominator + &other.numerator * &self.denominator;
        Self::new(sum, &self.denominator * &other.denominator)
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self::new(-&other.numerator, other.denominator.clone()))
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }

    /// The divisor must be positive.
    fn over(&self, other: &Self) -> Self {
        Self::new(&self.numerator * &other.denominator, &self.denominator * &other.numerator)
    }
}

/// Lets an operator take fractions and references to them, on either side.
macro_rules! operator {
    ($name:ident, $method:ident, $with:ident) => {
        impl<T: Borrow<Fraction>> $name<T> for &Fraction {
            type Output = Fraction;
            fn $method(self, other: T) -> Fraction {
                self.$with(other.borrow())
            }
        }
        impl<T: Borrow<Fraction>> $name<T> for Fraction {
            type Output = Fraction;
            fn $method(self, other: T) -> Fraction {
                self.$with(other.borrow())
            }
        }
    };
}
operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, over);

impl From<&BigRational> for Fraction {
    fn from(x: &BigRational) -> Self {
        Self::new(x.numer().clone(), x.denom().clone())
    }
}

impl From<&Ratio> for Fraction {
    fn from(x: &Ratio) -> Self {
        Self::from(&x.0)
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        // Both denominators are positive, so multiplying by them keeps the order.
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.numerator.bits().max(self.denominator.bits()) {
            bits if bits > SHOWN_BITS => write!(f, "a fraction of {bits} bits"),
            _ => BigRational::new(self.numerator.clone(), self.denominator.clone()).fmt(f),
        }
    }
}

/// The figure that a certificate states in `field` must be the true one.
pub fn require_figure(field: &str, stated: &Ratio, truth: &Fraction) -> Result<(), Rejection> {
    let stated = Fraction::from(stated);
    require!(stated == *truth, Flaw::Figure, at = "{field}", "{stated}", "{truth}");
    Ok(())
}

/// The same for a figure that must be stated exactly where it exists.
pub fn require_optional_figure(
    field: &str,
    stated: Option<&Ratio>,
    truth: Option<&Fraction>,
) -> Result<(), Rejection> {
    let rejection = match (stated, truth) {
        (None, None) => return Ok(()),
        (Some(stated), Some(truth)) => return require_figure(field, stated, truth),
        (Some(stated), None) => Rejection::new(Flaw::Figure, Fraction::from(stated), "none"),
        (None, Some(truth)) => Rejection::new(Flaw::Figure, "none", truth),
    };
    Err(rejection.at(field))
}
