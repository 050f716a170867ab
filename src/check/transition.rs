//! All the checks of one round's views and outputs.

use super::{contraction, drift, model, validity};
use crate::certificate::Check;
use crate::claims::Claims;
use crate::exact::Rational;
use crate::findings::{Detail, Finding, Transition};
use crate::geometry::Table;
use crate::rules::{Checked, family};

/// All that is learnt from a transition.
#[derive(Default)]
pub(super) struct Outcome {
    /// What the rule's family found of the views.
    pub views: Checked,
    /// The findings of every other check.
    pub findings: Vec<Finding>,
    /// Next size over this size, of what the rule claims to contract, or else of the radius.
    pub ratio_squared: Option<Rational>,
    /// The outputs' largest squared distance from the centre of round 0.
    pub reach_squared: Option<Rational>,
}

pub(super) fn check(transition: &Transition, claims: &Claims) -> Outcome {
    let Transition { context, before, after, inputs, space, .. } = transition;
    let header = context.header;
    let mut outcome = Outcome::default();
    // Round 0 says whether the trace has views.
    if inputs.numbering.round.has_views(header) {
        let table = Table::new(space, transition.after_start());
        let groups = transition.groups(claims.subsets);
        outcome.views = family(&header.setting).check(transition, &table, &groups);
        outcome.findings.extend(model::promises(header, claims, before.numbering));
    } else if before.numbering.round.has_views(header) {
        outcome.findings.push(Finding::undecided(Check::Model, Detail::LateViews));
    }
    if let (Some(ball), Some(next_ball)) = (&before.extent.ball, &after.extent.ball) {
        let (finding, ratio_squared) = contraction::check(transition, claims, ball, next_ball);
        outcome.findings.extend(finding);
        outcome.findings.extend(drift::check(transition, &claims.drift, ball, next_ball));
        outcome.ratio_squared = ratio_squared;
    }
    if let Some(input_ball) = &inputs.extent.ball {
        let (findings, reach_squared) = validity::check(transition, &claims.validity, input_ball);
        outcome.findings.extend(findings);
        outcome.reach_squared = reach_squared.filter(|_| after.extent.ball.is_some());
    }
    outcome.findings.extend(validity::finite(header, Some(before.numbering), after.numbering));
    outcome
}
