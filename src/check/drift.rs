//! `|C' − C| + γ·R' ≤ γ·R + √(1 + γ²)·δ`: the balls enlarged by γ are nested.

use crate::certificate::Check;
use crate::claims::Drift;
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate_root, rational, root_sum_at_most};
use crate::findings::tolerance::margin;
use crate::findings::{Detail, Finding, Squared, Transition};
use crate::geometry::Enclosing;

pub(super) fn check(
    transition: &Transition,
    claim: &Drift,
    ball: &Enclosing,
    next_ball: &Enclosing,
) -> Option<Finding> {
    let gamma = match claim {
        Drift::Nested(gamma) => gamma,
        Drift::Undefined | Drift::NotClaimed => return None,
    };
    let space = &transition.space;
    // The mutual moment is |C' − C|² plus both variances, and those are the squared radii.
    let mutual =
        ball.center.mutual_moment(&next_ball.center.shifted(transition.after_start()), space);
    let moved_squared = space.unscaled(&mutual) - &ball.radius_squared - &next_ball.radius_squared;
    let gamma_squared = rational(gamma.squared());
    let enlarged_squared = &gamma_squared * &ball.radius_squared;
    let left = [&moved_squared, &(&gamma_squared * &next_ball.radius_squared)];
    let deltas_squared = &gamma_squared + Rational::ONE;
    let holds = |delta: &Rational| {
        root_sum_at_most(left, [&enlarged_squared, &(&deltas_squared * delta.square())])
    };
    let excess = || margin(&left, &[&enlarged_squared]);
    let estimate = || excess() / approximate_root(&deltas_squared);
    let found = transition.tolerances.length.measure(holds, estimate);
    Some(Finding::measured(Check::Drift, found, transition.ulps(), || Detail::Drift {
        margin: excess(),
        moved_squared: Squared(moved_squared.clone()),
        before_squared: Squared(ball.radius_squared.clone()),
        after_squared: Squared(next_ball.radius_squared.clone()),
        gamma: gamma.clone(),
    }))
}
