//! Each rule's thresholds and constants.
//!
//! ```
//! use helly::theory::Bounds;
//! use helly::trace::{Model, Rule, Setting};
//!
//! let bounds = Bounds::of(&Setting::new(4, 1, 1000, Model::Sync, Rule::Deepest).with_inflation());
//! assert!(bounds.applies());
//! assert_eq!(bounds.contraction().unwrap().to_string(), "sqrt(3)/2");
//! ```

mod rounds;
#[cfg(test)]
mod tests;

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed};
use serde::Serialize;

use crate::trace::{Constant, Measure, Model, Rule, Setting};

/// How a rule turns a view into an output, as far as checking it goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mechanism {
    Balls,
    Average,
    Midpoint,
    ConvexSafe,
    Unknown,
}

/// What a contraction factor applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Size {
    Radius,
    Diameter,
    /// The range of coordinate `round mod d`.
    Range,
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// A reason why a theorem does not apply.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Objection {
    #[error("it needs n > {factor}t, so at least {least_n} processes, and there are {n}")]
    Resilience { factor: usize, least_n: usize, n: usize },
    #[error("alpha must be at least 1, and is {alpha}")]
    SmallAlpha { alpha: Constant },
    #[error("alpha must be below {limit}, and is {alpha}")]
    LargeAlpha { alpha: Constant, limit: Constant },
    #[error("{faulty} processes are faulty, and at most {allowed} may be")]
    Faults { faulty: usize, allowed: usize },
}

/// What is proved of a setting, or for a custom rule what is claimed.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub(crate) setting: Setting,
    pub(crate) mechanism: Mechanism,
    /// The rule needs `n > resilience · t`.
    pub(crate) resilience: Option<usize>,
    pub(crate) size: Size,
    beta: Option<usize>,
    lambda: Option<Constant>,
    contraction: Option<Constant>,
    validity: Option<Constant>,
    alpha_limit: Option<Constant>,
}

fn ratio(above: usize, below: usize) -> BigRational {
    BigRational::new(above.into(), below.into())
}

impl Bounds {
    /// The bounds of `setting`.
    pub fn of(setting: &Setting) -> Self {
        let root = |above: usize, below: usize| Constant::sqrt(ratio(above, below));
        let (sync, convex) = (setting.model == Model::Sync, Some(setting.d + 2));
        let (mechanism, resilience, size, contraction, validity) = match setting.rule {
            Rule::Deepest | Rule::Adaptive => return Self::of_balls(setting),
            Rule::Mda if sync => {
                (Mechanism::Average, Some(4), Size::Diameter, root(4, 9), root(49, 1))
            }
            Rule::Mda => (Mechanism::Average, Some(7), Size::Diameter, root(16, 25), root(121, 1)),
            Rule::Midextremes if setting.model == Model::NonSplit => {
                (Mechanism::Midpoint, None, Size::Diameter, root(7, 8), None)
            }
            Rule::Midextremes => (Mechanism::ConvexSafe, convex, Size::Diameter, root(7, 8), None),
            Rule::MendesHerlihy => (Mechanism::ConvexSafe, convex, Size::Range, root(1, 4), None),
            Rule::VaidyaGarg | Rule::HullMeb => {
                (Mechanism::ConvexSafe, convex, Size::Radius, None, None)
            }
            Rule::Custom => {
                let claim = setting.claim.clone();
                let size =
                    if claim.measure == Measure::Radius { Size::Radius } else { Size::Diameter };
                (Mechanism::Unknown, None, size, claim.contraction, claim.validity)
            }
        };
        Self {
            setting: setting.clone(),
            mechanism,
            resilience,
            size,
            beta: None,
            lambda: None,
            contraction,
            validity,
            alpha_limit: None,
        }
    }

    /// The paper's four theorems, as one formula in λ², α² and a weight A.
    fn of_balls(setting: &Setting) -> Self {
        let &Setting { n, t, d, inflated, .. } = setting;
        let sync = setting.model == Model::Sync;
        let resilience = match (inflated, sync) {
            (true, _) => 4 - usize::from(sync),
            (false, true) => (d + 1).max(3),
            (false, false) => d + 2,
        };
        let beta = n.saturating_sub(if sync { 1 } else { t + 1 }).checked_div(t);
        let lambda = match beta.filter(|_| inflated) {
            None => Some(BigRational::one()),
            Some(beta) => (beta > 1).then(|| ratio(beta, beta - 1)),
        };
        let mut bounds = Self {
            setting: setting.clone(),
            mechanism: Mechanism::Balls,
            resilience: Some(resilience),
            size: Size::Radius,
            beta,
            lambda: None,
            contraction: None,
            validity: None,
            alpha_limit: None,
        };
        let (one, alpha) = (BigRational::one(), setting.alpha.squared());
        let Some(lambda) = lambda.filter(|_| alpha.is_positive()) else { return bounds };
        let weight = if sync { one.clone() } else { &lambda / (&one + &lambda) };
        let q = &lambda / (&weight + alpha.recip());
        bounds.validity =
            (q < one).then(|| &lambda / (&weight * (&one - &q))).and_then(Constant::sqrt);
        bounds.alpha_limit =
            (lambda > weight).then(|| (&lambda - &weight).recip()).and_then(Constant::sqrt);
        bounds.contraction = Constant::sqrt(q);
        bounds.lambda = Constant::sqrt(lambda);
        bounds
    }

    /// Whether n and α are in the theorem's range.
    pub fn applies(&self) -> bool {
        self.objections().is_empty()
    }

    pub(crate) fn objections(&self) -> Vec<Objection> {
        let (n, alpha) = (self.setting.n, &self.setting.alpha);
        let few = self.resilience.zip(self.least_n()).filter(|(_, least_n)| n < *least_n);
        let mut objections = Vec::from_iter(few.map(|(factor, least_n)| Objection::Resilience {
            factor,
            least_n,
            n,
        }));
        if self.mechanism == Mechanism::Balls && *alpha < Constant::one() {
            objections.push(Objection::SmallAlpha { alpha: alpha.clone() });
        }
        // Below the threshold the limit can drop under 1, which says nothing new.
        if let Some(limit) = self
            .alpha_limit
            .clone()
            .filter(|limit| alpha >= limit && (few.is_none() || *limit > Constant::one()))
        {
            objections.push(Objection::LargeAlpha { alpha: alpha.clone(), limit });
        }
        objections
    }

    /// The least n at which the rule tolerates t faults in d dimensions, if it has a threshold.
    pub fn least_n(&self) -> Option<usize> {
        self.resilience.map(|factor| factor * self.setting.t + 1)
    }

    /// Every β candidate balls meet. `None` without faults, and for rules that have no such balls.
    pub fn beta(&self) -> Option<usize> {
        self.beta
    }

    /// The factor λ by which candidate balls are inflated, where it is defined.
    pub fn lambda(&self) -> Option<&Constant> {
        self.lambda.as_ref()
    }

    /// The contraction factor q of one round, if the rule has one.
    pub fn contraction(&self) -> Option<&Constant> {
        self.contraction.as_ref()
    }

    /// The factor γ of γ-MEB validity, unless the rule has none or has convex validity.
    pub fn validity(&self) -> Option<&Constant> {
        self.validity.as_ref()
    }

    /// Whether outputs stay in the convex hull of the correct inputs, which implies γ = 1.
    pub fn has_convex_validity(&self) -> bool {
        matches!(self.mechanism, Mechanism::Midpoint | Mechanism::ConvexSafe)
    }

    /// α is admissible from 1 up to, but not including, this; `None` if there is no such limit.
    pub fn alpha_limit(&self) -> Option<&Constant> {
        self.alpha_limit.as_ref()
    }

    /// How many values a subset of a view of `size` values may lack; `None` if the view is too short.
    pub(crate) fn droppable(&self, size: usize) -> Option<usize> {
        let Setting { n, t, model, .. } = self.setting;
        let kept = match (model, self.mechanism) {
            (Model::NonSplit, _) => size,
            (Model::Async, _) | (_, Mechanism::ConvexSafe) => size.checked_sub(t)?,
            (Model::Sync, _) => n - t,
        };
        size.checked_sub(kept).filter(|_| kept > 0)
    }
}

/// Every built-in algorithm of a model, at α = 1, whether or not it applies to this n, t and d.
pub fn algorithms(n: usize, t: usize, d: usize, model: Model) -> Vec<Bounds> {
    let plain = Rule::ALL
        .iter()
        .filter(|rule| **rule != Rule::Custom)
        .map(|&rule| Setting::new(n, t, d, model, rule));
    let settings = plain.flat_map(|setting| [setting.clone(), setting.with_inflation()]);
    settings
        .filter(|setting| setting.validate().is_ok())
        .map(|setting| Bounds::of(&setting))
        .collect()
}
