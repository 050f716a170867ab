//! The cells of a table's row, and the numbers in them.

use crate::io::error::Cause;
use crate::trace::limits::{Limit, MAX_FIELDS};
use crate::trace::{Excerpt, Number, NumberType};

/// What stands between cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Char(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// In the order to try them: a comma may be a decimal mark beside any of the others.
    pub(super) const ALL: [Self; 5] =
        [Self::Char(b';'), Self::Char(b'\t'), Self::Char(b'|'), Self::Char(b','), Self::Blanks];

    /// The cells of `line`, trimmed and without their quotes.
    ///
    /// Unlike a general CSV reader this refuses an open quote, which is how a cut row may look.
    pub(super) fn split(self, line: &str) -> Result<Vec<&str>, Cause> {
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

/// Checks that a row has `expected` cells, and only empty ones beyond.
pub(super) fn check_width(cells: &[&str], expected: usize) -> Result<(), Cause> {
    match cells.get(expected..) {
        Some(extra) if extra.iter().all(|cell| cell.is_empty()) => Ok(()),
        _ => Err(Cause::RowWidth { found: cells.len(), expected }),
    }
}

/// A column's name in the form that it is compared in.
pub(super) fn column_name(cell: &str) -> String {
    cell.to_ascii_lowercase().replace([' ', '-'], "_")
}

/// Whether a [`column_name`] is one that pandas, R or a person gives to row numbers.
pub(super) fn is_index(name: &str) -> bool {
    matches!(name, "" | "index" | "idx" | "id" | "row" | "#") || name.starts_with("unnamed:")
}

/// Reads the numbers of one table, which must agree on a decimal mark.
pub(super) struct Decimals {
    separator: Separator,
    points: bool,
    commas: bool,
    /// Whether some comma cannot have been a thousands separator.
    settled: bool,
    /// The first number whose comma may be one, and its line.
    doubtful: Option<(Excerpt, usize)>,
    buffer: String,
}

impl Decimals {
    pub(super) fn new(separator: Separator) -> Self {
        Self {
            separator,
            points: false,
            commas: false,
            settled: false,
            doubtful: None,
            buffer: String::new(),
        }
    }

    pub(super) fn parse(
        &mut self,
        cell: &str,
        numbers: NumberType,
        line: usize,
    ) -> Result<Number, Cause> {
        let number = match (Number::parse(cell, numbers), cell) {
            (Ok(number), _) => {
                self.points = self.points || cell.contains('.');
                number
            }
            (Err(_), "") => return Err(Cause::EmptyCell),
            (Err(error), _) => self.parse_with_comma(cell, numbers, line).ok_or(error)?,
        };
        if self.points && self.commas {
            return Err(Cause::MixedMarks(cell.into()));
        }
        Ok(number)
    }

    fn parse_with_comma(&mut self, cell: &str, numbers: NumberType, line: usize) -> Option<Number> {
        let (whole, part) = cell.split_once(',')?;
        self.buffer.clear();
        self.buffer.extend([whole, ".", part]);
        let number = Number::parse(&self.buffer, numbers).ok()?;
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
        Some(number)
    }

    /// At the table's end, a line whose comma is still in doubt.
    pub(super) fn doubt(&mut self) -> Option<(usize, Cause)> {
        let (cell, line) = self.doubtful.take().filter(|_| !self.settled)?;
        Some((line, Cause::AmbiguousComma(cell)))
    }
}

/// The number of cells up to the last that is not empty.
pub(super) fn filled_width(cells: &[&str]) -> usize {
    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

/// The 3 of `x3`, `x_3`, `x[3]` or `value3`.
pub(super) fn coordinate_number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix('x').or_else(|| name.strip_prefix("value"))?;
    digits.trim_matches(['_', '[', ']']).parse().ok()
}

/// The position of `x`, `y` or `z`.
pub(super) fn coordinate_letter(name: &str) -> Option<usize> {
    ["x", "y", "z"].iter().position(|&letter| letter == name)
}
