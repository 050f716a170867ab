//! The evidence for a distance from a convex safe area.

use proptest::prelude::*;

use crate::certificate::Int;
use crate::certificate::convex::Projection;
use crate::exact::{Space, big_rational, nearest_f64};
use crate::geometry::{Budget, View, convex};
use crate::testing::{any_number, awkward_points, grid_points, naive, seeded};
use crate::trace::Point;
use crate::verify::arithmetic::Fraction;
use crate::verify::geometry::{self, Distance, distance_from_safe_area};
use crate::verify::rejection::ConvexFlaw::{self, *};
use crate::verify::rejection::Flaw;

/// A view and a query, with the checker's distance and evidence.
struct Case<'a> {
    values: Vec<&'a Point>,
    view: View,
    query: &'a Point,
    distance: Option<Fraction>,
    evidence: Projection,
}

impl<'a> Case<'a> {
    /// The first point is the query.
    fn new(points: &'a [Point], drop: usize) -> Self {
        let (query, points) = points.split_first().unwrap();
        let (values, view) = View::of_points(points, drop.min(points.len() - 1));
        let space = Space::new([&values[..], &[query]].concat());
        let (distance, evidence) =
            convex::project(&space, &view, values.len(), &mut Budget::default()).unwrap();
        let distance = distance.map(|x| Fraction::from(&big_rational(&x)));
        let evidence = serde_json::from_str(
            &serde_json::to_string(&crate::evidence::projection(evidence)).unwrap(),
        )
        .unwrap();
        Self { values, view, query, distance, evidence }
    }

    fn verify(&self, change: impl FnOnce(&mut Projection)) -> Result<Option<Fraction>, ConvexFlaw> {
        let mut evidence = self.evidence.clone();
        change(&mut evidence);
        let view = geometry::View::new(self.view.counts.clone(), self.view.drop).unwrap();
        match distance_from_safe_area(&self.values, &view, self.query, &evidence)
            .map_err(|r| r.flaw())
        {
            Ok(Distance::Squared(distance_squared)) => Ok(Some(distance_squared)),
            Ok(Distance::EmptyArea) => Ok(None),
            Err(Flaw::Convex(flaw)) => Err(flaw),
            Err(flaw) => panic!("{flaw}"),
        }
    }

    fn assert_verifies(&self) {
        assert_eq!(self.verify(|_| ()), Ok(self.distance.clone()));
    }
}

fn int(x: i64) -> Int {
    Int(x.into())
}

/// Drops, repeats, swaps or edits an entry, or clears the list.
fn mutate_list<T: Clone>(list: &mut Vec<T>, [kind, at]: [usize; 2], edit: impl FnOnce(&mut T)) {
    let Some(i) = at.checked_rem(list.len()) else {
        return;
    };
    match kind % 12 {
        0 => drop(list.remove(i)),
        1 => list.insert(i, list[i].clone()),
        2 => list.swap(0, i),
        3 => list.clear(),
        _ => edit(&mut list[i]),
    }
}

fn mutate(evidence: &mut Projection, [part, a, b, c, d, how]: [usize; 6]) {
    let number =
        |x: &mut Int| x.0 = [&x.0 + 1, &x.0 - 1, -&x.0, &x.0 * 2, 0.into()][how % 5].clone();
    let index = |i: &mut usize| *i = [i.wrapping_add(1), i.wrapping_sub(1), 0, usize::MAX][how % 4];
    match part % 4 {
        0 => mutate_list(&mut evidence.tree, [a, b], index),
        1 => mutate_list(&mut evidence.directions, [a, b], |u| mutate_list(u, [c, d], number)),
        part => mutate_list(&mut evidence.means, [a, b], |mean| {
            mutate_list(mean, [c, d], |term| {
                if part == 2 { index(&mut term.0) } else { number(&mut term.1) }
            });
        }),
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_checker_is_confirmed_at_every_scale(points in awkward_points(2..9), drop in 0..3usize) {
        Case::new(&points, drop).assert_verifies();
    }

    #[test]
    fn fractions_and_doubles_of_any_size_are_confirmed(
        rows in prop::collection::vec(prop::collection::vec(any_number(), 2), 2..7), drop in 0..2usize
    ) {
        let points: Vec<Point> = rows.into_iter().map(Point::from_iter).collect();
        Case::new(&points, drop).assert_verifies();
    }

    #[test]
    fn a_rounded_output_is_no_farther_than_its_rounding(points in awkward_points(5..8), drop in 0..2usize) {
        let (values, view) = View::of_points(&points, drop);
        let output = crate::rules::convex::outputs::mendes_herlihy(&Space::new(values), &view, 0, &mut Budget::default());
        if let Some(exact) = output.unwrap() {
            let rounded = Point::from(Vec::from_iter(exact.iter().map(nearest_f64)));
            let error = naive::distance(&exact, &naive::vector(&rounded));
            let all = [&[rounded], &points[..]].concat();
            let case = Case::new(&all, drop);
            case.assert_verifies();
            prop_assert!(case.distance.unwrap() <= Fraction::from(&big_rational(&error)));
        }
    }

    #[test]
    fn accepted_mutants_give_the_true_distance(
        points in grid_points(2..13),
        drop in 0..4usize,
        changes in prop::collection::vec(prop::array::uniform6(0..720usize), 40),
    ) {
        let case = Case::new(&points, drop);
        case.assert_verifies();
        for some in changes.chunks(1).chain(changes.chunks(2)) {
            if let Ok(distance) = case.verify(|e| some.iter().for_each(|change| mutate(e, *change))) {
                prop_assert_eq!(&distance, &case.distance);
            }
        }
    }

    #[test]
    fn evidence_for_another_question_never_misleads(points in grid_points(3..10), drop in 0..3usize) {
        let case = Case::new(&points, drop);
        let moved = [&points[1..2], &points[1..]].concat();
        for other in [Case::new(&points, drop + 1), Case::new(&points, drop / 2), Case::new(&moved, drop)] {
            if let Ok(distance) = case.verify(|e| *e = other.evidence) {
                prop_assert_eq!(&distance, &case.distance);
            }
        }
    }
}

/// The example of the format's page: with one value dropped, only the centre of the square is safe.
fn square() -> [Point; 5] {
    [[4.0, 1.0], [0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]].map(Point::from)
}

#[test]
fn the_documented_example_verifies() {
    let docs = include_str!("../../../docs/reference/certificates.md");
    let (_, docs) = docs.split_once("### Projections").unwrap();
    let text = docs.split("```json").nth(1).unwrap().split("```").next().unwrap();
    let found = Case::new(&square(), 1).verify(|e| *e = serde_json::from_str(text).unwrap());
    assert_eq!(found, Ok(Some(Fraction::whole(9))));
    assert!(serde_json::from_str::<Projection>(r#"{"distance": 0}"#).is_err());
}

#[test]
fn each_flaw_has_its_reason() {
    type Change = fn(&mut Projection);
    let table: [(Change, ConvexFlaw); 19] = [
        (|e| e.means[0][0].1.0 <<= 100_000, Oversized),
        (|e| e.directions[0][0].0 <<= 100_000, Oversized),
        (|e| e.means[0].clear(), BadWeights),
        (|e| e.means[0].reverse(), BadWeights),
        (|e| e.means[0][1].0 = e.means[0][0].0, BadWeights),
        (|e| e.means[0][0].1 = int(0), BadWeights),
        (|e| e.means[0].iter_mut().for_each(|term| term.1 = int(-1)), BadWeights),
        (|e| e.means[0][1].0 = 4, UnknownValue),
        (|e| e.means[1][0].1 = int(2), MeansDiffer),
        (|e| e.tree.truncate(2), BadTree),
        (|e| e.tree.push(0), BadTree),
        (|e| e.tree[1] = 2, BadTree),
        (|e| e.means.clear(), BadTree),
        (|e| e.tree[2] = e.tree[0], UsesDropped),
        (|e| e.directions[0].push(int(0)), BadDirection),
        (|e| e.directions.clear(), NotNearest),
        (|e| e.directions.truncate(1), NotNearest),
        (|e| e.directions = vec![vec![int(0), int(0)]], NotNearest),
        (|e| *e = Projection::default(), NotEmpty),
    ];
    let points = square();
    let mut case = Case::new(&points, 1);
    case.assert_verifies();
    for (row, (change, flaw)) in table.into_iter().enumerate() {
        assert_eq!(case.verify(change), Err(flaw), "row {row}");
    }
    // A separating half-space is no proof of emptiness, and a value that nobody sent is unknown.
    assert_eq!(case.verify(|e| (e.means, e.tree) = Default::default()), Err(NotEmpty));
    case.view.counts[0] = 0;
    assert_eq!(case.verify(|_| ()), Err(UnknownValue));
}

#[test]
fn emptiness_needs_all_three_sides_of_a_triangle() {
    let points = square();
    let case = Case::new(&points[..4], 1);
    assert_eq!(case.verify(|_| ()), Ok(None));
    assert_eq!(case.verify(|e| e.directions.truncate(2)), Err(NotEmpty));
}

#[test]
fn a_flat_view_is_projected_from_outside_its_plane() {
    let lift = |(i, p): (usize, &Point)| {
        let x = p.to_floats();
        Point::from([x[0], x[1], if i == 0 { 4.0 } else { 0.0 }, 1e300])
    };
    let points: Vec<Point> = square().iter().enumerate().map(lift).collect();
    assert_eq!(Case::new(&points, 1).verify(|_| ()), Ok(Some(Fraction::whole(25))));
}

#[test]
fn evidence_for_a_hull_does_not_grow_with_the_dimension() {
    let point = |i: usize| Point::from(Vec::from_iter((0..2000).map(|j| f64::from(j % 7 == i))));
    let points: Vec<Point> = (0..7).map(point).collect();
    let case = Case::new(&points, 0);
    case.assert_verifies();
    assert_eq!(case.evidence.means[0].len(), 6);
    assert!(serde_json::to_string(&case.evidence).unwrap().len() < 120);
}
