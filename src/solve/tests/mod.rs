//! Single answers against known values and brute force. Each is also proved by the verifier.

mod theorems;

use proptest::prelude::*;

use super::*;
use crate::exact::prelude::*;
use crate::exact::{Rational, Surd, nearest_f64, rational};
use crate::io::read_points;
use crate::testing::{awkward_points, grid_points, naive, seeded};
use crate::theory::Bounds;
use crate::trace::{Ball, Model, Number, NumberType, Point, Rule, Setting};
use crate::verify::{verify_balls, verify_points};
use crate::{BigRational, Budget};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases");

/// Points such as `0,1 2,1/3`.
pub(crate) fn points(rows: &str) -> Vec<Point> {
    rows.split(' ')
        .map(|row| row.split(',').map(|x| Number::parse(x, NumberType::Exact).unwrap()).collect())
        .collect()
}

/// Balls as points whose last coordinate is the squared radius.
pub(crate) fn ball_family(rows: &str) -> Vec<Ball> {
    let ball = |row: Point| Ball {
        center: row.coordinates().take(row.dimension() - 1).collect(),
        radius_squared: row.coordinates().last().unwrap().to_rational().unwrap(),
    };
    points(rows).into_iter().map(ball).collect()
}

fn builtin_rules() -> Vec<Rule> {
    let is_builtin =
        |rule: &Rule| Bounds::of(&Setting::new(1, 0, 1, Model::Sync, *rule)).is_builtin();
    Rule::ALL.iter().copied().filter(is_builtin).collect()
}

fn options() -> Options {
    Options::default().with_certificate(NumberType::Exact)
}

fn intersected(balls: &[Ball]) -> Intersection {
    let found = intersect(balls, &options()).unwrap();
    verify_balls(found.certificate.as_ref().unwrap(), balls).unwrap();
    found
}

fn stepped(view: &[Point], setting: &Setting) -> Step {
    let found = step(view, setting, &options()).unwrap();
    verify_points(found.certificate.as_ref().unwrap(), view).unwrap();
    found
}

fn grid_balls() -> impl Strategy<Value = Vec<Ball>> {
    (grid_points(1..7), prop::collection::vec(0..24, 7)).prop_map(|(centers, sizes)| {
        let ball = |(center, size): (Point, i32)| Ball {
            center,
            radius_squared: BigRational::new(size.into(), 4.into()),
        };
        centers.into_iter().zip(sizes).map(ball).collect()
    })
}

fn explicit(balls: &[Ball]) -> Vec<naive::Ball> {
    balls.iter().map(|ball| (naive::vector(&ball.center), rational(&ball.radius_squared))).collect()
}

#[test]
fn degenerate_point_sets_have_their_known_radii() {
    let expected: serde_json::Value =
        serde_json::from_slice(&std::fs::read(format!("{CASES}/points/expected.json")).unwrap())
            .unwrap();
    for (name, answer) in expected.as_object().unwrap() {
        let points =
            read_points(format!("{CASES}/points/{name}").as_ref(), NumberType::F64).unwrap();
        let ball = enclosing_ball(&points, &options()).unwrap();
        assert_eq!(ball.radius_squared.to_string(), answer["radius_squared"], "{name}");
        verify_points(&ball.certificate.unwrap(), &points).unwrap();
        let radius = crate::exact::approximate_root(&rational(&ball.radius_squared));
        assert!(
            (rounded_enclosing_ball(&points).unwrap().radius / radius - 1.0).abs() < 1e-12,
            "{name}"
        );
    }
}

#[test]
fn known_views_have_their_known_steps() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read(format!("{CASES}/steps.json")).unwrap()).unwrap();
    for case in cases {
        let view: Vec<Point> = serde_json::from_value::<Vec<Vec<f64>>>(case["view"].clone())
            .unwrap()
            .into_iter()
            .map(Point::from)
            .collect();
        let [n, t] = ["n", "t"].map(|name| case[name].as_u64().unwrap() as usize);
        let setting = |rule| Setting {
            inflated: case["inflated"] == true,
            ..Setting::new(n, t, view[0].dimension(), Model::Sync, rule)
        };
        let deepest = stepped(&view, &setting(Rule::Deepest));
        let expected = case["deepest"]
            .as_array()
            .unwrap()
            .iter()
            .map(|x| x.as_str().unwrap().parse().unwrap());
        assert_eq!(deepest.value, Some(Value::Exact(expected.collect())));
        assert_eq!(deepest.slack.unwrap().to_string(), case["slack"]);
        let adaptive = match stepped(&view, &setting(Rule::Adaptive)).value.unwrap() {
            Value::Rounded(floats) => floats,
            Value::Exact(exact) => exact.iter().map(|x| nearest_f64(&rational(x))).collect(),
        };
        assert!(
            adaptive.iter().zip(case["adaptive"].as_array().unwrap()).all(|(x, y)| (x - y
                .as_f64()
                .unwrap())
            .abs()
                < 1e-4)
        );
    }
}

#[test]
fn an_empty_safe_area_has_no_step_and_a_helly_witness() {
    let view =
        read_points(format!("{CASES}/empty-safe-area.csv").as_ref(), NumberType::F64).unwrap();
    let setting = Setting::new(7, 3, 4, Model::Sync, Rule::Deepest);
    assert_eq!(stepped(&view, &setting).value, None);
    assert!(stepped(&view, &setting.clone().with_inflation()).value.is_some());
    let found = intersect_view(&view, &setting, &options()).unwrap();
    verify_points(found.certificate.as_ref().unwrap(), &view).unwrap();
    assert_eq!((found.meets(), found.within_bound), (false, Some(true)));
    let witness: Vec<naive::Ball> = found
        .witness_candidates
        .iter()
        .map(|ball| naive::enclosing(ball.support.iter().map(|&row| &view[row])))
        .collect();
    assert!(witness.len() <= 5 && naive::solve(&witness).1 > 0);
}

#[test]
fn special_families_are_answered() {
    let far = Rational::from(10).pow(600u64);
    let huge = (&far / (&far + Rational::ONE)).square().to_string();
    for (rows, meets, inflation, beta) in [
        ("0,1 2,1", true, Some("1"), 2),
        ("0,1 0,4", true, Some("0"), 2),
        ("5,0", true, Some("0"), 1),
        ("0,0,0 3,4,25", true, Some("1"), 2),
        ("0,0,0 3,4,1", false, Some("25"), 1),
        ("0,0 0,0 1,0", false, None, 1),
        ("0,1 3,2", false, Some("27 - 18*sqrt(2)"), 1),
        ("0,1e-600 1e300,1e600", true, Some(huge.as_str()), 2),
    ] {
        let found = intersected(&ball_family(rows));
        let squared = found.inflation.as_ref().map(|least| least.squared.to_string());
        assert_eq!((found.meets(), found.beta), (meets, beta), "{rows}");
        assert_eq!(squared.as_deref(), inflation, "{rows}");
    }
}

#[test]
fn a_huge_ball_is_all_but_a_half_space() {
    let found = intersected(&ball_family("1,0,0.25 0,2e470,1e940 0,-1,2"));
    let least = found.inflation.unwrap();
    let gap = Rational::from(4) - rational(&least.lower);
    assert!(!found.witness.is_empty() && gap > 0 && gap < Rational::ONE >> 50u32);
}

#[test]
fn unit_vectors_approach_the_inflation_bound() {
    for (beta, m) in [(2, 9), (3, 12), (4, 8), (5, 8)] {
        let unit =
            |i| Point::from((0..m).map(|j| f64::from(u8::from(i == j))).collect::<Vec<f64>>());
        let radius_squared = BigRational::new((beta - 1).into(), beta.into());
        let balls: Vec<Ball> = (0..m)
            .map(|i| Ball { center: unit(i), radius_squared: radius_squared.clone() })
            .collect();
        let found = intersected(&balls);
        assert_eq!(
            (found.beta, found.beta_is_largest(), found.within_bound),
            (beta, true, Some(true))
        );
        assert_eq!(
            found.inflation.unwrap().lower,
            BigRational::new(((m - 1) * beta).into(), (m * (beta - 1)).into())
        );
        for cut in [options().with_beta(1), options().with_budget(Budget::new(3))] {
            let found = intersect(&balls, &cut).unwrap();
            verify_balls(found.certificate.as_ref().unwrap(), &balls).unwrap();
            assert_eq!((found.beta, found.beta_is_largest()), (1, false));
        }
    }
}

#[test]
fn bad_questions_are_refused() {
    let message = |view: &str, n, rule| {
        step(&points(view), &Setting::new(n, 1, 1, Model::Sync, rule), &options())
            .unwrap_err()
            .to_string()
    };
    assert!(message("0 1", 4, Rule::Deepest).contains("too few"));
    assert!(message("0 1 NaN", 4, Rule::Mda).contains("has 2 finite values"));
    assert!(message("0 1 2", 2, Rule::Deepest).contains("only 2 processes"));
    assert!(message("0 1,2", 2, Rule::Deepest).contains("row 1 has 2 coordinates"));
    assert!(message("0 1 2", 3, Rule::VaidyaGarg).contains("no safe point"));
    assert!(message("0 1", 2, Rule::Custom).contains("does not define"));
    assert!(matches!(enclosing_ball(&[], &options()), Err(Error::Empty)));
    for (rows, at) in [("NaN 0", 0), ("0 1 NaN", 2), ("Infinity", 0), ("0,0 0,-Infinity", 1)] {
        assert!(
            matches!(rounded_enclosing_ball(&points(rows)), Err(Error::NotFinite { row }) if row == at)
        );
    }
    assert_eq!(
        rounded_enclosing_ball(&[[-1.5e308].into(), [1.5e308].into()]).unwrap().radius,
        1.5e308
    );
    assert!(matches!(rounded_enclosing_ball(&points("1e400 0")), Err(Error::OutOfRange)));
    assert_eq!(rounded_enclosing_ball(&[[f64::MAX].into()]).unwrap().center, [f64::MAX]);
    assert!(matches!(
        intersect(&ball_family("0,-1"), &options()),
        Err(Error::NegativeRadius { row: 0 })
    ));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn intersections_match_brute_force(balls in grid_balls()) {
        let (found, explicit) = (intersected(&balls), explicit(&balls));
        let (point, level) = naive::solve(&explicit);
        prop_assert_eq!((found.point.iter().map(rational).collect::<Vec<_>>(), -rational(&found.slack)), (point, level));
        let meet = |subset: &Vec<usize>| naive::solve(&Vec::from_iter(subset.iter().map(|&j| explicit[j].clone()))).1 <= 0;
        let beta = (1..=balls.len()).take_while(|&size| naive::subsets(balls.len(), size).iter().all(meet)).last();
        prop_assert_eq!((Some(found.beta), found.beta_is_largest()), (beta, true));
        prop_assert!(found.meets() || (!meet(&found.witness) && found.witness.len() <= balls[0].center.dimension() + 1));
        // The inflation theorem.
        prop_assert_eq!(found.within_bound, (found.beta > 1).then_some(true));
        if let Some(least) = found.inflation {
            let (lower, upper) = (rational(&least.lower), rational(&least.upper));
            let level = |inflation: &Rational| naive::solve(&naive::inflated(&explicit, inflation)).1;
            prop_assert!(level(&upper) <= 0 && (lower == 0 || level(&(&lower - (&lower >> 200u32))) > 0));
            prop_assert!((&upper - &lower) << 60u32 <= lower);
            let exact = Surd { a: rational(&least.squared.a), b: rational(&least.squared.b), c: rational(&least.squared.c.into()) };
            prop_assert!(exact.affine(&-upper, &Rational::ONE).sign().is_le());
        }
    }

    #[test]
    fn awkward_views_have_certified_answers(view in awkward_points(4..7), t in 0usize..3, rule in prop::sample::select(builtin_rules())) {
        let setting = Setting::new(view.len(), t, view[0].dimension(), Model::Sync, rule);
        let is_short = crate::theory::Bounds::of(&setting).claims.subsets.is_too_short(view.len());
        prop_assume!(!is_short && !matches!(step(&view, &setting, &Options::default()), Err(Error::UnsafeSubset)));
        let found = stepped(&view, &setting);
        let radius = naive::enclosing(&view).1;
        let rounded = rounded_enclosing_ball(&view).unwrap().radius;
        prop_assert!((rounded - crate::exact::approximate_root(&radius)).abs() <= 1e-12 * rounded + 1e-323);
        if rule == Rule::Deepest {
            let meeting = intersect_view(&view, &setting, &options()).unwrap();
            verify_points(meeting.certificate.as_ref().unwrap(), &view).unwrap();
            prop_assert_eq!((meeting.meets(), Some(meeting.slack)), (found.value.is_some(), found.slack));
        }
    }
}
