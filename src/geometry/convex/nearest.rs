//! The nearest point of an intersection of half-spaces, with its multipliers.
//!
//! Let half-space j have the inward normal a_j, and let the query lie r_j short of it. Minimise
//! `|Σ λ_j a_j|² + (1 − Σ λ_j r_j)²` over λ ≥ 0. If the second term vanishes then so does the first,
//! and λ refutes the half-spaces. Otherwise query + Σ λ_j a_j / (1 − Σ λ_j r_j) is the nearest point.

use std::iter::once;

use super::chart::Chart;
use super::linear::{Tableau, combine, cost, primitive, with_identity};
use crate::exact::prelude::*;
use crate::exact::{Integer, Vector, bits, dot};
use crate::geometry::{Budget, OutOfBudget};

/// A half-space `⟨form, ·⟩ ≥ 0` of a chart.
pub(super) struct Wall {
    form: Vector,
    /// The inward normal, in the space.
    normal: Vector,
    /// The same as a displacement in the chart, with the weight 0.
    step: Vector,
}

impl Wall {
    pub fn new(chart: &Chart, form: Vector, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let normal = chart.gradient(&form);
        budget.spend(cost(form.len() * normal.len(), bits(&normal)))?;
        let step = once(Integer::ZERO).chain(chart.displacement(normal.clone())).collect();
        Ok(Self { form, normal, step })
    }
}

/// The solution for one query.
pub(super) struct Nearest {
    /// In the chart; `None` if the half-spaces have no common point.
    pub point: Option<Vector>,
    /// Outward normals of the half-spaces that bind. Their sum over `divisor` leads from the point
    /// to the query's place in the chart, and is zero if there is no point.
    pub pushes: Vec<Vector>,
    pub divisor: Integer,
}

/// Each pass adds a violated half-space and lowers the objective, so no set of them comes back.
pub(super) fn nearest(
    walls: &[Wall],
    query: &Vector,
    budget: &mut Budget,
) -> Result<Nearest, OutOfBudget> {
    let (mut active, mut multipliers): (Vec<&Wall>, Vector) = (Vec::new(), Vec::new());
    let mut point = query.clone();
    while point[0] != 0 {
        budget.spend(cost(walls.len() * point.len(), bits(&point) / 2))?;
        // Lengths in bits tell well enough which half-space is farthest away.
        let violated = walls.iter().filter_map(|wall| {
            let height = dot(&wall.form, &point);
            (height < 0).then(|| (bits([&height]) as i64 - bits(&wall.normal[..]) as i64, wall))
        });
        let Some((_, wall)) = violated.max_by_key(|(distance, _)| *distance) else {
            break;
        };
        active.push(wall);
        let shortfalls: Vector = active.iter().map(|wall| -dot(&wall.form, query)).collect();
        let unit;
        (multipliers, unit) = solve(&active, &shortfalls, budget)?;
        let weight = unit - dot(&multipliers, &shortfalls);
        let steps = multipliers.iter().zip(active.iter().map(|wall| &wall.step));
        point = combine(query.len(), steps.chain([(&weight, query)]));
        let binding = active.into_iter().zip(multipliers).filter(|(_, m)| *m > 0);
        (active, multipliers) = binding.unzip();
    }
    let push = |(wall, m): (&&Wall, &Integer)| wall.normal.iter().map(|x| -(x * m)).collect();
    let divisor = point[0].clone();
    Ok(Nearest {
        pushes: active.iter().zip(&multipliers).map(push).collect(),
        point: (divisor != 0).then(|| primitive(point, budget)).transpose()?,
        divisor,
    })
}

/// The best multipliers on a few half-spaces, and their common denominator.
///
/// The matrix is positive definite: the objective's gradient vanished on the span of the earlier
/// half-spaces and not on the last. So Murty's least-index pivoting ends.
fn solve(
    active: &[&Wall],
    shortfalls: &Vector,
    budget: &mut Budget,
) -> Result<(Vector, Integer), OutOfBudget> {
    let size = active.len();
    // Row i reads −(matrix · λ)_i + slack_i = −r_i, with the right side in column `size`.
    let row = |(a, r): (&&Wall, &Integer)| {
        let entries = active.iter().zip(shortfalls);
        entries.map(|(b, s)| -dot(&a.form, &b.step) - r * s).chain([-r]).collect()
    };
    let mut tableau = Tableau::new(with_identity(active.iter().zip(shortfalls).map(row).collect()));
    (0..size).try_for_each(|i| tableau.pivot(i, i, budget))?;
    let mut binds = vec![true; size];
    while let Some(i) = tableau.rows.iter().position(|row| row[size] < 0) {
        binds[i] = !binds[i];
        tableau.pivot(i, if binds[i] { i } else { size + 1 + i }, budget)?;
    }
    let multiplier = |(row, binds): (&Vector, bool)| &row[size] * Integer::from(binds);
    Ok((tableau.rows.iter().zip(binds).map(multiplier).collect(), tableau.unit))
}
