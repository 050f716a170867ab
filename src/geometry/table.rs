//! Squared distances between values, exactly and rounded, computed a row at a time.

use std::sync::OnceLock;

use super::Combination;
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space, approximate, approximate_quotient};
use crate::solver::ExactProblem;

/// Rounded squared lengths above this count as infinite, so that no product overflows.
const CEILING: f64 = 1e120;
/// Added to every error bound; it covers all that underflow can lose below the ceiling.
pub(crate) const FLOOR: f64 = 1e-120;

/// A bound on the relative error of a weighted sum of so many rounded non-negative terms, or of
/// two such sums nested, with room for the few operations that follow.
pub(crate) fn rounding(terms: usize) -> f64 {
    (4 * terms + 32) as f64 * f64::EPSILON
}

/// The distances of a space. This is its Gram matrix in a form that does not depend on the origin.
pub(crate) struct Table<'a> {
    pub space: &'a Space<'a>,
    /// Combinations draw on values below this index. The rest of the space is only measured against them.
    pub values: usize,
    /// A rounded squared length of 1 stands for `2^exponent`.
    exponent: i64,
    rows: Vec<OnceLock<Row>>,
}

struct Row {
    exact: Vec<Integer>,
    rounded: Vec<f64>,
}

/// A point's squared distances to the values.
pub(crate) struct Probe {
    numerators: Vec<Integer>,
    pub denominator: Integer,
    pub rounded: Vec<f64>,
}

impl Probe {
    pub fn numerator(&self, value: usize) -> &Integer {
        &self.numerators[value]
    }
}

fn capped(x: f64) -> f64 {
    if x > CEILING { f64::INFINITY } else { x }
}

impl<'a> Table<'a> {
    pub fn new(space: &'a Space<'a>, values: usize) -> Self {
        space.measure(None);
        // A low quantile of some distances is on the scale of the correct values, wherever the
        // faulty ones lie. A poor choice costs time only.
        let sample =
            (1..values.min(64)).map(|i| space.distance_squared(i - 1, i).significant_bits());
        let mut sizes: Vec<u64> = sample.filter(|bits| *bits > 0).collect();
        sizes.sort_unstable();
        let exponent = sizes.get(sizes.len() / 4).map_or(0, |bits| *bits as i64);
        Self { space, values, exponent, rows: (0..space.len()).map(|_| OnceLock::new()).collect() }
    }

    fn row(&self, i: usize) -> &Row {
        self.rows[i].get_or_init(|| {
            let distance = |j: usize| match self.rows[j].get().and_then(|row| row.exact.get(i)) {
                Some(known) => known.clone(),
                None => self.space.distance_squared(i, j),
            };
            let exact: Vec<Integer> = (0..self.values).map(distance).collect();
            let rounded = exact.iter().map(|x| self.round_quotient(x, &Integer::ONE)).collect();
            Row { exact, rounded }
        })
    }

    /// The squared distances from point `i` of the space to the values.
    pub fn exact(&self, i: usize) -> &[Integer] {
        &self.row(i).exact
    }

    /// The same in the rounded unit, with a relative error below 2⁻⁵¹, or infinite.
    pub fn rounded(&self, i: usize) -> &[f64] {
        &self.row(i).rounded
    }

    pub fn round(&self, squared: &Rational) -> f64 {
        capped(approximate(squared, self.exponent))
    }

    pub fn round_quotient(&self, numerator: &Integer, denominator: &Integer) -> f64 {
        capped(approximate_quotient(numerator, denominator, self.exponent))
    }

    /// `Σ share · |member − value|²` for every value, in floats.
    pub fn moments(&self, members: &[usize], shares: &[f64], out: &mut Vec<f64>) {
        out.clear();
        out.resize(self.values, 0.0);
        for (&member, share) in members.iter().zip(shares) {
            out.iter_mut().zip(self.rounded(member)).for_each(|(sum, x)| *sum += share * x);
        }
    }

    /// `Σ weight · |member − point|²`, for a point of the space.
    pub fn moment(&self, combination: &Combination, point: usize) -> Integer {
        if point < self.values {
            combination.sum(|member| &self.exact(member)[point])
        } else {
            combination.sum(|member| &self.exact(point)[member])
        }
    }

    /// The squared distance from `combination` to a point of the space.
    pub fn distance_squared(&self, combination: &Combination, point: usize) -> Rational {
        let spread = combination.sum(|member| self.moment(combination, member)) >> 1u32;
        Rational::from_integers(
            &combination.total * self.moment(combination, point) - spread,
            (&combination.total).square(),
        )
    }

    pub fn probe(&self, combination: &Combination) -> Probe {
        let moments: Vec<Integer> =
            (0..self.values).map(|value| self.moment(combination, value)).collect();
        let spread = combination.sum(|member| &moments[member]) >> 1u32;
        let numerators: Vec<Integer> =
            moments.iter().map(|moment| &combination.total * moment - &spread).collect();
        let denominator = (&combination.total).square();
        let rounded = numerators.iter().map(|x| self.round_quotient(x, &denominator)).collect();
        Probe { numerators, denominator, rounded }
    }

    /// The probe of a point of the space, which need not be a value.
    pub fn probe_point(&self, point: usize) -> Probe {
        Probe {
            numerators: self.exact(point).to_vec(),
            denominator: Integer::ONE,
            rounded: self.rounded(point).to_vec(),
        }
    }
}

/// The minimum enclosing ball problem on the values.
impl ExactProblem for Table<'_> {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        self.exact(i)[j].clone()
    }
}
