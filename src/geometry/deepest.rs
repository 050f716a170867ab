//! The deepest point of a family of balls: the convex problem on a [`Pool`].

use super::{Combination, Pool, Probe};
use crate::exact::{Integer, Rational, approximate, fraction};
use crate::solver::{Basis, ExactProblem, FloatProblem, Solution, Solver};

/// The point that is deepest in all balls, or least outside them, with its proof.
pub(crate) struct Deepest {
    /// Positive multipliers on balls in which it is no deeper than `slack`. Their centres are affinely
    /// independent, and the point is their blend.
    pub multipliers: Combination,
    pub point: Combination,
    pub probe: Probe,
    /// The least depth; negative if the balls do not meet.
    pub slack: Rational,
}

/// The problem on balls whose squared radii are multiplied by `above / below`.
pub(super) struct Inflated<'a> {
    pool: &'a Pool<'a>,
    above: Integer,
    below: Integer,
}

impl<'a> Inflated<'a> {
    pub fn new(pool: &'a Pool<'a>, lambda_squared: &Rational) -> Self {
        let (above, below) = fraction(lambda_squared);
        Self { pool, above, below }
    }
}

impl ExactProblem for Inflated<'_> {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        let (a, b) = (&self.pool.sphere(i).center, &self.pool.sphere(j).center);
        b.sum(|value| self.pool.table.moment(a, value)) * &self.below
    }

    fn mass(&self, i: usize) -> Integer {
        self.pool.sphere(i).center.total.clone()
    }

    fn offset(&self, i: usize) -> Integer {
        let sphere = self.pool.sphere(i);
        &self.above * &sphere.size + &self.below * &sphere.spread
    }
}

/// The same problem on the estimates.
struct Estimated<'a> {
    pool: &'a Pool<'a>,
    balls: &'a [usize],
    lambda_squared: f64,
}

impl FloatProblem for Estimated<'_> {
    fn separation(&self, i: usize, j: usize) -> f64 {
        let (a, b) = (self.pool.estimate(i), self.pool.estimate(j));
        let terms = a.support.iter().zip(&a.shares);
        let mutual_moment: f64 =
            terms.map(|(&value, share)| share * b.mean(self.pool.table.rounded(value))).sum();
        mutual_moment - a.variance - b.variance
    }

    fn offset(&self, i: usize) -> f64 {
        self.lambda_squared * self.pool.estimate(i).size
    }

    fn violator(&mut self, current: &Solution) -> Option<usize> {
        let reach = self.pool.estimated_distances(current);
        let excess = |ball: usize| {
            let estimate = self.pool.estimate(ball);
            // Each ball is allowed its own rounding, so that a huge one cannot drown the rest.
            estimate.mean(&reach) * (1.0 - 1e-14)
                - estimate.variance
                - self.offset(ball)
                - current.level
        };
        (self.balls.iter().map(|&ball| (excess(ball), ball)))
            .filter(|(excess, ball)| {
                *excess > 0.0 && excess.is_finite() && !current.support.contains(ball)
            })
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, ball)| ball)
    }
}

impl Pool<'_> {
    /// The values that a float solution draws on, and their shares.
    pub fn estimated_shares(&self, solution: &Solution) -> (Vec<usize>, Vec<f64>) {
        let mut terms: Vec<(usize, f64)> = Vec::new();
        for (&ball, weight) in solution.support.iter().zip(&solution.weights) {
            let estimate = self.estimate(ball);
            terms.extend(
                estimate
                    .support
                    .iter()
                    .zip(&estimate.shares)
                    .map(|(&value, share)| (value, weight * share)),
            );
        }
        terms.sort_by_key(|(value, _)| *value);
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|term| term.1).sum::<f64>()));
        merged.unzip()
    }

    /// The squared distances from a float solution to the values.
    fn estimated_distances(&self, solution: &Solution) -> Vec<f64> {
        let (values, shares) = self.estimated_shares(solution);
        let mut moments = Vec::new();
        self.table.moments(&values, &shares, &mut moments);
        let variance =
            values.iter().zip(&shares).map(|(&value, share)| share * moments[value]).sum::<f64>()
                / 2.0;
        moments.iter_mut().for_each(|moment| *moment -= variance);
        moments
    }

    /// The ball of `balls` that floats take for the smallest.
    pub(super) fn smallest(&self, balls: &[usize]) -> usize {
        let size = |ball: &&usize| self.estimate(**ball).size.to_bits();
        *balls.iter().min_by_key(size).unwrap_or(&0)
    }

    /// The float solver's guess of the deepest point, starting from `start` if that is not empty.
    pub fn estimate_deepest(
        &self,
        balls: &[usize],
        lambda_squared: f64,
        start: &[usize],
    ) -> Solution {
        let smallest = [self.smallest(balls)];
        let start = if start.is_empty() { &smallest } else { start };
        Solver::default().solve(&mut Estimated { pool: self, balls, lambda_squared }, start).clone()
    }

    /// The deepest point of `balls`, which are at least one, with squared radii times `lambda_squared`.
    ///
    /// Only balls that bind, or nearly do, are solved exactly.
    pub fn deepest(&self, balls: &[usize], lambda_squared: &Rational) -> Deepest {
        let guess = self.estimate_deepest(balls, approximate(lambda_squared, 0), &[]);
        let family = Inflated::new(self, lambda_squared);
        let mut basis = Basis::from_guess(&family, &guess.support);
        loop {
            let found = self.point_of(&basis, lambda_squared);
            let suspects = self.suspects(balls, &found.probe, lambda_squared, &found.slack);
            let mut pivoted = false;
            for ball in self.shallowest_first(suspects, &found.probe, lambda_squared) {
                if !basis.contains(ball) && basis.excess(&family, ball) > 0 {
                    basis.insert(&family, ball);
                    pivoted = true;
                } else if pivoted {
                    // The point has moved, and floats can sort the rest out again more cheaply.
                    break;
                }
            }
            if !pivoted {
                return found;
            }
        }
    }

    /// `balls` in the order in which floats take the point to be outside them.
    pub fn shallowest_first(
        &self,
        mut balls: Vec<usize>,
        probe: &Probe,
        lambda_squared: &Rational,
    ) -> Vec<usize> {
        let lambda_squared = approximate(lambda_squared, 0);
        let depth = |ball: &usize| {
            lambda_squared * self.estimate(*ball).size - self.estimate(*ball).reach(probe)
        };
        // NaN has no portable sign, and the order must not depend on the machine.
        let key = |ball: &usize| depth(ball).min(f64::INFINITY);
        balls.sort_by(|a, b| key(a).total_cmp(&key(b)));
        balls
    }

    fn point_of(&self, basis: &Basis, lambda_squared: &Rational) -> Deepest {
        let multipliers = Combination::of_basis(basis).positive().reduced();
        let point = self.blend(&multipliers);
        let probe = self.table.probe(&point);
        let slack = self.sphere(multipliers.values[0]).depth(&probe, lambda_squared);
        Deepest { multipliers, point, probe, slack }
    }

    /// The blend of exact centres by multipliers on their balls.
    pub fn blend(&self, multipliers: &Combination) -> Combination {
        Combination::blend(
            multipliers.terms().map(|(&ball, multiplier)| (&self.sphere(ball).center, multiplier)),
        )
    }
}
