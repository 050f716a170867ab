//! The solvers and the removal search against brute force.

use proptest::prelude::*;

use super::*;
use crate::exact::prelude::*;
use crate::exact::{Rational, Space, approximate_root, nearest_f64};
use crate::solver::Basis;
use crate::testing::{awkward_points, grid_points, naive, seeded};
use crate::trace::Point;

fn either_points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Point>> {
    prop_oneof![2 => grid_points(count.clone()), 1 => awkward_points(count)]
}

fn with_cover<R>(points: &[Point], drop: usize, f: impl FnOnce(&Pool, &Cover) -> R) -> R {
    let (values, view) = View::of_points(points, drop);
    let space = Space::new(values);
    let table = Table::new(&space, space.len());
    let mut candidates = Candidates::new(&table);
    let cover = candidates.cover(&view, &mut Budget::default()).unwrap();
    f(candidates.pool(), &cover)
}

fn explicit(pool: &Pool, ball: usize) -> naive::Ball {
    let (sphere, space) = (pool.sphere(ball), pool.table.space);
    (sphere.center.coordinates(space), space.unscaled(&sphere.radius_squared()))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn enclosing_ball_matches_brute_force(points in either_points(1..8)) {
        let space = Space::new(points.iter().collect());
        let members: Vec<usize> = (0..points.len()).collect();
        let found = enclosing(&space, &members);
        let (center, radius_squared) = naive::enclosing(&points);
        prop_assert_eq!(&found.center.coordinates(&space), &center);
        prop_assert_eq!(&found.radius_squared, &radius_squared);

        let unguided = Basis::optimal(&Table::new(&space, points.len()), &[0], &members);
        prop_assert_eq!(&Combination::of_basis(&unguided).coordinates(&space), &center);

        let radius = approximate_root(&radius_squared);
        for (rounded, exact) in found.center.rounded(&space).into_iter().zip(&center) {
            let nearest = nearest_f64(exact);
            prop_assert!((nearest.next_down()..=nearest.next_up()).contains(&rounded) || (rounded - nearest).abs() < 1e-30 * radius);
        }
        let floats: Vec<&[f64]> = points.iter().map(|p| p.as_floats().unwrap()).collect();
        let ball = crate::geometry::cloud::enclosing_ball(&floats);
        prop_assert!(ball.least_radius <= radius * (1.0 + 1e-14) + 1e-323 && radius <= ball.radius * (1.0 + 1e-14) + 1e-323);
        prop_assert!(ball.radius <= radius * (1.0 + 1e-7) + 1e-323);
    }

    #[test]
    fn diameter_matches_brute_force(points in either_points(1..9)) {
        let space = Space::new(points.iter().collect());
        let pairs = points.iter().flat_map(|a| points.iter().map(|b| naive::distance(&naive::vector(a), &naive::vector(b))));
        prop_assert_eq!(diameter(&space, &(0..points.len()).collect::<Vec<_>>()).1, pairs.max().unwrap());
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn removal_search_finds_every_candidate_and_no_other(points in either_points(3..8), drop in 0usize..3) {
        let mut found: Vec<naive::Ball> =
            with_cover(&points, drop, |pool, cover| cover.balls.iter().map(|&ball| explicit(pool, ball)).collect());
        found.sort();
        found.dedup();
        prop_assert_eq!(found, naive::candidates(&points, points.len() - drop..=points.len()));
    }

    #[test]
    fn deepest_point_is_optimal_among_all_subsets(points in either_points(3..8), drop in 0usize..3, halves in 1u32..4) {
        let lambda_squared = Rational::from(halves) >> 1u32;
        let all = naive::inflated(&naive::candidates(&points, points.len() - drop..=points.len()), &lambda_squared);
        let (point, slack, binding) = with_cover(&points, drop, |pool, cover| {
            let found = pool.deepest(&cover.balls, &lambda_squared);
            let binding: Vec<naive::Ball> = found.multipliers.values.iter().map(|&ball| explicit(pool, ball)).collect();
            (found.point.coordinates(pool.table.space), pool.table.space.unscaled(&found.slack), binding)
        });
        let binding = naive::inflated(&binding, &lambda_squared);
        prop_assert!(binding.iter().all(|ball| all.contains(ball)));
        prop_assert_eq!(naive::solve(&binding), (point.clone(), -&slack));
        prop_assert!(all.iter().all(|(center, size)| size - naive::distance(center, &point) >= slack));
    }

    #[test]
    fn the_float_filter_never_clears_a_tie(points in awkward_points(4..8), drop in 1usize..3) {
        with_cover(&points, drop, |pool, cover| {
            for value in 0..pool.table.values {
                let probe = pool.table.probe_point(value);
                for &ball in &cover.balls {
                    let depth = pool.sphere(ball).depth(&probe, &Rational::ONE);
                    assert_eq!(pool.suspects(&[ball], &probe, &Rational::ONE, &depth), [ball]);
                }
            }
        });
    }
}

#[test]
fn cospherical_values_need_few_nodes() {
    // 48 whole points of one circle. The subsets that lack up to 15 of them number 10¹².
    let circle = (-75..=75)
        .flat_map(|x| (-75..=75).map(move |y| (x, y)))
        .filter(|(x, y)| x * x + y * y == 5525);
    let points: Vec<Point> =
        circle.map(|(x, y)| Point::from([f64::from(x), f64::from(y)])).collect();
    assert_eq!(points.len(), 48);
    let (nodes, center) = with_cover(&points, 15, |pool, cover| {
        (
            cover.nodes.len(),
            pool.deepest(&cover.balls, &Rational::ONE).point.coordinates(pool.table.space),
        )
    });
    assert!(nodes < 3000, "{nodes} nodes");
    assert_eq!(center, [0, 0]);
}

#[test]
fn a_hopeless_search_ends_before_it_starts() {
    let unit =
        |i: usize| Point::from((0..51).map(|j| f64::from(u8::from(i == j))).collect::<Vec<f64>>());
    let mut points: Vec<Point> = (0..51).map(unit).collect();
    // Until the outliers are dropped, the supports are small.
    for (point, size) in points.iter_mut().zip([90.0, 30.0]) {
        *point = Point::from(Vec::from_iter(point.to_floats().iter().map(|x| x * size)));
    }
    let (values, view) = View::of_points(&points, 12);
    let space = Space::new(values);
    let table = Table::new(&space, 51);
    let mut budget = Budget::default();
    assert_eq!(Candidates::new(&table).cover(&view, &mut budget).err(), Some(OutOfBudget));
    assert_eq!(budget.units(), Budget::default().units());
    // Each of these views is within the budget, but not all of them.
    let views = vec![View { drop: 6, ..view }; 12];
    assert_eq!(Candidates::new(&table).covers(views.iter(), &mut budget).err(), Some(OutOfBudget));
    assert_eq!(budget.units(), Budget::default().units());
}
