//! `R' ≤ q·R + δ`, and `D' ≤ q·D + 2δ` for a diameter or a coordinate's range.

use crate::certificate::Check;
use crate::claims::{Claims, Contraction, Size};
use crate::exact::prelude::*;
use crate::exact::{Rational, rational, rational_of};
use crate::findings::tolerance::{margin, root_within};
use crate::findings::{Detail, Finding, Squared, Stage, Transition};
use crate::geometry::Enclosing;

fn range_squared(stage: Stage, axis: usize) -> Rational {
    let values = stage.extent.correct.iter().map(|&value| stage.numbering.values[value]);
    let coordinates = values.map(|value| value.coordinate(axis));
    let mut coordinates: Vec<Rational> = coordinates.map(|x| rational_of(&x)).collect();
    coordinates.sort_unstable();
    (&coordinates[coordinates.len() - 1] - &coordinates[0]).square()
}

fn diameter_squared(stage: Stage) -> Rational {
    stage.extent.diameter_squared.clone().expect("it is measured wherever a claim speaks of it")
}

/// The finding, if contraction is claimed, and the squared ratio, if that is defined.
pub(super) fn check(
    transition: &Transition,
    claims: &Claims,
    ball: &Enclosing,
    next_ball: &Enclosing,
) -> (Option<Finding>, Option<Rational>) {
    let stages = [transition.before, transition.after];
    let axis = transition.context.header.setting.axis_of(transition.round());
    // Moving each value by δ adds at most δ to a radius, and 2δ to a distance.
    let ([before_squared, after_squared], deltas) = match claims.size {
        Size::Radius => ([ball, next_ball].map(|ball| ball.radius_squared.clone()), 1u8),
        Size::Diameter => (stages.map(diameter_squared), 2),
        Size::Range => (stages.map(|stage| range_squared(stage, axis)), 2),
    };
    let ratio_squared = (before_squared > 0).then(|| &after_squared / &before_squared);
    let q = match &claims.contraction {
        Contraction::By(q) => q,
        Contraction::Undefined | Contraction::NotClaimed => return (None, ratio_squared),
    };
    let allowed_squared = rational(q.squared()) * &before_squared;
    let holds = |delta: &Rational| {
        root_within(&after_squared, &allowed_squared, &(delta * Rational::from(deltas)))
    };
    let excess = || margin(&[&after_squared], &[&allowed_squared]);
    let found = transition.tolerances.length.measure(holds, || excess() / f64::from(deltas));
    let detail = || Detail::Contraction {
        margin: excess(),
        measure: claims.size,
        before_squared: Squared(before_squared),
        after_squared: Squared(after_squared.clone()),
        bound: q.clone(),
    };
    (Some(Finding::measured(Check::Contraction, found, transition.ulps(), detail)), ratio_squared)
}
