//! The unit in the last place, in which tolerances are counted.

use crate::trace::NumberType;
use crate::verify::arithmetic::Fraction;

/// The distance between neighbouring numbers of this type, at the length whose square is given.
pub fn spacing(numbers: NumberType, length_squared: &Fraction) -> Fraction {
    // IEEE 754: the bits after the point, and the exponent of the least normal number.
    let (fraction_bits, least_exponent) = match numbers {
        NumberType::F64 => (52, -1022),
        NumberType::F32 => (23, -126),
        NumberType::Exact => return Fraction::zero(),
    };
    let exponent = match length_squared.floor_log2() {
        // ⌊log₂ √x⌋ = ⌊⌊log₂ x⌋ / 2⌋. Subnormal numbers are spaced as the least normal ones are.
        Some(log) => log.div_euclid(2).max(least_exponent),
        None => least_exponent,
    };
    Fraction::power_of_two(exponent - fraction_bits)
}
