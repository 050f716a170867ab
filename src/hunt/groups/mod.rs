//! The search over a few groups of equal values, which is what the worst executions look like.
//!
//! It works on *sketches*, which it judges in floats and with one step for each distinct view. No
//! figure of a sketch is ever reported: those that it finds are played in full, and checked exactly.

mod change;
mod judge;
mod outline;
mod race;
mod sketch;
mod symmetry;
#[cfg(test)]
mod tests;

pub(super) use judge::Judge;
pub(super) use race::race;
