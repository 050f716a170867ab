//! What a line of a point or ball file is, judged by itself.

use super::row::{Separator, column_name, coordinate_letter, coordinate_number};
use crate::trace::{Number, NumberType};

/// The text before a comment at the end of the line.
pub(super) fn uncommented(text: &str) -> &str {
    let starts_comment = |&at: &usize| {
        let (before, after) = text.split_at(at);
        before.ends_with([' ', '\t']) && (after.starts_with("# ") || after.starts_with("//"))
    };
    let comment = memchr::memchr2_iter(b'#', b'/', text.as_bytes()).find(starts_comment);
    let outside_quotes = |at: &usize| text[..*at].matches('"').count().is_multiple_of(2);
    comment.filter(outside_quotes).map_or(text, |at| &text[..at])
}

/// The first separator that splits `text`.
pub(super) fn separator_of(text: &str) -> Separator {
    let splits = |&separator: &Separator| {
        let cells = separator.split(uncommented(text)).unwrap_or_default();
        // Tabs may be mere padding, beside commas or among spaces.
        let padded =
            |cell: &&str| cell.ends_with(',') || (looks_numeric(cell) && cell.contains(' '));
        cells.len() > 1 && !(separator == Separator::Char(b'\t') && cells.iter().any(padded))
    };
    Separator::ALL.into_iter().find(splits).unwrap_or(Separator::Blanks)
}

/// The cells of a line: at least one.
pub(super) fn cells(text: &str) -> Vec<&str> {
    separator_of(text).split(uncommented(text)).unwrap_or_else(|_| vec![text])
}

/// Whether `cell` was meant as a number, well formed or not.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['+', '-', '−', '.', ',', '$', '(', '[', '\'', '"']);
    digits.starts_with(char::is_numeric) || Number::parse(cell, NumberType::F64).is_ok()
}

/// Whether `cells` are `0, 1, …`, as pandas names columns by default.
pub(super) fn counts_columns(cells: &[&str]) -> bool {
    !cells.is_empty() && cells.iter().enumerate().all(|(i, cell)| *cell == i.to_string())
}

/// Whether `text` is a row, rather than a title or column names.
pub(super) fn is_data(text: &str) -> bool {
    let cells = cells(text);
    if cells[0].is_empty() && counts_columns(&cells[1..]) {
        return false;
    }
    let filled = cells.iter().filter(|cell| !cell.is_empty());
    let is_prose = separator_of(text) == Separator::Blanks && !looks_numeric(cells[0]);
    !is_prose && 2 * filled.clone().filter(|cell| looks_numeric(cell)).count() >= filled.count()
}

/// What each cell of `text` says as the name of a column.
pub(super) fn roles(text: &str) -> Vec<Role> {
    cells(text).into_iter().map(|cell| Role::of(&column_name(cell))).collect()
}

/// The n and d of a line that has just two whole numbers.
pub(super) fn announcement(text: &str) -> Option<(usize, usize)> {
    let [n, d] = cells(text)[..] else {
        return None;
    };
    n.parse().ok().zip(d.parse().ok())
}

/// What a column's name says of it. Columns are put in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// `x`, `y` or `z`.
    Lettered(usize),
    /// `x0`, `x1`, …
    Numbered(usize),
    Other,
    Radius {
        squared: bool,
    },
}

impl Role {
    pub(super) fn of(name: &str) -> Self {
        match (name, coordinate_letter(name), coordinate_number(name)) {
            ("radius", ..) => Self::Radius { squared: false },
            ("radius_squared", ..) => Self::Radius { squared: true },
            (_, Some(i), _) => Self::Lettered(i),
            (_, _, Some(i)) => Self::Numbered(i),
            _ => Self::Other,
        }
    }

    pub(super) fn is_axis(self) -> bool {
        matches!(self, Self::Lettered(_) | Self::Numbered(_))
    }
}
