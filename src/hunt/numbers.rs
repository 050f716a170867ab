//! Sizes of doubles.

/// The length of the range of some numbers.
pub(super) fn width(numbers: impl Iterator<Item = f64>) -> f64 {
    let (low, high) = numbers
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
    high - low
}

/// Half the longest side of the box around `values`, or a stand-in if they are all equal.
pub(super) fn spread(values: &[Vec<f64>]) -> f64 {
    let sides = (0..values[0].len()).map(|axis| width(values.iter().map(|value| value[axis])));
    [sides.fold(0.0, f64::max) / 2.0, values[0][0].abs()]
        .into_iter()
        .find(|&x| x > 0.0)
        .unwrap_or(1.0)
}
