//! A text, which its lines show to be JSON or a table.

use super::events;
use super::long::Long;
use super::notes::Notes;
use super::objects::{self, Objects};
use super::records::Records;
use super::row::{Separator, join_wrapped_cell};
use super::table::{self, Table};
use crate::io::error::{Cause, Found};
use crate::io::fields::{self, Entry, Outline, Source, Take};
use crate::io::lines::Lines;
use crate::io::{Note, Overrides};
use crate::trace::limits::{MAX_PREAMBLE_LINES, MAX_TITLE_LINES};

enum Form {
    Unknown(Preamble),
    Json(Box<Objects>),
    Table(Box<Table>),
}

/// The lines above the first object or the column names.
#[derive(Default)]
struct Preamble {
    count: usize,
    first: Option<usize>,
    /// The line that is most like column names, and its cells.
    names: Option<(usize, Found)>,
    /// How many of those are words.
    words: usize,
    /// Whether they rule out a table, as they hold a row or are too many for a title.
    bars_table: bool,
}

pub(super) struct Text<'a> {
    lines: Lines<'a>,
    form: Form,
    /// A header from a comment. It counts only in a table: in JSON it is commented out.
    header: Option<Box<Overrides>>,
    records: Records<'a>,
    has_ended: bool,
    /// The line of a fault that a later line has shown.
    fault: Option<usize>,
}

impl<'a> Text<'a> {
    pub fn new(lines: Lines<'a>, flags: &'a Overrides, notes: Notes<'a>) -> Self {
        let records = Records { flags, notes, long: Long::default(), any: false };
        let form = Form::Unknown(Preamble::default());
        Self { lines, form, header: None, records, has_ended: false, fault: None }
    }

    /// Reads the current line, and says whether it gave an entry.
    fn read_line(&mut self, take: Take) -> Result<bool, Cause> {
        let line = self.lines.number();
        if self.lines.comment().is_some() {
            return self.read_comment().map(|()| false);
        }
        match &mut self.form {
            Form::Unknown(preamble) if starts_json(self.lines.text(), self.records.flags) => {
                preamble.first.inspect(|&first| self.records.notes.skip(first, preamble.count));
                self.form = Form::Json(Box::default());
                self.read_line(take)
            }
            Form::Unknown(_) => self.read_preamble().map(|()| false),
            Form::Json(objects) => objects.next(&mut self.lines, &mut self.records, take),
            Form::Table(table) => {
                join_wrapped_cell(&mut self.lines)?;
                // Tables that were joined each bring their column names.
                if table::split_names(self.lines.text(), self.records.flags).is_some() {
                    return self.start_table(false).map(|_| false);
                } else if self.lines.is_unfinished() {
                    self.records.notes.add(Some(line), Note::UnfinishedLine);
                }
                table.read(self.lines.text(), line, &mut self.records, take)
            }
        }
    }

    fn read_comment(&mut self) -> Result<(), Cause> {
        let (comment, line) = (self.lines.comment().unwrap_or_default(), self.lines.number());
        let Records { flags, notes, .. } = &mut self.records;
        match (table::comment_members(comment)?, &self.form) {
            (Some(mut members), _) => {
                members.retain(|(name, _)| !flags.ignore.contains(name.as_ref()));
                let mut unknown = |name: &str, known: &[&'static str]| {
                    notes.unknown(name, known, Some(line), Note::IgnoredField);
                };
                self.header
                    .get_or_insert_default()
                    .merge(&*fields::header(&members, &mut unknown)?)?;
            }
            // `numpy.savetxt` writes the column names as a comment. Any other comment is no error.
            (None, Form::Unknown(preamble)) if !preamble.bars_table => drop(self.start_table(true)),
            // It may be a row whose first cell starts with `#`.
            (None, Form::Table(table)) if table.fits(comment) => notes.skip(line, 1),
            (None, _) => {}
        }
        Ok(())
    }

    fn read_preamble(&mut self) -> Result<(), Cause> {
        let may_be_names = matches!(&self.form, Form::Unknown(preamble) if !preamble.bars_table);
        if may_be_names && self.start_table(false)? {
            return Ok(());
        }
        let Form::Unknown(preamble) = &mut self.form else { return Ok(()) };
        let (text, line) = (self.lines.text(), self.lines.number());
        if text.contains(['{', '}']) {
            events::require_prose(text, self.records.flags)?;
        }
        preamble.add(text, line);
        match preamble.count > MAX_PREAMBLE_LINES {
            true => self.end(),
            false => Ok(()),
        }
    }

    /// Takes the current line as column names, if it is.
    fn start_table(&mut self, in_comment: bool) -> Result<bool, Cause> {
        let names = self.lines.comment().filter(|_| in_comment).unwrap_or(self.lines.text());
        let Some(table) = Table::from_names(names, self.lines.number(), &mut self.records)? else {
            return Ok(false);
        };
        if let Form::Table(_) = self.form {
            self.end()?;
        }
        self.form = Form::Table(Box::new(table));
        Ok(true)
    }

    /// Refuses what only the end of the text, or of a table, shows to be wrong.
    fn end(&mut self) -> Result<(), Cause> {
        let fault = match &mut self.form {
            Form::Unknown(preamble) => preamble.fault(),
            Form::Json(objects) => objects.events.refusal.take().filter(|_| !self.records.any),
            Form::Table(table) => table.decimals.doubt(),
        };
        let Some((line, cause)) = fault else { return Ok(()) };
        self.fault = Some(line);
        Err(cause)
    }
}

/// Whether `text` shows that the file is JSON. A table's title may quote an object too.
fn starts_json(text: &str, flags: &Overrides) -> bool {
    let has = |field| events::mentions(text, field, flags);
    let is_entry = || has("round") || text.contains("\"helly-trace/") || has("n") && has("t");
    text.trim_start().starts_with('{')
        || objects::start_of(text).is_some_and(|at| {
            text[..at].trim().is_empty() || text[at..].trim_end().len() == 1 || is_entry()
        })
}

impl Preamble {
    fn add(&mut self, text: &str, line: usize) {
        self.count += 1;
        self.first.get_or_insert(line);
        if self.bars_table {
            return;
        }
        // A row of data must not pass for a title.
        let cells = text.split([',', ';', '\t', '|', ' ', '"']).filter(|cell| !cell.is_empty());
        let is_row = cells.take(2).filter(|cell| cell.parse::<f64>().is_ok()).count() == 2;
        self.bars_table = is_row || self.count > MAX_TITLE_LINES;
        let mut split =
            Separator::ALL.into_iter().filter_map(|separator| separator.split(text).ok());
        let cells = split.find(|cells| cells.len() > 1).unwrap_or_default();
        let words = cells.iter().filter(|cell| cell.starts_with(char::is_alphabetic)).count();
        if !is_row && words > 0 && words >= self.words {
            self.words = words;
            self.names = Some((line, Found::of(cells)));
        }
    }

    fn fault(&mut self) -> Option<(usize, Cause)> {
        match self.names.take() {
            Some((line, names)) => Some((line, Cause::OtherColumns(names))),
            None => Some((self.first?, Cause::NoColumns)),
        }
    }
}

impl Source for Text<'_> {
    fn next(&mut self, take: Take) -> Result<(), Cause> {
        if let Form::Json(objects) = &mut self.form
            && !self.has_ended
            && objects.next(&mut self.lines, &mut self.records, take)?
        {
            return Ok(());
        }
        while !self.has_ended {
            if let Form::Table(_) = self.form
                && let Some(header) = self.header.take()
            {
                return take(Entry::Header(header));
            }
            if let Form::Json(objects) = &mut self.form {
                objects.restart();
            }
            if !self.lines.advance()? {
                self.has_ended = true;
                self.end()?;
            } else if self.read_line(take)? {
                return Ok(());
            }
        }
        self.records.long.next(&mut self.records.notes, take)
    }

    fn line(&self) -> Option<usize> {
        let current = match &self.form {
            Form::Json(objects) => objects.line(&self.lines),
            Form::Unknown(_) | Form::Table(_) => self.lines.number(),
        };
        self.fault.or(self.records.long.line).or(Some(current))
    }

    fn outline(&self) -> Option<Outline> {
        None
    }

    fn into_notes(self: Box<Self>) -> Vec<Note> {
        self.records.notes.into_list()
    }
}
