use proptest::prelude::*;

use super::outputs::*;
use crate::exact::prelude::*;
use crate::exact::{Rational, Space};
use crate::geometry::convex::{SafeArea, project, vertices};
use crate::geometry::{Budget, OutOfBudget, View};
use crate::testing::naive::{self, Vector, distance, subsets, vector};
use crate::testing::{awkward_points, gaussian, grid_points, seeded};
use crate::trace::Point;

type Output = Option<Vector>;

fn dot(a: &Vector, b: &Vector) -> Rational {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    a.iter().zip(b).map(|(x, y)| x - y).collect()
}

fn middle(a: &Vector, b: &Vector) -> Vector {
    a.iter().zip(b).map(|(x, y)| (x + y) >> 1u32).collect()
}

/// `x` without its components along the orthogonal vectors `frame`.
fn reject(mut x: Vector, frame: &[Vector]) -> Vector {
    for axis in frame {
        let share = dot(&x, axis) / dot(axis, axis);
        x.iter_mut().zip(axis).for_each(|(x, a)| *x -= a * &share);
    }
    x
}

/// `frame` extended by Gram–Schmidt.
fn extend(mut frame: Vec<Vector>, vectors: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
    for x in vectors {
        let x = reject(x, &frame);
        frame.extend(x.iter().any(|x| *x != 0).then_some(x));
    }
    frame
}

/// Half-spaces `⟨normal, x⟩ ≤ bound` that cut out the hull of `points`, which may be flat.
fn facets(points: &[&Vector]) -> Vec<(Vector, Rational)> {
    let edges = |chosen: &[usize]| -> Vec<Vector> {
        chosen.iter().map(|&i| minus(points[i], points[chosen[0]])).collect()
    };
    let d = points[0].len();
    let flat = extend(Vec::new(), edges(&Vec::from_iter(0..points.len())));
    let axes = (0..d).map(|i| (0..d).map(|j| Rational::from(i == j)).collect());
    let mut normals = extend(flat.clone(), axes).split_off(flat.len());
    let across = normals.len();
    let mut feet = vec![points[0]; across];
    for chosen in subsets(points.len(), flat.len()).iter().filter(|c| !c.is_empty()) {
        let face = extend(Vec::new(), edges(chosen));
        if face.len() + 1 == flat.len() {
            normals.extend(extend(face, flat.clone()).pop());
            feet.push(points[chosen[0]]);
        }
    }
    let mut found = Vec::new();
    for (normal, foot) in normals.iter().zip(feet) {
        let lead = normal.iter().find(|x| **x != 0).unwrap();
        for divisor in [lead.clone(), -lead] {
            let normal: Vector = normal.iter().map(|x| x / &divisor).collect();
            let bound = dot(&normal, foot);
            if points.iter().all(|p| dot(&normal, p) <= bound) {
                found.push((normal, bound));
            }
        }
    }
    found
}

/// The sorted vertices of the safe area: every meet of d facets of the hulls that is in all of them.
fn brute_vertices(points: &[Vector], drop: usize) -> Vec<Vector> {
    let hull = |kept: &Vec<usize>| facets(&kept.iter().map(|&i| &points[i]).collect::<Vec<_>>());
    let mut walls: Vec<_> =
        subsets(points.len(), points.len() - drop).iter().flat_map(hull).collect();
    walls.sort();
    walls.dedup();
    let mut found = Vec::new();
    meets(&walls, 0, &[], &vec![Rational::ZERO; points[0].len()], &mut found);
    found.sort();
    found.dedup();
    found
}

/// `point` lies on the walls chosen so far, whose normals `frame` spans.
fn meets(
    walls: &[(Vector, Rational)],
    from: usize,
    frame: &[Vector],
    point: &Vector,
    found: &mut Vec<Vector>,
) {
    if frame.len() == point.len() {
        let safe = walls.iter().all(|(normal, bound)| dot(normal, point) <= *bound);
        return found.extend(safe.then(|| point.clone()));
    }
    for (i, (normal, bound)) in walls.iter().enumerate().skip(from) {
        let wider = extend(frame.to_vec(), [normal.clone()]);
        if let Some(axis) = wider.get(frame.len()) {
            let step = (bound - dot(normal, point)) / dot(normal, axis);
            let moved = point.iter().zip(axis).map(|(x, a)| x + a * &step).collect();
            meets(walls, i + 1, &wider, &moved, found);
        }
    }
}

fn brute_mendes_herlihy(vertices: &[Vector], axis: usize) -> Output {
    let key = |v: &&Vector| (v[axis].clone(), (*v).clone());
    Some(middle(vertices.iter().min_by_key(key)?, vertices.iter().max_by_key(key)?))
}

fn run<T>(points: &[Point], drop: usize, rule: impl Fn(&Space, &View, &mut Budget) -> T) -> T {
    let (values, view) = View::of_points(points, drop);
    rule(&Space::new(values), &view, &mut Budget::default())
}

fn agrees_with_brute_force(points: &[Point], drop: usize) {
    let (query, points) = points.split_first().unwrap();
    let drop = drop.min(points.len() - 1);
    let vertices = brute_vertices(&points.iter().map(vector).collect::<Vec<_>>(), drop);
    let balls = |size: &dyn Fn(&Vector) -> Rational| {
        let balls: Vec<_> = vertices.iter().map(|v| (v.clone(), size(v))).collect();
        (!balls.is_empty()).then(|| naive::solve(&balls))
    };

    let pairs =
        vertices.iter().flat_map(|a| vertices.iter().filter(move |b| a <= *b).map(move |b| (a, b)));
    let farthest = pairs.max_by_key(|&(a, b)| (distance(a, b), a, b));
    assert_eq!(run(points, drop, midextremes), Ok(farthest.map(|(a, b)| middle(a, b))));
    assert_eq!(run(points, drop, hull_meb), Ok(balls(&|_| Rational::ZERO).map(|ball| ball.0)));
    for axis in 0..query.dimension() {
        let found = run(points, drop, |s, v, b| mendes_herlihy(s, v, axis, b));
        assert_eq!(found, Ok(brute_mendes_herlihy(&vertices, axis)));
    }

    let (mut values, view) = View::of_points(points, drop);
    values.push(query);
    let found = project(&Space::new(values), &view, view.counts.len(), &mut Budget::default());
    let nearest = balls(&|v| distance(v, &vector(query)));
    assert_eq!(found.unwrap().0, nearest.map(|(x, _)| distance(&x, &vector(query))));
}

/// Brute force lists sets of d facets, so it gets fewer points as d grows.
fn affordable(mut points: Vec<Point>, most: [usize; 4]) -> Vec<Point> {
    points.truncate(most[points[0].dimension() - 1]);
    points
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn rules_and_distances_agree_with_brute_force_on_grids(points in grid_points(2..11), drop in 0..3usize) {
        agrees_with_brute_force(&affordable(points, [10, 9, 6, 5]), drop);
    }

    #[test]
    fn rules_and_distances_agree_with_brute_force_at_every_scale(points in awkward_points(2..8), drop in 0..3usize) {
        agrees_with_brute_force(&affordable(points, [7, 6, 4, 3]), drop);
    }

    #[test]
    fn vaidya_garg_is_the_mean_over_all_sets_of_senders(
        points in grid_points(3..8), drop in 0..2usize, absent in 0..3usize
    ) {
        let points = affordable(points, [7, 6, 5, 4]);
        let size = (points.len() - absent).max(drop + 1);
        let safe_point = |chosen: &Vec<usize>| {
            let part: Vec<Vector> = chosen.iter().map(|&i| vector(&points[i])).collect();
            brute_mendes_herlihy(&brute_vertices(&part, drop), 0)
        };
        let parts: Option<Vec<Vector>> = subsets(points.len(), size).iter().map(safe_point).collect();
        let mean = parts.map(|parts| {
            let along = |axis: usize| parts.iter().map(|p| &p[axis]).sum::<Rational>() / Rational::from(parts.len());
            (0..parts[0].len()).map(along).collect()
        });
        prop_assert_eq!(run(&points, drop, |s, v, b| vaidya_garg(s, v, size, b)), Ok(mean));
    }

    /// Beyond the reach of brute force: the vertices and the projection, found apart, must agree.
    #[test]
    fn corners_are_safe_and_as_near_to_a_query_as_the_area(points in grid_points(7..10), drop in 1..3usize) {
        let (query, points) = points.split_first().unwrap();
        let (values, view) = View::of_points(points, drop);
        let space = Space::new(values.clone());
        let point = |corner: &crate::exact::Vector| -> Point {
            let coordinate = |x| Rational::from_integers_ref(x, &corner[0]) / space.scale();
            corner[1..].iter().map(|x| crate::exact::big_rational(&coordinate(x))).collect()
        };
        let budget = &mut Budget::default();
        let corners: Vec<Point> = vertices::corners(&space, &view, budget).unwrap().iter().map(point).collect();
        let all = Space::new(values.into_iter().chain([query]).chain(&corners).collect());
        let (area, m) = (SafeArea::new(&all, &view, budget).unwrap(), view.counts.len());
        for corner in m + 1..all.len() {
            prop_assert_eq!(area.project(corner, budget).unwrap().0, Some(Rational::ZERO));
        }
        let hull = View { counts: (0..all.len()).map(|i| usize::from(i > m)).collect(), drop: 0 };
        let expected = (!corners.is_empty()).then(|| project(&all, &hull, m, budget).unwrap().0.unwrap());
        prop_assert_eq!(area.project(m, budget).unwrap().0, expected);
    }
}

type Rule = fn(&Space, &View, &mut Budget) -> Result<Output, OutOfBudget>;

const RULES: [Rule; 4] = [
    midextremes,
    hull_meb,
    |s, v, b| mendes_herlihy(s, v, 1, b),
    |s, v, b| vaidya_garg(s, v, v.kept(), b),
];

#[test]
fn the_diagonals_of_a_quadrilateral_leave_one_point() {
    let points = [[0.0, 0.0], [3.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Point::from);
    for rule in &RULES[..3] {
        assert_eq!(run(&points, 1, rule), Ok(Some(vec![Rational::from_signeds(3, 4); 2])));
        assert_eq!(run(&points[..3], 1, rule), Ok(None));
    }
}

#[test]
fn the_usual_sizes_are_answered_whatever_the_order_of_the_values() {
    for (n, t, d) in [(5, 1, 2), (9, 2, 2), (6, 1, 3), (11, 2, 3), (7, 1, 4), (5, 0, 1000)] {
        let points = gaussian(1, n, d);
        let reversed: Vec<Point> = points.iter().rev().cloned().collect();
        for rule in RULES {
            let output = run(&points, t, rule).unwrap();
            assert!(output.is_some());
            assert_eq!(run(&reversed, t, rule), Ok(output));
        }
    }
}

#[test]
fn hopeless_views_are_refused_before_much_is_spent() {
    let refused = |n, t, d, rule: Rule| {
        run(&gaussian(1, n, d), t, |space, view, budget| {
            assert_eq!(rule(space, view, budget), Err(OutOfBudget));
            assert!(budget.units() > Budget::default().units() * 9 / 10, "{n} {t} {d}");
        });
    };
    for rule in RULES {
        refused(61, 5, 10, rule);
    }
    refused(200, 10, 300, RULES[0]);
    refused(41, 10, 2, RULES[3]);
}
