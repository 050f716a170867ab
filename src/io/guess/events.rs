//! What a JSON object is: a record, a header, a wrapper of those, or another event of a log.
//!
//! Another event is skipped and counted, unless it may be a damaged record.

use std::borrow::Cow;
use std::collections::HashMap;

use super::columns::{Slot, Syntax, renamed};
use super::records::{Layout, Records};
use crate::io::error::Cause;
use crate::io::fields::{self, Entry, Take};
use crate::io::json::Member;
use crate::io::note::resembled;
use crate::io::{Note, Overrides};
use crate::trace::limits::MAX_FIELDS;

/// The fields in which loggers say what kind of event an object is.
const LABELS: [&str; 5] = ["event", "msg", "message", "type", "kind"];

/// What came of an object.
#[derive(Default)]
pub(super) struct Reading<'a> {
    /// Whether an entry was handed on.
    pub is_entry: bool,
    /// The values in it that hold more entries.
    pub inner: Vec<&'a str>,
}

#[derive(Default)]
pub(super) struct Events {
    /// The names and the layout of the last record, which the next one most likely shares.
    last: Option<(Vec<String>, Layout)>,
    /// Of each label, whether the events that have it are records.
    labels: HashMap<String, bool>,
    /// Why the first object that was skipped is no record, and its line.
    pub refusal: Option<(usize, Cause)>,
}

impl Events {
    pub fn read<'a>(
        &mut self,
        members: &[Member<'a>],
        line: usize,
        records: &mut Records,
        take: Take,
    ) -> Result<Reading<'a>, Cause> {
        let keys = || members.iter().map(|(key, _)| key.as_ref());
        if !self.last.as_ref().is_some_and(|(known, _)| keys().eq(known)) {
            let names = renamed(keys(), records.flags).into_iter().zip(members);
            let own =
                names.filter_map(|(name, member)| Some((name?.into_owned().into(), member.1)));
            let own: Vec<Member> = own.collect();
            if is_header(&own) {
                return header(own, line, records, take);
            }
            let layout = match records.layout(&Vec::from_iter(keys()), Syntax::Json, line) {
                Err(cause @ Cause::Missing(..)) => return self.other(own, cause, line, records),
                layout => layout?,
            };
            fields::require_distinct(&own)?;
            self.last = Some((keys().map(str::to_owned).collect(), layout));
        }
        if let Some(label) = label(members).filter(|label| !self.is_consistent(label, true)) {
            return Err(Cause::LabelOfBoth(label.into()));
        }
        let cells: Vec<Cow<str>> = members.iter().map(|&(_, value)| value.into()).collect();
        let (_, layout) = self.last.as_ref().expect("it is that of these names");
        Ok(Reading { is_entry: records.read(layout, &cells, line, take)?, inner: Vec::new() })
    }

    /// Reads an object that is no record for this `cause`.
    fn other<'a>(
        &mut self,
        mut members: Vec<Member<'a>>,
        cause: Cause,
        line: usize,
        records: &mut Records,
    ) -> Result<Reading<'a>, Cause> {
        let inner = unwrap(&mut members, records.flags);
        if !inner.is_empty() {
            return Ok(Reading { is_entry: false, inner });
        } else if self.may_be_damaged(&members) {
            return Err(cause);
        } else if members.iter().any(|(_, value)| holds_record(value, records.flags)) {
            return Err(Cause::InString);
        }
        records.notes.skip(line, 1);
        self.refusal.get_or_insert((line, cause));
        Ok(Reading::default())
    }

    /// A logger may add the round and the process to every event, but then it labels them.
    fn may_be_damaged(&mut self, members: &[Member]) -> bool {
        let is_vital =
            |slot: &Slot| matches!(slot, Slot::Round | Slot::Process | Slot::Value | Slot::Output);
        let vital = members.iter().filter_map(|(name, _)| Slot::of(name)).filter(is_vital).count();
        let mut lists = members.iter().filter(|(_, value)| value.starts_with('['));
        let is_value = |(name, _): &Member| resembled(name, &["value", "output"]).is_some();
        let is_of_header = |(name, _): &Member| Overrides::NAMES.contains(&name.as_ref());
        match (vital, label(members)) {
            (0, Some(_)) => false,
            (0, None) => !members.is_empty() && members.iter().all(is_of_header),
            (1, Some(_)) => lists.any(is_value),
            (1, None) => lists.next().is_some(),
            (_, Some(label)) => lists.any(is_value) || !self.is_consistent(label, false),
            (_, None) => true,
        }
    }

    /// Whether the events with this label so far are all records, or none of them is.
    fn is_consistent(&mut self, label: &str, is_record: bool) -> bool {
        if !self.labels.contains_key(label) && self.labels.len() < MAX_FIELDS {
            self.labels.insert(label.to_owned(), is_record);
        }
        self.labels.get(label).is_none_or(|&known| known == is_record)
    }
}

fn has(members: &[Member], name: &str) -> bool {
    members.iter().any(|(key, _)| key.eq_ignore_ascii_case(name))
}

fn is_header(members: &[Member]) -> bool {
    let has = |name| has(members, name);
    let names_setting = has("n") || has("model") || has("faulty");
    let is_record = has("value") || (has("round") && (has("process") || has("output")));
    !is_record && (has("format") || (!has("round") && names_setting))
}

fn header<'a>(
    mut members: Vec<Member<'a>>,
    line: usize,
    records: &mut Records,
    take: Take,
) -> Result<Reading<'a>, Cause> {
    let inner = unwrap(&mut members, records.flags);
    // Another event may speak of a model or a format of its own.
    let is_helly =
        has(&members, "t") || members.iter().any(|(_, value)| value.starts_with("\"helly-"));
    if !is_helly && label(&members).is_some() && fields::header(&members, &mut |_, _| {}).is_err() {
        records.notes.skip(line, 1);
        return Ok(Reading { is_entry: false, inner });
    }
    let mut unknown = |name: &str, known: &[&'static str]| {
        records.notes.unknown(name, known, Some(line), Note::IgnoredField);
    };
    take(Entry::Header(fields::header(&members, &mut unknown)?))?;
    Ok(Reading { is_entry: true, inner })
}

/// Takes out the members that hold a header or records.
fn unwrap<'a>(members: &mut Vec<Member<'a>>, flags: &Overrides) -> Vec<&'a str> {
    let holds_entries = |(name, value): &mut Member| {
        let is_header = name == "header" || value.contains("\"helly-trace/");
        value.starts_with(['{', '[']) && (is_header || holds_record(value, flags))
    };
    members.extract_if(.., holds_entries).map(|(_, value)| value).collect()
}

fn label<'a>(members: &[Member<'a>]) -> Option<&'a str> {
    let is_label =
        |(name, value): &&Member| value.starts_with('"') && LABELS.contains(&name.as_ref());
    members.iter().find(is_label).map(|(_, value)| value.trim_matches('"'))
}

/// Whether `text` has the name of this `field` in quotes, as an object or a piece of one would.
pub(super) fn mentions(text: &str, field: &str, flags: &Overrides) -> bool {
    let name = flags.columns.get(field).map_or(field, String::as_str);
    let text = text.as_bytes();
    let is_quote = |byte: &u8| matches!(byte, b'"' | b'\'' | b'\\');
    memchr::memchr2_iter(b'"', b'\'', text).any(|at| {
        let (word, rest) = text[at + 1..].split_at_checked(name.len()).unwrap_or_default();
        word.eq_ignore_ascii_case(name.as_bytes()) && rest.first().is_some_and(is_quote)
    })
}

/// Whether there is a record somewhere in `text`, whole or not.
fn holds_record(text: &str, flags: &Overrides) -> bool {
    let has = |field| mentions(text, field, flags);
    has("round") && (has("process") || has("output"))
}

/// Refuses text outside any object if it may be what is left of a record.
pub(super) fn require_prose(text: &str, flags: &Overrides) -> Result<(), Cause> {
    if text.contains("{'") {
        return if holds_record(text, flags) { Err(Cause::PythonDict) } else { Ok(()) };
    }
    let fields = ["round", "process", "value", "view", "output"];
    let has_field = text.contains("\":") && fields.iter().any(|field| mentions(text, field, flags));
    let is_tail = text.trim_end().ends_with("]}") && !text.contains('{');
    let is_row =
        text.contains(',') && text.split(',').all(|cell| cell.trim().parse::<f64>().is_ok());
    if has_field || is_tail || is_row { Err(Cause::Damaged(text.trim().into())) } else { Ok(()) }
}
