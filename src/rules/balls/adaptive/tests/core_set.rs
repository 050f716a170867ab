//! Core-sets of finite points.

use super::*;
use crate::exact::root_sum_at_most;
use crate::geometry::core_set::{CoreSet, core_set};
use crate::testing::{awkward_points, naive, seeded};

fn of(points: &[Point], epsilon: f64) -> CoreSet {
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

        let least = approximate_root(&naive::enclosing(found.members.iter().map(|&i| &points[i])).1);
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
    let sizes = [0.2, 0.02].map(|epsilon| of(&points, epsilon).members.len());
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
    assert!(found.members.len() < 10 && (found.radius - 1.0).abs() < 1e-13);
}
