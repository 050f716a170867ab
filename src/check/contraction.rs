//! `R' ≤ q·R + δ`, and `D' ≤ q·D + 2δ` for a diameter or a coordinate's range.

use super::Detail;
use super::detail::Squared;
use super::finding::Finding;
use super::tolerance::{bracket, margin, root_within};
use super::transition::{Stage, Transition};
use crate::certificate::Check;
use crate::exact::prelude::*;
use crate::exact::{Rational, rational, rational_of};
use crate::geometry::Enclosing;
use crate::theory::Size;

fn range_squared(stage: Stage, axis: usize) -> Rational {
    let coordinates = stage
        .extent
        .correct
        .iter()
        .filter_map(|&value| stage.numbering.values[value].coordinates().nth(axis));
    let mut coordinates: Vec<Rational> = coordinates.map(|x| rational_of(&x)).collect();
    coordinates.sort_unstable();
    (&coordinates[coordinates.len() - 1] - &coordinates[0]).square()
}

/// The finding, if contraction is claimed, and the squared ratio, if that is defined.
pub(super) fn check(
    transition: &Transition,
    before: &Enclosing,
    after: &Enclosing,
) -> (Option<Finding>, Option<Rational>) {
    let (bounds, stages) = (&transition.context.bounds, [transition.before, transition.after]);
    let ([old, new], slips) = match bounds.size {
        Size::Radius => ([before, after].map(|ball| ball.radius_squared.clone()), 1u8),
        Size::Diameter => {
            (stages.map(|stage| stage.extent.diameter.clone().unwrap_or_default()), 2)
        }
        Size::Range => {
            (stages.map(|stage| range_squared(stage, transition.round() % bounds.setting.d)), 2)
        }
    };
    let ratio = (old > 0).then(|| &new / &old);
    let finding = bounds.contraction().map(|q| {
        let allowed = rational(q.squared()) * &old;
        let holds =
            |delta: &Rational| root_within(&new, &allowed, &(delta * Rational::from(slips)));
        let found = bracket(&transition.before.extent.ulp, holds, || {
            margin(&[&new], &[&allowed]) / f64::from(slips)
        });
        Finding::measured(Check::Contraction, found, transition.ulps(), || Detail::Contraction {
            margin: margin(&[&new], &[&allowed]),
            measure: bounds.size,
            before_squared: Squared(old),
            after_squared: Squared(new),
            bound: q.clone(),
        })
    });
    (finding, ratio)
}
