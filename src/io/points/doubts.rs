//! Rows and columns that were read as numbers, and whose values suggest that they are labels.

use std::collections::HashSet;

use super::heading::Selection;
use super::shape::Role;
use crate::trace::Point;

/// How much speaks against a reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// It is worth a note.
    Slight,
    /// helly does not guess.
    Grave,
}

fn column(rows: &[Point], axis: usize) -> impl Iterator<Item = f64> + Clone {
    rows.iter().map(move |row| row.coordinate(axis).to_f64())
}

/// The first coordinate that may only number or identify the rows, as a column of the file.
pub(super) fn of_columns(rows: &[Point], selection: &Selection) -> Option<(usize, Doubt)> {
    let columns = selection.coordinates();
    let is_whole = |axis: usize| column(rows, axis).all(|x| x.fract() == 0.0);
    let whole = Vec::from_iter((0..columns.len()).filter(|&axis| is_whole(axis)));
    let has_axes = columns.iter().any(|&i| selection.roles[i].is_axis());
    let doubt = |&axis: &usize| {
        let counts_from =
            |first: usize| column(rows, axis).eq((first..first + rows.len()).map(|i| i as f64));
        let counts = rows.len() >= 3 && (counts_from(0) || counts_from(1));
        // Whole numbers, all different, where every other coordinate has fractions.
        let stands_out = || {
            let distinct: HashSet<u64> = column(rows, axis).map(f64::to_bits).collect();
            whole.len() == 1 && rows.len() >= 2 && distinct.len() == rows.len()
        };
        let doubt = match selection.roles[columns[axis]] {
            Role::Lettered(_) | Role::Numbered(_) => return None,
            _ if columns.len() == 1 => return None,
            _ if has_axes && (counts || stands_out()) => Doubt::Grave,
            _ if axis > 0 => return None,
            _ if counts && columns.len() > 2 && stands_out() => Doubt::Grave,
            _ if counts || rows.len() >= 3 && stands_out() => Doubt::Slight,
            _ => return None,
        };
        Some((columns[axis], doubt))
    };
    whole.iter().find_map(doubt)
}

/// Of a first row `0, 1, …`, as pandas names columns, above the `rest`. `are_floats` says whether
/// those are all written as it writes floats.
pub(super) fn of_first_row(rest: &[Point], are_floats: bool) -> Doubt {
    let (mut gap, mut extent) = (0f64, 0f64);
    for axis in 0..rest.first().map_or(0, Point::dimension) {
        let low = column(rest, axis).fold(f64::INFINITY, f64::min);
        let high = column(rest, axis).fold(f64::NEG_INFINITY, f64::max);
        gap = gap.max(low - axis as f64).max(axis as f64 - high);
        extent = extent.max(high - low);
    }
    let is_far = gap > 4.0 * extent && extent > 0.0;
    if rest.len() > 2 && (are_floats || is_far) { Doubt::Grave } else { Doubt::Slight }
}
