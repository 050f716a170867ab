//! The first pass over a trace's inputs: all but the values.
//!
//! It settles the header and the numbering, and finds which inputs are in round order, so that the
//! second pass can hand out rounds that it never has to take back.

use std::collections::BTreeSet;

use super::entries::Entries;
use super::fields::{Depth, Entry};
use super::near_misses;
use super::precision::Sample;
use crate::io::error::Cause;
use crate::io::input::Input;
use crate::io::{Location, Note, Overrides, ReadError};
use crate::trace::limits::Limit;
use crate::trace::{Header, NumberType, Record, RecordError, Rule};

/// What the second pass needs to know.
pub(super) struct Plan {
    pub(super) header: Header,
    /// For each input, whether its records are in round order.
    pub(super) in_order: Vec<bool>,
    /// What the inputs call round 0.
    pub(super) first_round: usize,
    /// What the inputs call process 0.
    pub(super) first_process: usize,
    pub(super) ignore: BTreeSet<String>,
    pub(super) notes: Vec<Note>,
}

/// The least and the greatest of some numbers.
#[derive(Clone, Copy, Default)]
struct Span(Option<(usize, usize)>);

impl Span {
    fn extend(&mut self, numbers: impl IntoIterator<Item = usize>) {
        for x in numbers {
            self.0 = Some(self.0.map_or((x, x), |(low, high)| (low.min(x), high.max(x))));
        }
    }
}

#[derive(Default)]
struct Survey {
    stated: Overrides,
    /// Where the first header is.
    header_location: Option<Location>,
    /// The dimension of the first record.
    d: Option<usize>,
    rounds: Span,
    processes: Span,
    /// The optional fields that some record has.
    record_fields: BTreeSet<&'static str>,
    sample: Sample,
    notes: Vec<Note>,
}

pub(super) fn plan(inputs: &[Input], flags: &Overrides) -> Result<Plan, ReadError> {
    let mut survey = Survey::default();
    let in_order =
        inputs.iter().map(|input| survey.read(input, flags)).collect::<Result<_, _>>()?;
    let first = Location::new(inputs.first().map_or("no input", |input| &input.name), None);
    if survey.header_location.is_none() && survey.rounds.0.is_none() {
        return Err(first.error(Cause::Empty));
    }
    let location = survey.header_location.take().unwrap_or(first);
    survey.conclude(flags, in_order).map_err(|cause| location.error(cause))
}

impl Survey {
    /// Takes in one input, and tells whether it is in round order.
    fn read(&mut self, input: &Input, flags: &Overrides) -> Result<bool, ReadError> {
        let mut entries = Entries::open(input, flags.d, &flags.ignore)?;
        if let Some(([rounds, n, d], is_f32)) = entries.array() {
            self.rounds.extend([0, rounds - 1]);
            self.processes.extend([0, n - 1]);
            self.d.get_or_insert(d);
            let numbers = is_f32.then_some(NumberType::F32);
            let merged = self.stated.merge(&Overrides { numbers, ..Overrides::default() });
            return merged.map(|()| true).map_err(|cause| entries.location().error(cause));
        }
        let (mut in_order, mut is_empty) = (true, true);
        let mut previous: Option<(Record, Option<usize>)> = None;
        while let Some(entry) =
            entries.next(Depth::values(self.wants_values(flags).then_some(NumberType::F64)))?
        {
            is_empty = false;
            if let Entry::Record(record) = &entry
                && self.doubts_numbers(flags)
                && !(if flags.faulty.is_some() { flags } else { &self.stated })
                    .is_faulty(record.process)
            {
                self.sample.add(record, &mut entries);
            }
            let fail = |cause| entries.location().error(cause);
            match entry {
                Entry::Header(header) => {
                    self.header_location.get_or_insert_with(|| entries.location());
                    self.stated.merge(&header).map_err(fail)?;
                }
                Entry::Record(record) => {
                    self.add(&record).map_err(|limit| fail(limit.into()))?;
                    if let Some((before, line)) = &previous {
                        in_order &= before.round <= record.round;
                        // Refused now, so that one line repeated without end costs nothing.
                        if (before.round, before.process, &before.to)
                            == (record.round, record.process, &record.to)
                            && record.to.is_none()
                        {
                            let other = Location::new(&input.name, *line);
                            return Err(fail(Cause::Conflict(
                                record.error(RecordError::Repeated),
                                other,
                            )));
                        }
                    }
                    previous = Some((record, entries.line()));
                }
            }
        }
        if is_empty {
            self.notes.push(Note::EmptyFile(Location::new(&input.name, None)));
        }
        self.notes.extend(entries.into_notes());
        Ok(in_order)
    }

    /// Whether the header's `f32` is still to be tested. That of a flag is the user's own word.
    fn doubts_numbers(&self, flags: &Overrides) -> bool {
        let stated = self.stated.numbers == Some(NumberType::F32);
        stated && flags.numbers.is_none() && !flags.as_released && !self.sample.is_full()
    }

    fn wants_values(&self, flags: &Overrides) -> bool {
        self.d.is_none() || self.doubts_numbers(flags)
    }

    fn add(&mut self, record: &Record) -> Result<(), Limit> {
        self.d.get_or_insert(record.value.dimension());
        self.record_fields.extend(record.view.as_ref().map(|_| "view"));
        self.record_fields.extend(record.to.as_ref().map(|_| "to"));
        self.rounds.extend([record.round]);
        self.processes.extend(record.processes());
        // These leave room for counting from 1; the second pass is exact.
        Limit::Round.check(record.round.saturating_sub(1))?;
        Limit::Processes.check(self.processes.0.map_or(0, |(_, high)| high))
    }

    fn conclude(self, flags: &Overrides, in_order: Vec<bool>) -> Result<Plan, Cause> {
        let Self { mut stated, mut processes, mut notes, .. } = self;
        stated.apply(flags, &mut notes);
        if let Some(location) = self.sample.refutation(&stated) {
            stated.numbers = Some(NumberType::F64);
            notes.push(Note::NotSingle(location));
        }
        notes.extend(stated.rule.is_none().then_some(Note::AssumedRule(Rule::default())));
        let mut present = self.record_fields;
        present.extend(stated.fields().into_iter().map(|(name, ..)| name));
        stated.d = stated.d.or(self.d);
        processes.extend(stated.faulty.iter().flatten().copied());
        // Only a process n proves that the count is from 1: process 0 may just be missing.
        let first_process = match (stated.n, processes.0) {
            (Some(n), Some((1.., high))) if high == n => 1,
            (None, Some((1.., high))) if self.rounds.0.is_some() => {
                return Err(Cause::FirstProcess(high));
            }
            (None, Some((_, high))) if self.rounds.0.is_some() => {
                let n = *stated.n.insert(high.saturating_add(1));
                notes.push(Note::InferredProcessCount(n));
                0
            }
            _ => 0,
        };
        let first_round = usize::from(matches!(self.rounds.0, Some((1, _))));
        notes.extend((first_process == 1).then_some(Note::ProcessesFromOne));
        notes.extend((first_round == 1).then_some(Note::RoundsFromOne));
        stated.faulty =
            (stated.faulty).map(|faulty| faulty.iter().map(|p| p - first_process).collect());
        let mut header = stated.into_header()?;
        let near_misses = near_misses::settle(&mut notes, &header.setting, &present);
        if !flags.as_released {
            header.near_misses = near_misses;
        }
        Ok(Plan {
            header,
            in_order,
            first_round,
            first_process,
            ignore: flags.ignore.clone(),
            notes,
        })
    }
}
