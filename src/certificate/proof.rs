//! A certificate, and the kinds of proof that it can hold.

use serde::{Deserialize, Serialize};

use super::Tolerance;
use super::answers::{EnclosingBallProof, IntersectionProof, StepProof};
use super::execution::Execution;
use super::setting::StatedSetting;
use crate::io::Overrides;
use crate::trace::{Header, NumberType};

/// A claim about one input, with the evidence for it. Until it is verified it proves nothing.
///
/// It displays as the claim in words.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub(crate) format: Format,
    pub(crate) digest: String,
    pub(crate) proof: Proof,
}

/// The version of the format, which also fixes what a pass means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Format {
    /// It is no longer written. Its passes say less: see `docs/reference/certificates.md`.
    #[serde(rename = "helly-certificate/1")]
    First,
    #[serde(rename = "helly-certificate/2")]
    Second,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Proof {
    Execution(Box<Execution>),
    EnclosingBall(Box<EnclosingBallProof>),
    Intersection(Box<IntersectionProof>),
    Step(Box<StepProof>),
}

/// The kind of input that a certificate speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// A recorded execution.
    Trace,
    /// Points or a view, whose decimals were read as this type.
    Points(NumberType),
    /// Balls, whose decimals were read as this type.
    Balls(NumberType),
}

impl Certificate {
    #[cfg(feature = "checker")]
    pub(crate) fn new(digest: String, proof: Proof) -> Self {
        Self { format: Format::Second, digest, proof }
    }

    /// What must be given beside it to verify it.
    pub fn subject(&self) -> Subject {
        match &self.proof {
            Proof::Execution(_) => Subject::Trace,
            Proof::EnclosingBall(proof) => Subject::Points(proof.numbers),
            Proof::Step(proof) => Subject::Points(proof.numbers),
            Proof::Intersection(proof) if proof.view.is_some() => Subject::Points(proof.numbers),
            Proof::Intersection(proof) => Subject::Balls(proof.numbers),
        }
    }

    /// The tolerance that it states, if it speaks of a trace.
    pub fn tolerance(&self) -> Option<Tolerance> {
        let Proof::Execution(proof) = &self.proof else { return None };
        Some(Tolerance { ulps: Some(proof.ulps), atol: proof.atol, rtol: Some(proof.rtol) })
    }

    /// The fields of a header that it states. That of an enclosing ball states only `numbers`.
    pub(crate) fn stated_fields(&self) -> Overrides {
        let (numbers, setting) = match &self.proof {
            Proof::Execution(proof) => return Overrides::from(&proof.header()),
            Proof::EnclosingBall(proof) => (proof.numbers, None),
            Proof::Intersection(proof) => {
                (proof.numbers, proof.view.as_ref().map(|view| &view.setting))
            }
            Proof::Step(proof) => (proof.numbers, Some(&proof.setting)),
        };
        let header = setting.map(|setting| Header::new(setting.to_setting(), []));
        Overrides {
            numbers: Some(numbers),
            ..header.as_ref().map(Overrides::from).unwrap_or_default()
        }
    }
}

impl Proof {
    /// Where it stands in a certificate.
    pub fn field(&self) -> &'static str {
        match self {
            Self::Execution(_) => "proof.execution",
            Self::EnclosingBall(_) => "proof.enclosing-ball",
            Self::Intersection(_) => "proof.intersection",
            Self::Step(_) => "proof.step",
        }
    }

    /// Where in it the header's field of this name would stand.
    pub fn field_of_setting(&self, name: &str) -> String {
        match self {
            Self::Intersection(_) if StatedSetting::has_field(name) => {
                format!("view.setting.{name}")
            }
            _ => Execution::field_of_header(name),
        }
    }
}

impl Subject {
    /// What it is called in a message.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Trace => "a trace",
            Self::Points(_) => "points",
            Self::Balls(_) => "balls",
        }
    }
}
