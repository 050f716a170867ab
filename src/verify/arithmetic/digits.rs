//! Inner products of vectors of big integers, without an allocation for each coordinate.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// The bits of a digit. That is seven bytes, and one digit holds most scaled singles.
pub const BITS: usize = 56;
pub const MASK: i128 = (1 << BITS) - 1;
/// A product of digits is below 2¹¹², so a sum of this many fits an `i128`.
pub const MAX_DIMENSION: usize = 1 << 14;
/// With more rows than this that are not empty, whole numbers multiply faster than their digits.
const MAX_ROWS: usize = 20;

/// A vector of integers in base 2⁵⁶. Entry `[k][i]` is digit k of coordinate i, with that
/// coordinate's sign. A row whose digits are all zero is left empty.
#[derive(Clone)]
pub struct Digits {
    dimension: usize,
    rows: Vec<Vec<i64>>,
}

impl Digits {
    /// `digit(k, i)` is digit k of coordinate i. No coordinate has more than so many `bits`.
    #[inline(always)]
    pub fn new(dimension: usize, bits: usize, digit: impl Fn(usize, usize) -> i64) -> Self {
        assert!(dimension <= MAX_DIMENSION, "longer vectors come in blocks");
        let row = |place: usize| {
            let row = Vec::from_iter((0..dimension).map(|axis| digit(place, axis)));
            if row.iter().all(|&digit| digit == 0) { Vec::new() } else { row }
        };
        Self { dimension, rows: (0..bits.div_ceil(BITS)).map(row).collect() }
    }

    pub fn of_integers(coordinates: &[BigInt]) -> Self {
        let bytes = Vec::from_iter(coordinates.iter().map(|x| x.magnitude().to_bytes_le()));
        let bits = coordinates.iter().map(BigInt::bits).fold(0, u64::max);
        Self::new(coordinates.len(), bits as usize, |place, axis| {
            let own = bytes[axis].chunks(BITS / 8).nth(place).unwrap_or_default();
            let size = own.iter().rev().fold(0, |size, &byte| size << 8 | i64::from(byte));
            if coordinates[axis].is_negative() { -size } else { size }
        })
    }

    fn coordinate(&self, axis: usize) -> BigInt {
        let digits =
            Vec::from_iter(self.rows.iter().map(|row| row.get(axis).copied().unwrap_or(0)));
        let bytes =
            digits.iter().flat_map(|digit| digit.abs().to_le_bytes().into_iter().take(BITS / 8));
        let size = BigInt::from_bytes_le(num_bigint::Sign::Plus, &Vec::from_iter(bytes));
        if digits.iter().any(|digit| *digit < 0) { -size } else { size }
    }

    /// The rows that are not empty, with their places.
    fn filled(&self) -> impl Iterator<Item = (usize, &Vec<i64>)> {
        self.rows.iter().enumerate().filter(|(_, row)| !row.is_empty())
    }

    /// The inner product, by long multiplication: rows j and k contribute to place j + k.
    pub fn inner_product(&self, other: &Self) -> BigInt {
        if self.filled().count().min(other.filled().count()) > MAX_ROWS {
            return (0..self.dimension)
                .map(|axis| self.coordinate(axis) * other.coordinate(axis))
                .sum();
        }
        let mut places = vec![0i128; self.rows.len() + other.rows.len()];
        for (j, row) in self.filled() {
            for (k, other_row) in other.filled() {
                let terms = row.iter().zip(other_row).map(|(&x, &y)| i128::from(x) * i128::from(y));
                let sum: i128 = terms.sum();
                // Each part is below 2⁷⁰, and no memory holds 2⁵⁶ rows, so no place overflows.
                places[j + k] += sum & MASK;
                places[j + k + 1] += sum >> BITS;
            }
        }
        places.iter().rev().fold(BigInt::zero(), |sum, place| (sum << BITS) + place)
    }
}
