//! A setting, as a certificate states it.

use serde::{Deserialize, Serialize};

use crate::trace::{Claim, Constant, Hull, Measure, Middle, Model, Rule, Setting, Tuning};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StatedSetting {
    n: usize,
    t: usize,
    d: usize,
    model: Model,
    rule: Rule,
    inflated: bool,
    alpha: Constant,
    contraction: Option<Constant>,
    measure: Measure,
    validity: Option<Constant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hull: Option<Hull>,
    #[serde(skip_serializing_if = "Option::is_none")]
    beta: Option<usize>,
    /// Absent for 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds_per_axis: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trim: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    middle: Option<Middle>,
    #[serde(skip_serializing_if = "Option::is_none")]
    neighbors: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keep: Option<usize>,
}

impl From<&Setting> for StatedSetting {
    fn from(setting: &Setting) -> Self {
        let Setting { n, t, d, model, rule, inflated, alpha, claim, beta, rounds_per_axis, tuning } =
            setting.clone();
        let rounds_per_axis = Some(rounds_per_axis).filter(|rounds| *rounds != 1);
        let Claim { contraction, measure, validity, hull } = claim;
        let Tuning { trim, middle, neighbors, keep } = tuning;
        Self {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            alpha,
            contraction,
            measure,
            validity,
            hull,
            beta,
            rounds_per_axis,
            trim,
            middle,
            neighbors,
            keep,
        }
    }
}

impl StatedSetting {
    pub fn to_setting(&self) -> Setting {
        let Self { n, t, d, model, rule, inflated, measure, hull, beta, .. } = *self;
        let Self { trim, middle, neighbors, keep, .. } = *self;
        let Self { alpha, contraction, validity, .. } = self.clone();
        Setting {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            alpha,
            claim: Claim { contraction, measure, validity, hull },
            beta,
            rounds_per_axis: self.rounds_per_axis.unwrap_or(1),
            tuning: Tuning { trim, middle, neighbors, keep },
        }
    }

    /// Whether a header's field of this name is one of the setting's.
    pub fn has_field(name: &str) -> bool {
        !matches!(
            name,
            "numbers" | "faulty" | "epsilon" | "r_max" | "near_misses" | "atol" | "rtol"
        )
    }
}
