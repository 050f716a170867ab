//! What a reader or a writer did that its user should hear of.

use std::fmt;

use super::Location;
use crate::trace::{Excerpt, NumberType, Rule};

/// Something assumed, ignored or left out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// A flag replaced what the header says.
    Overridden {
        /// The header's field.
        field: &'static str,
        /// Its value in the header.
        header: String,
        /// Its value in the flag.
        flag: String,
    },
    /// The setting has no place for one of the header's fields, so nothing is checked of it.
    Dropped {
        /// The header's field.
        field: &'static str,
        /// The setting's rule.
        rule: Rule,
    },
    /// An unknown field or column resembles a known one.
    Misspelt {
        /// Where it first appears.
        location: Location,
        /// Its name.
        found: Excerpt,
        /// The name that it resembles.
        known: &'static str,
    },
    /// A column of a table is unknown, and so is not a coordinate.
    IgnoredColumn(Location, Excerpt),
    /// Nothing states n, so this value was taken from the records.
    InferredProcessCount(usize),
    /// The input counts processes from 1.
    ProcessesFromOne,
    /// The input counts rounds from 1.
    RoundsFromOne,
    /// One of several files has nothing in it.
    EmptyFile(Location),
    /// A table ends in the middle of a line.
    UnfinishedLine(Location),
    /// The format written has no place for this part of the trace.
    LeftOut(&'static str),
    /// The array written has NaN where a faulty process has no record.
    SilenceAsNan,
    /// A field of a header or a record is unknown.
    IgnoredField(Location, Excerpt),
    /// Nothing names the rule, so the trace is held to this one.
    AssumedRule(Rule),
    /// The header names this type, but an output here has digits that none of its numbers has. The
    /// trace is read as `f64`.
    NotOfType(Location, NumberType),
    /// Lines or objects that hold no record were skipped.
    Skipped {
        /// The first of them.
        first: Location,
        /// How many there are.
        count: usize,
    },
    /// Each record was gathered from a row for each of these coordinates.
    Gathered(Location, String),
    /// Each value of an array has axes of these lengths, which are read as one.
    Flattened(Location, Vec<usize>),
    /// The processes have these names, and are numbered in this order.
    Named(String),
    /// The input does not state its setting, so this one was taken from the certificate.
    SettingOfCertificate,
    /// Which columns of a point or ball file are its coordinates.
    Coordinates {
        /// The line that names them.
        location: Location,
        /// The coordinates, in order.
        used: String,
        /// The columns that were left out, if any.
        ignored: Option<String>,
    },
    /// A column that may only number or identify the rows was read as a coordinate.
    CountsRows(Location, Excerpt),
    /// A first line of two numbers was read as the size of the table.
    Size(Location),
    /// A first row 0, 1, … was read as a point.
    CountsColumns(Location),
    /// A row of a point or ball file has only empty cells, and was skipped. This is the first such.
    EmptyRow(Location),
}

impl Note {
    pub(crate) fn texts(notes: &[Self]) -> Vec<String> {
        notes.iter().map(Self::to_string).collect()
    }

    /// A line for each, to stand above a report.
    #[cfg(feature = "checker")]
    pub(crate) fn lines(notes: &[Self]) -> String {
        notes.iter().map(|note| format!("note: {note}\n")).collect()
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overridden { field, header, flag } => {
                write!(f, "a flag overrides the header: {field} is {flag}, not {header}")
            }
            Self::Dropped { field, rule } => {
                write!(
                    f,
                    "the header's `{field}` is dropped and not checked, as {rule} takes none here"
                )
            }
            Self::Misspelt { location, found, known } if found.as_str() == *known => {
                write!(
                    f,
                    "{location}: {found} is ignored, as it is not in a form that helly's `{known}` has"
                )
            }
            Self::Misspelt { location, found, known } => {
                write!(f, "{location}: {found} is unknown and ignored; did you mean `{known}`?")
            }
            Self::IgnoredColumn(location, name) => {
                write!(f, "{location}: the column {name} is ignored")
            }
            Self::InferredProcessCount(n) => {
                write!(
                    f,
                    "n = {n} is taken from the records; give --n if there are processes that left none"
                )
            }
            Self::ProcessesFromOne => f.write_str(
                "processes count from 1 in the input, the faulty ones too; \
                 its process 1 is process 0 here",
            ),
            Self::RoundsFromOne => f.write_str(
                "the input has no round 0, so its round 1 is taken to hold the inputs \
                 and is round 0 here",
            ),
            Self::EmptyFile(location) => write!(f, "{location} is empty"),
            Self::UnfinishedLine(location) => {
                write!(f, "{location}: the last row has no line end, so it may be cut short")
            }
            Self::LeftOut(part) => write!(f, "left out, as the format has no place for it: {part}"),
            Self::IgnoredField(location, name) => {
                write!(f, "{location}: the field {name} is ignored")
            }
            Self::AssumedRule(rule) => {
                write!(
                    f,
                    "no rule is named, so {rule} is assumed; name the trace's own with --rule"
                )
            }
            Self::NotOfType(location, numbers) => write!(
                f,
                "{location}: the header says {numbers}, but this output is no {numbers}, so the \
                 trace is read as f64; --numbers {numbers} rounds it all the same"
            ),
            Self::Skipped { first, count: 1 } => {
                write!(f, "{first}: skipped 1 line that is no record")
            }
            Self::Skipped { first, count } => {
                write!(f, "{first}: skipped {count} lines that are no records, from this one on")
            }
            Self::Gathered(location, axes) => {
                write!(
                    f,
                    "{location}: each value is gathered from the rows of its coordinates {axes}"
                )
            }
            Self::Flattened(location, shape) => {
                write!(
                    f,
                    "{location}: each value has the shape {shape:?}, and is read as one vector"
                )
            }
            Self::Named(names) => {
                write!(f, "the processes are numbered from 0 in the order {names}")
            }
            Self::SettingOfCertificate => f.write_str(
                "the trace does not state its setting, so it is taken from the certificate; \
                 make sure that the one below is yours",
            ),
            Self::Coordinates { location, used, ignored } => {
                write!(f, "{location}: the coordinates are {used}")?;
                ignored.iter().try_for_each(|ignored| write!(f, "; left out: {ignored}"))
            }
            Self::CountsRows(location, column) => write!(
                f,
                "{location}: the column {column} looks like row numbers or identifiers, and is read as a \
                 coordinate; --ignore leaves it out"
            ),
            Self::Size(location) => write!(
                f,
                "{location}: this is read as the number of rows and columns that follow, not as a point"
            ),
            Self::CountsColumns(location) => write!(
                f,
                "{location}: this row is read as a point; if it numbers the columns, as pandas \
                 does, remove it"
            ),
            Self::EmptyRow(location) => write!(
                f,
                "{location}: rows of empty cells are skipped; if this is a sender's value of NaN, \
                 as pandas writes that, spell it out"
            ),
            Self::SilenceAsNan => f.write_str("a faulty process with no record is written as NaN"),
        }
    }
}

/// The known name that `found` is probably a slip for.
pub(super) fn resembled(found: &str, known: &[&'static str]) -> Option<&'static str> {
    if found.len() > 40 {
        return None;
    }
    let found = found.to_ascii_lowercase();
    let synonym = match found.as_str() {
        "eps" => "epsilon",
        "byzantine" => "faulty",
        "senders" => "view",
        "receivers" => "to",
        "dtype" => "numbers",
        "algorithm" => "rule",
        "num_examples" | "num-examples" => "weight",
        // These are one letter from `beta`, and common in their own right.
        "meta" | "eta" | "zeta" | "beta1" | "beta2" | "betas" => return None,
        // A count of rounds is a common extra.
        "rounds" => return None,
        other => other,
    };
    known.iter().copied().find(|name| {
        let slips = match name.len() {
            0..=3 => 0,
            4..=5 => 1,
            _ => 2,
        };
        strsim::osa_distance(synonym, name) <= slips
    })
}
