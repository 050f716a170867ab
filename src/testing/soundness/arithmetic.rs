//! The verifier's own arithmetic, against num-rational and against plain coordinates.

use num_rational::BigRational;
use num_traits::{Pow, Signed};
use proptest::prelude::*;

use crate::certificate::Int;
use crate::exact::{self, Rational, big_rational, rational};
use crate::findings::tolerance;
use crate::testing::{any_double, any_number, awkward_points, naive, seeded};
use crate::trace::memory::LONG;
use crate::trace::{NumberType, Point};
use crate::verify::arithmetic::{
    Combination, Distances, Fraction, Space, Value, root_at_most, root_at_most_three, root_ceiling,
    root_sum_at_most, surd_sign,
};
use crate::verify::geometry::Ball;
use crate::verify::obligations::spacing;
use crate::verify::rejection::Flaw;

/// Not in lowest terms.
fn small() -> impl Strategy<Value = (Fraction, BigRational)> {
    (-12i64..13, 1i64..7)
        .prop_map(|(a, b)| (Fraction::new(a, b), BigRational::new(a.into(), b.into())))
}

fn fraction(x: &Rational) -> Fraction {
    Fraction::from(&big_rational(x))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fractions_compute_as_rationals_do((a, x) in small(), (b, y) in small()) {
        let same = |found: Fraction, truth: BigRational| found.to_string() == truth.to_string();
        prop_assert!(same(&a + &b, &x + &y) && same(a.plus_compactly(&b), &x + &y));
        prop_assert!(same(&a - &b, &x - &y) && same(&a * &b, &x * &y));
        prop_assert!(!y.is_positive() || same(&a / &b, &x / &y));
        prop_assert!(same(a.signed_square(), &x * x.abs()));
        prop_assert_eq!(a.cmp(&b), x.cmp(&y));
        let eight = BigRational::from_integer(8.into());
        prop_assert_eq!(a.floor_shifted(3), (&x * &eight).floor().to_integer());
        prop_assert_eq!(a.floor_times(&8.into()), a.floor_shifted(3));
        prop_assert_eq!(a.ceil_shifted(3), (&x * eight).ceil().to_integer());
        let two = BigRational::from_integer(2.into());
        prop_assert_eq!(a.floor_log2(), (-9i64..9).rfind(|&e| Pow::pow(&two, e) <= x));
    }

    /// The roots are whole multiples of one root, so ties abound and the truth is an integer test.
    #[test]
    fn roots_compare_as_their_values_do(
        roots in prop::array::uniform4(0i64..6), (a, b) in (-9i64..10, -4i64..5), unit in 1i64..4
    ) {
        let [w, x, y, z] = roots;
        let [ww, xx, yy, zz] = &roots.map(|root| Fraction::new(root * root * unit, 7));
        prop_assert_eq!(root_at_most(ww, [xx, yy]), w <= x + y);
        prop_assert_eq!(root_sum_at_most([ww, xx], [yy, zz]), w + x <= y + z);
        prop_assert_eq!(root_at_most_three(ww, [xx, yy, zz]), w <= x + y + z);
        let [whole_a, whole_b, square] = &[a, b, w * w].map(Fraction::whole);
        prop_assert_eq!(surd_sign(whole_a, whole_b, square), (a + b * w).cmp(&0));
    }

    #[test]
    fn irrational_roots_compare_as_the_checkers_do(squares in prop::array::uniform4(0u32..40)) {
        let [a, b, c, d] = &squares.map(Fraction::whole);
        let [w, x, y, z] = &squares.map(Rational::from);
        prop_assert_eq!(root_sum_at_most([a, b], [c, d]), exact::root_sum_at_most([w, x], [y, z]));
        let [w, x, y, z] = squares.map(|square| f64::from(square).sqrt());
        prop_assume!((x + y + z - w).abs() > 1e-9);
        prop_assert_eq!(root_at_most_three(a, [b, c, d]), w <= x + y + z);
    }

    #[test]
    fn distances_and_spacings_are_those_of_the_coordinates(
        rows in prop::collection::vec(prop::collection::vec(any_number(), 3), 3)
    ) {
        let points: Vec<Point> = rows.into_iter().map(Point::from_iter).collect();
        let space = Space::new(3, points.iter().collect()).unwrap();
        let [u, v, x] = [0, 1, 2].map(|row| naive::vector(&points[row]));
        let mean = u.iter().zip(&v).map(|(u, v)| (u + v + v) / Rational::from(3)).collect();
        let truth = naive::distance(&mean, &x);
        let weights = Combination::new(vec![(Value(0), 1.into()), (Value(1), 2.into())]);
        prop_assert_eq!(space.unscaled(&weights.distance_squared(&space, Value(2))), fraction(&truth));
        for &numbers in NumberType::ALL {
            let ulp = tolerance::spacing(numbers, &truth);
            prop_assert_eq!(spacing(numbers, &fraction(&truth)), fraction(&ulp));
        }
    }

    /// At the exact depth, and a hair to either side of it.
    #[test]
    fn the_fixed_point_test_never_overstates_a_depth(
        points in awkward_points(4..5), weights in prop::array::uniform2(1u8..4), hair in 0i64..80
    ) {
        let space = Space::new(points[0].dimension(), points.iter().collect()).unwrap();
        let support = Vec::from_iter(weights.map(|weight| Int(weight.into())).into_iter().enumerate());
        let ball = Ball::enclosing(&space, &support, 4).unwrap();
        let x = Combination::new(vec![(Value(2), 1.into()), (Value(3), 2.into())]);
        let x = Distances::of(&x, &space, 4);
        let lambda_squared = Fraction::new(3, 2);
        let exact = ball.depth(&x, &lambda_squared);
        let hair = Fraction::power_of_two(8 - hair);
        for depth in [&exact - &hair, exact.clone(), &exact + &hair] {
            let ceiling = depth.ceil_shifted(Distances::FIXED_BITS);
            let has_depth = ball.has_depth(&x, &lambda_squared, &depth);
            prop_assert!(has_depth || !ball.clearly_has_depth(&x, &lambda_squared, &ceiling));
            prop_assert!(has_depth == (depth <= exact) || !ball.is_exact());
        }
    }
}

/// Doubles of every size, with many ties and both zeros.
fn rows_of_doubles(count: usize, d: usize) -> impl Strategy<Value = Vec<Vec<f64>>> {
    let edges = vec![0.0, -0.0, 1.0, -1.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::MIN];
    let rows =
        move |x: BoxedStrategy<f64>| prop::collection::vec(prop::collection::vec(x, d), count);
    prop_oneof![
        rows(prop_oneof![any_double(), prop::sample::select(edges)].boxed()),
        // Scaled, these are about as long as an `i128`.
        rows((-4.0..4.0, 0..70).prop_map(|(x, k): (f64, i32)| x * 2f64.powi(k)).boxed()),
    ]
}

proptest! {
    #![proptest_config(seeded(200))]

    /// A last point with a fraction sends the second space down the plain branches.
    #[test]
    fn doubles_give_what_fractions_give(
        rows in rows_of_doubles(4, 2),
        weights in prop::array::uniform4(prop_oneof![-3i128..4, any::<i64>().prop_map(i128::from), any::<i128>()]),
    ) {
        let points = Vec::from_iter(rows.into_iter().map(Point::from));
        let third = Point::from_iter([(); 2].map(|()| BigRational::new(1.into(), 3.into())));
        let fast = Space::new(2, points.iter().collect()).unwrap();
        let plain = Space::new(2, points.iter().chain([&third]).collect()).unwrap();
        let values = [0, 1, 2, 3].map(Value);
        let weighted = Combination::new(values.into_iter().zip(weights.map(Into::into)).collect());
        for axis in 0..2 {
            let [found, truth] = [&fast, &plain].map(|space| {
                let unscaled = |x| space.unscaled_coordinate(x, &1.into());
                let at = |value| unscaled(space.coordinate(value, axis));
                (
                    Vec::from_iter(space.sorted(&values, axis).into_iter().map(at)),
                    space.ends(values.into_iter(), axis).map(at),
                    values.map(|value| (space.compare(value, Value(0), axis), space.exponent(value, axis))),
                    unscaled(weighted.weighted_sum(space, axis)),
                    values.map(|value| space.unscaled(&Fraction::whole(space.measure(value, Value(0))))),
                )
            });
            prop_assert_eq!(found, truth);
        }
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Each vector is its first coordinates, repeated into a second block. With many more of them,
    /// the products are found in the other way.
    #[test]
    fn long_vectors_have_the_distances_of_their_parts(rows in rows_of_doubles(5, 3)) {
        let copies = LONG / 3 + 2;
        let short = Vec::from_iter(rows.iter().cloned().map(Point::from));
        let long = Vec::from_iter(rows.iter().map(|row| Point::from(row.repeat(copies))));
        let long = Vec::from_iter(&long);
        for more in [1, 200] {
            let parts = [&long[..2], &long[2..], &vec![long[4]; more]];
            let space = Space::of_parts(3 * copies, &parts).unwrap();
            for (u, v) in [(0, 1), (3, 0), (2, 4), (5, 1), (3, 3)] {
                let [x, y] = [u, v].map(|value| naive::vector(&short[usize::min(value, 4)]));
                let found = space.unscaled(&Fraction::whole(space.measure(Value(u), Value(v))));
                prop_assert_eq!(found, fraction(&naive::distance(&x, &y)) * Fraction::whole(copies));
            }
        }
    }
}

#[test]
fn a_space_refuses_what_is_not_finite_or_of_another_dimension() {
    for bad in [[f64::NAN].into(), [f64::NEG_INFINITY].into(), Point::from([0.0, 0.0])] {
        let rejection = Space::new(1, vec![&[1.0].into(), &bad]).err().unwrap();
        assert_eq!(rejection.flaw(), Flaw::Input);
    }
}

#[test]
fn a_huge_fraction_is_not_reduced_for_a_message() {
    assert_eq!(Fraction::power_of_two(-100_000).to_string(), "a fraction of 100001 bits");
    assert_eq!(fraction(&rational(&"6/4".parse().unwrap())).to_string(), "3/2");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn both_sides_round_a_root_up_alike(number in any_number(), square: bool) {
        let x = rational(&number.to_rational().unwrap().abs());
        let x = if square { &x * &x } else { x };
        let root = tolerance::root_ceiling(&x);
        prop_assert_eq!(root_ceiling(&fraction(&x)), fraction(&root));
        let excess = &root * &root - &x;
        prop_assert!(excess >= 0 && excess <= (&x >> 126u32));
        prop_assert!(!square || excess == 0);
    }
}
