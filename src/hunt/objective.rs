//! What a hunt maximises.

use serde::{Deserialize, Serialize};

use super::{Arena, Trial};
use crate::trace::names;

/// The figure that a hunt drives up. Whichever it is, every check is made on every execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// [`Ratios::contraction`](super::Ratios::contraction).
    Contraction,
    /// [`Ratios::validity`](super::Ratios::validity).
    Validity,
    /// [`Ratios::inflation`](super::Ratios::inflation).
    Inflation,
    /// The tolerance, in ulps, at which every check holds.
    Rounding,
}

names!(
    Objective,
    "objective",
    Contraction = "contraction",
    Validity = "validity",
    Inflation = "inflation",
    Rounding = "rounding"
);

impl Objective {
    /// The rounds that a search should play. Rules have no memory, so only validity gains from several.
    pub(super) fn rounds(self, arena: &Arena) -> usize {
        if self == Self::Validity { arena.most_rounds() } else { 1 }
    }

    /// The figure of `trial`, if it has one.
    pub fn of(self, trial: &Trial) -> Option<f64> {
        match self {
            Self::Contraction => trial.ratios.contraction,
            Self::Validity => trial.ratios.validity,
            Self::Inflation => trial.ratios.inflation,
            Self::Rounding => trial.report.ulps_sufficient().map(|ulps| ulps as f64),
        }
    }
}
