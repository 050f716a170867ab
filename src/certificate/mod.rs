//! Certificates: what is claimed of an input, and the hints with which the verifier proves it.
//!
//! `docs/reference/certificates.md` specifies the format.

pub(crate) mod answers;
pub(crate) mod balls;
mod bracket;
pub(crate) mod convex;
pub(crate) mod digest;
pub(crate) mod distances;
pub(crate) mod execution;
mod file;
mod numbers;
mod proof;
mod setting;
mod statement;
pub(crate) mod subsets;
mod tolerance;
mod verdict;

pub(crate) use bracket::Bracket;
pub use file::UnreadableCertificate;
pub(crate) use numbers::{Int, Ratio, Weights, surd_text};
pub use proof::{Certificate, Subject};
pub(crate) use proof::{Format, Proof};
#[cfg(feature = "checker")]
pub(crate) use statement::{describe_allowances, describe_header, describe_setting};
pub use tolerance::{Allowance, InvalidAllowance, Tolerance};
pub use verdict::{Check, DEFAULT_ULPS, MAX_ULPS, Verdict};
