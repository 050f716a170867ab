//! The certificates of single answers: an enclosing ball, an intersection, a step.

use serde::{Deserialize, Serialize};

use super::balls::{Covered, DeepestPoint};
use super::convex::Projection;
use super::distances::Dual;
use super::setting::StatedSetting;
use super::subsets::Average;
use super::{Int, Ratio, Weights};
use crate::trace::NumberType;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EnclosingBallProof {
    pub numbers: NumberType,
    pub center: Vec<Ratio>,
    pub radius_squared: Ratio,
    /// Weights on rows.
    pub support: Weights,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct IntersectionProof {
    pub numbers: NumberType,
    /// Present if the input is a view, whose candidate balls are meant.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub view: Option<ViewBalls>,
    pub deepest: DeepestPoint,
    pub inflation: Inflation,
    pub beta: Beta,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ViewBalls {
    pub setting: StatedSetting,
    pub candidates: Covered,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Inflation {
    /// Two balls of radius zero that lie apart.
    Never([usize; 2]),
    Least(Box<LeastInflation>),
}

/// Pairs `[a, b]` stand for `a + b·√radicand`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LeastInflation {
    pub radicand: Int,
    pub squared: [Ratio; 2],
    pub lower: Ratio,
    pub upper: Ratio,
    pub point: Vec<[Ratio; 2]>,
    /// Balls on whose inflated spheres the point lies, with its multipliers.
    pub multipliers: Vec<(usize, [Int; 2])>,
}

/// Bounds on the largest β for which every β balls meet.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Beta {
    pub at_least: usize,
    /// Multipliers on balls. Any `at_least` balls share one of these points, or the deepest.
    pub points: Vec<Weights>,
    /// Multipliers on balls that do not meet; β is less than their number.
    pub witness: Option<Weights>,
    /// Whether the least inflation is at most √(β/(β−1)) for β = `at_least`, if that is 2 or more.
    pub within_bound: Option<bool>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StepProof {
    pub numbers: NumberType,
    pub setting: StatedSetting,
    pub answer: Answer,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Answer {
    /// The deepest point is the output, unless the safe area is empty.
    Deepest {
        candidates: Covered,
        deepest: DeepestPoint,
    },
    /// A rounded output of Algorithm 1, which passes `step` with the deepest point as common point,
    /// at the default tolerance for the spacing of doubles at `√(|value|² + slack)`.
    Rounded {
        candidates: Covered,
        deepest: DeepestPoint,
        value: Vec<Ratio>,
    },
    Average {
        value: Vec<Ratio>,
        average: Average,
    },
    Midpoint {
        value: Vec<Ratio>,
    },
    /// A point of the convex safe area, or none if that is empty.
    ConvexSafe {
        value: Option<Vec<Ratio>>,
        projection: Projection,
    },
    /// The output of a rule that treats each coordinate by itself.
    Coordinates {
        value: Vec<Ratio>,
    },
    /// What a rule of Krum's kind makes of these picks.
    Selection {
        value: Vec<Ratio>,
        picks: Vec<usize>,
    },
    /// A point whose sum of distances is at most `excess` above the least.
    NearMedian {
        value: Vec<Ratio>,
        excess: Ratio,
        dual: Dual,
    },
}

impl Answer {
    /// The name that it stands under.
    pub fn field(&self) -> &'static str {
        match self {
            Self::Deepest { .. } => "deepest",
            Self::Rounded { .. } => "rounded",
            Self::Average { .. } => "average",
            Self::Midpoint { .. } => "midpoint",
            Self::ConvexSafe { .. } => "convex-safe",
            Self::Coordinates { .. } => "coordinates",
            Self::Selection { .. } => "selection",
            Self::NearMedian { .. } => "near-median",
        }
    }
}
