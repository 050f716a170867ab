//! Balls that are known in floats with rigorous bounds, and exactly once that is needed.

use std::sync::OnceLock;

use super::table::{FLOOR, rounding};
use super::{Combination, Probe, Table, exact_solve_cost};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, fraction};
use crate::solver::Basis;

/// A ball whose centre is a combination of values.
pub(crate) struct Sphere {
    pub center: Combination,
    /// The variance of the centre's combination, times its total.
    pub spread: Integer,
    /// The squared radius, times that total.
    pub size: Integer,
}

impl Sphere {
    /// The ball through the values of `center`, which is as far from each of them.
    pub fn circumscribed(table: &Table, center: Combination) -> Self {
        let center = center.reduced();
        let member = center.weights.iter().position(|weight| *weight > 0).unwrap_or(0);
        // The moment on a point of the sphere is twice the variance; doubling keeps that whole.
        let size = table.moment(&center, center.values[member]);
        let center = Combination::new(
            center.values,
            center.weights.into_iter().map(|w| w << 1u32).collect(),
        );
        Self { center, spread: size.clone(), size }
    }

    /// The ball around one value.
    pub fn around(value: usize, radius_squared: &Rational) -> Self {
        let (size, total) = fraction(radius_squared);
        Self { center: Combination::new(vec![value], vec![total]), spread: Integer::ZERO, size }
    }

    pub fn radius_squared(&self) -> Rational {
        Rational::from_integers_ref(&self.size, &self.center.total)
    }

    /// The squared distance from the centre to the probe's point.
    pub fn distance_squared(&self, probe: &Probe) -> Rational {
        let moment = self.center.sum(|value| probe.numerator(value));
        Rational::from_integers(
            moment - &self.spread * &probe.denominator,
            &self.center.total * &probe.denominator,
        )
    }

    pub fn contains(&self, probe: &Probe) -> bool {
        self.center.sum(|value| probe.numerator(value))
            <= (&self.size + &self.spread) * &probe.denominator
    }

    /// `λ²·R² − |x − C|²`, which is negative outside the inflated ball.
    pub fn depth(&self, probe: &Probe, lambda_squared: &Rational) -> Rational {
        lambda_squared * self.radius_squared() - self.distance_squared(probe)
    }
}

/// What floats know of a ball.
///
/// Let y be the combination of `support` by `shares`. The true centre is within `center_error` of y, and the true
/// squared radius is at least `size`; `variance` and `size` are right up to [`rounding`].
pub(crate) struct Estimate {
    pub support: Vec<usize>,
    pub shares: Vec<f64>,
    pub variance: f64,
    pub size: f64,
    pub center_error: f64,
}

/// The shares of an estimate are whole multiples of the inverse of this, and sum to 1 exactly.
pub(super) const GRID: f64 = (1u64 << 48) as f64;

/// Rounds non-negative `shares` to the grid; `false` if they are not usable.
pub(super) fn snap(shares: &mut [f64]) -> bool {
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share = (*share / total * GRID).round() / GRID);
    let missing = 1.0 - shares.iter().sum::<f64>();
    if let Some(largest) = shares.iter_mut().max_by(|a, b| a.total_cmp(b)) {
        *largest += missing;
    }
    shares.iter().all(|share| *share >= 0.0)
}

/// The combination with these snapped shares.
pub(super) fn snapped_combination(values: &[usize], shares: &[f64]) -> Combination {
    let weights = shares.iter().map(|share| Integer::from((share * GRID) as u64));
    Combination::new(values.to_vec(), weights.collect())
}

impl Estimate {
    /// `Σ share · of[value]`.
    pub fn mean(&self, of: &[f64]) -> f64 {
        self.support.iter().zip(&self.shares).map(|(&value, share)| share * of[value]).sum()
    }

    /// A bound above the squared distance from the true centre to the probe's point, or NaN.
    pub fn reach(&self, probe: &Probe) -> f64 {
        let (moment, error) = (self.mean(&probe.rounded), rounding(self.support.len()));
        let to_mean = (moment - self.variance + error * (moment + self.variance) + FLOOR).sqrt();
        (to_mean + self.center_error) * (to_mean + self.center_error) * (1.0 + error)
    }

    /// Whether the depth of the probe's point is surely above `slack`.
    fn surely_deeper(&self, probe: &Probe, lambda_squared: f64, slack: f64) -> bool {
        let (room, error) = (lambda_squared * self.size, rounding(self.support.len()));
        // An inflation below 1e-100 may have lost bits, and one above 1e100 magnifies underflow.
        (1e-100..1e100).contains(&lambda_squared)
            && room.is_finite()
            && self.reach(probe) + slack + error * (slack.abs() + room) < room
    }
}

struct Entry {
    estimate: Estimate,
    sphere: OnceLock<Sphere>,
}

/// Balls over one table, addressed by index.
pub(crate) struct Pool<'a> {
    pub table: &'a Table<'a>,
    entries: Vec<Entry>,
}

impl<'a> Pool<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self { table, entries: Vec::new() }
    }

    /// Adds the minimum enclosing ball of the estimate's support, which is in order.
    pub fn add_estimate(&mut self, estimate: Estimate) -> usize {
        self.entries.push(Entry { estimate, sphere: OnceLock::new() });
        self.entries.len() - 1
    }

    pub fn add_sphere(&mut self, sphere: Sphere) -> usize {
        let round = |x: &Integer| self.table.round_quotient(x, &sphere.center.total);
        let estimate = Estimate {
            support: sphere.center.values.clone(),
            shares: sphere.center.shares(),
            variance: round(&sphere.spread),
            size: round(&sphere.size),
            center_error: 0.0,
        };
        self.entries.push(Entry { estimate, sphere: sphere.into() });
        self.entries.len() - 1
    }

    pub fn estimate(&self, ball: usize) -> &Estimate {
        &self.entries[ball].estimate
    }

    /// The units of work that solving the ball exactly counts for: half, as its support is known.
    pub fn cost(&self, ball: usize) -> u64 {
        exact_solve_cost(self.estimate(ball).support.len()) / 2
    }

    /// The ball, solved exactly now if it was not before. Its combination lists the estimate's support.
    pub fn sphere(&self, ball: usize) -> &Sphere {
        let Entry { estimate, sphere } = &self.entries[ball];
        if let Some(known) = sphere.get() {
            return known;
        }
        // Solving may wait for other threads, which must not find the cell locked.
        let found = Combination::of_basis(&Basis::optimal(
            self.table,
            &estimate.support,
            &estimate.support,
        ));
        let weight = |value: &usize| {
            found.terms().find(|(v, _)| *v == value).map_or(Integer::ZERO, |(_, w)| w.clone())
        };
        let center = Combination::new(
            estimate.support.clone(),
            estimate.support.iter().map(weight).collect(),
        );
        sphere.get_or_init(|| Sphere::circumscribed(self.table, center))
    }

    /// The best weights known for the ball's centre.
    pub fn center(&self, ball: usize) -> Combination {
        let estimate = self.estimate(ball);
        self.entries[ball].sphere.get().map_or_else(
            || snapped_combination(&estimate.support, &estimate.shares),
            |sphere| sphere.center.clone(),
        )
    }

    /// Those of `balls` in which floats cannot show the probe's point to be deeper than `slack`.
    pub fn suspects(
        &self,
        balls: &[usize],
        probe: &Probe,
        lambda_squared: &Rational,
        slack: &Rational,
    ) -> Vec<usize> {
        let lambda_squared = crate::exact::approximate(lambda_squared, 0);
        let slack = self.table.round(slack);
        let sure = |ball: &usize| self.estimate(*ball).surely_deeper(probe, lambda_squared, slack);
        balls.iter().copied().filter(|ball| !sure(ball)).collect()
    }

    /// Whether the probe's point lies in all of the inflated `balls`.
    pub fn holds(&self, balls: &[usize], probe: &Probe, lambda_squared: &Rational) -> bool {
        let suspects = self.suspects(balls, probe, lambda_squared, &Rational::ZERO);
        suspects.into_iter().all(|ball| self.sphere(ball).depth(probe, lambda_squared) >= 0)
    }
}
