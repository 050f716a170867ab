//! A server's rounds. Each stands alone, as a transition from the round to itself.

use std::borrow::Borrow;

use rayon::prelude::*;

use super::tally::Tally;
use super::transition::{Outcome, views};
use super::{model, validity};
use crate::certificate::{Check, Tolerance};
use crate::claims::{Basis, Objection, Validity};
use crate::findings::{Context, Detail, Extent, Finding, RoundTolerance, Stage, Transition};
use crate::theory::Bounds;
use crate::trace::{Numbering, Parameter, Round, SERVER, Unknown};

/// Takes all rounds, `batch` at a time. Returns what is wrong where they end.
pub(super) fn walk(
    context: Context,
    tolerance: &Tolerance,
    mut rounds: impl Iterator<Item = impl Borrow<Round>>,
    batch: usize,
    tally: &mut Tally,
) -> Vec<Finding> {
    let (mut last, mut in_order) = (None, true);
    while in_order {
        let ordered = rounds.by_ref().take(batch).take_while(|round| {
            let index = Some(round.borrow().index());
            in_order = std::mem::replace(&mut last, index) < index;
            in_order
        });
        let held = Vec::from_iter(ordered);
        if held.is_empty() {
            break;
        }
        let check = |round| {
            let numbering = Numbering::new(round);
            let extent = Extent::new(context.header, &numbering, false);
            let fit_type = numbering
                .value_of(SERVER)
                .is_none_or(|output| numbering.values[output].fits(context.header.numbers));
            let tolerances = RoundTolerance::new(context.header, tolerance, &extent, fit_type);
            let stage = Stage { numbering: &numbering, extent: &extent };
            let outcome =
                aggregation(Transition::new(context, [stage; 3], &tolerances, &tolerances.length));
            (numbering, extent, tolerances, outcome)
        };
        let borrowed: Vec<&Round> = held.iter().map(Borrow::borrow).collect();
        let checked: Vec<_> = borrowed.into_par_iter().with_max_len(1).map(check).collect();
        for (numbering, extent, tolerances, outcome) in checked {
            tally.aggregate(&tolerances, Stage { numbering: &numbering, extent: &extent }, outcome);
        }
    }
    Vec::from_iter((!in_order).then(|| Finding::undecided(Check::Validity, Detail::Disorder)))
}

fn aggregation(mut transition: Transition) -> Outcome {
    let header = transition.context.header;
    let Stage { numbering: round, extent } = transition.before;
    let undecided = |detail| Outcome {
        findings: vec![Finding::undecided(Check::Model, detail)],
        ..Outcome::default()
    };
    let (messages, ball) = match (round.received(SERVER), &extent.ball) {
        _ if round.round.of(SERVER).is_empty() => return undecided(Detail::MissingOutput),
        (Err(Unknown::NoRecordOf(sender)), _) => return undecided(Detail::MissingValue { sender }),
        (Ok(messages), _) if messages.len() <= header.setting.t => {
            return undecided(Detail::UnusableView { size: messages.len() });
        }
        (Ok(messages), Some(ball)) => (messages, ball),
        (Err(Unknown::NoView), _) | (_, None) => return undecided(Detail::NoCorrectClient),
    };

    let size = messages.len();
    let bounds = Bounds::of(&header.setting.of_view(size, size));
    let faulty = messages.iter().filter(|message| message.is_faulty(header)).count();
    let model = match bounds.claims.basis {
        Basis::Theorem => {
            let allowed = header.setting.t;
            let mut objections = bounds.objections();
            objections
                .extend((faulty > allowed).then_some(Objection::FaultsInView { faulty, allowed }));
            model::unless(objections)
        }
        Basis::User if bounds.claims.subsets.is_too_short(size) => {
            Finding::undecided(Check::Model, Detail::UnusableView { size })
        }
        Basis::User => Finding::fact(Check::Model, None),
    };
    let mut claims = bounds.claims;
    if claims.basis == Basis::Theorem
        && header.setting.rule.takes(Parameter::Weights)
        && round.is_weighted(&messages)
    {
        claims.validity = Validity::NotClaimed;
    }

    transition.setting = header.setting.of_view(size, round.counts(&messages).iter().sum());
    let (mut findings, reach_squared) = validity::check(&transition, &claims, ball);
    findings.push(model);
    findings.extend(validity::finite(header, Some(round), round));
    Outcome { findings, reach_squared, ..views(&transition, &claims) }
}
