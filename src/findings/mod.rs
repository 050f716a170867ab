//! What all checks share: the round that they are given, the tolerance, and what they return.

mod convex;
mod detail;
mod extent;
mod finding;
pub(crate) mod tolerance;
mod transition;

pub(crate) use convex::{hull_findings, safe_area_findings};
pub(crate) use detail::{Detail, Fault, Squared};
pub(crate) use extent::Extent;
pub(crate) use finding::Finding;
pub(crate) use transition::{Context, Group, Stage, Transition, for_each_output, view_of};
