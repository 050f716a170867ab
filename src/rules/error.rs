//! Why a single question has no answer.

use crate::geometry::OutOfBudget;
use crate::trace::{Rule, SettingError};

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
    #[error("the answer is beyond the range of doubles")]
    OutOfRange,
    #[error("epsilon must be positive")]
    Epsilon,
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error("the view has {size} values, but there are only {n} processes")]
    LongView { size: usize, n: usize },
    #[error("the view has {size} finite values, too few for this rule at n = {n} and t = {t}")]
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
    #[error("there is not enough memory: the answer needs about {0} MiB more")]
    Memory(usize),
}

impl Error {
    /// Whether the work budget ran out, so that the answer is undecided rather than undefined.
    pub(crate) fn is_budget(&self) -> bool {
        matches!(self, Self::Budget(_) | Self::AdaptiveBudget)
    }
}
