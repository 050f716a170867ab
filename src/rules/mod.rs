//! The rules.

pub(crate) mod balls;
pub(crate) mod convex;
pub(crate) mod mda;
