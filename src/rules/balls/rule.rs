//! The two rules, and where they are the same.

use super::adaptive::spans;
use crate::geometry::{Table, View};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BallRule {
    /// The deepest point of the safe area.
    Deepest,
    /// The paper's Algorithm 1.
    Adaptive,
}

impl BallRule {
    /// Whether the rule's one output on `view` is the deepest point. For Algorithm 1 that is so
    /// unless the view spans the space.
    pub(super) fn outputs_deepest(self, table: &Table, view: &View) -> bool {
        match self {
            Self::Deepest => true,
            Self::Adaptive => !spans(table, &Vec::from_iter(view.values())),
        }
    }
}
