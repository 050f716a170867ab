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
}

impl From<&Setting> for StatedSetting {
    fn from(setting: &Setting) -> Self {
        let Setting { n, t, d, model, rule, inflated, alpha, claim } = setting.clone();
        let Claim { contraction, measure, validity } = claim;
        Self { n, t, d, model, rule, inflated, alpha, contraction, measure, validity }
    }
}

impl StatedSetting {
    pub fn to_setting(&self) -> Setting {
        let Self { n, t, d, model, rule, inflated, alpha, contraction, measure, validity } =
            self.clone();
        Setting {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            alpha,
            claim: Claim { contraction, measure, validity },
        }
    }

    /// Whether a header's field of this name is one of the setting's.
    pub fn has_field(name: &str) -> bool {
        !matches!(name, "numbers" | "faulty" | "epsilon" | "r_max")
    }
}
