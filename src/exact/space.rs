//! Exact squared distances between points, as integers in one common unit.

use std::sync::{Arc, OnceLock};

use malachite::base::num::arithmetic::traits::Lcm;
use malachite::base::num::conversion::traits::{IntegerMantissaAndExponent, PowerOf2Digits};
use rayon::prelude::*;

use super::prelude::*;
use super::{Gram, Integer, Natural, Rational, rational_of};
use crate::float::floor_log2;
use crate::trace::Point;
use crate::trace::memory::{Floats, LONG};

/// Products of two digits can be summed 2³⁰ times in an `i128`.
const DIGIT_BITS: u64 = 48;

/// Finite points of one dimension. Coordinates are scaled to integers when first needed.
pub(crate) struct Space<'a> {
    points: Vec<&'a Point>,
    /// The common denominator is `odd · 2^shift`; the shift may be negative.
    odd: Natural,
    shift: i64,
    scaled: Vec<OnceLock<Scaled>>,
    is_long: bool,
    measured: OnceLock<Measured>,
}

/// All inner products of a long space.
struct Measured {
    gram: Arc<Gram>,
    /// The number of each point there.
    places: Vec<usize>,
    norms: Vec<Integer>,
}

/// Integer coordinates, cut into digits so that an inner product is a few machine loops.
struct Scaled {
    /// `planes[k][i]` is digit `k` of coordinate `i`, with its sign. A plane of zeros is empty.
    planes: Vec<Vec<i64>>,
    norm: Integer,
}

/// The odd mantissa and the exponent of a finite, non-zero double.
fn decompose(x: f64) -> (u64, i64) {
    x.abs().integer_mantissa_and_exponent()
}

fn inner_product(a: &[Vec<i64>], b: &[Vec<i64>]) -> Integer {
    let mut columns = vec![0i128; a.len() + b.len()];
    for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_empty()) {
        for (j, y) in b.iter().enumerate() {
            columns[i + j] +=
                x.iter().zip(y).map(|(&x, &y)| i128::from(x) * i128::from(y)).sum::<i128>();
        }
    }
    from_columns(&columns)
}

/// The digits of `|x|`, lowest first.
fn digits(x: &Integer) -> Vec<i64> {
    let digits: Vec<u64> = x.unsigned_abs_ref().to_power_of_2_digits_asc(DIGIT_BITS);
    digits.into_iter().map(|digit| digit as i64).collect()
}

/// `Σ columns[k] · 2^(k·DIGIT_BITS)`.
fn from_columns(columns: &[i128]) -> Integer {
    // The limbs of the two's complement, with room for the last carry and its sign.
    let mut limbs: Vec<u64> = Vec::with_capacity(columns.len() * 3 / 4 + 4);
    let (mut carry, mut pending, mut filled) = (0i128, 0u128, 0);
    for column in columns.iter().chain(&[0; 4]) {
        carry += column;
        pending |= (carry as u128 & ((1 << DIGIT_BITS) - 1)) << filled;
        (carry, filled) = (carry >> DIGIT_BITS, filled + DIGIT_BITS);
        if filled >= 64 {
            limbs.push(pending as u64);
            (pending, filled) = (pending >> 64, filled - 64);
        }
    }
    Integer::from_owned_twos_complement_limbs_asc(limbs)
}

impl<'a> Space<'a> {
    pub fn new(points: Vec<&'a Point>) -> Self {
        let (mut odd, mut shift) = (Natural::ONE, None::<i64>);
        for point in &points {
            if let Some((floats, span)) = point
                .floats()
                .filter(|_| point.is_stored())
                .and_then(|floats| Some((floats, point.span()?)))
            {
                // The last bit of its least number will do, and spares a pass over all of them.
                let bits = if matches!(floats, Floats::Single(_)) { 23 } else { 52 };
                shift = shift.max((span.most > 0.0).then(|| bits - floor_log2(span.least)));
                continue;
            } else if let Some(floats) = point.as_floats() {
                shift =
                    shift.max(floats.iter().filter(|x| **x != 0.0).map(|x| -decompose(*x).1).max());
                continue;
            }
            for x in point.coordinates() {
                let denominator = rational_of(&x).into_denominator();
                let twos = denominator.trailing_zeros().unwrap_or(0);
                shift = shift.max(Some(twos as i64));
                odd = odd.lcm(denominator >> twos);
            }
        }
        let scaled = points.iter().map(|_| OnceLock::new()).collect();
        let is_long =
            points.iter().all(|point| point.dimension() >= LONG && point.floats().is_some());
        Self { points, odd, shift: shift.unwrap_or(0), scaled, is_long, measured: OnceLock::new() }
    }

    /// Whether its points are floats with so many coordinates that they are worked on in blocks.
    pub fn is_long(&self) -> bool {
        self.is_long
    }

    /// In a long space, finds all distances at once, unless they are `known` from another space.
    /// One by one they would take much more time and memory.
    pub fn measure(&self, known: Option<&Arc<Gram>>) {
        if !self.is_long || self.gram().is_some() {
            return;
        }
        let with_places = |gram: Arc<Gram>| Some((gram.places(&self.points)?, gram));
        let found = known
            .cloned()
            .and_then(with_places)
            .or_else(|| with_places(Gram::new(&self.points)?.into()));
        // Not in `get_or_init`: a thread that waits there for the others' work may be handed this call.
        if let Some((places, gram)) = found {
            let norms =
                places.iter().map(|&place| gram.product(place, place, self.shift)).collect();
            let _ = self.measured.set(Measured { gram, places, norms });
        }
    }

    /// What [`Self::measure`] has found.
    pub fn gram(&self) -> Option<&Arc<Gram>> {
        self.measured.get().map(|measured| &measured.gram)
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn dimension(&self) -> usize {
        self.points.first().map_or(0, |point| point.dimension())
    }

    pub fn point(&self, i: usize) -> &'a Point {
        self.points[i]
    }

    /// What coordinates are multiplied by.
    pub fn scale(&self) -> Rational {
        Rational::from(&self.odd) << self.shift
    }

    /// A squared length in this space's unit, in the unit of the coordinates.
    pub fn unscaled(&self, squared: &Rational) -> Rational {
        squared / self.scale().square()
    }

    /// The scaled coordinates of point `i`.
    pub fn coordinates(&self, i: usize) -> Vec<Integer> {
        let scale = self.scale();
        let of_float = |x: f64| {
            let (mantissa, exponent) = decompose(x);
            Integer::from_sign_and_abs(
                x > 0.0,
                (Natural::from(mantissa) * &self.odd) << (exponent + self.shift),
            )
        };
        (self.points[i].coordinates())
            .map(|x| match x.as_f64() {
                Some(0.0) => Integer::ZERO,
                Some(float) => of_float(float),
                None => super::fraction(&(rational_of(&x) * &scale)).0,
            })
            .collect()
    }

    fn planes(&self, i: usize) -> Vec<Vec<i64>> {
        let d = self.points[i].dimension();
        let mut planes: Vec<Vec<i64>> = Vec::new();
        let mut put = |plane: usize, axis: usize, digit: u64, negative: bool| {
            if digit != 0 {
                if planes.get(plane).is_none_or(Vec::is_empty) {
                    planes.resize(planes.len().max(plane + 1), Vec::new());
                    planes[plane] = vec![0; d];
                }
                planes[plane][axis] = if negative { -(digit as i64) } else { digit as i64 };
            }
        };
        if let Some(floats) = self.points[i].as_floats().filter(|_| self.odd == 1) {
            for (axis, &x) in floats.iter().enumerate().filter(|(_, x)| **x != 0.0) {
                let (mantissa, exponent) = decompose(x);
                let place = (exponent + self.shift) as u64;
                let wide = u128::from(mantissa) << (place % DIGIT_BITS);
                for k in 0..3 {
                    let digit = (wide >> (k * DIGIT_BITS)) as u64 & ((1 << DIGIT_BITS) - 1);
                    put((place / DIGIT_BITS + k) as usize, axis, digit, x < 0.0);
                }
            }
        } else {
            for (axis, x) in self.coordinates(i).iter().enumerate() {
                digits(x)
                    .into_iter()
                    .enumerate()
                    .for_each(|(k, digit)| put(k, axis, digit as u64, *x < 0));
            }
        }
        planes
    }

    fn scaled(&self, i: usize) -> &Scaled {
        self.scaled[i].get_or_init(|| {
            let planes = self.planes(i);
            Scaled { norm: inner_product(&planes, &planes), planes }
        })
    }

    /// The scaled coordinates of `Σ weight · point`.
    pub fn combination(&self, points: &[usize], weights: &[Integer]) -> Vec<Integer> {
        // Planes of the weights' digits, so that each coordinate is an inner product over the points.
        let mut by_digit: Vec<Vec<i64>> = Vec::new();
        for (term, weight) in weights.iter().enumerate() {
            for (k, digit) in digits(weight).into_iter().enumerate() {
                by_digit.resize_with(by_digit.len().max(k + 1), || vec![0; weights.len()]);
                by_digit[k][term] = if *weight < 0 { -digit } else { digit };
            }
        }
        let points: Vec<&Scaled> = points.iter().map(|&i| self.scaled(i)).collect();
        let depth = points.iter().map(|point| point.planes.len()).max().unwrap_or(0);
        let coordinate =
            |planes: &mut Vec<Vec<i64>>, axis: usize| {
                for (k, plane) in planes.iter_mut().enumerate() {
                    plane.clear();
                    plane.extend(points.iter().map(|point| {
                        point.planes.get(k).and_then(|all| all.get(axis)).unwrap_or(&0)
                    }));
                    if plane.iter().all(|digit| *digit == 0) {
                        plane.clear();
                    }
                }
                inner_product(planes, &by_digit)
            };
        (0..self.dimension())
            .into_par_iter()
            .with_min_len(64)
            .map_init(|| vec![Vec::new(); depth], coordinate)
            .collect()
    }

    /// ⌊log₂⌋ of a coordinate's absolute value in the input's unit, or `None` if that is 0.
    pub fn exponent(&self, i: usize, axis: usize) -> Option<i64> {
        let number = self.point(i).coordinate(axis);
        match number.as_f64() {
            Some(x) => (x != 0.0).then(|| floor_log2(x)),
            None => Some(rational_of(&number).floor_log_base_2_abs()),
        }
    }

    /// The squared norm of point `i`.
    pub fn norm_squared(&self, i: usize) -> &Integer {
        self.measured.get().map_or_else(|| &self.scaled(i).norm, |measured| &measured.norms[i])
    }

    /// The squared distance between points `i` and `j`, in O(d) machine operations.
    pub fn distance_squared(&self, i: usize, j: usize) -> Integer {
        if i == j {
            return Integer::ZERO;
        } else if let Some(Measured { gram, places, norms }) = self.measured.get() {
            return &norms[i] + &norms[j]
                - (gram.product(places[i], places[j], self.shift) << 1u32);
        }
        let (a, b) = (self.scaled(i), self.scaled(j));
        &a.norm + &b.norm - (inner_product(&a.planes, &b.planes) << 1u32)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_number, naive, seeded};

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn distances_agree_with_rational_arithmetic(
            rows in prop::collection::vec(prop::collection::vec(any_number(), 3), 2..5)
        ) {
            let points: Vec<Point> = rows.into_iter().map(Point::from_iter).collect();
            let space = Space::new(points.iter().collect());
            let expected = naive::distance(&naive::vector(&points[0]), &naive::vector(&points[1]));
            prop_assert_eq!(space.unscaled(&space.distance_squared(0, 1).into()), expected);
            let scaled: Vec<Rational> = space.coordinates(0).into_iter().map(|x| Rational::from(x) / space.scale()).collect();
            prop_assert_eq!(scaled, naive::vector(&points[0]));
            let weights = [Integer::from(-7).pow(99), Integer::from(u64::MAX)];
            let sums = space.coordinates(0).into_iter().zip(space.coordinates(1)).map(|(a, b)| a * &weights[0] + b * &weights[1]);
            prop_assert_eq!(space.combination(&[0, 1], &weights), Vec::from_iter(sums));
        }
    }
}
