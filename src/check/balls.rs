//! The checks of the paper's rules on one round: `intersection`, then `step` and `replay` per view.

use rayon::prelude::*;

use super::detail::Squared;
use super::finding::Finding;
use super::step::StepTest;
use super::transition::{Group, Outcome, Transition, for_each_output};
use super::{Detail, replay};
use crate::certificate::Check;
use crate::certificate::execution::{self, ViewProof};
use crate::evidence::{Listed, ratio, weights};
use crate::exact::{Rational, rational};
use crate::geometry::{Candidates, Combination, CommonPoint, Cover, Pool, Probe, Table};
use crate::rules::balls::adaptive::spans;
use crate::trace::Rule;

pub(super) fn check(transition: &Transition, table: &Table, groups: &[Group]) -> Outcome {
    let Some(lambda) = transition.context.bounds.lambda().filter(|_| !groups.is_empty()) else {
        return Outcome::default();
    };
    let (options, inflation) = (transition.context.options, rational(lambda.squared()));
    let (mut candidates, mut budget) = (Candidates::new(table), options.budget);
    let Ok(covers) = candidates.covers(groups.iter().map(|group| &group.view), &mut budget) else {
        let undecided = |check: Check| {
            Finding::undecided(check, Detail::Budget { units: options.budget.units() })
        };
        return Outcome {
            findings: [Check::Intersection, Check::Step, Check::Replay].map(undecided).into(),
            ..Outcome::default()
        };
    };
    let pool = candidates.pool();
    let mut balls: Vec<usize> = covers.iter().flat_map(|cover| &cover.balls).copied().collect();
    balls.sort_unstable();
    balls.dedup();
    let common = pool.common_point(&balls, &inflation);
    // Only where a view spans the space do `adaptive` and `deepest` differ.
    let adaptive = transition.context.header.setting.rule == Rule::Adaptive;
    let replayed: Vec<bool> = groups
        .iter()
        .map(|group| !adaptive || !spans(table, &Vec::from_iter(group.view.values())))
        .collect();
    // Where `step` is the only test of an output, its point must not be the checker's choice.
    let pinned =
        (common.meets && replayed.contains(&false)).then(|| pool.deepest(&balls, &inflation));
    let point = pinned
        .as_ref()
        .map_or((&common.point, &common.probe), |deepest| (&deepest.point, &deepest.probe));
    let views = (groups, &covers, replayed).into_par_iter().with_max_len(1).map(
        |(group, cover, replayed)| {
            let mut findings = if common.meets {
                step(transition, pool, group, cover, point, &inflation)
            } else {
                Vec::new()
            };
            let deepest = replayed.then(|| pool.deepest(&cover.balls, &inflation));
            findings.extend(
                deepest
                    .iter()
                    .flat_map(|deepest| replay::deepest(transition, table, group, deepest)),
            );
            (findings, deepest.map(|deepest| deepest.multipliers))
        },
    );
    let (findings, deepest): (Vec<Vec<Finding>>, Vec<Option<Combination>>) = views.unzip();

    let unreplayed = groups.iter().zip(&deepest).filter(|(_, deepest)| deepest.is_none());
    let listed = Listed { candidates: &candidates, balls: &balls };
    let view = |(cover, deepest): (&Cover, &Option<Combination>)| ViewProof {
        cover: listed.cover(cover),
        deepest: deepest.as_ref().map(|multipliers| listed.multipliers(multipliers)),
    };
    Outcome {
        findings: findings
            .into_iter()
            .flatten()
            .chain([intersection(transition, pool, &common, &inflation)])
            .collect(),
        not_replayed: unreplayed.flat_map(|(group, _)| group.outputs.values()).map(Vec::len).sum(),
        candidates: options.certify.then(|| execution::Candidates {
            balls: listed.centers(),
            views: covers.iter().zip(&deepest).map(view).collect(),
            common: execution::CommonPoint {
                point: weights(&common.point),
                upper: common.upper.as_ref().map(ratio),
                witness: listed.multipliers(&common.witness),
                lower: ratio(&common.lower),
                deepest: pinned.map(|deepest| listed.multipliers(&deepest.multipliers)),
            },
        }),
        inflation: Some((common.lower, common.upper)),
        ..Outcome::default()
    }
}

fn intersection(
    transition: &Transition,
    pool: &Pool,
    common: &CommonPoint,
    inflation: &Rational,
) -> Finding {
    let round = transition.before.numbering;
    let senders = |&ball: &usize| {
        pool.estimate(ball).support.iter().filter_map(|&value| round.sender_of(value)).collect()
    };
    let objection = (!common.meets).then(|| Detail::NoCommonPoint {
        balls: common.witness.values.iter().map(senders).collect(),
        needed_squared: Squared(common.lower.clone()),
        lambda_squared: Squared(inflation.clone()),
    });
    Finding::fact(Check::Intersection, objection)
}

fn step(
    transition: &Transition,
    pool: &Pool,
    group: &Group,
    cover: &Cover,
    common: (&Combination, &Probe),
    inflation: &Rational,
) -> Vec<Finding> {
    let (options, alpha) =
        (transition.context.options, rational(transition.context.header.setting.alpha.squared()));
    let test = StepTest { pool, balls: &cover.balls, inflation, alpha: &alpha, common };
    for_each_output(&group.outputs, |output, process| {
        let (found, worst) =
            test.measure(output, &transition.before.extent.ulp, options.ulps, options.budget);
        Finding::measured(Check::Step, found, options.ulps, || {
            match worst.filter(|_| found.fails_at >= Some(options.ulps)) {
                Some(worst) => worst.explain(|support| transition.senders_of(process, support)),
                None => Detail::Budget { units: options.budget.units() },
            }
        })
    })
}
