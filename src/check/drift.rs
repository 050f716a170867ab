//! `|C' − C| + γ·R' ≤ γ·R + √(1 + γ²)·δ`: the balls enlarged by γ are nested.

use super::Detail;
use super::detail::Squared;
use super::finding::Finding;
use super::tolerance::{bracket, margin};
use super::transition::Transition;
use crate::certificate::Check;
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate_root, rational, root_sum_at_most};
use crate::geometry::Enclosing;
use crate::theory::Mechanism;

pub(super) fn check(
    transition: &Transition,
    before: &Enclosing,
    after: &Enclosing,
) -> Option<Finding> {
    let (bounds, space) = (&transition.context.bounds, &transition.space);
    let gamma = bounds.validity().filter(|_| bounds.mechanism == Mechanism::Balls)?;
    let pairing = before.center.pairing(&after.center.shifted(transition.after_start()), space);
    let moved = space.unscaled(&pairing) - &before.radius_squared - &after.radius_squared;
    let factor = rational(gamma.squared());
    let (old, new) = (&factor * &before.radius_squared, &factor * &after.radius_squared);
    let slip = factor + Rational::ONE;
    let holds =
        |delta: &Rational| root_sum_at_most([&moved, &new], [&old, &(&slip * delta.square())]);
    let found = bracket(&transition.before.extent.ulp, holds, || {
        margin(&[&moved, &new], &[&old]) / approximate_root(&slip)
    });
    Some(Finding::measured(Check::Drift, found, transition.ulps(), || Detail::Drift {
        margin: margin(&[&moved, &new], &[&old]),
        moved_squared: Squared(moved),
        before_squared: Squared(before.radius_squared.clone()),
        after_squared: Squared(after.radius_squared.clone()),
        gamma: gamma.clone(),
    }))
}
