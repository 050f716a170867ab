//! Exact, certified checking of Byzantine multidimensional approximate agreement.
//!
//! | To | Use |
//! | --- | --- |
//! | build, read or write a recorded execution | [`trace`] |
//! | decide its claims | `check` |
//! | prove a report or an answer again, with little code to trust | [`verify`], [`certificate`] |
//! | find an enclosing ball, an intersection or one step | `solve` |
//! | look up a setting's thresholds and constants | `theory` |
//! | run a rule against an adversary | `engine` |
//! | search for an execution that breaks a rule | `hunt` |
//!
//! Without the default feature `checker`, only [`trace`], [`certificate`] and [`verify`] are built.
//! Exact numbers are [`BigRational`]s.

pub mod certificate;
#[doc(hidden)]
pub mod cli;
mod io;
mod text;
pub mod trace;
pub mod verify;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;

#[cfg(feature = "checker")]
pub mod check;
#[cfg(feature = "checker")]
mod claims;
#[cfg(feature = "checker")]
mod compare;
#[cfg(feature = "checker")]
pub mod engine;
#[cfg(feature = "checker")]
mod evidence;
#[cfg(feature = "checker")]
mod exact;
#[cfg(feature = "checker")]
mod figures;
#[cfg(feature = "checker")]
mod findings;
#[cfg(feature = "checker")]
mod float;
#[cfg(feature = "checker")]
mod gate;
#[cfg(feature = "checker")]
mod geometry;
#[cfg(feature = "checker")]
pub mod hunt;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "checker")]
mod report;
#[cfg(feature = "checker")]
mod rules;
#[cfg(feature = "checker")]
mod shard;
#[cfg(feature = "checker")]
pub mod solve;
#[cfg(feature = "checker")]
mod solver;
#[cfg(all(test, feature = "checker"))]
mod testing;
#[cfg(feature = "checker")]
pub mod theory;

#[cfg(feature = "checker")]
pub use geometry::{Budget, OutOfBudget};
