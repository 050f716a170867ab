//! The checker: it decides every claim about a recorded execution, and builds the certificate.
//!
//! It is fast and large, and need not be trusted: [`crate::verify`] proves its reports again.
//!
//! ```
//! use helly::certificate::{Check, Verdict};
//! use helly::check::{Options, check};
//! use helly::trace::{Header, Model, Record, Rule, Setting, Trace};
//!
//! // Two processes should meet in the middle, but one stays where it is.
//! let header = Header::new(Setting::new(2, 0, 1, Model::Sync, Rule::default()), []);
//! let trace = Trace::new(header, [
//!     Record::new(0, 0, [0.0]).with_view([0, 1]),
//!     Record::new(0, 1, [1.0]).with_view([0, 1]),
//!     Record::new(1, 0, [0.5]),
//!     Record::new(1, 1, [1.0]),
//! ])?;
//! let report = check(&trace, &Options::default().with_certificate());
//! assert_eq!(report.verdict(), Verdict::Violated);
//! let failure = &report.failures()[0];
//! assert_eq!((failure.check, failure.round, failure.process), (Check::Step, Some(0), Some(1)));
//!
//! let certificate = report.certificate().unwrap();
//! assert_eq!(helly::verify::verify_trace(certificate, &trace, None)?, Verdict::Violated);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agreement;
mod certify;
mod contraction;
mod drift;
mod hints;
mod left_out;
mod model;
mod options;
mod remedy;
mod report;
mod server;
mod summary;
mod tally;
#[cfg(test)]
pub(crate) mod tests;
mod transition;
mod validity;
mod walk;

pub(crate) use hints::Hint;
pub use options::Options;
pub(crate) use report::Unverified;
pub use report::{Failure, Report};
pub use summary::RoundSummary;
pub use walk::{check, check_rounds};
