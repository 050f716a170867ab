//! The adversary that looks one round ahead.

use super::audience::Audience;
use super::cloud::Cloud;
use super::moves::{nearby, pull, random_direction, scatter, split};
use crate::engine::UpdateRule;
use crate::engine::random::Rng;
use crate::engine::round::{Move, State, finite};
use crate::geometry::cloud::enclosing_ball;

/// Faulty values to try, in half chords along and across the long axis of the correct values.
const CORNERS: [(f64, f64); 6] =
    [(1.0, -1.0), (1.0, 0.0), (0.0, 1.0), (0.5, 0.5), (2.0, 2.0), (3.0, 0.0)];
/// The number of random directions to try.
const DIRECTIONS: usize = 4;

/// The best of at most 24 moves, of which the first is [`split`]'s.
pub(super) fn choose(cloud: &Cloud, rule: &dyn UpdateRule, rng: &mut Rng) -> Move {
    let mut best = split(cloud);
    let Some(mut largest) = next_radius(cloud.state, &best, rule) else {
        return best;
    };
    let mut consider = |candidate: Move| {
        let radius = next_radius(cloud.state, &candidate, rule);
        if let Some(radius) = radius.filter(|&radius| radius > largest) {
            (best, largest) = (candidate, radius);
        }
    };
    let axis = cloud.axis();
    for (along, across) in CORNERS {
        let values = axis.corners(cloud, along, across);
        consider(Audience::Sides(&axis.along).play(cloud, values.clone()));
        consider(Audience::Ends(&axis.along).play(cloud, values));
    }
    let outermost = cloud.farthest_from(&cloud.mean);
    consider(pull(cloud, outermost.to_vec()));
    consider(pull(cloud, cloud.farthest_from(outermost).to_vec()));
    for _ in 0..DIRECTIONS {
        let direction = random_direction(cloud, rng);
        for distance in [cloud.reach, 3.0 * cloud.reach] {
            consider(pull(cloud, cloud.shift(&cloud.mean, distance, &direction)));
        }
    }
    consider(scatter(cloud, rng, nearby));
    best
}

/// The radius of the correct values after a move, as the rule's previews have it.
fn next_radius(state: &State, legal: &Move, rule: &dyn UpdateRule) -> Option<f64> {
    let outputs: Vec<Vec<f64>> = state.with_steps(legal, |steps| {
        let mut distinct = steps.to_vec();
        distinct.sort_by_key(|step| step.senders);
        distinct.dedup_by_key(|step| step.senders);
        let preview = |step| rule.preview(step).filter(|x| x.len() == step.setting.d);
        distinct.iter().map(preview).collect::<Option<_>>()
    })?;
    let outputs: Vec<&[f64]> = outputs.iter().map(Vec::as_slice).collect();
    Some(if outputs.iter().all(|x| finite(x)) {
        enclosing_ball(&outputs).radius
    } else {
        f64::INFINITY
    })
}
