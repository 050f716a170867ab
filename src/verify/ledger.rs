//! A certificate's findings, each of which must be called for once and proved.

use std::collections::HashMap;

use super::flaw::{Flaw, require};
use super::frac::Frac;
use crate::certificate::execution::{Bracket, Finding};
use crate::certificate::{Check, MAX_ULPS};

pub struct Ledger<'a> {
    open: HashMap<(Check, Option<usize>, Option<usize>), &'a Finding>,
    /// The round that findings are looked up in.
    pub round: Option<usize>,
}

impl<'a> Ledger<'a> {
    pub fn new(findings: &'a [Finding]) -> Result<Self, Flaw> {
        let open: HashMap<_, _> =
            findings.iter().map(|f| ((f.check, f.round, f.process), f)).collect();
        require(open.len() == findings.len(), Flaw::SurplusFinding)?;
        Ok(Self { open, round: None })
    }

    /// The finding for an obligation. The caller must go on to [`confirm`] it.
    pub fn take(&mut self, check: Check, process: Option<usize>) -> Result<&'a Finding, Flaw> {
        self.open.remove(&(check, self.round, process)).ok_or(Flaw::MissingFinding(check, process))
    }

    /// An obligation whose bracket follows from the input alone.
    pub fn fact(
        &mut self,
        check: Check,
        process: Option<usize>,
        truth: Bracket,
    ) -> Result<(), Flaw> {
        require(self.take(check, process)?.bracket() == truth, Flaw::Unproved(check, process))
    }

    /// An obligation that `holds` decides for any δ, which is the tolerance times `ulp`.
    pub fn decide(
        &mut self,
        check: Check,
        process: Option<usize>,
        ulp: &Frac,
        holds: impl Fn(&Frac) -> bool,
    ) -> Result<(), Flaw> {
        confirm(
            self.take(check, process)?,
            ulp,
            |delta| Ok(holds(delta)),
            |delta| Ok(!holds(delta)),
        )
    }

    pub fn close(self) -> Result<(), Flaw> {
        require(self.open.is_empty(), Flaw::SurplusFinding)
    }
}

/// Proves both ends of a finding's bracket.
pub fn confirm(
    finding: &Finding,
    ulp: &Frac,
    holds: impl FnOnce(&Frac) -> Result<bool, Flaw>,
    fails: impl FnOnce(&Frac) -> Result<bool, Flaw>,
) -> Result<(), Flaw> {
    let delta = |ulps: u64| ulp * Frac::whole(ulps);
    let proved = finding.holds_at.max(finding.fails_at) <= Some(MAX_ULPS)
        && finding.holds_at.map_or(Ok(true), |ulps| holds(&delta(ulps)))?
        && finding.fails_at.map_or(Ok(true), |ulps| fails(&delta(ulps)))?;
    require(proved, Flaw::Unproved(finding.check, finding.process))
}
