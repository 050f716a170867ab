//! Why an input cannot be read.

use std::{fmt, io};

use super::foreign::Foreign;
use crate::text::joined;
use crate::trace::limits::{Limit, MAX_GZIP_RATIO};
use crate::trace::{Excerpt, NumberError, RecordError, TraceError, UnknownName};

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
        let cause = match &*self.cause {
            Cause::Conflict(cause, _) => cause,
            cause => cause,
        };
        match cause {
            Cause::Trace(error) | Cause::Renumbered(error) | Cause::Named(error, _) => Some(error),
            _ => None,
        }
    }
}

/// The first few of the names that a file has.
#[derive(Debug)]
pub(crate) struct Found {
    first: Vec<Excerpt>,
    more: usize,
}

impl Found {
    pub(super) fn of(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut names = names.into_iter();
        let first = names.by_ref().take(12).map(|name| name.as_ref().into()).collect();
        Self { first, more: names.count() }
    }
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.first[..], self.more) {
            ([], _) => f.write_str("none"),
            (all, 0) => f.write_str(&joined(all)),
            (first, more) => write!(f, "{} and {more} more", joined(first)),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Foreign(#[from] Foreign),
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
    Conflict(Box<Self>, Location),
    #[error("round {0}, process {1}: {fault}", fault = RecordError::Repeated)]
    RepeatedName(usize, Excerpt),
    #[error("{0} (counting from 0, where the file counts from 1)")]
    Renumbered(TraceError),
    #[error("{0} (that process is {1})")]
    Named(TraceError, Excerpt),
    #[error("in `{0}`: {1}")]
    Field(&'static str, Box<Cause>),
    #[error("expected {0}, found {1}")]
    Expected(&'static str, Excerpt),

    #[error("there is no data")]
    Empty,
    #[error("this is not UTF-8 or UTF-16 text, a .npy or .npz file, or one of those in gzip")]
    Binary,
    #[error("the file changed while it was being read")]
    Changed,

    #[error("invalid JSON at column {column}: expected {expected}")]
    Json { column: usize, expected: &'static str },
    #[error("the line ends inside its JSON object, or that is never closed; it is cut short")]
    JsonCut,
    #[error("the field {0} appears twice")]
    RepeatedField(Excerpt),
    #[error("the record has no `{0}`, only {1}; if it has another name, give --column {0}=NAME")]
    Missing(&'static str, Found),
    #[error("{0} is outside any JSON object, and may be what is left of a record")]
    Damaged(Excerpt),
    #[error("an earlier event {0} lacks a field that this record has, so it may be damaged")]
    LabelOfBoth(Excerpt),
    #[error("this is a dict as Python prints it, not JSON; log json.dumps(record)")]
    PythonDict,
    #[error("a record stands inside a string here; take it out first, as with jq -r .message")]
    InString,
    #[error(
        "this object holds whole columns; save one for each record (in pandas, pass orient=\"records\")"
    )]
    ByColumn,
    #[error("`...` stands for numbers that were not printed; log value.tolist()")]
    Abridged,
    #[error("the coordinate {0} of this record is in line {1} too")]
    RepeatedAxis(Excerpt, usize),
    #[error("this record has no row for the coordinate {0}")]
    MissingAxis(Excerpt),
    #[error("`{0}` differs from that in line {1}, which is of the same record")]
    RowsDiffer(&'static str, usize),
    #[error("no process is called {0}; the names are {1}")]
    UnknownName(Excerpt, Found),
    #[error("the header has more process names than n")]
    ExcessNames,
    #[error("--strict reads only plain JSON Lines; write those with helly convert")]
    NotPlain,
    #[error("the field {0} is unknown, which --strict does not allow")]
    UnknownField(Excerpt),
    #[error("--strict assumes nothing, but {0}")]
    Assumption(String),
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

    #[error("found neither JSON objects nor a table with the columns `round` and `process`")]
    NoColumns,
    #[error(
        "found neither JSON objects nor the columns `round` and `process`, only {0}; if they have other names, give --column round=NAME and --column process=NAME"
    )]
    OtherColumns(Found),
    #[error(
        "the coordinate columns must be x0, x1, … without a gap, or x, y, z, or one column `value`; found {0}"
    )]
    NoCoordinates(Found),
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
        "the column {0} may be a coordinate, or may only number or identify the rows; leave it out with --ignore, or name all coordinates with --coordinates"
    )]
    AmbiguousColumn(Excerpt),
    #[error(
        "this may be a comment, or a row whose label starts with #; put a space after the # or quotes around the label"
    )]
    AmbiguousComment,
    #[error("an array has no columns to choose or to ignore; slice it in NumPy")]
    ArrayColumns,
    #[error("there is no column {0}; the columns are {1}")]
    NoSuchColumn(Excerpt, Found),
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
    #[error("the array's type is {0}; helly reads floats of 16, 32 and 64 bits, and integers")]
    NpyType(Excerpt),
    #[error(
        "the array holds pickled objects, as a ragged list gives; save one array of numbers, made with numpy.stack"
    )]
    NpyObjects,
    #[error(
        "the array does not say what type its elements are; if they are bfloat16, give --numbers bf16"
    )]
    NpyVoid,
    #[error("the archive is damaged or cut short ({0})")]
    Zip(String),
    #[error("the archive holds no .npy array, only {0}; unpack it first")]
    NoArrays(Found),
    #[error(
        "the archive holds the arrays {0}; choose one with --column value=NAME, or save it alone"
    )]
    WhichArray(Found),
    #[error(
        "the array expands beyond the limit of {MAX_GZIP_RATIO} times its size; if it is genuine, unzip it first"
    )]
    NpzExpands,
    #[error("the array's shape is {0:?}, not {1}")]
    NpyShape(Vec<usize>, &'static str),
    #[error(transparent)]
    Memory(#[from] super::room::NoRoom),
    #[error("the array is cut short")]
    NpyCut,
    #[error("more data follows the array; save one array, made with numpy.stack")]
    NpyExcess,
}

impl Cause {
    /// A record has only these `names`, and not `field`.
    pub(super) fn missing<'a>(field: &'static str, names: impl Iterator<Item = &'a str>) -> Self {
        Self::Missing(field, Found::of(names))
    }
}

/// Names the field that an error is about.
pub(super) fn in_field<T>(name: &'static str, result: Result<T, Cause>) -> Result<T, Cause> {
    result.map_err(|cause| Cause::Field(name, Box::new(cause)))
}
