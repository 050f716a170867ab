//! Rounds of records, and whole traces.

use std::collections::BTreeMap;

use super::limits::check_denominator;
use super::{Header, Point, Record, RecordError, SERVER, TraceError, sort_and_find_repeat};

/// The records of one round.
///
/// They are sorted by process and then by `to`. Views and receiver lists are sorted and free of
/// repeats, a correct process has at most one record, and no receiver has two values of a sender.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Round {
    index: usize,
    records: Vec<Record>,
}

impl Round {
    /// Orders the normalized `records` of round `index`, and refuses any that conflict.
    pub(crate) fn new(index: usize, mut records: Vec<Record>) -> Result<Self, TraceError> {
        records.sort_by(|a, b| (a.process, &a.to).cmp(&(b.process, &b.to)));
        for sender in records.chunk_by(|a, b| a.process == b.process) {
            check_sender(sender)?;
        }
        let weights: Point = records.iter().filter_map(|record| record.weight.clone()).collect();
        check_denominator(records.iter().map(|record| &record.value))
            .and_then(|()| check_denominator([&weights].into_iter()))
            .map_err(|limit| TraceError::Round { round: index, limit })?;
        Ok(Self { index, records })
    }

    /// Validates the `records` of round `index` against `header`, for a check that streams.
    pub fn from_records(
        header: &Header,
        index: usize,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<Self, TraceError> {
        header.validate()?;
        let mut records = Vec::from_iter(records);
        for record in &mut records {
            if record.round != index {
                return Err(record.error(RecordError::OtherRound(index)));
            }
            record.normalize(header)?;
        }
        Self::new(index, records)
    }

    /// Checks that it could be a round of a trace with this header.
    pub(crate) fn fits(&self, header: &Header) -> Result<(), TraceError> {
        self.records.iter().try_for_each(|record| record.fits(header))
    }

    /// Whether some correct process has a view. A server always has one.
    pub(crate) fn has_views(&self, header: &Header) -> bool {
        let is_correct = |record: &&Record| !header.faulty.contains(&record.process);
        header.is_server()
            || self.records.iter().filter(is_correct).any(|record| record.view.is_some())
    }

    /// The round's number.
    pub fn index(&self) -> usize {
        self.index
    }

    /// All of its records.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The records of `process`: at most one, unless it is faulty.
    pub fn of(&self, process: usize) -> &[Record] {
        let start = self.records.partition_point(|r| r.process < process);
        let end = self.records.partition_point(|r| r.process <= process);
        &self.records[start..end]
    }

    /// The position in [`Self::records`] of what `sender` sent to `receiver`.
    pub fn sent(&self, sender: usize, receiver: usize) -> Option<usize> {
        let start = self.records.partition_point(|r| r.process < sender);
        let reaches = |r: &Record| r.to.as_ref().is_none_or(|to| to.contains(&receiver));
        Some(start + self.of(sender).iter().position(reaches)?)
    }
}

/// A well-formed recorded execution. It may still be incomplete, or break its model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    header: Header,
    rounds: Vec<Round>,
}

impl Trace {
    /// Validates `header` and `records`, which may come in any order.
    ///
    /// Missing records and rounds are no error here: the checker reports them.
    pub fn new(
        header: Header,
        records: impl IntoIterator<Item = Record>,
    ) -> Result<Self, TraceError> {
        header.validate()?;
        let mut by_round = BTreeMap::<usize, Vec<Record>>::new();
        for mut record in records {
            record.normalize(&header)?;
            by_round.entry(record.round).or_default().push(record);
        }
        let rounds = by_round
            .into_iter()
            .map(|(index, records)| Round::new(index, records))
            .collect::<Result<_, _>>()?;
        Ok(Self { header, rounds })
    }

    /// One round of a server, which made `output` of the `values` of the clients 0, 1, and so on.
    pub fn of_aggregation(
        header: Header,
        values: impl IntoIterator<Item = Point>,
        output: Point,
    ) -> Result<Self, TraceError> {
        let clients =
            values.into_iter().enumerate().map(|(client, value)| Record::new(0, client, value));
        Self::new(header, clients.chain([Record::new(0, SERVER, output)]))
    }

    /// Joins a validated header and its rounds, in order.
    pub(crate) fn from_rounds(header: Header, rounds: Vec<Round>) -> Self {
        Self { header, rounds }
    }

    /// The header, and the records in order.
    pub fn into_parts(self) -> (Header, Vec<Record>) {
        let records = self.rounds.into_iter().flat_map(|round| round.records);
        (self.header, records.collect())
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The rounds that have a record, in order.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }
}

/// Checks that the normalized records of one sender give no receiver two values.
fn check_sender(records: &[Record]) -> Result<(), TraceError> {
    let [first, _, ..] = records else {
        return Ok(());
    };
    let mut receivers = Vec::new();
    for record in records {
        let to = record.to.as_ref();
        receivers.extend(to.ok_or_else(|| first.error(RecordError::Repeated))?);
    }
    match sort_and_find_repeat(&mut receivers) {
        Some(receiver) => Err(first.error(RecordError::RepeatedReceiver(receiver))),
        None => Ok(()),
    }
}
