//! Inner products of long vectors of big integers, without an allocation for each coordinate.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// A vector of integers in base 2³². Entry `[k][i]` is digit k of coordinate i, with that
/// coordinate's sign. A row whose digits are all zero is left empty.
#[derive(Clone)]
pub struct Digits(Vec<Vec<i64>>);

impl Digits {
    pub fn new(coordinates: impl ExactSizeIterator<Item = BigInt>) -> Self {
        let dimension = coordinates.len();
        let mut rows: Vec<Vec<i64>> = Vec::new();
        for (axis, coordinate) in coordinates.enumerate() {
            let sign = if coordinate.is_negative() { -1 } else { 1 };
            for (k, digit) in coordinate.iter_u32_digits().enumerate() {
                if digit != 0 {
                    rows.resize(rows.len().max(k + 1), Vec::new());
                    rows[k].resize(dimension, 0);
                    rows[k][axis] = sign * i64::from(digit);
                }
            }
        }
        Self(rows)
    }

    /// The inner product, by long multiplication: rows j and k contribute to place j + k.
    pub fn inner_product(&self, other: &Self) -> BigInt {
        // A product of digits is below 2⁶⁴, and no memory holds 2⁶³ digits, so no place overflows.
        let mut places = vec![0i128; self.0.len() + other.0.len()];
        for (j, row) in self.0.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            for (k, other_row) in other.0.iter().enumerate() {
                let pairs = row.iter().zip(other_row);
                places[j + k] += pairs.map(|(&x, &y)| i128::from(x) * i128::from(y)).sum::<i128>();
            }
        }
        places.iter().rev().fold(BigInt::zero(), |sum, place| (sum << 32) + place)
    }
}
