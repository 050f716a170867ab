//! Exact numbers in a certificate.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The most digits of one integer. Reading is quadratic in them.
const MAX_DIGITS: usize = 1_000_000;

/// The largest integer that every JSON reader keeps exact.
const SAFE: u64 = 1 << 53;

/// An integer: a JSON number if it is small, else a string of decimal digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Int(pub BigInt);

/// A fraction as a string, `"7"` or `"-3/4"`. Reading does not reduce it; the denominator is positive.
#[derive(Clone, Debug)]
pub(crate) struct Ratio(pub BigRational);

fn parse_integer<E: Error>(text: &str) -> Result<BigInt, E> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.len() > MAX_DIGITS {
        return Err(E::custom(format_args!("a number has more than {MAX_DIGITS} digits")));
    }
    let plain = digits.bytes().all(|byte| byte.is_ascii_digit());
    (plain.then(|| text.parse().ok()).flatten()).ok_or_else(|| E::custom("expected decimal digits"))
}

/// A number that could not be read again is not written. A bit is under 0.30103 digits.
fn require_readable<S: Serializer>(x: &BigInt) -> Result<(), S::Error> {
    if (x.bits() * 30_103).div_ceil(100_000) <= MAX_DIGITS as u64 {
        return Ok(());
    }
    Err(serde::ser::Error::custom(format_args!("a number has more than {MAX_DIGITS} digits")))
}

impl Serialize for Int {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        require_readable::<S>(&self.0)?;
        match self.0.to_i64().filter(|small| small.unsigned_abs() <= SAFE) {
            Some(small) => serializer.serialize_i64(small),
            None => serializer.collect_str(&self.0),
        }
    }
}

impl<'de> Deserialize<'de> for Int {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl Visitor<'_> for Either {
            type Value = BigInt;
            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("an integer, or a string of decimal digits")
            }
            fn visit_i64<E: Error>(self, small: i64) -> Result<BigInt, E> {
                Ok(small.into())
            }
            fn visit_u64<E: Error>(self, small: u64) -> Result<BigInt, E> {
                Ok(small.into())
            }
            fn visit_str<E: Error>(self, text: &str) -> Result<BigInt, E> {
                parse_integer(text)
            }
        }
        deserializer.deserialize_any(Either).map(Self)
    }
}

impl Serialize for Ratio {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        require_readable::<S>(self.0.numer())?;
        require_readable::<S>(self.0.denom())?;
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Ratio {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let (above, below) = match text.split_once('/') {
            Some((above, below)) => (parse_integer(above)?, parse_integer(below)?),
            None => (parse_integer(&text)?, BigInt::one()),
        };
        if !below.is_positive() {
            return Err(D::Error::custom("a denominator must be positive"));
        }
        Ok(Self(BigRational::new_raw(above, below)))
    }
}

/// Weights on numbered things, as a list of `[number, weight]`.
pub(crate) type Weights = Vec<(usize, Int)>;

/// `a + b·√c` as text: `3/2 - 1/4*sqrt(7)`, or just `a` where `b` is zero.
pub(crate) fn surd_text(a: &BigRational, b: &BigRational, c: &BigInt) -> String {
    match b.numer().sign() {
        Sign::NoSign => a.to_string(),
        Sign::Plus => format!("{a} + {b}*sqrt({c})"),
        Sign::Minus => format!("{a} - {}*sqrt({c})", b.abs()),
    }
}
