//! The certificate of a recorded execution.

use serde::{Deserialize, Serialize};

use super::balls::Candidates;
use super::convex::Projection;
use super::distances::Dual;
use super::setting::StatedSetting;
use super::subsets::Average;
use super::{Allowance, Bracket, Check, Ratio, Verdict, Weights};
use crate::trace::{Constant, Header, NumberType};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Execution {
    pub setting: StatedSetting,
    pub numbers: NumberType,
    pub faulty: Vec<usize>,
    pub epsilon: Option<Constant>,
    pub r_max: Option<Constant>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub near_misses: Vec<String>,
    pub ulps: u64,
    #[serde(default, skip_serializing_if = "Allowance::is_zero")]
    pub atol: Allowance,
    #[serde(default, skip_serializing_if = "Allowance::is_zero")]
    pub rtol: Allowance,
    pub verdict: Verdict,
    pub ulps_needed: Option<u64>,
    pub findings: Vec<Finding>,
    /// One for each round up to the first that is incomplete.
    pub rounds: Vec<RoundProof>,
}

impl Execution {
    /// Where it states the header's field of this name.
    pub fn field_of_header(name: &str) -> String {
        if StatedSetting::has_field(name) { format!("setting.{name}") } else { name.to_owned() }
    }

    /// The header that the claim is about.
    pub fn header(&self) -> Header {
        let header = Header::new(self.setting.to_setting(), self.faulty.iter().copied());
        Header {
            numbers: self.numbers,
            epsilon: self.epsilon.clone(),
            r_max: self.r_max.clone(),
            near_misses: self.near_misses.iter().cloned().collect(),
            ..header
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
    /// Whether a `holds_at` of 0 still needs `atol` or `rtol`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub inexact: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub average: Option<Box<Average>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub projection: Option<Box<Projection>>,
    /// The classes of senders that a rule picks by their scores, in order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picks: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dual: Option<Box<Dual>>,
}

impl Finding {
    pub fn bracket(&self) -> Bracket {
        Bracket { holds_at: self.holds_at, fails_at: self.fails_at, inexact: self.inexact }
    }

    pub fn has_evidence(&self) -> bool {
        self.average.is_some()
            || self.projection.is_some()
            || self.picks.is_some()
            || self.dual.is_some()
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
