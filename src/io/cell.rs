//! Whole numbers and lists of processes, as every text format spells them.

use super::error::Cause;
use crate::trace::limits::Limit;
use crate::trace::{Number, NumberType};

/// What stands for the server in the place of a process.
pub(super) const SERVER_NAME: &str = "server";

/// Reads a whole number. `3.0` and `3e+00` count, as pandas and NumPy write integers so.
pub(super) fn parse_count(text: &str) -> Result<usize, Cause> {
    if let Ok(count) = text.parse() {
        return Ok(count);
    }
    let exact = Number::parse(text, NumberType::Exact).ok();
    match exact.and_then(|x| x.as_f64()) {
        // `1.000` may be a thousand.
        Some(x) if x >= 0.0 && x.fract() == 0.0 && x < 1e15 && !text.ends_with(".000") => {
            Ok(x as usize)
        }
        _ => Err(Cause::Expected("a whole number from 0, of at most 15 digits", text.into())),
    }
}

/// Reads a list of processes, in brackets or not, and separated by spaces, commas or semicolons.
pub(super) fn parse_list(text: &str) -> Result<Vec<usize>, Cause> {
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    let items = [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside).unwrap_or(text);
    let (mut list, mut start) = (Vec::with_capacity(16), 0);
    // Bytes rather than characters: views are most of a trace with many processes.
    for item in items.as_bytes().split(|b| matches!(b, b' ' | b',' | b';' | b'\t')) {
        let item = &items[start..start + item.len()];
        start += item.len() + 1;
        if !item.is_empty() {
            list.push(item.parse().or_else(|_| parse_count(unquoted(item)))?);
            Limit::Processes.check(list.len())?;
        }
    }
    Ok(list)
}

/// `text` without the quotes around it, if it has them.
pub(super) fn unquoted(text: &str) -> &str {
    let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.unwrap_or(text)
}

/// Writes a list of processes, without brackets.
pub(super) fn list_text<'a>(list: impl IntoIterator<Item = &'a usize>, separator: &str) -> String {
    use std::fmt::Write;
    let mut text = String::new();
    for process in list {
        let separator = if text.is_empty() { "" } else { separator };
        // Writing to a string cannot fail.
        let _ = write!(text, "{separator}{process}");
    }
    text
}
