//! The core-set loop of Bădoiu and Clarkson, and its use on a finite set of points.

use std::convert::Infallible;

use crate::geometry::cloud::{Cloud, FloatBall};
use crate::solver::Solution;

/// Two radii that are this close, relatively, are the same to the float solver.
const ROUNDING: f64 = 2e-14;

/// Selected points with their smallest enclosing ball.
pub(crate) trait Selection {
    type Point;

    /// The stopping test: whether the farthest point is near enough to the ball.
    fn covers(&self, farthest: &Self::Point) -> bool;

    fn add(&mut self, point: Self::Point);
}

/// Adds the point `farthest` from the selection's centre until it is covered, and counts them.
pub(crate) fn grow<S: Selection, E>(
    selection: &mut S,
    mut farthest: impl FnMut(&S) -> Result<S::Point, E>,
) -> Result<u32, E> {
    let mut added = 0;
    loop {
        let point = farthest(selection)?;
        if selection.covers(&point) {
            return Ok(added);
        }
        selection.add(point);
        added += 1;
    }
}

/// A ball around finite `points`, of which there is at least one. Its support is a core-set, in the
/// order of selection, whose own ball has the `least_radius`. So
/// `radius ≤ (1 + epsilon) · least_radius`. An `epsilon` below rounding gives two equal radii.
pub(crate) fn core_set(points: &[&[f64]], epsilon: f64) -> FloatBall {
    let cloud = Cloud::new(points);
    let members = vec![cloud.suspects(&[0], &[1.0])[0]];
    let solution = solve(points, &members);
    let mut core = Core {
        points,
        cloud: &cloud,
        epsilon,
        ball: cloud.ball(points[0], &solution),
        members,
        solution,
    };
    let Ok(_) = grow(&mut core, |Core { solution, .. }| {
        Ok::<_, Infallible>(cloud.suspects(&solution.support, &solution.weights)[0])
    });
    let least_radius = if core.is_within(epsilon) {
        core.ball.least_radius.min(core.ball.radius)
    } else {
        core.ball.radius
    };
    FloatBall { support: core.members, least_radius, ..core.ball }
}

struct Core<'a> {
    points: &'a [&'a [f64]],
    cloud: &'a Cloud,
    epsilon: f64,
    members: Vec<usize>,
    solution: Solution,
    /// Around the members' centre, with the radius that reaches all points.
    ball: FloatBall,
}

/// The ball of `members`, with its support as indices of `points`.
fn solve(points: &[&[f64]], members: &[usize]) -> Solution {
    let selected: Vec<&[f64]> = members.iter().map(|&i| points[i]).collect();
    let mut solution = Cloud::new(&selected).solve();
    solution.support.iter_mut().for_each(|i| *i = members[*i]);
    solution
}

impl Core<'_> {
    fn is_within(&self, epsilon: f64) -> bool {
        self.ball.radius.is_finite() && self.ball.radius <= (1.0 + epsilon) * self.ball.least_radius
    }
}

impl Selection for Core<'_> {
    type Point = usize;

    fn covers(&self, farthest: &usize) -> bool {
        self.is_within(self.epsilon.max(ROUNDING)) || self.members.contains(farthest)
    }

    fn add(&mut self, point: usize) {
        self.members.push(point);
        self.solution = solve(self.points, &self.members);
        self.ball = self.cloud.ball(self.points[0], &self.solution);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::exact::prelude::*;
    use crate::exact::{Rational, approximate_root, root_sum_at_most};
    use crate::testing::{awkward_points, exact, gaussian, gaussian_points, naive, seeded};
    use crate::trace::Point;

    fn of(points: &[Point], epsilon: f64) -> FloatBall {
        let floats: Vec<&[f64]> = points.iter().map(|p| p.as_floats().unwrap()).collect();
        core_set(&floats, epsilon)
    }

    proptest! {
        #![proptest_config(seeded(150))]

        #[test]
        fn its_radii_bracket_the_true_one(
            points in prop_oneof![awkward_points(1..8), gaussian_points(1..8)],
            epsilon in prop::sample::select(vec![5e-324, 1e-15, 1e-3, 0.3, 1e300]),
        ) {
            let found = of(&points, epsilon);
            prop_assert!(found.radius <= (1.0 + epsilon) * found.least_radius);

            let least = approximate_root(&naive::enclosing(found.support.iter().map(|&i| &points[i])).1);
            prop_assert!((found.least_radius - least).abs() <= 1e-7 * least + 1e-323);

            let center: naive::Vector = found.center.iter().copied().map(exact).collect();
            let rounding: f64 = found.center.iter().map(|x| x.abs().next_up() - x.abs()).sum();
            let [radius, rounding] = [found.radius, rounding + 1e-14 * found.radius].map(|x| exact(x).square());
            for point in &points {
                let distance = naive::distance(&center, &naive::vector(point));
                prop_assert!(root_sum_at_most([&distance, &Rational::ZERO], [&radius, &rounding]));
            }
        }
    }

    #[test]
    fn its_size_follows_epsilon_and_not_the_dimension() {
        let points = gaussian(1, 500, 200);
        let sizes = [0.2, 0.02].map(|epsilon| of(&points, epsilon).support.len());
        assert!(sizes[0] < sizes[1] && sizes[0] <= 10 && sizes[1] <= 100, "{sizes:?}");
    }

    #[test]
    fn rounding_does_not_select_a_whole_circle() {
        let on_circle = |point: &Point| {
            let point = point.to_floats();
            let norm = (point[0] * point[0] + point[1] * point[1]).sqrt();
            Point::from([point[0] / norm, point[1] / norm])
        };
        let points: Vec<Point> = gaussian(1, 5000, 2).iter().map(on_circle).collect();
        let found = of(&points, 1e-300);
        assert!(found.support.len() < 10 && (found.radius - 1.0).abs() < 1e-13);
    }
}
