//! The size of one round's correct values.

use crate::certificate::execution as stated;
use crate::trace::{Header, Numbering, Suspects};
use crate::verify::arithmetic::{Fraction, Space, Value, require_figure};
use crate::verify::geometry::EnclosingBall;
use crate::verify::rejection::{Locate, Rejection, absent, present};

/// Lengths are in the input's unit, and values are numbered within the round.
pub struct Extent {
    /// The distinct finite values of correct processes, in order.
    pub correct: Vec<Value>,
    /// At a server, those of them that may be attackers all the same.
    pub suspects: Option<Suspects>,
    /// Their largest squared norm, as far as it counts beside the `suspects`.
    pub largest_norm_squared: Fraction,
    /// Whether they all are of the header's number type.
    pub fit_type: bool,
    /// Their smallest ball, if the round is *finite*: there are correct values, and all are finite.
    pub ball: Option<EnclosingBall>,
    /// Their squared diameter, if the certificate states it. A check that needs it asks for it.
    pub diameter_squared: Option<Fraction>,
}

impl Extent {
    /// Measures `round`, whose values make up `space`, and proves the figures that are `stated` of it.
    pub fn prove(
        header: &Header,
        round: &Numbering,
        space: &Space,
        stated: Option<&stated::Extent>,
    ) -> Result<Self, Rejection> {
        let held = round.correct_values(header);
        let finite = !held.is_empty() && held.iter().all(Option::is_some);
        let mut correct = Vec::from_iter(held.into_iter().flatten().map(Value));
        correct.sort_unstable();
        correct.dedup();

        let norms = correct.iter().map(|&value| space.norm_squared(value).clone());
        let mut largest = norms.fold(0.into(), Ord::max);
        let suspects = round.suspects(header);
        let trusted = suspects
            .as_ref()
            .map(|suspects| suspects.largest_trusted(|value| space.norm_squared(Value(value))));
        // Values that are all 0 give no scale, and an iterative solver needs one.
        if let Some(trusted) = trusted.filter(|trusted| trusted.bits() > 0) {
            largest = largest.min(trusted << (2 * Suspects::BITS));
        }
        let largest_norm_squared = space.unscaled(&Fraction::whole(largest));
        let fit_type = correct.iter().all(|&value| space.point(value).fits(header.numbers));
        if !finite {
            absent(stated, "extent")?;
            return Ok(Self {
                correct,
                suspects,
                largest_norm_squared,
                fit_type,
                ball: None,
                diameter_squared: None,
            });
        }

        let stated = present(stated, "extent")?;
        let ball = EnclosingBall::prove(space, &correct, &stated.center, round.values.len())
            .at("extent.center")?;
        require_figure("extent.radius_squared", &stated.radius_squared, &ball.radius_squared)?;

        let mut diameter_squared = None;
        if let Some(stated) = &stated.diameter_squared {
            let truth = space.unscaled(&Fraction::whole(ball.diameter_squared(space, &correct)));
            require_figure("extent.diameter_squared", stated, &truth)?;
            diameter_squared = Some(truth);
        }

        Ok(Self {
            correct,
            suspects,
            largest_norm_squared,
            fit_type,
            ball: Some(ball),
            diameter_squared,
        })
    }

    /// Whether the round is finite, and its correct values differ.
    pub fn has_radius(&self) -> bool {
        self.ball.as_ref().is_some_and(|ball| ball.radius_squared.sign().is_gt())
    }

    /// The squared diameter, for a check that cannot do without it.
    pub fn needed_diameter_squared(&self, round: usize) -> Result<&Fraction, Rejection> {
        present(self.diameter_squared.as_ref(), "extent.diameter_squared").in_round(round)
    }
}
