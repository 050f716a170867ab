//! The trusted verifier.
//!
//! It derives every obligation from the input, and takes from the certificate only hints. It does
//! no search, decides nothing in floats, and shares neither arithmetic nor formulas with the checker.

mod answers;
mod averages;
mod balls;
pub(crate) mod convex;
mod execution;
mod flaw;
pub(crate) mod frac;
mod intersection;
mod ledger;
mod model;
mod outcomes;
mod space;
mod steps;
mod theorem;

use std::borrow::Borrow;

pub(crate) use flaw::Flaw;
pub use flaw::Rejection;
use flaw::require;

use crate::certificate::digest::{self, Digest};
use crate::certificate::{Certificate, DEFAULT_ULPS, MAX_ULPS, Proof, Verdict};
use crate::trace::{Ball, Header, Point, Round, Trace};

/// Proves what `certificate` states of `trace`, and returns the verdict that it states.
///
/// A certificate made with a tolerance above the default needs that tolerance as `ulps`.
pub fn verify_trace(
    certificate: &Certificate,
    trace: &Trace,
    ulps: Option<u64>,
) -> Result<Verdict, Rejection> {
    verify_rounds(certificate, trace.header(), trace.rounds().iter(), ulps)
}

/// [`verify_trace`] for rounds that arrive in order, of which it keeps three at a time.
pub(crate) fn verify_rounds(
    certificate: &Certificate,
    header: &Header,
    rounds: impl Iterator<Item = impl Borrow<Round>>,
    ulps: Option<u64>,
) -> Result<Verdict, Rejection> {
    let Proof::Execution(proof) = &certificate.proof else {
        return Err(Flaw::Subject.into());
    };
    let mut digest = Digest::default();
    let mut rounds = rounds.inspect(|round| digest.round(round.borrow()));
    let agreed =
        ulps.map_or(proof.ulps <= DEFAULT_ULPS, |ulps| ulps == proof.ulps && ulps <= MAX_ULPS);
    let outcome = require(proof.header() == *header, Flaw::Setting)
        .and(require(agreed, Flaw::Tolerance(proof.ulps)))
        .map_err(Rejection::from)
        .and_then(|()| execution::verify(proof, header, &mut rounds));
    // The wrong input explains every other flaw, so it is named first.
    rounds.for_each(drop);
    require(digest.finish() == certificate.digest, Flaw::Digest)?;
    outcome
}

/// Proves what `certificate` states of `points`: their enclosing ball, or an answer for them as a view.
pub fn verify_points(certificate: &Certificate, points: &[Point]) -> Result<(), Rejection> {
    require(digest::of_points(points) == certificate.digest, Flaw::Digest)?;
    let d = points.first().ok_or(Flaw::Input)?.dimension();
    require(points.iter().all(|point| point.dimension() == d), Flaw::Input)?;
    Ok(match &certificate.proof {
        Proof::EnclosingBall(proof) => answers::enclosing_ball(proof, points),
        Proof::Intersection(proof) => intersection::of_view(proof, points),
        Proof::Step(proof) => answers::step(proof, points),
        Proof::Execution(_) => Err(Flaw::Subject),
    }?)
}

/// Proves what `certificate` states of the intersection of `balls`.
pub fn verify_balls(certificate: &Certificate, balls: &[Ball]) -> Result<(), Rejection> {
    require(digest::of_balls(balls) == certificate.digest, Flaw::Digest)?;
    match &certificate.proof {
        Proof::Intersection(proof) if proof.view.is_none() => {
            Ok(intersection::of_balls(proof, balls)?)
        }
        _ => Err(Flaw::Subject.into()),
    }
}
