//! Many fractions with one long denominator, in lowest terms.

use num_rational::BigRational;
use rayon::prelude::*;

use super::prelude::*;
use super::{Integer, Natural, big_integer};

/// `numerators` over a positive `denominator`.
///
/// A numerator shares with the denominator only what the product of all numerators does. That is
/// nearly always a small number, so one long gcd serves them all.
pub(crate) fn lowest_terms(numerators: Vec<Integer>, denominator: &Natural) -> Vec<BigRational> {
    let twos = denominator.trailing_zeros().unwrap_or(0);
    let odd = denominator >> twos;
    let times = |a: Natural, b: &Natural| a * b % &odd;
    let sizes = numerators
        .par_iter()
        .with_min_len(16)
        .map(Integer::unsigned_abs_ref)
        .filter(|size| **size != 0);
    let shared =
        sizes.fold(|| Natural::ONE, times).reduce(|| Natural::ONE, |a, b| times(a, &b)).gcd(&odd);
    let reduce = |x: Integer| {
        let Some(zeros) = x.trailing_zeros() else { return BigRational::default() };
        let divisor =
            Integer::from((x.unsigned_abs_ref() % &shared).gcd(&shared) << zeros.min(twos));
        BigRational::new_raw(
            big_integer(&x.div_exact(&divisor)),
            big_integer(&Integer::from(denominator).div_exact(divisor)),
        )
    };
    numerators.into_par_iter().with_min_len(16).map(reduce).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn agrees_with_a_gcd_for_each(numerators in prop::collection::vec(-400i64..400, 0..40), denominator in 1u32..2000) {
            let found = lowest_terms(numerators.iter().map(|&x| x.into()).collect(), &denominator.into());
            let expected = numerators.iter().map(|&x| BigRational::new(x.into(), denominator.into()).into_raw());
            prop_assert_eq!(Vec::from_iter(found.into_iter().map(BigRational::into_raw)), Vec::from_iter(expected));
        }
    }
}
