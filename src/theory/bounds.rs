//! The public face of a rule's claims.

use crate::claims::{Claims, Contraction, Objection, Validity};
use crate::rules::family;
use crate::trace::{Constant, Model, Rule, Setting};

/// What is proved of a setting, or for a rule without a theorem what the user claims.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub(crate) setting: Setting,
    pub(crate) claims: Claims,
}

impl Bounds {
    /// The bounds of `setting`.
    pub fn of(setting: &Setting) -> Self {
        Self { setting: setting.clone(), claims: family(setting).claims(setting) }
    }

    /// Whether n and α are in the theorem's range.
    pub fn applies(&self) -> bool {
        self.objections().is_empty()
    }

    pub(crate) fn objections(&self) -> Vec<Objection> {
        let too_few = self.claims.resilience.objection(&self.setting);
        too_few.into_iter().chain(self.claims.parameter_objections.iter().cloned()).collect()
    }

    /// The least n at which the rule tolerates t faults in d dimensions, if it has a threshold.
    pub fn least_n(&self) -> Option<usize> {
        self.claims.resilience.least_n(self.setting.t)
    }

    /// Every β candidate balls meet. `None` without faults, and for rules that have no such balls.
    pub fn beta(&self) -> Option<usize> {
        self.claims.balls.as_ref()?.beta
    }

    /// The factor λ by which candidate balls are inflated, where it is defined.
    pub fn lambda(&self) -> Option<&Constant> {
        self.claims.balls.as_ref()?.lambda.as_ref()
    }

    /// The contraction factor q of one round, if the rule has one.
    pub fn contraction(&self) -> Option<&Constant> {
        match &self.claims.contraction {
            Contraction::By(q) => Some(q),
            Contraction::Undefined | Contraction::NotClaimed => None,
        }
    }

    /// The factor γ of γ-MEB validity, unless the rule has none or has convex validity.
    pub fn validity(&self) -> Option<&Constant> {
        match &self.claims.validity {
            Validity::Ball(gamma) => Some(gamma),
            Validity::Convex | Validity::Box | Validity::Undefined | Validity::NotClaimed => None,
        }
    }

    /// Whether outputs stay in the convex hull of the correct inputs, which implies γ = 1.
    pub fn has_convex_validity(&self) -> bool {
        matches!(self.claims.validity, Validity::Convex)
    }

    /// Whether outputs stay in the bounding box of the correct inputs, on views that the rule resists.
    pub fn has_box_validity(&self) -> bool {
        self.claims.guard.is_some()
            || matches!(self.claims.validity, Validity::Box | Validity::Convex)
    }

    /// α is admissible from 1 up to, but not including, this; `None` if there is no such limit.
    pub fn alpha_limit(&self) -> Option<&Constant> {
        self.claims.balls.as_ref()?.alpha_limit.as_ref()
    }

    /// Whether helly knows the rule, and so can run it and check its steps.
    pub(crate) fn is_builtin(&self) -> bool {
        !self.claims.view_checks.is_empty()
    }
}

/// Every built-in algorithm of a model, at α = 1, whether or not it applies to this n, t and d.
pub fn algorithms(n: usize, t: usize, d: usize, model: Model) -> Vec<Bounds> {
    let plain = Rule::ALL.iter().map(|&rule| Setting::new(n, t, d, model, rule));
    let settings = plain.flat_map(|setting| [setting.clone(), setting.with_inflation()]);
    let valid = settings.filter(|setting| setting.validate().is_ok());
    valid.map(|setting| Bounds::of(&setting)).filter(Bounds::is_builtin).collect()
}
