//! The distance from a point to a safe area, with the evidence that the verifier needs.

use super::chart::Chart;
use super::halfspaces::halfspaces;
use super::large_hull::LargeHull;
use super::linear::{cost, cross, primitive};
use super::nearest::{Wall, nearest};
use super::removal::removal_tree;
use super::{hull, is_hull};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space, Vector, bits, dot};
use crate::geometry::{Budget, Combination, OutOfBudget, Table, View};

/// The distances among more values than this are not all kept.
const MOST_TABLED: usize = 512;

/// A squared distance in the unit of the coordinates, or `None` for an empty area, and its proof.
type Proved = Result<(Option<Rational>, Projection), OutOfBudget>;

/// What shows a point's distance from an area, or that the area is empty.
#[derive(Default)]
pub(crate) struct Projection {
    /// Ways to write the nearest point; none if the area is empty.
    pub means: Vec<Combination>,
    /// The removal tree in preorder: for each node, the index of a mean of values that it keeps.
    pub tree: Vec<usize>,
    /// Normals of half-spaces that hold the area and together rule out a nearer point.
    pub directions: Vec<Vector>,
}

/// A view's convex safe area, ready for any number of queries.
pub(crate) struct SafeArea<'a> {
    space: &'a Space<'a>,
    shape: Shape<'a>,
}

enum Shape<'a> {
    Hull(Table<'a>, Vec<usize>),
    LargeHull(LargeHull),
    Cut(Chart, Vec<Wall>),
}

/// [`SafeArea::project`] for a single query.
pub(crate) fn project(space: &Space, view: &View, query: usize, budget: &mut Budget) -> Proved {
    SafeArea::new(space, view, budget)?.project(query, budget)
}

impl<'a> SafeArea<'a> {
    pub fn new(
        space: &'a Space<'a>,
        view: &View,
        budget: &mut Budget,
    ) -> Result<Self, OutOfBudget> {
        let shape = if is_hull(view) && view.counts.len() > MOST_TABLED {
            Shape::LargeHull(LargeHull::new(space, view))
        } else if is_hull(view) {
            Shape::Hull(Table::new(space, view.counts.len()), view.values().collect())
        } else {
            let chart = Chart::new(space, view, budget)?;
            let forms = halfspaces(&chart, budget)?.into_iter();
            let walls =
                forms.map(|form| Wall::new(&chart, form, budget)).collect::<Result<_, _>>()?;
            Shape::Cut(chart, walls)
        };
        Ok(Self { space, shape })
    }

    /// The squared distance from point `query` of the space to the area.
    pub fn project(&self, query: usize, budget: &mut Budget) -> Proved {
        let of_mean =
            |mean| Projection { means: vec![mean], tree: vec![0], directions: Vec::new() };
        let (distance, evidence) = match &self.shape {
            Shape::Hull(table, values) => {
                let mean = hull::nearest(table, values, query, budget)?;
                (Some(table.distance_squared(&mean, query)), of_mean(mean))
            }
            Shape::LargeHull(hull) => {
                let (distance, mean) = hull.nearest(self.space, query, budget)?;
                (Some(distance), of_mean(mean))
            }
            Shape::Cut(chart, walls) => {
                onto_cut(chart, walls, &self.space.coordinates(query), budget)?
            }
        };
        Ok((distance.map(|scaled| self.space.unscaled(&scaled)), evidence))
    }
}

/// Here the query and the distance are scaled.
fn onto_cut(chart: &Chart, walls: &[Wall], query: &Vector, budget: &mut Budget) -> Proved {
    let found = nearest(walls, &chart.locate(query), budget)?;
    let Some(point) = found.point else {
        let directions = directions(found.pushes, budget)?;
        return Ok((None, Projection { directions, ..Projection::default() }));
    };
    let (means, tree) = removal_tree(chart, &point, budget)?;
    let lifted = chart.lift(&point, budget)?;
    let weight = &lifted[0];
    let away = cross(weight, query, &Integer::ONE, &lifted[1..]);
    budget.spend(cost(away.len() * (1 + found.pushes.len()), bits(&away)))?;
    // One half-space binds exactly when the way to the query is its normal.
    let mut pushes = if found.pushes.len() > 1 { found.pushes } else { Vec::new() };
    // What the pushes leave of that way is orthogonal to the view, so every value is level along it.
    let mut rest: Vector = away.iter().map(|x| x * &found.divisor).collect();
    for push in &mut pushes {
        for (x, left) in push.iter_mut().zip(&mut rest) {
            *x *= weight;
            *left -= &*x;
        }
    }
    if !pushes.is_empty() && rest.iter().any(|x| *x != 0) {
        pushes.push(rest);
    }
    let renumbered = |mean: Combination| Combination {
        values: mean.values.iter().map(|&i| chart.values[i]).collect(),
        ..mean
    };
    let evidence = Projection {
        means: means.into_iter().map(renumbered).collect(),
        tree,
        directions: directions(pushes, budget)?,
    };
    Ok((Some(Rational::from_integers(dot(&away, &away), weight.square())), evidence))
}

/// The vectors without their common factor.
fn directions(vectors: Vec<Vector>, budget: &mut Budget) -> Result<Vec<Vector>, OutOfBudget> {
    let Some(d) = vectors.first().map(Vec::len) else {
        return Ok(Vec::new());
    };
    Ok(primitive(vectors.concat(), budget)?.chunks(d).map(<[Integer]>::to_vec).collect())
}
