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

/// A few points whose smallest ball, enlarged a little, encloses all.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub(crate) struct CoreSet {
    /// Indices of points, in the order in which they were selected.
    pub members: Vec<usize>,
    pub center: Vec<f64>,
    /// The largest distance from the centre, before that was rounded, to any point.
    pub radius: f64,
    /// The radius of the members' ball. No ball around all points is smaller, up to rounding.
    pub least_radius: f64,
}

/// A core-set of finite `points`, of which there is at least one, with
/// `radius ≤ (1 + epsilon) · least_radius`. An `epsilon` below rounding gives two equal radii.
pub(crate) fn core_set(points: &[&[f64]], epsilon: f64) -> CoreSet {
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
    CoreSet {
        members: core.members,
        center: core.ball.center,
        radius: core.ball.radius,
        least_radius,
    }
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
