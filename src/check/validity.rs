//! Correct values are finite, and stay near the correct inputs.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::certificate::{Bracket, Check};
use crate::claims::{Claims, Guard, Validity};
use crate::exact::prelude::*;
use crate::exact::{
    Rational, Surd, approximate, approximate_root, nearest_f64, rational, root_sum_at_most,
};
use crate::findings::tolerance::{Level, margin};
use crate::findings::{
    BoundingBox, Detail, Finding, Squared, Transition, for_each_output, hull_findings,
};
use crate::geometry::Enclosing;
use crate::trace::{Constant, Header, Numbering};

/// A finding for each correct value of `round` that is not finite. `before` produced them.
pub(super) fn finite(
    header: &Header,
    before: Option<&Numbering>,
    round: &Numbering,
) -> Vec<Finding> {
    let finding = |process: usize| {
        let senders = before.map_or_else(Vec::new, |before| poisoners(header, before, process));
        Finding::fact(Check::Validity, Some(Detail::NotFinite { senders })).of(process)
    };
    header.actors().filter(|&process| round.value_of(process).is_none()).map(finding).collect()
}

/// The faulty senders of NaN or an infinity that `process` heard, or without a view could hear.
fn poisoners(header: &Header, numbering: &Numbering, process: usize) -> Vec<usize> {
    let round = numbering.round;
    let view = round.of(process).first().and_then(|record| record.view.as_ref());
    let poisons = |sender: &usize| {
        view.is_none_or(|view| view.contains(sender))
            && round
                .sent(*sender, process)
                .is_some_and(|sent| !round.records()[sent].value.is_finite())
    };
    // A client that sends such a value is faulty, whether it is listed or not.
    let suspects =
        (0..header.setting.n).filter(|sender| header.is_server() || header.faulty.contains(sender));
    suspects.filter(poisons).collect()
}

/// The findings, and the outputs' largest squared distance from the centre of round 0.
pub(super) fn check(
    transition: &Transition,
    claims: &Claims,
    input_ball: &Enclosing,
) -> (Vec<Finding>, Option<Rational>) {
    let space = &transition.space;
    let center = input_ball.center.shifted(transition.inputs_start());
    let outputs = transition.outputs(transition.context.header.actors());
    // By Lagrange's identity, the mean squared distance from the support is |c − C₀|² + R₀².
    let reach_squared = |(&output, _): (&usize, _)| {
        let moment = center.sum(|input| space.distance_squared(input, output));
        let mean = Rational::from_integers(moment, center.total.clone());
        (output, space.unscaled(&mean) - &input_ball.radius_squared)
    };
    let reaches_squared: BTreeMap<usize, Rational> =
        outputs.par_iter().map(reach_squared).collect();
    let mut findings = match &claims.validity {
        Validity::Ball(gamma) => for_each_output(&outputs, |output, _| {
            in_ball(transition, gamma, input_ball, &reaches_squared[&output])
        }),
        Validity::Box => {
            let input_box = BoundingBox::of(transition, transition.inputs);
            for_each_output(&outputs, |output, _| in_input_box(transition, &input_box, output))
        }
        Validity::Convex => hull_findings(transition, &outputs),
        Validity::Undefined | Validity::NotClaimed => Vec::new(),
    };
    if let Some(guard) = claims.guard.filter(|_| transition.before.extent.ball.is_some()) {
        let mut by_process =
            BTreeMap::from_iter(findings.into_iter().map(|found| (found.stated.process, found)));
        for found in in_round_box(transition, guard) {
            let process = found.stated.process;
            let both = match by_process.remove(&process) {
                // A search that gave up has no evidence, and so may state nothing.
                Some(claimed) if claimed.stated.bracket() == Bracket::UNKNOWN => claimed,
                Some(claimed) => claimed.and(found, transition.ulps()),
                None => found,
            };
            by_process.insert(process, both);
        }
        findings = by_process.into_values().collect();
    }
    (findings, reaches_squared.into_values().max())
}

fn outside(
    transition: &Transition,
    bounds: &BoundingBox,
    output: usize,
    coordinate: usize,
    of_inputs: bool,
) -> Detail {
    let (side, found) = (bounds.side(coordinate), transition.coordinate(output, coordinate));
    Detail::OutsideBox {
        coordinate,
        found: nearest_f64(&found),
        range: [&side.low, &side.high].map(nearest_f64),
        margin: approximate(&side.excess(&found), 0),
        of_inputs,
    }
}

/// Each output of a view that `guard` covers is within δⱼ of the range of the round's correct values.
fn in_round_box(transition: &Transition, guard: Guard) -> Vec<Finding> {
    let (header, ulps) = (transition.context.header, transition.ulps());
    let is_guarded = |&process: &usize| {
        // An unknown view may be short, and may hold every faulty process.
        let (size, faults) = transition
            .before
            .numbering
            .received(process)
            .map_or((0, header.faulty.len()), |view| {
                (view.len(), view.iter().filter(|message| message.is_faulty(header)).count())
            });
        size >= guard.least_view && faults <= guard.faults
    };
    let bounds = BoundingBox::of(transition, transition.before);
    for_each_output(&transition.outputs(header.actors().filter(is_guarded)), |output, _| {
        let errors = bounds.errors(transition, output);
        Finding::measured(Check::Validity, errors.measure(ulps), ulps, || {
            outside(transition, &bounds, output, errors.worst_axis(Level::Ulps(ulps)), false)
        })
    })
}

/// In every coordinate, the output is within Σδ of the range of the correct inputs.
fn in_input_box(transition: &Transition, bounds: &BoundingBox, output: usize) -> Finding {
    let errors = bounds.errors(transition, output);
    let (largest, coordinate) = errors.largest();
    Finding::measured(
        Check::Validity,
        transition.sum.within(&largest.square()),
        transition.ulps(),
        || outside(transition, bounds, output, coordinate, true),
    )
}

/// `|c − C₀| ≤ γ·R₀ + (γ + 1)·Σδ`.
fn in_ball(
    transition: &Transition,
    gamma: &Constant,
    input_ball: &Enclosing,
    reach_squared: &Rational,
) -> Finding {
    let gamma_squared = rational(gamma.squared());
    let allowed_squared = &gamma_squared * &input_ball.radius_squared;
    let excess = || margin(&[reach_squared], &[&allowed_squared]);
    let found = transition.sum.measure(
        |sum| is_within(reach_squared, &allowed_squared, &gamma_squared, sum),
        || excess() / (approximate_root(&gamma_squared) + 1.0),
    );
    Finding::measured(Check::Validity, found, transition.ulps(), || Detail::OutsideBall {
        distance_squared: Squared(reach_squared.clone()),
        radius_squared: Squared(input_ball.radius_squared.clone()),
        gamma: gamma.clone(),
        margin: excess(),
    })
}

/// Whether `√x ≤ √bound + γ·sum + sum`.
fn is_within(x: &Rational, bound: &Rational, gamma_squared: &Rational, sum: &Rational) -> bool {
    let sum_squared = sum.square();
    if x <= bound || *x <= sum_squared {
        return true;
    }
    // With √x − sum positive, squaring leaves k − 2·sum·√x ≤ 2·γ·sum·√bound.
    let k = x + &sum_squared - bound - gamma_squared * &sum_squared;
    let left = Surd { a: k.clone(), b: -(sum << 1u32), c: x.clone() };
    left.sign().is_le()
        || root_sum_at_most(
            [&k.square(), &Rational::ZERO],
            [&((x * &sum_squared) << 2u32), &((bound * gamma_squared * sum_squared) << 2u32)],
        )
}
