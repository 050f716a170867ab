//! The numbers of a trace.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;

/// One coordinate: an exact rational, NaN or an infinity.
#[derive(Clone, Debug)]
pub struct Number(Repr);

/// Each value has one representation, up to the sign of zero and the payload of NaN.
#[derive(Clone, Debug)]
enum Repr {
    Float(f64),
    /// Never equal to a double.
    Ratio(Box<BigRational>),
}

impl Number {
    /// The number as a double, if it is exactly one.
    pub fn as_f64(&self) -> Option<f64> {
        match self.0 {
            Repr::Float(x) => Some(x),
            Repr::Ratio(_) => None,
        }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Float(x) => *x,
            Repr::Ratio(x) => x.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The exact value in lowest terms, or `None` for NaN and the infinities.
    pub fn to_rational(&self) -> Option<BigRational> {
        match &self.0 {
            Repr::Float(x) => x.is_finite().then(|| {
                // An odd mantissa is in lowest terms already, which spares a slow gcd.
                let (mantissa, exponent, sign) = x.integer_decode();
                let zeros = mantissa.trailing_zeros() % 64;
                let exponent = if mantissa == 0 { 0 } else { i32::from(exponent) + zeros as i32 };
                let odd = BigInt::from(i64::from(sign) * (mantissa >> zeros) as i64);
                BigRational::new_raw(odd << exponent.max(0), BigInt::from(1) << (-exponent).max(0))
            }),
            Repr::Ratio(x) => Some((**x).clone()),
        }
    }

    /// Whether the number is neither NaN nor infinite.
    pub fn is_finite(&self) -> bool {
        self.as_f64().is_none_or(f64::is_finite)
    }
}

impl From<f64> for Number {
    fn from(x: f64) -> Self {
        Self(Repr::Float(x))
    }
}

impl From<BigRational> for Number {
    fn from(x: BigRational) -> Self {
        let same = |f: &f64| {
            BigRational::from_float(*f)
                .is_some_and(|y| y.numer() * x.denom() == x.numer() * y.denom())
        };
        match x.to_f64().filter(same) {
            Some(f) => Self(Repr::Float(f)),
            None => Self(Repr::Ratio(Box::new(x))),
        }
    }
}
