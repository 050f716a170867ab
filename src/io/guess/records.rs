//! From the cells of a row, or the members of an object, to the fields of a record.

use std::borrow::Cow;

use super::columns::{Columns, Slot, Syntax, renamed};
use super::long::Long;
use super::notes::Notes;
use super::printed;
use super::row::{column_name, filled_width, is_index};
use crate::io::cell::{SERVER_NAME, unescaped};
use crate::io::error::{Cause, in_field};
use crate::io::fields::{Entry, Fields, RECORD_NAMES, Take};
use crate::io::{Note, Overrides, json};
use crate::trace::{Number, NumberType, Point};

/// What all records of one input go through.
pub(super) struct Records<'a> {
    pub flags: &'a Overrides,
    pub notes: Notes<'a>,
    pub long: Long,
    /// Whether there has been one.
    pub any: bool,
}

/// The columns of some records, with the name of the one that may say which coordinate a row holds.
pub(super) struct Layout {
    pub columns: Columns,
    axis_name: Option<String>,
}

impl Records<'_> {
    /// The layout of records with these `names`. Those that it does not use are noted.
    pub fn layout(&mut self, names: &[&str], syntax: Syntax, line: usize) -> Result<Layout, Cause> {
        let new_names = renamed(names.iter().copied(), self.flags);
        let columns = Columns::of(&new_names, syntax)?;
        let axis = columns.get(Slot::Axis);
        for (i, is_used) in columns.used(names.len()).into_iter().enumerate() {
            // Row numbers come first. A later column without a name may have lost it.
            let is_lost = names[i].is_empty() && (1..filled_width(names)).contains(&i);
            let is_index = syntax == Syntax::Table && is_index(&column_name(names[i])) && !is_lost;
            let is_silent = is_index || self.flags.ignore.contains(names[i]);
            if !is_used && !is_silent && Some(i) != axis {
                self.ignore(new_names[i].as_deref().unwrap_or(names[i]), syntax, line);
            }
        }
        Ok(Layout { axis_name: axis.map(|i| names[i].to_owned()), columns })
    }

    fn ignore(&mut self, name: &str, syntax: Syntax, line: usize) {
        let note = if syntax == Syntax::Json { Note::IgnoredField } else { Note::IgnoredColumn };
        self.notes.unknown(name, &RECORD_NAMES, Some(line), note);
    }

    /// Hands the record in `cells` to `take`. It says `false` if they hold only a coordinate of one.
    pub fn read(
        &mut self,
        Layout { columns, axis_name }: &Layout,
        cells: &[Cow<str>],
        line: usize,
        take: Take,
    ) -> Result<bool, Cause> {
        self.any = true;
        let syntax = columns.syntax;
        let raw = |slot| columns.get(slot).map(|i| cells[i].as_ref());
        let text = |slot| raw(slot).map(|cell| syntax.text(cell));
        let round = text(Slot::Round).unwrap_or_default();
        if round.starts_with(['{', '[']) {
            return Err(Cause::ByColumn);
        }
        let process = text(Slot::Process).unwrap_or(SERVER_NAME.into());
        let view = in_field("view", raw(Slot::View).map(|cell| syntax.senders(cell)).transpose())?;
        let to = in_field("to", text(Slot::To).map(bare_list).transpose())?;
        let [iterations, weight, axis] = [Slot::Iterations, Slot::Weight, Slot::Axis].map(text);
        let whole = raw(Slot::Value).or(raw(Slot::Output));
        let value = |numbers| match whole {
            Some(cell) => in_field("value", syntax.point(cell, numbers)),
            None => {
                let coordinate = |&i: &usize| syntax.number(&cells[i], numbers);
                let coordinates = columns.coordinates.iter().map(coordinate);
                Point::try_collect(columns.coordinates.len(), coordinates)
            }
        };
        let fields = Fields {
            round: &round,
            process: &process,
            view: view.as_deref(),
            to: to.as_deref(),
            iterations: iterations.as_deref(),
            weight: weight.as_deref(),
            value: &value,
        };
        if let Some((axis, name)) = axis.zip(axis_name.as_ref()) {
            match whole.filter(|cell| !printed::is_vector(cell)) {
                Some(number) => {
                    let number = syntax.numeral(number);
                    return self.long.add(&fields, name, &axis, &number, line).map(|()| false);
                }
                None => self.ignore(name, syntax, line),
            }
        }
        take(Entry::Record(fields)).map(|()| true)
    }
}

/// A list of processes, without what NumPy prints around it or around its items.
fn bare_list(list: Cow<str>) -> Result<Cow<str>, Cause> {
    let has_call = list.match_indices('(').any(|(at, _)| at > 0) && !list.contains(['"', '\'']);
    Ok(if has_call { format!("[{}]", printed::words(&list)?.join(" ")).into() } else { list })
}

impl Syntax {
    fn text(self, cell: &str) -> Cow<'_, str> {
        match self {
            Self::Json => unescaped(cell),
            // A quote inside a quoted cell is doubled.
            Self::Table if cell.contains('"') => cell.replace("\"\"", "\"").into(),
            Self::Table => cell.into(),
        }
    }

    fn senders(self, cell: &str) -> Result<Cow<'_, str>, Cause> {
        if self == Self::Json && !cell.starts_with('"') {
            json::require_list(cell)?;
        }
        bare_list(self.text(cell))
    }

    fn numeral(self, cell: &str) -> Cow<'_, str> {
        if self == Self::Json && cell == "null" { "NaN".into() } else { self.text(cell) }
    }

    fn number(self, cell: &str, numbers: NumberType) -> Result<Number, Cause> {
        Ok(Number::parse(&self.numeral(cell), numbers)?)
    }

    fn point(self, cell: &str, numbers: NumberType) -> Result<Point, Cause> {
        match cell.strip_prefix('[') {
            Some(items) if self == Self::Json && !items.contains('[') => json::point(cell, numbers),
            _ if printed::is_vector(cell) => printed::point(&self.text(cell), numbers),
            _ => Ok(Point::from_iter([self.number(cell, numbers)?])),
        }
    }
}
