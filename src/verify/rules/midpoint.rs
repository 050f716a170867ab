//! MidExtremes in non-split rounds: the midpoint of a farthest pair of the view.

use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::certificate::{Check, Format};
use crate::trace::Setting;
use crate::verify::arithmetic::{Combination, Fraction, Value, root_at_most};
use crate::verify::geometry::View;
use crate::verify::obligations::{
    Basis, Claims, Contraction, Delta, Drift, Group, Ledger, Nearness, Promise, Subsets,
    Transition, Validity,
};
use crate::verify::rejection::{Flaw, Rejection, require};

pub struct Midpoint;

impl Family for Midpoint {
    /// Függer and Nowak's theorem, as in the paper's Table 1. It has no faults, and so no
    /// threshold. A midpoint of correct values lies in their hull.
    fn claims(&self, _: &Setting, _: Format) -> Claims {
        Claims {
            basis: Basis::Theorem { applies: true },
            promise: Promise::NonSplit,
            subsets: Subsets::Whole,
            contraction: Contraction::Diameter { q_squared: Fraction::new(7, 8) },
            drift: Drift::NotClaimed,
            validity: Validity::Convex,
            guard: None,
        }
    }

    fn prove_views(
        &self,
        transition: &Transition,
        groups: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        let nearness = Nearness::of(transition);
        for Group { view, outputs } in groups {
            for output in outputs {
                let replay = transition.obligation(Check::Replay).of(output.process);
                ledger.decide(replay, &transition.tolerances, |delta| {
                    is_midpoint(&nearness, view, output.value, delta)
                })?;
            }
        }
        Ok(())
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::Midpoint { value } = answer else { return Err(question.other_answer()) };
        let output = question.output(value)?;
        let (space, output) = question.space_with(&output)?;
        let holds = is_midpoint(&Nearness::exact(&space), &question.view, output, &Delta::zero());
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

/// Whether `output` is near the midpoint of a pair whose distance ties with the largest. Rounding
/// may prefer any such pair. A pair may be one value twice.
fn is_midpoint(nearness: &Nearness, view: &View, output: Value, delta: &Delta) -> bool {
    let space = nearness.space;
    let values = view.values();
    let pairs = || {
        values.iter().flat_map(|&u| values.iter().filter(move |&&v| u <= v).map(move |&v| (u, v)))
    };
    let widest = pairs().map(|(u, v)| space.distance_squared(u, v)).max();
    let widest = widest.expect("a view is not empty");
    let tie_squared = nearness.tie_squared(widest, delta);
    let widest_squared = Fraction::whole(widest.clone());
    pairs().any(|(u, v)| {
        let width_squared = Fraction::whole(space.distance_squared(u, v).clone());
        let midpoint = || Combination::new(vec![(u, 1.into()), (v, 1.into())]);
        root_at_most(&widest_squared, [&width_squared, &tie_squared])
            && nearness.is_near(&midpoint(), output, delta)
    })
}
