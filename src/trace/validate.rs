//! What makes a setting and a trace well formed.

use super::limits::Limit;
use super::{Claim, Header, Model, Parameter, Record, Rule, Setting};

/// A setting that describes no algorithm.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingError {
    /// n or d is too large.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// n is 0.
    #[error("n must be at least 1")]
    NoProcesses,
    /// d is 0.
    #[error("d must be at least 1")]
    NoCoordinates,
    /// t is at least n.
    #[error("t = {t} must be less than n = {n}")]
    AllFaulty {
        /// The number of processes.
        n: usize,
        /// The most that may be faulty.
        t: usize,
    },
    /// The rule is not defined for non-split rounds.
    #[error("the model non-split goes with {}, not with {}", Parameter::NonSplit.rules(), .0)]
    NonSplit(Rule),
    /// The rule has a claim of its own.
    #[error("contraction, measure and validity state a claim for {}, not for {}", Parameter::Claim.rules(), .0)]
    Claim(Rule),
    /// The rule has no candidate balls.
    #[error("only {} can be inflated, not {}", Parameter::Inflation.rules(), .0)]
    Inflated(Rule),
}

/// Why a header and records are not a trace.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    /// The setting is malformed.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// The list of faulty processes names one that does not exist.
    #[error("the faulty process {process} does not exist, as n = {n}")]
    UnknownFaulty {
        /// The process named.
        process: usize,
        /// The number of processes.
        n: usize,
    },
    /// The numbers of a round together are too large.
    #[error("round {round}: {limit}")]
    Round {
        /// The round.
        round: usize,
        /// The limit that they pass.
        limit: Limit,
    },
    /// A record is malformed, or conflicts with another.
    #[error("round {round}, process {process}: {fault}")]
    Record {
        /// The record's round.
        round: usize,
        /// The record's process.
        process: usize,
        /// What is wrong with it.
        fault: RecordError,
    },
}

/// What is wrong with a record.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecordError {
    /// Its round is too large.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// It names a process that does not exist.
    #[error("process {process} does not exist, as n = {n}")]
    UnknownProcess {
        /// The process named, as the record's own or in a list.
        process: usize,
        /// The number of processes.
        n: usize,
    },
    /// Its value has the wrong number of coordinates.
    #[error("the value has {found} coordinates, but d = {d}")]
    Dimension {
        /// The value's dimension.
        found: usize,
        /// The trace's dimension.
        d: usize,
    },
    /// Its view holds this sender twice.
    #[error("the view lists sender {0} twice")]
    RepeatedSender(usize),
    /// This receiver is in `to` twice, in one record or in two.
    #[error("receiver {0} is listed twice under `to`")]
    RepeatedReceiver(usize),
    /// The process has another record in this round.
    #[error("a second record; only a faulty process may have several, each with its own `to`")]
    Repeated,
    /// A correct process has a list of receivers.
    #[error(
        "only a faulty process may have `to`; if this one is, list it under `faulty` or --faulty"
    )]
    CorrectWithReceivers,
}

impl Setting {
    /// Checks the limits, and that the fields go together.
    ///
    /// Resilience and the range of α are claims about an execution, left to the `model` check.
    pub fn validate(&self) -> Result<(), SettingError> {
        let Self { n, t, d, rule, .. } = *self;
        Limit::Processes.check(n)?;
        Limit::Dimension.check(d)?;
        if n == 0 {
            Err(SettingError::NoProcesses)
        } else if d == 0 {
            Err(SettingError::NoCoordinates)
        } else if t >= n {
            Err(SettingError::AllFaulty { n, t })
        } else if self.model == Model::NonSplit && !rule.takes(Parameter::NonSplit) {
            Err(SettingError::NonSplit(rule))
        } else if !rule.takes(Parameter::Claim) && self.claim != Claim::default() {
            Err(SettingError::Claim(rule))
        } else if self.inflated && !rule.takes(Parameter::Inflation) {
            Err(SettingError::Inflated(rule))
        } else {
            Ok(())
        }
    }
}

impl Header {
    pub(crate) fn validate(&self) -> Result<(), TraceError> {
        self.setting.validate()?;
        let n = self.setting.n;
        match self.faulty.last() {
            Some(&process) if process >= n => Err(TraceError::UnknownFaulty { process, n }),
            _ => Ok(()),
        }
    }
}

impl Record {
    /// Sorts the record's lists, and checks all that does not depend on other records.
    pub(crate) fn normalize(&mut self, header: &Header) -> Result<(), TraceError> {
        self.find_fault(header).map_err(|fault| self.error(fault))
    }

    fn find_fault(&mut self, header: &Header) -> Result<(), RecordError> {
        let Setting { n, d, .. } = header.setting;
        Limit::Round.check(self.round)?;
        if let Some(process) = self.processes().find(|&p| p >= n) {
            return Err(RecordError::UnknownProcess { process, n });
        }
        let found = self.value.dimension();
        if found != d {
            Err(RecordError::Dimension { found, d })
        } else if let Some(sender) = self.view.as_deref_mut().and_then(sort_and_find_repeat) {
            Err(RecordError::RepeatedSender(sender))
        } else if let Some(receiver) = self.to.as_deref_mut().and_then(sort_and_find_repeat) {
            Err(RecordError::RepeatedReceiver(receiver))
        } else if self.to.is_some() && !header.faulty.contains(&self.process) {
            Err(RecordError::CorrectWithReceivers)
        } else {
            Ok(())
        }
    }

    /// Every process that the record names.
    pub(crate) fn processes(&self) -> impl Iterator<Item = usize> + '_ {
        let listed = self.view.iter().chain(&self.to).flatten().copied();
        [self.process].into_iter().chain(listed)
    }

    pub(crate) fn error(&self, fault: RecordError) -> TraceError {
        TraceError::Record { round: self.round, process: self.process, fault }
    }
}

/// Checks that the normalized records of one sender give no receiver two values.
pub(crate) fn check_sender(records: &[Record]) -> Result<(), TraceError> {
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

pub(crate) fn sort_and_find_repeat(list: &mut [usize]) -> Option<usize> {
    list.sort_unstable();
    list.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
