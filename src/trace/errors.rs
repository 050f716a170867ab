//! Why a setting, a record or a trace is not well formed.

use super::limits::{Limit, MAX_PROCESSES, MAX_ROUND};
use super::{Names, Parameter, Rule};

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
    #[error("{} has such a claim of its own; contraction, measure and validity are for a rule that has none, such as {}, and for the model open", .0, Parameter::Claim.rules())]
    Claim(Rule),
    /// The rule has no candidate balls.
    #[error("only {} can be inflated, not {}", Parameter::Inflation.rules(), .0)]
    Inflated(Rule),
    /// Nothing can be checked of the rule's steps without a network's promises.
    #[error("{0} is not defined in the model open; use custom")]
    Open(Rule),
    /// β is out of range, or there is no inflation for it to set.
    #[error(
        "beta sets the inflation, so it needs inflated balls and must be from 2 to {MAX_PROCESSES}"
    )]
    Beta,
    /// The rule does not work on one coordinate at a time.
    #[error("rounds_per_axis goes with {}, not with {}", Parameter::RoundsPerAxis.rules(), .0)]
    RoundsPerAxis(Rule),
    /// `rounds_per_axis` is out of range.
    #[error("rounds_per_axis must be from 1 to {MAX_ROUND}")]
    AxisRounds,
    /// The rule is not defined for a server.
    #[error("the model server goes with {}, not with {}", Parameter::Server.rules(), .0)]
    Server(Rule),
    /// Contraction or agreement is claimed of a server.
    #[error("a server's rounds are independent, so it has no contraction, epsilon or r_max")]
    ServerAgreement,
    /// Both a factor and a hull are claimed.
    #[error("validity is either a factor or a hull, not both")]
    TwoValidities,
    /// The rule does not have this option.
    #[error("{name} goes with {rules}, not with {rule}")]
    Option {
        /// The option.
        name: &'static str,
        /// The rules that have it, in words.
        rules: String,
        /// The setting's rule.
        rule: Rule,
    },
    /// An option is out of range.
    #[error("{name} must be from {least} to {MAX_PROCESSES}")]
    OptionRange {
        /// The option.
        name: &'static str,
        /// Its least value.
        least: usize,
    },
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
    /// The machine lacks the memory to check a round's views.
    #[error("round {round}: there is not enough memory: its views need about {mebibytes} MiB more")]
    Memory {
        /// The round.
        round: usize,
        /// What is needed.
        mebibytes: usize,
    },
    /// A record is malformed, or conflicts with another.
    #[error("round {round}, {}: {fault}", Names::default().actor(*.process))]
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
    /// It was given as a record of this other round.
    #[error("it was given as a record of round {0}")]
    OtherRound(usize),
    /// A record of the server or a weight, in another model.
    #[error("only the model server has a weight, or an output without a process")]
    NeedsServer,
    /// A client has a view, or someone has receivers.
    #[error(
        "in the model server only the record with the output may have a view, and none has `to`"
    )]
    ClientView,
    /// A weight is not positive, or is the server's.
    #[error("a weight must be positive, and that of a client")]
    Weight,
}
