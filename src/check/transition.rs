//! All the checks of one round's views and outputs.

use super::{contraction, drift, model, validity};
use crate::certificate::{Check, Verdict};
use crate::claims::Claims;
use crate::exact::Rational;
use crate::findings::{Detail, Finding, Transition};
use crate::geometry::Table;
use crate::rules::{Checked, Explanation, explanations, family};

/// All that is learnt from a transition.
#[derive(Default)]
pub(super) struct Outcome {
    /// What the rule's family found of the views.
    pub views: Checked,
    /// If `replay` is violated, what would explain all outputs.
    pub explanations: Option<Vec<Explanation>>,
    /// See [`contraction::Contracted`].
    pub is_blunt: bool,
    /// The findings of every other check.
    pub findings: Vec<Finding>,
    /// Next size over this size, of what the rule claims to contract, or else of the radius.
    pub ratio_squared: Option<Rational>,
    /// The outputs' largest squared distance from the centre of round 0.
    pub reach_squared: Option<Rational>,
}

/// The checks of the rule's own family.
pub(super) fn views(transition: &Transition, claims: &Claims) -> Outcome {
    let table = Table::new(&transition.space, transition.after_start());
    let views =
        family(&transition.setting).check(transition, &table, &transition.groups(claims.subsets));
    let is_wrong = |finding: &Finding| {
        (finding.stated.check, finding.stated.bracket().verdict(transition.ulps()))
            == (Check::Replay, Verdict::Violated)
    };
    let explanations =
        views.findings.iter().any(is_wrong).then(|| explanations(transition, &table));
    Outcome { views, explanations, ..Outcome::default() }
}

pub(super) fn check(transition: &Transition, claims: &Claims) -> Outcome {
    let Transition { context, before, after, inputs, .. } = transition;
    let header = context.header;
    let mut outcome = Outcome::default();
    // Round 0 says whether the trace has views.
    if inputs.numbering.round.has_views(header) {
        outcome = views(transition, claims);
        outcome.findings.extend(model::promises(header, claims, before.numbering));
    } else if before.numbering.round.has_views(header) {
        outcome.findings.push(Finding::undecided(Check::Model, Detail::LateViews));
    }
    if let (Some(ball), Some(next_ball)) = (&before.extent.ball, &after.extent.ball) {
        let contracted = contraction::check(transition, claims, [ball, next_ball]);
        outcome.findings.extend(contracted.finding);
        outcome.findings.extend(drift::check(transition, &claims.drift, ball, next_ball));
        outcome.ratio_squared = contracted.ratio_squared;
        outcome.is_blunt = contracted.is_blunt;
    }
    if let Some(input_ball) = &inputs.extent.ball {
        let (findings, reach_squared) = validity::check(transition, claims, input_ball);
        outcome.findings.extend(findings);
        outcome.reach_squared = reach_squared.filter(|_| after.extent.ball.is_some());
    }
    outcome.findings.extend(validity::finite(header, Some(before.numbering), after.numbering));
    outcome
}
