//! The paper's examples, reference values and the budget.

use super::*;

fn points<const D: usize>(rows: &[[i32; D]]) -> Vec<Point> {
    rows.iter().map(|row| Point::from(row.map(f64::from))).collect()
}

fn output(view: &[Point], drop: usize, lambda_squared: f64, alpha_squared: f64) -> Adaptive {
    with_case(view, drop, lambda_squared, |case| case.output(alpha_squared)).unwrap()
}

fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let distance = crate::float::distance_squared(found, expected).sqrt();
    assert!(distance <= tolerance, "{found:?} is not {expected:?}");
}

fn figure_1(alpha_squared: f64) -> Adaptive {
    let balls = [[-1.0, 0.0], [1.0, 0.0], [0.0, 3f64.sqrt()]].map(|c| float_ball(&c, 2.0));
    let (bound, budget) = (float_ball(&[0.0, 0.5], 2.0), &mut Budget::default());
    contract(&bound, &balls, &Rational::ONE, &exact(alpha_squared), budget).unwrap()
}

#[test]
fn figure_1_adds_one_point() {
    let (found, third) = (figure_1(1.0), 3f64.sqrt() / 3.0);
    assert_near(&found.value, &[0.0, third], 3e-16);
    assert_near(&[found.radius], &[2.0 * third], 5e-16);
    assert_eq!(found.added, 1);
}

#[test]
fn figure_1_is_tight_at_root_three() {
    assert_eq!(figure_1(3.0).added, 0);
    assert_near(&[figure_1(3.0).radius], &[1.0], 3e-16);
    assert_eq!(figure_1(3.0 - 1e-14).added, 1);
}

#[test]
fn the_tight_example_is_exact() {
    for side in [1, -1] {
        let view = points(&[[-1, 0], [0, 0], [0, 0], [0, 0], [1, 0], [side, side]]);
        let found = output(&view, 1, 1.0, 1.0);
        assert_eq!(found.value, [f64::from(side) / 2.0; 2]);
        assert_near(&[found.radius], &[0.5f64.sqrt()], 3e-16);
    }
}

#[test]
fn reference_steps_agree() {
    let cases = [
        ([[-6, 7], [-5, -1], [-2, -3], [-8, 4], [-8, -8], [2, 2], [-4, -2]], [-4.95806, 0.00876]),
        ([[-8, -7], [-7, 2], [-4, 0], [-1, -3], [-8, 9], [-4, 4], [3, 7]], [-3.68031, 2.34437]),
        ([[6, 7], [2, -7], [1, -9], [-3, -6], [-8, 9], [-8, -1], [9, -2]], [0.64645, 0.04006]),
    ];
    for (view, expected) in cases {
        assert_near(&output(&points(&view), 2, 1.0, 1.0).value, &expected, 1e-4);
    }
    let simplex = points(&[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]);
    let found = output(&simplex, 1, 1.5, 1.0);
    assert_eq!((found.value, found.added), (vec![0.25; 4], 0));
    assert_near(&[found.radius], &[(11.0f64 / 12.0).sqrt()], 3e-16);
}

#[test]
fn on_a_line_it_is_the_trimmed_midpoint() {
    let found = output(&points(&[[-50], [1], [2], [8], [9]]), 1, 1.0, 1.0);
    assert_eq!((found.value, found.radius, found.added), (vec![4.5], 3.5, 0));
}

#[test]
fn a_sliver_between_two_outliers_ends_where_their_spheres_cross() {
    // Two spheres of radius 5e299 cross at (0, 0) and (0, 4), and a small ball cuts at (0, 3).
    let huge = |sign: f64| ExactBall {
        radius_squared: fraction(&(exact(5e299).square() + Rational::from(4))),
        ..float_ball(&[sign * 5e299, 2.0], 0.0)
    };
    let balls = [huge(1.0), huge(-1.0), float_ball(&[0.0, -7.0], 10.0)];
    let (bound, one) = (float_ball(&[0.0, 2.0], 2.0), &Rational::ONE);
    let found = contract(&bound, &balls, one, one, &mut Budget::default()).unwrap();
    assert_eq!((found.value, found.radius), (vec![0.0, 1.5], 1.5));
}

#[test]
fn spanning_is_decided_exactly() {
    let rows = [[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [3.0, 3f64.next_up()]].map(Point::from);
    let space = Space::new(rows.iter().collect());
    let table = Table::new(&space, 4);
    let answers =
        [&[][..], &[0, 3], &[0, 1, 2], &[0, 1, 3], &[0, 1, 2, 3]].map(|v| spans(&table, v));
    assert_eq!(answers, [false, false, false, true, true]);
}

#[test]
fn the_promised_sizes_fit_the_default_budget() {
    for (n, drop, d, lambda_squared) in
        [(13, 4, 4, 1.5), (13, 2, 4, 1.0), (13, 3, 3, 1.0), (100, 33, 2, 1.0)]
    {
        with_case(&gaussian(1, n, d), drop, lambda_squared, |case| {
            assert!(case.step(1.0, &mut Budget::default()).is_ok());
            assert_eq!(case.step(1.0, &mut Budget::new(100)), Err(OutOfBudget));
        })
        .unwrap();
    }
}
