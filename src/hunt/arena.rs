//! The executions to search among.

use std::collections::BTreeSet;

use crate::certificate::{Allowance, Tolerance};
use crate::engine::{Plan, PlanError};
use crate::trace::{Model, NumberType, Setting};

/// The executions that a hunt or a fuzzer may try, and what they are held to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arena {
    /// What the rule claims to be.
    pub setting: Setting,
    /// The type that the rule computes in, which is not `exact`.
    pub numbers: NumberType,
    /// The faulty processes; by default any t or fewer.
    pub faulty: Option<BTreeSet<usize>>,
    /// The most rounds of an execution. Each has at least one, and a server's just one.
    pub rounds: usize,
    /// The checker's tolerance in units in the last place.
    pub ulps: u64,
    /// See [`Tolerance::atol`].
    pub atol: Allowance,
    /// See [`Tolerance::rtol`].
    pub rtol: Allowance,
    /// See [`Plan::finite`].
    pub finite: bool,
    /// Whether shrinking must keep what explains a failed replay.
    pub(crate) keeps_diagnosis: bool,
}

impl Arena {
    pub(crate) const DEFAULT_ROUNDS: usize = 3;

    /// Up to three rounds in doubles, with any faulty processes and the default tolerance.
    pub fn new(setting: Setting) -> Self {
        let ulps = Tolerance::default().ulps_for(setting.n, NumberType::F64);
        let rtol = Tolerance::default().rtol_for(setting.rule);
        Self {
            setting,
            numbers: NumberType::F64,
            faulty: None,
            rounds: Self::DEFAULT_ROUNDS,
            ulps,
            atol: Allowance::default(),
            rtol,
            finite: false,
            keeps_diagnosis: false,
        }
    }

    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance { ulps: Some(self.ulps), atol: self.atol, rtol: Some(self.rtol) }
    }

    /// An arena is valid if the engine would run its longest execution.
    pub(super) fn validate(&self) -> Result<(), PlanError> {
        let mut plan = Plan::new(self.setting.clone(), self.rounds, 0);
        plan.header.numbers = self.numbers;
        if let Some(faulty) = &self.faulty {
            plan.header.faulty.clone_from(faulty);
        }
        plan.initial_values().map(drop)
    }

    pub(super) fn most_rounds(&self) -> usize {
        if self.setting.model == Model::Server { 1 } else { self.rounds.max(1) }
    }

    pub(super) fn most_faulty(&self) -> usize {
        if self.setting.model == Model::NonSplit { 0 } else { self.setting.t }
    }
}
