//! What the engine asks of an update rule.

use std::error::Error;

use super::ExecError;
use crate::trace::{Model, Names, SERVER, Setting};

/// What one correct process knows when it computes its next value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The round, from 0.
    pub round: usize,
    /// The process that computes. In the asynchronous model it may be missing from `senders`.
    /// A server has the number n.
    pub process: usize,
    /// The algorithm's parameters.
    pub setting: &'a Setting,
    /// The senders that it heard, in increasing order.
    pub senders: &'a [usize],
    /// The value of each of `senders`. Those of faulty senders may hold NaN and infinities.
    pub values: &'a [&'a [f64]],
}

impl<'a> Step<'a> {
    /// The step of process 0 in round 0, for calling a rule outside a run.
    pub fn new(setting: &'a Setting, senders: &'a [usize], values: &'a [&'a [f64]]) -> Self {
        Self { round: 0, process: 0, setting, senders, values }
    }

    /// A failure of this step.
    pub fn error(&self, failure: impl Into<RuleFailure>) -> RuleError {
        let is_server = self.setting.model == Model::Server;
        RuleError { round: self.round, process: self.process, failure: failure.into(), is_server }
    }
}

/// A rule's answer to one [`Step`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Update {
    /// The process's next value.
    pub value: Vec<f64>,
    /// The iterations that it took, for a rule that counts them.
    pub iterations: Option<u32>,
}

impl Update {
    /// The same update with its iteration count.
    #[must_use]
    pub fn with_iterations(mut self, iterations: u32) -> Self {
        self.iterations = Some(iterations);
        self
    }
}

impl From<Vec<f64>> for Update {
    fn from(value: Vec<f64>) -> Self {
        Self { value, iterations: None }
    }
}

/// A step for which the rule gave no value. Made by [`Step::error`].
#[derive(Debug, thiserror::Error)]
#[error("round {round}, {}: {failure}", Names::default().actor(if *.is_server { SERVER } else { *.process }))]
#[non_exhaustive]
pub struct RuleError {
    /// The round of the step.
    pub round: usize,
    /// The process of the step.
    pub process: usize,
    /// Why there is no value.
    pub failure: RuleFailure,
    is_server: bool,
}

/// Why a rule gave no value.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RuleFailure {
    /// No point lies in every candidate set of the view.
    #[error("the safe area is empty")]
    EmptySafeArea,
    /// The value has the wrong number of coordinates.
    #[error("the rule returned {found} coordinates, but d is {expected}")]
    WrongDimension {
        /// The setting's d.
        expected: usize,
        /// The length of the value.
        found: usize,
    },
    /// [`UpdateRule::update_round`] did not return one update for each step.
    #[error("the rule returned {found} updates for a round of {expected} steps")]
    WrongCount {
        /// The number of steps.
        expected: usize,
        /// The number of updates.
        found: usize,
    },
    /// The program behind an [`Exec`](super::Exec) failed.
    #[error(transparent)]
    Exec(#[from] ExecError),
    /// A [`Builtin`](super::Builtin) rule is not defined here, or ran out of budget.
    #[error(transparent)]
    Builtin(#[from] crate::solve::Error),
    /// A failure of the rule's own.
    #[error(transparent)]
    Other(#[from] Box<dyn Error + Send + Sync>),
}

/// How a correct process turns its view into its next value.
///
/// Every closure `|step: &Step| -> Vec<f64>` is a rule.
pub trait UpdateRule {
    /// The next value of one process.
    fn update(&mut self, step: &Step) -> Result<Update, RuleError>;

    /// The updates of a round's steps, in their order. Override it to share work among them or
    /// to run them in parallel; of several failures, always return the same one.
    fn update_round(&mut self, steps: &[Step]) -> Result<Vec<Update>, RuleError> {
        steps.iter().map(|step| self.update(step)).collect()
    }

    /// A cheap estimate of [`Self::update`] without side effects, with which the greedy adversary
    /// compares moves. `None`, the default, if the rule cannot be probed or fails on this view.
    ///
    /// One estimate serves all processes that have the same view.
    fn preview(&self, _step: &Step) -> Option<Vec<f64>> {
        None
    }
}

impl<F: FnMut(&Step) -> Vec<f64>> UpdateRule for F {
    fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
        Ok(self(step).into())
    }
}

/// A closure that is cheap and keeps no state, so that the greedy adversary may probe it.
#[derive(Clone, Copy, Debug)]
pub struct Stateless<F>(pub F);

impl<F: Fn(&Step) -> Vec<f64>> UpdateRule for Stateless<F> {
    fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
        Ok(self.0(step).into())
    }

    fn preview(&self, step: &Step) -> Option<Vec<f64>> {
        Some(self.0(step))
    }
}
