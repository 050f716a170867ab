//! The types that processes compute in.

use serde::{Deserialize, Serialize};

use super::names::names;

/// What a decimal in a file means, and which spacing the tolerance is counted in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum NumberType {
    /// A decimal means the nearest double.
    #[default]
    F64,
    /// A decimal means the nearest single-precision float.
    F32,
    /// A decimal means itself, and there is no tolerance.
    Exact,
    /// A decimal means the nearest half-precision float.
    F16,
    /// A decimal means the nearest `bfloat16`.
    Bf16,
}

names!(
    NumberType,
    "number type",
    F64 = "f64",
    F32 = "f32",
    Exact = "exact",
    F16 = "f16",
    Bf16 = "bf16"
);

/// 2^`exponent`, from the least normal double to the greatest power. `powi` need not be exact.
pub(crate) fn two_to(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

impl NumberType {
    /// The bits after the point, and the greatest exponent. The least normal number has 1 minus
    /// that exponent. Exact numbers are held in doubles where they can be.
    pub(crate) fn layout(self) -> (i32, i32) {
        match self {
            Self::F64 | Self::Exact => (52, 1023),
            Self::F32 => (23, 127),
            Self::F16 => (10, 15),
            Self::Bf16 => (7, 127),
        }
    }

    /// Whether it is a float with fewer bits than a double.
    pub(crate) fn is_narrow(self) -> bool {
        self == Self::F32 || self.is_half()
    }

    /// Whether it has 16 bits.
    pub(crate) fn is_half(self) -> bool {
        matches!(self, Self::F16 | Self::Bf16)
    }

    /// So many decimal digits tell all its numbers apart: 1 + ⌈(bits + 1)·log₁₀ 2⌉.
    pub(crate) fn digits(self) -> usize {
        1 + (f64::from(self.layout().0 + 1) * std::f64::consts::LOG10_2).ceil() as usize
    }

    /// Its greatest finite number.
    pub(crate) fn largest(self) -> f64 {
        let (bits, greatest) = self.layout();
        (2.0 - two_to(-bits)) * two_to(greatest)
    }

    /// Its number nearest to `x`, with ties to even. It is infinite if `x` is too large.
    pub(crate) fn round(self, x: f64) -> f64 {
        if !self.is_half() {
            return if self == Self::F32 { f64::from(x as f32) } else { x };
        }
        let (bits, greatest) = self.layout();
        let exponent = (x.abs().to_bits() >> 52) as i32 - 1023;
        let spacing = two_to(exponent.clamp(1 - greatest, greatest) - bits);
        let rounded = (x / spacing).round_ties_even() * spacing;
        if rounded.abs() > self.largest() { f64::INFINITY.copysign(x) } else { rounded }
    }

    /// Whether `x` is one of its numbers.
    pub(crate) fn holds(self, x: f64) -> bool {
        self.round(x) == x || x.is_nan()
    }

    /// The float with these `bits`.
    pub(crate) fn decode(self, bits: u64) -> f64 {
        match self {
            Self::F64 | Self::Exact => f64::from_bits(bits),
            Self::F32 => f32::from_bits(bits as u32).into(),
            Self::Bf16 => f32::from_bits((bits as u32) << 16).into(),
            Self::F16 => {
                let (biased, fraction) = ((bits >> 10 & 0x1f) as i32, (bits & 0x3ff) as f64);
                let magnitude = match biased {
                    0 => fraction * two_to(-24),
                    31 if fraction == 0.0 => f64::INFINITY,
                    31 => f64::NAN,
                    _ => (1024.0 + fraction) * two_to(biased - 25),
                };
                if bits >> 15 == 1 { -magnitude } else { magnitude }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn half_floats_round_to_their_nearest_neighbour_with_ties_to_even() {
        for (numbers, infinity) in [(NumberType::F16, 0x7c00), (NumberType::Bf16, 0x7f80)] {
            assert_eq!(numbers.decode(infinity - 1), numbers.largest());
            assert_eq!(numbers.decode(infinity | 0x8000), f64::NEG_INFINITY);
            assert!(numbers.decode(infinity + 1).is_nan() && numbers.round(f64::NAN).is_nan());
            for bits in 0..infinity - 1 {
                let [low, high] = [bits, bits + 1].map(|bits| numbers.decode(bits));
                let tie = low.midpoint(high);
                let even = if bits % 2 == 0 { low } else { high };
                let rounded = [low, tie.next_down(), tie, tie.next_up()].map(|x| numbers.round(x));
                assert_eq!(rounded, [low, low, even, high]);
                assert_eq!(numbers.round(-tie), -even);
            }
        }
        assert_eq!([65519.0, 65520.0].map(|x| NumberType::F16.round(x)), [65504.0, f64::INFINITY]);
        assert_eq!(NumberType::F16.decode(0x3555), 0.333251953125);
        assert_eq!(
            Vec::from_iter(NumberType::ALL.iter().map(|numbers| numbers.digits())),
            [17, 9, 17, 5, 4]
        );
    }
}
