//! Families of balls: a point of all of them, a proof that there is none, and the deepest point.
//!
//! *Multipliers* are positive weights mⱼ on exact balls B(Cⱼ, Rⱼ). Writing out each centre's
//! weights, whose total is Wⱼ, gives their *blend* x: the mean of the centres with shares sⱼ in
//! proportion to mⱼ·Wⱼ. Lagrange's identity on the centres says that for every point y
//!
//! ```text
//!     Σ sⱼ·|y − Cⱼ|²  =  |y − x|² + Σ sⱼ·|x − Cⱼ|².                              (1)
//! ```

use num_traits::Signed;

use super::{Ball, BallId};
use crate::certificate::Weights;
use crate::certificate::balls::DeepestPoint;
use crate::verify::arithmetic::{Combination, Distances, Fraction, Space, Value, require_figure};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// Some balls, all inflated by one factor λ.
#[derive(Clone, Copy)]
pub struct Balls<'a> {
    pub space: &'a Space<'a>,
    /// The centres are weights on the first so many values of the space.
    pub values: usize,
    /// All balls that have a number.
    pub numbered: &'a [Ball],
    /// Those that belong to the family, in order.
    pub members: &'a [BallId],
    /// It is not negative.
    pub lambda_squared: &'a Fraction,
}

/// A point, with its distances to the values.
pub struct Located {
    pub point: Combination<Value>,
    pub distances: Distances,
}

/// The point whose least depth in a family is greatest.
pub struct Deepest {
    pub located: Located,
    /// That depth. The balls meet exactly if it is not negative.
    pub slack: Fraction,
}

/// The two sides of a proof that balls do not meet.
///
/// At a point y of all the blended balls, the left side of (1) is at most λ²·`radius_squared`.
/// The right side is at least `spread`. So they meet only if `spread ≤ λ²·radius_squared`.
pub struct Separation {
    /// `Σ sⱼ·|x − Cⱼ|²`.
    pub spread: Fraction,
    /// `Σ sⱼ·Rⱼ²`.
    pub radius_squared: Fraction,
}

impl<'a> Balls<'a> {
    pub fn ball(self, ball: BallId) -> &'a Ball {
        &self.numbered[ball.0]
    }

    pub fn locate(self, point: Combination<Value>) -> Located {
        Located { distances: Distances::of(&point, self.space, self.values), point }
    }

    /// The members in which x is not shown to have `depth`, in order.
    pub fn shallow(self, x: &'a Distances, depth: &'a Fraction) -> impl Iterator<Item = BallId> {
        let depth_ceiling = depth.ceil_shifted(Distances::FIXED_BITS);
        self.members.iter().copied().filter(move |&member| {
            let ball = self.ball(member);
            !ball.clearly_has_depth(x, self.lambda_squared, &depth_ceiling)
                && !ball.has_depth(x, self.lambda_squared, depth)
        })
    }

    /// x must be shown to have `depth` in every member.
    pub fn require_depth(self, x: &Distances, depth: &Fraction) -> Result<(), Rejection> {
        match self.shallow(x, depth).next() {
            None => Ok(()),
            Some(ball) => Err(Rejection::new(
                Flaw::Shallow,
                format_args!("a point of depth {} in every ball", self.space.unscaled(depth)),
                format_args!("that is not shown for {ball}"),
            )),
        }
    }

    /// Reads multipliers, and gives them with their blend.
    pub fn blend(
        self,
        stated: &Weights,
    ) -> Result<(Combination<BallId>, Combination<Value>), Rejection> {
        let count = self.numbered.len();
        let multipliers = Combination::<BallId>::read_support(stated, count, self.space)?;
        for (ball, multiplier) in &multipliers.terms {
            let is_member = self.members.binary_search(ball).is_ok();
            require!(is_member, Flaw::Witness, "{ball}", "it is no candidate here");
            require!(self.ball(*ball).is_exact(), Flaw::Witness, "{ball}", "it is not exact");
            require!(multiplier.is_positive(), Flaw::Witness, "{ball}", "its multiplier is 0");
        }
        let blend = multipliers.expand(|ball| &self.ball(ball).center);
        Ok((multipliers, blend))
    }

    /// What these multipliers show of their balls.
    pub fn separation(self, stated: &Weights) -> Result<Separation, Rejection> {
        let (multipliers, blend) = self.blend(stated)?;
        let mean = |figure: fn(&Ball) -> &Fraction| {
            let mut sum = Fraction::zero();
            for (member, multiplier) in &multipliers.terms {
                let ball = self.ball(*member);
                sum = sum + figure(ball) * Fraction::whole(multiplier * &ball.center.total);
            }
            sum / Fraction::whole(blend.total.clone())
        };
        Ok(Separation {
            // By Lagrange's identity in each ball, the blend's variance is the spread of the
            // centres plus the mean of their own variances.
            spread: blend.variance(self.space) - mean(|ball| &ball.variance),
            radius_squared: mean(|ball| &ball.radius_squared),
        })
    }

    /// Proves that the blend x of these multipliers is the deepest point.
    ///
    /// Let x have the same depth s in all blended balls. By (1), the mean depth of another point y
    /// in them is s − |y − x|², so y is less deep than s in one of them. If x has at least the
    /// depth s in all other balls too, it is therefore the one deepest point.
    pub fn deepest(self, stated: &Weights) -> Result<Deepest, Rejection> {
        let (multipliers, blend) = self.blend(stated)?;
        let located = self.locate(blend);
        let depth = |ball| self.ball(ball).depth(&located.distances, self.lambda_squared);
        let blended = Vec::from_iter(multipliers.members());
        let first = blended[0];
        let slack = depth(first);
        for &ball in &blended[1..] {
            require!(
                depth(ball) == slack,
                Flaw::NotOptimal,
                "a point that is equally deep in {first} and {ball}",
                "its depths there differ"
            );
        }
        let others = self.members.iter().copied().filter(|ball| !blended.contains(ball));
        let others = Balls { members: &Vec::from_iter(others), ..self };
        others.require_depth(&located.distances, &slack)?;
        Ok(Deepest { located, slack })
    }

    /// [`Self::deepest`], where the certificate also states the coordinates and the slack.
    pub fn stated_deepest(self, stated: &DeepestPoint) -> Result<Deepest, Rejection> {
        let deepest = self.deepest(&stated.multipliers).at("multipliers")?;
        let point = &deepest.located.point;
        point.require_coordinates(self.space, &point.total, stated.point.iter()).at("point")?;
        require_figure("slack", &stated.slack, &self.space.unscaled(&deepest.slack))?;
        Ok(deepest)
    }
}
