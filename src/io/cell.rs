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

/// Whether `text` is one of the usual words for nothing.
pub(super) fn is_nothing(text: &str) -> bool {
    ["", "null", "none", "nan", "na"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Reads each item of a list of processes, which is in brackets or not. Items are separated by
/// spaces, commas or semicolons, and one in quotes may hold those.
pub(super) fn parse_list<T>(
    text: &str,
    mut read: impl FnMut(&str) -> Result<T, Cause>,
) -> Result<Vec<T>, Cause> {
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    let mut rest =
        [('[', ']'), ('(', ')'), ('{', '}')].into_iter().find_map(inside).unwrap_or(text);
    let mut list = Vec::with_capacity(16);
    // Bytes rather than characters: views are most of a trace with many processes.
    let separates = |byte: u8| matches!(byte, b' ' | b',' | b';' | b'\t' | b'\n');
    while let Some(start) = rest.bytes().position(|byte| !separates(byte)) {
        rest = &rest[start..];
        let end = match rest.as_bytes()[0] {
            quote @ (b'"' | b'\'') => {
                let unclosed = || Cause::Expected("a closing quote", rest.into());
                let close = closing(quote, &rest.as_bytes()[1..]).ok_or_else(unclosed)?;
                list.push(read(&unescaped(&rest[..close + 2]))?);
                close + 2
            }
            _ => {
                let end = rest.bytes().position(separates).unwrap_or(rest.len());
                list.push(read(&rest[..end])?);
                end
            }
        };
        rest = &rest[end..];
        Limit::Processes.check(list.len())?;
    }
    Ok(list)
}

/// The first `quote` in `text` that no backslash escapes.
fn closing(quote: u8, text: &[u8]) -> Option<usize> {
    memchr::memchr_iter(quote, text).find(|&at| {
        let backslashes = text[..at].iter().rev().take_while(|&&byte| byte == b'\\');
        backslashes.count().is_multiple_of(2)
    })
}

/// The content of a string in single or double quotes, or any other text as it stands.
pub(super) fn unescaped(text: &str) -> std::borrow::Cow<'_, str> {
    let has_escapes = text.starts_with('"') && text.contains('\\');
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    match has_escapes.then(|| serde_json::from_str::<String>(text)) {
        Some(Ok(text)) => text.into(),
        _ => inside('"').or_else(|| inside('\'')).unwrap_or(text).into(),
    }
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

/// Sorts names as people count, so that `x2` comes before `x10`.
pub(super) fn sort_naturally(names: &mut [String]) {
    names.sort_by_cached_key(|name| {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let key = |run: &[u8]| {
            let zeros = run.iter().take_while(|&&byte| byte == b'0').count();
            let digits = if run[0].is_ascii_digit() { run.len() - zeros } else { usize::MAX };
            (digits, run[zeros..].to_vec())
        };
        (Vec::from_iter(runs.map(key)), name.clone())
    });
}
