//! The checks that need no views: contraction, drift, validity and agreement.
//!
//! B(C, R) is the smallest ball around a round's correct values, and a prime marks the next round.
//! Each check is its theorem's inequality, widened for outputs that are up to δ from ideal ones.
//! All lengths here are in the input's unit. A check is left out if a round that it speaks of is
//! not finite, as `validity` has then failed.

use num_bigint::BigInt;

use crate::certificate::Check;
use crate::trace::Constant;
use crate::verify::arithmetic::{Fraction, root_at_most, root_at_most_three, root_sum_at_most};
use crate::verify::geometry::{EnclosingBall, View, distance_from_safe_area};
use crate::verify::obligations::{
    Contraction, Drift, Extent, Ledger, Obligation, Stage, Tolerances, Transition, Validity,
};
use crate::verify::rejection::{Locate, Rejection, present};

fn balls<'a>(transition: &Transition<'a>) -> Option<(&'a EnclosingBall, &'a EnclosingBall)> {
    transition.before.extent.ball.as_ref().zip(transition.after.extent.ball.as_ref())
}

/// `R′ ≤ q·R + δ`, since moving each value by δ adds at most δ to a radius. To a diameter or a
/// range it adds 2δ, so there it is `D′ ≤ q·D + 2δ`. Returns the squared ratio, if there is one.
pub fn contraction(
    transition: &Transition,
    claim: &Contraction,
    ledger: &mut Ledger,
) -> Result<Option<Fraction>, Rejection> {
    let Some((ball, next_ball)) = balls(transition) else { return Ok(None) };
    let Transition { before, after, .. } = transition;
    let round = transition.round();
    let (q_squared, deltas, [size_squared, next_size_squared]) = match claim {
        Contraction::NotClaimed => return Ok(None),
        Contraction::Radius { q_squared } => {
            (q_squared, 1, [ball, next_ball].map(|ball| ball.radius_squared.clone()))
        }
        Contraction::Diameter { q_squared } => {
            let diameter_squared = before.extent.needed_diameter_squared(round)?;
            let next_diameter_squared = after.extent.needed_diameter_squared(round + 1)?;
            (q_squared, 2, [diameter_squared.clone(), next_diameter_squared.clone()])
        }
        Contraction::CoordinateRange { q_squared } => {
            let axis = transition.header.setting.axis_of(round);
            (q_squared, 2, [before, after].map(|stage| range_squared(transition, stage, axis)))
        }
    };
    let allowed_squared = q_squared * &size_squared;
    ledger.decide(transition.obligation(Check::Contraction), &transition.tolerances, |delta| {
        let allowance = &delta.length * Fraction::whole(deltas);
        root_at_most(&next_size_squared, [&allowed_squared, &allowance.squared()])
    })?;
    Ok(size_squared.sign().is_gt().then(|| next_size_squared / size_squared))
}

/// The squared range of one coordinate over the correct values of a finite round.
fn range_squared(transition: &Transition, stage: &Stage, axis: usize) -> Fraction {
    let space = &transition.space;
    let coordinate = |&value| space.coordinate(stage.place(value), axis);
    let mut coordinates: Vec<BigInt> = stage.extent.correct.iter().map(coordinate).collect();
    coordinates.sort_unstable();
    let range = &coordinates[coordinates.len() - 1] - &coordinates[0];
    space.unscaled(&Fraction::whole(range).squared())
}

/// `|C′ − C| + γ·R′ ≤ γ·R + √(1 + γ²)·δ`.
///
/// At δ = 0 this is the step of the induction in the proofs of Theorems 5.1, 5.6, 6.2 and 6.6.
/// Each puts the ideal outputs in a ball B(a, σ) with |a − C| + √(1 + γ²)·σ ≤ γ·R. The next ball
/// lies around a part of that one, so |C′ − a|² + R′² ≤ σ², and by Cauchy–Schwarz
/// |C′ − a| + γ·R′ ≤ √(1 + γ²)·σ. The real outputs lie in B(a, σ + δ), hence the last term.
pub fn drift(transition: &Transition, claim: &Drift, ledger: &mut Ledger) -> Result<(), Rejection> {
    let gamma_squared = match claim {
        Drift::NotClaimed => return Ok(()),
        Drift::Nested { gamma_squared } => gamma_squared,
    };
    let Some((ball, next_ball)) = balls(transition) else { return Ok(()) };
    let space = &transition.space;
    let next_center = transition.after.place_all(&next_ball.center);
    // The mutual moment is |C′ − C|² plus both variances, and those are the squared radii.
    let mutual = Fraction::new(
        ball.center.mutual_moment(&next_center, space),
        &ball.center.total * &next_center.total,
    );
    let moved_squared = space.unscaled(&mutual) - &ball.radius_squared - &next_ball.radius_squared;
    let enlarged_squared = gamma_squared * &ball.radius_squared;
    let next_enlarged_squared = gamma_squared * &next_ball.radius_squared;
    ledger.decide(transition.obligation(Check::Drift), &transition.tolerances, |delta| {
        let allowance_squared = (gamma_squared + Fraction::one()) * delta.squared();
        root_sum_at_most(
            [&moved_squared, &next_enlarged_squared],
            [&enlarged_squared, &allowance_squared],
        )
    })
}

/// Each output c stays near the correct inputs, whose ball is B(C₀, R₀). The errors of all rounds
/// so far add up, so the tolerance here is their sum Σδ, which `sums` gives.
///
/// Returns the largest `|c − C₀|²`, if the outputs and the inputs are all finite.
pub fn validity(
    transition: &Transition,
    claim: &Validity,
    sums: &Tolerances,
    ledger: &mut Ledger,
) -> Result<Option<Fraction>, Rejection> {
    let Transition { after, inputs, space, .. } = transition;
    let Some(input_ball) = &inputs.extent.ball else { return Ok(None) };
    let input_center = inputs.place_all(&input_ball.center);
    // By Lagrange's identity, where the variance is R₀².
    let reach_squared = |moment: BigInt| {
        space.unscaled(&Fraction::new(moment, input_center.total.clone()))
            - &input_ball.radius_squared
    };

    let mut largest_moment = None;
    for output in transition.outputs() {
        let obligation = transition.obligation(Check::Validity).of(output.process);
        let moment = input_center.moment(space, output.value);
        match claim {
            Validity::NotClaimed => {}
            // |c − C₀| ≤ γ·R₀ + γ·Σδ + Σδ. Adding up `drift` over the rounds gives this, since
            // γ ≥ 1 and √(1 + γ²) ≤ γ + 1. A rule without `drift` is allowed the same.
            Validity::Ball { gamma_squared } => {
                let reach_squared = reach_squared(moment.clone());
                let allowed_squared = gamma_squared * &input_ball.radius_squared;
                ledger.decide(obligation, sums, |sum| {
                    let widened_squared = gamma_squared * sum.squared();
                    let terms = [&allowed_squared, &widened_squared, &sum.squared()];
                    root_at_most_three(&reach_squared, terms)
                })?;
            }
            // c is within Σδ of the hull. Each round's outputs are within δ of the hull of the
            // round before, and a neighbourhood of a convex set is convex.
            Validity::Convex => ledger.prove(obligation, sums, |finding| {
                let evidence = present(finding.projection.as_deref(), "projection")?;
                let points = &inputs.numbering.values;
                distance_from_safe_area(points, &hull(inputs), space.point(output.value), evidence)
                    .at("projection")
            })?,
        }
        largest_moment = largest_moment.max(Some(moment));
    }
    Ok(largest_moment.filter(|_| after.extent.ball.is_some()).map(reach_squared))
}

/// The view whose safe area is the hull of a finite round's correct values.
fn hull(stage: &Stage) -> View {
    let mut counts = vec![0; stage.value_count()];
    for value in &stage.extent.correct {
        counts[value.0] = 1;
    }
    View::new(counts, 0).expect("a finite round has a correct value")
}

/// The diameter of the last round, whose number is `round`, is at most ε. That is the user's own
/// promise, so it has no tolerance. The finding belongs to the round before, if there is one.
pub fn agreement(
    last: &Extent,
    round: usize,
    epsilon: &Constant,
    ledger: &mut Ledger,
) -> Result<(), Rejection> {
    if last.ball.is_none() {
        return Ok(());
    }
    let holds = *last.needed_diameter_squared(round)? <= epsilon.squared().into();
    ledger.fact(Obligation::new(Check::Agreement, round.checked_sub(1)), holds)
}
