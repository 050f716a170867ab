//! Processes that have names in place of numbers.

use std::collections::{BTreeSet, HashMap};

use crate::io::Overrides;
use crate::io::cell::{is_nothing, parse_count, sort_naturally};
use crate::io::error::{Cause, Found};
use crate::io::overrides::is_name;
use crate::trace::Names;
use crate::trace::limits::Limit;

/// The names that the first pass meets.
#[derive(Default)]
pub(super) struct Census {
    /// The order in which each appeared, which stands in for its number.
    places: HashMap<String, usize>,
    /// Whether records go by names. They all do, or none: a lone name is more likely a damaged number.
    are_named: Option<bool>,
}

impl Census {
    /// Takes in the `process` of a record.
    pub fn require_like_the_others(&mut self, word: &str) -> Result<(), Cause> {
        match *self.are_named.get_or_insert(is_name(word)) {
            are_named if are_named == is_name(word) => Ok(()),
            true => Err(Cause::Expected("a name, as in the records before", word.into())),
            false => Err(Cause::Expected("a number, as in the records before", word.into())),
        }
    }

    /// The number of a process, or else a stand-in for it.
    pub fn enrol(&mut self, word: &str) -> Result<usize, Cause> {
        if self.are_named != Some(true) || !is_name(word) {
            return number(word);
        } else if let Some(&place) = self.places.get(word) {
            return Ok(place);
        }
        Limit::Processes.check(self.places.len() + 1)?;
        Limit::Name.check(word.len())?;
        self.places.insert(word.to_owned(), self.places.len());
        Ok(self.places.len() - 1)
    }

    /// Numbers the names, in the header's order if it `listed` them.
    ///
    /// A name of `faulty` that no record has may be a slip, so it counts only if `n` has room for it.
    pub fn into_roster(
        self,
        listed: Option<Vec<String>>,
        faulty: BTreeSet<String>,
        n: Option<usize>,
    ) -> Roster {
        let is_listed = listed.is_some();
        let names = listed.unwrap_or_else(|| {
            let mut names = BTreeSet::from_iter(self.places.into_keys());
            let silent = Vec::from_iter(faulty.into_iter().filter(|name| !names.contains(name)));
            if !names.is_empty() && n.is_some_and(|n| names.len() + silent.len() <= n) {
                names.extend(silent);
            }
            let mut names = Vec::from_iter(names);
            sort_naturally(&mut names);
            names
        });
        let ends_in_place = |(place, name): (usize, &String)| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            name[stem.len()..].parse() == Ok(place)
        };
        Roster {
            takes_numbers: is_listed || names.iter().enumerate().all(ends_in_place),
            numbers: names.iter().cloned().zip(0..).collect(),
            names: names.into(),
        }
    }
}

fn number(word: &str) -> Result<usize, Cause> {
    let process = parse_count(word)?;
    // This leaves room for counting from 1.
    Limit::Processes.check(process)?;
    Ok(process)
}

/// The number of each name. It is empty for a trace without names.
pub(super) struct Roster {
    pub names: Names,
    numbers: HashMap<String, usize>,
    /// Whether a number is beyond doubt. Among `node-1` to `node-9`, 8 could be either of two.
    takes_numbers: bool,
}

impl Roster {
    pub fn number(&self, word: &str) -> Result<usize, Cause> {
        match self.numbers.get(word) {
            Some(&process) => Ok(process),
            None if self.numbers.is_empty() || is_nothing(word) => number(word),
            None if self.takes_numbers && !is_name(word) => number(word),
            None => Err(Cause::UnknownName(word.into(), Found::of(self.names.iter()))),
        }
    }

    /// Puts numbers in the place of the names of faulty processes.
    pub fn renumber_faulty(&self, fields: &mut Overrides) -> Result<(), Cause> {
        if self.numbers.is_empty() && fields.faulty_names.is_empty() {
            return Ok(());
        }
        let numbers = fields.faulty.iter().flatten().map(usize::to_string);
        let words = Vec::from_iter(numbers.chain(std::mem::take(&mut fields.faulty_names)));
        if fields.faulty.is_some() || !words.is_empty() {
            let numbers = words.iter().map(|word| self.number(word));
            fields.faulty = Some(numbers.collect::<Result<_, _>>()?);
        }
        Ok(())
    }
}
