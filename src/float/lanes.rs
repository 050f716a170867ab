//! Work on a block of coordinates at once, with the widest vector instructions that the machine has.
//!
//! The loops are plain, and the compiler vectorises them. No result depends on the instructions.

use crate::trace::memory::Floats;

/// The coordinates of a block. A block of every sender of a usual view fits the first cache.
pub(crate) const LANES: usize = 128;

/// One value's coordinates in a block. Past the last coordinate they are 0.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Row(pub [f64; LANES]);

/// Runs `work`, which is compiled for each set of instructions if all that it calls is inlined.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Fills `into` with the coordinates from `start` on, and with 0 once there are none.
#[inline(always)]
pub(crate) fn widen(floats: Floats, start: usize, into: &mut [f64]) {
    let (filled, padding) = into.split_at_mut(into.len().min(floats.len() - start));
    match floats {
        Floats::Single(all) => {
            filled.iter_mut().zip(&all[start..]).for_each(|(y, &x)| *y = x.into())
        }
        Floats::Double(all) => filled.copy_from_slice(&all[start..start + filled.len()]),
    }
    padding.fill(0.0);
}

impl Row {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn of(floats: Floats, start: usize) -> Self {
        let mut row = Self::ZERO;
        widen(floats, start, &mut row.0);
        row
    }

    #[inline(always)]
    pub fn abs(mut self) -> Self {
        self.0.iter_mut().for_each(|x| *x = x.abs());
        self
    }

    /// Keeps the lower number of each lane. There is no NaN.
    #[inline(always)]
    pub fn lower_to(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(x, &y)| *x = if *x < y { *x } else { y });
    }

    #[inline(always)]
    pub fn raise_to(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(x, &y)| *x = if *x > y { *x } else { y });
    }

    /// Puts the lower number of each lane in `self`, and the higher in `other`.
    #[inline(always)]
    pub fn order(&mut self, other: &mut Self) {
        for (low, high) in self.0.iter_mut().zip(&mut other.0) {
            let (x, y) = (*low, *high);
            *low = if x < y { x } else { y };
            *high = if x > y { x } else { y };
        }
    }
}

/// The comparisons that sort so many rows, whatever they hold: Batcher's merge exchange.
pub(crate) struct Network(Vec<[usize; 2]>);

impl Network {
    pub fn new(size: usize) -> Self {
        let mut pairs = Vec::new();
        let top = size.next_power_of_two() / 2;
        let halves = |from: usize| {
            std::iter::successors(Some(from), |bit| Some(bit / 2)).take_while(|&bit| bit > 0)
        };
        for bit in halves(top) {
            let merges = halves(top).take_while(|&span| span > bit).map(|span| (span - bit, bit));
            for (distance, wanted) in [(bit, 0)].into_iter().chain(merges) {
                let firsts = (0..size - distance).filter(|first| first & bit == wanted);
                pairs.extend(firsts.map(|first| [first, first + distance]));
            }
        }
        Self(pairs)
    }

    /// Sorts each lane of `rows`.
    #[inline(always)]
    pub fn sort(&self, rows: &mut [Row]) {
        for &[low, high] in &self.0 {
            let (before, after) = rows.split_at_mut(high);
            before[low].order(&mut after[0]);
        }
    }
}

/// A sum in each lane, with what rounding took from it.
///
/// The true sum is `sum + rest`, give or take `lost`. That is nearly always 0, and NaN after an overflow.
pub(crate) struct Sums {
    sum: Row,
    rest: Row,
    lost: Row,
}

/// `a + b` rounded, and exactly what that lacks: Knuth's two-sum.
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let of_b = sum - a;
    (sum, (a - (sum - of_b)) + (b - of_b))
}

impl Sums {
    pub const ZERO: Self = Self { sum: Row::ZERO, rest: Row::ZERO, lost: Row::ZERO };

    /// The bits that a weight may have.
    pub const WEIGHT_BITS: u32 = 26;

    /// Adds `weight` times `row`. The weight is a whole number.
    #[inline(always)]
    pub fn add(&mut self, row: &Row, weight: f64) {
        if weight.abs() == 1.0 {
            return self.add_each(row, |x| weight * x);
        }
        // Each part has at most 27 bits, so its product with the weight is exact.
        let leading =
            |x: f64| f64::from_bits(x.to_bits() >> Self::WEIGHT_BITS << Self::WEIGHT_BITS);
        self.add_each(row, |x| weight * leading(x));
        self.add_each(row, |x| weight * (x - leading(x)));
    }

    #[inline(always)]
    fn add_each(&mut self, row: &Row, term: impl Fn(f64) -> f64) {
        for lane in 0..LANES {
            let (sum, first_error) = two_sum(self.sum.0[lane], term(row.0[lane]));
            let (rest, second_error) = two_sum(self.rest.0[lane], first_error);
            (self.sum.0[lane], self.rest.0[lane]) = (sum, rest);
            self.lost.0[lane] += second_error.abs();
        }
    }

    /// Raises each negative sum to 0. That takes no true sum farther from its estimate.
    #[inline(always)]
    pub fn forget_negatives(&mut self) {
        for lane in 0..LANES {
            let (sum, rest) = two_sum(self.sum.0[lane], self.rest.0[lane]);
            // After an overflow the sum may be anything, and the doubt stays NaN.
            let is_negative = sum < 0.0 && rest.is_finite();
            self.sum.0[lane] = if is_negative { 0.0 } else { sum };
            self.rest.0[lane] = if is_negative { 0.0 } else { rest };
        }
    }

    /// The absolute value of each sum, and a bound on how far that is from the truth.
    #[inline(always)]
    pub fn sizes(&self) -> [Row; 2] {
        let [mut sizes, mut doubts] = [Row::ZERO; 2];
        for lane in 0..LANES {
            let (sum, error) = two_sum(self.sum.0[lane], self.rest.0[lane]);
            sizes.0[lane] = sum.abs();
            // `lost` was rounded too, by far less than half of itself.
            doubts.0[lane] = 2.0 * (self.lost.0[lane] + error.abs());
        }
        [sizes, doubts]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::exact::Rational;
    use crate::exact::prelude::*;
    use crate::testing::{any_double, seeded};

    #[test]
    fn a_network_sorts_every_input_of_zeros_and_ones() {
        // By the zero-one principle, it then sorts every input.
        for size in 1..=13 {
            let network = Network::new(size);
            for first in (0..1usize << size).step_by(LANES) {
                let row = |bit: usize| {
                    Row(std::array::from_fn(|lane| ((first + lane) >> bit & 1) as f64))
                };
                let mut rows = Vec::from_iter((0..size).map(row));
                network.sort(&mut rows);
                assert!((0..LANES).all(|lane| rows.is_sorted_by_key(|row| row.0[lane])), "{size}");
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn a_large_network_sorts(numbers in prop::collection::vec(any_double(), 14..70)) {
            let mut rows = Vec::from_iter(numbers.iter().map(|&x| Row([x; LANES])));
            Network::new(rows.len()).sort(&mut rows);
            let mut sorted = numbers;
            sorted.sort_by(f64::total_cmp);
            prop_assert_eq!(Vec::from_iter(rows.iter().map(|row| row.0[7])), sorted);
        }

        #[test]
        fn a_sum_is_within_its_doubt(terms in prop::collection::vec((any_double(), prop_oneof![Just(1), -9..9, Just((1 << Sums::WEIGHT_BITS) - 1)]), 1..9)) {
            let mut sums = Sums::ZERO;
            terms.iter().for_each(|&(x, weight)| sums.add(&Row([x; LANES]), weight.into()));
            let exact = |x: f64| Rational::try_from(x).ok();
            let truth: Rational = terms.iter().map(|&(x, weight): &(f64, i32)| exact(x).unwrap() * Rational::from(weight)).sum();
            if let [Some(size), Some(doubt)] = sums.sizes().map(|row| exact(row.0[0])) {
                prop_assert!((size - truth.abs()).abs() <= doubt);
            }
        }
    }
}
