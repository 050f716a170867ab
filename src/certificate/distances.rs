//! Evidence about a sum of distances.

use serde::{Deserialize, Serialize};

use super::Weights;

/// Bounds on the least sum of distances to a view's values, from both sides.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Dual {
    /// Weights on values. Their mean is a good point, and they themselves give the bound below.
    pub weights: Weights,
    /// Roots are taken to so many binary places after the point.
    pub places: i64,
}
