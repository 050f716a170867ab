use std::path::PathBuf;

use serde_json::json;

use super::setting::HeaderArgs;
use super::{Console, Exit, Failed};
use crate::certificate::{Certificate, MAX_ULPS, Subject, Verdict};
use crate::io::{Note, Overrides, read_balls, read_view, with_rounds};
use crate::verify::{Flaw, Rejection, verify_balls, verify_points, verify_rounds};

/// Prove again what a certificate states of its input, with the small verifier.
///
/// It exits 0 if the statement is proved, be that a pass or a violation, and prints the statement.
/// A certificate that leaves the verdict undecided exits 3.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  helly verify trace.cert.json trace.jsonl
  helly verify ball.cert.json points.csv")]
pub(super) struct Args {
    /// The certificate.
    certificate: PathBuf,
    /// The trace, points or balls that it speaks of; - is standard input.
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Accept exactly this tolerance. Without it, any up to the default of 16 is accepted.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(..=MAX_ULPS))]
    ulps: Option<u64>,
    #[command(flatten)]
    header: HeaderArgs,
}

type Outcome = Result<Option<Verdict>, Rejection>;

impl Args {
    fn verify(&self, certificate: &Certificate) -> Result<(Outcome, Vec<Note>), Failed> {
        let flags: Overrides = self.header.overrides();
        let outcome = match (certificate.subject(), &self.inputs[..]) {
            (Subject::Trace, paths) => {
                return Ok(with_rounds(paths, &flags, |header, rounds| {
                    verify_rounds(certificate, header, rounds, self.ulps).map(Some)
                })?);
            }
            (_, [_]) if !certificate.agrees_with(&flags, self.ulps) => Err(Flaw::Setting.into()),
            (Subject::Points(numbers), [path]) => {
                verify_points(certificate, &read_view(path, numbers)?)
            }
            (Subject::Balls(numbers), [path]) => {
                verify_balls(certificate, &read_balls(path, numbers)?)
            }
            _ => {
                return Err(Failed::usage(
                    "this certificate speaks of a single file of points or balls",
                ));
            }
        };
        Ok((outcome.map(|()| None), Vec::new()))
    }

    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let certificate = Certificate::read(&self.certificate)?;
        let (outcome, notes) = self.verify(&certificate)?;
        console.notes(&notes);
        let notes = Vec::from_iter(notes.iter().map(Note::to_string));
        match outcome {
            Ok(verdict) => {
                console.show(
                    || format!("verified: the certificate proves this statement\n{certificate}"),
                    || json!({"verified": true, "verdict": verdict, "statement": certificate.to_string(), "notes": notes}),
                )?;
                Ok(if verdict == Some(Verdict::Undecided) { Exit::Undecided } else { Exit::Holds })
            }
            Err(rejection) => {
                console.show(
                    || format!("rejected: the certificate proves nothing\n  {rejection}"),
                    || json!({"verified": false, "reason": rejection.to_string(), "notes": notes}),
                )?;
                Ok(Exit::Violated)
            }
        }
    }
}
