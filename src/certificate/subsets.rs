//! Evidence about subsets of small diameter.

use serde::{Deserialize, Serialize};

/// Evidence that an output is, or is not, the mean of a narrowest subset.
/// Subsets are counts of values.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Average {
    /// A subset of the least diameter, and the proof that none is narrower.
    pub least: Vec<usize>,
    pub narrower: Vec<Branch>,
    /// A subset that explains the output at `holds_at`, and the proof that none does at `fails_at`.
    pub chosen: Vec<usize>,
    pub closer: Vec<Branch>,
}

/// A step, in preorder, of a proof that no subset of some kind exists.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Branch {
    /// A value and a count: first the subsets with at most so many copies, then the others.
    Split(usize, usize),
    /// Too few values are left, as one of each of these pairs must go.
    Short(Vec<[usize; 2]>),
    /// One subset is left, and its mean is too far from the output. Only in the first format.
    Mean,
    /// One subset is left, and its mean is too far from the output in this coordinate.
    Axis(usize),
}
