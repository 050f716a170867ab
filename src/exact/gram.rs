//! The exact inner products of long vectors of floats, computed in doubles.
//!
//! A block of a vector is cut into *slices*. Each is a power of two times whole numbers of at most
//! 2^`DIGIT_BITS`, so few that no sum of their products is ever rounded. Two slices hold nearly every
//! block of singles, and three or four one of doubles.

use std::collections::HashMap;

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::Integer;
use super::prelude::*;
use crate::float::lanes::{vectorised, widen};
use crate::float::{floor_log2, ldexp};
use crate::trace::Point;
use crate::trace::memory::{Floats, Span};

/// 2⁹ products of at most 2⁴⁴ each add up to at most 2⁵³.
const BLOCK: usize = 1 << 9;
const DIGIT_BITS: i64 = 22;
/// Slices are multiplied in squares of this side, whose sums fit the vector registers.
const TILE: usize = 4;
/// A product is kept as a sum of bins, each this many bits above the last.
const BIN_BITS: i64 = 32;
/// Beyond this exponent of either sign, cutting could overflow or underflow.
const MOST_EXPONENT: i64 = 900;
/// The most bins of all products together.
const MOST_BINS: usize = 1 << 22;

#[derive(Clone)]
#[repr(align(64))]
struct Slice {
    digits: [f64; BLOCK],
    /// Without it, all slices would compete for the same lines of the cache.
    _gap: u8,
}

impl Slice {
    const ZERO: Self = Self { digits: [0.0; BLOCK], _gap: 0 };
}

/// The inner products of some points, which it knows by their addresses. So it must be dropped with
/// them, before another point can take such an address.
pub(crate) struct Gram {
    places: HashMap<usize, usize>,
    /// By [`pair`], in units of `2^exponent`.
    products: Vec<Integer>,
    exponent: i64,
}

fn pair(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
}

fn address(point: &Point) -> usize {
    std::ptr::from_ref(point).addr()
}

impl Gram {
    /// `None` unless the points, which are finite, are floats of a moderate range, and are not too many.
    pub fn new(points: &[&Point]) -> Option<Self> {
        let (mut places, mut rows, mut span) = (HashMap::new(), Vec::new(), Span::EMPTY);
        for point in points {
            if *places.entry(address(point)).or_insert(rows.len()) == rows.len() {
                rows.push(point.floats()?);
                span = span.and(point.span()?);
            }
        }
        // Bounds on the exponent of a slice's unit. No double has a bit 52 places below its first.
        let [lowest, highest] = match span.most {
            0.0 => [0, 0],
            most => [floor_log2(span.least) - 52 - DIGIT_BITS, floor_log2(most)],
        };
        let width = (2 * (highest - lowest) / BIN_BITS + 1) as usize;
        let pairs = pair(rows.len(), 0);
        if lowest < -MOST_EXPONENT || highest > MOST_EXPONENT || pairs * width > MOST_BINS {
            return None;
        }

        let blocks = rows.first()?.len().div_ceil(BLOCK);
        let shares = blocks.min(2 * rayon::current_num_threads());
        let sum_share = |share: usize| {
            let mut sums = Sums {
                lowest,
                width,
                bins: vec![0; pairs * width],
                buffers: Vec::new(),
                slices: Vec::new(),
            };
            (share * blocks / shares..(share + 1) * blocks / shares)
                .for_each(|block| sums.add(&rows, block * BLOCK));
            sums.bins
        };
        let add = |a: Vec<i128>, b: Vec<i128>| a.into_iter().zip(b).map(|(x, y)| x + y).collect();
        let bins = (0..shares).into_par_iter().map(sum_share).reduce_with(add)?;
        let whole = |bins: &[i128]| {
            bins.iter()
                .rev()
                .fold(Integer::ZERO, |sum, &bin| (sum << BIN_BITS) + Integer::from(bin))
        };
        Some(Self {
            places,
            products: bins.chunks(width).map(whole).collect(),
            exponent: 2 * lowest,
        })
    }

    /// The number that it has for each of `points`, if it knows them all.
    pub fn places(&self, points: &[&Point]) -> Option<Vec<usize>> {
        points.iter().map(|point| self.places.get(&address(point)).copied()).collect()
    }

    /// The inner product of two points whose coordinates are multiplied by `2^shift`, which makes
    /// them whole.
    pub fn product(&self, a: usize, b: usize, shift: i64) -> Integer {
        &self.products[pair(a, b)] << (self.exponent + 2 * shift)
    }
}

/// The products so far of some blocks.
struct Sums {
    lowest: i64,
    /// The bins of one product.
    width: usize,
    /// A term is below 2^(53 + `BIN_BITS`), and there are far fewer than 2⁴⁰.
    bins: Vec<i128>,
    /// The slices of the current block, and spare ones.
    buffers: Vec<Slice>,
    /// The point of each slice, and the exponent of its unit.
    slices: Vec<(usize, i64)>,
}

impl Sums {
    fn add(&mut self, rows: &[Floats], start: usize) {
        self.slices.clear();
        for (point, &floats) in rows.iter().enumerate() {
            vectorised(
                #[inline(always)]
                || self.cut(point, floats, start),
            );
        }
        // A tile may reach into spare slices, whose products are not used.
        let padded = self.slices.len().next_multiple_of(TILE).max(self.buffers.len());
        self.buffers.resize(padded, Slice::ZERO);
        pulp::Arch::new().dispatch(self);
    }

    #[inline(always)]
    fn cut(&mut self, point: usize, floats: Floats, start: usize) {
        let mut rest = [0.0; BLOCK];
        widen(floats, start, &mut rest);
        loop {
            let largest =
                f64::from_bits(rest.iter().fold(0, |bits, x| x.abs().to_bits().max(bits)));
            if largest == 0.0 {
                return;
            }
            let unit = floor_log2(largest) + 1 - DIGIT_BITS;
            // Doubles near this one are a unit apart, so adding it rounds to whole units.
            let (rounder, per_unit) = (ldexp(1.5, unit + 52), ldexp(1.0, -unit));
            if self.buffers.len() == self.slices.len() {
                self.buffers.push(Slice::ZERO);
            }
            for (x, digit) in rest.iter_mut().zip(&mut self.buffers[self.slices.len()].digits) {
                let rounded = (*x + rounder) - rounder;
                *digit = rounded * per_unit;
                *x -= rounded;
            }
            self.slices.push((point, unit));
        }
    }

    /// Adds the `product` of the digits of two slices.
    #[inline(always)]
    fn deposit(&mut self, a: usize, b: usize, product: f64) {
        let ((first, first_unit), (second, second_unit)) = (self.slices[a], self.slices[b]);
        // Within one point, each pair of slices comes once and counts twice.
        let doubling = i64::from(first == second && a != b);
        let place = first_unit + second_unit - 2 * self.lowest;
        let bin = pair(first, second) * self.width + (place / BIN_BITS) as usize;
        self.bins[bin] += i128::from(product as i64) << (place % BIN_BITS + doubling);
    }
}

/// Multiplies every two slices.
impl WithSimd for &mut Sums {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let count = self.slices.len();
        for a in (0..count).step_by(TILE) {
            for b in (0..=a).step_by(TILE) {
                let products = tile(simd, &self.buffers[a..a + TILE], &self.buffers[b..b + TILE]);
                for (i, products) in (a..count).zip(products) {
                    for (j, product) in (b..=i).zip(products) {
                        self.deposit(i, j, product);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn tile<S: Simd>(simd: S, left: &[Slice], right: &[Slice]) -> [[f64; TILE]; TILE] {
    let left: [_; TILE] = std::array::from_fn(|i| S::as_simd_f64s(&left[i].digits).0);
    let right: [_; TILE] = std::array::from_fn(|j| S::as_simd_f64s(&right[j].digits).0);
    let mut sums = [[simd.splat_f64s(0.0); TILE]; TILE];
    for k in 0..BLOCK / S::F64_LANES {
        for i in 0..TILE {
            for j in 0..TILE {
                sums[i][j] = simd.mul_add_e_f64s(left[i][k], right[j][k], sums[i][j]);
            }
        }
    }
    let mut products = [[0.0; TILE]; TILE];
    for i in 0..TILE {
        for j in 0..TILE {
            products[i][j] = simd.reduce_sum_f64s(sums[i][j]);
        }
    }
    products
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::exact::Rational;
    use crate::testing::{any_double, naive, seeded};

    fn agrees(points: &[Point]) -> bool {
        let Some(gram) = Gram::new(&Vec::from_iter(points)) else { return false };
        let vectors = Vec::from_iter(points.iter().map(naive::vector));
        for (a, b) in (0..points.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
            let product: Rational = vectors[a].iter().zip(&vectors[b]).map(|(x, y)| x * y).sum();
            assert_eq!(Rational::from(gram.product(a, b, 1100)) >> 2200u32, product);
        }
        true
    }

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn it_agrees_with_rational_arithmetic(rows in prop::collection::vec(prop::collection::vec(any_double(), 5), 1..7)) {
            let single = |row: &Vec<f64>| Point::of_memory(Vec::from_iter(row.iter().map(|&x| (x as f32).clamp(f32::MIN, f32::MAX))));
            prop_assert!(agrees(&Vec::from_iter(rows.iter().map(single))));
            let moderate = |row: &Vec<f64>| Vec::from_iter(row.iter().map(|x| if x.abs() < 1e-240 { 0.0 } else { x.clamp(-1e270, 1e270) }));
            prop_assert!(agrees(&Vec::from_iter(rows.iter().map(moderate).map(Point::from))));
        }
    }

    #[test]
    fn the_largest_digits_in_every_place_are_not_rounded() {
        let filled = |x: f64| {
            Point::from(Vec::from_iter(
                (0..2 * BLOCK + 3).map(|i| x - (i % 3) as f64 * ldexp(1.0, -20)),
            ))
        };
        assert!(agrees(&[filled(2f64.next_down()), filled(2.0 - ldexp(1.0, -20)), filled(-1.0)]));
    }

    #[test]
    fn numbers_near_overflow_or_underflow_are_left_to_integers() {
        assert!(!agrees(&[Point::from([f64::MAX])]) && !agrees(&[Point::from([1.0, 5e-324])]));
    }
}
