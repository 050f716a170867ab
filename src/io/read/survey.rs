//! The first pass over a trace's inputs: all but the values.
//!
//! It settles the header and the numbering, and finds which inputs are in round order, so that the
//! second pass can hand out rounds that it never has to take back.

use std::collections::BTreeSet;

use super::entries::Entries;
use super::near_misses;
use super::precision::{Sample, has_finer_decimal};
use super::roster::{Census, Roster};
use crate::io::cell::SERVER_NAME;
use crate::io::error::{Cause, Found, in_field};
use crate::io::fields::{Entry, Fields, Outline};
use crate::io::input::Input;
use crate::io::overrides::is_name;
use crate::io::{Location, Note, Overrides, ReadError};
use crate::trace::limits::Limit;
use crate::trace::{Excerpt, Header, Model, NumberType, Record, RecordError, Rule, SERVER};

/// What the second pass needs to know.
pub(super) struct Plan {
    pub(super) header: Header,
    /// For each input, whether its records are in round order.
    pub(super) in_order: Vec<bool>,
    /// What the inputs call round 0.
    pub(super) first_round: usize,
    /// What the inputs call process 0.
    pub(super) first_process: usize,
    pub(super) roster: Roster,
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
    census: Census,
    sample: Sample,
    /// Whether some record came before any number type was stated.
    has_untyped_records: bool,
    notes: Vec<Note>,
}

pub(super) fn plan(inputs: &[Input], flags: &Overrides) -> Result<Plan, ReadError> {
    let (mut survey, mut in_order) = Survey::of(inputs, flags, Overrides::default())?;
    // Records above the header that names a narrow type must be tested against it too.
    if survey.has_untyped_records && survey.stated.numbers.is_some_and(NumberType::is_narrow) {
        (survey, in_order) = Survey::of(inputs, flags, survey.stated)?;
    }
    let first = Location::new(inputs.first().map_or("no input", |input| &input.name), None);
    if survey.header_location.is_none() && survey.rounds.0.is_none() {
        return Err(first.error(Cause::Empty));
    }
    let location = survey.header_location.take().unwrap_or(first);
    let plan = survey.conclude(flags, in_order).map_err(|cause| location.clone().error(cause))?;
    let is_assumed = |note: &&Note| !matches!(note, Note::Overridden { .. } | Note::Dropped { .. });
    match plan.notes.iter().find(is_assumed).filter(|_| flags.strict) {
        Some(note) => Err(location.error(Cause::Assumption(note.to_string()))),
        None => Ok(plan),
    }
}

/// What the first pass keeps of an entry.
enum Seen {
    Header(Box<Overrides>),
    Record {
        /// Without its value.
        record: Box<Record>,
        /// Its process's name, if it has one. The number in `record` then only stands in for that.
        name: Option<Excerpt>,
        /// If it is one of the sample, its process as written and whether it has a finer decimal.
        sampled: Option<(String, bool)>,
    },
}

impl Survey {
    /// That of `inputs`, whose header may be known to be `stated`, and whether each is in round order.
    fn of(
        inputs: &[Input],
        flags: &Overrides,
        stated: Overrides,
    ) -> Result<(Self, Vec<bool>), ReadError> {
        let mut survey = Self { stated, ..Self::default() };
        let in_order =
            inputs.iter().map(|input| survey.read(input, flags)).collect::<Result<_, _>>()?;
        Ok((survey, in_order))
    }

    /// Takes in one input, and tells whether it is in round order.
    fn read(&mut self, input: &Input, flags: &Overrides) -> Result<bool, ReadError> {
        let mut entries = Entries::open(input, flags)?;
        let in_order = match entries.outline() {
            Some(outline) => {
                self.add_array(outline).map_err(|cause| entries.location().error(cause))?;
                true
            }
            None => self.read_text(&mut entries, input, flags)?,
        };
        self.notes.extend(entries.into_notes());
        Ok(in_order)
    }

    fn add_array(&mut self, Outline { rounds, n, d, numbers }: Outline) -> Result<(), Cause> {
        self.rounds.extend([0, rounds - 1]);
        self.processes.extend([0, n - 1]);
        self.d.get_or_insert(d);
        self.census.require_like_the_others("0")?;
        self.stated.merge(&Overrides { numbers, ..Overrides::default() })
    }

    fn read_text(
        &mut self,
        entries: &mut Entries,
        input: &Input,
        flags: &Overrides,
    ) -> Result<bool, ReadError> {
        let (mut in_order, mut is_empty) = (true, true);
        let mut previous: Option<(Box<Record>, Option<usize>)> = None;
        while let Some(seen) = entries.next(|entry| match entry {
            Entry::Header(header) => Ok(Seen::Header(header)),
            Entry::Record(fields) => self.add_record(&fields, flags),
        })? {
            is_empty = false;
            let fail = |cause| entries.location().error(cause);
            match seen {
                Seen::Header(header) => {
                    self.header_location.get_or_insert_with(|| entries.location());
                    self.stated.merge(&header).map_err(fail)?;
                }
                Seen::Record { record, name, sampled } => {
                    if let Some((process, is_finer)) = sampled {
                        self.sample.add(&record, is_finer.then(|| (process, entries.location())));
                    }
                    if let Some((before, line)) = &previous {
                        in_order &= before.round <= record.round;
                        // Refused now, so that one line repeated without end costs nothing.
                        if (before.round, before.process) == (record.round, record.process)
                            && before.to.is_none()
                            && record.to.is_none()
                        {
                            let repeated = match name {
                                Some(name) => Cause::RepeatedName(record.round, name),
                                None => record.error(RecordError::Repeated).into(),
                            };
                            let other = Location::new(&input.name, *line);
                            return Err(fail(Cause::Conflict(repeated.into(), other)));
                        }
                    }
                    previous = Some((record, entries.line()));
                }
            }
        }
        if is_empty {
            self.notes.push(Note::EmptyFile(Location::new(&input.name, None)));
        }
        Ok(in_order)
    }

    fn add_record(&mut self, fields: &Fields, flags: &Overrides) -> Result<Seen, Cause> {
        if !fields.process.eq_ignore_ascii_case(SERVER_NAME) {
            in_field("process", self.census.require_like_the_others(fields.process))?;
        }
        let record = fields.skeleton(|word| self.census.enrol(word))?;
        if self.d.is_none() {
            self.d = Some((fields.value)(NumberType::F64)?.dimension());
        }
        self.record_fields.extend(record.view.as_ref().map(|_| "view"));
        self.record_fields.extend(record.to.as_ref().map(|_| "to"));
        self.rounds.extend([record.round]);
        self.processes.extend(record.processes());
        // This leaves room for counting from 1; the second pass is exact.
        Limit::Round.check(record.round.saturating_sub(1))?;

        self.has_untyped_records |= self.stated.numbers.is_none();
        let lister = if flags.states_faulty() { flags } else { &self.stated };
        let doubted = self.doubted_type(flags).filter(|_| !lister.calls_faulty(fields.process));
        let sampled =
            doubted.map(|numbers| (fields.process.to_owned(), has_finer_decimal(fields, numbers)));
        let name =
            (record.process != SERVER && is_name(fields.process)).then(|| fields.process.into());
        Ok(Seen::Record { record: record.into(), name, sampled })
    }

    /// The header's narrow type, if it is still to be tested. That of a flag is the user's own word.
    fn doubted_type(&self, flags: &Overrides) -> Option<NumberType> {
        let is_open = flags.numbers.is_none() && !flags.as_released && !self.sample.is_full();
        self.stated.numbers.filter(|numbers| numbers.is_narrow() && is_open)
    }

    /// Numbers the named processes, in the header and in `flags` too.
    fn call_roll(&mut self, flags: &mut Overrides) -> Result<Roster, Cause> {
        let stated = &mut self.stated;
        let listed = flags.process_names.take().or(stated.process_names.take());
        let is_listed = listed.is_some();
        let faulty =
            if flags.states_faulty() { flags.named_faulty() } else { stated.named_faulty() };
        let n = flags.n.or(stated.n);
        let roster = std::mem::take(&mut self.census).into_roster(listed, faulty, n);
        in_field("faulty", roster.renumber_faulty(flags))?;
        match roster.renumber_faulty(stated) {
            Err(_) if flags.states_faulty() => stated.faulty = None,
            renumbered => in_field("faulty", renumbered)?,
        }
        if let Some(last) = roster.names.iter().len().checked_sub(1) {
            self.processes.extend([0, last]);
            stated.process_names = Some(roster.names.iter().cloned().collect());
            let order = Found::of(roster.names.iter()).to_string();
            self.notes.extend((!is_listed).then_some(Note::Named(order)));
        }
        Ok(roster)
    }

    /// What the inputs call process 0. Only a process n proves that they count from 1, since
    /// process 0 may just be missing.
    fn first_process(&mut self) -> Result<usize, Cause> {
        let has_records = self.rounds.0.is_some();
        self.processes.extend(self.stated.faulty.iter().flatten().copied());
        match (self.stated.n, self.processes.0) {
            (Some(n), Some((1.., high))) if high == n => return Ok(1),
            (None, Some((1.., high))) if has_records => return Err(Cause::FirstProcess(high)),
            (None, Some((_, high))) if has_records => {
                let n = *self.stated.n.insert(high.saturating_add(1));
                self.notes.push(Note::InferredProcessCount(n));
            }
            _ => {}
        }
        Ok(0)
    }

    fn conclude(mut self, flags: &Overrides, in_order: Vec<bool>) -> Result<Plan, Cause> {
        let mut flags = flags.clone();
        let roster = self.call_roll(&mut flags)?;
        self.stated.apply(&flags, &mut self.notes);
        let is_unstated = self.stated.t.is_none() || self.stated.model.is_none();
        let fallback = flags.fallback.filter(|_| is_unstated);
        if let Some(fallback) = &fallback {
            // Its faulty processes count from 0, however the input does.
            self.stated.complete(&Overrides { faulty: None, ..*fallback.clone() });
            self.notes.push(Note::SettingOfCertificate);
        }
        self.refute_type(&roster);
        self.notes.extend(self.stated.rule.is_none().then_some(Note::AssumedRule(Rule::default())));
        let mut present = std::mem::take(&mut self.record_fields);
        present.extend(self.stated.fields().into_iter().map(|(name, ..)| name));
        self.stated.d = self.stated.d.or(self.d);

        let first_process = self.first_process()?;
        let first_round = usize::from(matches!(self.rounds.0, Some((1, _))));
        let Self { mut stated, mut notes, .. } = self;
        notes.extend((first_process == 1).then_some(Note::ProcessesFromOne));
        notes.extend((first_round == 1).then_some(Note::RoundsFromOne));
        let faulty = stated.faulty.map(|faulty| faulty.iter().map(|p| p - first_process).collect());
        stated.faulty = faulty.or_else(|| fallback?.faulty);
        let mut header = stated.into_header()?;
        let near_misses = near_misses::settle(&mut notes, &header.setting, &present);
        if !flags.as_released {
            header.near_misses = near_misses;
        }
        Ok(Plan { header, in_order, first_round, first_process, roster, notes })
    }

    /// Reads the trace as doubles if the sample shows that its header names too narrow a type.
    fn refute_type(&mut self, roster: &Roster) {
        let stated = &mut self.stated;
        let is_faulty =
            |process| stated.faulty.as_ref().is_some_and(|faulty| faulty.contains(&process));
        let applies_rule = |word: &str| match stated.model {
            Some(Model::Server) => word.eq_ignore_ascii_case(SERVER_NAME),
            _ => !roster.number(word).is_ok_and(is_faulty),
        };
        if let Some(location) = std::mem::take(&mut self.sample).refutation(applies_rule) {
            let claimed = stated.numbers.replace(NumberType::F64);
            self.notes.extend(claimed.map(|numbers| Note::NotOfType(location, numbers)));
        }
    }
}
