//! What an execution claims to be.

use serde::{Deserialize, Serialize};

use super::limits::{Limit, MAX_PROCESSES, MAX_ROUND};
use super::names::names;
use super::rule::Unclaimed;
use super::{Constant, Model, Parameter, Rule, SettingError, Tuning};

/// The size of the correct values that a contraction claim speaks of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The radius of their minimum enclosing ball.
    #[default]
    Radius,
    /// The largest distance between two of them.
    Diameter,
}

names!(Measure, "measure", Radius = "radius", Diameter = "diameter");

/// A region around the correct inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hull {
    /// Their bounding box.
    Box,
    /// Their convex hull.
    Convex,
}

names!(Hull, "hull", Box = "box", Convex = "convex");

/// What the user claims for a rule that has no theorem.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The factor by which `measure` shrinks in each round.
    pub contraction: Option<Constant>,
    /// What shrinks.
    pub measure: Measure,
    /// The factor γ of γ-MEB validity.
    pub validity: Option<Constant>,
    /// In place of `validity`, the region in which outputs stay.
    pub hull: Option<Hull>,
}

/// The parameters of an algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// The number of processes.
    pub n: usize,
    /// The most that may be faulty.
    pub t: usize,
    /// The dimension of the values.
    pub d: usize,
    /// The network model.
    pub model: Model,
    /// The update rule.
    pub rule: Rule,
    /// Whether candidate balls are inflated by λ.
    pub inflated: bool,
    /// The stopping factor α of the paper's algorithms.
    pub alpha: Constant,
    /// What the user claims. It is empty where the rule has claims of its own.
    pub claim: Claim,
    /// The β of the inflation λ² = β/(β−1), if it is not the largest that n allows.
    pub beta: Option<usize>,
    /// For a rule that works on one coordinate at a time, the rounds that it spends on each.
    pub rounds_per_axis: usize,
    /// The rule's options.
    pub tuning: Tuning,
}

impl Setting {
    /// A setting without inflation, with α = 1 and no custom claim.
    pub fn new(n: usize, t: usize, d: usize, model: Model, rule: Rule) -> Self {
        Self {
            n,
            t,
            d,
            model,
            rule,
            inflated: false,
            alpha: Constant::one(),
            claim: Claim::default(),
            beta: None,
            rounds_per_axis: 1,
            tuning: Tuning::default(),
        }
    }

    /// The same setting with inflated candidate balls.
    #[must_use]
    pub fn with_inflation(mut self) -> Self {
        self.inflated = true;
        self
    }

    /// How many values a trimming rule drops from each end.
    pub(crate) fn trim(&self) -> usize {
        self.tuning.trim.unwrap_or(self.t)
    }

    pub(crate) fn unclaimed(&self) -> Unclaimed {
        self.rule.unclaimed(self.model, self.trim() != self.t)
    }

    /// For a server, the setting of one view, which has so many values and so many `finite` ones.
    /// Each of the others is no message, and has shown its sender to be one of the t.
    pub(crate) fn of_view(&self, size: usize, finite: usize) -> Self {
        if self.model != Model::Server {
            return self.clone();
        }
        let lost = size - finite;
        let trim = self.tuning.trim.map(|trim| trim.saturating_sub(lost));
        let tuning = Tuning { trim, ..self.tuning };
        Self { n: finite, t: self.t.saturating_sub(lost), tuning, ..self.clone() }
    }

    /// The coordinate that `round` works on, for a rule that takes one at a time.
    pub(crate) fn axis_of(&self, round: usize) -> usize {
        round / self.rounds_per_axis % self.d
    }

    /// Checks the limits, and that the fields go together.
    ///
    /// Resilience and the range of α are claims about an execution, left to the `model` check.
    pub fn validate(&self) -> Result<(), SettingError> {
        let Self { n, t, d, rule, .. } = *self;
        Limit::Processes.check(n)?;
        Limit::Dimension.check(d)?;
        let Claim { contraction, measure, validity, hull } = &self.claim;
        let claims_contraction = contraction.is_some() || *measure != Measure::default();
        let claims_validity = validity.is_some() || hull.is_some();
        let unclaimed = self.unclaimed();
        if n == 0 {
            Err(SettingError::NoProcesses)
        } else if d == 0 {
            Err(SettingError::NoCoordinates)
        } else if t >= n {
            Err(SettingError::AllFaulty { n, t })
        } else if self.model == Model::NonSplit && !rule.takes(Parameter::NonSplit) {
            Err(SettingError::NonSplit(rule))
        } else if self.model == Model::Open && !rule.takes(Parameter::Open) {
            Err(SettingError::Open(rule))
        } else if self.model == Model::Server && !rule.takes(Parameter::Server) {
            Err(SettingError::Server(rule))
        } else if claims_contraction && self.model == Model::Server {
            Err(SettingError::ServerAgreement)
        } else if (claims_contraction && !unclaimed.contraction)
            || (claims_validity && !unclaimed.validity)
        {
            Err(SettingError::Claim(rule))
        } else if validity.is_some() && hull.is_some() {
            Err(SettingError::TwoValidities)
        } else if self.inflated && !rule.takes(Parameter::Inflation) {
            Err(SettingError::Inflated(rule))
        } else if self
            .beta
            .is_some_and(|beta| !self.inflated || !(2..=MAX_PROCESSES).contains(&beta))
        {
            Err(SettingError::Beta)
        } else if self.rounds_per_axis != 1 && !rule.takes(Parameter::RoundsPerAxis) {
            Err(SettingError::RoundsPerAxis(rule))
        } else if !(1..=MAX_ROUND).contains(&self.rounds_per_axis) {
            Err(SettingError::AxisRounds)
        } else {
            self.tuning.validate(rule)
        }
    }
}
