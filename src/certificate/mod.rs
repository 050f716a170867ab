//! Certificates: what is claimed of an input, and the hints with which the verifier proves it.
//!
//! `docs/certificates.md` specifies the format.

pub(crate) mod convex;
pub(crate) mod digest;
pub(crate) mod execution;
pub(crate) mod geometry;
mod numbers;
mod statement;
mod verdict;

use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use numbers::{Int, Ratio, Weights, surd_text};
#[cfg(feature = "checker")]
pub(crate) use statement::{describe_header, describe_setting};
pub use verdict::{Check, DEFAULT_ULPS, MAX_ULPS, Verdict};

use crate::io::Overrides;
use crate::io::{open_input, write_atomically};
use crate::trace::{Header, NumberType};

/// The most bytes of a certificate.
const MAX_BYTES: u64 = 1 << 30;

/// A claim about one input, with the evidence for it. Until it is verified it proves nothing.
///
/// It displays as the claim in words.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format: Format,
    pub(crate) digest: String,
    pub(crate) proof: Proof,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
enum Format {
    #[serde(rename = "helly-certificate/1")]
    First,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Proof {
    Execution(Box<execution::Execution>),
    EnclosingBall(Box<geometry::EnclosingBall>),
    Intersection(Box<geometry::Intersection>),
    Step(Box<geometry::Step>),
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

/// A certificate that cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{name}: not a readable helly certificate: {cause}")]
pub struct UnreadableCertificate {
    name: String,
    cause: String,
}

impl UnreadableCertificate {
    /// The cause may quote the file, at any length and with control characters. Its end has the line.
    fn new(name: &str, cause: &str) -> Self {
        let safe = |c: char| if c.is_control() { c.escape_default().collect() } else { vec![c] };
        let mut text: Vec<char> = cause.chars().flat_map(safe).collect();
        if text.len() > 400 {
            text.splice(100..text.len() - 300, ['…']);
        }
        Self { name: name.into(), cause: text.into_iter().collect() }
    }
}

impl Certificate {
    #[cfg(feature = "checker")]
    pub(crate) fn new(digest: String, proof: Proof) -> Self {
        Self { format: Format::First, digest, proof }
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

    /// Whether what it states of points or balls is in the setting and tolerance that were asked for.
    /// Reading decimals as f32 changes them so much that it must be asked for.
    pub(crate) fn agrees_with(&self, flags: &Overrides, ulps: Option<u64>) -> bool {
        let rounded = matches!(&self.proof, Proof::Step(step) if matches!(step.answer, geometry::Answer::Rounded { .. }));
        let (numbers, setting) = match &self.proof {
            Proof::Execution(_) => return false,
            Proof::EnclosingBall(proof) => (proof.numbers, None),
            Proof::Intersection(proof) => {
                (proof.numbers, proof.view.as_ref().map(|view| &view.setting))
            }
            Proof::Step(proof) => (proof.numbers, Some(&proof.setting)),
        };
        let header = setting.map(|setting| Header::new(setting.to_setting(), []));
        let stated = header.as_ref().map(Overrides::from).unwrap_or_default();
        Overrides { numbers: Some(numbers), ..stated }.includes(flags)
            && (numbers != NumberType::F32 || flags.numbers.is_some())
            && (!rounded || ulps.is_none_or(|ulps| ulps == DEFAULT_ULPS))
    }

    /// Reads a certificate from a file, which may be gzipped; `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, UnreadableCertificate> {
        let failed =
            |cause: String| UnreadableCertificate::new(&path.display().to_string(), &cause);
        let input = open_input(path).map_err(|error| failed(error.to_string()))?;
        let mut input = BufReader::new(input.take(MAX_BYTES));
        // Failing at the first wrong byte spares reading a large file of another kind.
        let parsed = serde_json::from_reader(&mut input);
        parsed.map_err(|error| match input.get_ref().limit() {
            0 => failed(format!("it is longer than the limit of {MAX_BYTES} bytes")),
            _ => failed(error.to_string()),
        })
    }

    /// Reads a certificate from JSON text; `name` is for the error.
    pub fn parse(name: &str, json: &[u8]) -> Result<Self, UnreadableCertificate> {
        serde_json::from_slice(json)
            .map_err(|error| UnreadableCertificate::new(name, &error.to_string()))
    }

    /// Writes it as one line of JSON, with no line end: every proper prefix is unreadable.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        Ok(serde_json::to_writer(out, self)?)
    }

    /// Writes it to a file atomically, gzipped if the name ends in `.gz`.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        write_atomically(path, |out| {
            if path.extension().is_none_or(|extension| extension != "gz") {
                return self.write(out);
            }
            let mut packed =
                io::BufWriter::new(flate2::write::GzEncoder::new(out, flate2::Compression::fast()));
            self.write(&mut packed)?;
            packed.into_inner()?.finish().map(drop)
        })
    }
}
