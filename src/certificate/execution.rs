//! The certificate of a recorded execution.

use serde::{Deserialize, Serialize};

use super::convex::Projection;
use super::{Check, MAX_ULPS, Ratio, Verdict, Weights};
use crate::trace::{Claim, Constant, Header, Measure, Model, NumberType, Rule, Setting};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Execution {
    pub setting: StatedSetting,
    pub numbers: NumberType,
    pub faulty: Vec<usize>,
    pub epsilon: Option<Constant>,
    pub r_max: Option<Constant>,
    pub ulps: u64,
    pub verdict: Verdict,
    pub ulps_needed: Option<u64>,
    pub findings: Vec<Finding>,
    /// One for each round up to the first that is incomplete.
    pub rounds: Vec<RoundProof>,
}

impl Execution {
    /// The header that the claim is about.
    pub fn header(&self) -> Header {
        let header = Header::new(self.setting.to_setting(), self.faulty.iter().copied());
        Header {
            numbers: self.numbers,
            epsilon: self.epsilon.clone(),
            r_max: self.r_max.clone(),
            ..header
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StatedSetting {
    n: usize,
    t: usize,
    d: usize,
    model: Model,
    rule: Rule,
    inflated: bool,
    alpha: Constant,
    contraction: Option<Constant>,
    measure: Measure,
    validity: Option<Constant>,
}

impl From<&Setting> for StatedSetting {
    fn from(setting: &Setting) -> Self {
        let Setting { n, t, d, model, rule, inflated, alpha, claim } = setting.clone();
        let Claim { contraction, measure, validity } = claim;
        Self { n, t, d, model, rule, inflated, alpha, contraction, measure, validity }
    }
}

impl StatedSetting {
    pub fn to_setting(&self) -> Setting {
        let Self { n, t, d, model, rule, inflated, alpha, contraction, measure, validity } =
            self.clone();
        Setting {
            n,
            t,
            d,
            model,
            rule,
            inflated,
            alpha,
            claim: Claim { contraction, measure, validity },
        }
    }
}

/// One check at one place. Every check is monotone in the tolerance, so two tolerances say all.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Finding {
    pub check: Check,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub round: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub process: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holds_at: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fails_at: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub average: Option<Box<Average>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub projection: Option<Box<Projection>>,
}

impl Finding {
    pub fn bracket(&self) -> Bracket {
        Bracket { holds_at: self.holds_at, fails_at: self.fails_at }
    }
}

/// A tolerance at which something holds and one at which it fails, as far as they are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bracket {
    pub holds_at: Option<u64>,
    pub fails_at: Option<u64>,
}

impl Bracket {
    pub const HOLDS: Self = Self { holds_at: Some(0), fails_at: None };
    pub const FAILS: Self = Self { holds_at: None, fails_at: Some(MAX_ULPS) };
    pub const UNKNOWN: Self = Self { holds_at: None, fails_at: None };

    /// For a claim that no tolerance changes.
    pub fn of(holds: bool) -> Self {
        if holds { Self::HOLDS } else { Self::FAILS }
    }

    /// The bracket of both claims together.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            holds_at: self.holds_at.zip(other.holds_at).map(|(a, b)| a.max(b)),
            fails_at: self.fails_at.max(other.fails_at),
        }
    }

    pub fn verdict(self, ulps: u64) -> Verdict {
        match self.holds_at {
            _ if self.fails_at >= Some(ulps) => Verdict::Violated,
            Some(0) => Verdict::Holds,
            Some(enough) if enough <= ulps => Verdict::HoldsWithinTolerance,
            _ => Verdict::Undecided,
        }
    }

    /// The least tolerance at which it holds, if the bracket pins that down.
    pub fn needed(self) -> Option<u64> {
        self.holds_at.filter(|enough| enough.checked_sub(1) == self.fails_at)
    }
}

/// A round's figures, and the evidence about its views.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RoundProof {
    /// Absent if a correct value is not finite.
    pub extent: Option<Extent>,
    /// The next size over this one, squared, of what the rule claims to contract.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ratio_squared: Option<Ratio>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub candidates: Option<Candidates>,
}

/// The size of a round's correct values.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Extent {
    pub center: Weights,
    pub radius_squared: Ratio,
    pub noise_floor: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diameter_squared: Option<Ratio>,
    /// The largest squared distance of a correct value from the centre of round 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach_squared: Option<Ratio>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Candidates {
    /// Each ball's centre, exact or nearly so, as weights on the values that support it.
    pub balls: Vec<Weights>,
    /// One for each distinct view, in the order of the processes.
    pub views: Vec<ViewProof>,
    pub common: CommonPoint,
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

/// Evidence for the replay of minimum-diameter averaging. Subsets are counts of values.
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
    /// One subset is left, and its mean is too far from the output.
    Mean,
}
