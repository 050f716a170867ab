//! One coordinate of some points, sorted, with exact sums over its ranks.

use std::ops::Range;

use malachite::base::num::conversion::traits::IntegerMantissaAndExponent;

use super::prelude::*;
use super::{Rational, rational_of};
use crate::float::floor_log2;
use crate::trace::Point;

/// Doubles whose last bits are at most so far apart are added in an `i128`. With 53 bits each, that
/// leaves room for 2¹⁴ of them, which is more than there are processes.
const SPREAD: i64 = 59;

pub(crate) enum Column {
    Floats(Vec<f64>),
    Fractions(Vec<Rational>),
}

fn exactly(x: f64) -> Rational {
    Rational::try_from(x).expect("a column is finite")
}

impl Column {
    /// The points are finite.
    pub fn new<'a>(points: impl Iterator<Item = &'a Point> + Clone, axis: usize) -> Self {
        let floats = points.clone().map(|point| Some(point.floats()?.get(axis)));
        if let Some(mut floats) = floats.collect::<Option<Vec<f64>>>() {
            floats.sort_unstable_by(f64::total_cmp);
            return Self::Floats(floats);
        }
        let mut fractions =
            Vec::from_iter(points.map(|point| rational_of(&point.coordinate(axis))));
        fractions.sort_unstable();
        Self::Fractions(fractions)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Floats(floats) => floats.len(),
            Self::Fractions(fractions) => fractions.len(),
        }
    }

    pub fn get(&self, rank: usize) -> Rational {
        match self {
            Self::Floats(floats) => exactly(floats[rank]),
            Self::Fractions(fractions) => fractions[rank].clone(),
        }
    }

    /// ⌊log₂⌋ of the absolute value at `rank`, or `None` if that is 0.
    pub fn exponent(&self, rank: usize) -> Option<i64> {
        match self {
            Self::Floats(floats) => Some(floats[rank]).filter(|x| *x != 0.0).map(floor_log2),
            Self::Fractions(fractions) => {
                Some(&fractions[rank]).filter(|x| **x != 0).map(Rational::floor_log_base_2_abs)
            }
        }
    }

    /// The ranks of the entries that equal `x`, or else the empty range where they would be.
    pub fn ranks_of(&self, x: &Rational) -> Range<usize> {
        match self {
            Self::Floats(all) => {
                all.partition_point(|y| *x > *y)..all.partition_point(|y| *x >= *y)
            }
            Self::Fractions(all) => all.partition_point(|y| x > y)..all.partition_point(|y| x >= y),
        }
    }

    pub fn sum(&self, ranks: Range<usize>) -> Rational {
        let floats = match self {
            Self::Floats(floats) => &floats[ranks],
            Self::Fractions(fractions) => return fractions[ranks].iter().sum(),
        };
        let term = |&x: &f64| {
            let (mantissa, exponent): (u64, i64) = x.abs().integer_mantissa_and_exponent();
            (if x < 0.0 { -i128::from(mantissa) } else { i128::from(mantissa) }, exponent)
        };
        let terms = || floats.iter().filter(|x| **x != 0.0).map(term);
        let lowest = terms().map(|(_, exponent)| exponent).min().unwrap_or(0);
        let aligned = |(mantissa, exponent): (i128, i64)| {
            (exponent - lowest <= SPREAD).then(|| mantissa << (exponent - lowest))
        };
        match terms().map(aligned).sum::<Option<i128>>() {
            Some(sum) => Rational::from(sum) << lowest,
            None => floats.iter().copied().map(exactly).fold(Rational::ZERO, |sum, x| sum + x),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{any_number, seeded};
    use crate::trace::limits::MAX_PROCESSES;

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn it_agrees_with_rational_arithmetic(numbers in prop::collection::vec(any_number(), 1..7), cut in 0usize..7) {
            let points = Vec::from_iter(numbers.iter().map(|x| Point::from_iter([x.clone()])));
            let column = Column::new(points.iter(), 0);
            let mut sorted = Vec::from_iter(numbers.iter().map(rational_of));
            sorted.sort();
            let cut = cut % sorted.len();
            prop_assert_eq!(column.sum(cut..sorted.len()), sorted[cut..].iter().sum::<Rational>());
            prop_assert_eq!(&column.get(cut), &sorted[cut]);
            let equal = (0..sorted.len()).filter(|&rank| sorted[rank] == sorted[cut]);
            prop_assert!(column.ranks_of(&sorted[cut]).eq(equal));
            prop_assert_eq!(column.exponent(cut), (sorted[cut] != 0).then(|| sorted[cut].floor_log_base_2_abs()));
        }
    }

    #[test]
    fn the_longest_and_widest_quick_sum_does_not_overflow() {
        let large = 2f64.next_down();
        let small = 2f64.powi(-52 - SPREAD as i32);
        let column = Column::Floats([vec![small], vec![large; MAX_PROCESSES - 1]].concat());
        let sum = exactly(small) + exactly(large) * Rational::from(MAX_PROCESSES - 1);
        assert_eq!(column.sum(0..MAX_PROCESSES), sum);
    }
}
