//! Comparisons of square roots, decided by squaring. Whatever stands under a root is not negative.

use std::cmp::Ordering;

use super::Fraction;

/// How `a + b√c` compares with 0.
pub fn surd_sign(a: &Fraction, b: &Fraction, c: &Fraction) -> Ordering {
    // The function x·|x| is odd and rises, so a compares with −b√c as a·|a| does with −b·|b|·c.
    (a.signed_square() + b.signed_square() * c).sign()
}

/// Whether `√x ≤ √a + √b`.
pub fn root_at_most(x: &Fraction, [a, b]: [&Fraction; 2]) -> bool {
    // Neither side is negative. Squared, it reads (x − a − b) − 2√(ab) ≤ 0.
    surd_sign(&(x - a - b), &Fraction::whole(-2), &(a * b)).is_le()
}

/// Whether `√a + √b ≤ √c + √d`.
pub fn root_sum_at_most([a, b]: [&Fraction; 2], [c, d]: [&Fraction; 2]) -> bool {
    // Neither side is negative. Squared, it reads k + √left ≤ √right.
    let k = a + b - c - d;
    let left = Fraction::whole(4) * a * b;
    let right = Fraction::whole(4) * c * d;
    if surd_sign(&k, &Fraction::one(), &left).is_le() {
        return true;
    }
    // Now k + √left is positive. Squared again, it reads (k² + left − right) + 2k√left ≤ 0.
    surd_sign(&(k.squared() + &left - right), &(&k + &k), &left).is_le()
}

/// Whether `√x ≤ √a + √b + √c`.
pub fn root_at_most_three(x: &Fraction, [a, b, c]: [&Fraction; 3]) -> bool {
    if x <= c {
        return true;
    }
    // Now √x − √c is positive. Squared, √x − √c ≤ √a + √b reads k ≤ √(4xc) + √(4ab).
    let k = x + c - a - b;
    let four = Fraction::whole(4);
    k.sign().is_le() || root_at_most(&k.squared(), [&(&four * x * c), &(&four * a * b)])
}

/// `√x` if that is rational, and else the next number above it that has 128 bits after its first.
pub fn root_ceiling(x: &Fraction) -> Fraction {
    if let Some(root) = x.rational_root() {
        return root;
    }
    let first_bit = x.floor_log2().expect("0 has a rational root").div_euclid(2);
    let unit = Fraction::power_of_two(first_bit - 128);
    // ⌊√y⌋ = ⌊√⌊y⌋⌋, and an irrational root lies strictly below the next integer.
    let units = (x / unit.squared()).floor_shifted(0).sqrt() + 1u8;
    unit * Fraction::whole(units)
}
