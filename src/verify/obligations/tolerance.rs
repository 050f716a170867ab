//! The tolerance δ: how far an output may lie from an ideal one, in the input's unit.
//!
//! ```text
//!     δ   =  ulps · (spacing at the largest norm of a correct value)  +  atol·√d  +  rtol·R
//!     δⱼ  =  ulps · (spacing at the magnitude of coordinate j)        +  atol     +  rtol·R
//! ```
//!
//! The first bounds a length, and the second one coordinate. R is the radius of the round's
//! correct values. The two roots are rounded up, by [`root_ceiling`].

use super::Extent;
use crate::certificate::Format;
use crate::certificate::execution::Execution;
use crate::trace::{Header, NumberType};
use crate::verify::arithmetic::{Fraction, root_ceiling};

/// A round is at the noise floor if its radius is at most so many times δ. Above that, even the
/// slowest contraction of the paper, √15/4, gains more than δ.
const NOISE_FLOOR: u64 = 32;

/// The distance between neighbouring numbers of this type, at a magnitude whose ⌊log₂⌋ is
/// `exponent`. `None` stands for the magnitude 0.
fn spacing_at(numbers: NumberType, exponent: Option<i64>) -> Fraction {
    // IEEE 754: the bits after the point, and the exponent of the least normal number.
    let (fraction_bits, least_exponent) = match numbers {
        NumberType::F64 => (52, -1022),
        NumberType::F32 => (23, -126),
        NumberType::F16 => (10, -14),
        NumberType::Bf16 => (7, -126),
        NumberType::Exact => return Fraction::zero(),
    };
    // Subnormal numbers, and 0, are spaced as the least normal ones are.
    let exponent = exponent.map_or(least_exponent, |exponent| exponent.max(least_exponent));
    Fraction::power_of_two(exponent - fraction_bits)
}

/// The same at the length whose square is given, for which ⌊log₂ √x⌋ = ⌊⌊log₂ x⌋ / 2⌋.
pub fn spacing(numbers: NumberType, length_squared: &Fraction) -> Fraction {
    spacing_at(numbers, length_squared.floor_log2().map(|log| log.div_euclid(2)))
}

/// One round's δ as a function of the ulps.
#[derive(Clone)]
pub struct Tolerances {
    numbers: NumberType,
    /// The type in which scores are computed.
    of_scores: NumberType,
    /// What one more ulp adds to δ.
    ulp: Fraction,
    /// `atol·√d + rtol·R`.
    allowance: Fraction,
    /// `atol + rtol·R`.
    coordinate_allowance: Fraction,
}

impl Tolerances {
    /// Those of `round`. `fit_type` says whether its outputs are all of the header's number type.
    /// The last round stands in for its own outputs.
    pub fn of(
        proof: &Execution,
        format: Format,
        header: &Header,
        round: &Extent,
        fit_type: bool,
    ) -> Self {
        // Outputs that are not of a narrow type were not rounded to it, whatever the header says.
        let numbers = match format {
            Format::Second if !fit_type => NumberType::F64,
            Format::First | Format::Second => header.numbers,
        };
        let atol = Fraction::from(&proof.atol.exact());
        let rtol = Fraction::from(&proof.rtol.exact());
        // A round that is not finite has no radius, and has failed.
        let relative = match &round.ball {
            // The radius is at most the largest norm, unless that is capped by `Suspects`.
            Some(ball) => root_ceiling(
                &(rtol.squared() * (&ball.radius_squared).min(&round.largest_norm_squared)),
            ),
            None => Fraction::zero(),
        };
        let absolute = root_ceiling(&(atol.squared() * Fraction::whole(header.setting.d)));
        // A server's mean may be promoted to a wider type, while its clients' scores are not.
        let of_scores = if header.is_server() && round.fit_type { header.numbers } else { numbers };
        Self {
            numbers,
            of_scores,
            ulp: spacing(numbers, &round.largest_norm_squared),
            allowance: absolute + &relative,
            coordinate_allowance: atol + relative,
        }
    }

    /// No tolerance at all.
    pub fn none() -> Self {
        Self {
            numbers: NumberType::Exact,
            of_scores: NumberType::Exact,
            ulp: Fraction::zero(),
            allowance: Fraction::zero(),
            coordinate_allowance: Fraction::zero(),
        }
    }

    /// Only `ulp`, for a length.
    pub fn of_ulp(ulp: Fraction) -> Self {
        Self { ulp, ..Self::none() }
    }

    /// The tolerances of a length whose δ is the sum of both.
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            allowance: self.allowance.plus_compactly(&other.allowance),
            ..Self::of_ulp(self.ulp.plus_compactly(&other.ulp))
        }
    }

    pub fn at(&self, ulps: u64) -> Delta {
        Delta {
            length: &self.ulp * Fraction::whole(ulps) + &self.allowance,
            allowance: self.allowance.clone(),
            ulps,
            is_exact: false,
            numbers: self.numbers,
            of_scores: self.of_scores,
            coordinate_allowance: self.coordinate_allowance.clone(),
        }
    }

    /// At as many ulps as `other`, or exact if that is.
    pub fn like(&self, other: &Delta) -> Delta {
        if other.is_exact { Delta::zero() } else { self.at(other.ulps) }
    }
}

/// The tolerance at some number of ulps.
pub struct Delta {
    /// δ.
    pub length: Fraction,
    /// The part of it that `atol` and `rtol` make.
    pub allowance: Fraction,
    ulps: u64,
    /// Whether it stands for no tolerance at all.
    is_exact: bool,
    numbers: NumberType,
    of_scores: NumberType,
    coordinate_allowance: Fraction,
}

impl Delta {
    pub fn zero() -> Self {
        Self { is_exact: true, ..Tolerances::none().at(0) }
    }

    /// δ².
    pub fn squared(&self) -> Fraction {
        self.length.squared()
    }

    /// δⱼ, for a coordinate whose magnitude has this ⌊log₂⌋.
    pub fn in_coordinate(&self, exponent: Option<i64>) -> Fraction {
        Fraction::whole(self.ulps) * spacing_at(self.numbers, exponent) + &self.coordinate_allowance
    }

    /// The ulps times the spacing at another length.
    pub fn ulps_at(&self, length_squared: &Fraction) -> Fraction {
        Fraction::whole(self.ulps) * spacing(self.numbers, length_squared)
    }

    /// The same for the square root of a score.
    pub fn score_ulps_at(&self, score: &Fraction) -> Fraction {
        Fraction::whole(self.ulps) * spacing(self.of_scores, score)
    }

    /// Whether δ > 0 and `R ≤ 32·δ`, so that the checks of a round with this radius say little.
    pub fn drowns(&self, radius_squared: &Fraction) -> bool {
        let floor = &self.length * Fraction::whole(NOISE_FLOOR);
        floor.sign().is_gt() && *radius_squared <= floor.squared()
    }
}
