//! The geometric median: a point x with the least f(x) = Σ wᵢ·|x − vᵢ|.
//!
//! With W = Σ wᵢ, a point within δ of such a one has f at most W·δ above the least, f*. That is what
//! `replay` asks of an output.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::certificate::distances::Dual;
use crate::certificate::{Check, Format};
use crate::trace::limits::MAX_PLACES;
use crate::trace::{Intake, Model, Setting};
use crate::verify::arithmetic::{Combination, Distances, Fraction, Space, Value};
use crate::verify::obligations::{
    Basis, Claims, Delta, Group, Ledger, Proof, Transition, Validity,
};
use crate::verify::rejection::{Flaw, Locate, Rejection, present, require};

pub struct GeometricMedian;

/// Bounds on `(f(c) − f*)/W` for an output c, in the input's unit.
struct Excess {
    at_least: Fraction,
    at_most: Fraction,
}

impl Excess {
    fn prove(
        space: &Space,
        intake: &Intake,
        output: Value,
        dual: Option<&Dual>,
    ) -> Result<Self, Rejection> {
        let masses = intake.masses().into_iter().map(|(value, mass)| (Value(value), mass));
        let view = Combination::new(masses.collect());
        // A value with half the weight is a median: a step away from it loses as much as it can gain.
        let is_output = |value: Value| *space.distance_squared(output, value) == BigInt::ZERO;
        if view.sum(|value| BigInt::from(2 * u8::from(is_output(value)))) >= view.total {
            return Ok(Self { at_least: Fraction::zero(), at_most: Fraction::zero() });
        }

        let Dual { weights, places } = present(dual, "dual")?;
        require!(
            places.unsigned_abs() <= MAX_PLACES,
            Flaw::Figure,
            at = "dual.places",
            "{places}",
            "at most {MAX_PLACES}"
        );
        let unit = Fraction::power_of_two(-places);
        // A root, in whole units and rounded down. It is less than one unit short.
        let root = |scaled_square: &Fraction| {
            (space.unscaled(scaled_square) / unit.squared()).floor_shifted(0).sqrt()
        };
        let count = view.members().last().map_or(0, |last| last.0 + 1);
        let point = Combination::read(weights, count).at("dual.weights")?;
        let distances = Distances::of(&point, space, count);
        let to_point = |value: Value| distances.mean(&Combination::single(value));

        // Let y be the mean of the weights aᵢ, and M the largest aᵢ·|y − vᵢ|/wᵢ. The vectors
        // uᵢ = aᵢ·(y − vᵢ)/M add up to 0, and |uᵢ| ≤ wᵢ. So for every x,
        // f(x) ≥ Σ ⟨uᵢ, x − vᵢ⟩ = Σ ⟨uᵢ, y − vᵢ⟩ = Σ aᵢ·|y − vᵢ|² / M.
        let masses = BTreeMap::from_iter(view.terms.iter().cloned());
        let mut largest_squared = Fraction::zero();
        for (value, weight) in &point.terms {
            let Some(mass) = masses.get(value) else {
                return Err(Rejection::new(Flaw::Weights, value, "it is not in the view")
                    .at("dual.weights"));
            };
            let share = Fraction::new(weight.clone(), mass.clone());
            largest_squared = largest_squared.max(share.squared() * to_point(*value));
        }
        let moment = point.variance(space) * Fraction::whole(point.total.clone());
        let below_least = match largest_squared.sign().is_gt() {
            true => root(&(moment.squared() / largest_squared)),
            false => BigInt::ZERO,
        };

        // Each sum of roots is less than W units short. And f* ≤ f(y).
        let of_output =
            view.sum(|value| root(&Fraction::whole(space.distance_squared(output, value).clone())));
        let of_point = view.sum(|value| root(&to_point(value)));
        let per_weight = |units: BigInt| Fraction::new(units, view.total.clone()) * &unit;
        Ok(Self {
            at_least: per_weight(&of_output - of_point - &view.total),
            at_most: per_weight(of_output + &view.total - below_least),
        })
    }
}

/// The claim that an output's excess is at most δ.
struct NearLeast {
    excess: Excess,
    /// The output's squared norm, if that is above the norm at which δ is taken. A median among far
    /// faulty values is rounded at their scale, so it has its own ulps on top.
    far_norm_squared: Option<Fraction>,
}

impl NearLeast {
    fn allowed(&self, delta: &Delta) -> Fraction {
        let own = self.far_norm_squared.as_ref().map(|norm_squared| delta.ulps_at(norm_squared));
        own.unwrap_or_else(Fraction::zero) + &delta.length
    }
}

impl Proof for NearLeast {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.excess.at_most <= self.allowed(delta))
    }

    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.excess.at_least > self.allowed(delta))
    }
}

impl Family for GeometricMedian {
    /// Let the median lie λR from the centre of a ball of radius R that holds n − t values. Each unit
    /// vector to those has a component of at least √(1 − 1/λ²) toward the centre, and the t others must
    /// cancel them. So (n − t)²·(1 − 1/λ²) ≤ t², which is λ² ≤ (n − t)²/(n·(n − 2t)).
    fn claims(&self, setting: &Setting, _: Format) -> Claims {
        let Setting { n, t, model, .. } = *setting;
        let mut claims = Claims::of_aggregator(setting, 1);
        if model == Model::Server {
            claims.basis = Basis::Theorem { applies: n > 2 * t };
            if n > 2 * t {
                let gamma_squared = Fraction::new((n - t).pow(2), n * (n - 2 * t));
                claims.validity = Validity::Ball { gamma_squared };
            }
        }
        claims
    }

    fn prove_views(
        &self,
        transition: &Transition,
        _: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        for (intake, outputs) in &transition.intakes(1) {
            for output in outputs {
                let replay = transition.obligation(Check::Replay).of(output.process);
                ledger.prove(replay, &transition.tolerances, |finding| {
                    let space = &transition.space;
                    let norm_squared =
                        space.unscaled(&Fraction::whole(space.norm_squared(output.value).clone()));
                    let is_far = norm_squared > transition.before.extent.largest_norm_squared;
                    Ok(NearLeast {
                        excess: Excess::prove(
                            space,
                            intake,
                            output.value,
                            finding.dual.as_deref(),
                        )?,
                        far_norm_squared: is_far.then_some(norm_squared),
                    })
                })?;
            }
        }
        Ok(())
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::NearMedian { value, excess, dual } = answer else {
            return Err(question.other_answer());
        };
        let output = question.output(value)?;
        let (space, output) = question.space_with(&output)?;
        let intake = question.intake();
        let proved = Excess::prove(&space, &intake, output, Some(dual))?.at_most
            * Fraction::whole(intake.size());
        let stated = Fraction::from(excess);
        require!(
            proved <= stated,
            Flaw::Figure,
            at = "excess",
            "{stated}",
            "only {proved} is shown"
        );
        Ok(())
    }
}
