//! What all checks share: the round that they are given, the tolerance, and what they return.

mod convex;
mod coordinates;
mod detail;
mod extent;
mod finding;
mod round_tolerance;
pub(crate) mod tolerance;
mod transition;

pub(crate) use convex::{hull_findings, safe_area_findings};
pub(crate) use coordinates::{Errors, WorstCoordinate};
pub(crate) use detail::{Detail, Fault, Region, Squared};
pub(crate) use extent::Extent;
pub(crate) use finding::Finding;
pub(crate) use round_tolerance::{NOISE_FLOOR, RoundTolerance};
pub(crate) use transition::{Context, Group, Stage, Transition, for_each_output, view_of};
