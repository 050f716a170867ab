//! The trusted verifier.
//!
//! It derives every obligation from the input, and takes from the certificate only hints. It
//! searches for no evidence, decides nothing in floats, and uses none of the checker's code.
//!
//! ```
//! use helly::certificate::{Certificate, Verdict};
//! use helly::trace::{Overrides, read_trace};
//! use helly::verify::{RejectionKind, require_setting, verify_trace};
//!
//! let certificate = Certificate::read("certificates/executions/tight.cert.json".as_ref())?;
//! let paths = ["certificates/executions/tight.jsonl".into()];
//! let (trace, _notes) = read_trace(&paths, &Overrides::default())?;
//! assert_eq!(verify_trace(&certificate, &trace, None)?, Verdict::Holds);
//!
//! let mut wanted = Overrides::default();
//! wanted.t = Some(3);
//! let rejection = require_setting(&certificate, &wanted).unwrap_err();
//! assert_eq!(rejection.kind(), RejectionKind::Setting);
//! assert_eq!(rejection.field(), "proof.execution.setting.t");
//! assert_eq!((rejection.stated(), rejection.truth()), ("2", "3"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// To audit it, read in this order. Each part uses only those before it.
//
//   rejection      what a failure says, and the macro `require!`
//   arithmetic/    fractions, square roots, distances and weighted means
//   geometry/      what evidence proves of balls and of convex safe areas
//   obligations/   what a rule claims, a round's measures, and the ledger of findings
//   rules/         each family's theorem, and the obligations of its views
//   execution/     the walk over a trace, with the checks that name no rule
//   answers/       an enclosing ball, an intersection, a step
//   request        whether a certificate speaks of the setting that the user means
//   memory         the refusal of a round that is too large for the machine
//
// From `trace/` it takes a round's `Numbering`, whose `values` are the distinct finite points of
// its records. `value_of(p)` is the number of p's own value, or `None` if that is not finite.
// `received(p)` has one message for each sender in p's view, where none comes twice: the value of
// that sender's record whose `to` is absent or has p. It fails if p has no view, or there is no
// such record. `counts` says how many messages carry each finite value. An `Intake` is the same
// view with its senders' weights, and with one's own value for a rule that needs it.
//
// The paper is Milentijević and Schmid, "Fast Multidimensional Approximate Agreement with Optimal
// Resilience Using Ball Validity". `docs/design/trust.md` lists what else a verdict rests on.

mod answers;
pub(crate) mod arithmetic;
mod execution;
pub(crate) mod geometry;
mod memory;
pub(crate) mod obligations;
pub(crate) mod rejection;
mod request;
pub(crate) mod rules;

use std::borrow::Borrow;

pub(crate) use memory::{require_room_for_rows, with_room_to_verify};
pub use rejection::{Rejection, RejectionKind};
pub use request::require_setting;
pub(crate) use request::require_step_tolerance;

use crate::certificate::digest::{self, Digest};
use crate::certificate::{Certificate, Proof, Tolerance, Verdict};
use crate::trace::{Ball, Header, Point, Round, Trace};
use rejection::{Flaw, Locate, require};

/// Proves what `certificate` states of `trace`, and returns the verdict that it states.
///
/// A certificate made with a tolerance above the default needs that tolerance as `ulps`. One
/// with `atol` or `rtol` needs [`verify_rounds`].
pub fn verify_trace(
    certificate: &Certificate,
    trace: &Trace,
    ulps: Option<u64>,
) -> Result<Verdict, Rejection> {
    let asked = Tolerance { ulps, ..Tolerance::default() };
    verify_rounds(certificate, trace.header(), trace.rounds(), &asked)
}

/// [`verify_trace`] for rounds that arrive in order, of which it keeps three at a time.
///
/// The certificate must state the `asked` tolerance. Without `ulps`, any up to the default will do.
pub fn verify_rounds(
    certificate: &Certificate,
    header: &Header,
    rounds: impl IntoIterator<Item = impl Borrow<Round>>,
    asked: &Tolerance,
) -> Result<Verdict, Rejection> {
    let Proof::Execution(proof) = &certificate.proof else {
        return Err(other_subject(certificate, "a trace"));
    };
    let mut digest = Digest::default();
    let mut rounds = rounds.into_iter().inspect(|round| digest.round(round.borrow()));
    let outcome = request::require_format(certificate)
        .and_then(|()| request::require_header(proof, certificate.format, header))
        .and_then(|()| request::require_tolerance(proof, header, asked))
        .and_then(|()| execution::verify(proof, certificate.format, header, &mut rounds));
    // The wrong input explains every other flaw, so it is named first. That needs all rounds.
    rounds.for_each(drop);
    require_digest(certificate, &digest.finish())?;
    outcome.at(certificate.proof.field())
}

/// Proves what `certificate` states of `points`: their enclosing ball, or an answer for them as a
/// view. The setting is the certificate's own, so see [`require_setting`].
pub fn verify_points(certificate: &Certificate, points: &[Point]) -> Result<(), Rejection> {
    require_digest(certificate, &digest::of_points(points))?;
    request::require_format(certificate).at(certificate.proof.field())?;
    let outcome = match &certificate.proof {
        Proof::EnclosingBall(proof) => answers::enclosing_ball(proof, points),
        Proof::Step(proof) => answers::step(proof, certificate.format, points),
        Proof::Intersection(proof) => match &proof.view {
            Some(view) => answers::intersection_of_view(proof, certificate.format, view, points),
            None => return Err(other_subject(certificate, "points")),
        },
        Proof::Execution(_) => return Err(other_subject(certificate, "points")),
    };
    outcome.at(certificate.proof.field())
}

/// Proves what `certificate` states of the intersection of `balls`.
pub fn verify_balls(certificate: &Certificate, balls: &[Ball]) -> Result<(), Rejection> {
    require_digest(certificate, &digest::of_balls(balls))?;
    match &certificate.proof {
        Proof::Intersection(proof) if proof.view.is_none() => {
            answers::intersection_of_balls(proof, balls).at(certificate.proof.field())
        }
        _ => Err(other_subject(certificate, "balls")),
    }
}

fn require_digest(certificate: &Certificate, of_input: &str) -> Result<(), Rejection> {
    let stated = &certificate.digest;
    require!(stated == of_input, Flaw::Digest, at = "digest", "{stated}", "{of_input}");
    Ok(())
}

fn other_subject(certificate: &Certificate, input: &str) -> Rejection {
    Rejection::new(Flaw::Subject, certificate.subject().noun(), input).at("proof")
}
