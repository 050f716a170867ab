//! The least inflation λ* at which some exact balls meet. Its square has the form a + b√c.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::certificate::Int;
use crate::certificate::answers::{self as stated, Inflation};
use crate::verify::arithmetic::{Combination, Distances, Fraction, Value, surd_sign};
use crate::verify::geometry::{Ball, BallId, Balls};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// `a + b√c`, where c is not negative.
pub struct Surd {
    a: Fraction,
    b: Fraction,
    c: Fraction,
}

impl Surd {
    fn compare(&self, x: &Fraction) -> Ordering {
        surd_sign(&(&self.a - x), &self.b, &self.c)
    }
}

pub enum LeastInflation {
    /// No inflation joins the balls.
    Never,
    Squared(Surd),
}

impl LeastInflation {
    pub fn squared_is_at_most(&self, bound: &Fraction) -> bool {
        match self {
            Self::Never => false,
            Self::Squared(squared) => squared.compare(bound).is_le(),
        }
    }
}

pub fn prove_inflation(balls: Balls, stated: &Inflation) -> Result<LeastInflation, Rejection> {
    match stated {
        Inflation::Never(pair) => {
            require_apart(balls, *pair).at("never")?;
            Ok(LeastInflation::Never)
        }
        Inflation::Least(least) => {
            prove_least(balls, least).at("least").map(LeastInflation::Squared)
        }
    }
}

/// Two balls of radius zero stay two points, however much they are inflated.
fn require_apart(balls: Balls, [i, j]: [usize; 2]) -> Result<(), Rejection> {
    let count = balls.numbered.len();
    for ball in [i, j] {
        require!(ball < count, Flaw::Witness, "ball {ball}", "there are {count}");
        let is_point = balls.numbered[ball].radius_squared.sign().is_eq();
        require!(is_point, Flaw::Witness, "ball {ball}", "its radius is not 0");
    }
    let center = balls.locate(balls.numbered[j].center.clone());
    let apart = balls.numbered[i].distance_squared(&center.distances).sign().is_gt();
    require!(apart, Flaw::Witness, "balls {i} and {j}", "they have the same centre");
    Ok(())
}

/// Proves that the stated ℓ is λ*², and returns it.
///
/// The stated point x lies in every ball inflated by √ℓ, so λ*² ≤ ℓ. It also lies on the sphere of
/// each listed ball, and is the mean of their centres with shares sⱼ ≥ 0. Let y lie in all balls at
/// some ℓ′ < ℓ. By Lagrange's identity,
///
/// ```text
///     |y − x|² + ℓ·Σ sⱼ·Rⱼ²  =  Σ sⱼ·|y − Cⱼ|²  ≤  ℓ′·Σ sⱼ·Rⱼ²,
/// ```
///
/// so y = x. But a listed ball has a positive radius, and loses x as it shrinks. So there is no y.
fn prove_least(balls: Balls, proof: &stated::LeastInflation) -> Result<Surd, Rejection> {
    let [a, b] = proof.squared.each_ref().map(Fraction::from);
    let least = Surd { a, b, c: Fraction::whole(proof.radicand.0.clone()) };
    let c = &least.c;
    let real = c.sign().is_gt() || (c.sign().is_eq() && least.b.sign().is_eq());
    require!(real, Flaw::Figure, at = "radicand", "{c}", "it must be positive, or 0 and unused");
    let sign = least.compare(&Fraction::zero());
    require!(sign.is_ge(), Flaw::Figure, at = "squared", "a negative number", "it is a square");

    let x = SurdPoint::read(balls, &proof.multipliers, &proof.radicand.0).at("multipliers")?;
    // How |x − C|² compares with ℓ·R².
    let side = |ball: &Ball| {
        let rational =
            ball.distance_squared(&x.rational_distances) - &least.a * &ball.radius_squared;
        let radical = x.radical_distances.mean(&ball.center) - &least.b * &ball.radius_squared;
        surd_sign(&rational, &radical, c)
    };
    for &ball in balls.members {
        let inside = side(balls.ball(ball)).is_le();
        require!(inside, Flaw::Shallow, at = "point", "a common point", "it is outside {ball}");
    }
    let listed = || proof.multipliers.iter().map(|(ball, _)| BallId(*ball));
    // Nothing is below ℓ = 0.
    let binds = sign.is_eq() || listed().any(|ball| balls.ball(ball).radius_squared.sign().is_gt());
    require!(
        binds,
        Flaw::NotOptimal,
        at = "multipliers",
        "balls of radius 0 alone",
        "one must grow"
    );
    for ball in listed() {
        let on_sphere = side(balls.ball(ball)).is_eq();
        require!(
            on_sphere,
            Flaw::NotOptimal,
            at = "multipliers",
            "{ball}",
            "the point is inside it"
        );
    }

    let lower = Fraction::from(&proof.lower);
    let upper = Fraction::from(&proof.upper);
    require!(
        least.compare(&lower).is_ge(),
        Flaw::Figure,
        at = "lower",
        "{lower}",
        "λ*² is below it"
    );
    require!(
        least.compare(&upper).is_le(),
        Flaw::Figure,
        at = "upper",
        "{upper}",
        "λ*² is above it"
    );
    for (part, weights) in [&x.rational, &x.radical].into_iter().enumerate() {
        let stated = proof.point.iter().map(|pair| &pair[part]);
        weights.require_coordinates(balls.space, &x.rational.total, stated).at("point")?;
    }
    Ok(least)
}

/// The mean x of the values with the weights `rational + √c·radical`. The radical weights add up
/// to 0, so the total W is rational, and |x − v|² = `rational_distances + √c·radical_distances`.
struct SurdPoint {
    rational: Combination<Value>,
    radical: Combination<Value>,
    rational_distances: Distances,
    radical_distances: Distances,
}

impl SurdPoint {
    /// The blend of balls whose multipliers `[p, q]` stand for p + q√c.
    fn read(balls: Balls, stated: &[(usize, [Int; 2])], c: &BigInt) -> Result<Self, Rejection> {
        let space = balls.space;
        let size = stated.len();
        let most = space.dimension() + 1;
        require!(size <= most, Flaw::Weights, "{size} multipliers", "at most d + 1 = {most}");
        let count = balls.numbered.len();
        for (ball, pair) in stated {
            require!(*ball < count, Flaw::Weights, "ball {ball}", "there are {count}");
            let [p, q] = pair.each_ref().map(|x| Fraction::whole(x.0.clone()));
            let real = c.is_positive() || q.sign().is_eq();
            require!(real, Flaw::Weights, "a multiple of √0", "it must be written as 0");
            let negative = surd_sign(&p, &q, &Fraction::whole(c.clone())).is_lt();
            require!(
                !negative,
                Flaw::Weights,
                "a negative multiplier on ball {ball}",
                "none may be"
            );
        }
        let [rational, radical] = [0, 1].map(|part| {
            let terms = stated.iter().map(|(ball, pair)| (BallId(*ball), pair[part].0.clone()));
            Combination::new(terms.collect()).expand(|ball| &balls.ball(ball).center)
        });
        let total = &rational.total;
        let proper = total.is_positive() && radical.total.is_zero();
        require!(proper, Flaw::Weights, "another total", "it must be positive and rational");

        // |x − v|² = (2W·moment − mutual moment) / 2W², as in `Distances::of`. The moment is linear
        // in the weights and the mutual moment is quadratic, so each splits into the two parts.
        let distances = |weights: &Combination<Value>, mutual: BigInt| {
            let numerator = |value| ((weights.moment(space, Value(value)) * total) << 1) - &mutual;
            Distances::new((0..balls.values).map(numerator).collect(), (total * total) << 1)
        };
        let rational_mutual =
            rational.mutual_moment(&rational, space) + c * radical.mutual_moment(&radical, space);
        let radical_mutual = rational.mutual_moment(&radical, space) << 1;
        Ok(Self {
            rational_distances: distances(&rational, rational_mutual),
            radical_distances: distances(&radical, radical_mutual),
            rational,
            radical,
        })
    }
}
