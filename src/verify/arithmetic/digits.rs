//! Inner products of long vectors of big integers, without an allocation for each coordinate.

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};

/// Beyond so many places, multiplying whole numbers is faster than long multiplication.
const MAX_PLACES: usize = 32;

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

    /// The coordinates, or none at all if they are all zero.
    fn coordinates(&self) -> impl Iterator<Item = BigInt> {
        // The highest row is never empty.
        (0..self.0.last().map_or(0, Vec::len)).map(|axis| {
            let digits = self.0.iter().map(|row| row.get(axis).copied().unwrap_or(0));
            let sign = if digits.clone().any(i64::is_negative) { Sign::Minus } else { Sign::Plus };
            BigInt::new(sign, digits.map(|digit| digit.unsigned_abs() as u32).collect())
        })
    }

    /// The coordinates of `Σ factor·vector`, place by place.
    pub fn combination<'a>(
        dimension: usize,
        terms: impl Iterator<Item = (&'a Self, i64)>,
    ) -> Vec<BigInt> {
        // The factors count senders, so no place comes near 2¹²⁷.
        let mut places: Vec<Vec<i128>> = Vec::new();
        for (vector, factor) in terms {
            for (k, row) in vector.0.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
                places.resize(places.len().max(k + 1), Vec::new());
                places[k].resize(dimension, 0);
                for (sum, &digit) in places[k].iter_mut().zip(row) {
                    *sum += i128::from(digit) * i128::from(factor);
                }
            }
        }
        let mut coordinates = vec![BigInt::zero(); dimension];
        for (k, row) in places.iter().enumerate() {
            for (coordinate, &place) in coordinates.iter_mut().zip(row) {
                *coordinate += BigInt::from(place) << (32 * k);
            }
        }
        coordinates
    }

    /// The inner product, by long multiplication: rows j and k contribute to place j + k.
    pub fn inner_product(&self, other: &Self) -> BigInt {
        if self.0.len().min(other.0.len()) > MAX_PLACES {
            return self.coordinates().zip(other.coordinates()).map(|(x, y)| x * y).sum();
        }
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
