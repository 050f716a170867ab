//! Exact answers to single questions: an enclosing ball, an intersection, one step of a rule.
//!
//! Each can carry a certificate for [`crate::verify`].

mod ball;
mod intersect;
mod step;
#[cfg(test)]
pub(crate) mod tests;

pub use ball::{EnclosingBall, RoundedBall, core_set, enclosing_ball, rounded_enclosing_ball};
pub use intersect::{
    Candidate, Intersection, LeastInflation, Quadratic, intersect, intersect_view,
};
pub(crate) use step::Problem;
pub use step::{Step, Value, step};

use crate::trace::{NumberType, Point, Rule, SettingError};
use crate::{Budget, OutOfBudget};

/// How to solve.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    budget: Budget,
    certify: Option<NumberType>,
    beta: Option<usize>,
    round: usize,
}

impl Options {
    /// Sets the work allowed for a search.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Builds a certificate too. It records `numbers`, so that `helly verify` reads the decimals of
    /// an input file as they were read for the answer.
    #[must_use]
    pub fn with_certificate(self, numbers: NumberType) -> Self {
        Self { certify: Some(numbers), ..self }
    }

    /// Asks only whether every `beta` balls meet, and looks for no larger β.
    #[must_use]
    pub fn with_beta(self, beta: usize) -> Self {
        Self { beta: Some(beta), ..self }
    }

    /// Sets the round of a step, from which `mendes-herlihy` takes its coordinate.
    #[must_use]
    pub fn in_round(self, round: usize) -> Self {
        Self { round, ..self }
    }
}

/// Why there is no answer. Rows count from 0.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages document the variants")]
pub enum Error {
    #[error("there are no points")]
    Empty,
    #[error("row {row} has {found} coordinates, but the dimension is {expected}")]
    Dimension { row: usize, found: usize, expected: usize },
    #[error("row {row} is not finite")]
    NotFinite { row: usize },
    #[error("row {row} has a negative squared radius")]
    NegativeRadius { row: usize },
    #[error("the answer is beyond the range of doubles; ask for the exact one")]
    OutOfRange,
    #[error("epsilon must be positive")]
    Epsilon,
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("the view has {size} values, but there are only {n} processes")]
    LongView { size: usize, n: usize },
    #[error("the view has {size} finite values, too few for n = {n} and t = {t}")]
    ShortView { size: usize, n: usize, t: usize },
    #[error("the rule {0} does not define this")]
    Rule(Rule),
    #[error("the rule is not defined here: it needs alpha >= 1, and with inflation beta >= 2")]
    Undefined,
    #[error("some n - t values of the view have no safe point, so the rule is not defined on it")]
    UnsafeSubset,
    #[error("the view has more candidate subsets than the work budget allows; raise --budget")]
    Budget(#[from] OutOfBudget),
    #[error(
        "the safe area has more faces than the work budget allows for the adaptive rule; raise --budget, \
         or use --rule deepest, which has the same guarantees as alpha = 1"
    )]
    AdaptiveBudget,
}

/// Checks that there are points, all of one dimension, which is returned.
fn dimension<'a>(
    points: impl IntoIterator<Item = &'a Point>,
    finite: bool,
) -> Result<usize, Error> {
    let mut d = None;
    for (row, point) in points.into_iter().enumerate() {
        let found = point.dimension();
        let expected = *d.get_or_insert(found.max(1));
        if found != expected {
            return Err(Error::Dimension { row, found, expected });
        } else if finite && !point.is_finite() {
            return Err(Error::NotFinite { row });
        }
    }
    d.ok_or(Error::Empty)
}
