//! Enclosing balls, intersections, inflation, candidate balls and safe areas.

mod beta;
mod budget;
mod candidates;
pub(crate) mod cloud;
mod combination;
mod common;
pub(crate) mod convex;
pub(crate) mod core_set;
mod deepest;
mod enclosing;
mod enclosures;
mod inflation;
pub(crate) mod line;
mod pool;
pub(crate) mod rough;
mod set;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use budget::{Abandonment, binomial, exact_solve_cost, pair_cost};
pub use budget::{Budget, OutOfBudget};
pub(crate) use candidates::{Candidates, Cover};
pub(crate) use combination::Combination;
pub(crate) use common::CommonPoint;
pub(crate) use deepest::Deepest;
pub(crate) use enclosing::{Enclosing, cloud_of, diameter, enclosing};
pub(crate) use inflation::Inflation;
pub(crate) use pool::{Pool, Sphere};
pub(crate) use set::{Set, View};
pub(crate) use table::{FLOOR, Probe, Table, rounding};
