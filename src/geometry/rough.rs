//! The candidate balls of a few distinct values, in floats alone.
//!
//! Nothing here is confirmed, so it may guide a search but never decide a verdict. In return a view
//! takes microseconds.

use smallvec::SmallVec;

use crate::float::distance_squared;
use crate::solver::{FloatProblem, Solution, Solver};

/// A point that needs no allocation in low dimension.
pub(crate) type Coordinates = SmallVec<[f64; 4]>;

/// A set of values, by their bits.
type Mask = u64;

#[derive(Clone)]
pub(crate) struct RoughBall {
    pub center: Coordinates,
    pub radius_squared: f64,
}

/// `min over x of max (|x − C|² − λ²R²)`, over the balls that are not `absent`.
struct Family<'a> {
    balls: &'a [RoughBall],
    absent: Mask,
    lambda_squared: f64,
}

fn blend(balls: &[RoughBall], solution: &Solution) -> Coordinates {
    let total: f64 = solution.weights.iter().sum();
    let mut point = Coordinates::from_elem(0.0, balls[0].center.len());
    for (&ball, weight) in solution.support.iter().zip(&solution.weights) {
        let share = weight / total;
        point.iter_mut().zip(&balls[ball].center).for_each(|(sum, x)| *sum += share * x);
    }
    point
}

impl FloatProblem for Family<'_> {
    fn separation(&self, i: usize, j: usize) -> f64 {
        distance_squared(&self.balls[i].center, &self.balls[j].center)
    }

    fn offset(&self, i: usize) -> f64 {
        self.lambda_squared * self.balls[i].radius_squared
    }

    fn violator(&mut self, current: &Solution) -> Option<usize> {
        let point = &blend(self.balls, current)[..];
        let mut worst = (0.0, None);
        for (i, ball) in self.balls.iter().enumerate() {
            if self.absent.unbounded_shr(i as u32) & 1 == 1 {
                continue;
            }
            let reach = distance_squared(point, &ball.center) * (1.0 - 1e-12);
            let excess = reach - self.offset(i) - current.level;
            if excess > worst.0 && !current.support.contains(&i) {
                worst = (excess, Some(i));
            }
        }
        worst.1
    }
}

/// Room for the work on one view after another.
#[derive(Default)]
pub(crate) struct Rough {
    solver: Solver,
    /// The view's distinct values, as balls of radius 0.
    values: Vec<RoughBall>,
    counts: Vec<usize>,
    /// The values that each candidate lacks, and how many senders have them.
    dropped: Vec<(Mask, usize)>,
    candidates: Vec<RoughBall>,
}

impl Rough {
    /// Takes a view: values, at least one and at most 64, each with the number of its senders.
    pub fn load<'a>(&mut self, view: impl IntoIterator<Item = (&'a Coordinates, usize)>) {
        self.values.clear();
        self.counts.clear();
        for (value, count) in view {
            match self.values.iter().position(|known| known.center == *value) {
                Some(place) => self.counts[place] += count,
                None => {
                    let center = Coordinates::from_slice(value);
                    self.values.push(RoughBall { center, radius_squared: 0.0 });
                    self.counts.push(count);
                }
            }
        }
    }

    fn ball_without(&mut self, absent: Mask) -> (RoughBall, &[usize]) {
        let mut values = Family { balls: &self.values, absent, lambda_squared: 0.0 };
        let solution = self.solver.solve(&mut values, &[absent.trailing_ones() as usize]);
        let center = blend(&self.values, solution);
        (RoughBall { center, radius_squared: solution.level.max(0.0) }, &solution.support)
    }

    /// The smallest ball around the view.
    pub fn enclosing(&mut self) -> RoughBall {
        self.ball_without(0).0
    }

    /// Finds the balls of the subsets that lack at most `drop` senders, which are not all, as
    /// [the removal search](super::Candidates) does. Returns how many balls that took.
    pub fn cover(&mut self, drop: usize) -> usize {
        self.candidates.clear();
        self.dropped.clear();
        self.dropped.push((0, 0));
        while let Some(&(absent, senders)) = self.dropped.get(self.candidates.len()) {
            let (ball, support) = self.ball_without(absent);
            for value in SmallVec::<[usize; 8]>::from_slice(support) {
                let child = (absent | 1 << value, senders + self.counts[value]);
                if child.1 <= drop && !self.dropped.contains(&child) {
                    self.dropped.push(child);
                }
            }
            self.candidates.push(ball);
        }
        self.candidates.len()
    }

    fn solve(&mut self, lambda_squared: f64, start: &[usize]) -> &Solution {
        self.solver.solve(&mut Family { balls: &self.candidates, absent: 0, lambda_squared }, start)
    }

    /// The deepest point of the candidates.
    pub fn deepest(&mut self, lambda_squared: f64) -> Coordinates {
        let mut family = Family { balls: &self.candidates, absent: 0, lambda_squared };
        blend(&self.candidates, self.solver.solve(&mut family, &[self.candidates.len() - 1]))
    }

    /// The least factor on the candidates' squared radii at which they meet. Each step goes to the
    /// factor at which the last solution's weights just fail to keep them apart.
    pub fn inflation_squared(&mut self) -> f64 {
        let (mut lambda_squared, mut start) = (0.0, vec![0]);
        for _ in 0..16 {
            let Solution { support, weights, level } = self.solve(lambda_squared, &start).clone();
            let sizes = support.iter().map(|&ball| self.candidates[ball].radius_squared);
            let gain = level / sizes.zip(weights).map(|(size, weight)| size * weight).sum::<f64>();
            if !gain.is_finite() || gain <= 1e-6 * lambda_squared {
                break;
            }
            (lambda_squared, start) = (lambda_squared + gain, support);
        }
        lambda_squared
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::exact::{Rational, Space};
    use crate::geometry::{Budget, Candidates, Table, View};
    use crate::testing::{grid_points, seeded};

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn it_is_near_the_exact_answers(points in grid_points(4..11), drop in 0usize..4) {
            let (values, view) = View::of_points(points.iter(), drop);
            let space = Space::new(values);
            let table = Table::new(&space, space.len());
            let mut candidates = Candidates::new(&table);
            let balls = candidates.cover(&view, &mut Budget::default()).unwrap().balls;
            let exact = candidates.pool().deepest(&balls, &Rational::from(2)).point.rounded(&space);

            let floats = Vec::from_iter(points.iter().map(|point| Coordinates::from(point.to_floats())));
            let mut rough = Rough::default();
            rough.load(floats.iter().map(|value| (value, 1)));
            rough.cover(drop);
            prop_assert!(distance_squared(&rough.deepest(2.0), &exact) < 1e-12);
            if rough.candidates.iter().all(|ball| ball.radius_squared > 0.0) {
                let (needed, _) = candidates.pool().estimate_inflation(&balls);
                prop_assert!((rough.inflation_squared() - needed).abs() < 1e-3);
            }
        }
    }
}
