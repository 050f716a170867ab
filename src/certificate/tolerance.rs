//! How far an output may lie from an ideal one. Only the user sets this, never a trace.

use std::fmt;
use std::str::FromStr;

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::{DEFAULT_ULPS, MAX_ULPS};
use crate::trace::{Constant, Number, NumberType, Parameter, Rule};

/// An output may be off by δ = `ulps`·ulp + `atol`·√d + `rtol`·R, where R is the radius of the
/// round's correct values and the ulp is taken at their largest norm. A rule that averages or selects
/// has each coordinate held to the ulp of its own magnitude instead.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tolerance {
    /// Units in the last place, for rounding. By default the larger of [`DEFAULT_ULPS`] and n, as
    /// a plain sum of n floats errs by up to about n/2; but 2 for `f16` and `bf16`, which libraries
    /// sum in `f32`.
    pub ulps: Option<u64>,
    /// So much more in each coordinate, for integers, fixed point and printed digits.
    pub atol: Allowance,
    /// So many times the radius more, for iterative solvers. By default 0, but 10⁻⁶ for a rule
    /// that no implementation computes exactly.
    pub rtol: Option<Allowance>,
}

impl Tolerance {
    /// The units in the last place for an execution of `n` processes in these `numbers`.
    pub fn ulps_for(&self, n: usize, numbers: NumberType) -> u64 {
        let default = if numbers.is_half() { 2 } else { DEFAULT_ULPS.max(n as u64) };
        self.ulps.unwrap_or(default).min(MAX_ULPS)
    }

    /// The `rtol` for an execution of `rule`.
    pub fn rtol_for(&self, rule: Rule) -> Allowance {
        self.rtol.unwrap_or(Allowance(if rule.takes(Parameter::Iteration) { 1e-6 } else { 0.0 }))
    }
}

/// A finite number that is not negative. It means exactly the shortest decimal of its double, so
/// that 0.3 is 3/10.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub struct Allowance(f64);

/// A number that is no [`Allowance`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a finite number that is not negative, such as 1e-9 or 1/256")]
#[non_exhaustive]
pub struct InvalidAllowance;

impl Allowance {
    /// Its double.
    pub fn to_f64(self) -> f64 {
        self.0
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0 == 0.0
    }

    pub(crate) fn exact(self) -> BigRational {
        let decimal = Number::parse(&format!("{:e}", self.0), NumberType::Exact);
        decimal.ok().and_then(|x| x.to_rational()).expect("a finite double prints as a decimal")
    }
}

impl TryFrom<f64> for Allowance {
    type Error = InvalidAllowance;

    fn try_from(x: f64) -> Result<Self, InvalidAllowance> {
        // Adding 0 turns −0 into 0.
        (x.is_finite() && x >= 0.0).then_some(Self(x + 0.0)).ok_or(InvalidAllowance)
    }
}

/// A constant that no short decimal names is rounded up, so that it allows what was asked for.
impl FromStr for Allowance {
    type Err = InvalidAllowance;

    fn from_str(text: &str) -> Result<Self, InvalidAllowance> {
        let asked: Constant = text.parse().map_err(|_| InvalidAllowance)?;
        let mut allowance = Self::try_from(asked.to_f64())?;
        while allowance.exact().pow(2) < *asked.squared() {
            allowance = Self::try_from(allowance.0.next_up())?;
        }
        Ok(allowance)
    }
}

impl fmt::Display for Allowance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_plain = self.is_zero() || (1e-3..1e6).contains(&self.0);
        if is_plain { write!(f, "{}", self.0) } else { write!(f, "{:e}", self.0) }
    }
}
