//! What a line of a point or ball file is, judged by itself.

use crate::io::guess::row::{
    Separator, column_name, coordinate_letter, coordinate_number, is_index,
};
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
    // So R and Python write missing values.
    if cells.iter().all(|cell| ["NA", "None", "null"].contains(cell)) {
        return true;
    }
    let filled = cells.iter().filter(|cell| !cell.is_empty());
    let is_prose = separator_of(text) == Separator::Blanks && !looks_numeric(cells[0]);
    !is_prose && 2 * filled.clone().filter(|cell| looks_numeric(cell)).count() >= filled.count()
}

/// Whether `text` is a label and then numbers.
pub(super) fn is_labelled_row(text: &str) -> bool {
    matches!(&cells(text)[1..], numbers @ [_, ..] if numbers.iter().all(|cell| looks_numeric(cell)))
}

/// What each cell of `text` says as the name of a column.
pub(super) fn roles(text: &str) -> Vec<Role> {
    cells(text).into_iter().map(Role::of).collect()
}

/// The n and d of a line that has just two whole numbers.
pub(super) fn announcement(text: &str) -> Option<(usize, usize)> {
    let [n, d] = cells(text)[..] else {
        return None;
    };
    n.parse().ok().zip(d.parse().ok())
}

/// What a column's name says of it. Axes are put in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// `x`, `y` or `z`.
    Lettered(usize),
    /// `x0`, `x1`, …
    Numbered(usize),
    Radius {
        squared: bool,
    },
    /// It numbers or names the rows.
    Label,
    /// Beside named axes it is no coordinate.
    Attribute,
    Other,
}

const LABELS: [&str; 18] = [
    "name", "label", "process", "sender", "node", "client", "agent", "worker", "peer", "replica",
    "point", "ball", "key", "no", "no.", "nr", "num", "number",
];
const ATTRIBUTES: [&str; 12] = [
    "weight",
    "class",
    "cluster",
    "group",
    "color",
    "colour",
    "count",
    "faulty",
    "round",
    "step",
    "time",
    "timestamp",
];

impl Role {
    pub(super) fn of(cell: &str) -> Self {
        let name = column_name(cell);
        let stem = ["_id", "id", "_index", "_idx"].iter().find_map(|end| name.strip_suffix(end));
        let is_label =
            is_index(&name) || LABELS.contains(&stem.unwrap_or(&name)) || name.ends_with("_id");
        match (name.as_str(), coordinate_letter(&name), coordinate_number(&name)) {
            ("radius", ..) => Self::Radius { squared: false },
            ("radius_squared", ..) => Self::Radius { squared: true },
            (_, Some(i), _) => Self::Lettered(i),
            (_, _, Some(i)) => Self::Numbered(i),
            _ if is_label => Self::Label,
            (name, ..) if ATTRIBUTES.contains(&name) => Self::Attribute,
            _ => Self::Other,
        }
    }

    pub(super) fn is_axis(self) -> bool {
        matches!(self, Self::Lettered(_) | Self::Numbered(_))
    }

    /// For a radius, whether it is squared.
    pub(super) fn radius_squared(self) -> Option<bool> {
        if let Self::Radius { squared } = self { Some(squared) } else { None }
    }
}
