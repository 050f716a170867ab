//! Arithmetic on doubles that the standard library lacks.

pub(crate) mod lanes;

/// The inner product, summed in order.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The squared distance between two points, summed in lanes so that it vectorises.
#[inline]
pub(crate) fn distance_squared(a: &[f64], b: &[f64]) -> f64 {
    let ((a_lanes, a_rest), (b_lanes, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sum = 0.0;
    if !a_lanes.is_empty() {
        let mut lanes = [0.0; 8];
        for (x, y) in a_lanes.iter().zip(b_lanes) {
            for k in 0..8 {
                lanes[k] += (x[k] - y[k]) * (x[k] - y[k]);
            }
        }
        sum = lanes.iter().sum();
    }
    for (x, y) in a_rest.iter().zip(b_rest) {
        sum += (x - y) * (x - y);
    }
    sum
}

/// `x · 2^exponent`, exact unless the result overflows or is subnormal.
pub(crate) fn ldexp(mut x: f64, exponent: i64) -> f64 {
    let mut left = exponent.clamp(-2200, 2200);
    while left != 0 {
        // The odd part goes first, so that a subnormal result is rounded once.
        let step = if left % 1000 == 0 { 1000 * left.signum() } else { left % 1000 };
        x *= f64::from_bits(((1023 + step) as u64) << 52);
        left -= step;
    }
    x
}

/// `⌊log₂ |x|⌋` of a finite, non-zero `x`.
#[inline]
pub(crate) fn floor_log2(x: f64) -> i64 {
    let bits = x.abs().to_bits();
    match bits >> 52 {
        0 => i64::from(bits.ilog2()) - 1074,
        biased => biased as i64 - 1023,
    }
}
