//! An output is within δ of the deepest point, or of the midpoint of a farthest pair.

use super::Detail;
use super::detail::Squared;
use super::finding::Finding;
use super::tolerance::{bracket, root_within, within};
use super::transition::{Group, Transition, for_each_output};
use crate::certificate::Check;
use crate::certificate::execution::Bracket;
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, approximate_root};
use crate::geometry::{Deepest, Table};

/// An explanation shows the right output up to this dimension.
const SHOWN_DIMENSION: usize = 8;

pub(super) fn deepest(
    transition: &Transition,
    table: &Table,
    group: &Group,
    deepest: &Deepest,
) -> Vec<Finding> {
    let (space, ulps) = (table.space, transition.ulps());
    for_each_output(&group.outputs, |output, _| {
        if deepest.slack < 0 {
            return Finding::measured(Check::Replay, Bracket::FAILS, ulps, || {
                Detail::EmptySafeArea
            });
        }
        let distance = space.unscaled(&table.distance(&deepest.point, output));
        Finding::measured(
            Check::Replay,
            within(&transition.before.extent.ulp, &distance),
            ulps,
            || Detail::NotDeepest {
                distance_squared: Squared(distance),
                expected: (space.dimension() <= SHOWN_DIMENSION)
                    .then(|| deepest.point.rounded(space)),
            },
        )
    })
}

/// Leaves a view's outputs undecided if merely listing its pairs is beyond the budget.
pub(super) fn too_many_pairs(transition: &Transition, group: &Group) -> Option<Vec<Finding>> {
    let units = transition.context.options.budget.units();
    let undecided = |_, _| Finding::undecided(Check::Replay, Detail::Budget { units });
    (group.view.pair_cost() > units).then(|| for_each_output(&group.outputs, undecided))
}

/// Rounding may prefer any pair that is within 2δ of being a farthest one.
pub(super) fn midpoint(transition: &Transition, table: &Table, group: &Group) -> Vec<Finding> {
    if let Some(findings) = too_many_pairs(transition, group) {
        return findings;
    }
    let view = &group.view;
    let mut pairs: Vec<[usize; 2]> = view
        .values()
        .flat_map(|i| view.values().filter(move |&j| j >= i).map(move |j| [i, j]))
        .collect();
    let width = |&[i, j]: &[usize; 2]| &table.exact(i)[j];
    pairs.sort_by(|a, b| width(b).cmp(width(a)));
    let (widest, scale) = (Rational::from(width(&pairs[0])), table.space.scale());
    for_each_output(&group.outputs, |output, process| {
        let to_output = table.exact(output);
        // Four times the squared distance from the pair's midpoint.
        let offset = |pair: &[usize; 2]| -> Integer {
            ((&to_output[pair[0]] + &to_output[pair[1]]) << 1u32) - width(pair)
        };
        let nearest = |slip: &Rational| {
            let allowed =
                pairs.partition_point(|pair| root_within(&widest, &width(pair).into(), slip));
            pairs[..allowed].iter().map(|pair| (offset(pair), *pair)).min().unwrap_or_default()
        };
        let (ulp, estimate) = ((&transition.before.extent.ulp * &scale) << 1u32, || {
            approximate_root(&nearest(&Rational::ZERO).0.into())
        });
        let found = bracket(&ulp, |slip| nearest(slip).0 <= slip.square(), estimate);
        Finding::measured(Check::Replay, found, transition.ulps(), || {
            let (offset, pair) = nearest(&Rational::ZERO);
            let distance_squared = Squared(table.space.unscaled(&(Rational::from(offset) >> 2u32)));
            Detail::NotMidpoint { distance_squared, pair: transition.senders_of(process, &pair) }
        })
    })
}
