//! `|c − a| ≤ σ + δ` for every candidate ball B(C, R), where B(a, σ) is the set of y with
//! `|y − C|² + |y − p|²/α² ≤ λ²R²`. Every run of the algorithm meets it, whatever its tie-breaks.

use super::faults::BallFault;
use crate::certificate::Bracket;
use crate::exact::prelude::*;
use crate::exact::{Rational, fraction};
use crate::findings::tolerance::{EXTRA_WORK, Level, Measurement, Scale, margin, root_within};
use crate::findings::{Region, Squared};
use crate::geometry::{Budget, Combination, Pool, Probe};

pub(super) struct StepTest<'a> {
    pub pool: &'a Pool<'a>,
    pub balls: &'a [usize],
    pub lambda_squared: &'a Rational,
    pub alpha_squared: &'a Rational,
    /// The point p, which lies in all the inflated balls.
    pub common: (&'a Combination, &'a Probe),
}

/// A candidate whose inequality needs a tolerance.
pub(super) struct Excess {
    support: Vec<usize>,
    /// The point a.
    center: Combination,
    /// `|c − a|²`.
    offset_squared: Rational,
    sigma_squared: Rational,
}

impl Excess {
    fn margin(&self) -> f64 {
        margin(&[&self.offset_squared], &[&self.sigma_squared])
    }

    /// `center` is the point a, rounded, where that is short enough to show.
    pub fn explain(
        self,
        senders: impl FnOnce(&[usize]) -> Vec<usize>,
        center: impl FnOnce(&Combination) -> Option<Vec<f64>>,
    ) -> BallFault {
        BallFault::OutsideStep {
            center: center(&self.center),
            ball: senders(&self.support),
            margin: self.margin(),
            distance_squared: Squared(self.offset_squared),
            allowed_squared: Squared(self.sigma_squared.clone()),
            region: Region { center: self.center, radius_squared: self.sigma_squared }.into(),
        }
    }
}

impl StepTest<'_> {
    /// The bracket of a point of the space, and the candidate that needs the most tolerance.
    pub fn measure(
        &self,
        output: usize,
        scale: &Scale,
        ulps: u64,
        mut budget: Budget,
    ) -> (Measurement, Option<Excess>) {
        let Self { pool, lambda_squared, alpha_squared, common: (common, common_probe), .. } =
            *self;
        let table = pool.table;
        let probe = table.probe_point(output);
        // The inequality says that c has at least this depth.
        let needed = table.distance_squared(common, output) / alpha_squared;
        let suspects = pool.suspects(self.balls, &probe, lambda_squared, &needed);
        let share = alpha_squared / (alpha_squared + Rational::ONE);
        let mut found = Measurement::from(Bracket::HOLDS);
        let mut worst: Option<Excess> = None;
        for ball in pool.shallowest_first(suspects, &probe, lambda_squared) {
            if budget.spend(pool.cost(ball)).is_err() {
                let fails_at = found.bracket.fails_at;
                return (Bracket { fails_at, ..Bracket::UNKNOWN }.into(), worst);
            }
            let sphere = pool.sphere(ball);
            let shortfall = &needed - sphere.depth(&probe, lambda_squared);
            if shortfall <= 0 {
                continue;
            }
            // σ² = share·(λ²R² − (1 − share)·|C − p|²), and |c − a|² = σ² + share·shortfall.
            let room = lambda_squared * sphere.radius_squared()
                - sphere.distance_squared(common_probe) * (Rational::ONE - &share);
            let offset_squared = table.space.unscaled(&((&room + shortfall) * &share));
            let sigma_squared = table.space.unscaled(&(room * &share));
            let holds = |delta: &Rational| root_within(&offset_squared, &sigma_squared, delta);
            let estimate = || margin(&[&offset_squared], &[&sigma_squared]);
            let is_worse = match Level::sufficient(found.bracket) {
                Some(level) => !holds(&scale.at(level)),
                None => worst.as_ref().is_some_and(|worst| estimate() > worst.margin()),
            };
            if is_worse {
                found = scale.measure(holds, estimate);
                let center = self.region_center(&sphere.center);
                let support = sphere.center.values.clone();
                worst = Some(Excess { support, center, offset_squared, sigma_squared });
            }
            if found.bracket.fails_at >= Some(ulps) {
                budget = Budget::new(budget.units().min(EXTRA_WORK));
            }
        }
        (found, worst)
    }

    /// The mean of C and p with the weights α² and 1.
    fn region_center(&self, center: &Combination) -> Combination {
        let common = self.common.0;
        let (above, below) = fraction(self.alpha_squared);
        Combination::blend([(center, &(above * &common.total)), (common, &(below * &center.total))])
    }
}
