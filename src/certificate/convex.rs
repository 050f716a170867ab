//! Evidence about convex safe areas. `docs/reference/certificates.md` specifies it.

use serde::{Deserialize, Serialize};

use super::{Int, Weights};

/// The proof of a point's distance from a convex safe area, or that the area is empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Projection {
    /// Ways to write the nearest point as a mean: positive weights on values in increasing order.
    /// There are none if the area is empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub means: Vec<Weights>,
    /// The removal tree in preorder: for each node, the index of a mean of values that it keeps.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tree: Vec<usize>,
    /// Normals of half-spaces that hold the area. Their sum is a positive multiple of
    /// query − nearest, or zero if the area is empty. No normals stand for query − nearest alone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Vec<Int>>,
}
