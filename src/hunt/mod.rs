//! The search for an execution that breaks a rule, and the entry point for fuzzers.
//!
//! ```
//! use helly::engine::Step;
//! use helly::hunt::Hunt;
//! use helly::trace::{Model, Rule, Setting};
//!
//! let hunt = Hunt::new(Setting::new(5, 1, 2, Model::Sync, Rule::default()), 1, 1000);
//! let outcome = hunt.run(&mut |step: &Step| step.values[0].to_vec())?;
//! assert!(outcome.worst.unwrap().convicts());
//! # Ok::<(), helly::engine::PlanError>(())
//! ```
//!
//! A cargo-fuzz target for a rule of your own has this body:
//!
//! ```
//! use helly::engine::Step;
//! use helly::trace::{Model, Rule, Setting};
//!
//! # let bytes: &[u8] = b"any bytes at all";
//! # let mut my_rule = |step: &Step| helly::engine::UpdateRule::update(&mut helly::engine::Builtin::default(), step).unwrap().value;
//! let setting = Setting::new(5, 1, 2, Model::Sync, Rule::default());
//! let trial = helly::hunt::fuzz(bytes, &setting, &mut my_rule)?;
//! trial.steer();
//! trial.assert_holds("finding.jsonl");
//! # Ok::<(), helly::engine::PlanError>(())
//! ```

mod decode;
pub(crate) mod merge;
mod mutate;
mod restart;
mod script;
pub(crate) mod search;
mod shrink;
mod steer;
pub(crate) mod summary;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::BTreeSet;

pub use search::{Hunt, Objective, Outcome};
pub use trial::{Ratios, Stall, Trial};

use crate::certificate::DEFAULT_ULPS;
use crate::engine::{Plan, PlanError, UpdateRule};
use crate::trace::{Model, NumberType, Setting};

/// The executions that a hunt or a fuzzer may try, and what they are held to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Arena {
    /// What the rule claims to be.
    pub setting: Setting,
    /// The type that the rule computes in: `f64` or `f32`.
    pub numbers: NumberType,
    /// The faulty processes; by default any t or fewer.
    pub faulty: Option<BTreeSet<usize>>,
    /// The most rounds of an execution. Each has at least one.
    pub rounds: usize,
    /// The checker's tolerance.
    pub ulps: u64,
}

impl Arena {
    pub(crate) const DEFAULT_ROUNDS: usize = 3;

    /// Up to three rounds in doubles, with any faulty processes and the default tolerance.
    pub fn new(setting: Setting) -> Self {
        Self {
            setting,
            numbers: NumberType::F64,
            faulty: None,
            rounds: Self::DEFAULT_ROUNDS,
            ulps: DEFAULT_ULPS,
        }
    }

    /// As [`fuzz`], in this arena.
    pub fn fuzz(&self, bytes: &[u8], rule: &mut dyn UpdateRule) -> Result<Trial, PlanError> {
        self.validate()?;
        let mut bytes = bytes.iter().copied();
        Ok(decode::script(self, &mut || bytes.next().unwrap_or(0)).play(self, rule))
    }

    /// An arena is valid if the engine would run its longest execution.
    fn validate(&self) -> Result<(), PlanError> {
        let mut plan = Plan::new(self.setting.clone(), self.rounds, 0);
        plan.header.numbers = self.numbers;
        if let Some(faulty) = &self.faulty {
            plan.header.faulty.clone_from(faulty);
        }
        plan.initial_values().map(drop)
    }

    fn most_faulty(&self) -> usize {
        if self.setting.model == Model::NonSplit { 0 } else { self.setting.t }
    }
}

/// Turns any `bytes` into an execution that is legal in `setting`, runs `rule` in it and checks it
/// exactly. Only an invalid setting is an error.
///
/// Each byte has a fixed meaning and missing ones are zeros, so a small change of the bytes is a
/// small change of the execution. For a small n, about `8·n·(d + 3)` bytes describe one in full.
pub fn fuzz(
    bytes: &[u8],
    setting: &Setting,
    rule: &mut dyn UpdateRule,
) -> Result<Trial, PlanError> {
    Arena::new(setting.clone()).fuzz(bytes, rule)
}
