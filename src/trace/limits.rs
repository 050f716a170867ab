//! The largest inputs that helly reads. Each is well above real use, and reading stops as soon as
//! one is passed.

use num_bigint::BigInt;
use num_integer::Integer;

use super::Point;

/// The most processes.
pub const MAX_PROCESSES: usize = 10_000;
/// The most coordinates of a value.
pub const MAX_DIMENSION: usize = 1 << 28;
/// The highest round number.
pub const MAX_ROUND: usize = 1_000_000;
/// The most rows of a point or ball file.
pub const MAX_ROWS: usize = 4_000_000;
/// The most bytes in a line of text, or in a JSON value that spans lines.
pub const MAX_LINE_BYTES: usize = 256 << 20;
/// The deepest nesting of arrays and objects in JSON, and the most axes of an array.
pub const MAX_NESTING: usize = 64;
/// The most fields in a header or a record.
pub const MAX_FIELDS: usize = 1_000;
/// The most characters in a number or a constant.
pub const MAX_DIGITS: usize = 20_000;
/// The largest exponent, of either sign, after the `e` or `p` of a number.
pub const MAX_EXPONENT: usize = 5_000;
/// The most bits of the common denominator of the numbers of one round, or of a point or ball file.
pub const MAX_DENOMINATOR_BITS: usize = 1 << 20;
/// The most bytes that those numbers may take once they are written over that denominator.
pub const MAX_SCALED_BYTES: usize = 1 << 29;
/// The most lines of text above a table's column names.
pub const MAX_TITLE_LINES: usize = 100;
/// The most lines of a log above its first object.
pub(crate) const MAX_PREAMBLE_LINES: usize = 100_000;
/// The most bytes in the name of a process.
pub const MAX_NAME_BYTES: usize = 200;
/// How many times its own size a gzip stream or a `.npz` file may expand to, once past [`GZIP_ALLOWANCE`].
///
/// A converged trace still differs from line to line, which keeps it below this.
pub const MAX_GZIP_RATIO: u64 = 250;
/// The bytes that any gzip stream may expand to.
pub const GZIP_ALLOWANCE: u64 = 32 << 20;
/// The most tests of a point that the subsets of β balls may cost the verifier.
pub(crate) const MAX_BETA_WORK: usize = 1 << 30;
/// The partial selections that the verifier goes through, to see that no tie-break gives an output.
pub(crate) const MAX_SELECTIONS: usize = 50_000;
/// The binary places, before or after the point, to which a sum of distances may be asked for.
pub(crate) const MAX_PLACES: u64 = 1 << 17;

/// The most bytes that so many `packed` ones may expand to.
pub(crate) fn most_unpacked(packed: u64) -> u64 {
    GZIP_ALLOWANCE.max(packed.saturating_mul(MAX_GZIP_RATIO))
}

/// A quantity that is larger than helly accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} is beyond the limit of {}", self.describe().0, self.describe().1)]
#[non_exhaustive]
pub enum Limit {
    /// [`MAX_PROCESSES`].
    Processes,
    /// [`MAX_DIMENSION`].
    Dimension,
    /// [`MAX_ROUND`].
    Round,
    /// [`MAX_ROWS`].
    Rows,
    /// [`MAX_LINE_BYTES`].
    LineBytes,
    /// [`MAX_NESTING`].
    Nesting,
    /// [`MAX_FIELDS`].
    Fields,
    /// [`MAX_DIGITS`].
    Digits,
    /// [`MAX_EXPONENT`].
    Exponent,
    /// [`MAX_DENOMINATOR_BITS`].
    Denominator,
    /// [`MAX_SCALED_BYTES`].
    ScaledBytes,
    /// [`MAX_NAME_BYTES`].
    Name,
}

impl Limit {
    fn describe(self) -> (&'static str, usize) {
        match self {
            Self::Processes => ("the number of processes", MAX_PROCESSES),
            Self::Dimension => ("the dimension", MAX_DIMENSION),
            Self::Round => ("the round number", MAX_ROUND),
            Self::Rows => ("the number of rows", MAX_ROWS),
            Self::LineBytes => ("the line's length in bytes", MAX_LINE_BYTES),
            Self::Nesting => ("the depth of nesting", MAX_NESTING),
            Self::Fields => ("the number of fields", MAX_FIELDS),
            Self::Name => ("the name's length in bytes", MAX_NAME_BYTES),
            Self::Digits => ("the number of digits", MAX_DIGITS),
            Self::Exponent => ("the exponent", MAX_EXPONENT),
            Self::Denominator => {
                ("the length in bits of the common denominator", MAX_DENOMINATOR_BITS)
            }
            Self::ScaledBytes => {
                ("the size in bytes of the numbers over their common denominator", MAX_SCALED_BYTES)
            }
        }
    }

    /// Refuses a `size` above the limit.
    pub(crate) fn check(self, size: usize) -> Result<(), Self> {
        if size > self.describe().1 { Err(self) } else { Ok(()) }
    }
}

/// Exact work is done over one denominator, which many short fractions can make very long.
pub(crate) fn check_denominator<'a>(
    points: impl Iterator<Item = &'a Point> + Clone,
) -> Result<(), Limit> {
    let count: usize = points.clone().map(Point::dimension).sum();
    let fractions = points.filter(|point| point.floats().is_none()).flat_map(Point::coordinates);
    let mut common = BigInt::from(1);
    for (_, below) in fractions.filter_map(|x| Some(x.to_rational()?.into_raw())) {
        common *= &below / below.gcd(&(&common % &below));
        Limit::Denominator.check(common.bits() as usize)?;
        Limit::ScaledBytes.check((common.bits() as usize / 8).saturating_mul(count))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::io::{Overrides, parse_points, parse_trace};
    use crate::trace::NumberType;

    #[test]
    fn short_fractions_with_a_huge_common_denominator_are_refused() {
        let fractions =
            |count| Vec::from_iter((0..count).map(|i| format!("1/{}", 1_000_000_007 + 2 * i)));
        let points =
            |count| parse_points("p.csv", fractions(count).join("\n").as_bytes(), NumberType::F64);
        assert_eq!(points(500).unwrap().len(), 500);
        assert!(points(90_000).unwrap_err().to_string().contains("p.csv: the size in bytes"));
        let trace = format!(
            "{{\"format\":\"helly-trace/1\",\"n\":1,\"t\":0,\"model\":\"sync\"}}\n{{\"round\":0,\"process\":0,\"value\":{:?}}}",
            fractions(90_000)
        );
        let error = parse_trace("t.jsonl", trace.as_bytes(), &Overrides::default())
            .unwrap_err()
            .to_string();
        assert!(error.contains("t.jsonl: round 0: the size in bytes"), "{error}");
    }
}
