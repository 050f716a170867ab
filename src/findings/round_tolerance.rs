//! One round's tolerance: δ = ulps·ulp + atol·√d + rtol·R, and the same for one coordinate.

use super::Extent;
use super::tolerance::{Level, Scale, root_ceiling, spacing, spacing_at};
use crate::certificate::Tolerance;
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate_root, rational};
use crate::trace::{Header, Model, NumberType, Setting};

/// A radius of at most so many δ is noise: the paper's slowest contraction gains about δ there.
pub(crate) const NOISE_FLOOR: u64 = 32;

#[derive(Clone)]
pub(crate) struct RoundTolerance {
    /// The type whose spacing counts, which is the header's unless the outputs belie it.
    pub numbers: NumberType,
    /// That of scores. A server's mean may be promoted to a wider type, while they are not.
    pub of_scores: NumberType,
    /// For a length.
    pub length: Scale,
    /// `atol + rtol·R`.
    coordinate_allowance: Rational,
    /// δ at the tolerance that was asked for.
    pub delta: Rational,
    /// Whether δ > 0 and `R ≤ 32·δ`.
    pub noise_floor: bool,
}

impl RoundTolerance {
    /// Those of `round`. `fit_type` says whether its outputs are all of the header's number type.
    pub fn new(header: &Header, asked: &Tolerance, round: &Extent, fit_type: bool) -> Self {
        let d = header.setting.d;
        let numbers = if fit_type { header.numbers } else { NumberType::F64 };
        let [atol, rtol] = [asked.atol, asked.rtol_for(header.setting.rule)]
            .map(|x| if x.is_zero() { Rational::ZERO } else { rational(&x.exact()) });
        let radius_squared = round.ball.as_ref().map(|ball| &ball.radius_squared);
        // The radius is at most the largest norm, unless that is capped by `Suspects`.
        let counted_squared = radius_squared.map(|x| x.min(&round.largest_norm_squared));
        let relative =
            counted_squared.map_or(Rational::ZERO, |x| root_ceiling(&(rtol.square() * x)));
        let length = Scale {
            ulp: spacing(numbers, &round.largest_norm_squared),
            allowance: root_ceiling(&((&atol).square() * Rational::from(d))) + &relative,
            per_atol: (d as f64).sqrt(),
            per_rtol: counted_squared.map_or(0.0, approximate_root),
        };
        let delta = length.at(Level::Ulps(asked.ulps_for(header.setting.n, header.numbers)));
        let floor_squared = (&delta * Rational::from(NOISE_FLOOR)).square();
        Self {
            numbers,
            of_scores: if header.is_server() && round.fit_type { header.numbers } else { numbers },
            length,
            coordinate_allowance: atol + relative,
            noise_floor: delta > 0 && radius_squared.is_some_and(|x| *x <= floor_squared),
            delta,
        }
    }

    /// For a coordinate whose magnitude has this ⌊log₂⌋, or is 0.
    pub fn coordinate(&self, exponent: Option<i64>) -> Scale {
        Scale {
            ulp: spacing_at(self.numbers, exponent),
            allowance: self.coordinate_allowance.clone(),
            per_atol: 1.0,
            per_rtol: self.length.per_rtol,
        }
    }

    /// How much a distance may differ from `√width_squared` and still tie with it: 2δ for its ends,
    /// and a term for the rounding of a long sum of squares, which grows like √d.
    /// In the open model a width may be far above the correct values, so that 2δ does not cover its ulps.
    pub fn tie(&self, setting: &Setting, width_squared: &Rational) -> Scale {
        let growth = (setting.d.isqrt() / 16).max(usize::from(setting.model == Model::Open));
        let mut tie = self.length.plus(&self.length);
        tie.ulp += spacing(self.numbers, width_squared) * Rational::from(growth);
        tie
    }
}
