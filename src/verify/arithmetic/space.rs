//! Finite points, their coordinates, and the squared distances between them.
//!
//! All coordinates are multiplied by their least common denominator, so that they are integers.
//! Lengths that come from a space are in that *scaled* unit. Stated figures and the tolerance δ
//! are in the input's unit, and meet them only through `scaled` and `unscaled`.
//!
//! Where a method has a branch for [`Doubles`], that only reaches the other branch's result faster.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Fraction;
use super::digits::Digits;
use super::doubles::Doubles;
use super::products::Products;
use crate::trace::{Number, Point};
use crate::verify::rejection::{Flaw, Rejection, require};

/// A point of a space, by its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(pub usize);

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "value {}", self.0)
    }
}

pub struct Space<'a> {
    points: Vec<&'a Point>,
    dimension: usize,
    scale: BigInt,
    /// The same points, if none has a fraction.
    doubles: Option<Doubles<'a>>,
    /// For each value, the first number under which that very point is listed.
    first: Vec<Value>,
    products: Products,
    /// Each point's squared norm, once it is needed.
    norms: Vec<OnceLock<BigInt>>,
    /// The squared distances that were needed so far, a row for each point.
    distances: Vec<OnceLock<Vec<OnceLock<BigInt>>>>,
}

/// In lowest terms.
fn rational(number: Number) -> BigRational {
    number.to_rational().expect("a space has finite points only")
}

fn exponent_of(number: Number) -> Option<i64> {
    Fraction::from(&rational(number)).abs().floor_log2()
}

/// The least common denominator of all coordinates.
fn common_denominator(points: &[&Point]) -> BigInt {
    let mut common = BigInt::one();
    for x in points.iter().flat_map(|point| point.coordinates()).map(rational) {
        // This is the lcm. Taking the remainder first keeps the gcd short.
        let rest = &common % x.denom();
        if !rest.is_zero() {
            common *= x.denom() / x.denom().gcd(&rest);
        }
    }
    common
}

impl<'a> Space<'a> {
    /// Fails unless every point is finite and has `dimension` coordinates.
    pub fn new(dimension: usize, points: Vec<&'a Point>) -> Result<Self, Rejection> {
        Self::of_parts(dimension, &[&points])
    }

    /// The same for the points of several rounds, one round after another.
    pub fn of_parts(dimension: usize, parts: &[&[&'a Point]]) -> Result<Self, Rejection> {
        let points = parts.concat();
        for point in &points {
            let found = point.dimension();
            require!(found == dimension, Flaw::Input, "dimension {dimension}", "dimension {found}");
            require!(point.is_finite(), Flaw::Input, "finite points", "NaN or an infinity");
        }
        let mut by_address = HashMap::new();
        let first_of = |(number, point): (usize, &&Point)| {
            *by_address.entry(std::ptr::from_ref(*point)).or_insert(Value(number))
        };
        let doubles = Doubles::of(&points);
        Ok(Self {
            dimension,
            scale: match &doubles {
                Some(doubles) => BigInt::one() << doubles.halvings,
                None => common_denominator(&points),
            },
            doubles,
            first: points.iter().enumerate().map(first_of).collect(),
            products: Products::new(
                &Vec::from_iter(parts.iter().map(|part| part.len())),
                dimension,
            ),
            norms: vec![OnceLock::new(); points.len()],
            distances: vec![OnceLock::new(); points.len()],
            points,
        })
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    pub fn point(&self, value: Value) -> &'a Point {
        self.points[value.0]
    }

    /// The length of the common denominator.
    pub fn scale_bits(&self) -> u64 {
        self.scale.bits()
    }

    /// The length of that, or of the longest scaled coordinate.
    pub fn longest_bits(&self) -> u64 {
        let coordinates = (0..self.points.len()).flat_map(|value| self.coordinates(Value(value)));
        coordinates.map(|x| x.bits()).fold(self.scale_bits(), u64::max)
    }

    /// A squared length of this space, in the input's unit.
    pub fn unscaled(&self, squared: &Fraction) -> Fraction {
        squared / Fraction::whole(&self.scale * &self.scale)
    }

    /// A squared length of the input, in this space's unit.
    pub fn scaled(&self, squared: &Fraction) -> Fraction {
        squared * Fraction::whole(&self.scale * &self.scale)
    }

    /// A length of this space, in the input's unit.
    pub fn unscaled_length(&self, length: &Fraction) -> Fraction {
        length / Fraction::whole(self.scale.clone())
    }

    /// The coordinate `numerator / denominator` of this space, in the input's unit.
    pub fn unscaled_coordinate(&self, numerator: BigInt, denominator: &BigInt) -> Fraction {
        Fraction::new(numerator, denominator * &self.scale)
    }

    /// A scaled coordinate. The scale is a multiple of each denominator, so nothing is rounded.
    pub fn coordinate(&self, value: Value, axis: usize) -> BigInt {
        if let Some(doubles) = &self.doubles {
            let (mantissa, shift) = doubles.scaled(value.0, axis);
            return BigInt::from(mantissa) << shift;
        }
        let x = rational(self.point(value).coordinate(axis));
        &self.scale / x.denom() * x.numer()
    }

    pub fn coordinates(&self, value: Value) -> impl ExactSizeIterator<Item = BigInt> {
        (0..self.dimension).map(move |axis| self.coordinate(value, axis))
    }

    /// ⌊log₂⌋ of a coordinate's absolute value in the input's unit, or `None` if that is 0.
    #[inline(always)]
    pub fn exponent(&self, value: Value, axis: usize) -> Option<i64> {
        match &self.doubles {
            Some(doubles) => doubles.exponent(value.0, axis),
            None => exponent_of(self.point(value).coordinate(axis)),
        }
    }

    /// The largest of those among `values`. `None` is below every `Some`.
    pub fn largest_exponent(
        &self,
        values: impl IntoIterator<Item = Value>,
        axis: usize,
    ) -> Option<i64> {
        values.into_iter().filter_map(|value| self.exponent(value, axis)).max()
    }

    /// How two values compare in one coordinate.
    #[inline]
    pub fn compare(&self, u: Value, v: Value, axis: usize) -> Ordering {
        match &self.doubles {
            Some(doubles) => doubles.rank(u.0, axis).cmp(&doubles.rank(v.0, axis)),
            None => self.coordinate(u, axis).cmp(&self.coordinate(v, axis)),
        }
    }

    /// `values` in the order of one coordinate.
    pub fn sorted(&self, values: &[Value], axis: usize) -> Vec<Value> {
        fn by_key<K: Ord>(values: &[Value], key: impl Fn(Value) -> K) -> Vec<Value> {
            let mut keyed = Vec::from_iter(values.iter().map(|&value| (key(value), value)));
            keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            keyed.into_iter().map(|(_, value)| value).collect()
        }
        match &self.doubles {
            Some(doubles) => by_key(values, |value| doubles.rank(value.0, axis)),
            None => by_key(values, |value| self.coordinate(value, axis)),
        }
    }

    /// The lowest and the highest of `values`, which are at least one, in one coordinate.
    pub fn ends(&self, values: impl Iterator<Item = Value>, axis: usize) -> [Value; 2] {
        fn by_key<K: Ord + Clone>(
            values: impl Iterator<Item = Value>,
            key: impl Fn(Value) -> K,
        ) -> [Value; 2] {
            let mut keyed = values.map(|value| (key(value), value));
            let first = keyed.next().expect("there is a value");
            let (mut low, mut high) = (first.clone(), first);
            for next in keyed {
                low = if next.0 < low.0 { next.clone() } else { low };
                high = if next.0 >= high.0 { next } else { high };
            }
            [low.1, high.1]
        }
        match &self.doubles {
            Some(doubles) => by_key(values, |value| doubles.rank(value.0, axis)),
            None => by_key(values, |value| self.coordinate(value, axis)),
        }
    }

    /// One scaled coordinate of `Σ weight·value`.
    pub fn sum<'w>(
        &self,
        terms: impl Iterator<Item = (Value, &'w BigInt)> + Clone,
        axis: usize,
    ) -> BigInt {
        let numbered = terms.clone().map(|(value, weight)| (value.0, weight));
        match self.doubles.as_ref().and_then(|doubles| doubles.sum(numbered, axis)) {
            Some(sum) => sum.into(),
            None => terms.map(|(value, weight)| self.coordinate(value, axis) * weight).sum(),
        }
    }

    fn digits(&self, value: Value, axes: Range<usize>) -> Digits {
        match &self.doubles {
            Some(doubles) => doubles.digits(value.0, axes),
            None => {
                Digits::of_integers(&Vec::from_iter(axes.map(|axis| self.coordinate(value, axis))))
            }
        }
    }

    fn inner_product(&self, u: Value, v: Value) -> BigInt {
        let (u, v) = (self.first[u.0], self.first[v.0]);
        self.products.of(u.0, v.0, |value, axes| self.digits(Value(value), axes))
    }

    pub fn norm_squared(&self, value: Value) -> &BigInt {
        self.norms[value.0].get_or_init(|| self.inner_product(value, value))
    }

    /// `|u − v|² = |u|² + |v|² − 2⟨u, v⟩`. It takes no row of distances.
    pub fn measure(&self, u: Value, v: Value) -> BigInt {
        let twice_product = self.inner_product(u, v) << 1;
        self.norm_squared(u) + self.norm_squared(v) - twice_product
    }

    /// `|u − v|²`. It is kept in a row for `u`, so `u` should be the one of few.
    pub fn distance_squared(&self, u: Value, v: Value) -> &BigInt {
        let (u, v) = (self.first[u.0], self.first[v.0]);
        let row = self.distances[u.0].get_or_init(|| vec![OnceLock::new(); self.points.len()]);
        row[v.0].get_or_init(|| {
            let mirrored = self.distances[v.0].get().and_then(|row| row[u.0].get());
            mirrored.cloned().unwrap_or_else(|| self.measure(u, v))
        })
    }

    /// Whether the affine hull of `members` is the whole space.
    pub fn is_spanned_by(&self, members: &[Value]) -> bool {
        if members.len() <= self.dimension {
            return false;
        }
        // It is exactly if the rows (v, 1) have rank d + 1, that is, a pivot in every column.
        let lifted = |&value: &Value| self.coordinates(value).chain([BigInt::one()]).collect();
        let mut rows: Vec<Vec<BigInt>> = members.iter().map(lifted).collect();
        let mut last_pivot = BigInt::one();
        for column in 0..=self.dimension {
            let Some(found) = rows.iter().position(|row| !row[column].is_zero()) else {
                return false;
            };
            let pivot = rows.swap_remove(found);
            // Bareiss's elimination: each entry is a minor, so the division is exact.
            for row in &mut rows {
                let factor = row[column].clone();
                for (entry, above) in row.iter_mut().zip(&pivot) {
                    *entry = (&*entry * &pivot[column] - above * &factor) / &last_pivot;
                }
            }
            last_pivot = pivot[column].clone();
        }
        true
    }
}
