//! What the user says of a point or ball file.

use std::collections::BTreeSet;

use crate::trace::NumberType;

/// How to read a point or ball file. A column without a name goes by its position, from 1.
#[derive(Clone, Default)]
pub(crate) struct PointFile {
    /// What a decimal means.
    pub numbers: NumberType,
    /// The coordinates in order, if the user has chosen them.
    pub coordinates: Vec<String>,
    /// Columns that are no coordinates.
    pub ignore: BTreeSet<String>,
    /// Which array of an archive to read.
    pub array: Option<String>,
    /// Whether a certificate's digest settles all doubts about rows and columns.
    pub is_settled: bool,
}

impl PointFile {
    pub fn of(numbers: NumberType) -> Self {
        Self { numbers, ..Self::default() }
    }
}

/// What the rows of a point file are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rows {
    /// Finite points.
    Points,
    /// The values of senders, which may hold NaN and infinities, and in an array have any shape.
    View,
    /// One such value.
    One,
}
