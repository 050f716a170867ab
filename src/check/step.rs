//! `|c − a_T| ≤ σ_T + δ` for every candidate T, where B(a_T, σ_T) is the set of y with
//! `|y − C_T|² + |y − p|²/α² ≤ λ²R_T²`. Every run of the algorithm meets it, whatever its tie-breaks.

use super::Detail;
use super::detail::Squared;
use super::tolerance::{EXTRA_WORK, bracket, margin, root_within};
use crate::certificate::execution::Bracket;
use crate::exact::Rational;
use crate::exact::prelude::*;
use crate::geometry::{Budget, Combination, Pool, Probe};

pub(crate) struct StepTest<'a> {
    pub pool: &'a Pool<'a>,
    pub balls: &'a [usize],
    /// λ².
    pub inflation: &'a Rational,
    /// α².
    pub alpha: &'a Rational,
    /// The point p, which lies in all the inflated balls.
    pub common: (&'a Combination, &'a Probe),
}

/// A candidate whose inequality needs a tolerance. Lengths are squared.
pub(crate) struct Excess {
    support: Vec<usize>,
    distance: Rational,
    allowed: Rational,
}

impl Excess {
    pub(super) fn explain(self, senders: impl FnOnce(&[usize]) -> Vec<usize>) -> Detail {
        Detail::OutsideStep {
            ball: senders(&self.support),
            margin: margin(&[&self.distance], &[&self.allowed]),
            distance_squared: Squared(self.distance),
            allowed_squared: Squared(self.allowed),
        }
    }
}

impl StepTest<'_> {
    /// The bracket of a point of the space, and the candidate that needs the most tolerance.
    pub fn measure(
        &self,
        output: usize,
        ulp: &Rational,
        ulps: u64,
        mut budget: Budget,
    ) -> (Bracket, Option<Excess>) {
        let (pool, table) = (self.pool, self.pool.table);
        let probe = table.probe_point(output);
        let slack = table.distance(self.common.0, output) / self.alpha;
        let suspects = pool.suspects(self.balls, &probe, self.inflation, &slack);
        let share = self.alpha / (self.alpha + Rational::ONE);
        let (mut found, mut worst) = (Bracket::HOLDS, None);
        for ball in pool.shallowest_first(suspects, &probe, self.inflation) {
            if budget.spend(pool.cost(ball)).is_err() {
                return (Bracket { holds_at: None, ..found }, worst);
            }
            let sphere = pool.sphere(ball);
            let shortfall = &slack - sphere.depth(&probe, self.inflation);
            if shortfall <= 0 {
                continue;
            }
            let allowed = self.inflation * sphere.radius_squared()
                - sphere.distance(self.common.1) * (Rational::ONE - &share);
            let [distance, allowed] =
                [&allowed + shortfall, allowed].map(|x| table.space.unscaled(&(x * &share)));
            let holds = |delta: &Rational| root_within(&distance, &allowed, delta);
            if found.holds_at.is_some_and(|enough| !holds(&(ulp * Rational::from(enough)))) {
                found = bracket(ulp, holds, || margin(&[&distance], &[&allowed]));
                worst = Some(Excess { support: sphere.center.values.clone(), distance, allowed });
            }
            if found == Bracket::FAILS {
                break;
            } else if found.fails_at >= Some(ulps) {
                budget = Budget::new(budget.units().min(EXTRA_WORK));
            }
        }
        (found, worst)
    }
}
