//! What is to be proved of an execution, and the bookkeeping that lets nothing be skipped.

mod claims;
mod extent;
mod ledger;
mod spacing;
mod transition;

pub use claims::{Basis, Claims, Contraction, Drift, Promise, Subsets, Validity};
pub use extent::Extent;
pub use ledger::{Ledger, Obligation, Process, Proof};
pub use spacing::spacing;
pub use transition::{Group, Stage, Transition};
