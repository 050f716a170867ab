//! Coordinates in which a view spans its space.
//!
//! Points are homogeneous: `[w, x₁, x₂, …]` with `w > 0` stands for `x / w`.

use std::iter::once;

use super::linear::{Tableau, combine, cost, eliminate, transposed, with_identity};
use crate::exact::prelude::*;
use crate::exact::{Integer, Space, Vector, bits, difference, dot};
use crate::geometry::{Budget, OutOfBudget, View, binomial};

/// A view in coordinates of its affine hull.
pub(super) struct Chart {
    /// The index in the space, the count and the place in the chart of each value that was sent.
    pub values: Vec<usize>,
    pub counts: Vec<usize>,
    pub points: Vec<Vector>,
    pub drop: usize,
    origin: Vector,
    /// `None` if the view spans the space, whose own axes then serve.
    flat: Option<Flat>,
}

/// A point's coordinates are its inner products with `edges`, so a point off the affine hull has
/// those of its orthogonal projection.
struct Flat {
    edges: Vec<Vector>,
    /// The edges' Gram matrix, eliminated beside the identity.
    inverse: Tableau,
}

/// The indices of a basis among `offsets`, of which one is zero. The axes are eliminated one at a
/// time, so that a hopeless rank shows before most of them are read.
fn independent(offsets: &[Vector], budget: &mut Budget) -> Result<Vec<usize>, OutOfBudget> {
    let m = offsets.len();
    let most = offsets[0].len().min(m - 1);
    let mut pivots: Vec<(usize, Vector)> = Vec::new();
    for mut row in transposed(offsets) {
        if pivots.len() == most {
            break;
        }
        let mut divisor = &Integer::ONE;
        for (column, pivot) in &pivots {
            budget.spend(cost(3 * m, bits(pivot)))?;
            row = eliminate(&row, pivot, *column, divisor);
            divisor = &pivot[*column];
        }
        if let Some(column) = row.iter().position(|x| *x != 0) {
            // Whatever the rank turns out to be, listing the half-spaces takes about this many steps.
            let steps = binomial(m + 1, pivots.len() + 1).min(binomial(m + 1, most));
            if steps.saturating_mul(cost(m, bits(&row))) > budget.units() {
                return Err(OutOfBudget);
            }
            pivots.push((column, row));
        }
    }
    Ok(pivots.into_iter().map(|(column, _)| column).collect())
}

impl Chart {
    pub fn new(space: &Space, view: &View, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let values: Vec<usize> = view.values().collect();
        let origin = space.coordinates(values[0]);
        let d = origin.len();
        budget.spend(cost(4 * values.len() * d, 0))?;
        let offset = |&value: &usize| difference(&space.coordinates(value), &origin);
        let offsets: Vec<Vector> = values.iter().map(offset).collect();
        let basis = independent(&offsets, budget)?;
        let mut flat = None;
        if basis.len() < d {
            let edges: Vec<Vector> = basis.iter().map(|&i| offsets[i].clone()).collect();
            let products = 2 * values.len() * edges.len() * d;
            budget.spend(cost(products, bits(edges.iter().flatten())))?;
            let gram = |a: &Vector| edges.iter().map(|b| dot(a, b)).collect();
            let mut inverse = Tableau::new(with_identity(edges.iter().map(gram).collect()));
            (0..edges.len()).try_for_each(|i| inverse.pivot(i, i, budget))?;
            flat = Some(Flat { edges, inverse });
        }
        let mut chart = Self {
            counts: values.iter().map(|&value| view.counts[value]).collect(),
            values,
            points: Vec::new(),
            drop: view.drop,
            origin,
            flat,
        };
        chart.points = offsets.into_iter().map(|x| chart.place(x)).collect();
        Ok(chart)
    }

    /// The dimension of the view's affine hull.
    pub fn rank(&self) -> usize {
        self.points[0].len() - 1
    }

    /// How the coordinates change along a vector of the space.
    pub fn displacement(&self, offset: Vector) -> Vector {
        match &self.flat {
            Some(flat) => flat.edges.iter().map(|edge| dot(edge, &offset)).collect(),
            None => offset,
        }
    }

    fn place(&self, offset: Vector) -> Vector {
        once(Integer::ONE).chain(self.displacement(offset)).collect()
    }

    /// The place of the point of the affine hull that is nearest to these scaled coordinates.
    pub fn locate(&self, point: &Vector) -> Vector {
        self.place(difference(point, &self.origin))
    }

    /// The gradient in the space of the affine function `⟨form, ·⟩` on the chart.
    pub fn gradient(&self, form: &[Integer]) -> Vector {
        match &self.flat {
            Some(flat) => combine(self.origin.len(), form[1..].iter().zip(&flat.edges)),
            None => form[1..].to_vec(),
        }
    }

    /// The homogeneous scaled coordinates in the space of a point of the chart.
    pub fn lift(&self, point: &[Integer], budget: &mut Budget) -> Result<Vector, OutOfBudget> {
        let (k, d) = (self.rank(), self.origin.len());
        budget.spend(cost((k + 1) * d, bits(point)))?;
        let (weight, offset) = match &self.flat {
            Some(Flat { edges, inverse }) => {
                let along: Vector =
                    inverse.rows.iter().map(|row| dot(&row[k..], &point[1..])).collect();
                (&point[0] * &inverse.unit, combine(d, along.iter().zip(edges)))
            }
            None => (point[0].clone(), point[1..].to_vec()),
        };
        let moved = offset.into_iter().zip(&self.origin).map(|(x, o)| x + o * &weight);
        Ok(once(weight.clone()).chain(moved).collect())
    }
}
