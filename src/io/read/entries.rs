//! The headers and records of one input, with errors that name their place.

use super::plain::Plain;
use crate::io::error::Cause;
use crate::io::fields::{Entry, Outline, Source};
use crate::io::input::{Input, Kind};
use crate::io::lines::Lines;
use crate::io::{Location, Note, Overrides, ReadError, guess};

pub(super) struct Entries<'a> {
    name: &'a str,
    source: Box<dyn Source + 'a>,
}

impl<'a> Entries<'a> {
    pub fn open(input: &'a Input, flags: &'a Overrides) -> Result<Self, ReadError> {
        let name = input.name.as_str();
        let source = || -> Result<Box<dyn Source>, Cause> {
            match (input.open()?, flags.strict) {
                ((Kind::Text, content), true) => Ok(Box::new(Plain(Lines::new(content)))),
                (_, true) => Err(Cause::NotPlain),
                ((kind, content), false) => guess::open(name, kind, content, flags),
            }
        };
        let source = source().map_err(|cause| Location::new(name, None).error(cause))?;
        Ok(Self { name, source })
    }

    /// Where the last entry is.
    pub fn location(&self) -> Location {
        Location::new(self.name, self.line())
    }

    pub fn line(&self) -> Option<usize> {
        self.source.line()
    }

    pub fn outline(&self) -> Option<Outline> {
        self.source.outline()
    }

    /// What `read` makes of the next entry, if there is one.
    pub fn next<T>(
        &mut self,
        mut read: impl FnMut(Entry) -> Result<T, Cause>,
    ) -> Result<Option<T>, ReadError> {
        let mut found = None;
        let outcome = self.source.next(&mut |entry| read(entry).map(|made| found = Some(made)));
        outcome.map(|()| found).map_err(|cause| self.location().error(cause))
    }

    pub fn into_notes(self) -> Vec<Note> {
        self.source.into_notes()
    }
}
