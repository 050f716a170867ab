//! The moves and the values that adversaries are made of.

use rand::RngExt;

use super::audience::Audience;
use super::cloud::{self, Cloud, unit};
use crate::engine::random::{Rng, gaussian};
use crate::engine::round::Move;

/// Each faulty process draws its own value, and views are random.
pub(super) fn scatter(
    cloud: &Cloud,
    rng: &mut Rng,
    draw: fn(&Cloud, &mut Rng) -> Vec<f64>,
) -> Move {
    let values = cloud.state.faulty.iter().map(|_| Some(draw(cloud, rng))).collect();
    Audience::Random(rng).play(cloud, values)
}

/// All faulty processes send `value` to the half that is already nearer to it. Sent to everyone,
/// it would make all synchronous views equal, and so end the disagreement in one round.
pub(super) fn pull(cloud: &Cloud, value: Vec<f64>) -> Move {
    let direction = cloud::difference(&value, &cloud.mean);
    let values = vec![Some(value); cloud.state.faulty.len()];
    Audience::Front(&unit(direction)).play(cloud, values)
}

/// The tight example: a value one radius beyond each end of a diameter, at a right angle to it.
pub(super) fn split(cloud: &Cloud) -> Move {
    let axis = cloud.axis();
    Audience::Sides(&axis.along).play(cloud, axis.corners(cloud, 1.0, 1.0))
}

pub(super) fn random_direction(cloud: &Cloud, rng: &mut Rng) -> Vec<f64> {
    unit(gaussian(rng, cloud.mean.len()))
}

/// A point within two radii of the mean.
pub(super) fn nearby(cloud: &Cloud, rng: &mut Rng) -> Vec<f64> {
    let distance = 2.0 * rng.random::<f64>() * cloud.reach;
    cloud.shift(&cloud.mean, distance, &random_direction(cloud, rng))
}

pub(super) fn outlier(cloud: &Cloud, rng: &mut Rng) -> Vec<f64> {
    let nearest = 1e3 * cloud.reach;
    // Moderate distances cost a rule its precision, and huge ones overflow: try both.
    let most = if rng.random() { 12 } else { 330 };
    let distance = (0..rng.random_range(0..most)).fold(nearest, |x, _: u32| x * 10.0);
    let distance = distance.min(nearest.max(1e300));
    cloud.shift(&cloud.mean, distance, &random_direction(cloud, rng))
}

/// A plausible value with one coordinate spoilt, or all of them.
pub(super) fn non_finite(cloud: &Cloud, rng: &mut Rng) -> Vec<f64> {
    let mut value = nearby(cloud, rng);
    let poison = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][rng.random_range(0..3)];
    if rng.random() {
        value.fill(poison);
    } else {
        value[rng.random_range(0..cloud.mean.len())] = poison;
    }
    value
}
