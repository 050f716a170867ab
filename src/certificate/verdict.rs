//! Checks, and what can come of them.

use std::fmt;

use serde::{Deserialize, Serialize};

/// The tolerance, in units in the last place, for up to so many processes. For more it is n.
pub const DEFAULT_ULPS: u64 = 16;

/// The largest tolerance. What fails at this one counts as failing at every tolerance.
pub const MAX_ULPS: u64 = 1 << 62;

/// A kind of claim about an execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Check {
    /// The theorem's premises: fault count, resilience, α and the network's promises.
    Model,
    /// One point lies in every inflated candidate ball of every correct view.
    Intersection,
    /// An output lies where the proof of the rule's theorem needs it.
    Step,
    /// An output is one that the named rule allows on its view.
    Replay,
    /// The correct values shrink by the claimed factor.
    Contraction,
    /// The enlarged balls of the correct values are nested.
    Drift,
    /// Correct values stay near the correct inputs.
    Validity,
    /// The last values are within ε of each other.
    Agreement,
}

/// The outcome of a check, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// It holds exactly.
    Holds,
    /// It holds if each output may be off by the tolerance.
    HoldsWithinTolerance,
    /// Neither proved nor refuted. This is never a pass.
    Undecided,
    /// It fails, even with the tolerance.
    Violated,
}

impl Check {
    pub(crate) const ALL: [Self; 8] = [
        Self::Model,
        Self::Intersection,
        Self::Step,
        Self::Replay,
        Self::Contraction,
        Self::Drift,
        Self::Validity,
        Self::Agreement,
    ];
}

impl Verdict {
    /// Whether the claim holds, exactly or within the tolerance.
    pub fn passes(self) -> bool {
        self <= Self::HoldsWithinTolerance
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}
