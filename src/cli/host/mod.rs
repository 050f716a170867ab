//! The commands, for a program that embeds helly, as the Python package does.
//!
//! Each takes its options as the command's own flags, so that they mean the same, and its data
//! from files or from memory. An answer is the command's text and JSON.

mod answers;
mod data;
mod flags;
mod reports;
mod searches;
mod worker;

pub use super::output::Failed;
pub use crate::trace::memory::{Floats, LONG, Memory};
pub use answers::{Answer, bounds, intersect, meb, step, verify};
pub use data::{Data, lent_point};
pub use reports::{Checked, check};
pub use searches::{Hunted, attack, hunt, run};
pub use worker::Worker;
