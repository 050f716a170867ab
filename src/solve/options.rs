//! How to solve.

use crate::Budget;
use crate::trace::NumberType;

/// How to solve.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(super) budget: Budget,
    pub(super) certify: Option<NumberType>,
    pub(super) beta: Option<usize>,
    pub(super) round: usize,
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

    /// Sets the round of a step, for a rule that works on one coordinate in each round.
    #[must_use]
    pub fn in_round(self, round: usize) -> Self {
        Self { round, ..self }
    }
}
