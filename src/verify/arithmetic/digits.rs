//! Inner products of long vectors of big integers, without an allocation for each coordinate.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

/// The bits of a digit. That is seven bytes, and one digit holds most scaled singles.
const BITS: usize = 56;
const MASK: i128 = (1 << BITS) - 1;
/// A product of digits is below 2¹¹², so a sum of this many fits an `i128`.
const TERMS: usize = 1 << 14;
/// Beyond so many places, multiplying whole numbers is faster than long multiplication.
const MAX_PLACES: usize = 20;

/// A vector of integers in base 2⁵⁶. Entry `[k][i]` is digit k of coordinate i, with that
/// coordinate's sign. A row whose digits are all zero is left empty.
#[derive(Clone)]
pub struct Digits {
    dimension: usize,
    rows: Vec<Vec<i64>>,
}

impl Digits {
    pub fn zero(dimension: usize) -> Self {
        Self { dimension, rows: Vec::new() }
    }

    fn put(&mut self, axis: usize, place: usize, digit: i64) {
        if digit != 0 {
            if self.rows.get(place).is_none_or(Vec::is_empty) {
                self.rows.resize(self.rows.len().max(place + 1), Vec::new());
                self.rows[place] = vec![0; self.dimension];
            }
            self.rows[place][axis] = digit;
        }
    }

    /// Sets a coordinate that is still 0.
    pub fn set(&mut self, axis: usize, x: &BigInt) {
        let sign = if x.is_negative() { -1 } else { 1 };
        for (place, bytes) in x.magnitude().to_bytes_le().chunks(BITS / 8).enumerate() {
            let digit = bytes.iter().rev().fold(0, |digit, &byte| digit << 8 | i64::from(byte));
            self.put(axis, place, sign * digit);
        }
    }

    /// The same for a number of at most two digits.
    pub fn set_small(&mut self, axis: usize, x: i128) {
        let sign = if x < 0 { -1 } else { 1 };
        self.put(axis, 0, sign * (x.abs() & MASK) as i64);
        self.put(axis, 1, sign * (x.abs() >> BITS) as i64);
    }

    fn coordinate(&self, axis: usize) -> BigInt {
        let digits =
            Vec::from_iter(self.rows.iter().map(|row| row.get(axis).copied().unwrap_or(0)));
        let bytes =
            digits.iter().flat_map(|digit| digit.abs().to_le_bytes().into_iter().take(BITS / 8));
        let size = BigInt::from_bytes_le(num_bigint::Sign::Plus, &Vec::from_iter(bytes));
        if digits.iter().any(|digit| *digit < 0) { -size } else { size }
    }

    /// The coordinates of `Σ factor·vector`, place by place.
    pub fn combination<'a>(
        dimension: usize,
        terms: impl Iterator<Item = (&'a Self, i64)>,
    ) -> Vec<BigInt> {
        // The factors count senders, so no place comes near 2¹²⁷.
        let mut places: Vec<Vec<i128>> = Vec::new();
        for (vector, factor) in terms {
            for (k, row) in vector.rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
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
                *coordinate += BigInt::from(place) << (BITS * k);
            }
        }
        coordinates
    }

    /// The inner product, by long multiplication: rows j and k contribute to place j + k.
    pub fn inner_product(&self, other: &Self) -> BigInt {
        if self.rows.len().min(other.rows.len()) > MAX_PLACES {
            return (0..self.dimension)
                .map(|axis| self.coordinate(axis) * other.coordinate(axis))
                .sum();
        }
        let mut places = vec![0i128; self.rows.len() + other.rows.len()];
        for (j, row) in self.rows.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
            for (k, other_row) in other.rows.iter().enumerate() {
                for (xs, ys) in row.chunks(TERMS).zip(other_row.chunks(TERMS)) {
                    let sum: i128 =
                        xs.iter().zip(ys).map(|(&x, &y)| i128::from(x) * i128::from(y)).sum();
                    // Each part is below 2⁷⁰, and no memory holds 2⁵⁷ of them, so no place overflows.
                    places[j + k] += sum & MASK;
                    places[j + k + 1] += sum >> BITS;
                }
            }
        }
        places.iter().rev().fold(BigInt::zero(), |sum, place| (sum << BITS) + place)
    }
}
