//! The walk over an execution's rounds, which derives the obligations.
//!
//! A check is skipped only where the rule does not claim it, where the trace has no views at all,
//! or where another obligation has already made a pass impossible.

use std::borrow::Borrow;

use super::flaw::{Flaw, Rejection, require};
use super::frac::Frac;
use super::ledger::Ledger;
use super::outcomes::{Measured, Transition};
use super::space::Space;
use super::theorem::{Method, Theorem};
use super::{model, steps};
use crate::certificate::execution::{Bracket, Execution};
use crate::certificate::{Check, Ratio, Verdict};
use crate::trace::Numbering;
use crate::trace::{Header, Model, Round};

pub fn verify(
    proof: &Execution,
    header: &Header,
    rounds: impl Iterator<Item = impl Borrow<Round>>,
) -> Result<Verdict, Rejection> {
    let mut ledger = Ledger::new(&proof.findings)?;
    walk(proof, header, rounds, &mut ledger)
        .map_err(|flaw| Rejection { round: ledger.round, flaw })?;
    ledger.close()?;
    let all = proof.findings.iter().fold(Bracket::HOLDS, |all, finding| all.and(finding.bracket()));
    require(
        proof.verdict == all.verdict(proof.ulps) && proof.ulps_needed == all.needed(),
        Flaw::Conclusion,
    )?;
    Ok(proof.verdict)
}

fn agrees(stated: &Option<Ratio>, truth: Option<Frac>) -> Result<(), Flaw> {
    require(stated.as_ref().map(|stated| Frac::from(&stated.0)) == truth, Flaw::Figure)
}

fn has_views(header: &Header, round: &Round) -> bool {
    header.correct().flat_map(|process| round.of(process)).any(|record| record.view.is_some())
}

fn walk<R: Borrow<Round>>(
    proof: &Execution,
    header: &Header,
    mut rounds: impl Iterator<Item = R>,
    ledger: &mut Ledger,
) -> Result<(), Flaw> {
    let theorem = Theorem::of(&header.setting);
    let allowed = if header.setting.model == Model::NonSplit { 0 } else { header.setting.t };
    ledger.fact(
        Check::Model,
        None,
        Bracket::of(theorem.applies && header.faulty.len() <= allowed),
    )?;

    // The first round and the latest one.
    let mut seen: Vec<(R, Measured)> = Vec::new();
    let (mut count, mut ulp_sum) = (0, Frac::zero());
    let complete = loop {
        ledger.round = Some(count);
        let next = rounds.next();
        if next.is_none() && seen.last().is_some_and(|(last, _)| !has_views(header, last.borrow()))
        {
            break true;
        }
        let Some(owner) = next.filter(|round| round.borrow().index() == count) else {
            ledger.fact(Check::Model, None, Bracket::UNKNOWN)?;
            break false;
        };
        let absent: Vec<usize> =
            header.correct().filter(|&process| owner.borrow().of(process).is_empty()).collect();
        absent
            .iter()
            .try_for_each(|&process| ledger.fact(Check::Model, Some(process), Bracket::UNKNOWN))?;
        if !absent.is_empty() {
            break false;
        }

        let round = Numbering::new(owner.borrow());
        let stated = proof.rounds.get(count).ok_or(Flaw::Evidence)?.extent.as_ref();
        let measured = Measured::new(header, proof.ulps, &round, stated)?;
        ledger.round = count.checked_sub(1);
        for process in header.correct().filter(|&process| round.value_of(process).is_none()) {
            ledger.fact(Check::Validity, Some(process), Bracket::FAILS)?;
        }
        let mut reach = None;
        if let (Some((first, start)), Some((last, before))) = (seen.first(), seen.last()) {
            ulp_sum = before.add_ulp(&ulp_sum);
            let (inputs, senders) = (Numbering::new(first.borrow()), Numbering::new(last.borrow()));
            let space = Space::new([&senders.values[..], &round.values, &inputs.values].concat());
            let transition = Transition {
                header,
                theorem: &theorem,
                space: &space,
                rounds: [&senders, &round, &inputs],
                measured: [before, &measured, start],
            };
            let mut candidates = proof.rounds[count - 1].candidates.as_ref();
            if has_views(header, inputs.round) {
                model::verify(header, &senders, ledger)?;
                steps::verify(&transition, &mut candidates, ledger)?;
            } else if has_views(header, senders.round) {
                ledger.fact(Check::Model, None, Bracket::UNKNOWN)?;
            }
            require(candidates.is_none(), Flaw::Evidence)?;
            agrees(&proof.rounds[count - 1].ratio_squared, transition.shrinks(count - 1, ledger)?)?;
            reach = transition.stays_valid(&ulp_sum, ledger)?;
        }
        agrees(stated.map_or(&None, |extent| &extent.reach_squared), reach)?;
        seen.truncate(1);
        seen.push((owner, measured));
        count += 1;
    };

    ledger.round = count.checked_sub(2);
    if let (true, Some(epsilon), Some((_, Measured { ball: Some(_), diameter, .. }))) =
        (complete, &header.epsilon, seen.last())
    {
        let agreed = *diameter.as_ref().ok_or(Flaw::Evidence)? <= epsilon.squared().into();
        ledger.fact(Check::Agreement, None, Bracket::of(agreed))?;
    }
    ledger.round = None;
    let claimless = theorem.method == Method::Unknown
        && theorem.contraction.is_none()
        && theorem.validity.is_none();
    if count < 2 || claimless {
        ledger.fact(Check::Contraction, None, Bracket::UNKNOWN)?;
    }
    require(
        proof.rounds.len() == count
            && proof
                .rounds
                .last()
                .is_none_or(|last| last.candidates.is_none() && last.ratio_squared.is_none()),
        Flaw::Evidence,
    )
}
