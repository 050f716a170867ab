//! A trace's header, and one process in one round.

use std::collections::BTreeSet;

use num_rational::BigRational;
use num_traits::Signed;

use super::limits::Limit;
use super::{
    Constant, Model, Names, NumberType, Point, RecordError, SERVER, Setting, SettingError,
    TraceError,
};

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
    /// Unknown fields of the file that resemble one which it lacks and which decides a check.
    /// Nobody can say then what the trace claims.
    pub(crate) near_misses: BTreeSet<String>,
    pub(crate) names: Names,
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
            near_misses: BTreeSet::new(),
            names: Names::default(),
        }
    }

    /// What the input calls `process`, if it has a name.
    pub fn name_of(&self, process: usize) -> Option<&str> {
        self.names.get(process)
    }

    /// The correct processes, in order.
    pub fn correct(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.setting.n).filter(|p| !self.faulty.contains(p))
    }

    pub(crate) fn is_server(&self) -> bool {
        self.setting.model == Model::Server
    }

    /// Those that apply the rule: the correct processes, or else the server.
    pub(crate) fn actors(&self) -> impl Iterator<Item = usize> + '_ {
        let server = self.is_server().then_some(SERVER);
        self.correct().take_while(move |_| server.is_none()).chain(server)
    }

    pub(crate) fn validate(&self) -> Result<(), TraceError> {
        self.setting.validate()?;
        if self.is_server() && (self.epsilon.is_some() || self.r_max.is_some()) {
            return Err(SettingError::ServerAgreement.into());
        }
        let n = self.setting.n;
        match self.faulty.last() {
            Some(&process) if process >= n => Err(TraceError::UnknownFaulty { process, n }),
            _ => Ok(()),
        }
    }
}

/// One process in one round.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The round, from 0.
    pub round: usize,
    /// The process, from 0, or [`SERVER`].
    pub process: usize,
    /// The value that it sends in this round.
    pub value: Point,
    /// The senders whose values it used in this round.
    pub view: Option<Vec<usize>>,
    /// For a faulty process, the receivers of this value; everyone if absent.
    pub to: Option<Vec<usize>>,
    /// How many points the paper's Algorithm 1 added to its diameter pair in this round.
    pub iterations: Option<u32>,
    /// For a server's client, its weight; 1 if absent.
    pub weight: Option<BigRational>,
}

impl Record {
    /// A record without a view.
    pub fn new(round: usize, process: usize, value: impl Into<Point>) -> Self {
        Self {
            round,
            process,
            value: value.into(),
            view: None,
            to: None,
            iterations: None,
            weight: None,
        }
    }

    /// The same record with the senders that the process used.
    #[must_use]
    pub fn with_view(mut self, senders: impl IntoIterator<Item = usize>) -> Self {
        self.view = Some(senders.into_iter().collect());
        self
    }

    /// Sorts the record's lists, and checks all that does not depend on other records.
    pub(crate) fn normalize(&mut self, header: &Header) -> Result<(), TraceError> {
        self.check_ranges(header)?;
        if let Some(sender) = self.view.as_deref_mut().and_then(sort_and_find_repeat) {
            return Err(self.error(RecordError::RepeatedSender(sender)));
        }
        if let Some(receiver) = self.to.as_deref_mut().and_then(sort_and_find_repeat) {
            return Err(self.error(RecordError::RepeatedReceiver(receiver)));
        }
        self.check_role(header)
    }

    /// The part of [`Self::normalize`] that depends on the header.
    pub(super) fn fits(&self, header: &Header) -> Result<(), TraceError> {
        self.check_ranges(header)?;
        self.check_role(header)
    }

    fn check_ranges(&self, header: &Header) -> Result<(), TraceError> {
        let Setting { n, d, .. } = header.setting;
        Limit::Round.check(self.round).map_err(|limit| self.error(limit.into()))?;
        if let Some(process) = self.processes().find(|&p| p >= n) {
            return Err(self.error(RecordError::UnknownProcess { process, n }));
        }
        match self.value.dimension() {
            found if found == d => Ok(()),
            found => Err(self.error(RecordError::Dimension { found, d })),
        }
    }

    fn check_role(&self, header: &Header) -> Result<(), TraceError> {
        let is_output = self.process == SERVER;
        let fault = if header.is_server()
            && (self.to.is_some() || self.view.is_some() && !is_output)
        {
            RecordError::ClientView
        } else if !header.is_server() && (is_output || self.weight.is_some()) {
            RecordError::NeedsServer
        } else if self.weight.as_ref().is_some_and(|weight| is_output || !weight.is_positive()) {
            RecordError::Weight
        } else if self.to.is_some() && !header.faulty.contains(&self.process) {
            RecordError::CorrectWithReceivers
        } else {
            return Ok(());
        };
        Err(self.error(fault))
    }

    /// Every process that the record names.
    pub(crate) fn processes(&self) -> impl Iterator<Item = usize> + '_ {
        let listed = self.view.iter().chain(&self.to).flatten().copied();
        Some(self.process).filter(|&process| process != SERVER).into_iter().chain(listed)
    }

    pub(crate) fn error(&self, fault: RecordError) -> TraceError {
        TraceError::Record { round: self.round, process: self.process, fault }
    }
}

pub(crate) fn sort_and_find_repeat(list: &mut [usize]) -> Option<usize> {
    list.sort_unstable();
    list.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
