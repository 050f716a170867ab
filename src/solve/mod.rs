//! Exact answers to single questions: an enclosing ball, an intersection, one step of a rule.
//!
//! Each can carry a certificate for [`crate::verify`].

mod ball;
mod intersect;
mod memory;
mod options;
mod problem;
mod step;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use ball::weighted_ball;
pub use ball::{EnclosingBall, RoundedBall, core_set, enclosing_ball, rounded_enclosing_ball};
pub use intersect::{
    Candidate, Intersection, LeastInflation, Quadratic, intersect, intersect_view,
};
pub use options::Options;
pub(crate) use problem::pose;
pub use step::{Step, Value, step};

pub use crate::rules::Error;
