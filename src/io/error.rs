//! Why an input cannot be read.

use std::{fmt, io};

use crate::trace::limits::Limit;
use crate::trace::{Excerpt, NumberError, TraceError, UnknownName};

/// A file, and perhaps a line of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The name of the file.
    pub file: String,
    /// The line, from 1.
    pub line: Option<usize>,
}

impl Location {
    pub(super) fn new(file: &str, line: Option<usize>) -> Self {
        Self { file: file.to_owned(), line }
    }

    pub(super) fn error(self, cause: impl Into<Cause>) -> ReadError {
        ReadError { location: self, cause: Box::new(cause.into()) }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        self.line.map_or(Ok(()), |line| write!(f, ", line {line}"))
    }
}

/// An input that cannot be read. It prints as the file, the line and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{location}: {cause}")]
pub struct ReadError {
    location: Location,
    cause: Box<Cause>,
}

impl ReadError {
    /// Where the fault is.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// What the fault is, if it lies in the trace rather than in how the file spells it.
    pub fn trace_error(&self) -> Option<&TraceError> {
        match &*self.cause {
            Cause::Trace(error) | Cause::Conflict(error, _) | Cause::Renumbered(error) => {
                Some(error)
            }
            _ => None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error(transparent)]
    Name(#[from] UnknownName),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error("{0} (the other record is in {1})")]
    Conflict(TraceError, Location),
    #[error("{0} (counting from 0, where the file counts from 1)")]
    Renumbered(TraceError),
    #[error("in `{0}`: {1}")]
    Field(&'static str, Box<Cause>),
    #[error("expected {0}, found {1}")]
    Expected(&'static str, Excerpt),

    #[error("there is no data")]
    Empty,
    #[error("this is not UTF-8 or UTF-16 text, a .npy array, or one of those in gzip")]
    Binary,
    #[error("the file changed while it was being read")]
    Changed,

    #[error("invalid JSON at column {column}: expected {expected}")]
    Json { column: usize, expected: &'static str },
    #[error(
        "the line ends inside its JSON object; it is cut short, or the file does not have one object a line"
    )]
    JsonCut,
    #[error("the field {0} appears twice")]
    RepeatedField(Excerpt),
    #[error("the record has no `{0}`")]
    MissingField(&'static str),
    #[error("the format is {0}; this version of helly reads helly-trace/1")]
    Version(Excerpt),
    #[error("process {0} is listed twice")]
    RepeatedProcess(usize),
    #[error("this header has {field} = {here}, but an earlier one has {earlier}")]
    HeadersDiffer { field: &'static str, here: String, earlier: String },
    #[error("no header states `{0}`; give it with --{0}")]
    Unstated(&'static str),
    #[error("there is no process 0; give --n {0} if processes count from 1, or --n {more} if process 0 left no record", more = .0.saturating_add(1))]
    FirstProcess(usize),

    #[error(
        "found neither a JSON object on each line nor a table with the columns `round` and `process`"
    )]
    NoColumns,
    #[error(
        "the coordinate columns must be x0, x1, … without a gap, or x, y, z, or one column `value`"
    )]
    NoCoordinates,
    #[error("the column {0} appears twice")]
    RepeatedColumn(Excerpt),
    #[error("the row has {found} cells where {expected} are expected")]
    RowWidth { found: usize, expected: usize },
    #[error("a quoted cell does not end with its quote on this line")]
    Quote,
    #[error(
        "a coordinate is empty; the row is cut short, or NaN was written as nothing (in pandas, pass na_rep=\"NaN\")"
    )]
    EmptyCell,
    #[error(
        "{0} has another decimal mark than the numbers before it; write numbers without thousands separators"
    )]
    MixedMarks(Excerpt),
    #[error(
        "the comma in {0} may be a decimal mark or a thousands separator; write numbers with a decimal point and no separator"
    )]
    AmbiguousComma(Excerpt),

    #[error(
        "the first row may be a point or the column numbers that pandas writes; name the columns, or write it as 0.0, 1.0, …"
    )]
    AmbiguousHeader,
    #[error(
        "{names} column names stand above a row of {cells} cells; if this line is a title, start it with #"
    )]
    ColumnNames { names: usize, cells: usize },
    #[error("the first line announces {rows} rows of {columns}, which does not match the rest")]
    Announced { rows: usize, columns: usize },
    #[error(
        "a ball file is a table with coordinate columns and one column named `radius` or `radius_squared`"
    )]
    NoRadius,
    #[error("a column of radii makes this a ball file, not a point file")]
    UnexpectedRadius,
    #[error("the radius is negative")]
    NegativeRadius,
    #[error("row {0}, counting from 0, holds a NaN or an infinity")]
    NotFinite(usize),

    #[error("the .npy header is malformed")]
    NpyHeader,
    #[error("the array's type is {0}; helly reads float32, float64 and integers")]
    NpyType(Excerpt),
    #[error("the array's shape is {0:?}, not {1}")]
    NpyShape(Vec<usize>, &'static str),
    #[error("the array is cut short")]
    NpyCut,
    #[error("more data follows the array; save one array, made with numpy.stack")]
    NpyExcess,
}

/// Names the field that an error is about.
pub(super) fn in_field<T>(name: &'static str, result: Result<T, Cause>) -> Result<T, Cause> {
    result.map_err(|cause| Cause::Field(name, Box::new(cause)))
}
