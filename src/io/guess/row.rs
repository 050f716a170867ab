//! The cells of a table's row, and the numbers in them.

use std::borrow::Cow;

use crate::io::error::Cause;
use crate::io::lines::Lines;
use crate::trace::limits::{Limit, MAX_FIELDS};
use crate::trace::{Excerpt, Number, NumberType};

/// What stands between cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::io) enum Separator {
    Char(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// In the order to try them: a comma may be a decimal mark beside any of the others.
    pub(in crate::io) const ALL: [Self; 5] =
        [Self::Char(b';'), Self::Char(b'\t'), Self::Char(b'|'), Self::Char(b','), Self::Blanks];

    /// The cells of `line`, trimmed and without their quotes.
    ///
    /// Unlike a general CSV reader this refuses an open quote, which is how a cut row may look.
    pub(in crate::io) fn split(self, line: &str) -> Result<Vec<&str>, Cause> {
        let mut cells = Vec::with_capacity(16);
        let mut rest = Some(if self == Self::Blanks { line.trim() } else { line });
        while let Some(text) = rest {
            let mut cell;
            (cell, rest) = self.cut(text);
            if cell.starts_with('"') {
                let quoted = &text.trim_start()[1..];
                let end = closing_quote(quoted).ok_or(Cause::Quote)?;
                let stray;
                (cell, (stray, rest)) = (quoted[..end].trim(), self.cut(&quoted[end + 1..]));
                if !stray.is_empty() {
                    return Err(Cause::Quote);
                }
            }
            cells.push(cell);
            Limit::Dimension.check(cells.len().saturating_sub(MAX_FIELDS))?;
        }
        Ok(cells)
    }

    /// The trimmed text before the first separator, and the text after it.
    fn cut(self, text: &str) -> (&str, Option<&str>) {
        let at = match self {
            Self::Char(separator) => memchr::memchr(separator, text.as_bytes()),
            Self::Blanks => memchr::memchr2(b' ', b'\t', text.as_bytes()),
        };
        match at.map(|at| (trim(&text[..at]), &text[at + 1..])) {
            Some((cell, rest)) if self == Self::Blanks => (cell, Some(trim(rest))),
            Some((cell, rest)) => (cell, Some(rest)),
            None => (trim(text), None),
        }
    }
}

/// [`str::trim`], without decoding characters where there is plainly nothing to trim.
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim(),
    }
}

/// The first quote in `text` that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

/// NumPy wraps a long vector, so a quoted list may go on over the indented lines that follow.
pub(in crate::io) fn join_wrapped_cell(lines: &mut Lines) -> Result<(), Cause> {
    let has_odd_quotes = |text: &str| memchr::memchr_iter(b'"', text.as_bytes()).count() % 2 == 1;
    let mut is_open = has_odd_quotes(lines.text()) && lines.text().contains('[');
    while is_open {
        let start = lines.text().len() + 1;
        let added =
            if lines.join_next()? { &lines.text()[start..] } else { return Err(Cause::Quote) };
        if !added.is_empty() && !added.starts_with(' ') {
            return Err(Cause::Quote);
        }
        is_open = !has_odd_quotes(added);
    }
    Ok(())
}

/// Checks that a row has `expected` cells, and only empty ones beyond.
pub(in crate::io) fn check_width(cells: &[&str], expected: usize) -> Result<(), Cause> {
    match cells.get(expected..) {
        Some(extra) if extra.iter().all(|cell| cell.is_empty()) => Ok(()),
        _ => Err(Cause::RowWidth { found: cells.len(), expected }),
    }
}

/// A column's name in the form that it is compared in.
pub(in crate::io) fn column_name(cell: &str) -> String {
    cell.to_ascii_lowercase().replace([' ', '-'], "_")
}

/// Whether a [`column_name`] is one that pandas, R or a person gives to row numbers.
pub(in crate::io) fn is_index(name: &str) -> bool {
    matches!(name, "" | "index" | "idx" | "id" | "row" | "#") || name.starts_with("unnamed:")
}

/// Reads the numbers of one table, which must agree on a decimal mark.
pub(in crate::io) struct Decimals {
    separator: Separator,
    points: bool,
    commas: bool,
    /// Whether some comma cannot have been a thousands separator.
    settled: bool,
    /// The first number whose comma may be one, and its line.
    doubtful: Option<(Excerpt, usize)>,
}

impl Decimals {
    pub(in crate::io) fn new(separator: Separator) -> Self {
        Self { separator, points: false, commas: false, settled: false, doubtful: None }
    }

    /// The number in `cell`, with a decimal point in place of any comma.
    pub(in crate::io) fn with_point<'a>(
        &mut self,
        cell: &'a str,
        line: usize,
    ) -> Result<Cow<'a, str>, Cause> {
        if cell.is_empty() {
            return Err(Cause::EmptyCell);
        }
        let replaced = cell.split_once(',').and_then(|(whole, part)| {
            let text = format!("{whole}.{part}");
            Number::parse(&text, NumberType::F64).ok()?;
            self.note_comma(cell, whole, part, line);
            Some(text)
        });
        self.points = self.points || (replaced.is_none() && cell.contains('.'));
        if self.points && self.commas {
            return Err(Cause::MixedMarks(cell.into()));
        }
        Ok(replaced.map_or(cell.into(), Cow::Owned))
    }

    fn note_comma(&mut self, cell: &str, whole: &str, part: &str, line: usize) {
        let digits = whole.trim_start_matches(['+', '-']);
        let like_thousands =
            (1..=3).contains(&digits.len()) && !digits.starts_with('0') && part.len() == 3;
        self.commas = true;
        // Semicolons are what spreadsheets use where the comma is the decimal mark.
        if like_thousands && self.separator != Separator::Char(b';') {
            self.doubtful.get_or_insert_with(|| (cell.into(), line));
        } else {
            self.settled = true;
        }
    }

    /// At the table's end, a line whose comma is still in doubt.
    pub(in crate::io) fn doubt(&mut self) -> Option<(usize, Cause)> {
        let (cell, line) = self.doubtful.take().filter(|_| !self.settled)?;
        Some((line, Cause::AmbiguousComma(cell)))
    }
}

/// The number of cells up to the last that is not empty.
pub(in crate::io) fn filled_width(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// The 3 of `x3`, `x_3`, `x[3]`, `value3` or `value.3`.
pub(in crate::io) fn coordinate_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('x').or_else(|| name.strip_prefix("value"))?;
    digits.trim_matches(['_', '.', '[', ']']).parse().ok()
}

/// The position of `x`, `y` or `z`.
pub(in crate::io) fn coordinate_letter(name: &str) -> Option<usize> {
    ["x", "y", "z"].iter().position(|&letter| letter == name)
}
