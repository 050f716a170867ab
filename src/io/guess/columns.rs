//! Which of a table's columns, or of an object's fields, is which part of a record.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::row::{column_name, coordinate_letter, coordinate_number};
use crate::io::Overrides;
use crate::io::error::{Cause, Found};

/// A field of a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Round,
    Process,
    View,
    To,
    Iterations,
    Value,
    /// A server's value, in place of a process and a value.
    Output,
    Weight,
    /// In the long layout, which coordinate the value is.
    Axis,
}

impl Slot {
    const COUNT: usize = Self::Axis as usize + 1;

    pub fn of(name: &str) -> Option<Self> {
        Some(match column_name(name).as_str() {
            "round" => Self::Round,
            "process" => Self::Process,
            "view" => Self::View,
            "to" => Self::To,
            "iterations" => Self::Iterations,
            "value" => Self::Value,
            "output" => Self::Output,
            "weight" => Self::Weight,
            "dim" | "dimension" | "axis" | "coordinate" | "coord" | "variable" => Self::Axis,
            _ => return None,
        })
    }
}

/// Whether `name` is that of a field of a header or a record, or of a coordinate.
pub(crate) fn is_field(name: &str) -> bool {
    let name = column_name(name);
    let is_coordinate = coordinate_number(&name).or(coordinate_letter(&name)).is_some();
    Slot::of(&name).is_some() || is_coordinate || Overrides::NAMES.contains(&name.as_str())
}

/// What `--ignore` and `--column` make of `names`. One that is ignored becomes `None`, as does one
/// whose place is taken.
pub(super) fn renamed<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    flags: &'a Overrides,
) -> Vec<Option<Cow<'a, str>>> {
    let new_name = |name: &str| {
        flags.columns.iter().find_map(|(field, source)| {
            // `--column value=w` takes `w0`, `w1`, … as well.
            let numbered = name.strip_prefix(source.as_str()).map(|rest| format!("value{rest}"));
            let numbered =
                numbered.filter(|name| field == "value" && coordinate_number(name).is_some());
            if name.eq_ignore_ascii_case(source) { Some(field.clone()) } else { numbered }
        })
    };
    let taken = Vec::from_iter(flags.columns.iter().filter_map(|(field, source)| {
        names.clone().any(|name| name.eq_ignore_ascii_case(source)).then_some(field)
    }));
    let rename = |name: &'a str| match new_name(name) {
        _ if flags.ignore.contains(name) => None,
        Some(new) => Some(new.into()),
        None if taken.iter().any(|field| field.eq_ignore_ascii_case(name)) => None,
        None => Some(name.into()),
    };
    names.map(rename).collect()
}

/// How the fields of a record are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Json,
    Table,
}

/// The position of each field among the names.
pub(super) struct Columns {
    pub syntax: Syntax,
    slots: [Option<usize>; Slot::COUNT],
    /// Empty if the value is in one piece.
    pub coordinates: Vec<usize>,
}

impl Columns {
    /// `names` are [`renamed`]. It fails with [`Cause::Missing`] if they are not those of a record.
    pub fn of(names: &[Option<Cow<str>>], syntax: Syntax) -> Result<Self, Cause> {
        let names = || names.iter().enumerate().filter_map(|(i, name)| Some((i, name.as_deref()?)));
        let mut columns = Self { syntax, slots: [None; Slot::COUNT], coordinates: Vec::new() };
        for (i, name) in names() {
            let Some(slot) = Slot::of(name) else { continue };
            // In JSON, another letter case counts only where the exact name is absent.
            let exact = column_name(name);
            let outranked =
                syntax == Syntax::Json && name != exact && names().any(|(_, other)| other == exact);
            match &mut columns.slots[slot as usize] {
                _ if outranked => {}
                // These may be a logger's own.
                Some(_) if matches!(slot, Slot::Axis | Slot::Weight | Slot::Output) => {}
                Some(_) => return Err(syntax.repeated(name)),
                free => *free = Some(i),
            }
        }
        let missing = |field| Cause::missing(field, names().map(|(_, name)| name));
        let has = |slot| columns.get(slot).is_some();
        let is_output = has(Slot::Output) && !has(Slot::Process) && !has(Slot::Value);
        if !has(Slot::Round) {
            return Err(missing("round"));
        } else if is_output && syntax == Syntax::Json {
            return Ok(columns);
        } else if !has(Slot::Process) {
            return Err(missing("process"));
        }
        let has_value = has(Slot::Value);
        columns.slots[Slot::Output as usize] = None;
        // Beside a `value`, an object's `x` is a logger's own. In a table it leaves a doubt.
        if !(has_value && syntax == Syntax::Json) {
            columns.coordinates = coordinates(names(), has_value, syntax)?;
        }
        if !has_value && columns.coordinates.is_empty() {
            return Err(missing("value"));
        }
        Ok(columns)
    }

    pub fn get(&self, slot: Slot) -> Option<usize> {
        self.slots[slot as usize]
    }

    /// Which of so many columns are surely read. A weight counts only in a model that is not known
    /// yet, and an axis only if the value is a number.
    pub fn used(&self, width: usize) -> Vec<bool> {
        let mut used = vec![false; width];
        let sure = [
            Slot::Round,
            Slot::Process,
            Slot::View,
            Slot::To,
            Slot::Iterations,
            Slot::Value,
            Slot::Output,
        ];
        let sure = sure.into_iter().filter_map(|slot| self.get(slot));
        sure.chain(self.coordinates.iter().copied()).for_each(|i| used[i] = true);
        used
    }
}

impl Syntax {
    fn repeated(self, name: &str) -> Cause {
        match self {
            Self::Json => Cause::RepeatedField(name.into()),
            Self::Table => Cause::RepeatedColumn(name.into()),
        }
    }
}

/// The columns `x0, x1, …` or `x, y, z` in order, or without those and a value the columns `0, 1, …`.
fn coordinates<'a>(
    names: impl Iterator<Item = (usize, &'a str)> + Clone,
    has_value: bool,
    syntax: Syntax,
) -> Result<Vec<usize>, Cause> {
    let by = |axis_of: fn(&str) -> Option<usize>| {
        let mut found = BTreeMap::new();
        for (i, name) in names.clone() {
            if axis_of(&column_name(name)).is_some_and(|axis| found.insert(axis, i).is_some()) {
                return Err(syntax.repeated(name));
            }
        }
        Ok(found)
    };
    let (numbered, lettered) = (by(coordinate_number)?, by(coordinate_letter)?);
    let (found, firsts) = match (numbered.is_empty(), lettered.is_empty(), has_value) {
        (true, true, true) => return Ok(Vec::new()),
        (true, true, false) => (by(|name| name.parse().ok())?, 0..2),
        (false, true, false) => (numbered, 0..2),
        (true, false, false) => (lettered, 0..1),
        _ => (BTreeMap::new(), 0..0),
    };
    match firsts.into_iter().any(|first| found.keys().copied().eq(first..first + found.len())) {
        true => Ok(found.into_values().collect()),
        false => Err(Cause::NoCoordinates(Found::of(names.map(|(_, name)| name)))),
    }
}
