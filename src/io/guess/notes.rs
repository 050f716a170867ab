//! What was passed over in one input.

use std::collections::BTreeSet;

use crate::io::fields::RECORD_NAMES;
use crate::io::note::resembled;
use crate::io::{Location, Note, Overrides};
use crate::trace::Excerpt;
use crate::trace::limits::MAX_FIELDS;

pub(super) struct Notes<'a> {
    file: &'a str,
    /// The unknown names so far, each of which is looked at once.
    unknown: BTreeSet<String>,
    /// The first line that held no record, and how many there were.
    skipped: Option<(usize, usize)>,
    list: Vec<Note>,
}

impl<'a> Notes<'a> {
    pub fn new(file: &'a str) -> Self {
        Self { file, unknown: BTreeSet::new(), skipped: None, list: Vec::new() }
    }

    pub fn add(&mut self, line: Option<usize>, note: impl FnOnce(Location) -> Note) {
        self.list.push(note(Location::new(self.file, line)));
    }

    /// Notes a name that is none of the `known` ones, as `ignored` unless it resembles one.
    pub fn unknown(
        &mut self,
        name: &str,
        known: &[&'static str],
        line: Option<usize>,
        ignored: fn(Location, Excerpt) -> Note,
    ) {
        if self.unknown.contains(name) {
            return;
        }
        let found = Excerpt::from(name);
        match resembled(name, known) {
            Some(known) => self.add(line, |location| Note::Misspelt { location, found, known }),
            // More names than one line may have are data, such as keys that hold a round's number.
            None if self.unknown.len() >= MAX_FIELDS => return,
            None => self.add(line, |location| ignored(location, found)),
        }
        self.unknown.insert(name.to_owned());
    }

    /// An array beside the values may have been meant as any field.
    pub fn unknown_array(&mut self, name: &str) {
        self.unknown(name, &[Overrides::NAMES, &RECORD_NAMES].concat(), None, Note::IgnoredField);
    }

    /// Counts so many lines or objects from `line` on as skipped.
    pub fn skip(&mut self, line: usize, count: usize) {
        self.skipped.get_or_insert((line, 0)).1 += count;
    }

    pub fn into_list(mut self) -> Vec<Note> {
        if let Some((line, count)) = self.skipped {
            self.add(Some(line), |first| Note::Skipped { first, count });
        }
        self.list
    }
}
