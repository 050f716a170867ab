//! Points whose coordinates are all finite doubles, which spares most big integers.
//!
//! A double is only taken apart here. Nothing is computed in floats.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;

use super::digits::{BITS, Digits, MASK};
use crate::trace::Point;
use crate::trace::memory::Floats;

pub struct Doubles<'a> {
    points: Vec<Floats<'a>>,
    /// The least common denominator is 2 to this power.
    pub halvings: u32,
}

/// `x` as `mantissa · 2^exponent`, with an odd mantissa or with both zero.
#[inline(always)]
fn parts(x: f64) -> (i64, i32) {
    let (mantissa, exponent, sign) = x.integer_decode();
    if mantissa == 0 {
        return (0, 0);
    }
    let zeros = mantissa.trailing_zeros();
    (i64::from(sign) * (mantissa >> zeros) as i64, i32::from(exponent) + zeros as i32)
}

/// ⌊log₂ |x|⌋, or `None` for 0.
#[inline(always)]
fn exponent(x: f64) -> Option<i64> {
    let (mantissa, exponent, _) = x.integer_decode();
    Some(i64::from(exponent) + i64::from(mantissa.checked_ilog2()?))
}

/// The least k ≥ 0 for which 2ᵏ times each coordinate is an integer.
fn halvings_of(point: Floats) -> u32 {
    let exponents = (0..point.len()).map(|axis| parts(point.get(axis)).1);
    exponents.fold(0, i32::min).unsigned_abs()
}

/// About how many digits each coordinate of `point` gets: from the last bit of its smallest one to
/// the first bit of its largest. `None` if it is zero, or not all finite doubles.
pub fn digits_spanned(point: &Point) -> Option<usize> {
    let span = point.span().filter(|span| span.most.is_finite())?;
    let spread = exponent(span.most)? - exponent(span.least)?;
    Some((spread as usize + f64::MANTISSA_DIGITS as usize) / BITS + 1)
}

impl<'a> Doubles<'a> {
    /// `None` if some coordinate is a fraction. All must be finite.
    pub fn of(points: &[&'a Point]) -> Option<Self> {
        let points: Vec<Floats> =
            points.iter().map(|point| point.floats()).collect::<Option<_>>()?;
        let halvings = points.iter().copied().map(halvings_of).fold(0, u32::max);
        Some(Self { points, halvings })
    }

    #[inline(always)]
    fn get(&self, point: usize, axis: usize) -> f64 {
        self.points[point].get(axis)
    }

    /// An integer that orders coordinates. In IEEE 754, absolute values are in the order of their bits.
    #[inline(always)]
    pub fn rank(&self, point: usize, axis: usize) -> i64 {
        let x = self.get(point, axis);
        let of_absolute = x.abs().to_bits() as i64;
        if x.is_sign_negative() { -of_absolute } else { of_absolute }
    }

    #[inline(always)]
    pub fn exponent(&self, point: usize, axis: usize) -> Option<i64> {
        exponent(self.get(point, axis))
    }

    /// A scaled coordinate as `mantissa · 2^shift`, where the mantissa has at most 53 bits.
    #[inline(always)]
    pub fn scaled(&self, point: usize, axis: usize) -> (i64, u32) {
        let (mantissa, exponent) = parts(self.get(point, axis));
        (mantissa, self.halvings.strict_add_signed(exponent))
    }

    /// Some scaled coordinates of a point.
    pub fn digits(&self, point: usize, axes: Range<usize>) -> Digits {
        match self.points[point] {
            Floats::Single(floats) => self.digits_of(&floats[axes]),
            Floats::Double(floats) => self.digits_of(&floats[axes]),
        }
    }

    fn digits_of<T: Copy + Into<f64>>(&self, floats: &[T]) -> Digits {
        let largest = floats.iter().map(|&x| x.into().abs().to_bits()).fold(0, u64::max);
        let bits =
            exponent(f64::from_bits(largest)).map_or(0, |log| log + 1 + i64::from(self.halvings));
        Digits::new(floats.len(), bits as usize, |place, axis| {
            // The digit is ⌊mantissa·2^shift⌋ mod 2^BITS.
            let (mantissa, exponent, sign) = floats[axis].into().integer_decode();
            let shift = i32::from(exponent) + self.halvings as i32 - (BITS * place) as i32;
            let [up, down] = [shift.max(0), shift.min(0)].map(i32::unsigned_abs);
            i64::from(sign) * (mantissa.unbounded_shl(up).unbounded_shr(down) & MASK as u64) as i64
        })
    }

    /// `Σ weight·point` in one scaled coordinate, unless that takes more than an `i128`.
    pub fn sum<'w>(
        &self,
        mut terms: impl Iterator<Item = (usize, &'w BigInt)>,
        axis: usize,
    ) -> Option<i128> {
        terms.try_fold(0i128, |sum, (point, weight)| {
            let (mantissa, shift) = self.scaled(point, axis);
            // This has at most 53 + 64 bits, and the shift must leave the sign bit alone.
            let term = i128::from(mantissa) * i128::from(weight.to_i64()?);
            let fits = shift < term.unsigned_abs().leading_zeros();
            sum.checked_add(fits.then(|| term << shift)?)
        })
    }
}
