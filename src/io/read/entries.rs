//! The headers and records of one input, in any format.

use std::collections::BTreeSet;

use super::fields::{self, Depth, Entry, RECORD_NAMES};
use super::lines::Lines;
use super::npy::Array;
use super::table::Table;
use crate::io::error::Cause;
use crate::io::input::{Input, Kind};
use crate::io::note::resembled;
use crate::io::{Location, Note, Overrides, ReadError};
use crate::trace::limits::{Limit, MAX_FIELDS, MAX_TITLE_LINES};
use crate::trace::{NumberType, Point, Record};

pub(super) struct Entries<'a> {
    name: &'a str,
    body: Body<'a>,
    /// Whether no value has been skipped, so that the decimal mark can be judged.
    all_values_read: bool,
}

enum Body<'a> {
    Text(Box<Text<'a>>),
    Array {
        array: Array<'a>,
        /// Rounds, processes and coordinates.
        shape: [usize; 3],
        records_read: usize,
    },
}

impl<'a> Entries<'a> {
    /// Opens `input`. `d` is the dimension, if a flag states it.
    pub(super) fn open(
        input: &'a Input,
        d: Option<usize>,
        ignore: &'a BTreeSet<String>,
    ) -> Result<Self, ReadError> {
        let name = input.name.as_str();
        let body =
            Body::open(input, d, ignore).map_err(|cause| Location::new(name, None).error(cause))?;
        Ok(Self { name, body, all_values_read: true })
    }

    /// The line of the last entry.
    pub(super) fn line(&self) -> Option<usize> {
        match &self.body {
            Body::Text(text) => Some(text.lines.number()),
            Body::Array { .. } => None,
        }
    }

    pub(super) fn location(&self) -> Location {
        Location::new(self.name, self.line())
    }

    /// For an array, its shape and whether its type is f32.
    pub(super) fn array(&self) -> Option<([usize; 3], bool)> {
        match &self.body {
            Body::Text(_) => None,
            Body::Array { array, shape, .. } => Some((*shape, array.is_f32())),
        }
    }

    /// The next entry.
    pub(super) fn next(&mut self, depth: Depth) -> Result<Option<Entry>, ReadError> {
        self.all_values_read &= depth.numbers.is_some();
        let entry = match &mut self.body {
            Body::Text(text) => text.next(depth),
            Body::Array { array, shape, records_read } => array.next_point(*shape).map(|point| {
                let k = *records_read;
                *records_read += 1;
                point.map(|value| Entry::Record(Record::new(k / shape[1], k % shape[1], value)))
            }),
        };
        let entry = entry.map_err(|cause| self.location().error(cause))?;
        if let (None, Body::Text(text)) = (&entry, &mut self.body)
            && let Some((line, cause)) = text.fault_at_end(self.all_values_read)
        {
            return Err(Location::new(self.name, Some(line)).error(cause));
        }
        Ok(entry)
    }

    /// The value of the last record, had its decimals been read as `numbers`.
    pub(super) fn value_as(&mut self, numbers: NumberType) -> Option<Point> {
        let Body::Text(text) = &mut self.body else { return None };
        let noted = text.notes.list.len();
        let entry = text.read_line(Depth::values(Some(numbers)));
        text.notes.list.truncate(noted);
        let Ok(Some(Entry::Record(record))) = entry else { return None };
        Some(record.value)
    }

    pub(super) fn into_notes(self) -> Vec<Note> {
        match self.body {
            Body::Text(text) => text.notes.list,
            Body::Array { .. } => Vec::new(),
        }
    }
}

impl<'a> Body<'a> {
    fn open(
        input: &'a Input,
        d: Option<usize>,
        ignore: &'a BTreeSet<String>,
    ) -> Result<Self, Cause> {
        let array = match input.open()? {
            (Kind::Unknown, _) => return Err(Cause::Binary),
            (Kind::Npy, content) => Array::new(content)?,
            (Kind::Text, content) => {
                return Ok(Self::Text(Box::new(Text {
                    lines: Lines::new(content),
                    layout: Layout::Unknown,
                    titles: Vec::new(),
                    header: None,
                    ignore,
                    notes: Notes { file: &input.name, unknown: BTreeSet::new(), list: Vec::new() },
                })));
            }
        };
        let shape = match array.shape[..] {
            [rounds, n, d] => [rounds, n, d],
            // Only the flag tells this from one round of shape (n, d).
            [rounds, n] if d == Some(1) => [rounds, n, 1],
            _ => {
                return Err(Cause::NpyShape(
                    array.shape,
                    "(rounds+1, n, d), or (rounds+1, n) with --d 1",
                ));
            }
        };
        Limit::Round.check(shape[0].saturating_sub(1))?;
        Limit::Processes.check(shape[1])?;
        Limit::Dimension.check(shape[2])?;
        if shape.contains(&0) {
            return Err(Cause::Empty);
        }
        Ok(Self::Array { array, shape, records_read: 0 })
    }
}

enum Layout {
    Unknown,
    Json,
    Table(Box<Table>),
}

struct Text<'a> {
    lines: Lines<'a>,
    layout: Layout,
    /// The lines passed over in search of the column names.
    titles: Vec<usize>,
    /// A header from a comment. It counts only in a table: in JSON it is commented out.
    header: Option<Box<Overrides>>,
    /// The names that the user says are not helly's.
    ignore: &'a BTreeSet<String>,
    notes: Notes<'a>,
}

impl Text<'_> {
    fn next(&mut self, depth: Depth) -> Result<Option<Entry>, Cause> {
        loop {
            if let Layout::Table(_) = self.layout
                && let Some(header) = self.header.take()
            {
                return Ok(Some(Entry::Header(header)));
            }
            if !self.lines.advance()? {
                return Ok(None);
            }
            if let Some(entry) = self.read_line(depth)? {
                return Ok(Some(entry));
            }
        }
    }

    fn read_line(&mut self, depth: Depth) -> Result<Option<Entry>, Cause> {
        let (text, line) = (self.lines.text(), self.lines.number());
        let mut unknown =
            |name: &str, known: &[&'static str]| self.notes.unknown(name, known, line, false);
        if let Some(comment) = self.lines.comment() {
            if let Some(header) = fields::comment_header(comment, self.ignore, &mut unknown)? {
                self.header.get_or_insert_default().merge(&header)?;
            } else if matches!(self.layout, Layout::Unknown) {
                // `numpy.savetxt` writes the column names as a comment.
                if let Ok(Some(_)) = Table::from_names(comment, self.ignore, &mut |_| {}) {
                    self.start_table(true)?;
                }
            }
            return Ok(None);
        }
        if !matches!(self.layout, Layout::Table(_))
            && self.titles.is_empty()
            && text.trim_start().starts_with('{')
        {
            self.layout = Layout::Json;
        }
        let record = match &mut self.layout {
            Layout::Json => {
                return fields::json_entry(text, depth, self.ignore, &mut unknown).map(Some);
            }
            Layout::Table(table) => table.record(text, line, depth),
            Layout::Unknown => return self.read_above_table().map(|()| None),
        };
        match record {
            Ok(record) => {
                if self.lines.is_unfinished() {
                    let location = Location::new(self.notes.file, Some(line));
                    self.notes.list.push(Note::UnfinishedLine(location));
                }
                Ok(Some(Entry::Record(record)))
            }
            // Tables that were joined each bring their column names.
            Err(cause) => self.start_table(false)?.then_some(None).ok_or(cause),
        }
    }

    fn read_above_table(&mut self) -> Result<(), Cause> {
        if self.start_table(false)? {
            return Ok(());
        }
        // A row of data must not pass for a title.
        let text = self.lines.text().trim_start();
        let mut cells = text.split([',', ';', '\t', '|', ' ', '"']).filter(|cell| !cell.is_empty());
        let mut next_is_number = || cells.next().is_some_and(|cell| cell.parse::<f64>().is_ok());
        if (next_is_number() && next_is_number())
            || text.starts_with(['{', '['])
            || self.titles.len() == MAX_TITLE_LINES
        {
            return Err(Cause::NoColumns);
        }
        self.titles.push(self.lines.number());
        Ok(())
    }

    /// Takes the current line as column names, if it is.
    fn start_table(&mut self, in_comment: bool) -> Result<bool, Cause> {
        let names = self.lines.comment().filter(|_| in_comment).unwrap_or(self.lines.text());
        let line = self.lines.number();
        let mut ignored = |name: &str| self.notes.unknown(name, &RECORD_NAMES, line, true);
        let Some(table) = Table::from_names(names, self.ignore, &mut ignored)? else {
            return Ok(false);
        };
        if let Layout::Table(earlier) = &mut self.layout
            && let Some((_, cause)) = earlier.decimals.doubt()
        {
            return Err(cause);
        }
        self.layout = Layout::Table(Box::new(table));
        Ok(true)
    }

    /// A fault that only the end of the input shows, and its line.
    fn fault_at_end(&mut self, values_read: bool) -> Option<(usize, Cause)> {
        match &mut self.layout {
            Layout::Unknown => self.titles.first().map(|&line| (line, Cause::NoColumns)),
            Layout::Table(table) if values_read => table.decimals.doubt(),
            _ => None,
        }
    }
}

struct Notes<'a> {
    file: &'a str,
    /// The unknown names so far, each of which is looked at once.
    unknown: BTreeSet<String>,
    list: Vec<Note>,
}

impl Notes<'_> {
    fn unknown(&mut self, name: &str, known: &[&'static str], line: usize, is_column: bool) {
        if self.unknown.contains(name) {
            return;
        }
        let location = Location::new(self.file, Some(line));
        self.list.push(match resembled(name, known) {
            Some(known) => Note::Misspelt { location, found: name.into(), known },
            // More names than one line may have are data, such as keys that hold a round's number.
            None if self.unknown.len() >= MAX_FIELDS => return,
            None if is_column => Note::IgnoredColumn(location, name.into()),
            None => Note::IgnoredField(location, name.into()),
        });
        self.unknown.insert(name.to_owned());
    }
}
