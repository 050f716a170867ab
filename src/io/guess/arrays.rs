//! An array of shape (rounds+1, n, …) as a trace.

use super::notes::Notes;
use super::npy::Array;
use crate::io::Note;
use crate::io::error::Cause;
use crate::io::fields::{Entry, Fields, Outline, Source, Take};
use crate::trace::limits::Limit;

pub(super) struct Rounds<'a> {
    array: Array<'a>,
    outline: Outline,
    records_read: usize,
    notes: Notes<'a>,
}

impl<'a> Rounds<'a> {
    /// `d` is the dimension, if a flag states it.
    pub fn new(array: Array<'a>, d: Option<usize>, mut notes: Notes<'a>) -> Result<Self, Cause> {
        let (rounds, n) = match array.shape[..] {
            [rounds, n, _, ..] => (rounds, n),
            // Only the flag tells this from one round of shape (n, d).
            [rounds, n] if d == Some(1) => (rounds, n),
            _ => {
                let expected = "(rounds+1, n, d), or (rounds+1, n) with --d 1";
                return Err(Cause::NpyShape(array.shape, expected));
            }
        };
        Limit::Round.check(rounds.saturating_sub(1))?;
        Limit::Processes.check(n)?;
        let d = array.dimension(2)?;
        if array.shape.contains(&0) {
            return Err(Cause::Empty);
        } else if array.shape.len() > 3 {
            notes.add(None, |location| Note::Flattened(location, array.shape[2..].to_vec()));
        }
        let outline = Outline { rounds, n, d, numbers: array.narrow_type() };
        Ok(Self { array, outline, records_read: 0, notes })
    }
}

impl Source for Rounds<'_> {
    fn next(&mut self, take: Take) -> Result<(), Cause> {
        let Outline { n, d, .. } = self.outline;
        let Some(point) = self.array.next_point(d)? else { return Ok(()) };
        let (round, process) = (self.records_read / n, self.records_read % n);
        self.records_read += 1;
        take(Entry::Record(Fields {
            round: &round.to_string(),
            process: &process.to_string(),
            view: None,
            to: None,
            iterations: None,
            weight: None,
            // Each element means itself.
            value: &|_| Ok(point.clone()),
        }))
    }

    fn line(&self) -> Option<usize> {
        None
    }

    fn outline(&self) -> Option<Outline> {
        Some(self.outline)
    }

    fn into_notes(self: Box<Self>) -> Vec<Note> {
        self.notes.into_list()
    }
}
