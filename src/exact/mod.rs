//! Exact arithmetic, on malachite: distances, square roots and conversions.

mod column;
mod convert;
mod gram;
mod lowest_terms;
mod roots;
mod space;
mod vector;

pub(crate) use column::Column;
pub(crate) use convert::{
    approximate, approximate_quotient, approximate_root, big_integer, big_rational, decimal_digits,
    fraction, integer, nearest_f64, nearest_quotient, rational, rational_of, round_to_digits,
};
pub(crate) use gram::Gram;
pub(crate) use lowest_terms::lowest_terms;
pub(crate) use malachite::{Integer, Natural, Rational};
pub(crate) use roots::{Surd, root_sum_at_most};
pub(crate) use space::Space;
pub(crate) use vector::{Vector, bits, difference, dot};

/// The malachite traits in common use.
pub(crate) mod prelude {
    pub(crate) use malachite::base::num::arithmetic::traits::{
        Abs, AddMulAssign, DivExact, Gcd, Pow, Square, SubMulAssign,
    };
    pub(crate) use malachite::base::num::basic::traits::{One, Zero};
    pub(crate) use malachite::base::num::logic::traits::SignificantBits;
}
