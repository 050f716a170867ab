//! The run loop.

use super::random::Stream;
use super::round::State;
use super::{Plan, PlanError, RuleError, UpdateRule};
use crate::trace::{Record, SERVER, Trace, TraceError};

/// A recorded run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// What happened. If the run ended early, its header makes no claim of agreement.
    pub trace: Trace,
    /// What it cost.
    pub statistics: Statistics,
    /// The output that ended the run, if one did.
    pub non_finite: Option<NonFiniteOutput>,
}

/// The cost of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The rounds that were completed.
    pub rounds: usize,
    /// The messages that correct processes sent, n for each broadcast.
    /// `None` if views were drawn directly.
    pub messages: Option<u64>,
    /// The iterations of all steps together, for a rule that counts them. A server's are not recorded.
    pub iterations: Option<u64>,
    /// The most iterations that one step took.
    pub max_iterations: Option<u32>,
}

/// A correct process whose output holds NaN or an infinity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NonFiniteOutput {
    /// The round whose view produced it.
    pub round: usize,
    /// The process, or n for a server.
    pub process: usize,
}

/// Why a run failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// Nothing was run.
    #[error(transparent)]
    Plan(#[from] PlanError),
    /// The rule gave no value for a step.
    #[error("{error}")]
    Rule {
        /// The step and the cause.
        error: RuleError,
        /// The rounds so far. The failed round is the last, without views.
        partial: Box<Execution>,
    },
    /// The records are beyond the limits of a trace.
    #[error(transparent)]
    Trace(#[from] TraceError),
}

impl RunError {
    /// The rounds that were recorded before the failure.
    pub fn partial(&self) -> Option<&Execution> {
        match self {
            Self::Rule { partial, .. } => Some(partial),
            _ => None,
        }
    }
}

/// Runs `rule` as the update rule of every correct process.
///
/// The setting's resilience is not checked: below the threshold the rule may fail or diverge.
pub fn run(plan: &Plan, rule: &mut dyn UpdateRule) -> Result<Execution, RunError> {
    run_with_progress(plan, rule, &mut |_| {})
}

/// As [`run`], and tells `progress` after each round how many are complete.
pub fn run_with_progress(
    plan: &Plan,
    rule: &mut dyn UpdateRule,
    progress: &mut dyn FnMut(usize),
) -> Result<Execution, RunError> {
    let mut state = State::new(&plan.header, plan.initial_values()?);
    state.finite = plan.finite;
    let mut choices = Stream::Adversary.seeded(plan.seed);
    let mut schedule = Stream::Scheduler.seeded(plan.seed);
    let mut records: Vec<Record> = Vec::new();
    let (mut messages, mut failure, mut non_finite) = (None, None, None);
    while state.round < plan.rounds && non_finite.is_none() {
        let round = state.round;
        let mut chosen = plan.adversary.choose(&state, rule, &mut choices);
        if let Some(sent) = plan.network.deliver(&state, &mut chosen, &mut schedule) {
            *messages.get_or_insert(0) += sent;
        }
        state.add_own_values(&mut chosen.views);
        match state.advance(chosen, rule) {
            Ok(new) => records.extend(new),
            Err(error) => {
                failure = Some(error);
                break;
            }
        }
        let lost = records.last().filter(|last| last.process == SERVER && !last.value.is_finite());
        let process = state.non_finite().or(lost.map(|_| plan.header.setting.n));
        non_finite = process.map(|process| NonFiniteOutput { round, process });
        if plan.header.is_server() {
            state.values = plan.values_of_round(state.round)?;
        }
        progress(state.round);
    }

    let iterations = || records.iter().filter_map(|record| record.iterations);
    let statistics = Statistics {
        rounds: state.round,
        messages,
        iterations: iterations().map(u64::from).reduce(|sum, k| sum + k),
        max_iterations: iterations().max(),
    };
    let mut header = plan.header.clone();
    if state.round < plan.rounds {
        // Agreement is promised for the planned rounds only.
        (header.epsilon, header.r_max) = (None, None);
    }
    records.extend(state.finish());
    let execution = Execution { trace: Trace::new(header, records)?, statistics, non_finite };
    match failure {
        None => Ok(execution),
        Some(error) => Err(RunError::Rule { error, partial: Box::new(execution) }),
    }
}
