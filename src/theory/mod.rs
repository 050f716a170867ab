//! Each rule's thresholds and constants.
//!
//! ```
//! use helly::theory::Bounds;
//! use helly::trace::{Model, Rule, Setting};
//!
//! let bounds = Bounds::of(&Setting::new(4, 1, 1000, Model::Sync, Rule::default()).with_inflation());
//! assert!(bounds.applies());
//! assert_eq!(bounds.contraction().unwrap().to_string(), "sqrt(3)/2");
//! ```

mod bounds;
mod rounds;
#[cfg(test)]
mod tests;

pub use bounds::{Bounds, algorithms};
