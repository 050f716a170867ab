//! The minimum enclosing ball of points given by coordinates.

use crate::float::{distance_squared, floor_log2, ldexp};
use crate::solver::{FloatProblem, Solution, Solver};

/// An enclosing ball that is minimal up to rounding.
#[derive(Clone, Debug)]
pub(crate) struct FloatBall {
    pub center: Vec<f64>,
    /// The largest distance from the centre, before that was rounded, to a point.
    pub radius: f64,
    /// No enclosing ball is smaller than this, up to rounding.
    pub least_radius: f64,
    pub support: Vec<usize>,
}

/// The smallest ball around finite `points`, of which there is at least one.
pub(crate) fn enclosing_ball(points: &[&[f64]]) -> FloatBall {
    let cloud = Cloud::new(points);
    cloud.ball(points[0], &cloud.solve())
}

/// Points moved so that the first is the origin, and scaled if need be so that the largest coordinate
/// is within 2^±100. Every point is within 2R of the origin, so errors are small against the radius R.
pub(crate) struct Cloud {
    d: usize,
    coordinates: Vec<f64>,
    /// A coordinate of 1 stands for `2^exponent`.
    exponent: i64,
}

impl Cloud {
    /// Points that are not finite give a cloud of NaN.
    pub fn new(points: &[&[f64]]) -> Self {
        let (origin, d) = (points[0], points[0].len());
        let differences = |factor: f64| {
            let (mut all, mut largest) = (vec![0.0; points.len() * d], 0);
            for (row, point) in all.chunks_exact_mut(d).zip(points) {
                for ((difference, x), o) in row.iter_mut().zip(*point).zip(origin) {
                    *difference = factor * x - factor * o;
                    // As bits, NaN is larger than any number.
                    largest = difference.abs().to_bits().max(largest);
                }
            }
            (all, f64::from_bits(largest))
        };
        // Halving loses subnormal bits, so it is done only where they cannot matter.
        let finite = [1.0, 0.5]
            .into_iter()
            .map(differences)
            .zip(0..)
            .find(|((_, largest), _)| largest.is_finite());
        let Some(((mut coordinates, largest), halvings)) = finite else {
            return Self::scaled(d, differences(f64::NAN).0, 0);
        };
        // A moderate scale does no harm, and leaving it saves a pass.
        let shift =
            Some(largest).filter(|x| *x > 0.0).map(floor_log2).filter(|shift| shift.abs() >= 100);
        if let Some(shift) = shift {
            coordinates.iter_mut().for_each(|x| *x = ldexp(*x, -shift));
        }
        Self::scaled(d, coordinates, halvings + shift.unwrap_or(0))
    }

    /// From rounded differences to the first point, in units of `2^exponent` that make the largest about 1.
    pub fn scaled(d: usize, coordinates: Vec<f64>, exponent: i64) -> Self {
        Self { d, coordinates, exponent }
    }

    fn point(&self, i: usize) -> &[f64] {
        &self.coordinates[i * self.d..(i + 1) * self.d]
    }

    fn center(&self, support: &[usize], weights: &[f64]) -> Vec<f64> {
        let mut center = vec![0.0; self.d];
        for (&i, weight) in support.iter().zip(weights) {
            center.iter_mut().zip(self.point(i)).for_each(|(c, x)| *c += weight * x);
        }
        center
    }

    /// Calls `visit` with each point's squared distance from `center`.
    fn scan(&self, center: &[f64], mut visit: impl FnMut(usize, f64)) {
        fn fixed<const D: usize>(all: &[f64], center: &[f64], mut visit: impl FnMut(usize, f64)) {
            for (i, point) in all.as_chunks::<D>().0.iter().enumerate() {
                visit(i, distance_squared(point, &center[..D]));
            }
        }
        match self.d {
            2 => fixed::<2>(&self.coordinates, center, visit),
            3 => fixed::<3>(&self.coordinates, center, visit),
            d => (self.coordinates.chunks_exact(d).enumerate())
                .for_each(|(i, point)| visit(i, distance_squared(point, center))),
        }
    }

    pub fn solve(&self) -> Solution {
        let mut pricing = Pricing { cloud: self, shortlist: Vec::new() };
        Solver::default().solve(&mut pricing, &[0]).clone()
    }

    /// The ball of `solution` in the original coordinates, where the first point is `origin`.
    pub fn ball(&self, origin: &[f64], solution: &Solution) -> FloatBall {
        let total: f64 = solution.weights.iter().sum();
        let weights: Vec<f64> = solution.weights.iter().map(|w| w / total).collect();
        let center = self.center(&solution.support, &weights);
        let mut reach: f64 = 0.0;
        self.scan(&center, |_, distance| reach = if distance > reach { distance } else { reach });
        let members = solution.support.iter().zip(&weights);
        let variance: f64 =
            members.map(|(&i, w)| w * distance_squared(self.point(i), &center)).sum();
        let restore = |(o, x): (&f64, &f64)| match o + ldexp(*x, self.exponent) {
            sum if sum.is_finite() => sum,
            _ => 2.0 * (o / 2.0 + ldexp(*x, self.exponent - 1)),
        };
        FloatBall {
            center: origin.iter().zip(&center).map(restore).collect(),
            radius: ldexp(reach.sqrt(), self.exponent),
            least_radius: ldexp(variance.sqrt(), self.exponent),
            support: solution.support.clone(),
        }
    }

    /// Every point that may lie outside the sphere through `support` whose centre has the exact
    /// non-negative weights that `weights` rounds, farthest first.
    ///
    /// Let L be the largest distance from the origin. Each point, and so the centre, is off by at
    /// most (k+6)·ε·L, and a squared distance is at most 4L² with a relative error of (d+3)·ε. Two
    /// such distances are compared, which the margin covers. Underflow is far below it, as L ≥ 2⁻¹⁰⁰.
    pub fn suspects(&self, support: &[usize], weights: &[f64]) -> Vec<usize> {
        let center = self.center(support, weights);
        let mut distances = Vec::with_capacity(self.coordinates.len() / self.d);
        self.scan(&center, |_, distance| distances.push(distance));
        let extent = 4.0 * distances.iter().copied().fold(0.0, f64::max);
        let margin = 16.0 * (self.d + support.len() + 8) as f64 * f64::EPSILON * extent;
        let least = distances[support[0]] - margin;
        let mut suspects: Vec<usize> =
            (0..distances.len()).filter(|&i| distances[i] >= least).collect();
        suspects.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        suspects
    }

    /// Every pair that may be a farthest one. The margin is that of [`Self::suspects`], as L is at
    /// most the diameter.
    pub fn far_pairs(&self) -> Vec<[usize; 2]> {
        let keep = 1.0 - 16.0 * (self.d + 8) as f64 * f64::EPSILON;
        let (mut pairs, mut longest): (Vec<(f64, [usize; 2])>, f64) = (Vec::new(), 0.0);
        for i in 0..self.coordinates.len() / self.d {
            for j in 0..i {
                let distance = distance_squared(self.point(i), self.point(j));
                longest = longest.max(distance);
                if distance > keep * longest {
                    pairs.push((distance, [j, i]));
                }
            }
        }
        pairs
            .into_iter()
            .filter(|(distance, _)| *distance > keep * longest)
            .map(|(_, pair)| pair)
            .collect()
    }
}

/// Looks among recent offenders first, so that few pivots need a pass over all points.
struct Pricing<'a> {
    cloud: &'a Cloud,
    shortlist: Vec<usize>,
}

impl FloatProblem for Pricing<'_> {
    fn separation(&self, i: usize, j: usize) -> f64 {
        distance_squared(self.cloud.point(i), self.cloud.point(j))
    }

    fn violator(&mut self, current: &Solution) -> Option<usize> {
        let center = self.cloud.center(&current.support, &current.weights);
        let level = current.level * (1.0 + 1e-14);
        let farthest = |items: &[usize]| {
            (items.iter().filter(|i| !current.support.contains(i)))
                .map(|&i| (distance_squared(self.cloud.point(i), &center), i))
                .filter(|(distance, _)| *distance > level)
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, i)| i)
        };
        if let Some(item) = farthest(&self.shortlist) {
            return Some(item);
        }
        let wanted = 2 * self.cloud.d + 16;
        let (mut found, mut bar): (Vec<(f64, usize)>, f64) = (Vec::new(), level);
        self.cloud.scan(&center, |i, distance| {
            if distance > bar {
                found.push((distance, i));
                if found.len() == 2 * wanted {
                    bar = found.select_nth_unstable_by(wanted, |a, b| b.0.total_cmp(&a.0)).1.0;
                    found.truncate(wanted);
                }
            }
        });
        let fresh: Vec<usize> = found.into_iter().map(|(_, i)| i).collect();
        let item = farthest(&fresh);
        self.shortlist.extend(fresh);
        self.shortlist.sort_unstable();
        self.shortlist.dedup();
        item
    }
}
