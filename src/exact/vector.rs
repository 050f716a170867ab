//! Vectors of integers.

use super::Integer;
use super::prelude::*;

pub(crate) fn dot(a: &[Integer], b: &[Integer]) -> Integer {
    let mut sum = Integer::ZERO;
    a.iter().zip(b).for_each(|(x, y)| sum.add_mul_assign(x, y));
    sum
}
