//! The output on one view, and its proof.

use num_rational::BigRational;

use super::covers::{covers, windows};
use super::step::StepTest;
use super::{BallRule, adaptive, theorem};
use crate::certificate::DEFAULT_ULPS;
use crate::certificate::answers::Answer;
use crate::certificate::balls::{Covered, DeepestPoint};
use crate::evidence::{Listed, ratio, ratios};
use crate::exact::{Rational, approximate, rational};
use crate::findings::tolerance::{Scale, spacing};
use crate::geometry::{Budget, Candidates, Table};
use crate::rules::{Error, Output, Problem, Solved};
use crate::trace::{Constant, NumberType, Point, Setting};

/// The last bits of an estimate steer the greedy adversary. So that seeded runs stay the same, the
/// estimate on a line is by all candidates for as long as that is bearable.
const MOST_ESTIMATED_FAULTS: usize = 256;

/// Algorithm 1 need not stop for α < 1.
fn lambda_squared(setting: &Setting) -> Result<Rational, Error> {
    let defined = theorem::lambda_squared(setting).filter(|_| setting.alpha >= Constant::one());
    defined.ok_or(Error::Undefined)
}

/// The deepest point by the windows, where they serve.
fn on_a_line(problem: &Problem, lambda_squared: &Rational) -> Option<Solved> {
    let Problem { setting, space, view, .. } = problem;
    let (positions, windows) = windows(setting, space, space.len(), [view].into_iter())?;
    let (point, slack) = windows[0].deepest(&positions, lambda_squared);
    let (output, slack) = (Some(Output::Combination(point)), Some(space.unscaled(&slack)));
    Some(Solved { output, slack, iterations: None })
}

pub(super) fn solve(
    rule: BallRule,
    problem: &Problem,
    mut budget: Budget,
) -> Result<Solved, Error> {
    let lambda_squared = &lambda_squared(&problem.setting)?;
    if rule == BallRule::Deepest
        && let Some(solved) = on_a_line(problem, lambda_squared)
    {
        return Ok(solved);
    }
    let table = problem.table();
    let mut candidates = Candidates::new(&table);
    let cover = candidates.cover(&problem.view, &mut budget)?;
    let pool = candidates.pool();
    let deepest = pool.deepest(&cover.balls, lambda_squared);
    let slack = Some(problem.space.unscaled(&deepest.slack));
    if deepest.slack <= 0 || rule.outputs_deepest(&table, &problem.view) {
        let output = (deepest.slack >= 0).then_some(Output::Combination(deepest.point));
        return Ok(Solved { output, slack, iterations: (rule == BallRule::Adaptive).then_some(0) });
    }
    let alpha_squared = &rational(problem.setting.alpha.squared());
    let found = adaptive::step(pool, &cover, &deepest, lambda_squared, alpha_squared, &mut budget)
        .map_err(|_| Error::AdaptiveBudget)?;
    if !found.value.iter().all(|x| x.is_finite()) {
        return Err(Error::OutOfRange);
    }
    Ok(Solved { output: Some(Output::Rounded(found.value)), slack, iterations: Some(found.added) })
}

/// The float solver's deepest point, which is not confirmed.
pub(super) fn estimate(problem: &Problem, mut budget: Budget) -> Option<Vec<f64>> {
    let lambda_squared = &lambda_squared(&problem.setting).ok()?;
    if problem.setting.t > MOST_ESTIMATED_FAULTS
        && let Some(solved) = on_a_line(problem, lambda_squared)
    {
        return solved.rounded(&problem.space);
    }
    let table = problem.table();
    let mut candidates = Candidates::new(&table);
    let cover = candidates.cover(&problem.view, &mut budget).ok()?;
    let lambda_squared = approximate(lambda_squared, 0);
    let solution = candidates.pool().estimate_deepest(&cover.balls, lambda_squared, &[]);
    let (values, shares) = candidates.pool().estimated_shares(&solution);
    let origin = problem.space.point(*values.first()?).as_floats()?;
    let mut point = origin.to_vec();
    for (&value, share) in values.iter().zip(shares) {
        let offsets = problem.space.point(value).as_floats()?.iter().zip(origin);
        point.iter_mut().zip(offsets).for_each(|(sum, (x, o))| *sum += share * (x - o));
    }
    point.iter().all(|x| x.is_finite()).then_some(point)
}

/// The evidence is worked out afresh, in a space that has a rounded output too. A deepest point
/// is stated by its weights instead, as its denominators would swamp the space.
pub(super) fn prove(
    problem: &Problem,
    solved: &Solved,
    value: Option<&[BigRational]>,
    mut budget: Budget,
) -> Result<Answer, Error> {
    let rounded = value.filter(|_| matches!(solved.output, Some(Output::Rounded(_))));
    let point: Option<Point> = rounded.map(|value| value.iter().cloned().collect());
    let widened = point.as_ref().map(|point| problem.space_with(point));
    let space = widened.as_ref().unwrap_or(&problem.space);
    let table = Table::new(space, problem.space.len());

    let lambda_squared = &lambda_squared(&problem.setting)?;
    let mut search = Candidates::new(&table);
    let view = [&problem.view].into_iter();
    let cover = covers(&problem.setting, &mut search, view, &mut budget)?.remove(0);
    let found = search.pool().deepest(&cover.balls, lambda_squared);
    if rounded.is_some() {
        let output = problem.space.len();
        let test = StepTest {
            pool: search.pool(),
            balls: &cover.balls,
            lambda_squared,
            alpha_squared: &rational(problem.setting.alpha.squared()),
            common: (&found.point, &found.probe),
        };
        let size_squared = Rational::from(space.norm_squared(output)) + &found.slack;
        let ulp = spacing(NumberType::F64, &space.unscaled(&size_squared));
        let scale = Scale { ulp, ..Scale::default() };
        let (found, _) = test.measure(output, &scale, DEFAULT_ULPS, budget);
        if !found.bracket.verdict(DEFAULT_ULPS).passes() {
            return Err(Error::AdaptiveBudget);
        }
    }

    let listed = Listed { candidates: &search, balls: &cover.balls };
    let candidates = Covered { balls: listed.centers(), cover: listed.cover(&cover) };
    let deepest = DeepestPoint {
        point: ratios(&found.point.fractions(space)),
        slack: ratio(&space.unscaled(&found.slack)),
        multipliers: listed.multipliers(&found.multipliers),
    };
    Ok(match rounded {
        Some(value) => Answer::Rounded { candidates, deepest, value: ratios(value) },
        None => Answer::Deepest { candidates, deepest },
    })
}
