//! The second pass over a trace's inputs: their records, merged into rounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::entries::Entries;
use super::survey::Plan;
use crate::io::error::Cause;
use crate::io::fields::{Entry, Fields};
use crate::io::input::Input;
use crate::io::{Location, Overrides, ReadError};
use crate::trace::{Record, Round, TraceError};

/// Inputs beyond this many are loaded, to stay below the usual limits on open files.
const MAX_OPEN_FILES: usize = 200;

/// A record and its line.
type Placed = (Record, Option<usize>);

/// The records of one input, in round order.
struct Source<'a> {
    name: &'a str,
    /// The rest of the input, unless it is all in `waiting`.
    entries: Option<Entries<'a>>,
    /// Records read and not yet handed out, the next one last.
    waiting: Vec<Placed>,
}

/// The rounds of a trace. They end early at an error, which [`Self::finish`] returns.
pub(super) struct Rounds<'a> {
    plan: &'a Plan,
    sources: Vec<Source<'a>>,
    /// The next round of each source that has one, and the source's position.
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    error: Option<ReadError>,
}

impl<'a> Rounds<'a> {
    pub(super) fn open(
        inputs: &'a [Input],
        flags: &'a Overrides,
        plan: &'a Plan,
    ) -> Result<Self, ReadError> {
        let mut rounds = Self { plan, sources: Vec::new(), queue: BinaryHeap::new(), error: None };
        for (i, input) in inputs.iter().enumerate() {
            let mut entries = Entries::open(input, flags)?;
            let streams = plan.in_order[i] && i < MAX_OPEN_FILES;
            let mut waiting = Vec::new();
            while !streams && let Some(record) = next_record(&mut entries, plan)? {
                waiting.push(record);
            }
            waiting.sort_by_key(|(record, line)| Reverse((record.round, *line)));
            rounds.sources.push(Source {
                name: &input.name,
                entries: streams.then_some(entries),
                waiting,
            });
            rounds.enqueue(i, 0)?;
        }
        Ok(rounds)
    }

    /// Reads what is left, so that no error is missed.
    pub(super) fn finish(mut self) -> Result<(), ReadError> {
        self.by_ref().for_each(drop);
        self.error.map_or(Ok(()), Err)
    }

    /// Queues the next record of source `i`, which cannot be from before `round`.
    fn enqueue(&mut self, i: usize, round: usize) -> Result<(), ReadError> {
        let source = &mut self.sources[i];
        if let Some(entries) = &mut source.entries {
            source.waiting.extend(next_record(entries, self.plan)?);
        }
        match source.waiting.last() {
            Some((record, line)) if record.round < round => {
                return Err(Location::new(source.name, *line).error(Cause::Changed));
            }
            Some((record, _)) => self.queue.push(Reverse((record.round, i))),
            None => {}
        }
        Ok(())
    }

    fn next_round(&mut self) -> Result<Option<Round>, ReadError> {
        let Some(&Reverse((index, _))) = self.queue.peek() else {
            return Ok(None);
        };
        let (mut records, mut places) = (Vec::new(), Vec::new());
        while let Some(&Reverse((round, i))) = self.queue.peek()
            && round == index
            && let Some((record, line)) = self.sources[i].waiting.pop()
        {
            self.queue.pop();
            places.push((record.process, self.sources[i].name, line));
            records.push(record);
            self.enqueue(i, index)?;
        }
        Round::new(index, records).map(Some).map_err(|error| {
            let at_fault = |p| matches!(error, TraceError::Record { process, .. } if process == p);
            let places = places.iter().filter(|place| at_fault(place.0));
            let mut places = places.map(|&(_, name, line)| Location::new(name, line));
            match (places.next(), places.next_back()) {
                (Some(first), Some(last)) => {
                    last.error(Cause::Conflict(blame(error, self.plan).into(), first))
                }
                _ => Location::new(self.sources[0].name, None).error(error),
            }
        })
    }
}

impl Iterator for Rounds<'_> {
    type Item = Round;

    fn next(&mut self) -> Option<Round> {
        self.next_round().unwrap_or_else(|error| {
            self.error = Some(error);
            self.queue.clear();
            None
        })
    }
}

/// The next record of `entries`, counted from 0 and normalized.
fn next_record(entries: &mut Entries, plan: &Plan) -> Result<Option<Placed>, ReadError> {
    let read = |entry: Entry| match entry {
        Entry::Header(_) => Ok(None),
        Entry::Record(fields) => admit(&fields, plan).map(Some),
    };
    while let Some(found) = entries.next(read)? {
        if let Some(record) = found {
            return Ok(Some((record, entries.line())));
        }
    }
    Ok(None)
}

fn admit(fields: &Fields, plan: &Plan) -> Result<Record, Cause> {
    let Plan { header, roster, first_round, first_process, .. } = plan;
    let number =
        |word: &str| roster.number(word)?.checked_sub(*first_process).ok_or(Cause::Changed);
    let mut record = fields.skeleton(number)?;
    record.round = record.round.checked_sub(*first_round).ok_or(Cause::Changed)?;
    record.value = (fields.value)(header.numbers)?;
    // In any other model a weight is the logger's own.
    if header.is_server() {
        record.weight = fields.weight(header.numbers)?;
    }
    record.normalize(header).map_err(|error| blame(error, plan))?;
    Ok(record)
}

/// `error`, with how to find its process and round in the input.
fn blame(error: TraceError, plan: &Plan) -> Cause {
    let name = match error {
        TraceError::Record { process, .. } => plan.header.names.get(process),
        _ => None,
    };
    match name {
        Some(name) => Cause::Named(error, name.into()),
        None if plan.first_round + plan.first_process > 0 => Cause::Renumbered(error),
        None => Cause::Trace(error),
    }
}
