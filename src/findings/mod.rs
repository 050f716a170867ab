//! What all checks share: the round that they are given, the tolerance, and what they return.

mod bounding_box;
mod convex;
mod coordinates;
mod detail;
mod extent;
mod finding;
mod round_tolerance;
pub(crate) mod sift;
pub(crate) mod tolerance;
mod transition;

pub(crate) use bounding_box::{BoundingBox, Side};
pub(crate) use convex::{hull_findings, safe_area_findings};
pub(crate) use coordinates::{Errors, WorstCoordinate};
pub(crate) use detail::{Detail, Fault, Region, Squared};
pub(crate) use extent::Extent;
pub(crate) use finding::Finding;
pub(crate) use round_tolerance::{NOISE_FLOOR, RoundTolerance};
pub(crate) use transition::{Context, Group, Outputs, Stage, Transition, for_each_output, view_of};
