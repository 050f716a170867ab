//! Where views come from.

mod broadcast;
mod gather;
#[cfg(test)]
mod model_check;
mod scheduler;
mod senders;
mod simulation;

use self::senders::Senders;
use super::PlanError;
use super::random::Rng;
use super::round::{Move, State};
use crate::trace::{Model, Setting, names};

/// How the views of a round are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Network {
    /// The adversary picks any views that the model allows. Fast, for any n.
    #[default]
    Direct,
    /// Views come from messages: consistent broadcast (sync), reliable broadcast and Gather
    /// (async), or majorities (non-split). A round takes up to about 2n³ messages.
    Protocol,
}

names!(Network, "network", Direct = "direct", Protocol = "protocol");

impl Network {
    pub(super) fn supports(self, setting: &Setting) -> Result<(), PlanError> {
        let (n, t, limit) = (setting.n, setting.t, Senders::CAPACITY);
        match self {
            Self::Protocol if matches!(setting.model, Model::Open | Model::Server) => {
                Err(PlanError::OpenProtocol)
            }
            Self::Protocol if n > limit => Err(PlanError::ProtocolTooLarge { n, limit }),
            Self::Protocol if n <= 3 * t && setting.model != Model::NonSplit => {
                Err(PlanError::ProtocolResilience { n, t })
            }
            _ => Ok(()),
        }
    }

    /// Replaces the views that a legal move aims for by those that the network gives, and returns
    /// the number of messages, if any are sent.
    pub(super) fn deliver(self, state: &State, legal: &mut Move, rng: &mut Rng) -> Option<u64> {
        (self == Self::Protocol).then(|| simulation::simulate(state, legal, rng))
    }
}
