//! The proof of a recorded execution.

mod model;
mod outcomes;
mod walk;

pub use walk::verify;
