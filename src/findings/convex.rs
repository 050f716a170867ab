//! Distances of outputs from a convex safe area, or from the hull of the correct inputs.

use super::tolerance::Scale;
use super::transition::Outputs;
use super::{Detail, Finding, Group, Squared, Transition, for_each_output};
use crate::certificate::{Bracket, Check};
use crate::evidence;
use crate::exact::Space;
use crate::geometry::View;
use crate::geometry::convex::SafeArea;

/// An area, and the check that outputs lie in it.
struct Target<'a> {
    check: Check,
    scale: &'a Scale,
    /// Its first values are those of `view`.
    space: &'a Space<'a>,
    view: &'a View,
    outside: fn(Squared) -> Detail,
}

/// `outputs` are points of the target's space.
fn findings(transition: &Transition, target: &Target, outputs: &Outputs) -> Vec<Finding> {
    let budget = transition.context.budget;
    let area = SafeArea::new(target.space, target.view, &mut budget.clone());
    for_each_output(outputs, |output, _| {
        let projected = area.as_ref().map(|area| area.project(output, &mut budget.clone()));
        let Ok(Ok((distance_squared, projection))) = projected else {
            return Finding::undecided(target.check, transition.out_of_budget());
        };
        let found =
            distance_squared.as_ref().map_or(Bracket::FAILS.into(), |x| target.scale.within(x));
        let mut finding = Finding::measured(target.check, found, transition.ulps(), || {
            distance_squared.map(Squared).map_or(Detail::EmptySafeArea, target.outside)
        });
        finding.stated.projection =
            transition.context.certify.then(|| evidence::projection(projection).into());
        finding
    })
}

/// `step`: each output lies within δ of its view's convex safe area.
pub(crate) fn safe_area_findings(transition: &Transition, group: &Group) -> Vec<Finding> {
    let target = Target {
        check: Check::Step,
        scale: &transition.tolerances.length,
        space: &transition.space,
        view: &group.view,
        outside: |distance_squared| Detail::OutsideSafeArea { distance_squared },
    };
    findings(transition, &target, &group.outputs)
}

/// `validity`: each output lies within Σδ of the hull of the correct inputs.
pub(crate) fn hull_findings(transition: &Transition, outputs: &Outputs) -> Vec<Finding> {
    let inputs = &transition.inputs.numbering.values;
    let mut hull = View { counts: vec![0; inputs.len()], drop: 0 };
    transition.inputs.extent.correct.iter().for_each(|&value| hull.counts[value] = 1);
    let target = Target {
        check: Check::Validity,
        scale: transition.sum,
        space: &Space::new([&inputs[..], &transition.after.numbering.values].concat()),
        view: &hull,
        outside: |distance_squared| Detail::OutsideHull { distance_squared },
    };
    let moved = outputs.iter().map(|(output, processes)| {
        (output - transition.after_start() + inputs.len(), processes.clone())
    });
    findings(transition, &target, &moved.collect())
}
