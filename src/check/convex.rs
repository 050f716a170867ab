//! The checks of the rules with convex validity: distances from a convex safe area or a hull.

use super::Detail;
use super::detail::Squared;
use super::finding::Finding;
use super::tolerance::within;
use super::transition::{Group, Outputs, Transition, for_each_output};
use crate::certificate::Check;
use crate::certificate::execution::Bracket;
use crate::exact::{Rational, Space};
use crate::geometry::convex::{Projection, SafeArea};
use crate::geometry::{OutOfBudget, Table, View};

/// The distance of each of `outputs` from the safe area of `view`. In `space` they lie `offset` earlier.
fn distances(
    transition: &Transition,
    check: Check,
    (space, offset): (&Space, usize),
    view: &View,
    outputs: &Outputs,
) -> Vec<Finding> {
    let budget = transition.context.options.budget;
    let area = SafeArea::new(space, view, &mut budget.clone());
    let ulp = if check == Check::Step { &transition.before.extent.ulp } else { transition.ulp_sum };
    for_each_output(outputs, |output, _| {
        let projected: Result<(Option<Rational>, Projection), OutOfBudget> = area
            .as_ref()
            .map_err(|out| *out)
            .and_then(|area| area.project(output - offset, &mut budget.clone()));
        let Ok((distance, projection)) = projected else {
            return Finding::undecided(check, Detail::Budget { units: budget.units() });
        };
        let found = distance.as_ref().map_or(Bracket::FAILS, |distance| within(ulp, distance));
        let mut finding =
            Finding::measured(check, found, transition.ulps(), || match distance.map(Squared) {
                None => Detail::EmptySafeArea,
                Some(distance_squared) if check == Check::Step => {
                    Detail::OutsideSafeArea { distance_squared }
                }
                Some(distance_squared) => Detail::OutsideHull { distance_squared },
            });
        finding.stated.projection = transition
            .context
            .options
            .certify
            .then(|| crate::evidence::projection(projection).into());
        finding
    })
}

/// Each output lies within δ of its view's convex safe area.
pub(super) fn step(transition: &Transition, _: &Table, group: &Group) -> Vec<Finding> {
    distances(transition, Check::Step, (&transition.space, 0), &group.view, &group.outputs)
}

/// Each output lies within Σδ of the hull of the correct inputs.
pub(super) fn validity(transition: &Transition, outputs: &Outputs) -> Vec<Finding> {
    let inputs = &transition.inputs.numbering.values;
    let mut hull = View { counts: vec![0; inputs.len()], drop: 0 };
    transition.inputs.extent.correct.iter().for_each(|&value| hull.counts[value] = 1);
    let space = Space::new([&inputs[..], &transition.after.numbering.values].concat());
    let moved = outputs
        .iter()
        .map(|(output, processes)| (output + inputs.len(), processes.clone()))
        .collect();
    distances(transition, Check::Validity, (&space, transition.after_start()), &hull, &moved)
}
