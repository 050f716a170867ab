//! What the unit tests share: seeded generators and brute force. The verifier is tested from here too,
//! since its genuine certificates come from the checker, which it must not use.

pub(crate) mod aggregators;
pub(crate) mod naive;
mod soundness;

use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;

use crate::exact::Rational;
use crate::trace::{Number, Point};

/// A repeatable run of so many cases. `HELLY_TEST_SEED` tries others.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    let seed = std::env::var("HELLY_TEST_SEED").ok().and_then(|seed| seed.parse().ok());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed.unwrap_or(1)),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Finite doubles of every size.
pub(crate) fn any_double() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop_oneof![POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, -4.0..4.0]
}

/// Doubles of every size, and small fractions.
pub(crate) fn any_number() -> impl Strategy<Value = Number> {
    prop_oneof![
        8 => any_double().prop_map(Number::from),
        1 => (-9..9, 1..9).prop_map(|(a, b): (i32, i32)| BigRational::new(a.into(), b.into()).into()),
    ]
}

pub(crate) fn exact(x: f64) -> Rational {
    Rational::try_from(x).unwrap()
}

/// Repeatable points in general position.
pub(crate) fn gaussian(seed: u64, n: usize, d: usize) -> Vec<Point> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut point = || crate::engine::random::gaussian(&mut rng, d);
    (0..n).map(|_| Point::from(point())).collect()
}

pub(crate) fn gaussian_points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Point>> {
    (any::<u64>(), count, 1usize..5).prop_map(|(seed, n, d)| gaussian(seed, n, d))
}

/// Points of a small integer grid, where duplicates, collinear and cospherical values abound.
pub(crate) fn grid_points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Point>> {
    (1usize..5, 1i32..4).prop_flat_map(move |(d, side)| {
        let point = prop::collection::vec((-side..=side).prop_map(f64::from), d);
        prop::collection::vec(point.prop_map(Point::from), count.clone())
    })
}

/// Grid points that are scaled, moved, nudged by ulps or thrown far away: near-ties at every scale.
pub(crate) fn awkward_points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Point>> {
    let frames = vec![
        (1.0, 0.0),
        (0.1, 0.0),
        (0.1, 1e6),
        (1e300, 0.0),
        (5e-324, 0.0),
        (1e-170, 0.0),
        (f64::EPSILON, 1.0),
    ];
    let twists = prop::collection::vec(0u8..16, 64);
    (grid_points(count), prop::sample::select(frames), twists).prop_map(
        |(points, (scale, shift), twists)| {
            let mut twists = twists.into_iter().cycle();
            let mut place = |x: f64| match (twists.next(), x * scale + shift) {
                (Some(0), _) if x == 1.0 => 1e300,
                (Some(1), _) if x == 1.0 => 1e9 * scale.min(1.0),
                (Some(2), y) => y.next_up(),
                (Some(3), y) => y + 0.37 * scale,
                (Some(4), y) => y + 1e-7 * scale,
                (_, y) => y,
            };
            points
                .iter()
                .map(|p| {
                    Point::from(p.to_floats().into_iter().map(&mut place).collect::<Vec<f64>>())
                })
                .collect()
        },
    )
}
