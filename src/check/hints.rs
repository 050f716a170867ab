//! Likely causes of a failure. They are guesses, and no part of a verdict.

use serde::Serialize;

use crate::certificate::Allowance;
use crate::rules::Explanation;
use crate::trace::{NumberType, Point};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, thiserror::Error)]
#[serde(tag = "kind", content = "value", rename_all = "kebab-case")]
pub(crate) enum Hint {
    #[error(
        "the values look like f32; if they were computed in single precision, pass --numbers f32"
    )]
    SinglePrecision,
    #[error(
        "the values seem to be printed with few digits; log them in full, as Python's repr or %.17g does"
    )]
    FewDigits,
    #[error("no process is listed as faulty; if some were, name them with --faulty")]
    NoFaulty,
    #[error(
        "the inputs have a larger radius than r_max, so the proved number of rounds does not apply"
    )]
    RadiusAboveLimit,
    #[error("it passes with --ulps {0}, which is little enough to be rounding")]
    Ulps(u64),
    #[error(
        "it passes with --atol {0}, which is right if the values are integers, fixed point or printed with few digits"
    )]
    Atol(Allowance),
    #[error(
        "it passes with --rtol {0}, which is right if the values come from an iterative or ill-conditioned solver"
    )]
    Rtol(Allowance),
    #[error(
        "if the network makes no such promise, as on a sparse graph or without a broadcast, check \
         the trace with --model open, and state its claims with --contraction and --validity"
    )]
    OpenModel,
    #[error(
        "if the network makes no such promise, this rule's steps cannot be replayed; check its outcomes \
         with --model open --rule custom, and state its claims with --contraction and --validity"
    )]
    OpenModelAsCustom,
    #[error("every output of the rounds that fail replay fits {0}")]
    Fits(Explanation),
    #[error(
        "if the rule spends K rounds on one coordinate before it turns to the next, pass \
         --rounds-per-axis K"
    )]
    RoundsPerAxis,
    #[error(
        "the header says {0}, but some outputs are no {0}, so their rounds have the tolerance of f64"
    )]
    NotOfType(NumberType),
}

/// Of an f32's spacing in those of an f64.
const SINGLE_ULP: u64 = 1 << 29;

fn significant_digits(x: f64) -> usize {
    format!("{x:e}").bytes().take_while(|byte| *byte != b'e').filter(u8::is_ascii_digit).count()
}

/// An f32, or one printed with the fewest digits that name it, or with the nine that always do.
fn looks_single(x: f64) -> bool {
    let single = x as f32;
    f64::from(single) == x
        || [format!("{single:e}"), format!("{single:.8e}")].iter().any(|text| text.parse() == Ok(x))
}

/// What doubles `outputs` look like, when `needed` ulps would have let them pass.
pub(super) fn precision<'a>(outputs: impl Iterator<Item = &'a Point>, needed: u64) -> Option<Hint> {
    let sample: Vec<f64> = outputs
        .filter_map(Point::floats)
        .flat_map(|x| (0..x.len().min(16)).map(move |axis| x.get(axis)))
        .take(256)
        .collect();
    let digits = sample.iter().map(|&x| significant_digits(x)).max()?;
    // Six digits survive a trip through f32 whatever they came from, and prove nothing.
    if digits > 6 && needed <= 64 * SINGLE_ULP && sample.iter().all(|&x| looks_single(x)) {
        return Some(Hint::SinglePrecision);
    }
    ((3..=14).contains(&digits) && needed <= 10u64.pow(18 - digits as u32))
        .then_some(Hint::FewDigits)
}
