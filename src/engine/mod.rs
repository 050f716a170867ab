//! The float engine: rules, networks and adversaries.
//!
//! [`run`] plays network and adversary around an [`UpdateRule`] and records a trace. The same
//! [`Plan`] and rule give the same trace, bit for bit.
//!
//! ```
//! use helly::engine::{Plan, Step, run};
//! use helly::trace::{Model, Rule, Setting};
//!
//! let plan = Plan::new(Setting::new(7, 2, 2, Model::Sync, Rule::Custom), 3, 1);
//! let execution = run(&plan, &mut |step: &Step| step.values[0].to_vec())?;
//! assert_eq!(execution.trace.rounds().len(), 4);
//! # Ok::<(), helly::engine::RunError>(())
//! ```

mod adversary;
mod builtin;
mod exec;
mod exec_error;
mod network;
mod plan;
mod plan_error;
pub(crate) mod random;
pub(crate) mod round;
mod rule;
mod run;
#[cfg(test)]
mod tests;

pub use adversary::Adversary;
pub use builtin::Builtin;
pub use exec::Exec;
#[cfg(feature = "internals")]
pub(crate) use exec::wire;
pub use exec_error::ExecError;
pub use network::Network;
pub use plan::Plan;
pub use plan_error::PlanError;
pub use rule::{RuleError, RuleFailure, Stateless, Step, Update, UpdateRule};
pub use run::{Execution, NonFiniteOutput, RunError, Statistics, run, run_with_progress};
