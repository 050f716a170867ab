//! Headers and records, from their named fields.

use std::borrow::Cow;
use std::collections::BTreeSet;

use num_rational::BigRational;

use crate::io::Overrides;
use crate::io::cell::{SERVER_NAME, parse_count, parse_list};
use crate::io::error::{Cause, in_field};
use crate::io::json::{self, Member};
use crate::trace::limits::Limit;
use crate::trace::{Number, NumberType, Point, Record, SERVER};

/// The fields of a record.
pub(super) const RECORD_NAMES: [&str; 6] =
    ["round", "process", "view", "to", "iterations", "value"];

/// Fields of a header that a logger may have used for something else. Such a value is no error. It
/// is a near miss, which matters only if the setting has that field.
const LOOSE_NAMES: [&str; 7] =
    ["hull", "beta", "rounds_per_axis", "trim", "middle", "neighbors", "keep"];

/// How far a record is to be read.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    /// Without it, the value may be left empty, which is faster.
    pub numbers: Option<NumberType>,
    /// Whether `weight` is helly's, as it is only for a server.
    pub weights: bool,
}

impl Depth {
    pub fn values(numbers: Option<NumberType>) -> Self {
        Self { numbers, weights: false }
    }

    /// A weight, which is a number of the trace's type.
    pub fn weight(self, text: Option<&str>) -> Result<Option<BigRational>, Cause> {
        let Some((text, numbers)) = present(text).zip(self.numbers).filter(|_| self.weights) else {
            return Ok(None);
        };
        // Doubles hold every count of examples, and `f32` does not.
        let numbers = if numbers == NumberType::Exact { numbers } else { NumberType::F64 };
        let weight = Number::parse(text, numbers).ok().and_then(|weight| weight.to_rational());
        in_field(
            "weight",
            weight.map(Some).ok_or_else(|| Cause::Expected("a positive number", text.into())),
        )
    }
}

/// What a line of a trace holds.
pub(super) enum Entry {
    Header(Box<Overrides>),
    Record(Record),
}

/// Hears of each unknown name, with the names that are known in its place.
pub(super) type OnUnknown<'a> = &'a mut dyn FnMut(&str, &[&'static str]);

/// Reads a line of JSON.
pub(super) fn json_entry(
    line: &str,
    depth: Depth,
    ignore: &BTreeSet<String>,
    unknown: OnUnknown,
) -> Result<Entry, Cause> {
    let mut members = json::members(line)?;
    members.retain(|(name, _)| !ignore.contains(name.as_ref()));
    let has = |name: &str| members.iter().any(|(key, _)| key.eq_ignore_ascii_case(name));
    let names_setting = || has("n") || has("model") || has("faulty");
    if !has("value") && (has("format") || (!has("round") && names_setting())) {
        return header(&members, unknown).map(Entry::Header);
    }
    let is_output = has("output") && !has("process") && !has("value");
    let value_name = if is_output { "output" } else { "value" };
    let mut names = [&RECORD_NAMES[..5], &[value_name]].concat();
    names.extend(depth.weights.then_some("weight"));
    let values = select(&members, &names, unknown)?;
    // In many protocols a view is a number, which is no list of one sender.
    if let Some(view) =
        values[2].filter(|view| !view.starts_with(['[', '"']) && present(Some(view)).is_some())
    {
        return in_field("view", Err(Cause::Expected("a list of senders", view.into())));
    }
    let texts = [0, 1, 2, 3, 4].map(|i| values[i].map(json::text));
    let mut texts = texts.each_ref().map(Option::as_deref);
    texts[1] = texts[1].or(is_output.then_some(SERVER_NAME));
    let mut record = record(texts)?;
    let value = values[5].ok_or(Cause::MissingField("value"))?;
    if let Some(numbers) = depth.numbers {
        record.value = in_field(value_name, json::point(value, numbers))?;
    }
    record.weight = depth.weight(values.get(6).copied().flatten().map(json::text).as_deref())?;
    Ok(Entry::Record(record))
}

/// Reads a table's comment such as `helly-trace/1 n=7 faulty=[5 6]`. Others give `None`.
pub(super) fn comment_header(
    comment: &str,
    ignore: &BTreeSet<String>,
    unknown: OnUnknown,
) -> Result<Option<Box<Overrides>>, Cause> {
    // A spreadsheet may have quoted the comment, and padded it with empty cells.
    let comment = comment.trim_matches([' ', '\t', ',', ';', '"']);
    let (format, mut rest) = comment.split_once(' ').unwrap_or((comment, ""));
    if !format.to_ascii_lowercase().starts_with("helly-trace/") {
        return Ok(None);
    }
    let mut members = vec![(Cow::from("format"), format)];
    while !rest.is_empty() {
        let malformed = || Cause::Expected("name=value", rest.into());
        let (name, after) = rest.split_once('=').ok_or_else(malformed)?;
        if name.trim().contains(' ') {
            return Err(malformed());
        }
        let end = match after.starts_with('[') {
            true => after.find(']').map(|close| close + 1),
            false => after.find(' '),
        };
        let value;
        (value, rest) = after.split_at(end.unwrap_or(after.len()));
        members.push((name.trim().into(), value));
        Limit::Fields.check(members.len())?;
    }
    members.retain(|(name, _)| !ignore.contains(name.as_ref()));
    header(&members, unknown).map(Some)
}

fn header(members: &[Member], unknown: OnUnknown) -> Result<Box<Overrides>, Cause> {
    let mut header = Box::<Overrides>::default();
    for (name, value) in Overrides::NAMES.iter().zip(select(members, Overrides::NAMES, unknown)?) {
        let Some(value) = value.filter(|&value| value != "null") else { continue };
        match header.set(name, json::text(value).trim()) {
            Err(_) if LOOSE_NAMES.contains(name) => unknown(name, &[name]),
            read => read?,
        }
    }
    Ok(header)
}

/// A record with an empty value, from the text of the first five of [`RECORD_NAMES`].
pub(super) fn record(
    [round, process, view, to, iterations]: [Option<&str>; 5],
) -> Result<Record, Cause> {
    let count = |name, text: Option<&str>| {
        in_field(name, parse_count(text.ok_or(Cause::MissingField(name))?))
    };
    let list = |name, text| in_field(name, present(text).map(parse_list).transpose());
    let small = |text| {
        u32::try_from(parse_count(text)?)
            .map_err(|_| Cause::Expected("a smaller count", text.into()))
    };
    Ok(Record {
        round: count("round", round)?,
        process: match process {
            Some(name) if name.eq_ignore_ascii_case(SERVER_NAME) => SERVER,
            number => in_field(
                "process",
                Some(count("process", number)?)
                    .filter(|&p| p != SERVER)
                    .ok_or(Limit::Processes.into()),
            )?,
        },
        weight: None,
        value: Point::from([]),
        view: list("view", view)?,
        to: list("to", to)?,
        iterations: in_field("iterations", present(iterations).map(small).transpose())?,
    })
}

/// An optional field, unless it holds one of the usual words for nothing.
fn present(text: Option<&str>) -> Option<&str> {
    let nothing = ["", "null", "none", "nan", "na"];
    text.filter(|text| !nothing.iter().any(|word| text.eq_ignore_ascii_case(word)))
}

/// The value of each of `names`. Another letter case counts where the exact name is absent.
fn select<'a>(
    members: &[Member<'a>],
    names: &[&'static str],
    unknown: OnUnknown,
) -> Result<Vec<Option<&'a str>>, Cause> {
    let mut values = vec![None; names.len()];
    for (i, (key, value)) in members.iter().enumerate() {
        let spells = |name: &&str| {
            key.eq_ignore_ascii_case(name)
                || [("rounds-per-axis", "rounds_per_axis"), ("neighbours", "neighbors")]
                    .contains(&(key, name))
        };
        let slot = names.iter().position(spells);
        let outranked = |name: &str| key != name && members.iter().any(|(other, _)| other == name);
        let repeated = match slot.filter(|&slot| !outranked(names[slot])) {
            Some(slot) => values[slot].replace(*value).is_some(),
            None => {
                unknown(key, names);
                members[..i].iter().any(|(other, _)| other == key)
            }
        };
        if repeated {
            return Err(Cause::RepeatedField(key.as_ref().into()));
        }
    }
    Ok(values)
}
