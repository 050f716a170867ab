//! Between malachite's numbers, which compute, and those of files and the public API.

use malachite::base::num::arithmetic::traits::{DivMod, FloorLogBase};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;

use super::prelude::*;
use super::{Integer, Natural, Rational};
use crate::float::ldexp;
use crate::trace::Number;

fn natural(x: &BigInt) -> Natural {
    Natural::from_owned_limbs_asc(x.magnitude().to_u64_digits())
}

fn big_natural(x: &Natural, negative: bool) -> BigInt {
    let digits = x.limbs().flat_map(|limb| [limb as u32, (limb >> 32) as u32]);
    let sign = if negative { Sign::Minus } else { Sign::Plus };
    BigInt::from_biguint(sign, BigUint::new(digits.collect()))
}

pub(crate) fn integer(x: &BigInt) -> Integer {
    Integer::from_sign_and_abs(x.sign() != Sign::Minus, natural(x))
}

pub(crate) fn rational(x: &BigRational) -> Rational {
    let positive = x.numer().sign() == x.denom().sign();
    Rational::from_sign_and_naturals(positive, natural(x.numer()), natural(x.denom()))
}

/// The value of a coordinate, which the caller knows to be finite.
pub(crate) fn rational_of(x: &Number) -> Rational {
    match x.as_f64() {
        Some(float) => Rational::try_from(float).unwrap_or_default(),
        None => rational(&x.to_rational().unwrap_or_default()),
    }
}

pub(crate) fn big_integer(x: &Integer) -> BigInt {
    big_natural(x.unsigned_abs_ref(), *x < 0)
}

pub(crate) fn big_rational(x: &Rational) -> BigRational {
    BigRational::new_raw(
        big_natural(x.numerator_ref(), *x < 0),
        big_natural(x.denominator_ref(), false),
    )
}

/// The signed numerator and the denominator.
pub(crate) fn fraction(x: &Rational) -> (Integer, Integer) {
    (Integer::from_sign_and_abs_ref(*x >= 0, x.numerator_ref()), Integer::from(x.denominator_ref()))
}

pub(crate) fn nearest_f64(x: &Rational) -> f64 {
    f64::rounding_from(x, RoundingMode::Nearest).0
}

/// The double nearest to a quotient, which need not be in lowest terms. It may be infinite.
pub(crate) fn nearest_quotient(numerator: &Integer, denominator: &Natural) -> f64 {
    let size = numerator.unsigned_abs_ref();
    let shift = 66 + denominator.significant_bits() as i64 - size.significant_bits() as i64;
    let (whole, rest) = (size << shift.max(0)).div_mod(denominator << (-shift).max(0));
    // With a last bit that says whether there was a rest, it rounds as the quotient does.
    let sticky = (whole << 1u32) + Natural::from(rest != 0);
    let quick = ldexp(u128::try_from(&sticky).unwrap_or(0) as f64, -shift - 1);
    let nearest = if quick > f64::MIN_POSITIVE {
        quick
    } else {
        nearest_f64(&(Rational::from(sticky) >> (shift + 1)))
    };
    signed(nearest, *numerator < 0)
}

/// `x` in decimal. malachite is several times faster at it than num-bigint.
pub(crate) fn decimal_digits(x: &BigInt) -> String {
    integer(x).to_string()
}

/// `x` as mantissa × 2^exponent, from its two leading limbs.
fn split(x: &Natural) -> (f64, i64) {
    match x.as_limbs_asc() {
        [] => (0.0, 0),
        [only] => (*only as f64, 0),
        [lower @ .., second, first] => {
            ((u128::from(*first) << 64 | u128::from(*second)) as f64, 64 * lower.len() as i64)
        }
    }
}

fn signed(magnitude: f64, negative: bool) -> f64 {
    if negative { -magnitude } else { magnitude }
}

/// `numerator / denominator / 2^exponent` for a positive denominator. The relative error is below
/// 2⁻⁵¹ unless the result leaves the range of normal doubles. It takes constant time.
pub(crate) fn approximate_quotient(
    numerator: &Integer,
    denominator: &Integer,
    exponent: i64,
) -> f64 {
    let ((a, up), (b, down)) =
        (split(numerator.unsigned_abs_ref()), split(denominator.unsigned_abs_ref()));
    signed(ldexp(a / b, up - down - exponent), *numerator < 0)
}

/// `x / 2^exponent`, as accurate as [`approximate_quotient`].
pub(crate) fn approximate(x: &Rational, exponent: i64) -> f64 {
    let ((a, up), (b, down)) = (split(x.numerator_ref()), split(x.denominator_ref()));
    signed(ldexp(a / b, up - down - exponent), *x < 0)
}

/// `√x` to a few ulps, also where `x` itself is out of the range of doubles.
pub(crate) fn approximate_root(x: &Rational) -> f64 {
    let half = (x.numerator_ref().significant_bits() as i64
        - x.denominator_ref().significant_bits() as i64)
        / 2;
    ldexp(approximate(x, 2 * half).sqrt(), half)
}

/// A non-negative `x` rounded up or down to so many significant decimal digits.
pub(crate) fn round_to_digits(x: &Rational, digits: i64, up: bool) -> Rational {
    if *x == 0 {
        return Rational::ZERO;
    }
    let unit = Rational::from(10).pow(x.floor_log_base(10u64) + 1 - digits);
    let mode = if up { RoundingMode::Ceiling } else { RoundingMode::Floor };
    Rational::from(Integer::rounding_from(x / &unit, mode).0) * unit
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn quotients_round_as_fractions_do(above: i64, below in prop_oneof![1u64..9, 1u64..], up in 0u64..900, down in 0u64..1200) {
            let (above, below) = (Integer::from(above >> (up % 16)) << up.saturating_sub(600), Natural::from(below) << down);
            let exact = Rational::from_integers(above.clone(), below.clone().into());
            let nearest = nearest_f64(&exact);
            prop_assert_eq!(nearest_quotient(&above, &below), nearest);
            prop_assert!((approximate_quotient(&above, &below.into(), 0) - nearest).abs() <= nearest.abs() * 2.0 * f64::EPSILON + 5e-324);
        }
    }
}
