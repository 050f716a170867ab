//! The checks that compare a round with the next, and need no views: contraction, drift, agreement.
//!
//! B(C, R) is the smallest ball around a round's correct values, and a prime marks the next round.
//! Each check is its theorem's inequality, widened for outputs that are up to δ from ideal ones.
//! All lengths here are in the input's unit. A check is left out if a round that it speaks of is
//! not finite, as `validity` has then failed.

use crate::certificate::Check;
use crate::trace::Constant;
use crate::verify::arithmetic::{Fraction, root_at_most, root_sum_at_most};
use crate::verify::geometry::EnclosingBall;
use crate::verify::obligations::{
    AxisErrors, BoundingBox, Contraction, Delta, Drift, Extent, Ledger, Obligation, Transition,
};
use crate::verify::rejection::Rejection;

fn balls<'a>(transition: &Transition<'a>) -> Option<(&'a EnclosingBall, &'a EnclosingBall)> {
    transition.before.extent.ball.as_ref().zip(transition.after.extent.ball.as_ref())
}

/// What a round's contraction shows.
pub struct Contracted {
    /// Of the next size to this one, if that is not 0.
    pub ratio_squared: Option<Fraction>,
    /// Whether the claim holds only by the tolerance, which would let standing still pass as well.
    pub is_blunt: bool,
}

/// `R′ ≤ q·R + δ`, since moving each value by δ adds at most δ to a radius. To a diameter or a
/// range it adds 2δ, so there it is `D′ ≤ q·D + 2δ`. A box has that in each side, with δⱼ.
pub fn contraction(
    transition: &Transition,
    claim: &Contraction,
    ulps: u64,
    ledger: &mut Ledger,
) -> Result<Contracted, Rejection> {
    let nothing = Contracted { ratio_squared: None, is_blunt: false };
    let Some((ball, next_ball)) = balls(transition) else { return Ok(nothing) };
    let Transition { before, after, space, tolerances, .. } = transition;
    let round = transition.round();
    let radii_squared = || [ball, next_ball].map(|ball| ball.radius_squared.clone());
    let boxes = [before, after].map(|stage| BoundingBox { space, stage });
    // The two squared sizes, the factor q² and the number of δ that bound them, and the box's factor.
    let (sizes_squared, bound, box_q) = match claim {
        Contraction::NotClaimed => return Ok(nothing),
        Contraction::Radius { q_squared } => (radii_squared(), Some((q_squared, 1)), None),
        Contraction::Diameter { q_squared } => {
            let diameter_squared = before.extent.needed_diameter_squared(round)?;
            let next_diameter_squared = after.extent.needed_diameter_squared(round + 1)?;
            ([diameter_squared.clone(), next_diameter_squared.clone()], Some((q_squared, 2)), None)
        }
        Contraction::CoordinateRange { q_squared } => {
            let axis = transition.header.setting.axis_of(round);
            let range_squared =
                |each: &BoundingBox| space.unscaled(&each.side(axis).length(space).squared());
            (boxes.each_ref().map(range_squared), Some((q_squared, 2)), None)
        }
        Contraction::Box { q } => {
            (boxes.each_ref().map(|each| space.unscaled(&each.diagonal_squared())), None, Some(q))
        }
        Contraction::RadiusAndBox { q_squared, box_q } => {
            (radii_squared(), Some((q_squared, 1)), Some(box_q))
        }
    };

    // The claim for the outputs, and for outputs that had stayed where they were.
    let [still, real] = [0, 1].map(|later: usize| {
        let sides = box_q.map(|q| side_errors(q, &boxes[0], &boxes[later]));
        let [size_squared, next_squared] = [&sizes_squared[0], &sizes_squared[later]];
        move |delta: &Delta| {
            let is_small = |(q_squared, deltas): (&Fraction, u8)| {
                let allowance = &delta.length * Fraction::whole(deltas);
                root_at_most(next_squared, [&(q_squared * size_squared), &allowance.squared()])
            };
            bound.is_none_or(is_small)
                && sides.as_ref().is_none_or(|sides| sides.are_within(space, delta))
        }
    });
    ledger.decide(transition.obligation(Check::Contraction), tolerances, &real)?;
    let [size_squared, next_squared] = &sizes_squared;
    let has_size = size_squared.sign().is_gt();
    Ok(Contracted {
        ratio_squared: has_size.then(|| next_squared / size_squared),
        is_blunt: !(has_size && real(&Delta::zero())) && still(&tolerances.at(ulps)),
    })
}

/// For each side, the δⱼ at which `side′ ≤ q·side + 2δⱼ` holds.
fn side_errors(q: &Fraction, before: &BoundingBox, after: &BoundingBox) -> AxisErrors {
    let mut errors = AxisErrors::default();
    let space = before.space;
    for (side, next) in before.sides().zip(after.sides()) {
        let excess = next.length(space) - q * side.length(space);
        errors.add(side.exponent(space), excess / Fraction::whole(2));
    }
    errors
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
