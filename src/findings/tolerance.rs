//! How far a float output may lie from an ideal one, and the search for the tolerance that it needs.

use malachite::base::num::arithmetic::traits::{CheckedSqrt, FloorLogBase2, FloorSqrt, PowerOf2};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;

use crate::certificate::{Bracket, MAX_ULPS};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Surd, approximate, approximate_root, root_sum_at_most};
use crate::trace::NumberType;

/// Once a verdict is known, so much more work may go into finding the tolerance that would change it.
pub(crate) const EXTRA_WORK: u64 = 20_000;

/// The spacing of `numbers` at a magnitude whose ⌊log₂⌋ is `exponent`, or at 0.
pub(crate) fn spacing_at(numbers: NumberType, exponent: Option<i64>) -> Rational {
    if numbers == NumberType::Exact {
        return Rational::ZERO;
    }
    let (bits, greatest) = numbers.layout();
    let least = i64::from(1 - greatest);
    Rational::power_of_2(exponent.unwrap_or(least).max(least) - i64::from(bits))
}

/// The spacing of `numbers` at the length whose square is given.
pub(crate) fn spacing(numbers: NumberType, squared: &Rational) -> Rational {
    spacing_at(numbers, (*squared > 0).then(|| squared.floor_log_base_2() >> 1))
}

/// `√x` if that is rational, and else the next number above it with 128 bits after its first.
pub(crate) fn root_ceiling(x: &Rational) -> Rational {
    x.checked_sqrt().unwrap_or_else(|| {
        let shift = 128 - (x.floor_log_base_2() >> 1);
        let (whole, _) = Integer::rounding_from(x << (2 * shift), RoundingMode::Floor);
        Rational::from(whole.floor_sqrt() + Integer::ONE) >> shift
    })
}

/// A tolerance at which a check is tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Exact,
    /// So many ulps, on top of `atol` and `rtol`.
    Ulps(u64),
}

impl Level {
    /// The least level at which a bracket is known to hold.
    pub fn sufficient(bracket: Bracket) -> Option<Self> {
        let is_exact = |ulps: u64| ulps == 0 && !bracket.inexact;
        bracket.holds_at.map(|ulps| if is_exact(ulps) { Self::Exact } else { Self::Ulps(ulps) })
    }
}

/// δ at each level.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scale {
    /// What one more ulp adds.
    pub ulp: Rational,
    /// What `atol` and `rtol` add.
    pub allowance: Rational,
    /// Roughly what they would add if they were 1.
    pub per_atol: f64,
    pub per_rtol: f64,
}

/// Roughly the `atol`, or else the `rtol`, that is enough for a check.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    pub atol: f64,
    pub rtol: f64,
    /// Of an error in one coordinate, its share of that coordinate's magnitude.
    pub share: f64,
}

impl Needs {
    /// What is enough for both.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            atol: self.atol.max(other.atol),
            rtol: self.rtol.max(other.rtol),
            share: self.share.max(other.share),
        }
    }
}

/// What is known of a check over all tolerances.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    pub bracket: Bracket,
    /// `None` if no allowance is known to be enough.
    pub needs: Option<Needs>,
}

impl From<Bracket> for Measurement {
    fn from(bracket: Bracket) -> Self {
        Self { bracket, needs: None }
    }
}

impl Scale {
    pub fn at(&self, level: Level) -> Rational {
        match level {
            Level::Exact => Rational::ZERO,
            Level::Ulps(ulps) => &self.ulp * Rational::from(ulps) + &self.allowance,
        }
    }

    /// The scale whose δ is the sum of both.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            ulp: &self.ulp + &other.ulp,
            allowance: &self.allowance + &other.allowance,
            per_atol: self.per_atol + other.per_atol,
            per_rtol: self.per_rtol + other.per_rtol,
        }
    }

    pub fn needs(&self, delta: f64) -> Needs {
        Needs { atol: delta / self.per_atol, rtol: delta / self.per_rtol, share: 0.0 }
    }

    /// Roughly the ulps at which δ reaches `delta`.
    pub fn ulps_for(&self, delta: f64) -> f64 {
        (delta - approximate(&self.allowance, 0)) / approximate(&self.ulp, 0)
    }

    /// Measures a test that is monotone in δ. `estimate` is the least δ, rounded.
    pub fn measure(
        &self,
        holds: impl Fn(&Rational) -> bool,
        estimate: impl Fn() -> f64,
    ) -> Measurement {
        let bracket = bracket(|level| holds(&self.at(level)), || self.ulps_for(estimate()));
        // One ulp is nearly every float's need, and no one wants a hint for that.
        let is_plain = bracket.holds_at.is_some_and(|enough| enough <= 1);
        Measurement { bracket, needs: (!is_plain).then(|| self.needs(estimate())) }
    }

    /// Measures `√squared ≤ δ`.
    pub fn within(&self, squared: &Rational) -> Measurement {
        self.measure(|delta| *squared <= delta.square(), || approximate_root(squared))
    }
}

/// The tight bracket of a test that is monotone in the level. `estimate` guesses the least ulps.
/// A wrong guess costs time only.
pub(crate) fn bracket(holds: impl Fn(Level) -> bool, estimate: impl FnOnce() -> f64) -> Bracket {
    if holds(Level::Exact) {
        return Bracket::HOLDS;
    }
    let at = |ulps: u64| holds(Level::Ulps(ulps));
    if at(0) {
        return Bracket { inexact: true, ..Bracket::HOLDS };
    }
    // It fails at `short`, and holds at `enough` unless that is beyond the largest tolerance.
    let (mut short, mut enough) = if at(1) { (0, 1) } else { (1, MAX_ULPS + 1) };
    let mut next = if enough > 1 { estimate().ceil() as u64 } else { 0 };
    let mut stride = 1;
    while enough - short > 1 {
        // Ever longer strides from the guess, and bisection once they have crossed the boundary.
        let ulps = if stride < enough - short {
            next.clamp(short + 1, enough - 1)
        } else {
            short.midpoint(enough)
        };
        if at(ulps) {
            (enough, next) = (ulps, ulps.saturating_sub(stride));
        } else {
            (short, next) = (ulps, ulps.saturating_add(stride));
        }
        stride = stride.saturating_mul(2);
    }
    Bracket {
        holds_at: Some(enough).filter(|ulps| *ulps <= MAX_ULPS),
        fails_at: Some(short),
        inexact: false,
    }
}

/// Whether `√x ≤ √bound + allowance`.
pub(crate) fn root_within(x: &Rational, bound: &Rational, allowance: &Rational) -> bool {
    x <= bound
        || (*allowance > 0 && root_sum_at_most([x, &Rational::ZERO], [bound, &allowance.square()]))
}

/// `Σ√left − Σ√right` for a message, with the leading digits right however near the sums are.
pub(crate) fn margin(left: &[&Rational], right: &[&Rational]) -> f64 {
    let mut bits = 96;
    loop {
        let root = |x: &&Rational| Surd::root((*x).clone()).bounds(bits).0;
        let [above, below]: [Rational; 2] = [left, right].map(|terms| terms.iter().map(root).sum());
        let difference = &above - below;
        if (&difference).abs() << (bits - 64) > above || bits > 4096 {
            return approximate(&difference, 0);
        }
        bits *= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spacing_is_that_of_the_number_type() {
        let of = |numbers, x: f64| spacing(numbers, &Rational::try_from(x).unwrap().square());
        for x in [0.0, 5e-324, 2.3e-308, 0.7, 1.0, 1.5, 2f64.next_down(), 2.0, 1e300] {
            assert_eq!(of(NumberType::F64, x), x.next_up() - x, "{x}");
        }
        for x in [0.0f32, 1e-45, 0.1, 1.0, 3e38] {
            assert_eq!(of(NumberType::F32, x.into()), x.next_up() - x, "{x}");
        }
        assert_eq!(of(NumberType::Exact, 1.0), 0);
    }

    #[test]
    fn brackets_are_tight() {
        let scale = |ulp: u8, allowance: u8| Scale {
            ulp: ulp.into(),
            allowance: allowance.into(),
            ..Scale::default()
        };
        for need in [0, 1, 2, 16, 17, 45_000, MAX_ULPS] {
            for guess in [need as f64, 0.0, 44_990.0, f64::NAN, f64::INFINITY] {
                let found = scale(1, 0).measure(|delta| *delta >= need, || guess);
                assert_eq!(found.bracket.needed(), Some(need));
            }
        }
        assert_eq!(scale(0, 0).measure(|delta| *delta > 0, || 1.0).bracket, Bracket::FAILS);
        let allowed = |need: u8| scale(1, 3).measure(|delta| *delta >= need, || 1.0).bracket;
        assert_eq!(allowed(0), Bracket::HOLDS);
        assert_eq!(allowed(3), Bracket { inexact: true, ..Bracket::HOLDS });
        assert_eq!(allowed(5).needed(), Some(2));
    }
}
