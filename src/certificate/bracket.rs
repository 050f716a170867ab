//! What is known of a check over all tolerances, and the verdict that follows.

use std::fmt;

use super::{MAX_ULPS, Verdict};

/// A tolerance at which something holds and one at which it fails, as far as they are known.
/// What holds at one tolerance holds at every larger one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bracket {
    pub holds_at: Option<u64>,
    pub fails_at: Option<u64>,
    /// Tolerances count ulps, on top of `atol` and `rtol`. Holding at 0 ulps means holding exactly,
    /// without those two, unless this is set.
    pub inexact: bool,
}

impl Bracket {
    pub const HOLDS: Self = Self { holds_at: Some(0), ..Self::UNKNOWN };
    pub const FAILS: Self = Self { fails_at: Some(MAX_ULPS), ..Self::UNKNOWN };
    pub const UNKNOWN: Self = Self { holds_at: None, fails_at: None, inexact: false };

    /// For a claim that no tolerance changes.
    pub fn of(holds: bool) -> Self {
        if holds { Self::HOLDS } else { Self::FAILS }
    }

    /// The bracket of both claims together: it holds where both do, and fails where either does.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            holds_at: self.holds_at.zip(other.holds_at).map(|(a, b)| a.max(b)),
            // `None` is below every `Some`.
            fails_at: self.fails_at.max(other.fails_at),
            inexact: self.inexact || other.inexact,
        }
    }

    pub fn verdict(self, ulps: u64) -> Verdict {
        if self.fails_at.is_some_and(|short| short >= ulps) {
            return Verdict::Violated;
        }
        match self.holds_at {
            Some(0) if !self.inexact => Verdict::Holds,
            Some(enough) if enough <= ulps => Verdict::HoldsWithinTolerance,
            Some(_) | None => Verdict::Undecided,
        }
    }

    /// The least tolerance at which it holds, if it holds at 0 or fails just below.
    pub fn needed(self) -> Option<u64> {
        self.holds_at.filter(|enough| enough.checked_sub(1) == self.fails_at)
    }
}

impl fmt::Display for Bracket {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.holds_at, self.fails_at) {
            (None, _) if self.inexact => f.write_str("it is inexact, but holds nowhere"),
            (None, None) => f.write_str("it is undecided"),
            (Some(0), None) if !self.inexact => f.write_str("it holds"),
            (None, Some(MAX_ULPS)) => f.write_str("it fails"),
            (Some(enough), None) => write!(f, "it holds at {enough} ulps"),
            (None, Some(short)) => write!(f, "it fails at {short} ulps"),
            (Some(enough), Some(short)) => {
                write!(f, "it holds at {enough} ulps and fails at {short}")
            }
        }
    }
}
