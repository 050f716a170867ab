//! How to check.

use crate::Budget;
use crate::certificate::Tolerance;

/// How to check.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub(super) tolerance: Tolerance,
    pub(super) budget: Budget,
    pub(super) certify: bool,
    pub(super) brief: bool,
}

impl Options {
    /// Lets each output lie so many units in the last place from an ideal one, up to
    /// [`MAX_ULPS`](crate::certificate::MAX_ULPS).
    #[must_use]
    pub fn with_ulps(self, ulps: u64) -> Self {
        self.with_tolerance(Tolerance { ulps: Some(ulps), ..self.tolerance })
    }

    /// Sets all parts of the tolerance.
    #[must_use]
    pub fn with_tolerance(self, tolerance: Tolerance) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the work allowed for each search: a round's candidate balls, or one output's replay.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Builds a certificate too. It grows with the rounds and with the candidate balls.
    #[must_use]
    pub fn with_certificate(self) -> Self {
        Self { certify: true, ..self }
    }

    /// Keeps the summaries of only those rounds that the report displays: the first, the last, and
    /// the first that fail. A passing report then takes the same memory for any number of rounds.
    #[must_use]
    pub fn brief(self) -> Self {
        Self { brief: true, ..self }
    }
}
