//! Correct values are finite, and stay near the correct inputs.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::certificate::Check;
use crate::claims::Validity;
use crate::exact::prelude::*;
use crate::exact::{Rational, Surd, approximate_root, rational, root_sum_at_most};
use crate::findings::tolerance::margin;
use crate::findings::{Detail, Finding, Squared, Transition, for_each_output, hull_findings};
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
    header.correct().filter(|&process| round.value_of(process).is_none()).map(finding).collect()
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
    header.faulty.iter().copied().filter(poisons).collect()
}

/// The findings, and the outputs' largest squared distance from the centre of round 0.
pub(super) fn check(
    transition: &Transition,
    claim: &Validity,
    input_ball: &Enclosing,
) -> (Vec<Finding>, Option<Rational>) {
    let space = &transition.space;
    let center = input_ball.center.shifted(transition.inputs_start());
    let outputs = transition.outputs(transition.context.header.correct());
    // By Lagrange's identity, the mean squared distance from the support is |c − C₀|² + R₀².
    let reach_squared = |(&output, _): (&usize, _)| {
        let moment = center.sum(|input| space.distance_squared(input, output));
        let mean = Rational::from_integers(moment, center.total.clone());
        (output, space.unscaled(&mean) - &input_ball.radius_squared)
    };
    let reaches_squared: BTreeMap<usize, Rational> =
        outputs.par_iter().map(reach_squared).collect();
    let findings = match claim {
        Validity::Ball(gamma) => for_each_output(&outputs, |output, _| {
            in_ball(transition, gamma, input_ball, &reaches_squared[&output])
        }),
        Validity::Convex => hull_findings(transition, &outputs),
        Validity::Undefined | Validity::NotClaimed => Vec::new(),
    };
    (findings, reaches_squared.into_values().max())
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
