//! A server's rounds. Each stands alone: its clients' values are the inputs, and its output is the
//! outcome. So it is a transition from the round to itself.

use std::borrow::Borrow;

use super::meaning::{Informative, noise_floor};
use super::validity;
use crate::certificate::execution::Execution;
use crate::certificate::{Check, Format};
use crate::trace::{Header, Numbering, Parameter, Round, SERVER};
use crate::verify::arithmetic::{Fraction, Space, require_optional_figure};
use crate::verify::obligations::{
    Basis, Extent, Ledger, Obligation, Tolerances, Transition, Validity,
};
use crate::verify::rejection::{Flaw, Locate, Rejection, absent, present};
use crate::verify::rules::family;

/// Closes the obligations of all rounds, and returns how many there are.
pub fn rounds(
    proof: &Execution,
    header: &Header,
    rounds: impl Iterator<Item = impl Borrow<Round>>,
    ledger: &mut Ledger,
    informative: &mut Informative,
) -> Result<usize, Rejection> {
    let mut taken = 0;
    let mut last = None;
    for round in rounds {
        let round = round.borrow();
        round.fits(header).map_err(|error| Rejection::new(Flaw::Input, "a header", error))?;
        // Numbers may be skipped, but each must name one round.
        if last.replace(round.index()) >= Some(round.index()) {
            ledger.undecided(Obligation::new(Check::Validity, None))?;
            break;
        }
        take(proof, header, taken, round, ledger, informative)?;
        taken += 1;
    }
    Ok(taken)
}

/// `place` is that of the round's figures in the certificate.
fn take(
    proof: &Execution,
    header: &Header,
    place: usize,
    round: &Round,
    ledger: &mut Ledger,
    informative: &mut Informative,
) -> Result<(), Rejection> {
    let round = Numbering::new(round);
    let figures = present(proof.rounds.get(place), "extent").in_round(place)?;
    absent(figures.ratio_squared.as_ref(), "ratio_squared").in_round(place)?;
    let space = Space::new(header.setting.d, round.values.clone()).in_round(place)?;
    let extent = Extent::prove(header, &round, &space, figures.extent.as_ref()).in_round(place)?;
    let fit_type =
        round.value_of(SERVER).is_none_or(|output| round.values[output].fits(header.numbers));
    let tolerances = Tolerances::of(proof, Format::Second, header, &extent, fit_type);
    informative.add(noise_floor(proof, place, &extent, &tolerances)?, false);
    informative.inputs_differ |= extent.has_radius();

    let transition = Transition::of_server(header, tolerances, &round, &extent, space);
    let reach_squared = aggregation(transition, ledger)?;
    let stated = figures.extent.as_ref().and_then(|extent| extent.reach_squared.as_ref());
    require_optional_figure("extent.reach_squared", stated, reach_squared.as_ref()).in_round(place)
}

/// Returns the output's squared distance from the centre of the correct clients, if that is defined.
fn aggregation(
    mut transition: Transition,
    ledger: &mut Ledger,
) -> Result<Option<Fraction>, Rejection> {
    let header = transition.header;
    let round = transition.before.numbering;
    let model = transition.obligation(Check::Model);
    // It takes an output, a correct client, and a known view of more than t values.
    let is_complete = !round.round.of(SERVER).is_empty() && transition.before.extent.ball.is_some();
    let messages =
        round.received(SERVER).ok().filter(|view| is_complete && view.len() > header.setting.t);
    let Some(messages) = messages else {
        ledger.undecided(model)?;
        return Ok(None);
    };

    // The theorems speak of the n values of this view.
    let size = messages.len();
    let setting = header.setting.of_view(size, size);
    let family = family(&setting);
    let mut claims = family.claims(&setting, Format::Second);
    let faults = messages.iter().filter(|message| message.is_faulty(header)).count();
    match claims.basis {
        Basis::Theorem { applies } => ledger.fact(model, applies && faults <= setting.t)?,
        Basis::User if claims.subsets.is_too_short(size) => ledger.undecided(model)?,
        Basis::User => ledger.fact(model, true)?,
    }
    // They count senders, so they do not hold where some weigh more.
    if claims.basis != Basis::User
        && setting.rule.takes(Parameter::Weights)
        && round.is_weighted(&messages)
    {
        claims.validity = Validity::NotClaimed;
    }

    transition.setting = header.setting.of_view(size, round.counts(&messages).iter().sum());
    family.prove_views(&transition, &transition.groups(claims.subsets), ledger)?;
    if round.value_of(SERVER).is_none() {
        ledger.fact(transition.obligation(Check::Validity), false)?;
    }
    validity::validity(&transition, &claims, &transition.tolerances, ledger)
}
