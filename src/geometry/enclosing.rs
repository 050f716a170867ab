//! The exact minimum enclosing ball of points given by coordinates.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Combination;
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space, approximate, approximate_quotient, rational_of};
use crate::geometry::cloud::Cloud;
use crate::solver::{Basis, ExactProblem, FloatProblem, Solution, Solver};

/// A minimum enclosing ball in a space.
#[derive(Clone, Debug)]
pub(crate) struct Enclosing {
    /// Positive weights on affinely independent points of the sphere.
    pub center: Combination,
    /// In the unit of the coordinates.
    pub radius_squared: Rational,
}

/// The problem on some points of a space.
struct Members<'a> {
    space: &'a Space<'a>,
    members: &'a [usize],
    /// In high dimension, the distances within the guessed support.
    known: FxHashMap<[usize; 2], Integer>,
}

impl ExactProblem for Members<'_> {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        let known = self.known.get(&[i.min(j), i.max(j)]).cloned();
        known.unwrap_or_else(|| self.space.distance_squared(self.members[i], self.members[j]))
    }
}

/// The same in floats, from the exact distances. The largest from the first member is about 1.
struct Separations(Vec<Vec<f64>>);

impl Separations {
    fn new(space: &Space, members: &[usize]) -> Self {
        let bits =
            members.iter().map(|&i| space.distance_squared(members[0], i).significant_bits());
        let exponent = bits.max().unwrap_or(0) as i64;
        let rounded =
            |i, j| approximate_quotient(&space.distance_squared(i, j), &Integer::ONE, exponent);
        Self(members.iter().map(|&i| members.iter().map(|&j| rounded(i, j)).collect()).collect())
    }
}

impl FloatProblem for Separations {
    fn separation(&self, i: usize, j: usize) -> f64 {
        self.0[i][j]
    }

    /// By Lagrange's identity, the mean separation from the support is the level plus the squared
    /// distance from the centre.
    fn violator(&mut self, current: &Solution) -> Option<usize> {
        let terms = || current.support.iter().zip(&current.weights);
        let mean = |i: usize| terms().map(|(&j, weight)| weight * self.0[i][j]).sum::<f64>();
        let others = (0..self.0.len()).filter(|i| !current.support.contains(i));
        let (farthest, item) = others.map(|i| (mean(i), i)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        (farthest > 2.0 * current.level * (1.0 + 1e-14)).then_some(item)
    }
}

/// The members in floats, relative to the first.
pub(crate) fn cloud_of(space: &Space, members: &[usize]) -> Cloud {
    let floats: Option<Vec<&[f64]>> = members.iter().map(|&i| space.point(i).as_floats()).collect();
    if let Some(floats) = floats {
        return Cloud::new(&floats);
    }
    // Rounding before subtracting would lose points that differ in the thirtieth digit.
    let coordinates = |i: usize| space.point(i).coordinates().map(|x| rational_of(&x));
    let origin: Vec<Rational> = coordinates(members[0]).collect();
    let differences: Vec<Rational> =
        members.iter().flat_map(|&i| coordinates(i).zip(&origin).map(|(x, o)| x - o)).collect();
    let exponent = differences
        .iter()
        .filter(|x| **x != 0)
        .map(Rational::floor_log_base_2_abs)
        .max()
        .unwrap_or(0);
    let rounded = differences.iter().map(|x| approximate(x, exponent));
    Cloud::scaled(origin.len(), rounded.collect(), exponent)
}

/// The smallest ball around `members`, which are at least one.
///
/// Floats find the support and clear the points well inside, so the exact work is one elimination
/// and a test of the points near the sphere.
pub(crate) fn enclosing(space: &Space, members: &[usize]) -> Enclosing {
    space.measure(None);
    // A cloud of long points would double their memory, and their distances are known already.
    let cloud = space.gram().is_none().then(|| cloud_of(space, members));
    let solve = || Solver::default().solve(&mut Separations::new(space, members), &[0]).clone();
    let guess = cloud.as_ref().map_or_else(solve, Cloud::solve).support;
    let mut problem = Members { space, members, known: FxHashMap::default() };
    if space.dimension() > 256 {
        let pairs: Vec<[usize; 2]> = guess
            .iter()
            .flat_map(|&i| guess.iter().filter(move |&&j| i < j).map(move |&j| [i, j]))
            .collect();
        problem.known =
            pairs.into_par_iter().map(|[i, j]| ([i, j], problem.kernel(i, j))).collect();
    }
    let mut basis = Basis::from_guess(&problem, &guess);
    loop {
        let center = Combination::of_basis(&basis);
        let suspects = match &cloud {
            Some(cloud) => cloud.suspects(&center.values, &center.shares()),
            None => (0..members.len()).collect(),
        };
        let outside = |i: &usize| !basis.contains(*i) && basis.excess(&problem, *i) > 0;
        // The farthest of a batch, since near the sphere floats cannot rank them.
        let batch = suspects.into_iter().filter(outside).take(32);
        if let Some(farthest) = batch.max_by_key(|&i| basis.excess(&problem, i)) {
            basis.insert(&problem, farthest);
            continue;
        }
        let twice = center.sum(|i| problem.kernel(i, center.values[0]));
        let radius_squared = space.unscaled(&Rational::from_integers(twice, &center.total << 1u32));
        let values = center.values.iter().map(|&i| members[i]).collect();
        let center = Combination::new(values, center.weights).positive().reduced();
        return Enclosing { center, radius_squared };
    }
}

/// A farthest pair of `members`, which are at least one, and its squared distance in the unit of
/// the coordinates. It takes O(n²d) float operations.
pub(crate) fn diameter(space: &Space, members: &[usize]) -> ([usize; 2], Rational) {
    let pairs = match space.gram() {
        Some(_) => (0..members.len()).flat_map(|j| (0..j).map(move |i| [i, j])).collect(),
        None => cloud_of(space, members).far_pairs(),
    };
    let (distance, pair) = pairs
        .into_iter()
        .map(|pair| pair.map(|i| members[i]))
        .map(|[i, j]| (space.distance_squared(i, j), [i, j]))
        .max()
        .unwrap_or((Integer::ZERO, [members[0]; 2]));
    (pair, space.unscaled(&distance.into()))
}
