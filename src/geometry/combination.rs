//! Points written as weights on values, so that nothing grows with the dimension.

use num_rational::BigRational;
use rayon::prelude::*;

use crate::exact::prelude::*;
use crate::exact::{
    Integer, Natural, Rational, Space, approximate_quotient, lowest_terms, nearest_quotient,
    rational_of,
};
use crate::solver::Basis;

/// The point `Σ weight · value / total`, with non-negative weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Combination {
    pub values: Vec<usize>,
    pub weights: Vec<Integer>,
    pub total: Integer,
}

impl Combination {
    pub fn new(values: Vec<usize>, weights: Vec<Integer>) -> Self {
        let total = weights.iter().sum();
        Self { values, weights, total }
    }

    pub fn single(value: usize) -> Self {
        Self::new(vec![value], vec![Integer::ONE])
    }

    /// The mean of so many copies of each value.
    pub fn mean(counts: &[usize]) -> Self {
        let values = Vec::from_iter((0..counts.len()).filter(|&value| counts[value] > 0));
        let weights = values.iter().map(|&value| Integer::from(counts[value])).collect();
        Self::new(values, weights)
    }

    /// The point of a basis whose items are values.
    pub fn of_basis(basis: &Basis) -> Self {
        Self::new(basis.support(), basis.multipliers().to_vec())
    }

    /// The combination whose weights are `Σ multiplier · weights`.
    pub fn blend<'a>(parts: impl IntoIterator<Item = (&'a Combination, &'a Integer)>) -> Self {
        let mut sums = std::collections::BTreeMap::<usize, Integer>::new();
        for (combination, multiplier) in parts {
            for (&value, weight) in combination.terms() {
                sums.entry(value).or_default().add_mul_assign(weight, multiplier);
            }
        }
        let (values, weights) = sums.into_iter().filter(|(_, weight)| *weight != 0).unzip();
        Self::new(values, weights)
    }

    pub fn terms(&self) -> impl Iterator<Item = (&usize, &Integer)> {
        self.values.iter().zip(&self.weights)
    }

    /// The same point, without the values that have no weight.
    #[must_use]
    pub fn positive(self) -> Self {
        let terms = self.values.into_iter().zip(self.weights);
        let (values, weights) = terms.filter(|(_, weight)| *weight > 0).unzip();
        Self::new(values, weights)
    }

    /// The same point, with the values in order and the weights in lowest terms.
    #[must_use]
    pub fn reduced(self) -> Self {
        let divisor = self.weights.iter().fold(Natural::ZERO, |g, w| g.gcd(w.unsigned_abs_ref()));
        let divisor = Integer::from(divisor);
        let mut terms: Vec<(usize, Integer)> = self.values.into_iter().zip(self.weights).collect();
        terms.sort_by_key(|(value, _)| *value);
        let (values, weights) = terms.into_iter().map(|(v, w)| (v, w.div_exact(&divisor))).unzip();
        Self::new(values, weights)
    }

    /// The same point in a space whose values start at `start`.
    #[must_use]
    pub fn shifted(&self, start: usize) -> Self {
        Self { values: self.values.iter().map(|value| start + value).collect(), ..self.clone() }
    }

    /// `Σ weight · f(value)`.
    pub fn sum<T: std::borrow::Borrow<Integer>>(&self, f: impl Fn(usize) -> T) -> Integer {
        let mut sum = Integer::ZERO;
        for (&value, weight) in self.terms() {
            sum.add_mul_assign(weight, f(value).borrow());
        }
        sum
    }

    /// The weights as shares of 1, rounded.
    pub fn shares(&self) -> Vec<f64> {
        self.weights.iter().map(|weight| approximate_quotient(weight, &self.total, 0)).collect()
    }

    /// `Σ w_i·w'_j·|v_i − v'_j|²` in shares of 1: the squared distance plus both variances.
    pub fn mutual_moment(&self, other: &Self, space: &Space) -> Rational {
        let sum = self.sum(|i| other.sum(|j| space.distance_squared(i, j)));
        Rational::from_integers(sum, &self.total * &other.total)
    }

    /// The coordinates over one denominator.
    fn numerators(&self, space: &Space) -> (Vec<Integer>, Natural) {
        let (above, below) =
            (Rational::from(&self.total) * space.scale()).into_numerator_and_denominator();
        let weights: Vec<Integer> =
            self.weights.iter().map(|weight| weight * Integer::from(&below)).collect();
        (space.combination(&self.values, &weights), above)
    }

    /// One coordinate, without the work for the others.
    pub fn coordinate(&self, space: &Space, axis: usize) -> Rational {
        let term = |(&value, weight): (&usize, &Integer)| {
            rational_of(&space.point(value).coordinate(axis)) * Rational::from(weight)
        };
        self.terms().map(term).sum::<Rational>() / Rational::from(&self.total)
    }

    pub fn coordinates(&self, space: &Space) -> Vec<Rational> {
        let (numerators, denominator) = self.numerators(space);
        numerators
            .into_iter()
            .map(|x| Rational::from_integers(x, Integer::from(&denominator)))
            .collect()
    }

    /// The coordinates as the public API has them. For many long ones this is much the faster.
    pub fn fractions(&self, space: &Space) -> Vec<BigRational> {
        let (numerators, denominator) = self.numerators(space);
        lowest_terms(numerators, &denominator)
    }

    /// The coordinates in doubles. Before rounding, the point is off by less than 2⁻¹⁰⁰ of the
    /// space's unit, which is at most the spacing of its finest coordinate.
    pub fn rounded(&self, space: &Space) -> Vec<f64> {
        let size =
            self.values.iter().map(|&value| space.norm_squared(value).significant_bits()).max();
        let wanted = size.unwrap_or(0) / 2 + 128;
        let surplus = self.total.significant_bits().saturating_sub(wanted);
        let short =
            Self::new(self.values.clone(), self.weights.iter().map(|w| w >> surplus).collect());
        let (numerators, denominator) = short.numerators(space);
        numerators.par_iter().with_min_len(256).map(|x| nearest_quotient(x, &denominator)).collect()
    }
}
