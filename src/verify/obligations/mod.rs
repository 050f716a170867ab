//! What is to be proved of an execution, and the bookkeeping that lets nothing be skipped.

mod bounding_box;
mod claims;
mod extent;
mod ledger;
mod replay;
mod tolerance;
mod transition;

pub use bounding_box::{AxisErrors, BoundingBox};
pub use claims::{Basis, Claims, Contraction, Drift, Guard, Promise, Subsets, Validity};
pub use extent::Extent;
pub use ledger::{Ledger, Obligation, Process, Proof};
pub use replay::Nearness;
pub use tolerance::{Delta, Tolerances, spacing};
pub use transition::{Group, Stage, Transition};
