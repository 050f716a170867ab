//! A setting, as a certificate states it.

use serde::{Deserialize, Serialize};

use crate::trace::{Claim, Constant, Measure, Model, Rule, Setting};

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    beta: Option<usize>,
    /// Absent for 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rounds_per_axis: Option<usize>,
}

impl From<&Setting> for StatedSetting {
    fn from(setting: &Setting) -> Self {
        let Setting { n, t, d, model, rule, inflated, alpha, claim, beta, rounds_per_axis } =
            setting.clone();
        let rounds_per_axis = Some(rounds_per_axis).filter(|rounds| *rounds != 1);
        let Claim { contraction, measure, validity } = claim;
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
            beta,
            rounds_per_axis,
        }
    }
}

impl StatedSetting {
    pub fn to_setting(&self) -> Setting {
        let Self {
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
            beta,
            rounds_per_axis,
        } = self.clone();
        Setting {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            alpha,
            claim: Claim { contraction, measure, validity },
            beta,
            rounds_per_axis: rounds_per_axis.unwrap_or(1),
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
