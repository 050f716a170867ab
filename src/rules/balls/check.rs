//! One round of a ball rule: `intersection`, and then `step` and `replay` for each view.

use rayon::prelude::*;

use super::covers::covers;
use super::faults::BallFault;
use super::step::StepTest;
use super::{BallRule, theorem};
use crate::certificate::balls::{self as stated, ViewProof};
use crate::certificate::{Bracket, Check};
use crate::evidence::{Listed, ratio, weights};
use crate::exact::{Rational, Space, rational};
use crate::findings::{Context, Detail, Finding, Group, Squared, Transition, for_each_output};
use crate::geometry::{Candidates, Combination, CommonPoint, Cover, Deepest, Pool, Table};
use crate::rules::{Checked, Exemption};

/// An explanation shows the right output up to this dimension.
const SHOWN_DIMENSION: usize = 8;

const SPANNING: Exemption = Exemption {
    name: "spanning-views",
    message: "adaptive has no single right output on a view that spans the space; step tests it \
              there",
};

fn shown(point: &Combination, space: &Space) -> Option<Vec<f64>> {
    (space.dimension() <= SHOWN_DIMENSION).then(|| point.rounded(space))
}

pub(super) fn round(
    rule: BallRule,
    checks: &[Check],
    transition: &Transition,
    table: &Table,
    groups: &[Group],
) -> Checked {
    let Context { header, mut budget, certify, .. } = transition.context;
    let Some(lambda_squared) = &theorem::lambda_squared(&header.setting) else {
        return Checked::default();
    };
    if groups.is_empty() {
        return Checked::default();
    }
    let mut candidates = Candidates::new(table);
    let views = groups.iter().map(|group| &group.view);
    let Ok(covers) = covers(&header.setting, &mut candidates, views, &mut budget) else {
        let undecided = |check: Check| Finding::undecided(check, transition.out_of_budget());
        let findings = checks.iter().copied().map(undecided).collect();
        return Checked { findings, ..Checked::default() };
    };
    let pool = candidates.pool();
    let mut balls: Vec<usize> = covers.iter().flat_map(|cover| &cover.balls).copied().collect();
    balls.sort_unstable();
    balls.dedup();
    // In the open model the balls of different views need not meet.
    let common =
        checks.contains(&Check::Intersection).then(|| pool.common_point(&balls, lambda_squared));
    let meeting = common.as_ref().filter(|common| common.meets);

    let replayed =
        Vec::from_iter(groups.iter().map(|group| rule.outputs_deepest(table, &group.view)));
    // Where `step` is the only test of an output, its point must not be the checker's choice.
    let fixed = (meeting.is_some() && replayed.contains(&false))
        .then(|| pool.deepest(&balls, lambda_squared));
    let point = match &fixed {
        Some(deepest) => Some((&deepest.point, &deepest.probe)),
        None => meeting.map(|common| (&common.point, &common.probe)),
    };
    let alpha_squared = &rational(header.setting.alpha.squared());
    let check_view = |(group, cover, &replayed): (&Group, &Cover, &bool)| {
        let test =
            |common| StepTest { pool, balls: &cover.balls, lambda_squared, alpha_squared, common };
        let mut findings =
            point.map_or_else(Vec::new, |point| step(transition, group, &test(point)));
        let deepest = replayed.then(|| pool.deepest(&cover.balls, lambda_squared));
        findings
            .extend(deepest.iter().flat_map(|deepest| replay(transition, table, group, deepest)));
        (findings, deepest.map(|deepest| deepest.multipliers))
    };
    let (findings, multipliers): (Vec<Vec<Finding>>, Vec<Option<Combination>>) =
        (groups, &covers, &replayed).into_par_iter().with_max_len(1).map(check_view).unzip();
    let mut findings = findings.concat();
    findings
        .extend(common.iter().map(|common| intersection(transition, pool, common, lambda_squared)));

    let spanning = groups.iter().zip(&replayed).filter(|(_, replayed)| !**replayed);
    let not_replayed = spanning.flat_map(|(group, _)| group.outputs.values()).map(Vec::len).sum();
    let listed = Listed { candidates: &candidates, balls: &balls };
    Checked {
        findings,
        not_replayed: (not_replayed > 0).then_some((SPANNING, not_replayed)),
        candidates: certify
            .then(|| evidence(&listed, &covers, &multipliers, common.as_ref(), fixed)),
        inflation_squared: common.map(|common| (common.lower, common.upper)),
    }
}

/// `deepest` has the multipliers of each view that is replayed.
fn evidence(
    listed: &Listed,
    covers: &[Cover],
    deepest: &[Option<Combination>],
    common: Option<&CommonPoint>,
    fixed: Option<Deepest>,
) -> stated::Candidates {
    let view = |(cover, deepest): (&Cover, &Option<Combination>)| ViewProof {
        cover: listed.cover(cover),
        deepest: deepest.as_ref().map(|multipliers| listed.multipliers(multipliers)),
    };
    stated::Candidates {
        balls: listed.centers(),
        views: covers.iter().zip(deepest).map(view).collect(),
        common: common.map(|common| stated::CommonPoint {
            point: weights(&common.point),
            upper: common.upper.as_ref().map(ratio),
            witness: listed.multipliers(&common.witness),
            lower: ratio(&common.lower),
            deepest: fixed.map(|deepest| listed.multipliers(&deepest.multipliers)),
        }),
    }
}

fn intersection(
    transition: &Transition,
    pool: &Pool,
    common: &CommonPoint,
    lambda_squared: &Rational,
) -> Finding {
    let round = transition.before.numbering;
    let senders = |&ball: &usize| {
        pool.estimate(ball).support.iter().filter_map(|&value| round.sender_of(value)).collect()
    };
    let objection = (!common.meets).then(|| BallFault::NoCommonPoint {
        balls: common.witness.values.iter().map(senders).collect(),
        needed_squared: Squared(common.lower.clone()),
        lambda_squared: Squared(lambda_squared.clone()),
    });
    Finding::fact(Check::Intersection, objection.map(Detail::from))
}

fn step(transition: &Transition, group: &Group, test: &StepTest) -> Vec<Finding> {
    let Context { ulps, budget, .. } = transition.context;
    for_each_output(&group.outputs, |output, process| {
        let (found, worst) = test.measure(output, &transition.tolerances.length, ulps, budget);
        Finding::measured(Check::Step, found, ulps, || {
            match worst.filter(|_| found.bracket.fails_at >= Some(ulps)) {
                Some(worst) => worst
                    .explain(
                        |support| transition.senders_of(process, support),
                        |center| shown(center, &transition.space),
                    )
                    .into(),
                None => transition.out_of_budget(),
            }
        })
    })
}

/// An output is within δ of the deepest point, and that point is safe.
fn replay(
    transition: &Transition,
    table: &Table,
    group: &Group,
    deepest: &Deepest,
) -> Vec<Finding> {
    let space = table.space;
    let ulps = transition.ulps();
    for_each_output(&group.outputs, |output, _| {
        if deepest.slack < 0 {
            return Finding::measured(Check::Replay, Bracket::FAILS, ulps, || {
                Detail::EmptySafeArea
            });
        }
        let distance_squared = space.unscaled(&table.distance_squared(&deepest.point, output));
        let found = transition.tolerances.length.within(&distance_squared);
        Finding::measured(Check::Replay, found, ulps, || {
            let expected = shown(&deepest.point, space);
            BallFault::NotDeepest { distance_squared: Squared(distance_squared), expected }.into()
        })
    })
}
