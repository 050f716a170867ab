//! The search for an execution that breaks a rule, and the entry point for fuzzers.
//!
//! ```
//! use helly::engine::Step;
//! use helly::hunt::Hunt;
//! use helly::trace::{Model, Rule, Setting};
//!
//! let hunt = Hunt::new(Setting::new(5, 1, 2, Model::Sync, Rule::Mda), 1, 1000);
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
//! let setting = Setting::new(5, 1, 2, Model::Sync, Rule::Mda);
//! let trial = helly::hunt::fuzz(bytes, &setting, &mut my_rule)?;
//! trial.steer();
//! trial.assert_holds("finding.jsonl");
//! # Ok::<(), helly::engine::PlanError>(())
//! ```

mod arena;
mod attack;
mod climb;
mod decode;
mod fuzz;
mod groups;
pub(crate) mod merge;
mod mutate;
mod numbers;
mod objective;
mod restart;
mod script;
pub(crate) mod search;
mod shrink;
mod steer;
pub(crate) mod summary;
mod tally;
#[cfg(test)]
mod tests;
mod trial;

pub use arena::Arena;
pub(crate) use attack::attack;
pub use fuzz::fuzz;
pub use objective::Objective;
pub use search::{Hunt, Outcome};
pub use trial::{Ratios, Stall, Trial};
