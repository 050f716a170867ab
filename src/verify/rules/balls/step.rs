//! The `step` inequality, which is all that the paper's proofs use of an output c.
//!
//! For a point p of all safe areas and each candidate ball B(C, R) of the view, the proof of
//! Lemma 4.1 shows that
//!
//! ```text
//!     |c − C|² + |c − p|²/α²  ≤  λ²R².                                            (1)
//! ```
//!
//! Let a be the mean of C and p with the weights 1 and 1/α². By Lagrange's identity the left side
//! is (1 + 1/α²)·|c − a|² + |C − p|²/(1 + α²). So (1) says that c lies in B(a, σ), where
//!
//! ```text
//!     σ²  =  (λ²R² − |C − p|²/(1 + α²)) / (1 + 1/α²).
//! ```
//!
//! That is not negative, as p lies in the inflated ball. With a tolerance, |c − a| ≤ σ + δ.

use crate::verify::arithmetic::{Combination, Fraction, Space, Value, root_at_most};
use crate::verify::geometry::{Balls, Located};
use crate::verify::obligations::{Delta, Proof};
use crate::verify::rejection::Rejection;

/// One output against all the balls of its view. Lengths are scaled.
pub struct StepInequality<'a> {
    space: &'a Space<'a>,
    /// The exact balls for which (1) fails. For the others it holds at every tolerance, unless
    /// `in_doubt`.
    excesses: Vec<Excess>,
    /// Whether some ball is not exact, and not shown to meet (1).
    in_doubt: bool,
}

struct Excess {
    /// `|c − a|²`.
    offset_squared: Fraction,
    sigma_squared: Fraction,
}

impl<'a> StepInequality<'a> {
    /// `common` is p, and is proved to lie in all of `balls`.
    pub fn new(
        balls: Balls<'a>,
        alpha_squared: &Fraction,
        common: &Located,
        output: Value,
    ) -> Self {
        let space = balls.space;
        let c = balls.locate(Combination::single(output)).distances;
        // (1) says that c has at least this depth.
        let needed = common.point.distance_squared(space, output) / alpha_squared;
        let one_plus_alpha_squared = alpha_squared + Fraction::one();
        // This is 1 / (1 + 1/α²).
        let share = alpha_squared / &one_plus_alpha_squared;

        let mut inequality = Self { space, excesses: Vec::new(), in_doubt: false };
        for ball in balls.shallow(&c, &needed).map(|ball| balls.ball(ball)) {
            if !ball.is_exact() {
                inequality.in_doubt = true;
                continue;
            }
            let inflated_squared = balls.lambda_squared * &ball.radius_squared;
            let to_common_squared = ball.distance_squared(&common.distances);
            let sigma_squared =
                (inflated_squared - to_common_squared / &one_plus_alpha_squared) * &share;
            // The left side of (1) exceeds the right by (1 + 1/α²)·(|c − a|² − σ²).
            let shortfall = &needed - ball.depth(&c, balls.lambda_squared);
            let offset_squared = shortfall * &share + &sigma_squared;
            inequality.excesses.push(Excess { offset_squared, sigma_squared });
        }
        inequality
    }
}

impl Proof for StepInequality<'_> {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(!self.in_doubt && !self.fails(delta)?)
    }

    /// An exact ball is a candidate, so one that is missed by more than δ is enough.
    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        let delta_squared = self.space.scaled(&delta.squared());
        Ok(self.excesses.iter().any(|Excess { offset_squared, sigma_squared }| {
            !root_at_most(offset_squared, [sigma_squared, &delta_squared])
        }))
    }
}
