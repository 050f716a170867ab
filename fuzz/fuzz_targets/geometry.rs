//! Float against exact enclosing balls, and the removal search against every subset.
#![no_main]

use std::collections::HashSet;

use helly::internals::candidate_balls;
use helly::solve::{Options, core_set, enclosing_ball, rounded_enclosing_ball, step};
use helly::trace::{Constant, Model, NumberType, Point, Rule, Setting};
use helly_fuzz::{Choices, Cloud, Input, subsets};

libfuzzer_sys::fuzz_target!(init: helly_fuzz::use_one_thread(), |bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let (search, d) = (choices.one_in(2), choices.pick(&[2, 1, 2, 3, 3, 4, 6, 11]));
    let (count, drop) = (1 + choices.below(if search { 9 } else { 40 }), choices.below(4));
    let numbers = choices.pick(&[NumberType::F64, NumberType::F64, NumberType::F32, NumberType::Exact]);
    let points = Cloud::new(choices, d, numbers).points(choices, count);
    let input = Input::Points(points.clone());
    input.watch("geometry");
    if search { candidates(&input, &points, drop.min(count - 1)) } else { enclosing(&input, &points) }
});

fn certified() -> Options {
    Options::default().with_certificate(NumberType::F64)
}

fn enclosing(input: &Input, points: &[Point]) {
    let exact = enclosing_ball(points, &certified()).unwrap();
    input.assert_certified(exact.certificate.as_ref());
    assert!(exact.support.len() <= points[0].dimension() + 1);
    let radius = Constant::sqrt(exact.radius_squared).unwrap().to_f64();
    // Subnormal results have no relative precision.
    let at_most = |x: f64, y: f64| x <= y * (1.0 + 1e-12) + 1e-323;

    let float = rounded_enclosing_ball(points).unwrap();
    assert!(
        at_most(float.radius, radius) && at_most(radius, float.radius),
        "{float:?} against {radius:e}"
    );
    assert!(at_most(float.least_radius, radius), "{float:?} against {radius:e}");
    // A centre that is off by e makes the squared radius larger by e².
    for (x, y) in float.center.iter().zip(Point::from_iter(exact.center).to_floats()) {
        assert!(
            at_most((x - y).abs(), 2e-6 * radius + 2.0 * f64::EPSILON * y.abs()),
            "{float:?} against {y:e}"
        );
    }
    if points.iter().all(|point| point.as_floats().is_some()) {
        let near = core_set(points, 0.01).unwrap();
        let brackets = at_most(near.least_radius, radius) && at_most(radius, near.radius);
        assert!(
            brackets && at_most(near.radius, 1.01 * radius + 1e-323),
            "{near:?} against {radius:e}"
        );
    }
}

fn candidates(input: &Input, points: &[Point], drop: usize) {
    let found = candidate_balls(points, drop)
        .unwrap()
        .into_iter()
        .map(|ball| (ball.center, ball.radius_squared.into_raw()));
    let all =
        (points.len() - drop..=points.len()).flat_map(|size| subsets(points, size)).map(|subset| {
            let ball = enclosing_ball(&subset, &Options::default()).unwrap();
            (Point::from_iter(ball.center), ball.radius_squared.into_raw())
        });
    assert_eq!(found.collect::<HashSet<_>>(), all.collect(), "dropping {drop}");

    let setting =
        Setting::new(points.len(), drop, points[0].dimension(), Model::Sync, Rule::Deepest);
    input.assert_certified(step(points, &setting, &certified()).unwrap().certificate.as_ref());
}
