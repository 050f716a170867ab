//! Rounded figures and short lists, for messages.

use std::fmt::Display;

use crate::exact::{Rational, approximate_root};
use crate::text::joined;
use crate::trace::Constant;

/// Lists longer than this are cut.
const LISTED: usize = 12;

/// Four significant digits.
pub(crate) fn figure(x: f64) -> String {
    let scientific = format!("{x:.3e}");
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        _ if x == 0.0 => "0".to_owned(),
        Some(exponent @ -3..=3) => format!("{x:.*}", (3 - exponent) as usize),
        _ => scientific,
    }
}

/// The figure of a square's root.
pub(crate) fn root(squared: &Rational) -> String {
    figure(approximate_root(squared))
}

/// A constant as it is written, with its decimal value where that helps.
pub(crate) fn constant(x: &Constant) -> String {
    let text = x.to_string();
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        text
    } else {
        format!("{text} = {}", figure(x.to_f64()))
    }
}

/// The first few of `items`, and how many more there are.
pub(crate) fn listed<T: Display>(items: &[T]) -> String {
    match items.len().saturating_sub(LISTED) {
        0 => joined(items),
        more => format!("{} and {more} more", joined(&items[..LISTED])),
    }
}

/// `count` things, with the plural in s.
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_have_four_digits() {
        let texts = [0.0, 0.41, 0.99996, 1234.4, 12345.0, 1e-30, -0.00125].map(figure);
        assert_eq!(texts, ["0", "0.4100", "1.000", "1234", "1.234e4", "1.000e-30", "-0.001250"]);
    }
}
