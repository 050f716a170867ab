//! What a hunt maximises.

use serde::{Deserialize, Serialize};

use super::Trial;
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
