//! The verdict, and whether a pass would mean anything.
//!
//! These read the certificate's findings. Each of those is proved, or the ledger will not close.

use crate::certificate::execution::{Execution, Finding};
use crate::certificate::{Bracket, Check, Format, Verdict};
use crate::trace::Header;
use crate::verify::obligations::{Claims, Extent, Ledger, Obligation, Tolerances};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// The bracket of these findings together.
fn together<'a>(findings: impl Iterator<Item = &'a Finding>) -> Bracket {
    findings.fold(Bracket::HOLDS, |all, finding| all.and(finding.bracket()))
}

/// Once every finding is proved, the verdict is that of all their brackets together.
pub fn conclusion(proof: &Execution) -> Result<Verdict, Rejection> {
    let all = together(proof.findings.iter());
    let stated = proof.verdict;
    let truth = all.verdict(proof.ulps);
    require!(stated == truth, Flaw::Conclusion, at = "verdict", "{stated}", "{truth}");
    if proof.ulps_needed != all.needed() {
        let text = |ulps: Option<u64>| ulps.map_or("none".to_owned(), |ulps| ulps.to_string());
        let rejection =
            Rejection::new(Flaw::Conclusion, text(proof.ulps_needed), text(all.needed()));
        return Err(rejection.at("ulps_needed"));
    }
    Ok(truth)
}

/// Whether a round that was taken is at the noise floor, which the certificate must say truly.
pub fn noise_floor(
    proof: &Execution,
    round: usize,
    extent: &Extent,
    tolerances: &Tolerances,
) -> Result<bool, Rejection> {
    // A round that is not finite has neither a ball nor stated figures.
    let (Some(ball), Some(stated)) = (&extent.ball, &proof.rounds[round].extent) else {
        return Ok(false);
    };
    let truth = tolerances.at(proof.ulps).drowns(&ball.radius_squared);
    if stated.noise_floor != truth {
        let rejection = Rejection::new(Flaw::Figure, stated.noise_floor, truth);
        return Err(rejection.at("extent.noise_floor")).in_round(round);
    }
    Ok(truth)
}

/// What the rounds that have outputs could show.
#[derive(Default)]
pub struct Informative {
    rounds: usize,
    /// The correct values of round 0 differ, or those of any round of a server.
    pub inputs_differ: bool,
    /// Some round is above the noise floor.
    above_noise_floor: bool,
    /// In such a round, contraction is not blunt.
    sharp: bool,
}

impl Informative {
    pub fn add(&mut self, noise_floor: bool, is_blunt: bool) {
        self.rounds += 1;
        self.above_noise_floor |= !noise_floor;
        self.sharp |= !noise_floor && !is_blunt;
    }

    /// Calls for an undecided finding if a pass would say nothing of the rule.
    pub fn require(
        &self,
        proof: &Execution,
        format: Format,
        header: &Header,
        claims: &Claims,
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        let own = Obligation::new(
            if header.is_server() { Check::Replay } else { Check::Contraction },
            None,
        );
        let others =
            || proof.findings.iter().filter(|finding| Obligation::of_finding(finding) != own);
        let has = |check: Check| others().any(|finding| finding.check == check);

        // The outcomes were held to nothing, and no output was tested against its view. What a rule
        // with a guard or a server claims depends on the views, so there the findings tell.
        let claims_outcomes = match claims.guard.is_some() || header.is_server() {
            true => has(Check::Validity) || has(Check::Contraction),
            false => !claims.is_empty(),
        };
        let tests_nothing = !(claims_outcomes || has(Check::Step) || has(Check::Replay));

        // A rule that never moves might have passed as well. The first format called that a pass.
        let tells = self.sharp || (self.above_noise_floor && has(Check::Replay));
        let is_drowned = format == Format::Second
            && self.inputs_differ
            && !tells
            && together(others()).verdict(proof.ulps) == Verdict::HoldsWithinTolerance;

        if self.rounds == 0 || tests_nothing || is_drowned { ledger.undecided(own) } else { Ok(()) }
    }
}
