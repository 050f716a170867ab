//! Algorithm 1 against the paper, against brute force, and against the checker's inequality.

mod examples;
mod extremes;
mod inequality;

use proptest::prelude::*;

use super::*;
use crate::exact::Space;
use crate::geometry::{Candidates, View};
use crate::testing::{exact, gaussian, gaussian_points};
use crate::trace::Point;

/// Gaussian values, each shrunk towards the origin or thrown far out: tiny areas, lenses and slivers.
fn uneven_points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Point>> {
    let small = prop::sample::select(vec![1e-3, 1e-8, 1e-16, 1e-40, 1e-320]);
    let large = prop::sample::select(vec![1.0, 1e9, 1e20, 1e300]);
    let kinds = prop::collection::vec(0usize..6, count.end);
    (gaussian_points(count), small, large, kinds).prop_map(|(points, small, large, kinds)| {
        let scaled = |(point, kind): (&Point, usize)| {
            let factor = [1.0, 1.0, 1.0, small, small, large][kind];
            Point::from(point.to_floats().iter().map(|x| x * factor).collect::<Vec<f64>>())
        };
        points.iter().zip(kinds).map(scaled).collect()
    })
}

/// A view whose inflated candidate balls meet.
struct Case<'a> {
    pool: &'a Pool<'a>,
    cover: &'a Cover,
    deepest: Deepest,
    lambda_squared: Rational,
}

impl Case<'_> {
    fn step(&self, alpha_squared: f64, budget: &mut Budget) -> Result<Adaptive, OutOfBudget> {
        let (lambda_squared, alpha_squared) = (&self.lambda_squared, &exact(alpha_squared));
        step(self.pool, self.cover, &self.deepest, lambda_squared, alpha_squared, budget)
    }

    fn output(&self, alpha_squared: f64) -> Adaptive {
        self.step(alpha_squared, &mut Budget::default()).unwrap()
    }
}

fn with_case<R>(
    points: &[Point],
    drop: usize,
    lambda_squared: f64,
    f: impl FnOnce(&Case) -> R,
) -> Option<R> {
    let (values, view) = View::of_points(points, drop);
    let space = Space::new(values);
    let table = Table::new(&space, space.len());
    let mut candidates = Candidates::new(&table);
    let cover = &candidates.cover(&view, &mut Budget::default()).unwrap();
    let (pool, lambda_squared) = (candidates.pool(), exact(lambda_squared));
    let deepest = pool.deepest(&cover.balls, &lambda_squared);
    (deepest.slack >= 0).then(|| f(&Case { pool, cover, deepest, lambda_squared }))
}

fn float_ball(center: &[f64], radius: f64) -> ExactBall {
    let denominator = Integer::ONE << 1074u32;
    let whole = |x: &f64| fraction(&(exact(*x) << 1074u32)).0;
    ExactBall {
        center: center.iter().map(whole).collect(),
        denominator,
        radius_squared: fraction(&exact(radius).square()),
    }
}

/// A point of the frame in real coordinates, unrounded.
fn real(frame: &Frame, point: &[Integer], scale: &Rational) -> Vec<Rational> {
    frame.unframed(point, 0).map(|x| x / scale).collect()
}
