//! Minimum enclosing balls of subsets of a table's values, for the removal search.
//!
//! A ball is looked up among those found before, else solved in floats, and solved exactly only
//! when floats cannot tell on which side of it some value lies.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pool::{Estimate, snap};
use super::table::{FLOOR, rounding};
use super::{Budget, Combination, OutOfBudget, Pool, Set, Sphere, Table, exact_solve_cost};
use crate::exact::Integer;
use crate::solver::{Basis, ExactProblem, FloatProblem, Solution, Solver};

/// A smaller share may be a zero in disguise, which is a tie.
const LEAST_SHARE: f64 = 1e-7;

/// Where the values lie with respect to a ball.
struct Sides {
    support: Set,
    outside: Set,
    /// On the sphere, without a positive weight.
    ties: Set,
}

pub(super) struct Enclosures<'a> {
    pub pool: Pool<'a>,
    sides: Vec<Sides>,
    by_support: FxHashMap<Set, usize>,
    /// The balls that followed a ball when one value of its support was dropped, in any view.
    successors: FxHashMap<(usize, usize), SmallVec<[u32; 4]>>,
    solver: Solver,
    moments: Vec<f64>,
}

impl<'a> Enclosures<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self {
            pool: Pool::new(table),
            sides: Vec::new(),
            by_support: FxHashMap::default(),
            successors: FxHashMap::default(),
            solver: Solver::default(),
            moments: Vec::new(),
        }
    }

    pub fn outside(&self, ball: usize) -> &Set {
        &self.sides[ball].outside
    }

    /// The ball of `present` without `dropped`, and those of `dropped` that must go to obtain it.
    /// `parent` is the ball before the last value was dropped, with that value.
    pub fn find(
        &mut self,
        present: &Set,
        dropped: &Set,
        parent: Option<(usize, usize)>,
        budget: &mut Budget,
    ) -> Result<(usize, Set), OutOfBudget> {
        budget.spend(1 + self.pool.table.values as u64 / 128)?;
        let kept = present.minus(dropped);
        let earlier = parent.and_then(|key| self.successors.get(&key)).into_iter().flatten();
        if let Some(ball) =
            earlier.map(|&ball| ball as usize).find(|&ball| self.fits(ball, present, &kept))
        {
            return Ok((ball, self.outside(ball).and(present)));
        }
        let others = parent.map(|(ball, gone)| {
            self.pool.estimate(ball).support.iter().copied().filter(move |&value| value != gone)
        });
        let mut guess: SmallVec<[usize; 16]> = others.into_iter().flatten().collect();
        if guess.is_empty() {
            guess.extend(kept.iter().next());
        }
        let table = self.pool.table;
        let solution = self
            .solver
            .solve(&mut Subset { table, kept: &kept, moments: &mut self.moments }, &guess);
        let key = Set::of(table.values, solution.support.iter().copied());
        let sketched = match self.by_support.get(&key) {
            Some(&ball) => Some(ball),
            None => {
                let share = |value: usize| {
                    solution
                        .support
                        .iter()
                        .position(|&v| v == value)
                        .map_or(0.0, |a| solution.weights[a])
                };
                let shares = key.iter().map(share).collect();
                self.add_estimate(&key, shares)
            }
        };
        let ball = match sketched.filter(|&ball| self.fits(ball, present, &kept)) {
            Some(ball) => ball,
            None => {
                let (support, members) = (Vec::from_iter(key.iter()), Vec::from_iter(kept.iter()));
                budget.spend(members.len() as u64 + exact_solve_cost(support.len()))?;
                let basis = Basis::optimal(table, &support, &members);
                let ball = self.add_basis(&basis);
                if self.sides[ball].ties.meets(present) {
                    return Ok(self
                        .break_ties(&basis, &members, dropped)
                        .unwrap_or((ball, dropped.clone())));
                }
                ball
            }
        };
        if let Some(key) = parent {
            self.successors.entry(key).or_default().push(ball as u32);
        }
        Ok((ball, self.outside(ball).and(present)))
    }

    /// Whether `ball` is the ball of `kept`, with no tie among the values that are present.
    fn fits(&self, ball: usize, present: &Set, kept: &Set) -> bool {
        let sides = &self.sides[ball];
        sides.support.is_within(kept) && !sides.outside.meets(kept) && !sides.ties.meets(present)
    }

    /// Adds the ball of `support` if floats prove on which side of it every value lies.
    ///
    /// Take y = Σ share·value with variance σ², and U the largest squared distance from y to the
    /// support. For any set between the support and the ball B(y, √U), the minimum enclosing ball
    /// has σ² + |y − C|² ≤ R² ≤ U. So R² ≥ σ², and C is within √(U − σ²) of y.
    fn add_estimate(&mut self, key: &Set, mut shares: Vec<f64>) -> Option<usize> {
        let support: Vec<usize> = key.iter().collect();
        // Rounding can pass off more values as independent than the space has room for.
        if support.len() > self.pool.table.space.dimension() + 1
            || !snap(&mut shares)
            || shares.iter().any(|share| *share < LEAST_SHARE)
        {
            return None;
        }
        let table = self.pool.table;
        table.moments(&support, &shares, &mut self.moments);
        let (moments, error) = (&self.moments, rounding(support.len()));
        let variance =
            support.iter().zip(&shares).map(|(&v, share)| share * moments[v]).sum::<f64>() / 2.0;
        let farthest = support.iter().map(|&v| moments[v]).fold(0.0, f64::max);
        let center_error = (farthest - 2.0 * variance + 2.0 * error * farthest + FLOOR).sqrt();
        // A value's moment is its squared distance from y, plus the variance.
        let radius = variance.sqrt();
        // With e = `center_error`, the true ball has |C − y| ≤ e and radius ≤ R ≤ radius + e. So nearer
        // to y than radius − e is inside, and beyond radius + 2e is outside. One more e covers rounding.
        let (inner, outer) = (radius - 2.0 * center_error, radius + 3.0 * center_error);
        let (inside, beyond) = (variance + inner * inner, variance + outer * outer);
        if !(beyond.is_finite() && center_error < 1e-3 * radius && beyond < 1e100) {
            return None;
        }
        let outside = Set::by(moments, |moment| *moment > beyond);
        if !Set::by(moments, |moment| !(*moment < inside || *moment > beyond)).is_within(key) {
            return None;
        }
        let estimate = Estimate { support, shares, variance, size: variance, center_error };
        let ball = self.pool.add_estimate(estimate);
        self.by_support.insert(key.clone(), ball);
        self.sides.push(Sides { support: key.clone(), outside, ties: Set::of(table.values, []) });
        Some(ball)
    }

    /// Adds the ball between two values. No search will find it, so its sides are not worked out.
    pub fn add_interval(&mut self, ends: [usize; 2]) -> usize {
        let (table, one) = (self.pool.table, &Integer::from(1));
        let center = Combination::blend(ends.map(Combination::single).iter().map(|end| (end, one)));
        let nothing = || Set::of(0, []);
        self.sides.push(Sides { support: nothing(), outside: nothing(), ties: nothing() });
        self.pool.add_sphere(Sphere::circumscribed(table, center))
    }

    fn add_basis(&mut self, basis: &Basis) -> usize {
        let table = self.pool.table;
        let support = Set::of(table.values, basis.support());
        if let Some(&ball) = self.by_support.get(&support) {
            return ball;
        }
        let sphere = Sphere::circumscribed(table, Combination::of_basis(basis));
        let weightless = sphere.center.terms().filter(|(_, weight)| **weight == 0);
        let mut ties = Set::of(table.values, weightless.map(|(&value, _)| value));
        let mut outside = Set::of(table.values, []);
        let on_sphere = &sphere.size << 1u32;
        for value in (0..table.values).filter(|&value| !support.contains(value)) {
            match table.moment(&sphere.center, value).cmp(&on_sphere) {
                std::cmp::Ordering::Greater => outside.insert(value),
                std::cmp::Ordering::Equal => ties.insert(value),
                std::cmp::Ordering::Less => {}
            }
        }
        let ball = self.pool.add_sphere(sphere);
        self.by_support.insert(support.clone(), ball);
        self.sides.push(Sides { support, outside, ties });
        ball
    }

    /// Chooses among the supports of a ball with ties as a slightly perturbed problem would.
    /// Consistent choices keep the search polynomial on cospherical values; any choice is sound.
    fn break_ties(
        &mut self,
        basis: &Basis,
        members: &[usize],
        dropped: &Set,
    ) -> Option<(usize, Set)> {
        let table = self.pool.table;
        let perturbed = Basis::optimal(&Perturbed(table), &basis.support(), members);
        let plain = Basis::optimal(table, &perturbed.support(), members);
        if plain.support() != perturbed.support() {
            return None;
        }
        let ball = self.add_basis(&plain);
        let needed = dropped.iter().filter(|&value| {
            self.outside(ball).contains(value) || perturbed.excess(&Perturbed(table), value) >= 0
        });
        Some((ball, Set::of(table.values, needed)))
    }
}

/// The enclosing ball problem with a tiny, fixed, scrambled radius at each value.
struct Perturbed<'a>(&'a Table<'a>);

impl ExactProblem for Perturbed<'_> {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        &self.0.exact(i)[j] << 96u32
    }

    fn offset(&self, i: usize) -> Integer {
        let scrambled = (i as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Integer::from((scrambled ^ scrambled >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32)
    }
}

/// The enclosing ball problem on some of the values, in floats.
struct Subset<'a> {
    table: &'a Table<'a>,
    kept: &'a Set,
    moments: &'a mut Vec<f64>,
}

impl FloatProblem for Subset<'_> {
    fn separation(&self, i: usize, j: usize) -> f64 {
        self.table.rounded(i)[j]
    }

    fn violator(&mut self, current: &Solution) -> Option<usize> {
        self.table.moments(&current.support, &current.weights, self.moments);
        let mut worst = (2.0 * current.level * (1.0 + 1e-13), None);
        for value in Set::by(self.moments, |moment| *moment > worst.0).and(self.kept).iter() {
            if self.moments[value] > worst.0 {
                worst = (self.moments[value], Some(value));
            }
        }
        worst.1.filter(|value| worst.0.is_finite() && !current.support.contains(value))
    }
}
