//! The walk over the rounds of processes, which derives every obligation from the trace.
//!
//! A check is skipped only where the rule does not claim it, where the trace has no views at all,
//! or where another obligation has already made a pass impossible.

use std::borrow::Borrow;

use super::meaning::{Informative, noise_floor};
use super::{model, progress, validity};
use crate::certificate::execution::Execution;
use crate::certificate::{Check, Format};
use crate::trace::{Header, Numbering, Round};
use crate::verify::arithmetic::{Fraction, Space, require_optional_figure};
use crate::verify::obligations::{
    Claims, Extent, Ledger, Obligation, Process, Tolerances, Transition,
};
use crate::verify::rejection::{Flaw, Locate, Rejection, absent, present};
use crate::verify::rules::family;

/// Closes the obligations of all rounds, and returns how many were taken.
pub fn rounds<'a>(
    proof: &'a Execution,
    format: Format,
    header: &Header,
    claims: &Claims,
    rounds: impl Iterator<Item = impl Borrow<Round>>,
    ledger: &mut Ledger<'a>,
    informative: &mut Informative,
) -> Result<usize, Rejection> {
    let sums = Tolerances::none();
    let mut walk = Walk {
        proof,
        format,
        header,
        claims,
        ledger,
        informative,
        held: Vec::new(),
        taken: 0,
        sums,
    };
    let ending = walk.take_all(rounds)?;
    walk.finish(ending)?;
    Ok(walk.taken)
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Complete,
    /// A round or a record is missing, and `model` is undecided.
    Gap,
}

struct Walk<'a, 'b, R> {
    proof: &'a Execution,
    format: Format,
    header: &'b Header,
    claims: &'b Claims,
    ledger: &'b mut Ledger<'a>,
    informative: &'b mut Informative,
    /// Round 0 and, if there is a later one, the latest round.
    held: Vec<(R, Extent)>,
    /// The number of rounds so far.
    taken: usize,
    /// The tolerances of the rounds whose outputs were taken, added up.
    sums: Tolerances,
}

impl<R: Borrow<Round>> Walk<'_, '_, R> {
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
        let space = Space::new(self.header.setting.d, round.values.clone()).in_round(index)?;
        let extent = Extent::prove(self.header, &round, &space, stated).in_round(index)?;
        drop(space);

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
        let Self { proof, format, header, claims, ref held, .. } = *self;
        let ledger = &mut *self.ledger;
        let Some(((inputs, input_extent), (before, before_extent))) = held.first().zip(held.last())
        else {
            return Ok(None);
        };
        let inputs = Numbering::new(inputs.borrow());
        let before = Numbering::new(before.borrow());
        let transition = Transition::new(
            format,
            header,
            Tolerances::of(proof, format, header, before_extent, extent.fit_type),
            (&before, before_extent),
            (after, extent),
            (&inputs, input_extent),
        )?;
        let round = transition.round();
        let at_noise_floor = noise_floor(proof, round, before_extent, &transition.tolerances)?;

        // Round 0 says whether the trace has views. Later ones must not come as a surprise.
        if inputs.round.has_views(header) {
            model::promises(&transition, claims, ledger)?;
            family(&header.setting).prove_views(
                &transition,
                &transition.groups(claims.subsets),
                ledger,
            )?;
        } else if before.round.has_views(header) {
            ledger.undecided(transition.obligation(Check::Model))?;
        }

        let contracted =
            progress::contraction(&transition, &claims.contraction, proof.ulps, ledger)?;
        self.informative.add(at_noise_floor, contracted.is_blunt);
        self.informative.inputs_differ = input_extent.has_radius();
        let stated = proof.rounds[round].ratio_squared.as_ref();
        require_optional_figure("ratio_squared", stated, contracted.ratio_squared.as_ref())
            .in_round(round)?;
        progress::drift(&transition, &claims.drift, ledger)?;
        self.sums = self.sums.plus(&transition.tolerances);
        validity::validity(&transition, claims, &self.sums, ledger)
    }

    fn finish(&mut self, ending: Ending) -> Result<(), Rejection> {
        let Self { proof, format, header, .. } = *self;
        if let Some((_, last)) = self.held.last() {
            let round = self.taken - 1;
            noise_floor(
                proof,
                round,
                last,
                &Tolerances::of(proof, format, header, last, last.fit_type),
            )?;
            absent(proof.rounds[round].ratio_squared.as_ref(), "ratio_squared").in_round(round)?;
            if let Some(epsilon) = header.epsilon.as_ref().filter(|_| ending == Ending::Complete) {
                progress::agreement(last, round, epsilon, self.ledger)?;
            }
        }
        Ok(())
    }
}
