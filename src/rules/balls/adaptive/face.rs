//! The sphere in which the boundaries of some balls meet.

use smallvec::SmallVec;

use super::ball::Ball;
use super::fixed::{Floats, Guess, Precision, distance_squared, noise, norm, resized, root};
use crate::exact::prelude::*;
use crate::exact::{Integer, Vector, difference, dot};
use crate::float;

/// Indices of balls, in the order in which they were taken in.
pub(super) type Balls = SmallVec<[u32; 6]>;

/// A sphere of positive dimension, or a vertex, which has no axes and no radius.
pub(super) struct Face {
    pub balls: Balls,
    pub center: Vector,
    pub radius: Integer,
    /// An orthonormal basis of the flat that the sphere spans.
    pub axes: Vec<Vector>,
    precision: Precision,
    rough_center: Guess,
    rough_radius: f64,
    rough_axes: Vec<Floats>,
}

impl Face {
    fn new(
        balls: Balls,
        center: Vector,
        radius: Integer,
        axes: Vec<Vector>,
        precision: Precision,
    ) -> Self {
        Self {
            rough_center: Guess::of(&center, precision),
            rough_radius: precision.float(&radius),
            rough_axes: axes.iter().map(|axis| precision.floats(axis)).collect(),
            balls,
            center,
            radius,
            axes,
            precision,
        }
    }

    /// The face itself, or its two vertices if it spans only a line.
    fn components(self) -> Vec<Self> {
        if self.axes.len() > 1 {
            return vec![self];
        }
        let vertex = |along: Integer| {
            let (balls, point) = (self.balls.clone(), self.at(&[along]));
            Self::new(balls, point, Integer::ZERO, Vec::new(), self.precision)
        };
        vec![vertex(-&self.radius), vertex(self.radius.clone())]
    }

    /// The boundary of ball `index`.
    pub fn boundary(index: u32, ball: &Ball, precision: Precision) -> Vec<Self> {
        let d = ball.center.len();
        let axis = |i| (0..d).map(move |j| Integer::from(i == j) << precision.bits());
        let axes = (0..d).map(|i| axis(i).collect()).collect();
        let (center, radius) = (ball.center.clone(), ball.radius.clone());
        Self::new(smallvec::smallvec![index], center, radius, axes, precision).components()
    }

    pub fn is_vertex(&self) -> bool {
        self.axes.is_empty()
    }

    /// About how many products it takes to find a point of the face.
    pub fn products(&self) -> usize {
        (2 * self.axes.len() + 2) * self.center.len() + 8 * self.axes.len()
    }

    /// The point with these coordinates along the axes.
    pub fn at(&self, coordinates: &[Integer]) -> Vector {
        self.precision.offset(&self.center, coordinates, &self.axes)
    }

    /// One fixed point of the face.
    pub fn sample(&self) -> Vector {
        self.at(std::slice::from_ref(&self.radius))
    }

    /// The coordinates of `vector` along the axes.
    pub fn project(&self, vector: &[Integer]) -> Vector {
        let along = |axis: &Vector| dot(axis, vector) >> self.precision.bits();
        self.axes.iter().map(along).collect()
    }

    /// The point of the whole sphere that is farthest from `from`; any point if all tie.
    pub fn opposite(&self, from: &[Integer]) -> Vector {
        if self.is_vertex() {
            return self.center.clone();
        }
        let away = self.project(&difference(&self.center, from));
        self.at(&resized(&away, &self.radius))
    }

    /// [`Self::opposite`] in doubles.
    pub fn guess_opposite(&self, from: &Guess) -> Guess {
        let center = &self.rough_center;
        let mut point = center.point.clone();
        if self.is_vertex() {
            return Guess { point, ..*center };
        }
        let away: Floats = point.iter().zip(&from.point).map(|(x, y)| x - y).collect();
        let along: Floats = self.rough_axes.iter().map(|e| float::dot(e, &away)).collect();
        let stretch = self.rough_radius / float::dot(&along, &along).sqrt();
        for (x, axis) in along.iter().zip(&self.rough_axes) {
            for (y, e) in point.iter_mut().zip(axis) {
                *y += stretch * x * e;
            }
        }
        let turn = 2.0 * stretch * (center.error + from.error);
        let error = turn + center.error + noise(point.len()) * self.rough_radius;
        Guess::new(point, error)
    }

    /// Where this face, which is no vertex, meets the boundary of ball `index`.
    pub fn cut(&self, index: u32, ball: &Ball) -> Vec<Self> {
        let to_ball = difference(&ball.center, &self.center);
        let toward = self.project(&to_ball);
        let power = (&self.radius).square() + dot(&to_ball, &to_ball) - (&ball.radius).square();
        let span = norm(&toward) << 1u32;
        if (&power).abs() >= &span * &self.radius {
            return Vec::new();
        }
        let center = self.at(&resized(&toward, &(power / span)));
        // Measured on the smaller sphere, an error in the centre moves neither of them by more.
        let (middle, radius) = if ball.radius < self.radius {
            (&ball.center, &ball.radius)
        } else {
            (&self.center, &self.radius)
        };
        let height = radius.square() - distance_squared(&center, middle);
        if height <= 0 {
            return Vec::new();
        }
        let balls = self.balls.iter().copied().chain([index]).collect();
        let axes = self.axes_across(&toward);
        Self::new(balls, center, root(height), axes, self.precision).components()
    }

    /// An orthonormal basis of the directions orthogonal to `normal`, by a Householder reflection.
    fn axes_across(&self, normal: &[Integer]) -> Vec<Vector> {
        let (precision, one) = (self.precision, self.precision.one());
        let mut mirror = resized(normal, &if normal[0] < 0 { -&one } else { one.clone() });
        mirror[0] += one;
        let origin = vec![Integer::ZERO; self.center.len()];
        let image = [precision.offset(&origin, &mirror, &self.axes)];
        let reflect = |(x, axis): (&Integer, &Vector)| {
            precision.offset(axis, &[-(x << precision.bits()) / &mirror[0]], &image)
        };
        mirror.iter().zip(&self.axes).skip(1).map(reflect).collect()
    }
}
