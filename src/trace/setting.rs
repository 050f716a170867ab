//! What an execution claims to be.

use serde::{Deserialize, Serialize};

use super::limits::{Limit, MAX_PROCESSES, MAX_ROUND};
use super::names::names;
use super::{Constant, Parameter, Rule, SettingError};

/// The promises that the network makes about views.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// Consistent broadcast: every view holds every correct value.
    Sync,
    /// Gather: the views share a core of n−t values.
    Async,
    /// No faults, and every two views share a sender.
    NonSplit,
    /// No promise at all: any views, sparse graphs, equivocation.
    Open,
}

names!(Model, "model", Sync = "sync", Async = "async", NonSplit = "non-split", Open = "open");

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
    /// What the user claims. It is empty unless the rule is custom or the model is open.
    pub claim: Claim,
    /// The β of the inflation λ² = β/(β−1), if it is not the largest that n allows.
    pub beta: Option<usize>,
    /// For a rule that works on one coordinate at a time, the rounds that it spends on each.
    pub rounds_per_axis: usize,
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
        }
    }

    /// The same setting with inflated candidate balls.
    #[must_use]
    pub fn with_inflation(mut self) -> Self {
        self.inflated = true;
        self
    }

    /// Whether it has no theorem, so that the user may make claims.
    pub(crate) fn takes_claim(&self) -> bool {
        self.rule.takes(Parameter::Claim) || self.model == Model::Open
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
        } else if !self.takes_claim() && self.claim != Claim::default() {
            Err(SettingError::Claim(rule))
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
            Ok(())
        }
    }
}
