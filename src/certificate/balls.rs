//! Evidence about candidate balls.

use serde::{Deserialize, Serialize};

use super::{Ratio, Weights};

/// The candidate balls of a round.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Candidates {
    /// Each ball's centre, exact or nearly so, as weights on the values that support it.
    pub balls: Vec<Weights>,
    /// One for each distinct view, in the order of the processes.
    pub views: Vec<ViewProof>,
    /// Absent in the open model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub common: Option<CommonPoint>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ViewProof {
    pub cover: Vec<Node>,
    /// Multipliers on balls whose blend is the deepest point, where the view is replayed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deepest: Option<Weights>,
}

/// A node of the removal search: its ball, its children, and values dropped from inside the ball.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Node(
    pub usize,
    pub Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")] pub Vec<usize>,
);

/// Bounds on the square of the least inflation at which a round's candidate balls meet.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CommonPoint {
    /// Weights on values. The point lies in every ball inflated by `upper`.
    pub point: Weights,
    pub upper: Option<Ratio>,
    /// Multipliers on balls that do not meet when inflated by less than `lower`.
    pub witness: Weights,
    pub lower: Ratio,
    /// Multipliers for the deepest point of all the balls, if they meet and a view is not replayed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deepest: Option<Weights>,
}

/// The candidate balls of one view, and the proof that there are no others.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Covered {
    pub balls: Vec<Weights>,
    pub cover: Vec<Node>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DeepestPoint {
    pub point: Vec<Ratio>,
    /// Negative if the balls do not meet; those of `multipliers` then already fail to.
    pub slack: Ratio,
    pub multipliers: Weights,
}
