//! Why a check was not made.

use std::fmt;

use super::Report;
use crate::certificate::Check;
use crate::rules::Exemption;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum LeftOut {
    NoViews,
    NoEpsilon,
    NotClaimed,
    /// `replay` is left out on some views only.
    Exempt(Exemption),
    NotComputable,
    NearMiss,
    NotCovered,
}

impl LeftOut {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoViews => "no-views",
            Self::NoEpsilon => "no-epsilon",
            Self::NotClaimed => "not-claimed",
            Self::Exempt(exemption) => exemption.name,
            Self::NotComputable => "not-computable",
            Self::NearMiss => "near-miss",
            Self::NotCovered => "not-covered",
        }
    }
}

impl fmt::Display for LeftOut {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NoViews => "the trace has no views",
            Self::NoEpsilon => "no epsilon is given",
            Self::NotClaimed => "not claimed for this rule",
            Self::Exempt(exemption) => exemption.message,
            Self::NotComputable => "a failure leaves nothing to compute it from",
            Self::NearMiss => "a field may be misspelt",
            Self::NotCovered => "not proved for views with these faults, sizes or weights",
        })
    }
}

impl Report {
    /// The checks that were not made, or for `replay` not everywhere, with the reason.
    pub(crate) fn left_out(&self) -> Vec<(Check, LeftOut)> {
        let exemption = self.not_replayed.keys().next().copied();
        // These failures leave the other checks all that they need.
        let is_harmless =
            |check| matches!(check, Check::Replay | Check::Contraction | Check::Agreement);
        let is_whole = self.failures.iter().all(|failure| is_harmless(failure.check));
        let reason = |check: Check| match check {
            Check::Replay if exemption.is_some() => exemption.map(LeftOut::Exempt),
            _ if self.checks.contains_key(&check) => None,
            _ if !self.header.near_misses.is_empty() => Some(LeftOut::NearMiss),
            Check::Agreement if self.header.is_server() => Some(LeftOut::NotClaimed),
            _ if !self.bounds.claims.has(check) => Some(LeftOut::NotClaimed),
            Check::Agreement if self.header.epsilon.is_none() => Some(LeftOut::NoEpsilon),
            Check::Intersection | Check::Step | Check::Replay if !self.has_views => {
                Some(LeftOut::NoViews)
            }
            Check::Validity if is_whole => Some(LeftOut::NotCovered),
            _ => Some(LeftOut::NotComputable),
        };
        Check::ALL.into_iter().filter_map(|check| Some((check, reason(check)?))).collect()
    }
}
