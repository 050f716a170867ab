//! Vectors of integers.

use super::Integer;
use super::prelude::*;

pub(crate) type Vector = Vec<Integer>;

/// The size of the longest number.
pub(crate) fn bits<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> u64 {
    let sizes = numbers.into_iter().map(|x| x.significant_bits());
    sizes.max().unwrap_or(0)
}

pub(crate) fn difference(a: &[Integer], b: &[Integer]) -> Vector {
    a.iter().zip(b).map(|(x, y)| x - y).collect()
}

pub(crate) fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    let mut sum = Integer::ZERO;
    a.iter().zip(b).for_each(|(x, y)| sum.add_mul_assign(x, y));
    sum
}
