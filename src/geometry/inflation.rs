//! The least inflation at which balls meet, exactly.

use malachite::base::num::arithmetic::traits::Lcm;

use super::deepest::Inflated;
use super::{Combination, Pool};
use crate::exact::prelude::*;
use crate::exact::{Integer, Natural, Rational, Surd, fraction, round_to_digits};
use crate::solver::Basis;

/// The precision doubles while supports repeat, but by no more than this.
const MOST_ADDED_DIGITS: i64 = 1000;

pub(crate) enum Inflation {
    /// Two balls of radius zero that lie apart.
    Never([usize; 2]),
    Least {
        /// The factor on squared radii, `a + b√c`.
        squared: Box<Surd>,
        /// The attaining point blends the balls by `plain + root·√c`. Both list the same balls, and
        /// their weights may be negative.
        plain: Combination,
        root: Combination,
    },
}

impl Pool<'_> {
    /// The least inflation of `balls`, which are at least one.
    ///
    /// Dinkelbach's iteration rises to it through rationals. Near enough, the support no longer
    /// changes, and there the optimum is a quadratic in the inflation, whose root is then confirmed.
    pub fn least_inflation(&self, balls: &[usize]) -> Inflation {
        if let Some(forced) = self.point_ball(balls) {
            return self.inflation_about(forced, balls);
        }
        let mut lambda_squared =
            Rational::try_from(self.estimate_inflation(balls).0).unwrap_or_default();
        let (mut proved, mut digits, mut tried, mut leap) = (Rational::ZERO, 20, Vec::new(), true);
        loop {
            let multipliers = self.deepest(balls, &lambda_squared).multipliers;
            let target = match self.root_on(&multipliers.values, balls) {
                Ok(found) => return found,
                Err(target) => target,
            };
            let [spread, size] = self.spread(&multipliers);
            digits += if tried.contains(&multipliers.values) {
                digits.min(MOST_ADDED_DIGITS)
            } else {
                10
            };
            tried.push(multipliers.values);
            proved = proved.max(round_to_digits(&(spread / size), digits, false));
            // Beside a huge ball the root is nearly double, and each step only halves the gap. So
            // every other try leaps to where the steps on this support would lead.
            lambda_squared = if leap {
                target.bounds(4 * digits as u64).0.max(proved.clone())
            } else {
                proved.clone()
            };
            leap = !leap;
        }
    }

    /// A ball of radius zero leaves only its centre.
    fn inflation_about(&self, forced: usize, balls: &[usize]) -> Inflation {
        let probe = self.table.probe(&self.sphere(forced).center);
        let mut hardest = (Rational::ZERO, forced);
        for &ball in balls {
            let sphere = self.sphere(ball);
            match sphere.distance_squared(&probe) {
                distance if distance == 0 => {}
                _ if sphere.size == 0 => return Inflation::Never([forced, ball]),
                distance => hardest = hardest.max((distance / sphere.radius_squared(), ball)),
            }
        }
        let listed = if hardest.1 == forced { vec![forced] } else { vec![forced, hardest.1] };
        let combination = |weight: u8| {
            Combination::new(
                listed.clone(),
                listed.iter().map(|&b| Integer::from(weight * u8::from(b == forced))).collect(),
            )
        };
        Inflation::Least {
            squared: Box::new(hardest.0.into()),
            plain: combination(1),
            root: combination(0),
        }
    }

    /// The answer, if `support` is the support at the least inflation. Otherwise the inflation at which
    /// the optimum on that support is zero, or least.
    fn root_on(&self, support: &[usize], balls: &[usize]) -> Result<Inflation, Box<Surd>> {
        // Multipliers and excesses are affine in the inflation, so those at 0 and 1 give them all.
        let families = [Rational::ZERO, Rational::ONE]
            .map(|lambda_squared| Inflated::new(self, &lambda_squared));
        let bases = families.each_ref().map(|family| Basis::spanning(family, support));
        let [[start, slope], [_, slope_at_one]] =
            bases.each_ref().map(|basis| self.spread(&Combination::of_basis(basis)));
        // The optimum is start − slope·ℓ + curve·ℓ²/2.
        let curve = &slope - slope_at_one;
        let squared = if curve == 0 {
            Surd::from(start / slope)
        } else {
            let discriminant = (&slope).square() - ((&curve * start) << 1u32);
            if discriminant < 0 {
                return Err(Box::new((slope / curve).into()));
            }
            Surd::new(slope / &curve, -Rational::ONE / curve, &discriminant)
        };
        let at_root =
            |zero: &Integer, one: &Integer| squared.affine(&zero.into(), &(one - zero).into());
        let pairs = bases[0].multipliers().iter().zip(bases[1].multipliers());
        let multipliers: Vec<Surd> = pairs.map(|(zero, one)| at_root(zero, one)).collect();
        let inside = |&ball: &usize| {
            at_root(&bases[0].excess(&families[0], ball), &bases[1].excess(&families[1], ball))
                .sign()
                .is_le()
        };
        if !(multipliers.iter().all(|m| m.sign().is_ge())
            && balls.iter().filter(|ball| !support.contains(ball)).all(inside))
        {
            return Err(squared.into());
        }
        let common: Natural = squared.a.denominator_ref().lcm(squared.b.denominator_ref());
        let part = |of: fn(&Surd) -> &Rational| {
            Combination::new(
                support.to_vec(),
                multipliers
                    .iter()
                    .map(|m| fraction(&(of(m) * Rational::from(&common))).0)
                    .collect(),
            )
        };
        Ok(Inflation::Least {
            plain: part(|m| &m.a),
            root: part(|m| &m.b),
            squared: squared.into(),
        })
    }
}
