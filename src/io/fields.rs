//! Headers and records, from the text of their fields. Every format of a trace ends here.

use std::borrow::Cow;

use num_rational::BigRational;

use super::cell::{SERVER_NAME, is_nothing, parse_count, parse_list, unescaped};
use super::error::{Cause, in_field};
use super::json::Member;
use super::{Note, Overrides};
use crate::trace::{Number, NumberType, Point, Record, SERVER};

/// The fields of a record.
pub(super) const RECORD_NAMES: [&str; 6] =
    ["round", "process", "view", "to", "iterations", "value"];

/// Fields of a header that a logger may have used for something else. Such a value is no error. It
/// is a near miss, which matters only if the setting has that field.
const LOOSE_NAMES: [&str; 7] =
    ["hull", "beta", "rounds_per_axis", "trim", "middle", "neighbors", "keep"];

/// What a trace is made of.
pub(super) enum Entry<'a> {
    Header(Box<Overrides>),
    Record(Fields<'a>),
}

/// Takes in an entry.
pub(super) type Take<'a> = &'a mut dyn FnMut(Entry) -> Result<(), Cause>;

/// The entries of one input.
pub(super) trait Source {
    /// Hands the next entry to `take`, if there is one.
    fn next(&mut self, take: Take) -> Result<(), Cause>;

    /// The line of the last entry, or of the error.
    fn line(&self) -> Option<usize>;

    /// What is known of an array before it is read.
    fn outline(&self) -> Option<Outline>;

    /// What it has ignored or assumed.
    fn into_notes(self: Box<Self>) -> Vec<Note>;
}

/// The size and the type of an array that holds a trace.
#[derive(Clone, Copy)]
pub(super) struct Outline {
    pub rounds: usize,
    pub n: usize,
    pub d: usize,
    /// `None` for doubles and integers.
    pub numbers: Option<NumberType>,
}

/// A record, as text.
pub(super) struct Fields<'a> {
    pub round: &'a str,
    pub process: &'a str,
    pub view: Option<&'a str>,
    pub to: Option<&'a str>,
    pub iterations: Option<&'a str>,
    pub weight: Option<&'a str>,
    /// Reads the value, with its decimals as numbers of this type.
    pub value: &'a dyn Fn(NumberType) -> Result<Point, Cause>,
}

impl Fields<'_> {
    /// The record without its value and its weight. `number` reads a process.
    pub fn skeleton(
        &self,
        mut number: impl FnMut(&str) -> Result<usize, Cause>,
    ) -> Result<Record, Cause> {
        let round = in_field("round", parse_count(self.round))?;
        let process = match self.process.eq_ignore_ascii_case(SERVER_NAME) {
            true => SERVER,
            false => in_field("process", number(self.process))?,
        };
        let mut list = |name, text| {
            in_field(name, present(text).map(|text| parse_list(text, &mut number)).transpose())
        };
        let small = |text: &str| {
            let too_large = |_| Cause::Expected("a smaller count", text.into());
            u32::try_from(parse_count(text)?).map_err(too_large)
        };
        Ok(Record {
            view: list("view", self.view)?,
            to: list("to", self.to)?,
            iterations: in_field("iterations", present(self.iterations).map(small).transpose())?,
            ..Record::new(round, process, [])
        })
    }

    /// The weight, in a trace of this number type.
    pub fn weight(&self, numbers: NumberType) -> Result<Option<BigRational>, Cause> {
        // Doubles hold every count of examples, and narrower floats do not.
        let numbers = if numbers == NumberType::Exact { numbers } else { NumberType::F64 };
        let read = |text: &str| {
            let weight = Number::parse(text, numbers).ok().and_then(|weight| weight.to_rational());
            weight.ok_or_else(|| Cause::Expected("a positive number", text.into()))
        };
        in_field("weight", present(self.weight).map(read).transpose())
    }
}

/// An optional field, unless it says that there is nothing.
fn present(text: Option<&str>) -> Option<&str> {
    text.filter(|text| !is_nothing(text))
}

/// The header with these `members`. `unknown` hears of each other name, with the names that are
/// known in its place.
pub(super) fn header(
    members: &[Member],
    unknown: &mut dyn FnMut(&str, &[&'static str]),
) -> Result<Box<Overrides>, Cause> {
    require_distinct(members)?;
    let mut header = Box::<Overrides>::default();
    let mut seen = Vec::new();
    for (key, value) in members {
        let spelling = match key.to_ascii_lowercase().as_str() {
            "rounds-per-axis" => "rounds_per_axis".to_owned(),
            "neighbours" => "neighbors".to_owned(),
            other => other.to_owned(),
        };
        // Another spelling counts only where the exact name is absent.
        let outranked = *key != spelling && members.iter().any(|(other, _)| *other == spelling);
        let Some(&name) = Overrides::NAMES.iter().find(|name| **name == spelling && !outranked)
        else {
            unknown(key, Overrides::NAMES);
            continue;
        };
        if seen.contains(&name) {
            return Err(Cause::RepeatedField(key.as_ref().into()));
        }
        seen.push(name);
        if *value == "null" {
            continue;
        }
        let hull = header.hull;
        match header.set(name, unescaped(value).trim()) {
            Err(_) if LOOSE_NAMES.contains(&name) => unknown(name, &[name]),
            read => read?,
        }
        // Both `hull` and `validity` may name one.
        if hull.is_some() && header.hull != hull {
            return Err(Cause::RepeatedField("hull".into()));
        }
    }
    Ok(header)
}

/// Refuses an object that has a name twice, since readers differ on which one counts.
pub(super) fn require_distinct(members: &[Member]) -> Result<(), Cause> {
    let mut names: Vec<&Cow<str>> = members.iter().map(|(name, _)| name).collect();
    names.sort_unstable();
    match names.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Cause::RepeatedField(pair[0].as_ref().into())),
        None => Ok(()),
    }
}
