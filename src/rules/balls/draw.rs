//! What a picture shows of a view's candidate balls.

use std::collections::BTreeSet;

use super::{BallRule, theorem};
use crate::certificate::Check;
use crate::exact::Rational;
use crate::geometry::{Candidates, Combination, OutOfBudget};
use crate::rules::{Drawing, DrawnBalls, Sight, Undrawable};

pub(super) fn view<'a>(rule: BallRule, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
    let lambda_squared = theorem::lambda_squared(sight.setting).ok_or(Undrawable::Undefined)?;
    let mut candidates = Candidates::new(sight.table);
    let balls = candidates.cover(sight.view, &mut sight.budget.clone())?.balls;
    let are_to_meet = theorem::view_checks(sight.setting).contains(&Check::Intersection);
    Ok(Drawing::Balls(Box::new(DrawnBalls {
        deepest: candidates.pool().deepest(&balls, &lambda_squared),
        is_output: rule.outputs_deepest(sight.table, sight.view),
        common: are_to_meet.then(|| common_point(rule, sight, &mut candidates, &lambda_squared)),
        candidates,
        balls,
        lambda_squared,
    })))
}

/// The point that `step` is tested with.
fn common_point(
    rule: BallRule,
    sight: &Sight,
    candidates: &mut Candidates,
    lambda_squared: &Rational,
) -> Result<Option<Combination>, OutOfBudget> {
    let mut budget = sight.budget;
    let mut balls = BTreeSet::new();
    for view in sight.views {
        balls.extend(candidates.cover(view, &mut budget)?.balls);
    }
    let balls = Vec::from_iter(balls);
    let common = candidates.pool().common_point(&balls, lambda_squared);
    if common.meets && !sight.views.iter().all(|view| rule.outputs_deepest(sight.table, view)) {
        return Ok(Some(candidates.pool().deepest(&balls, lambda_squared).point));
    }
    Ok(common.meets.then_some(common.point))
}
