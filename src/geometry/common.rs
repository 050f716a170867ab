//! A common point of many balls, with bounds on the least inflation that they need.
//!
//! Floats aim at the point that needs the least. It has short weights, so testing it is cheap, and
//! the exact solver is called only if it misses.

use super::pool::{GRID, snap, snapped_combination};
use super::{Combination, Pool, Probe};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, round_to_digits};
use crate::solver::Solution;

/// The bounds have so many significant digits.
const DIGITS: i64 = 6;

/// Inflations are factors on squared radii.
pub(crate) struct CommonPoint {
    /// Whether the balls meet at the inflation that was asked for. If so, `point` is in all of them.
    pub meets: bool,
    pub point: Combination,
    pub probe: Probe,
    /// `point` lies in every ball at this inflation.
    pub upper: Option<Rational>,
    /// Multipliers on balls that do not meet below `lower`, nor, unless `meets`, where asked.
    pub witness: Combination,
    pub lower: Rational,
}

/// A bound above the squared inflation at which a ball takes in a point.
enum Reach {
    Rounded(f64),
    Exact(Rational),
    /// The ball is another point.
    Never,
}

impl Pool<'_> {
    /// The weighted means of the squared distance from the blend to the centres, and of the squared
    /// radii. Their quotient is an inflation below which those balls do not meet.
    pub fn spread(&self, multipliers: &Combination) -> [Rational; 2] {
        let point = self.blend(multipliers);
        let twice = point.sum(|value| self.table.moment(&point, value));
        let within = multipliers.sum(|ball| &self.sphere(ball).spread);
        [
            Rational::from_integers(
                twice - ((within * &point.total) << 1u32),
                (&point.total).square() << 1u32,
            ),
            Rational::from_integers(multipliers.sum(|ball| &self.sphere(ball).size), point.total),
        ]
    }

    /// A ball of radius zero.
    pub(super) fn point_ball(&self, balls: &[usize]) -> Option<usize> {
        balls
            .iter()
            .copied()
            .find(|&ball| self.estimate(ball).size == 0.0 && self.sphere(ball).size == 0)
    }

    /// The least inflation in floats, by Dinkelbach's iteration, which rises to it.
    pub(super) fn estimate_inflation(&self, balls: &[usize]) -> (f64, Solution) {
        let (mut lambda_squared, mut solution) = (0.0, Solution::default());
        for _ in 0..64 {
            solution = self.estimate_deepest(balls, lambda_squared, &solution.support);
            let terms = solution.support.iter().zip(&solution.weights);
            let gain = solution.level
                / terms.map(|(&ball, weight)| weight * self.estimate(ball).size).sum::<f64>();
            if !gain.is_finite() || gain <= 1e-10 * lambda_squared {
                break;
            }
            lambda_squared += gain;
        }
        (lambda_squared, solution)
    }

    fn inflation_to_reach(&self, ball: usize, probe: &Probe) -> Reach {
        let estimate = self.estimate(ball);
        let bound = estimate.reach(probe) / estimate.size * (1.0 + 1e-9);
        if bound.is_finite() && (1e-90..f64::INFINITY).contains(&estimate.size) {
            return Reach::Rounded(bound);
        }
        let sphere = self.sphere(ball);
        let distance = sphere.distance_squared(probe);
        if sphere.size > 0 {
            Reach::Exact(distance / sphere.radius_squared())
        } else if distance == 0 {
            Reach::Exact(distance)
        } else {
            Reach::Never
        }
    }

    /// The ball that seems to need the most inflation, and a bound above what any needs.
    fn hardest(&self, balls: &[usize], probe: &Probe) -> (usize, Option<Rational>) {
        let (mut rounded, mut exact) = ((0.0, balls[0]), (Rational::ZERO, balls[0]));
        for &ball in balls {
            match self.inflation_to_reach(ball, probe) {
                Reach::Rounded(bound) if bound > rounded.0 => rounded = (bound, ball),
                Reach::Rounded(_) => {}
                Reach::Exact(bound) => exact = exact.max((bound, ball)),
                Reach::Never => return (ball, None),
            }
        }
        let (bound, ball) =
            exact.max((Rational::try_from(rounded.0).unwrap_or_default(), rounded.1));
        (ball, Some(round_to_digits(&bound, DIGITS, true)))
    }

    /// Multipliers that give the balls about these shares.
    fn multipliers(&self, shares: impl IntoIterator<Item = (usize, f64)>) -> Option<Combination> {
        let shares: Vec<(usize, u64)> =
            shares.into_iter().map(|(ball, share)| (ball, (share * GRID) as u64)).collect();
        let total = |ball: usize| &self.sphere(ball).center.total;
        let used = || shares.iter().filter(|(_, share)| *share > 0);
        if used().count() > self.table.space.dimension() + 1 {
            return None;
        }
        let bits = used().map(|(ball, _)| total(*ball).significant_bits()).max()?;
        let (balls, weights) = used()
            .map(|&(ball, share)| (ball, (Integer::from(share) << bits) / total(ball)))
            .unzip();
        Some(Combination::new(balls, weights).reduced())
    }

    /// The float solver's point, and the shares of the balls that hold it in place.
    fn aim(&self, balls: &[usize]) -> (Combination, Vec<(usize, f64)>) {
        if let Some(forced) = self.point_ball(balls) {
            let point = self.sphere(forced).center.clone();
            let (hardest, _) = self.hardest(balls, &self.table.probe(&point));
            // The bound tends to the truth as the other ball's share tends to zero.
            let other = (hardest != forced).then_some((hardest, 1e-9));
            return (point, [(forced, 1.0)].into_iter().chain(other).collect());
        }
        let (_, solution) = self.estimate_inflation(balls);
        let (values, mut shares) = self.estimated_shares(&solution);
        if !snap(&mut shares) {
            return (self.sphere(balls[0]).center.clone(), Vec::new());
        }
        (
            snapped_combination(&values, &shares),
            solution.support.into_iter().zip(solution.weights).collect(),
        )
    }

    /// Decides whether `balls`, which are at least one, meet at `lambda_squared`.
    pub fn common_point(&self, balls: &[usize], lambda_squared: &Rational) -> CommonPoint {
        let (mut point, shares) = self.aim(balls);
        let mut witness = self.multipliers(shares).unwrap_or_else(|| Combination::single(balls[0]));
        let mut probe = self.table.probe(&point);
        let mut meets = self.holds(balls, &probe, lambda_squared);
        if !meets {
            let deepest = self.deepest(balls, lambda_squared);
            meets = deepest.slack >= 0;
            if meets {
                (point, probe) = (deepest.point, deepest.probe);
            } else {
                witness = deepest.multipliers;
            }
        }
        // Testing the bound solves the balls that the verifier will need exactly.
        let upper = self
            .hardest(balls, &probe)
            .1
            .filter(|bound| (!meets || bound < lambda_squared) && self.holds(balls, &probe, bound));
        let upper = upper.or_else(|| meets.then(|| lambda_squared.clone()));
        let lower = match self.spread(&witness) {
            [spread, size] if size > 0 => round_to_digits(&(spread / size), DIGITS, false),
            [spread, _] if spread > 0 => lambda_squared.clone(),
            _ => Rational::ZERO,
        };
        CommonPoint { meets, point, probe, upper, witness, lower }
    }
}
