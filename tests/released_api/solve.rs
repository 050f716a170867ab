use std::fmt::{Debug, Display};

use helly::certificate::Certificate;
use helly::solve::{
    Candidate, EnclosingBall, Error, Intersection, LeastInflation, Options, Quadratic, RoundedBall,
    Step, Value, core_set, enclosing_ball, intersect, intersect_view, rounded_enclosing_ball, step,
};
use helly::trace::{Ball, Model, NumberType, Point, Rule, Setting, SettingError};
use helly::{BigInt, BigRational, Budget, OutOfBudget};

use crate::{Auto, assert_told_apart, line, ratio, setting, two_balls};

#[test]
fn a_ball_is_found_exactly_and_in_floats() {
    implements!(EnclosingBall, RoundedBall => Clone + Debug + Auto);
    fields!(EnclosingBall { center: Vec<BigRational>, radius_squared: BigRational });
    fields!(EnclosingBall { support: Vec<usize>, certificate: Option<Certificate> });
    fields!(RoundedBall { center: Vec<f64>, radius: f64, least_radius: f64, support: Vec<usize> });
    let _: fn(&[Point], &Options) -> Result<EnclosingBall, Error> = enclosing_ball;
    let _: fn(&[Point]) -> Result<RoundedBall, Error> = rounded_enclosing_ball;
    let _: fn(&[Point], f64) -> Result<RoundedBall, Error> = core_set;

    let points = line(&[0.0, 1.0, 4.0]);
    let exact = enclosing_ball(&points, &Options::default()).unwrap();
    assert_eq!((exact.center, exact.radius_squared), (vec![ratio("2")], ratio("4")));
    assert_eq!(exact.support, [0, 2]);
    assert!(exact.certificate.is_none());
    let rounded = rounded_enclosing_ball(&points).unwrap();
    assert!((rounded.center[0] - 2.0).abs() < 1e-12 && (rounded.radius - 2.0).abs() < 1e-12);
    assert!((1.999..2.201).contains(&core_set(&points, 0.1).unwrap().radius));
}

#[test]
fn balls_meet_or_need_inflation() {
    implements!(Intersection, LeastInflation => Clone + Debug + Auto);
    implements!(Quadratic => Clone + Debug + Display + Eq + Auto);
    fields!(Intersection { balls: usize, point: Vec<BigRational>, slack: BigRational });
    fields!(Intersection { witness: Vec<usize>, witness_candidates: Vec<Candidate> });
    fields!(Intersection { beta: usize, beta_witness: Vec<usize>, within_bound: Option<bool> });
    fields!(Intersection { inflation: Option<LeastInflation>, certificate: Option<Certificate> });
    fields!(LeastInflation { squared: Quadratic, point: Vec<Quadratic> });
    fields!(LeastInflation { lower: BigRational, upper: BigRational });
    let _: fn(&[Ball], &Options) -> Result<Intersection, Error> = intersect;
    let _: [fn(&Intersection) -> bool; 2] = [Intersection::meets, Intersection::beta_is_largest];

    assert!(intersect(&two_balls("4"), &Options::default()).unwrap().meets());
    let apart = intersect(&two_balls("1"), &Options::default()).unwrap();
    assert!(!apart.meets() && apart.beta_is_largest());
    assert_eq!((apart.balls, apart.beta, apart.witness), (2, 1, vec![0, 1]));
    assert_eq!((apart.point, apart.slack), (vec![ratio("2")], ratio("-3")));
    let inflation = apart.inflation.unwrap();
    assert!((inflation.lower..=inflation.upper).contains(&ratio("4")));
    assert_eq!(inflation.squared.a, ratio("4"));
    let root = |c: i32| Quadratic { a: ratio("1"), b: ratio("2"), c: BigInt::from(c) };
    assert_told_apart(&[root(2), root(3)]);
}

#[test]
fn a_view_below_the_threshold_has_candidates_that_do_not_meet() {
    implements!(Candidate => Clone + Debug + Auto);
    fields!(Candidate { support: Vec<usize>, center: Vec<BigRational> });
    fields!(Candidate { radius_squared: BigRational });
    let _: fn(&[Point], &Setting, &Options) -> Result<Intersection, Error> = intersect_view;

    let setting = Setting::new(4, 2, 1, Model::Sync, Rule::Deepest);
    let view = line(&[0.0, 1.0, 8.0, 9.0]);
    let found = intersect_view(&view, &setting, &Options::default()).unwrap();
    assert!(!found.meets());
    assert_eq!(found.witness_candidates.len(), 2);
}

#[test]
fn a_step_is_exact_or_rounded() {
    implements!(Step => Clone + Debug + Auto);
    implements!(Value => Clone + Debug + PartialEq + Auto);
    implements!(Options => Copy + Debug + Default + Auto);
    fields!(Step { value: Option<Value>, slack: Option<BigRational> });
    fields!(Step { iterations: Option<u32>, certificate: Option<Certificate> });
    let _: fn(&[Point], &Setting, &Options) -> Result<Step, Error> = step;
    let _: fn(Vec<BigRational>) -> Value = Value::Exact;
    let _: fn(Vec<f64>) -> Value = Value::Rounded;
    let _: fn(Options, Budget) -> Options = Options::with_budget;
    let _: fn(Options, NumberType) -> Options = Options::with_certificate;
    let _: [fn(Options, usize) -> Options; 2] = [Options::with_beta, Options::in_round];

    for rule in [Rule::Deepest, Rule::Adaptive, Rule::Mda] {
        let found = step(&line(&[0.0, 1.0, 2.0, 3.0]), &setting(rule), &Options::default());
        match found.unwrap().value.unwrap() {
            Value::Exact(value) => assert_eq!(value, [ratio("3/2")]),
            Value::Rounded(value) => assert_eq!(value, [1.5]),
        }
    }
}

#[test]
fn errors_keep_their_fields() {
    implements!(Error => Clone + std::error::Error + From<OutOfBudget> + From<SettingError> + Auto);
    assert_told_apart(&[
        Error::Empty,
        Error::Dimension { row: 0usize, found: 1usize, expected: 2usize },
        Error::NotFinite { row: 0usize },
        Error::NegativeRadius { row: 0usize },
        Error::OutOfRange,
        Error::Epsilon,
        Error::Setting(SettingError::NoProcesses),
        Error::LongView { size: 6usize, n: 5usize },
        Error::ShortView { size: 1usize, n: 5usize, t: 1usize },
        Error::Rule(Rule::Custom),
        Error::Undefined,
        Error::UnsafeSubset,
        Error::Budget(OutOfBudget),
        Error::AdaptiveBudget,
    ]);
    assert!(matches!(enclosing_ball(&[], &Options::default()), Err(Error::Empty)));
    let short = step(&line(&[0.0]), &setting(Rule::Mda), &Options::default());
    assert!(matches!(short, Err(Error::ShortView { size: 1, n: 5, t: 1 })));
}
