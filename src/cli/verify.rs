use std::path::PathBuf;

use serde_json::json;

use super::help;
use super::output::{Console, Exit, Failed};
use super::progress::Progress;
use super::setting::{ToleranceArgs, TraceArgs};
use crate::certificate::{Certificate, Format, Subject, Verdict};
use crate::io::{Note, Overrides, PointFile, Rows, with_rounds};
use crate::text::quotable;
use crate::verify::{
    Rejection, require_room_for_rows, require_setting, require_step_tolerance, verify_balls,
    verify_points, verify_rounds, with_room_to_verify,
};

/// Prove again what a certificate states of its input, with the small verifier.
///
/// It exits 0 if the statement is proved, be that a pass or a violation, and prints the statement.
/// A certificate that leaves the verdict undecided exits 3.
///
/// A trace that does not state its setting is held to the certificate's, which is printed.
///
/// It must state exactly the tolerance that is given here. Without --ulps, any up to the default will do.
#[derive(clap::Args)]
#[command(after_help = help::VERIFY)]
pub(super) struct Args {
    /// The certificate.
    certificate: PathBuf,
    /// The trace, points or balls that it speaks of; - is standard input.
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    request: RequestArgs,
}

/// What a certificate must speak of.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct RequestArgs {
    /// For points or balls: the columns that are coordinates, as they were given for the answer.
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    coordinates: Vec<String>,
    #[command(flatten)]
    pub tolerance: ToleranceArgs,
    #[command(flatten)]
    pub header: TraceArgs,
}

pub(super) type Outcome = Result<Option<Verdict>, Rejection>;

impl RequestArgs {
    /// Whether a certificate that speaks of no trace has the setting and the tolerance asked for.
    pub fn require(&self, certificate: &Certificate, flags: &Overrides) -> Result<(), Rejection> {
        require_setting(certificate, flags)?;
        require_step_tolerance(certificate, self.tolerance.tolerance().ulps)
    }

    pub fn verify(
        &self,
        certificate: &Certificate,
        inputs: &[PathBuf],
        bar: &Progress,
    ) -> Result<(Outcome, Vec<Note>), Failed> {
        let as_released = certificate.format == Format::First;
        let flags = Overrides { as_released, ..self.header.overrides()? };
        let tolerance = self.tolerance.tolerance();
        let file = |numbers| PointFile {
            numbers,
            coordinates: self.coordinates.clone(),
            ignore: flags.ignore.clone(),
            array: flags.columns.get("value").cloned(),
            is_settled: true,
        };
        let (outcome, notes) = match (certificate.subject(), inputs) {
            (Subject::Trace, paths) => {
                let fallback = Some(Box::new(certificate.stated_fields()));
                let (outcome, notes) =
                    with_rounds(paths, &Overrides { fallback, ..flags }, |header, rounds| {
                        let rounds = rounds.inspect(bar.of_rounds("verifying"));
                        with_room_to_verify(certificate, rounds, |rounds| {
                            verify_rounds(certificate, header, rounds, &tolerance)
                        })
                    })?;
                return Ok((outcome?.map(Some), notes));
            }
            (_, [_]) if let Err(rejection) = self.require(certificate, &flags) => {
                (Err(rejection), Vec::new())
            }
            (Subject::Points(numbers), [path]) => {
                let view = file(numbers).read(path, Rows::View)?;
                require_room_for_rows(view.rows.len())?;
                bar.say("verifying");
                (verify_points(certificate, &view.rows), view.notes)
            }
            (Subject::Balls(numbers), [path]) => {
                let (balls, notes) = file(numbers).read_balls(path)?;
                require_room_for_rows(balls.len())?;
                bar.say("verifying");
                (verify_balls(certificate, &balls), notes)
            }
            _ => {
                return Err(Failed::usage(
                    "this certificate speaks of a single file of points or balls",
                ));
            }
        };
        Ok((outcome.map(|()| None), notes))
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let bar = Progress::new("reading");
        let certificate = Certificate::read(&self.certificate)?;
        let (outcome, notes) = self.request.verify(&certificate, &self.inputs, &bar)?;
        bar.clear();
        console.notes(&notes);
        console.show(|| text(&certificate, &outcome), || object(&certificate, &outcome, &notes))?;
        Ok(match outcome {
            Ok(Some(Verdict::Undecided)) => Exit::Undecided,
            Ok(_) => Exit::Holds,
            Err(_) => Exit::Violated,
        })
    }
}

pub(super) fn text(certificate: &Certificate, outcome: &Outcome) -> String {
    match outcome {
        Ok(_) => format!("verified: the certificate proves this statement\n{certificate}"),
        Err(rejection) => explained(rejection),
    }
}

pub(super) fn object(
    certificate: &Certificate,
    outcome: &Outcome,
    notes: &[Note],
) -> serde_json::Value {
    let notes = Note::texts(notes);
    match outcome {
        Ok(verdict) => accepted(certificate, *verdict, &notes),
        Err(rejection) => json!({
            "verified": false,
            "reason": rejection.to_string(),
            "rejection": parts(rejection),
            "notes": notes,
        }),
    }
}

fn explained(rejection: &Rejection) -> String {
    format!(
        "rejected: the certificate proves nothing\n  {}\n  field: {}\n  stated: {}\n  true: {}",
        rejection.headline(),
        rejection.field(),
        quotable(rejection.stated()),
        quotable(rejection.truth()),
    )
}

fn parts(rejection: &Rejection) -> serde_json::Value {
    json!({
        "kind": rejection.kind(),
        "field": rejection.field(),
        "check": rejection.check(),
        "round": rejection.round(),
        "process": rejection.process(),
        "stated": rejection.stated(),
        "true": rejection.truth(),
    })
}

fn accepted(
    certificate: &Certificate,
    verdict: Option<Verdict>,
    notes: &[String],
) -> serde_json::Value {
    let tolerance = certificate.tolerance();
    json!({
        "verified": true,
        "verdict": verdict,
        "format": certificate.format,
        "ulps": tolerance.and_then(|tolerance| tolerance.ulps),
        "atol": tolerance.map(|tolerance| tolerance.atol),
        "rtol": tolerance.map(|tolerance| tolerance.rtol),
        "statement": certificate.to_string(),
        "notes": notes,
    })
}
