//! `|x − C₀| ≤ γ·R₀ + (γ + 1)·Σδ` for every correct output x, and that correct values are finite.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::detail::Squared;
use super::finding::Finding;
use super::tolerance::{bracket, margin};
use super::transition::{Transition, for_each_output};
use super::{Detail, convex};
use crate::certificate::Check;
use crate::exact::prelude::*;
use crate::exact::{Rational, Surd, approximate_root, rational, root_sum_at_most};
use crate::geometry::Enclosing;
use crate::trace::Header;
use crate::trace::Numbering;

pub(super) fn finite<'a>(
    header: &'a Header,
    round: &'a Numbering,
) -> impl Iterator<Item = Finding> + 'a {
    let lost = header.correct().filter(|&process| round.value_of(process).is_none());
    lost.map(|process| Finding::fact(Check::Validity, Some(Detail::NotFinite)).of(process))
}

/// Whether `√x ≤ √allowed + γ·sum + sum`, where `factor` is γ².
fn holds(x: &Rational, allowed: &Rational, factor: &Rational, sum: &Rational) -> bool {
    let square = sum.square();
    if x <= allowed || *x <= square {
        return true;
    }
    // With √x − sum positive, squaring leaves k − 2·sum·√x ≤ 2·√(allowed·factor)·sum.
    let k = x + &square - allowed - factor * &square;
    let left = Surd { a: k.clone(), b: -(sum << 1u32), c: x.clone() };
    left.sign().is_le()
        || root_sum_at_most(
            [&k.square(), &Rational::ZERO],
            [&((x * &square) << 2u32), &((allowed * factor * square) << 2u32)],
        )
}

/// The findings, and the outputs' largest squared distance from the centre of round 0.
pub(super) fn check(
    transition: &Transition,
    start: &Enclosing,
) -> (Vec<Finding>, Option<Rational>) {
    let (bounds, space) = (&transition.context.bounds, &transition.space);
    let (center, outputs) = (
        start.center.shifted(transition.inputs_start()),
        transition.outputs(transition.context.header.correct()),
    );
    let reach = |(&output, _): (&usize, _)| {
        let moment = Rational::from_integers(
            center.sum(|input| space.distance(input, output)),
            center.total.clone(),
        );
        (output, space.unscaled(&moment) - &start.radius_squared)
    };
    let reaches: BTreeMap<usize, Rational> = outputs.par_iter().map(reach).collect();
    let findings = if let Some(gamma) = bounds.validity() {
        let factor = rational(gamma.squared());
        let allowed = &factor * &start.radius_squared;
        for_each_output(&outputs, |output, _| {
            let reach = &reaches[&output];
            let estimate = || margin(&[reach], &[&allowed]) / (approximate_root(&factor) + 1.0);
            let found =
                bracket(transition.ulp_sum, |sum| holds(reach, &allowed, &factor, sum), estimate);
            Finding::measured(Check::Validity, found, transition.ulps(), || Detail::OutsideBall {
                distance_squared: Squared(reach.clone()),
                radius_squared: Squared(start.radius_squared.clone()),
                gamma: gamma.clone(),
                margin: margin(&[reach], &[&allowed]),
            })
        })
    } else if bounds.has_convex_validity() {
        convex::validity(transition, &outputs)
    } else {
        Vec::new()
    };
    (findings, reaches.into_values().max())
}
