//! Constants such as α and the contraction factor.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::limits::{Limit, MAX_DIGITS};
use super::{Number, NumberError, NumberType};

const MAX_FACTORS: usize = 16;

/// A non-negative real number whose square is rational, such as `0.9`, `2/3` or `sqrt(3)/2`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constant {
    squared: BigRational,
}

impl Constant {
    /// The constant 1.
    pub fn one() -> Self {
        Self { squared: BigRational::one() }
    }

    /// The square root of `squared`, or `None` if that is negative.
    pub fn sqrt(squared: BigRational) -> Option<Self> {
        (!squared.is_negative()).then_some(Self { squared })
    }

    /// `√(above/below)`.
    #[cfg(feature = "checker")]
    pub(crate) fn root_of(above: usize, below: usize) -> Self {
        Self { squared: BigRational::new(above.into(), below.into()) }
    }

    /// The constant's square.
    pub fn squared(&self) -> &BigRational {
        &self.squared
    }

    /// The constant as a double, correctly rounded if it is rational.
    pub fn to_f64(&self) -> f64 {
        // √(p/q) = √(pq)/q. The square itself may be beyond the range of doubles.
        let (p, q) = (self.squared.numer(), self.squared.denom());
        let root = ((p * q) << 256u32).sqrt();
        BigRational::new_raw(root, q << 128u32).to_f64().unwrap_or(f64::NAN)
    }
}

/// Reads a product or quotient of decimals and square roots. A decimal means itself.
impl FromStr for Constant {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let beyond = |limit| NumberError::Limit(text.into(), limit);
        // Each factor costs a gcd.
        if text.matches(['*', '/']).count() >= MAX_FACTORS {
            return Err(NumberError::Constant(text.into()));
        }
        let squared = product(&text.to_ascii_lowercase(), true).map_err(|error| match error {
            NumberError::Limit(_, limit) => beyond(limit),
            NumberError::ZeroDenominator(_) => NumberError::ZeroDenominator(text.into()),
            _ => NumberError::Constant(text.into()),
        })?;
        Ok(Self { squared })
    }
}

/// The value of factors joined by `*` and `/`. With `square`, its square, and roots are allowed.
fn product(text: &str, square: bool) -> Result<BigRational, NumberError> {
    let malformed = || NumberError::Constant(text.into());
    let (mut value, mut divide, mut rest) = (BigRational::one(), false, text.trim());
    loop {
        let factor;
        if let Some(root) = rest.strip_prefix("sqrt(").filter(|_| square) {
            let (radicand, after) = root.split_once(')').ok_or_else(malformed)?;
            (factor, rest) = (product(radicand, false)?, after.trim_start());
        } else {
            let (digits, after) = rest.split_at(rest.find(['*', '/']).unwrap_or(rest.len()));
            let number = Number::parse(digits.trim_end(), NumberType::Exact)?.to_rational();
            let number = number.filter(|x| !x.is_negative()).ok_or_else(malformed)?;
            (factor, rest) = (if square { number.pow(2) } else { number }, after);
        }
        if divide && factor.is_zero() {
            return Err(NumberError::ZeroDenominator(text.into()));
        }
        value = if divide { value / factor } else { value * factor };
        // Small enough that its printed form can be read again.
        if value.numer().bits() + value.denom().bits() > 2 * MAX_DIGITS as u64 {
            return Err(NumberError::Limit(text.into(), Limit::Digits));
        }
        if rest.is_empty() {
            return Ok(value);
        }
        divide = rest.starts_with('/');
        rest = rest.strip_prefix(['*', '/']).ok_or_else(malformed)?.trim_start();
    }
}

/// Writes `x` as a²b, with b free of small square factors and 1 if `x` is a square.
fn extract_square(x: &BigInt) -> (BigInt, BigInt) {
    let root = x.sqrt();
    if &root * &root == *x {
        return (root, BigInt::one());
    }
    let (mut outside, mut inside) = (BigInt::one(), x.clone());
    for k in 2..1000u32 {
        while (&inside % (k * k)).is_zero() {
            inside /= k * k;
            outside *= k;
        }
    }
    (outside, inside)
}

/// Prints `a*sqrt(b)/c`, without the parts that are 1.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (a, above) = extract_square(self.squared.numer());
        let (c, below) = extract_square(self.squared.denom());
        let (b, c) = (above * &below, c * below);
        let numerator = match (a.is_one(), b.is_one()) {
            (_, true) => a.to_string(),
            (true, false) => format!("sqrt({b})"),
            (false, false) => format!("{a}*sqrt({b})"),
        };
        if c.is_one() { f.pad(&numerator) } else { f.pad(&format!("{numerator}/{c}")) }
    }
}

impl Serialize for Constant {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Takes a JSON string, or a JSON number digit for digit. That needs the raw text, which serde
/// does not keep inside flattened fields or untagged and internally tagged enums.
impl<'de> Deserialize<'de> for Constant {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_owned());
        text.parse().map_err(D::Error::custom)
    }
}
