//! Finite points, and the squared distances between them.
//!
//! All coordinates are multiplied by their least common denominator, so that they are integers.
//! Lengths that come from a space are in that *scaled* unit. Stated figures and the tolerance δ
//! are in the input's unit, and meet them only through `scaled` and `unscaled`.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::HashMap;
use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{One, Signed, Zero};

use super::Fraction;
use super::digits::Digits;
use crate::trace::{Number, Point};
use crate::verify::rejection::{Flaw, Rejection, require};

/// Two digits of [`Digits`].
const SMALL_BITS: i64 = 112;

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
    /// If the scale is a power of two, its exponent.
    halvings: Option<i64>,
    /// For each point, the first number under which that very point is listed.
    first: Vec<Value>,
    /// Each point's scaled coordinates and squared norm, once they are needed.
    vectors: Vec<OnceCell<(Digits, BigInt)>>,
    /// The squared distances that were needed so far, a row for each point.
    distances: Vec<OnceCell<Vec<OnceCell<BigInt>>>>,
}

/// A finite coordinate.
enum Exact {
    /// `mantissa · 2^exponent`, with an odd mantissa or with both zero.
    Binary { mantissa: i64, exponent: i64 },
    /// In lowest terms.
    Ratio { numerator: BigInt, denominator: BigInt },
}

impl Exact {
    /// `None` for NaN and the infinities.
    #[inline]
    fn of(number: &Number) -> Option<Self> {
        let Some(double) = number.as_f64().filter(|double| double.is_finite()) else {
            let (numerator, denominator) = number.to_rational()?.into_raw();
            return Some(Self::Ratio { numerator, denominator });
        };
        let (mantissa, exponent, sign) = double.integer_decode();
        if mantissa == 0 {
            return Some(Self::Binary { mantissa: 0, exponent: 0 });
        }
        let zeros = mantissa.trailing_zeros();
        Some(Self::Binary {
            mantissa: i64::from(sign) * (mantissa >> zeros) as i64,
            exponent: i64::from(exponent) + i64::from(zeros),
        })
    }
}

/// The least common denominator of all coordinates, which must be finite.
fn common_denominator(points: &[&Point]) -> Result<BigInt, Rejection> {
    let mut of_ratios = BigInt::one();
    // The doubles need the denominator 2^halvings.
    let mut halvings = 0;
    for number in points.iter().flat_map(|point| point.coordinates()) {
        match Exact::of(&number) {
            Some(Exact::Binary { exponent, .. }) => halvings = halvings.max(-exponent),
            Some(Exact::Ratio { denominator, .. }) => {
                // This is the lcm. Taking the remainder first keeps the gcd short.
                of_ratios *= &denominator / denominator.gcd(&(&of_ratios % &denominator));
            }
            None => return Err(Rejection::new(Flaw::Input, "finite points", number.to_f64())),
        }
    }
    let known = of_ratios.trailing_zeros().expect("a denominator is not zero") as i64;
    Ok(of_ratios << (halvings - known).max(0))
}

impl<'a> Space<'a> {
    /// Fails unless every point is finite and has `dimension` coordinates.
    pub fn new(dimension: usize, points: Vec<&'a Point>) -> Result<Self, Rejection> {
        for found in points.iter().map(|point| point.dimension()) {
            require!(found == dimension, Flaw::Input, "dimension {dimension}", "dimension {found}");
        }
        let mut by_address = HashMap::new();
        let mut first_of = |(number, point): (usize, &&Point)| {
            *by_address.entry(std::ptr::from_ref(*point)).or_insert(Value(number))
        };
        let first = Vec::from_iter(points.iter().enumerate().map(&mut first_of));
        let listed_once = (0..points.len()).filter(|&number| first[number] == Value(number));
        let scale = common_denominator(&Vec::from_iter(listed_once.map(|number| points[number])))?;
        Ok(Self {
            dimension,
            halvings: (scale.magnitude().count_ones() == 1).then(|| scale.bits() as i64 - 1),
            scale,
            first,
            vectors: vec![OnceCell::new(); points.len()],
            distances: vec![OnceCell::new(); points.len()],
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

    #[inline]
    fn exact(&self, value: Value, axis: usize) -> Exact {
        Exact::of(&self.point(value).coordinate(axis)).expect("a space has finite points only")
    }

    /// A scaled coordinate, if it is a float's and below 2^`SMALL_BITS`. This only spares allocations.
    #[inline]
    fn small(&self, value: Value, axis: usize) -> Option<i128> {
        self.small_of(&self.point(value).coordinate(axis))
    }

    #[inline]
    fn small_of(&self, number: &Number) -> Option<i128> {
        let Exact::Binary { mantissa, exponent } = Exact::of(number)? else { return None };
        // It is not negative, as the scale is a multiple of the denominator.
        let shift = exponent + self.halvings?;
        let bits = i64::from(i64::BITS - mantissa.abs().leading_zeros());
        (bits + shift <= SMALL_BITS).then(|| i128::from(mantissa) << shift)
    }

    /// How two values compare in one coordinate.
    pub fn compare(&self, u: Value, v: Value, axis: usize) -> Ordering {
        match self.small(u, axis).zip(self.small(v, axis)) {
            Some((x, y)) => x.cmp(&y),
            None => self.coordinate(u, axis).cmp(&self.coordinate(v, axis)),
        }
    }

    /// `values` in the order of one coordinate.
    pub fn sorted(&self, values: &[Value], axis: usize) -> Vec<Value> {
        fn by_key<K: Ord>(mut keyed: Vec<(K, Value)>) -> Vec<Value> {
            keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0));
            keyed.into_iter().map(|(_, value)| value).collect()
        }
        match values.iter().map(|&value| Some((self.small(value, axis)?, value))).collect() {
            Some(small) => by_key(small),
            None => {
                by_key(values.iter().map(|&value| (self.coordinate(value, axis), value)).collect())
            }
        }
    }

    /// The lowest and the highest of `values`, which are at least one, in one coordinate.
    pub fn ends(&self, values: impl Iterator<Item = Value> + Clone, axis: usize) -> [Value; 2] {
        let order = |u: &Value, v: &Value| self.compare(*u, *v, axis);
        [values.clone().min_by(order), values.max_by(order)]
            .map(|end| end.expect("there is a value"))
    }

    /// The sum of one scaled coordinate of `values`.
    pub fn sum(&self, values: &[Value], axis: usize) -> BigInt {
        let add = |sum: i128, &value: &Value| sum.checked_add(self.small(value, axis)?);
        match values.iter().try_fold(0, add) {
            Some(sum) => sum.into(),
            None => values.iter().map(|&value| self.coordinate(value, axis)).sum(),
        }
    }

    /// A scaled coordinate. The scale is a multiple of each denominator, so nothing is rounded.
    pub fn coordinate(&self, value: Value, axis: usize) -> BigInt {
        if let Some(small) = self.small(value, axis) {
            return small.into();
        }
        match self.exact(value, axis) {
            Exact::Binary { mantissa, exponent } if exponent >= 0 => {
                (&self.scale * mantissa) << exponent
            }
            Exact::Binary { mantissa, exponent } => (&self.scale * mantissa) >> -exponent,
            Exact::Ratio { numerator, denominator } => &self.scale / denominator * numerator,
        }
    }

    pub fn coordinates(&self, value: Value) -> impl ExactSizeIterator<Item = BigInt> {
        (0..self.dimension).map(move |axis| self.coordinate(value, axis))
    }

    /// ⌊log₂⌋ of a coordinate's absolute value in the input's unit, or `None` if that is 0.
    pub fn exponent(&self, value: Value, axis: usize) -> Option<i64> {
        match self.exact(value, axis) {
            Exact::Binary { mantissa, exponent } => {
                Some(exponent + i64::from(mantissa.unsigned_abs().checked_ilog2()?))
            }
            Exact::Ratio { numerator, denominator } => {
                Fraction::new(numerator.abs(), denominator).floor_log2()
            }
        }
    }

    /// The scaled coordinates of `Σ factor·value`.
    pub fn small_combination(&self, terms: impl Iterator<Item = (Value, i64)>) -> Vec<BigInt> {
        let terms = terms.map(|(value, factor)| (&self.vector(value).0, factor));
        Digits::combination(self.dimension, terms)
    }

    fn vector(&self, value: Value) -> &(Digits, BigInt) {
        self.vectors[self.first[value.0].0].get_or_init(|| {
            let mut digits = Digits::zero(self.dimension);
            for (axis, number) in self.point(value).coordinates().enumerate() {
                match self.small_of(&number) {
                    Some(small) => digits.set_small(axis, small),
                    None => digits.set(axis, &self.coordinate(value, axis)),
                }
            }
            let norm_squared = digits.inner_product(&digits);
            (digits, norm_squared)
        })
    }

    pub fn norm_squared(&self, value: Value) -> &BigInt {
        &self.vector(value).1
    }

    /// `|u − v|² = |u|² + |v|² − 2⟨u, v⟩`. It is not kept.
    pub fn measure(&self, u: Value, v: Value) -> BigInt {
        let inner_product = self.vector(u).0.inner_product(&self.vector(v).0);
        self.norm_squared(u) + self.norm_squared(v) - (inner_product << 1)
    }

    /// `|u − v|²`. It is kept in a row for `u`, so `u` should be the one of few.
    pub fn distance_squared(&self, u: Value, v: Value) -> &BigInt {
        let (u, v) = (self.first[u.0], self.first[v.0]);
        let row = self.distances[u.0].get_or_init(|| vec![OnceCell::new(); self.points.len()]);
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
