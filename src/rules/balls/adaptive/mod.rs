//! Adaptive MEB Contraction (the paper's Algorithms 1 and 2).
//!
//! The vertices of a safe area are irrational, and those of a thin one are beyond doubles. So the
//! geometry is done in fixed point, with as many bits as the area needs, and doubles only rule
//! candidates out.

mod area;
mod ball;
mod circles;
mod diameter;
mod face;
mod fixed;
mod frame;
mod minimax;
#[cfg(test)]
mod tests;

use crate::exact::{Integer, Rational, approximate, fraction};
#[cfg(test)]
use crate::exact::{approximate_root, prelude::*};
use crate::geometry::{
    Budget, Combination, Cover, Deepest, FLOOR, OutOfBudget, Pool, Table, core_set,
    exact_solve_cost, rounding,
};
use crate::solver::Basis;
use area::Area;
use frame::{ExactBall, Frame};
use minimax::Minimax;

/// What one process computes in one round.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Adaptive {
    /// The minimax centre of the selected points.
    pub value: Vec<f64>,
    /// Its distance from the farthest of them.
    #[cfg(test)]
    pub radius: f64,
    /// How many points were added to the diameter pair.
    pub added: u32,
}

/// Whether the affine hull of these values of the table is the whole space.
pub(crate) fn spans(table: &Table, view_values: &[usize]) -> bool {
    let d = table.space.dimension();
    let suffice = |values: &[usize]| Basis::spanning(table, values).support().len() > d;
    view_values.len() > d
        && (suffice(&view_values[..=d]) || view_values.len() > d + 1 && suffice(view_values))
}

/// The output of a view whose balls, with squared radii times `lambda_squared`, have `deepest` as a
/// common point. `alpha_squared` is at least 1.
pub(crate) fn step(
    pool: &Pool,
    cover: &Cover,
    deepest: &Deepest,
    lambda_squared: &Rational,
    alpha_squared: &Rational,
    budget: &mut Budget,
) -> Result<Adaptive, OutOfBudget> {
    let space = pool.table.space;
    let balls = cutting(pool, cover, deepest, lambda_squared);
    let supports = balls.iter().flat_map(|&ball| &pool.estimate(ball).support);
    let mut values: Vec<usize> = supports.copied().collect();
    values.sort_unstable();
    values.dedup();
    // Along a direction orthogonal to all centres, the area holds a diameter of B(deepest, √slack).
    if deepest.slack <= 0 || !spans(pool.table, &values) {
        return Ok(Adaptive {
            value: deepest.point.rounded(space),
            #[cfg(test)]
            radius: approximate_root(&space.unscaled(&deepest.slack).abs()),
            added: 0,
        });
    }
    let (bound, balls) = explicit(pool, &balls, deepest, lambda_squared, budget)?;
    contract(&bound, &balls, &space.scale(), alpha_squared, budget)
}

/// The balls that floats cannot show to hold B(deepest, √slack), and so the safe area, well inside.
fn cutting(pool: &Pool, cover: &Cover, deepest: &Deepest, lambda_squared: &Rational) -> Vec<usize> {
    let lambda_squared = approximate(lambda_squared, 0);
    let extent = (pool.table.round(&deepest.slack) + FLOOR).sqrt();
    let redundant = |ball: &usize| {
        let estimate = pool.estimate(*ball);
        let radius =
            (lambda_squared * estimate.size).sqrt() * (1.0 - rounding(estimate.support.len()));
        (1e-100..1e100).contains(&lambda_squared)
            && radius.is_finite()
            && estimate.reach(&deepest.probe).sqrt() + extent < radius
    };
    let balls = cover.balls.iter().copied();
    balls.filter(|ball| !redundant(ball)).collect()
}

/// B(deepest, √slack) and the inflated `balls`, in the coordinates of the space.
fn explicit(
    pool: &Pool,
    balls: &[usize],
    deepest: &Deepest,
    lambda_squared: &Rational,
    budget: &mut Budget,
) -> Result<(ExactBall, Vec<ExactBall>), OutOfBudget> {
    let cost = |&ball: &usize| exact_solve_cost(pool.estimate(ball).support.len());
    budget.spend(balls.iter().map(cost).sum())?;
    let space = pool.table.space;
    let coordinates: Vec<_> =
        (0..pool.table.values).map(|value| space.coordinates(value)).collect();
    let around = |center: &Combination, radius_squared| ExactBall {
        center: (0..coordinates[0].len())
            .map(|axis| center.sum(|value| &coordinates[value][axis]))
            .collect(),
        denominator: center.total.clone(),
        radius_squared,
    };
    let (above, below) = fraction(lambda_squared);
    let inflated = |&ball: &usize| {
        let sphere = pool.sphere(ball);
        let size: (Integer, Integer) = (&above * &sphere.size, &below * &sphere.center.total);
        around(&sphere.center, size)
    };
    Ok((around(&deepest.point, fraction(&deepest.slack)), balls.iter().map(inflated).collect()))
}

/// Algorithm 1 on the intersection of `balls`, whose coordinates are the real ones times `scale`.
/// The intersection lies in `bound`, and has the centre of `bound` in its interior.
fn contract(
    bound: &ExactBall,
    balls: &[ExactBall],
    scale: &Rational,
    alpha_squared: &Rational,
    budget: &mut Budget,
) -> Result<Adaptive, OutOfBudget> {
    let (frame, balls) = Frame::fit(bound, balls, budget)?;
    let mut area = Area::new(frame.precision, balls, budget);
    let pair = diameter::pair(&mut area)?;
    let mut selected = Minimax::new(frame.precision, pair, alpha_squared);
    let added = core_set::grow(&mut selected, |selected| {
        area.spend_products(selected.products())?;
        Ok(area.farthest(&selected.center)?.point)
    })?;
    Ok(Adaptive {
        value: frame.restore(&selected.center, &selected.radius_squared, scale),
        #[cfg(test)]
        radius: frame.restore_radius(&selected.radius_squared, scale),
        added,
    })
}
