//! Recorded executions.

use std::collections::{BTreeMap, BTreeSet};

use super::limits::check_denominator;
use super::validate::check_sender;
use super::{Constant, NumberType, Point, Setting, TraceError};

/// What a trace says of the whole execution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The algorithm and its parameters.
    pub setting: Setting,
    /// The number type that the processes computed in.
    pub numbers: NumberType,
    /// The faulty processes.
    pub faulty: BTreeSet<usize>,
    /// The diameter that the last round must reach.
    pub epsilon: Option<Constant>,
    /// The known bound on the radius of the inputs.
    pub r_max: Option<Constant>,
}

impl Header {
    /// A header for doubles, with no agreement claim.
    pub fn new(setting: Setting, faulty: impl IntoIterator<Item = usize>) -> Self {
        Self {
            setting,
            numbers: NumberType::F64,
            faulty: faulty.into_iter().collect(),
            epsilon: None,
            r_max: None,
        }
    }

    /// The correct processes, in order.
    pub fn correct(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.setting.n).filter(|p| !self.faulty.contains(p))
    }
}

/// One process in one round.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The round, from 0.
    pub round: usize,
    /// The process, from 0.
    pub process: usize,
    /// The value that it sends in this round.
    pub value: Point,
    /// The senders whose values it used in this round.
    pub view: Option<Vec<usize>>,
    /// For a faulty process, the receivers of this value; everyone if absent.
    pub to: Option<Vec<usize>>,
    /// How many points the paper's Algorithm 1 added to its diameter pair in this round.
    pub iterations: Option<u32>,
}

impl Record {
    /// A record without a view.
    pub fn new(round: usize, process: usize, value: impl Into<Point>) -> Self {
        Self { round, process, value: value.into(), view: None, to: None, iterations: None }
    }

    /// The same record with the senders that the process used.
    #[must_use]
    pub fn with_view(mut self, senders: impl IntoIterator<Item = usize>) -> Self {
        self.view = Some(senders.into_iter().collect());
        self
    }
}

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
        check_denominator(records.iter().map(|record| &record.value))
            .map_err(|limit| TraceError::Round { round: index, limit })?;
        Ok(Self { index, records })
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
