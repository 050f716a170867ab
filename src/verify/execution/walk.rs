//! The walk over an execution's rounds, which derives every obligation from the trace.
//!
//! A check is skipped only where the rule does not claim it, where the trace has no views at all,
//! or where another obligation has already made a pass impossible.

use std::borrow::Borrow;

use super::{model, outcomes};
use crate::certificate::execution::{Execution, Finding};
use crate::certificate::{Bracket, Check, Format, Verdict};
use crate::trace::{Header, Numbering, Round};
use crate::verify::arithmetic::{Fraction, require_optional_figure};
use crate::verify::obligations::{
    Claims, Extent, Ledger, Obligation, Process, Tolerances, Transition,
};
use crate::verify::rejection::{Flaw, Locate, Rejection, absent, present, require};
use crate::verify::rules::{self, Family};

/// Proves `proof` of the trace with this header and these rounds, and returns its verdict.
pub fn verify(
    proof: &Execution,
    format: Format,
    header: &Header,
    rounds: impl Iterator<Item = impl Borrow<Round>>,
) -> Result<Verdict, Rejection> {
    header
        .validate()
        .map_err(|error| Rejection::new(Flaw::Input, "a header", error).at("setting"))?;
    let family = rules::family(&header.setting);
    let mut walk = Walk {
        proof,
        format,
        header,
        family,
        claims: family.claims(&header.setting, format),
        ledger: Ledger::new(proof)?,
        held: Vec::new(),
        taken: 0,
        sums: Tolerances::none(),
        above_noise_floor: false,
    };
    if proof.near_misses.is_empty() {
        model::premises(header, &walk.claims, &mut walk.ledger)?;
        let ending = walk.take_all(rounds)?;
        walk.finish(ending)?;
    } else {
        // What the trace claims is in doubt, so neither a pass nor a violation would be safe.
        walk.ledger.undecided(Obligation::new(Check::Model, None))?;
    }
    walk.close()?;
    conclusion(proof)
}

/// The bracket of these findings together.
fn together<'a>(findings: impl Iterator<Item = &'a Finding>) -> Bracket {
    findings.fold(Bracket::HOLDS, |all, finding| all.and(finding.bracket()))
}

/// Once every finding is proved, the verdict is that of all their brackets together.
fn conclusion(proof: &Execution) -> Result<Verdict, Rejection> {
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

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Complete,
    /// A round or a record is missing, and `model` is undecided.
    Gap,
}

struct Walk<'a, R> {
    proof: &'a Execution,
    format: Format,
    header: &'a Header,
    family: &'static dyn Family,
    claims: Claims,
    ledger: Ledger<'a>,
    /// Round 0 and, if there is a later one, the latest round.
    held: Vec<(R, Extent)>,
    /// The number of rounds so far.
    taken: usize,
    /// The tolerances of the rounds whose outputs were taken, added up.
    sums: Tolerances,
    /// Whether one of those rounds is above the noise floor.
    above_noise_floor: bool,
}

impl<R: Borrow<Round>> Walk<'_, R> {
    /// Takes the rounds from 0 up to the first that is missing or lacks a correct process.
    fn take_all(&mut self, rounds: impl Iterator<Item = R>) -> Result<Ending, Rejection> {
        let header = self.header;
        for owner in rounds {
            let round = owner.borrow();
            round.fits(header).map_err(|error| Rejection::new(Flaw::Input, "a header", error))?;
            let gap = Obligation::new(Check::Model, self.taken);
            if round.index() != self.taken {
                self.ledger.undecided(gap)?;
                return Ok(Ending::Gap);
            }
            let absent = Vec::from_iter(header.correct().filter(|&p| round.of(p).is_empty()));
            if !absent.is_empty() {
                absent.into_iter().try_for_each(|p| self.ledger.undecided(gap.of(Process(p))))?;
                return Ok(Ending::Gap);
            }
            self.take(owner)?;
        }
        // A round with views has outputs, so it cannot be the last. Nor can there be no round.
        if self.held.last().is_none_or(|(last, _)| last.borrow().has_views(header)) {
            self.ledger.undecided(Obligation::new(Check::Model, self.taken))?;
            return Ok(Ending::Gap);
        }
        Ok(Ending::Complete)
    }

    /// Measures the next round, and proves all that leads to it.
    fn take(&mut self, owner: R) -> Result<(), Rejection> {
        let index = self.taken;
        let round = Numbering::new(owner.borrow());
        let stated =
            present(self.proof.rounds.get(index), "extent").in_round(index)?.extent.as_ref();
        let extent = Extent::prove(self.header, &round, stated).in_round(index)?;

        // A value that is not finite is blamed on the round that produced it, if there is one.
        let validity = Obligation::new(Check::Validity, index.checked_sub(1));
        for process in self.header.correct().filter(|&process| round.value_of(process).is_none()) {
            self.ledger.fact(validity.of(Process(process)), false)?;
        }

        let reach_squared = self.transition_to(&round, &extent)?;
        let stated = stated.and_then(|extent| extent.reach_squared.as_ref());
        require_optional_figure("extent.reach_squared", stated, reach_squared.as_ref())
            .in_round(index)?;

        self.held.truncate(1);
        self.held.push((owner, extent));
        self.taken += 1;
        Ok(())
    }

    /// Proves the step from the latest round, if there is one, to `after`. Returns the outputs'
    /// largest squared distance from the centre of round 0, where that is defined.
    fn transition_to(
        &mut self,
        after: &Numbering,
        extent: &Extent,
    ) -> Result<Option<Fraction>, Rejection> {
        let Self { proof, format, header, family, ref claims, ref held, .. } = *self;
        let ledger = &mut self.ledger;
        let Some(((inputs, input_extent), (before, before_extent))) = held.first().zip(held.last())
        else {
            return Ok(None);
        };
        let inputs = Numbering::new(inputs.borrow());
        let before = Numbering::new(before.borrow());
        let transition = Transition::new(
            format,
            header,
            Tolerances::of(proof, format, header, before_extent, extent),
            (&before, before_extent),
            (after, extent),
            (&inputs, input_extent),
        )?;
        let round = transition.round();
        self.above_noise_floor |=
            !noise_floor(proof, round, before_extent, &transition.tolerances)?;

        // Round 0 says whether the trace has views. Later ones must not come as a surprise.
        if inputs.round.has_views(header) {
            model::promises(&transition, claims, ledger)?;
            family.prove_views(&transition, &transition.groups(claims.subsets), ledger)?;
        } else if before.round.has_views(header) {
            ledger.undecided(transition.obligation(Check::Model))?;
        }

        let ratio_squared = outcomes::contraction(&transition, &claims.contraction, ledger)?;
        let stated = proof.rounds[round].ratio_squared.as_ref();
        require_optional_figure("ratio_squared", stated, ratio_squared.as_ref()).in_round(round)?;
        outcomes::drift(&transition, &claims.drift, ledger)?;
        self.sums = self.sums.plus(&transition.tolerances);
        outcomes::validity(&transition, &claims.validity, &self.sums, ledger)
    }

    fn finish(&mut self, ending: Ending) -> Result<(), Rejection> {
        let Self { proof, format, header, .. } = *self;
        if let Some((_, last)) = self.held.last() {
            let round = self.taken - 1;
            noise_floor(proof, round, last, &Tolerances::of(proof, format, header, last, last))?;
            absent(proof.rounds[round].ratio_squared.as_ref(), "ratio_squared").in_round(round)?;
            if let Some(epsilon) = header.epsilon.as_ref().filter(|_| ending == Ending::Complete) {
                outcomes::agreement(last, round, epsilon, &mut self.ledger)?;
            }
        }
        let emptiness = Obligation::new(Check::Contraction, None);
        if self.taken < 2 || self.tests_nothing() || self.is_drowned(emptiness) {
            self.ledger.undecided(emptiness)?;
        }
        Ok(())
    }

    // The next two read the findings. Each of those is proved, or `close` will reject it.

    /// Whether nothing is claimed of the outcomes, and no output was tested against its view.
    fn tests_nothing(&self) -> bool {
        let tests_output = |finding: &Finding| matches!(finding.check, Check::Step | Check::Replay);
        self.claims.is_empty() && !self.proof.findings.iter().any(tests_output)
    }

    /// Whether a rule that never moves might have passed as well: the inputs differ, the other
    /// findings pass only with a tolerance, and every round with outputs is at the noise floor.
    /// The first format called that a pass.
    fn is_drowned(&self, own: Obligation) -> bool {
        let input_ball = self.held.first().and_then(|(_, inputs)| inputs.ball.as_ref());
        let others = self.proof.findings.iter().filter(|f| Obligation::of_finding(f) != own);
        self.format == Format::Second
            && !self.above_noise_floor
            && input_ball.is_some_and(|ball| ball.radius_squared.sign().is_gt())
            && together(others).verdict(self.proof.ulps) == Verdict::HoldsWithinTolerance
    }

    fn close(self) -> Result<(), Rejection> {
        let stated = self.proof.rounds.len();
        let taken = self.taken;
        require!(
            stated == taken,
            Flaw::Evidence,
            at = "rounds",
            "{stated} rounds",
            "{taken} rounds"
        );
        self.ledger.close()
    }
}

/// Whether a round that was taken is at the noise floor, which the certificate must say truly.
fn noise_floor(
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
