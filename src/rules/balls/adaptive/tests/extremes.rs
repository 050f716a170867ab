//! Farthest points and diameters against enumeration and sampling.

use super::super::ball::Ball;
use super::super::face::Face;
use super::super::fixed::{Precision, distance_squared, resized, root};
use super::*;
use crate::exact::{Vector, dot};
use crate::testing::{awkward_points, grid_points, seeded};

/// Balls in their frame, twice: to build an area on, and to look at.
struct Scene {
    precision: Precision,
    balls: [Vec<Ball>; 2],
}

impl Scene {
    fn new(bound: &ExactBall, balls: &[ExactBall]) -> Self {
        let fit = || Frame::fit(bound, balls, &mut Budget::default()).unwrap();
        let (frame, first) = fit();
        Self { precision: frame.precision, balls: [first, fit().1] }
    }

    fn of_view(points: &[Point], drop: usize, lambda_squared: f64) -> Option<Self> {
        with_case(points, drop, lambda_squared, |case| {
            let (balls, budget) = (&case.cover.balls, &mut Budget::default());
            let (bound, balls) =
                explicit(case.pool, balls, &case.deepest, &case.lambda_squared, budget).unwrap();
            (case.deepest.slack > 0).then(|| Self::new(&bound, &balls))
        })?
    }

    /// Balls of radius 1 and a little more about `centers`, which are within 1 of the origin.
    fn of_centers(centers: &[[f64; 3]], growth: f64) -> Self {
        let ball = |(i, center): (usize, &[f64; 3])| float_ball(center, 1.0 + growth * i as f64);
        let balls: Vec<_> = centers.iter().enumerate().map(ball).collect();
        Self::new(&float_ball(&[0.0; 3], 2.0), &balls)
    }
}

/// Points of the boundary, on rays from the origin.
fn boundary(balls: &[Ball], precision: Precision, count: usize) -> Vec<Vector> {
    let hit = |direction: &Point| {
        let whole = direction.to_floats().into_iter().map(|x| Integer::from((x * 1e9) as i64));
        let unit = resized(&whole.collect::<Vector>(), &precision.one());
        let exit = |ball: &Ball| {
            let along = dot(&unit, &ball.center) >> precision.bits();
            root((&along).square() + (&ball.radius).square() - dot(&ball.center, &ball.center))
                + along
        };
        resized(&unit, &balls.iter().map(exit).min().unwrap())
    };
    gaussian(7, count, balls[0].center.len()).iter().map(hit).collect()
}

/// The spheres in which any of the boundaries meet.
fn all_faces(balls: &[Ball], precision: Precision) -> Vec<Face> {
    let mut faces: Vec<Face> = Vec::new();
    for (index, ball) in (0..).zip(balls) {
        let open = faces.iter().filter(|face| !face.is_vertex());
        let cuts: Vec<Face> = open.flat_map(|face| face.cut(index, ball)).collect();
        faces.extend(cuts.into_iter().chain(Face::boundary(index, ball, precision)));
    }
    faces
}

fn inside(balls: &[Ball], point: &[Integer]) -> bool {
    balls.iter().all(|ball| ball.excess(point).is_none())
}

fn at_most(a: &Integer, b: &Integer, bits: u64) -> bool {
    a - b <= b >> bits
}

fn check_farthest(Scene { precision, balls: [own, balls] }: Scene) {
    let budget = &mut Budget::default();
    let mut area = Area::new(precision, own, budget);
    let (faces, samples) = (all_faces(&balls, precision), boundary(&balls, precision, 100));
    let origin = vec![Integer::ZERO; area.dimension()];
    for from in samples.iter().take(3).chain([&origin]) {
        let far = area.farthest(from).unwrap();
        assert!(inside(&balls, &far.point));
        let listed = faces.iter().map(|face| face.opposite(from)).filter(|x| inside(&balls, x));
        for point in listed.chain(samples.iter().cloned()) {
            assert!(at_most(&distance_squared(&point, from), &far.distance_squared, 64));
        }
    }
}

/// Climbing from many starts finds no longer chord; above three dimensions, none from either end.
fn check_pair(Scene { precision, balls: [own, balls] }: Scene) {
    let budget = &mut Budget::new(u64::MAX);
    let mut area = Area::new(precision, own, budget);
    let [a, b] = diameter::pair(&mut area).unwrap();
    assert!(inside(&balls, &a) && inside(&balls, &b));
    let length = distance_squared(&a, &b);
    if area.dimension() > 3 {
        let middle: Vector = a.iter().zip(&b).map(|(x, y)| (x + y) >> 1u32).collect();
        let reach = area.farthest(&middle).unwrap().distance_squared;
        return assert!(at_most(&(reach << 2u32), &(length * Integer::from(3)), 54));
    }
    for mut point in boundary(&balls, precision, 20) {
        for _ in 0..8 {
            let far = area.farthest(&point).unwrap();
            assert!(at_most(&far.distance_squared, &length, 54));
            point = far.point;
        }
    }
}

fn views(count: std::ops::Range<usize>) -> impl Strategy<Value = (Vec<Point>, usize, f64)> {
    let points = prop_oneof![
        grid_points(count.clone()),
        awkward_points(count.clone()),
        uneven_points(count.clone()),
        gaussian_points(count)
    ];
    (points, 1usize..3, prop::sample::select(vec![1.0, 1.5]))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn no_listed_or_sampled_point_is_farther((points, drop, lambda_squared) in views(4..7)) {
        if let Some(scene) = Scene::of_view(&points, drop, lambda_squared) {
            check_farthest(scene);
        }
    }

    #[test]
    fn no_chord_of_a_safe_area_is_longer((points, drop, lambda_squared) in views(5..10)) {
        if let Some(scene) = Scene::of_view(&points, drop, lambda_squared) {
            check_pair(scene);
        }
    }

    /// Near Reuleaux's tetrahedron, the longest chord often joins two edges.
    #[test]
    fn no_chord_of_a_round_area_is_longer(
        nudges in prop::collection::vec(prop::array::uniform3(-0.2..0.2f64), 2..7),
        growth in prop::sample::select(vec![0.0, 0.02, -0.02]),
    ) {
        let center = |(i, nudge): (usize, &[f64; 3])| [0, 1, 2].map(|k| 0.35 * CORNERS[i % 4][k] + nudge[k] / 2.0);
        let centers: Vec<[f64; 3]> = nudges.iter().enumerate().map(center).collect();
        check_pair(Scene::of_centers(&centers, growth));
    }
}

const CORNERS: [[f64; 3]; 4] =
    [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];

fn pair_radius(balls: &[ExactBall]) -> f64 {
    let (bound, budget) = (float_ball(&[0.0; 3], 4.0), &mut Budget::default());
    contract(&bound, balls, &Rational::ONE, &exact(3.0), budget).unwrap().radius
}

#[test]
fn the_diameter_of_reuleaux_tetrahedron_joins_two_edges() {
    let side = 8f64.sqrt();
    let radius = pair_radius(&CORNERS.map(|corner| float_ball(&corner, side)));
    assert!((2.0 * radius / side - (3f64.sqrt() - 0.5f64.sqrt())).abs() < 1e-15);
}

#[test]
fn the_diameter_of_a_lens_crosses_its_rim() {
    assert_eq!(pair_radius(&[4.0, -4.0].map(|z| float_ball(&[0.0, 0.0, z], 5.0))), 3.0);
}
