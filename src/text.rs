//! Text for messages, and the one place that makes outside text safe to show.

use std::fmt::Display;

/// The items, with commas between them.
pub(crate) fn joined<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<String>>().join(", ")
}

/// The first `most` characters of `text`, and an ellipsis if there are more.
pub(crate) fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// Whether a terminal would obey `c`, or XML refuse it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// `text` with escapes in place of what cannot be printed.
pub(crate) fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// [`printable`] text of a few lines at most. It keeps the end too, where a parser names the place.
pub(crate) fn quotable(text: &str) -> String {
    const START: usize = 100;
    const END: usize = 300;
    let mut characters: Vec<char> = printable(text).chars().collect();
    if characters.len() > START + END {
        characters.splice(START..characters.len() - END, ['…']);
    }
    characters.into_iter().collect()
}
