//! The one grammar of numbers, read and written.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Zero};

use super::limits::Limit;
use super::{Excerpt, Number, NumberType};

/// Text that is not a number or not a constant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It does not follow the grammar of numbers.
    #[error("{0} is not a number")]
    Syntax(Excerpt),
    /// It does not follow the grammar of constants.
    #[error("{0} is not a non-negative constant such as 0.9, 2/3 or sqrt(3)/2")]
    Constant(Excerpt),
    /// A denominator is zero.
    #[error("{0} divides by zero")]
    ZeroDenominator(Excerpt),
    /// It is too long, or its exponent too large.
    #[error("in {0}, {1}")]
    Limit(Excerpt, Limit),
}

/// A [`NumberError`] before the text is attached.
enum Fault {
    Syntax,
    ZeroDenominator,
    Limit(Limit),
}

impl Number {
    /// Reads a decimal, a fraction, a hex float, `NaN`, `Infinity` or `inf`.
    ///
    /// A decimal means the nearest float of type `numbers`, which is infinite if it overflows, or
    /// itself if that type is exact. A fraction and a hex float always mean themselves.
    ///
    /// ```
    /// use helly::trace::{Number, NumberType};
    ///
    /// assert_eq!(Number::parse("0.1", NumberType::F64)?.as_f64(), Some(0.1));
    /// assert_eq!(Number::parse("0.1", NumberType::Exact)?.to_string(), "1/10");
    /// # Ok::<(), helly::trace::NumberError>(())
    /// ```
    pub fn parse(text: &str, numbers: NumberType) -> Result<Self, NumberError> {
        parse(text, numbers).map_err(|fault| match fault {
            Fault::Syntax => NumberError::Syntax(text.into()),
            Fault::ZeroDenominator => NumberError::ZeroDenominator(text.into()),
            Fault::Limit(limit) => NumberError::Limit(text.into(), limit),
        })
    }

    /// The spelling that [`Self::parse`] reads back, under `numbers`, as this very number.
    pub(crate) fn spelled(&self, numbers: NumberType) -> Spelling {
        let Some(x) = self.as_f64() else {
            return Spelling::Fraction(self.to_rational().unwrap_or_default());
        };
        let means_itself =
            || parse(&format!("{x:e}"), NumberType::Exact).is_ok_and(|y| y.as_f64() == Some(x));
        match numbers {
            _ if !x.is_finite() => Spelling::NonFinite(x),
            NumberType::F64 => Spelling::Double(x),
            _ if numbers.is_narrow() && numbers.holds(x) => Spelling::Single(x as f32),
            NumberType::Exact if means_itself() => Spelling::Double(x),
            _ => Spelling::Hex(x),
        }
    }
}

/// A double prints as the shortest decimal that rounds to it, and any other number exactly.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.spelled(NumberType::F64) {
            Spelling::Fraction(x) => x.fmt(f),
            other => f.pad(&other.to_string()),
        }
    }
}

fn parse(text: &str, numbers: NumberType) -> Result<Number, Fault> {
    Limit::Digits.check(text.len()).map_err(Fault::Limit)?;
    // The standard library reads exactly our decimals and non-finite words, correctly rounded.
    let nearest = match numbers {
        NumberType::F32 => text.parse::<f32>().map(f64::from),
        _ => text.parse::<f64>(),
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let magnitude = match nearest {
        Ok(x) if unsigned.starts_with(['n', 'N', 'i', 'I']) => return Ok(x.into()),
        Ok(x) if numbers != NumberType::Exact => {
            // An exponent beyond the limit leaves zero or infinity, short of thousands of digits.
            if !x.is_normal() || text.len() > 100 {
                split_exponent(unsigned, ['e', 'E'])?;
            }
            return Ok(if numbers.is_half() { to_half(x, unsigned, numbers)? } else { x }.into());
        }
        // An integer of up to 15 digits is a double.
        Ok(x) if unsigned.len() <= 15 && require_digits(unsigned, 10).is_ok() => {
            return Ok(x.into());
        }
        Ok(_) => positional(unsigned, 10)?,
        Err(_) => match unsigned.split_at_checked(2) {
            Some(("0x" | "0X", hex)) => positional(hex, 16)?,
            _ => fraction(unsigned)?,
        },
    };
    Ok(match (text.starts_with('-'), magnitude.is_zero()) {
        (true, true) => Number::from(-0.0),
        (true, false) => Number::from(-magnitude),
        (false, _) => Number::from(magnitude),
    })
}

/// The half float nearest to the decimal `unsigned`, with the sign of `x`, its nearest double.
fn to_half(x: f64, unsigned: &str, numbers: NumberType) -> Result<f64, Fault> {
    let [below, above] = [x.abs().next_down(), x.abs().next_up()].map(|near| numbers.round(near));
    // Rounding twice errs only if the double is a tie and the decimal is not. A tie has few bits,
    // which tells it from the doubles beside it.
    let is_tie = below != above && x.abs().to_bits().is_multiple_of(2);
    let Some(tie) = is_tie.then(|| BigRational::from_float(x.abs())).flatten() else {
        return Ok(numbers.round(x));
    };
    Ok(match positional(unsigned, 10)?.cmp(&tie) {
        Ordering::Less => below.copysign(x),
        Ordering::Equal => numbers.round(x),
        Ordering::Greater => above.copysign(x),
    })
}

fn split_exponent(text: &str, marks: [char; 2]) -> Result<(&str, i64), Fault> {
    let Some((mantissa, exponent)) = text.split_once(marks) else {
        return Ok((text, 0));
    };
    let digits = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    require_digits(digits, 10)?;
    let size = digits.parse().unwrap_or(usize::MAX);
    Limit::Exponent.check(size).map_err(Fault::Limit)?;
    let sign = if exponent.starts_with('-') { -1 } else { 1 };
    Ok((mantissa, sign * size as i64))
}

/// An unsigned decimal, or a hex float after its `0x`.
fn positional(text: &str, radix: u32) -> Result<BigRational, Fault> {
    let (marks, base, places_per_digit) = match radix {
        16 => (['p', 'P'], 2, 4),
        _ => (['e', 'E'], 10, 1),
    };
    let (mantissa, exponent) = split_exponent(text, marks)?;
    let (whole, part) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = integer(&[whole, part].concat(), radix)?;
    let exponent = exponent - places_per_digit * part.len() as i64;
    let scale: BigInt = Pow::pow(BigInt::from(base), exponent.unsigned_abs());
    Ok(if exponent < 0 {
        BigRational::new(digits, scale)
    } else {
        BigRational::from_integer(digits * scale)
    })
}

fn fraction(text: &str) -> Result<BigRational, Fault> {
    let (numerator, denominator) = text.split_once('/').ok_or(Fault::Syntax)?;
    let (numerator, denominator) = (integer(numerator, 10)?, integer(denominator, 10)?);
    if denominator.is_zero() {
        return Err(Fault::ZeroDenominator);
    }
    Ok(BigRational::new(numerator, denominator))
}

fn integer(digits: &str, radix: u32) -> Result<BigInt, Fault> {
    // num-bigint would also take signs and underscores.
    require_digits(digits, radix)?;
    BigInt::parse_bytes(digits.as_bytes(), radix).ok_or(Fault::Syntax)
}

fn require_digits(text: &str, radix: u32) -> Result<(), Fault> {
    let valid = !text.is_empty() && text.chars().all(|c| c.is_digit(radix));
    valid.then_some(()).ok_or(Fault::Syntax)
}

/// One way to write a number.
pub(crate) enum Spelling {
    Double(f64),
    Single(f32),
    NonFinite(f64),
    Hex(f64),
    /// Written with its denominator even if that is 1, lest it be rounded like a decimal.
    Fraction(BigRational),
}

impl Spelling {
    /// Whether JSON can hold it as a number rather than as a string.
    pub(crate) fn is_decimal(&self) -> bool {
        matches!(self, Self::Double(_) | Self::Single(_))
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let minus = |x: &f64| if x.is_sign_negative() { "-" } else { "" };
        match self {
            Self::Double(x) => write!(f, "{x:?}"),
            Self::Single(x) => write!(f, "{x:?}"),
            Self::NonFinite(x) if x.is_nan() => f.write_str("NaN"),
            Self::NonFinite(x) => write!(f, "{}Infinity", minus(x)),
            Self::Hex(x) => {
                let (biased, part) = (x.abs().to_bits() >> 52, x.to_bits() & ((1 << 52) - 1));
                let (whole, exponent) = (biased.min(1), biased.max(1) as i64 - 1023);
                write!(f, "{}0x{whole}.{part:013x}p{exponent:+}", minus(x))
            }
            Self::Fraction(x) => write!(f, "{}/{}", x.numer(), x.denom()),
        }
    }
}
