//! Convex safe areas: the intersection of the hulls of all sub-multisets that lack `drop` values.
//!
//! Where no value can be dropped the area is a hull, and all work is on distances. Otherwise it is
//! cut out by half-spaces through the view's values, in coordinates of the view's affine hull.

mod chart;
mod halfspaces;
mod hull;
mod large_hull;
pub(crate) mod linear;
mod nearest;
mod projection;
mod removal;
pub(crate) mod vertices;

pub(crate) use projection::{Projection, SafeArea, project};

use super::View;

/// Whether every sub-multiset keeps a copy of every value, so that the area is the view's hull.
pub(crate) fn is_hull(view: &View) -> bool {
    view.values().all(|value| view.counts[value] > view.drop)
}
