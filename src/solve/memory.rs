//! Refusing a question that there is no memory to answer. The figures are measured on random doubles.

use super::{Error, Options};
use crate::io::{NoRoom, require_memory};
use crate::verify::require_room_for_rows;

/// For each coordinate of the input, which may be copied as a double.
const NUMBER_BYTES: usize = 8;
/// For each row of the input.
const ROW_BYTES: usize = 64;
/// For each coordinate of the answer, as a number and as text.
const AXIS_BYTES: usize = 192;
/// The same again for each row that a long fraction is made of, and twice that with a certificate.
const TERM_BYTES: usize = 256;

/// What the coordinates of an answer are.
#[derive(Clone, Copy)]
pub(super) enum Answer<'a> {
    /// Doubles, or fractions with a small denominator.
    Short,
    /// Fractions that solve a linear system in up to d+1 of the rows, as the centre of a ball does.
    Long(&'a Options),
}

impl Answer<'_> {
    /// Fails unless there is room to find it from so many `rows` of `d` coordinates.
    pub(super) fn require_room(self, rows: usize, d: usize) -> Result<(), Error> {
        let is_verified = matches!(self, Self::Long(options) if options.certify.is_some());
        let terms = match self {
            Self::Short => 0,
            Self::Long(_) => rows.min(d + 1) * if is_verified { 2 } else { 1 },
        };
        let for_each_axis = rows * NUMBER_BYTES + AXIS_BYTES + terms * TERM_BYTES;
        require_memory(d.saturating_mul(for_each_axis).saturating_add(rows * ROW_BYTES))
            .and_then(|()| require_room_for_rows(if is_verified { rows } else { 0 }))
            .map_err(|NoRoom(mebibytes)| Error::Memory(mebibytes))
    }
}
