//! What a check found.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use super::summary::Measured;
use super::{Hint, RoundSummary};
use crate::certificate::{Allowance, Bracket, Certificate, Check, Tolerance, Verdict};
use crate::findings::Detail;
use crate::io::NoRoom;
use crate::rules::Exemption;
use crate::theory::Bounds;
use crate::trace::{Header, Names, Round};
use crate::verify::{Rejection, verify_rounds, with_room_to_verify};

/// The result of [`check`](super::check). It displays as on a terminal, without colour.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) header: Header,
    pub(crate) bounds: Bounds,
    pub(crate) ulps: u64,
    pub(crate) atol: Allowance,
    pub(crate) rtol: Allowance,
    /// The ulps at which every inequality holds, if those are known.
    pub(super) sufficient: Option<u64>,
    /// Each check that was made, over all its places.
    pub(crate) checks: BTreeMap<Check, Bracket>,
    pub(crate) failures: Vec<Failure>,
    pub(crate) rounds: Vec<RoundSummary>,
    pub(super) measured: Measured,
    /// The number of rounds whose outputs were checked.
    pub(super) rounds_used: usize,
    pub(crate) has_views: bool,
    /// How many outputs were not replayed, for each reason.
    pub(crate) not_replayed: BTreeMap<Exemption, usize>,
    pub(crate) hints: Vec<Hint>,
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
    pub(crate) names: Names,
}

/// A report that the verifier does not bear out, or has no memory for.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unverified {
    #[error("the checker made no certificate, which is a bug in helly")]
    Missing,
    #[error("the verifier rejects the checker's certificate, which is a bug in helly: {0}")]
    Rejected(#[from] Rejection),
    #[error(transparent)]
    NoRoom(#[from] NoRoom),
}

impl Report {
    pub(super) fn bracket(&self) -> Bracket {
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
        self.sufficient
    }

    /// The tolerance that it was made with.
    pub fn tolerance(&self) -> Tolerance {
        Tolerance { ulps: Some(self.ulps), atol: self.atol, rtol: Some(self.rtol) }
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

    /// Has the verifier prove this report of `rounds` again. Without a certificate nothing is proved.
    pub(crate) fn verify(
        &self,
        rounds: impl IntoIterator<Item = impl Borrow<Round>>,
    ) -> Result<(), Unverified> {
        let certificate = self.certificate().ok_or(Unverified::Missing)?;
        with_room_to_verify(certificate, rounds, |rounds| {
            verify_rounds(certificate, &self.header, rounds, &self.tolerance())
        })??;
        Ok(())
    }

    pub(crate) fn measured(&self) -> Measured {
        self.measured
    }

    /// The number of updates that were checked.
    pub(crate) fn rounds_used(&self) -> usize {
        self.rounds_used
    }

    /// The check that is left undecided if a pass would say nothing.
    pub(crate) fn emptiness_check(&self) -> Check {
        if self.header.is_server() { Check::Replay } else { Check::Contraction }
    }

    /// Whether each of [`Self::rounds`] belongs in a short table: all of a short execution, and of a
    /// long one its start, its end and the first that fail.
    pub(crate) fn notable_rounds(&self) -> Vec<bool> {
        let (last, mut failing) = (self.rounds.last().map_or(0, |last| last.round), 0);
        let first = self.rounds.first().map_or(0, |first| first.round);
        let notable = |round: &RoundSummary| {
            let fails = round.bracket.is_some_and(|bracket| !bracket.verdict(self.ulps).passes());
            failing += usize::from(fails);
            last < first + 24
                || round.round < first + 10
                || round.round + 3 > last
                || (fails && failing <= 6)
        };
        self.rounds.iter().map(notable).collect()
    }

    /// The number of rounds that the theorem asks for, if the header gives ε and R_max.
    pub(crate) fn rounds_proved(&self) -> Option<u64> {
        self.bounds.rounds(self.header.r_max.as_ref()?, self.header.epsilon.as_ref()?)
    }
}
