//! A certificate's findings. The input must call for each exactly once, and each must be proved.
//!
//! A finding states a *bracket*: a tolerance `holds_at` at which its check holds, and a tolerance
//! `fails_at` at which it fails. Either may be missing. Every check that holds for some δ holds for
//! each larger one, so these two say all that is known.
//!
//! The only ways to close an obligation are the four methods below, and each of them proves both
//! ends of the bracket. No finding ever leaves the ledger unproved.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use super::{Delta, Tolerances};
use crate::certificate::balls::Candidates;
use crate::certificate::execution::{Execution, Finding};
use crate::certificate::{Bracket, Check, MAX_ULPS};
use crate::trace::SERVER;
use crate::verify::geometry::Distance;
use crate::verify::rejection::{Flaw, Locate, Rejection, absent, require};

/// A process, by its number in the trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Process(pub usize);

/// One check at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Obligation {
    pub check: Check,
    pub round: Option<usize>,
    pub process: Option<Process>,
}

impl Obligation {
    pub fn new(check: Check, round: impl Into<Option<usize>>) -> Self {
        Self { check, round: round.into(), process: None }
    }

    /// A finding about the server names no process.
    pub fn of(self, process: Process) -> Self {
        Self { process: Some(process).filter(|process| process.0 != SERVER), ..self }
    }

    pub fn of_finding(finding: &Finding) -> Self {
        Self { check: finding.check, round: finding.round, process: finding.process.map(Process) }
    }

    /// Says which finding a rejection is about.
    fn blame(self, rejection: Rejection, field: impl fmt::Display) -> Rejection {
        let process = self.process.map(|process| process.0);
        rejection.at(field).of_finding(self.check, self.round, process)
    }
}

/// What shows that a check holds, or that it fails, when each output may be off by δ.
/// An answer of `false` means only that it is not shown.
pub trait Proof {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection>;
    fn fails(&self, delta: &Delta) -> Result<bool, Rejection>;
}

impl<P: Proof> Proof for &P {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        (*self).holds(delta)
    }

    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        (*self).fails(delta)
    }
}

/// A test that is right both ways.
struct Decision<F>(F);

impl<F: Fn(&Delta) -> bool> Proof for Decision<F> {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.0(delta))
    }

    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(!self.0(delta))
    }
}

/// A proved distance decides whether a point is within δ of an area.
impl Proof for Distance {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.is_at_most(&delta.length))
    }

    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(!self.is_at_most(&delta.length))
    }
}

pub struct Ledger<'a> {
    /// The findings that were not called for yet, each with its place in the list.
    unclaimed: HashMap<Obligation, (usize, &'a Finding)>,
    /// Likewise the rounds' candidate balls.
    candidates: BTreeMap<usize, &'a Candidates>,
}

impl<'a> Ledger<'a> {
    pub fn new(proof: &'a Execution) -> Result<Self, Rejection> {
        let mut unclaimed = HashMap::with_capacity(proof.findings.len());
        for (place, finding) in proof.findings.iter().enumerate() {
            let obligation = Obligation::of_finding(finding);
            if unclaimed.insert(obligation, (place, finding)).is_some() {
                let twice = Rejection::new(Flaw::SurplusFinding, "a second finding", "one at most");
                return Err(obligation.blame(twice, format_args!("findings[{place}]")));
            }
        }
        let rounds = proof.rounds.iter().enumerate();
        let candidates = rounds.filter_map(|(r, round)| Some((r, round.candidates.as_ref()?)));
        Ok(Self { unclaimed, candidates: candidates.collect() })
    }

    /// An obligation that no tolerance changes, and that `holds` or not.
    pub fn fact(&mut self, obligation: Obligation, holds: bool) -> Result<(), Rejection> {
        self.settle(obligation, |finding| require_bracket(finding, Bracket::of(holds)))
    }

    /// An obligation that cannot be decided. Its finding must say so, which rules out a pass.
    pub fn undecided(&mut self, obligation: Obligation) -> Result<(), Rejection> {
        self.settle(obligation, |finding| require_bracket(finding, Bracket::UNKNOWN))
    }

    /// An obligation that `holds` decides for any δ.
    pub fn decide(
        &mut self,
        obligation: Obligation,
        tolerances: &Tolerances,
        holds: impl Fn(&Delta) -> bool,
    ) -> Result<(), Rejection> {
        self.prove(obligation, tolerances, |_| Ok(Decision(holds)))
    }

    /// An obligation whose proof `read` makes, from the evidence in the finding if it needs any.
    pub fn prove<P: Proof>(
        &mut self,
        obligation: Obligation,
        tolerances: &Tolerances,
        read: impl FnOnce(&'a Finding) -> Result<P, Rejection>,
    ) -> Result<(), Rejection> {
        self.settle(obligation, |finding| {
            // A search that ran out of budget states nothing, and has nothing to show.
            if finding.bracket() == Bracket::UNKNOWN && !finding.has_evidence() {
                return Ok(());
            }
            let proof = read(finding)?;
            if let Some(ulps) = finding.holds_at {
                let exactly = ulps == 0 && !finding.inexact;
                let delta = if exactly { Delta::zero() } else { tolerances.at(ulps) };
                let shown = ulps <= MAX_ULPS && proof.holds(&delta)?;
                require!(
                    shown,
                    Flaw::Unproved,
                    at = "holds_at",
                    "it holds at {ulps} ulps",
                    "not shown"
                );
            }
            if let Some(ulps) = finding.fails_at {
                let shown = ulps <= MAX_ULPS && proof.fails(&tolerances.at(ulps))?;
                require!(
                    shown,
                    Flaw::Unproved,
                    at = "fails_at",
                    "it fails at {ulps} ulps",
                    "not shown"
                );
            }
            Ok(())
        })
    }

    fn settle(
        &mut self,
        obligation: Obligation,
        prove: impl FnOnce(&'a Finding) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        let Some((place, finding)) = self.unclaimed.remove(&obligation) else {
            let missing = Rejection::new(Flaw::MissingFinding, "no finding", "one is called for");
            return Err(obligation.blame(missing, "findings"));
        };
        prove(finding).map_err(|flaw| obligation.blame(flaw, format_args!("findings[{place}]")))
    }

    /// The evidence about a round's candidate balls, for the rule that goes on to prove it.
    pub fn candidates(&mut self, round: usize) -> Option<&'a Candidates> {
        self.candidates.remove(&round)
    }

    /// Nothing may be left that the input did not call for.
    pub fn close(self) -> Result<(), Rejection> {
        if let Some((&round, candidates)) = self.candidates.first_key_value() {
            return absent(Some(candidates), "candidates").in_round(round);
        }
        let Some((place, finding)) = self.unclaimed.into_values().min_by_key(|entry| entry.0)
        else {
            return Ok(());
        };
        let surplus = Rejection::new(Flaw::SurplusFinding, "a finding", "none is called for");
        Err(Obligation::of_finding(finding).blame(surplus, format_args!("findings[{place}]")))
    }
}

fn require_bracket(finding: &Finding, truth: Bracket) -> Result<(), Rejection> {
    let stated = finding.bracket();
    require!(stated == truth, Flaw::Unproved, "{stated}", "{truth}");
    Ok(())
}
