//! The checker's `step` inequality, in exact arithmetic.

use super::*;
use crate::exact::root_sum_at_most;
use crate::testing::{awkward_points, grid_points, naive, seeded};

/// The mean of the extreme points in some directions. The deepest point
/// would not do: it may all but touch a huge sphere.
fn inner_point(area: &mut Area) -> Vec<Integer> {
    let mut mean = vec![Integer::ZERO; area.dimension()];
    for direction in gaussian(3, 16, area.dimension()) {
        for sign in [1e3, -1e3] {
            let away = |x: f64| Integer::from((sign * x) as i64) * area.precision.one();
            let from: Vec<Integer> = direction.to_floats().into_iter().map(away).collect();
            let far = area.farthest(&from).unwrap().point;
            mean.iter_mut().zip(far).for_each(|(sum, x)| *sum += x >> 5u32);
        }
    }
    mean
}

/// Points of the safe area at which the inequality is tightest: the farthest ones from the output
/// and from some values, drawn in by just enough, with the deepest point and the safe values.
fn safe_points(case: &Case, balls: &[naive::Ball], output: &naive::Vector) -> Vec<naive::Vector> {
    let space = case.pool.table.space;
    let is_safe = |p: &naive::Vector| balls.iter().all(|(c, size)| naive::distance(c, p) <= *size);
    let deepest = case.deepest.point.coordinates(space);
    let values = (0..space.len()).map(|i| naive::vector(space.point(i)));
    let mut points: Vec<_> = values.clone().filter(is_safe).collect();
    if case.deepest.slack > 0 {
        let budget = &mut Budget::default();
        let (bound, exact_balls) =
            explicit(case.pool, &case.cover.balls, &case.deepest, &case.lambda_squared, budget)
                .unwrap();
        let (frame, placed) = Frame::fit(&bound, &exact_balls, budget).unwrap();
        let mut area = Area::new(frame.precision, placed, budget);
        let framed = |point: &naive::Vector| frame.framed(point.iter().map(|x| x * space.scale()));
        let inner = inner_point(&mut area);
        for from in values.take(1).chain([output.clone()]) {
            let far = area.farthest(&framed(&from)).unwrap().point;
            let drawn: Vec<Integer> =
                far.iter().zip(&inner).map(|(x, o)| x - ((x - o) >> 60u32)).collect();
            let drawn = real(&frame, &drawn, &space.scale());
            // On the flat side of a sliver it may stay outside, but only just.
            let margin = space.unscaled(&case.deepest.slack) >> 140u32;
            assert!(balls.iter().all(|(c, size)| {
                root_sum_at_most([&naive::distance(c, &drawn), &Rational::ZERO], [size, &margin])
            }));
            points.extend(Some(drawn).filter(is_safe));
        }
    }
    points.push(deepest);
    points
}

/// Whether the output is within one ulp of the inequality, for every ball and safe point tried.
fn holds(case: &Case, output: &[f64], alpha_squared: f64) -> bool {
    let space = case.pool.table.space;
    let ball = |&ball: &usize| {
        let sphere = case.pool.sphere(ball);
        let size = space.unscaled(&sphere.radius_squared()) * &case.lambda_squared;
        (sphere.center.coordinates(space), size)
    };
    let balls: Vec<naive::Ball> = case.cover.balls.iter().map(ball).collect();
    let output: naive::Vector = output.iter().copied().map(exact).collect();
    // Whichever values are correct, they include some candidate's, and so one at least this large.
    let norm = |&value: &usize| space.norm_squared(value);
    let largest = |&ball: &usize| case.pool.estimate(ball).support.iter().map(norm).max();
    let norm = case.cover.balls.iter().filter_map(largest).min().unwrap();
    let norm = approximate_root(&space.unscaled(&norm.into()));
    let delta_squared = exact(norm.next_up() - norm).square();
    let share = Rational::ONE / (exact(alpha_squared) + Rational::ONE);
    safe_points(case, &balls, &output).iter().all(|p| {
        balls.iter().all(|(c, size)| {
            let middle = c.iter().zip(p).map(|(c, p)| c + (p - c) * &share).collect();
            let room = (size - naive::distance(c, p) * &share) * (Rational::ONE - &share);
            let distance = naive::distance(&output, &middle);
            root_sum_at_most([&distance, &Rational::ZERO], [&room, &delta_squared])
        })
    })
}

/// It is `None` if the balls do not meet, so that there is nothing to check.
fn check(points: &[Point], drop: usize, lambda_squared: f64, alpha_squared: f64) -> Option<()> {
    with_case(points, drop, lambda_squared, |case| {
        let found = case.output(alpha_squared);
        assert!(holds(case, &found.value, alpha_squared), "{found:?}");
        assert!(alpha_squared < 3.0 || found.added == 0);
    })
}

fn settings() -> impl Strategy<Value = (usize, f64, f64)> {
    let alphas_squared = prop::sample::select(vec![1.0, 1.0, 1.0, 1.01, 1.25, 3.0]);
    (0usize..3, prop::sample::select(vec![1.0, 1.0, 1.5]), alphas_squared)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn it_holds_on_grids(points in grid_points(4..9), (drop, lambda_squared, alpha) in settings()) {
        prop_assume!(check(&points, drop, lambda_squared, alpha).is_some());
    }

    #[test]
    fn it_holds_on_gaussian_views(points in gaussian_points(4..8), (drop, lambda_squared, alpha) in settings()) {
        prop_assume!(check(&points, drop, lambda_squared, alpha).is_some());
    }

    #[test]
    fn it_holds_on_uneven_views(points in uneven_points(4..8), (drop, lambda_squared, alpha) in settings()) {
        prop_assume!(check(&points, drop, lambda_squared, alpha).is_some());
    }

    #[test]
    fn it_holds_on_awkward_views(points in awkward_points(4..8), (drop, lambda_squared, alpha) in settings()) {
        prop_assume!(check(&points, drop, lambda_squared, alpha).is_some());
    }
}

#[test]
fn it_fails_a_few_ulps_from_the_tight_example() {
    let view = [[-1.0, 0.0], [0.0, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
    with_case(&view.map(Point::from), 1, 1.0, |case| {
        let off = 0.5 + 4.0 * f64::EPSILON;
        assert!(holds(case, &[0.5, 0.5], 1.0) && !holds(case, &[off, off], 1.0));
    })
    .unwrap();
}
