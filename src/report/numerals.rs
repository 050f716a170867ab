//! The coordinates and lengths of an answer, exact or rounded, as text and as JSON.

use std::fmt::Display;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One as _, ToPrimitive};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::exact::prelude::*;
use crate::exact::{Rational, decimal_digits, nearest_f64, rational, round_to_digits};

/// The shortest decimal of the nearest double, or 17 digits where doubles cannot hold the number.
pub(crate) fn decimal(x: &Rational) -> String {
    let nearest = nearest_f64(x);
    if *x == 0 || (nearest.is_normal() && nearest.abs() < f64::MAX) {
        return format!("{nearest:?}");
    }
    let short = round_to_digits(&x.abs(), 17, false);
    let exponent =
        malachite::base::num::arithmetic::traits::FloorLogBase::floor_log_base(&short, 10u64);
    let digits = (short / Rational::from(10).pow(exponent - 16)).to_string();
    format!("{}{}.{}e{exponent}", if *x < 0 { "-" } else { "" }, &digits[..1], &digits[1..])
}

/// A number of an answer, as text. In JSON an exact one is a string, and a rounded one a number.
#[derive(Clone)]
pub(crate) struct Figure {
    pub exact: Option<String>,
    pub rounded: String,
}

impl Figure {
    pub fn rounded(x: &Rational) -> Self {
        Self { exact: None, rounded: decimal(x) }
    }

    /// Of a finite double.
    pub fn float(x: f64) -> Self {
        Self { exact: None, rounded: format!("{x:?}") }
    }

    pub fn new(x: &BigRational, rounded: bool) -> Self {
        Self::all(std::slice::from_ref(x), rounded).remove(0)
    }

    /// A point's coordinates. They can be thousands of digits each, but have few denominators.
    pub fn all(coordinates: &[BigRational], rounded: bool) -> Vec<Self> {
        let denominators: FxHashSet<&BigInt> = coordinates
            .iter()
            .map(BigRational::denom)
            .filter(|x| !rounded && !x.is_one())
            .collect();
        let below: FxHashMap<&BigInt, String> =
            denominators.into_par_iter().map(|x| (x, format!("/{}", decimal_digits(x)))).collect();
        let figure = |x: &BigRational| Self {
            exact: (!rounded).then(|| {
                decimal_digits(x.numer()) + below.get(x.denom()).map_or("", String::as_str)
            }),
            rounded: x
                .to_f64()
                .filter(|x| x.is_normal())
                .map_or_else(|| decimal(&rational(x)), |x| Self::float(x).rounded),
        };
        coordinates.par_iter().with_min_len(16).map(figure).collect()
    }
}

impl Display for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self.exact.as_ref().unwrap_or(&self.rounded))
    }
}

impl Serialize for Figure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.exact {
            Some(text) => serializer.serialize_str(text),
            None => RawValue::from_string(self.rounded.clone())
                .map_err(serde::ser::Error::custom)?
                .serialize(serializer),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_go_beyond_the_range_of_doubles() {
        let ten = Rational::from(10);
        assert_eq!(decimal(&(Rational::from(-15) * (&ten).pow(600i64))), "-1.5000000000000000e601");
        assert_eq!(decimal(&((&ten).pow(-400i64) / Rational::from(3))), "3.3333333333333333e-401");
        assert_eq!(decimal(&(Rational::ONE / ten)), "0.1");
    }
}
