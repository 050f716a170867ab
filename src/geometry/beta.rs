//! The largest β for which every β balls meet.

use super::{Budget, Combination, Deepest, OutOfBudget, Pool, Probe};
use crate::exact::Rational;
use crate::exact::prelude::*;
use crate::trace::limits::MAX_BETA_WORK;

pub(crate) struct Beta {
    pub at_least: usize,
    /// Multipliers on balls. Any `at_least` balls share one of these points, or the deepest.
    pub points: Vec<Combination>,
    /// The fewest balls that were found not to meet.
    pub witness: Option<Combination>,
}

/// The search over the subsets of one size. One point serves all the subsets that it lies in.
struct Sweep<'a> {
    pool: &'a Pool<'a>,
    balls: &'a [usize],
    points: Vec<Combination>,
    /// For the deepest point and each of `points`, the balls that it is not in.
    missed: Vec<Vec<usize>>,
}

/// The subsets that hold `chosen`, and otherwise only balls from place `next` on.
struct Case {
    chosen: Vec<usize>,
    next: usize,
    /// Of the first `seen` points, those in all of `chosen`.
    points: Vec<usize>,
    seen: usize,
}

impl Pool<'_> {
    /// Tries each β in turn up to `cap`, while the budget lasts. `balls` are in order, and `deepest`
    /// is their deepest point without inflation.
    pub fn beta(
        &self,
        balls: &[usize],
        deepest: &Deepest,
        cap: usize,
        budget: &mut Budget,
    ) -> Beta {
        if deepest.slack >= 0 {
            return Beta { at_least: balls.len(), points: Vec::new(), witness: None };
        }
        let witness = deepest.multipliers.clone();
        let mut beta = Beta { at_least: 1, points: Vec::new(), witness: Some(witness) };
        for size in 2..deepest.multipliers.values.len().min(cap.saturating_add(1)) {
            let mut sweep = Sweep { pool: self, balls, points: Vec::new(), missed: Vec::new() };
            sweep.missed.push(sweep.misses(&deepest.probe));
            match sweep.run(size, budget) {
                Ok(None) => {}
                Ok(Some(witness)) => return Beta { witness: Some(witness), ..beta },
                Err(OutOfBudget) => break,
            }
            // A second pass sees all points from the start, as the verifier will.
            if sweep.run(size, &mut Budget::new(u64::MAX)).is_err() {
                break;
            }
            (beta.at_least, beta.points) = (size, sweep.points);
        }
        beta
    }
}

impl Sweep<'_> {
    fn misses(&self, probe: &Probe) -> Vec<usize> {
        let mut suspects = self.pool.suspects(self.balls, probe, &Rational::ONE, &Rational::ZERO);
        suspects.retain(|&ball| !self.pool.sphere(ball).contains(probe));
        suspects
    }

    /// Returns `size` balls that do not meet, if there are any.
    fn run(
        &mut self,
        size: usize,
        budget: &mut Budget,
    ) -> Result<Option<Combination>, OutOfBudget> {
        let mut open = vec![Case { chosen: Vec::new(), next: 0, points: Vec::new(), seen: 0 }];
        let mut work = Budget::new(MAX_BETA_WORK as u64);
        while let Some(Case { chosen, next, mut points, seen }) = open.pop() {
            let inside =
                |point: usize, ball: &usize| self.missed[point].binary_search(ball).is_err();
            points.extend(
                (seen..self.missed.len())
                    .filter(|&point| chosen.iter().all(|ball| inside(point, ball))),
            );
            work.spend(points.len() as u64)?;
            budget.spend(1 + points.len() as u64 / 256)?;
            let (left, seen) = (size - chosen.len(), self.missed.len());
            // A point that no later ball misses serves every way to go on.
            let serves_all = |&point: &usize| self.missed[point].last() < Some(&self.balls[next]);
            if left == 0 && points.is_empty() {
                budget.spend((self.balls.len() / 4 + 4 * size * size) as u64)?;
                let found = self.pool.deepest(&chosen, &Rational::ONE);
                let multipliers = found.multipliers;
                if found.slack < 0 {
                    return Ok(Some(multipliers));
                }
                self.missed.push(self.misses(&found.probe));
                self.points.push(multipliers);
            } else if left > 0 && !points.iter().any(serves_all) {
                let ball = self.balls[next];
                let within = points.iter().copied().filter(|&point| inside(point, &ball)).collect();
                let grown = Case {
                    chosen: [&chosen[..], &[ball]].concat(),
                    next: next + 1,
                    points: within,
                    seen,
                };
                open.extend((self.balls.len() - next > left).then_some(Case {
                    chosen,
                    next: next + 1,
                    points,
                    seen,
                }));
                open.push(grown);
            }
        }
        Ok(None)
    }
}
