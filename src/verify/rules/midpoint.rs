//! MidExtremes in non-split rounds: the midpoint of a farthest pair of the view.

use num_bigint::BigInt;

use super::{Family, Question};
use crate::certificate::Check;
use crate::certificate::answers::Answer;
use crate::trace::Setting;
use crate::verify::arithmetic::{Fraction, Space, Value, root_at_most};
use crate::verify::geometry::View;
use crate::verify::obligations::{
    Basis, Claims, Contraction, Drift, Group, Ledger, Promise, Subsets, Transition, Validity,
};
use crate::verify::rejection::{Flaw, Rejection, require};

pub struct Midpoint;

impl Family for Midpoint {
    /// Függer and Nowak's theorem, as in the paper's Table 1. It has no faults, and so no
    /// threshold. A midpoint of correct values lies in their hull.
    fn claims(&self, _: &Setting) -> Claims {
        Claims {
            basis: Basis::Theorem { applies: true },
            promise: Promise::NonSplit,
            subsets: Subsets::Whole,
            contraction: Contraction::Diameter { q_squared: Fraction::new(7, 8) },
            drift: Drift::NotClaimed,
            validity: Validity::Convex,
        }
    }

    fn prove_views(
        &self,
        transition: &Transition,
        groups: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        for Group { view, outputs } in groups {
            for output in outputs {
                let replay = transition.obligation(Check::Replay).of(output.process);
                ledger.decide(replay, &transition.before.extent.ulp, |delta| {
                    is_midpoint(&transition.space, view, output.value, delta)
                })?;
            }
        }
        Ok(())
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::Midpoint { value } = answer else { return Err(question.other_answer()) };
        let output = question.output(value)?;
        let (space, output) = question.space_with(&output)?;
        let holds = is_midpoint(&space, &question.view, output, &Fraction::zero());
        require!(
            holds,
            Flaw::Figure,
            at = "value",
            "the midpoint of a farthest pair",
            "it is none"
        );
        Ok(())
    }
}

/// Whether `output` is within δ of the midpoint of a pair whose distance is within 2δ of the
/// largest. Rounding may prefer any such pair. A pair may be one value twice.
fn is_midpoint(space: &Space, view: &View, output: Value, delta: &Fraction) -> bool {
    let values = view.values();
    let pairs = || values.iter().flat_map(|&u| values.iter().map(move |&v| (u, v)));
    let widest = pairs().map(|(u, v)| space.distance_squared(u, v)).max();
    let widest_squared = Fraction::whole(widest.expect("a view is not empty").clone());
    let two_delta_squared = space.scaled(&(delta + delta).squared());
    pairs().any(|(u, v)| {
        let width_squared = space.distance_squared(u, v);
        // The parallelogram law, for the midpoint m: 4|c − m|² = 2|c − u|² + 2|c − v|² − |u − v|².
        let to_ends: BigInt = space.distance_squared(u, output) + space.distance_squared(v, output);
        let near = Fraction::whole((to_ends << 1) - width_squared) <= two_delta_squared;
        let width_squared = Fraction::whole(width_squared.clone());
        near && root_at_most(&widest_squared, [&width_squared, &two_delta_squared])
    })
}
