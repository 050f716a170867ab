//! The network models.

use serde::{Deserialize, Serialize};

use super::names::names;

/// The promises that the network makes about views.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Model {
    /// Consistent broadcast: every view holds every correct value.
    Sync,
    /// Gather: the views share a core of n−t values.
    Async,
    /// No faults, and every two views share a sender.
    NonSplit,
    /// No promise at all: any views, sparse graphs, equivocation.
    Open,
    /// Rounds are independent. In each, a server aggregates the values of some clients once.
    Server,
}

names!(
    Model,
    "model",
    Sync = "sync",
    Async = "async",
    NonSplit = "non-split",
    Open = "open",
    Server = "server"
);

/// The `process` of a server's record, whose `value` is the round's output.
pub const SERVER: usize = usize::MAX;
