//! The one convex solver, for `min over x of max_j (|x − c_j|² − s_j)`.
//!
//! Enclosing balls, deepest points and the nearest point of a hull are all this problem. The float
//! solver guesses a support, and the exact one confirms or corrects it. Nothing from floats is
//! believed without an error bound or that confirmation.

mod exact;
mod float;
mod modular;

pub(crate) use exact::{Basis, ExactProblem};
pub(crate) use float::{FloatProblem, Solution, Solver};
