//! What a check found.

use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;
use serde::Serialize;

use super::{Detail, Hint};
use crate::certificate::execution::Bracket;
use crate::certificate::{Certificate, Check, Verdict};
use crate::exact::{Rational, approximate_root, big_rational};
use crate::theory::{Bounds, Mechanism};
use crate::trace::{Header, Trace};
use crate::verify::{Rejection, verify_trace};

/// The result of [`check`](super::check). It displays as on a terminal, without colour.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) header: Header,
    pub(crate) bounds: Bounds,
    pub(crate) ulps: u64,
    /// Each check that was made, over all its places.
    pub(crate) checks: BTreeMap<Check, Bracket>,
    pub(crate) failures: Vec<Failure>,
    pub(crate) rounds: Vec<RoundSummary>,
    pub(super) measured: Measured,
    pub(crate) has_views: bool,
    /// The outputs of `adaptive` that were not replayed.
    pub(crate) not_replayed: usize,
    pub(crate) hints: BTreeSet<Hint>,
    pub(crate) certificate: Option<Certificate>,
}

/// A check that is violated or undecided at one place. It displays as an explanation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// Which check.
    pub check: Check,
    /// Violated or undecided.
    pub verdict: Verdict,
    /// The round whose views produced the outputs in question.
    pub round: Option<usize>,
    /// The process whose output or view is at fault, or the sender that equivocated.
    pub process: Option<usize>,
    pub(crate) bracket: Bracket,
    pub(crate) detail: Detail,
}

/// The correct values of one round, and what came of its views. Lengths are squared.
#[derive(Clone, Debug)]
pub struct RoundSummary {
    pub(crate) round: usize,
    pub(crate) radius: Option<Rational>,
    pub(crate) diameter: Option<Rational>,
    /// The largest distance of a correct value from the centre of round 0.
    pub(crate) reach: Option<Rational>,
    pub(crate) noise_floor: bool,
    /// δ for one ulp, rounded.
    pub(crate) ulp: f64,
    /// Next size over this size, of what the rule claims to contract, or else of the radius.
    pub(crate) ratio: Option<Rational>,
    /// Bounds on λ*.
    pub(crate) inflation: Option<(Rational, Option<Rational>)>,
    /// All checks of this round together; `None` for the last.
    pub(crate) bracket: Option<Bracket>,
}

impl RoundSummary {
    /// The round, from 0.
    pub fn round(&self) -> usize {
        self.round
    }

    /// The squared radius of the correct values, unless one of them is not finite.
    pub fn radius_squared(&self) -> Option<BigRational> {
        self.radius.as_ref().map(big_rational)
    }

    /// Whether the radius is so near the tolerance that this round's checks say little.
    pub fn at_noise_floor(&self) -> bool {
        self.noise_floor
    }
}

/// A report that the verifier does not bear out.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unverified {
    #[error("the checker made no certificate, which is a bug in helly")]
    Missing,
    #[error("the verifier rejects the checker's certificate, which is a bug in helly: {0}")]
    Rejected(#[from] Rejection),
}

/// Why a check was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, thiserror::Error)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LeftOut {
    #[error("the trace has no views")]
    NoViews,
    #[error("no epsilon is given")]
    NoEpsilon,
    #[error("not claimed for this rule")]
    NotClaimed,
    #[error(
        "adaptive has no single right output on a view that spans the space; step tests it there"
    )]
    SpanningViews,
    #[error("a failure leaves nothing to compute it from")]
    NotComputable,
}

/// The worst figures of an execution, rounded. Rounds at the noise floor do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Measured {
    /// Of what the rule claims to contract, or else of the radius.
    pub contraction: Option<f64>,
    pub radius_contraction: Option<f64>,
    pub diameter_contraction: Option<f64>,
    /// The largest distance of an output from the centre of round 0, over the radius of round 0.
    pub validity: Option<f64>,
    /// A bound above the largest λ*.
    pub inflation: Option<f64>,
}

impl Measured {
    /// Takes in the step from `before` to `after`, in an execution that began with `start`.
    pub(super) fn add(&mut self, [start, before, after]: [&RoundSummary; 3]) {
        let quotient = |above: &Option<Rational>, below: &Option<Rational>| {
            Some(above.as_ref()? / below.as_ref().filter(|x| **x > 0)?)
        };
        let raise = |worst: &mut Option<f64>, squared: Option<Rational>| {
            *worst =
                squared.as_ref().map(approximate_root).into_iter().chain(*worst).reduce(f64::max);
        };
        if !before.noise_floor {
            raise(&mut self.contraction, before.ratio.clone());
            raise(&mut self.radius_contraction, quotient(&after.radius, &before.radius));
            raise(&mut self.diameter_contraction, quotient(&after.diameter, &before.diameter));
        }
        raise(
            &mut self.validity,
            quotient(&after.reach, &start.radius).filter(|_| !start.noise_floor),
        );
        raise(&mut self.inflation, before.inflation.as_ref().and_then(|(_, upper)| upper.clone()));
    }
}

impl Report {
    fn bracket(&self) -> Bracket {
        self.checks.values().fold(Bracket::HOLDS, |all, bracket| all.and(*bracket))
    }

    /// The worst verdict of any check.
    pub fn verdict(&self) -> Verdict {
        self.bracket().verdict(self.ulps)
    }

    /// The verdict of one check over all rounds, or `None` if it was left out.
    pub fn verdict_of(&self, check: Check) -> Option<Verdict> {
        self.checks.get(&check).map(|bracket| bracket.verdict(self.ulps))
    }

    /// The least tolerance at which everything holds. `None` if none is enough, or if the work
    /// budget did not pin it down.
    pub fn ulps_needed(&self) -> Option<u64> {
        self.bracket().needed()
    }

    /// A tolerance at which everything holds: [`Self::ulps_needed`] where that is known.
    pub(crate) fn ulps_sufficient(&self) -> Option<u64> {
        self.bracket().holds_at
    }

    /// Everything that is violated or undecided, by round, check and process.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The rounds up to the first that is incomplete.
    pub fn rounds(&self) -> &[RoundSummary] {
        &self.rounds
    }

    /// The certificate, if the options asked for one.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// Has the verifier prove this report of `trace` again. Without a certificate nothing is proved.
    pub(crate) fn verify(&self, trace: &Trace) -> Result<(), Unverified> {
        verify_trace(self.certificate().ok_or(Unverified::Missing)?, trace, Some(self.ulps))?;
        Ok(())
    }

    /// The checks that were not made, or for `replay` not everywhere, with the reason.
    pub(crate) fn left_out(&self) -> Vec<(Check, LeftOut)> {
        use Mechanism::{Average, Balls, ConvexSafe, Midpoint};
        let (bounds, mechanism) = (&self.bounds, self.bounds.mechanism);
        let reason = |check: Check| {
            let claimed = match check {
                Check::Model | Check::Agreement => true,
                Check::Intersection | Check::Drift => mechanism == Balls,
                Check::Step => matches!(mechanism, Balls | ConvexSafe),
                Check::Replay => matches!(mechanism, Balls | Average | Midpoint),
                Check::Contraction => mechanism == Balls || bounds.contraction().is_some(),
                Check::Validity => mechanism != Mechanism::Unknown || bounds.validity().is_some(),
            };
            match check {
                Check::Replay if self.not_replayed > 0 => Some(LeftOut::SpanningViews),
                _ if self.checks.contains_key(&check) => None,
                _ if !claimed => Some(LeftOut::NotClaimed),
                Check::Agreement if self.header.epsilon.is_none() => Some(LeftOut::NoEpsilon),
                Check::Intersection | Check::Step | Check::Replay if !self.has_views => {
                    Some(LeftOut::NoViews)
                }
                _ => Some(LeftOut::NotComputable),
            }
        };
        Check::ALL.into_iter().filter_map(|check| Some((check, reason(check)?))).collect()
    }

    pub(crate) fn measured(&self) -> Measured {
        self.measured
    }

    /// The number of updates that were checked.
    pub(crate) fn rounds_used(&self) -> usize {
        self.rounds.last().map_or(0, |last| last.round)
    }

    /// Whether each of [`Self::rounds`] belongs in a short table: all of a short execution, and of a
    /// long one its start, its end and the first that fail.
    pub(crate) fn notable_rounds(&self) -> Vec<bool> {
        let (last, mut failing) = (self.rounds_used(), 0);
        let notable = |round: &RoundSummary| {
            let fails = round.bracket.is_some_and(|bracket| !bracket.verdict(self.ulps).passes());
            failing += usize::from(fails);
            last < 24 || round.round < 10 || round.round + 3 > last || (fails && failing <= 6)
        };
        self.rounds.iter().map(notable).collect()
    }

    /// The number of rounds that the theorem asks for, if the header gives ε and R_max.
    pub(crate) fn rounds_proved(&self) -> Option<u64> {
        self.bounds.rounds(self.header.r_max.as_ref()?, self.header.epsilon.as_ref()?)
    }
}
