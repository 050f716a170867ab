//! Plain JSON Lines, as helly writes them: one object on each line, with no field that is unknown.
//!
//! This is all that `--strict` reads. It uses nothing of `guess`.

use crate::io::cell::{SERVER_NAME, unescaped};
use crate::io::error::{Cause, in_field};
use crate::io::fields::{self, Entry, Fields, Outline, RECORD_NAMES, Source, Take};
use crate::io::lines::Lines;
use crate::io::{Note, json};

pub(super) struct Plain<'a>(pub Lines<'a>);

impl Source for Plain<'_> {
    fn next(&mut self, take: Take) -> Result<(), Cause> {
        if !self.0.advance()? {
            return Ok(());
        }
        let members = json::members(self.0.text())?;
        let get = |name: &str| members.iter().find(|(key, _)| key == name).map(|member| member.1);
        if get("format").is_some() {
            let mut unknown = None;
            let header = fields::header(&members, &mut |name, _| unknown = Some(name.into()))?;
            unknown.map_or(Ok(()), |name| Err(Cause::UnknownField(name)))?;
            return take(Entry::Header(header));
        }

        fields::require_distinct(&members)?;
        let required =
            |name| get(name).ok_or_else(|| Cause::missing(name, members.iter().map(|m| &*m.0)));
        let (process, value, known) = match get("output") {
            Some(output) => (SERVER_NAME, output, &["round", "output", "view"][..]),
            None => (required("process")?, required("value")?, &RECORD_NAMES[..]),
        };
        let is_known = |name: &str| known.contains(&name) || name == "weight";
        if let Some((name, _)) = members.iter().find(|(name, _)| !is_known(name)) {
            return Err(Cause::UnknownField(name.as_ref().into()));
        }
        let weight = get("weight").map(unescaped);
        take(Entry::Record(Fields {
            round: required("round")?,
            process,
            view: json::list("view", get("view"))?,
            to: json::list("to", get("to"))?,
            iterations: get("iterations"),
            weight: weight.as_deref(),
            value: &|numbers| in_field("value", json::point(value, numbers)),
        }))
    }

    fn line(&self) -> Option<usize> {
        Some(self.0.number())
    }

    fn outline(&self) -> Option<Outline> {
        None
    }

    fn into_notes(self: Box<Self>) -> Vec<Note> {
        Vec::new()
    }
}
