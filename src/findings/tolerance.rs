//! How far a float output may lie from an ideal one.

use malachite::base::num::arithmetic::traits::{FloorLogBase2, PowerOf2};

use crate::certificate::Bracket;
use crate::certificate::MAX_ULPS;
use crate::exact::prelude::*;
use crate::exact::{Rational, Surd, approximate, approximate_root, root_sum_at_most};
use crate::trace::NumberType;

/// Once a verdict is known, so much more work may go into finding the tolerance that would change it.
pub(crate) const EXTRA_WORK: u64 = 20_000;

/// The spacing of `numbers` at the length whose square is given.
pub(crate) fn spacing(numbers: NumberType, squared: &Rational) -> Rational {
    let (digits, min_exponent) = match numbers {
        NumberType::F64 => (f64::MANTISSA_DIGITS, f64::MIN_EXP),
        NumberType::F32 => (f32::MANTISSA_DIGITS, f32::MIN_EXP),
        NumberType::Exact => return Rational::ZERO,
    };
    let least = i64::from(min_exponent) - 1;
    let exponent = if *squared == 0 { least } else { (squared.floor_log_base_2() >> 1).max(least) };
    Rational::power_of_2(exponent + 1 - i64::from(digits))
}

/// The tight bracket of a test that is monotone in δ, which is the tolerance times `ulp`.
/// `estimate` guesses the least δ. A wrong guess costs time only.
pub(crate) fn bracket(
    ulp: &Rational,
    holds: impl Fn(&Rational) -> bool,
    estimate: impl FnOnce() -> f64,
) -> Bracket {
    let at = |ulps: u64| holds(&(ulp * Rational::from(ulps)));
    if at(0) {
        return Bracket::HOLDS;
    }
    // It fails at `short`, and holds at `enough` unless that is beyond the largest tolerance.
    let (mut short, mut enough) = if at(1) { (0, 1) } else { (1, MAX_ULPS + 1) };
    let mut next = if enough > 1 { (estimate() / approximate(ulp, 0)).ceil() as u64 } else { 0 };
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
    Bracket { holds_at: Some(enough).filter(|ulps| *ulps <= MAX_ULPS), fails_at: Some(short) }
}

/// The bracket of `√squared ≤ δ`.
pub(crate) fn within(ulp: &Rational, squared: &Rational) -> Bracket {
    bracket(ulp, |delta| *squared <= delta.square(), || approximate_root(squared))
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
        for need in [0, 1, 2, 16, 17, 45_000, MAX_ULPS] {
            for guess in [need as f64, 0.0, 44_990.0, f64::NAN, f64::INFINITY] {
                assert_eq!(
                    bracket(&Rational::ONE, |delta| *delta >= need, || guess).needed(),
                    Some(need)
                );
            }
        }
        assert_eq!(bracket(&Rational::ZERO, |delta| *delta > 0, || 1.0), Bracket::FAILS);
    }
}
