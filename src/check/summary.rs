//! The figures of each round, and the worst of them.

use num_rational::BigRational;
use serde::Serialize;

use crate::certificate::Bracket;
use crate::exact::{Rational, approximate_root, big_rational};

/// The correct values of one round, and what came of its views.
#[derive(Clone, Debug)]
pub struct RoundSummary {
    pub(crate) round: usize,
    pub(crate) radius_squared: Option<Rational>,
    pub(crate) diameter_squared: Option<Rational>,
    /// Of the correct value that is farthest from the centre of round 0.
    pub(crate) reach_squared: Option<Rational>,
    pub(crate) noise_floor: bool,
    /// What one ulp adds to δ, and δ itself, rounded.
    pub(crate) ulp: f64,
    pub(crate) delta: f64,
    /// Next size over this size, of what the rule claims to contract, or else of the radius.
    pub(crate) ratio_squared: Option<Rational>,
    /// A bound below λ*², and one above it if that is known.
    pub(crate) inflation_squared: Option<(Rational, Option<Rational>)>,
    /// All checks of this round together; `None` for one without outputs.
    pub(crate) bracket: Option<Bracket>,
}

impl RoundSummary {
    /// The round, from 0.
    pub fn round(&self) -> usize {
        self.round
    }

    /// The squared radius of the correct values, unless one of them is not finite.
    pub fn radius_squared(&self) -> Option<BigRational> {
        self.radius_squared.as_ref().map(big_rational)
    }

    /// Whether the radius is at most 32 times the tolerance δ, so that this round's checks say little.
    pub fn at_noise_floor(&self) -> bool {
        self.noise_floor
    }
}

/// The worst figures of an execution, rounded. Rounds at the noise floor do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Measured {
    /// Of what the rule claims to contract, or else of the radius.
    pub contraction: Option<f64>,
    pub radius_contraction: Option<f64>,
    pub diameter_contraction: Option<f64>,
    /// The largest distance of an output from the centre of round 0, over the radius of round 0.
    pub validity: Option<f64>,
    /// A bound above the largest λ*.
    pub inflation: Option<f64>,
}

fn quotient(above: &Option<Rational>, below: &Option<Rational>) -> Option<Rational> {
    Some(above.as_ref()? / below.as_ref().filter(|x| **x > 0)?)
}

fn raise(worst: &mut Option<f64>, squared: Option<&Rational>) {
    *worst = squared.map(approximate_root).into_iter().chain(*worst).reduce(f64::max);
}

impl Measured {
    /// Takes in how far the outputs of `after` lie from the inputs of `start`.
    pub(super) fn add_reach(&mut self, [start, after]: [&RoundSummary; 2]) {
        if !start.noise_floor {
            raise(
                &mut self.validity,
                quotient(&after.reach_squared, &start.radius_squared).as_ref(),
            );
        }
    }

    /// Takes in the step from `before` to `after`, in an execution that began with `start`.
    pub(super) fn add(
        &mut self,
        start: &RoundSummary,
        before: &RoundSummary,
        after: &RoundSummary,
    ) {
        if !before.noise_floor {
            let of_radius = quotient(&after.radius_squared, &before.radius_squared);
            let of_diameter = quotient(&after.diameter_squared, &before.diameter_squared);
            raise(&mut self.contraction, before.ratio_squared.as_ref());
            raise(&mut self.radius_contraction, of_radius.as_ref());
            raise(&mut self.diameter_contraction, of_diameter.as_ref());
        }
        self.add_reach([start, after]);
        let upper = before.inflation_squared.as_ref().and_then(|(_, upper)| upper.as_ref());
        raise(&mut self.inflation, upper);
    }
}
