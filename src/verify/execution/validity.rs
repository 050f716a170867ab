//! Each output c stays near the correct inputs, whose smallest ball is B(C₀, R₀).
//!
//! The errors of all rounds so far add up, so the tolerance here is their sum Σδ. All lengths are in
//! the input's unit. The check is left out if a round that it speaks of is not finite, as `validity`
//! has then failed.

use num_bigint::BigInt;

use crate::certificate::Check;
use crate::certificate::convex::Projection;
use crate::trace::Point;
use crate::verify::arithmetic::{Fraction, Value, root_at_most_three};
use crate::verify::geometry::{Distance, View, distance_from_safe_area};
use crate::verify::obligations::{
    BoundingBox, Claims, Delta, Guard, Ledger, Process, Proof, Stage, Tolerances, Transition,
    Validity,
};
use crate::verify::rejection::{Locate, Rejection, present};

/// `sums` gives Σδ. Returns the largest `|c − C₀|²`, if the outputs and the inputs are all finite.
pub fn validity(
    transition: &Transition,
    claims: &Claims,
    sums: &Tolerances,
    ledger: &mut Ledger,
) -> Result<Option<Fraction>, Rejection> {
    let Transition { before, after, inputs, space, tolerances, .. } = transition;
    let Some(input_ball) = &inputs.extent.ball else { return Ok(None) };
    let input_center = inputs.place_all(&input_ball.center);
    // By Lagrange's identity, where the variance is R₀².
    let reach_squared = |moment: BigInt| {
        space.unscaled(&Fraction::new(moment, input_center.total.clone()))
            - &input_ball.radius_squared
    };
    let guard = claims.guard.filter(|_| before.extent.ball.is_some());
    let values = Vec::from_iter(transition.outputs().map(|output| output.value));
    let outside_box_of = |stage| BoundingBox { space, stage }.errors(&values);
    let outside_round = guard.map(|guard| (guard, outside_box_of(before)));
    let outside_inputs = matches!(claims.validity, Validity::Box).then(|| outside_box_of(inputs));

    let mut largest_moment = None;
    for (place, output) in transition.outputs().enumerate() {
        let obligation = transition.obligation(Check::Validity).of(output.process);
        let moment = input_center.moment(space, output.value);
        // In the box of this very round, within this round's δⱼ. So each box lies in the one before.
        let guarded = outside_round
            .as_ref()
            .filter(|(guard, _)| is_guarded(transition, *guard, output.process));
        let outside = guarded.map(|(_, errors)| &errors[place]);
        let stays = |sum: &Delta| {
            outside.is_none_or(|errors| errors.are_within(space, &tolerances.like(sum)))
        };
        match &claims.validity {
            Validity::NotClaimed if outside.is_none() => {}
            Validity::NotClaimed => ledger.decide(obligation, sums, stays)?,
            // |c − C₀| ≤ γ·R₀ + γ·Σδ + Σδ. Adding up `drift` over the rounds gives this, since
            // γ ≥ 1 and √(1 + γ²) ≤ γ + 1. A rule without `drift` is allowed the same.
            Validity::Ball { gamma_squared } => {
                let reach_squared = reach_squared(moment.clone());
                let allowed_squared = gamma_squared * &input_ball.radius_squared;
                ledger.decide(obligation, sums, |sum| {
                    let widened_squared = gamma_squared * sum.squared();
                    let terms = [&allowed_squared, &widened_squared, &sum.squared()];
                    root_at_most_three(&reach_squared, terms) && stays(sum)
                })?;
            }
            // In every coordinate, c is within Σδ of the inputs' range.
            Validity::Box => {
                let errors = outside_inputs.as_ref().expect("they were found for this claim");
                let farthest = space.unscaled_length(&errors[place].largest());
                ledger.decide(obligation, sums, |sum| farthest <= sum.length && stays(sum))?;
            }
            // c is within Σδ of the hull. Each round's outputs are within δ of the hull of the
            // round before, and a neighbourhood of a convex set is convex.
            Validity::Convex => ledger.prove(obligation, sums, |finding| {
                let evidence = present(finding.projection.as_deref(), "projection")?;
                let distance = distance_from_hull(inputs, space.point(output.value), evidence);
                Ok(Both(distance.at("projection")?, stays))
            })?,
        }
        largest_moment = largest_moment.max(Some(moment));
    }
    Ok(largest_moment.filter(|_| after.extent.ball.is_some()).map(reach_squared))
}

/// A claim that needs evidence, and an inequality that needs none.
struct Both<P, F>(P, F);

impl<P: Proof, F: Fn(&Delta) -> bool> Proof for Both<P, F> {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.1(delta) && self.0.holds(delta)?)
    }

    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(!self.1(delta) || self.0.fails(delta)?)
    }
}

/// Whether the view of `process` is one on which the rule stays in the box. An unknown view may be
/// short, and may hold every faulty process.
fn is_guarded(transition: &Transition, guard: Guard, process: Process) -> bool {
    let header = transition.header;
    let (size, faults) = match transition.before.numbering.received(process.0) {
        Ok(messages) => {
            (messages.len(), messages.iter().filter(|message| message.is_faulty(header)).count())
        }
        Err(_) => (0, header.faulty.len()),
    };
    size >= guard.least_view && faults <= guard.faults
}

/// How far `point` is from the hull of a finite round's correct values.
fn distance_from_hull(
    stage: &Stage,
    point: &Point,
    evidence: &Projection,
) -> Result<Distance, Rejection> {
    let from_hull_of = |values: &[Value]| {
        let mut counts = vec![0; stage.value_count()];
        values.iter().for_each(|value| counts[value.0] = 1);
        let view = View::new(counts, 0).expect("there is a value");
        distance_from_safe_area(&stage.numbering.values, &view, point, evidence)
    };
    // A point in the hull of the few values that the evidence names is in the hull of all.
    let correct = &stage.extent.correct;
    let named = evidence.means.iter().flatten().map(|(value, _)| Value(*value));
    let named = Vec::from_iter(named.filter(|value| correct.binary_search(value).is_ok()));
    let inside = Distance::Squared(Fraction::zero());
    if !named.is_empty() && from_hull_of(&named).is_ok_and(|distance| distance == inside) {
        return Ok(inside);
    }
    from_hull_of(correct)
}
