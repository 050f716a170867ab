//! Faulty processes and schedulers that know everything.

mod audience;
mod cloud;
mod greedy;
mod moves;

use self::audience::Audience;
use self::cloud::{Cloud, unit};
use self::moves::{nearby, non_finite, outlier, pull, scatter, split};
use super::UpdateRule;
use super::random::Rng;
use super::round::{Move, State};
use crate::trace::names;

/// How many standard deviations "a little" is.
const LITTLE: f64 = 1.5;
/// The multiple of the mean that inner-product manipulation sends.
const INNER_PRODUCT: f64 = -2.0;

/// What the faulty processes send, and who hears whom.
///
/// Non-split rounds have no faulty processes, and there an adversary only shapes the views.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Adversary {
    /// Finite values on the scale of the correct ones, each to only some processes.
    #[default]
    Random,
    /// Nothing at all. A server hears every client, so there it is a copy of a correct value.
    Silent,
    /// Values from a thousand radii away up to 1e300.
    Outlier,
    /// Values with NaN and infinities.
    NonFinite,
    /// Opposite values to the two halves, as in the paper's tight example.
    Split,
    /// A steady pull in one direction.
    Drift,
    /// Copies of the outermost correct value.
    Mimic,
    /// The negated mean of the correct values.
    SignFlip,
    /// Inner-product manipulation: −2 times the mean.
    InnerProduct,
    /// "A little is enough": the mean less 1.5 standard deviations in each coordinate.
    Little,
    /// Of a bounded set of moves, the one that leaves the largest radius. It plays as
    /// [`Self::Split`] against a rule that has no [`UpdateRule::preview`].
    Greedy,
}

names!(
    Adversary,
    "adversary",
    Random = "random",
    Silent = "silent",
    Outlier = "outlier",
    NonFinite = "non-finite",
    Split = "split",
    Drift = "drift",
    Mimic = "mimic",
    SignFlip = "sign-flip",
    InnerProduct = "inner-product",
    Little = "little",
    Greedy = "greedy"
);

impl Adversary {
    /// What it does, in one line.
    pub fn description(self) -> &'static str {
        match self {
            Self::Random => "values on the scale of the correct ones, to only some processes",
            Self::Silent => "nothing at all, or to a server a copy of a correct value",
            Self::Outlier => "values from a thousand radii away up to 1e300",
            Self::NonFinite => "values with NaN and infinities",
            Self::Split => "opposite values to the two halves, as in the tight example",
            Self::Drift => "a steady pull in one direction",
            Self::Mimic => "copies of the outermost correct value",
            Self::SignFlip => "the negated mean of the correct values",
            Self::InnerProduct => "inner-product manipulation: -2 times the mean",
            Self::Little => "\"a little is enough\": the mean less 1.5 standard deviations",
            Self::Greedy => "probes the rule for the move that leaves the largest radius",
        }
    }

    /// A legal move for this round.
    pub(crate) fn choose(self, state: &State, rule: &dyn UpdateRule, rng: &mut Rng) -> Move {
        let cloud = Cloud::new(state);
        let scaled_mean = |factor| cloud.shift(&vec![0.0; cloud.mean.len()], factor, &cloud.mean);
        match self {
            Self::Random => scatter(&cloud, rng, nearby),
            Self::Silent => Audience::Least.play(&cloud, Vec::new()),
            Self::Outlier => scatter(&cloud, rng, outlier),
            Self::NonFinite => scatter(&cloud, rng, non_finite),
            Self::Split => split(&cloud),
            Self::Drift => {
                let direction = unit(vec![1.0; cloud.mean.len()]);
                pull(&cloud, cloud.shift(&cloud.mean, cloud.reach, &direction))
            }
            Self::Mimic => pull(&cloud, cloud.farthest_from(&cloud.mean).to_vec()),
            Self::SignFlip => pull(&cloud, scaled_mean(-1.0)),
            Self::InnerProduct => pull(&cloud, scaled_mean(INNER_PRODUCT)),
            Self::Little => pull(&cloud, cloud.shift(&cloud.mean, -LITTLE, &cloud.deviations())),
            Self::Greedy => greedy::choose(&cloud, rule, rng),
        }
    }
}
