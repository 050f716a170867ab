//! The flags and the steps that several commands have in common.

use std::borrow::Borrow;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::Budget;
use crate::certificate::Certificate;
use crate::check::{Report, Unverified};
use crate::cli::output::{Console, Exit, Failed, written};
use crate::cli::progress::Progress;
use crate::cli::setting::{ColumnArgs, named};
use crate::io::{
    Format, Holding, Note, Output, PointFile, Rows, Values, prepare_outputs, write_atomically,
};
use crate::report::answers::Noted;
use crate::report::json;
use crate::solve;
use crate::trace::{NumberType, Round};
use crate::verify::Rejection;

const VERIFIED: &str = "the verifier accepts the certificate of this report";

pub(in crate::cli) fn verify_report(
    report: &Report,
    rounds: impl IntoIterator<Item = impl Borrow<Round>>,
) -> Result<(), Failed> {
    report
        .verify(rounds)
        .map_err(|error| Failed { exit: (&error).into(), message: error.to_string() })
}

/// The verifier rejects the certificate of a single answer.
pub(in crate::cli) fn beyond_verifier(rejection: Rejection) -> Failed {
    let message = format!(
        "the answer is beyond what the verifier accepts, so no certificate is written: {rejection}"
    );
    Failed { exit: Exit::Undecided, message }
}

/// Refuses a file for a trace that the trace's certificate would not fit.
pub(super) fn require_room_for_views(trace: Option<&Path>) -> Result<(), Failed> {
    if trace.is_some_and(|path| Format::of_path(path) == Format::Npy) {
        return Err(Failed::usage(
            "a .npy file holds no views, and the certificate speaks of them: use .jsonl or .csv",
        ));
    }
    Ok(())
}

/// A report as text, under the news that it `is_verified`.
pub(super) fn report_text(report: &Report, is_verified: bool) -> String {
    if is_verified { format!("{VERIFIED}\n\n{report}") } else { report.to_string() }
}

/// The same as JSON.
pub(super) fn report_object(
    report: &Report,
    notes: &[Note],
    is_verified: bool,
) -> serde_json::Value {
    let mut object = json::report(report, notes);
    if is_verified {
        object["verified"] = true.into();
    }
    object
}

pub(super) fn save_text(path: &Path, text: &str) -> Result<(), Failed> {
    written(path, write_atomically(path, |out| out.write_all(text.as_bytes())))
}

pub(super) fn save_certificate(
    certificate: Option<&Certificate>,
    path: Option<&Path>,
) -> Result<(), Failed> {
    certificate
        .zip(path)
        .map_or(Ok(()), |(certificate, path)| written(path, certificate.save(path)))
}

#[derive(clap::Args, Clone, Copy)]
#[command(about = None, long_about = None)]
pub(in crate::cli) struct BudgetArgs {
    /// The work allowed for each search, in units of about one candidate ball.
    #[arg(long = "budget", id = "work_budget", value_name = "UNITS", default_value_t = Budget::default().units())]
    pub units: u64,
}

impl BudgetArgs {
    pub fn budget(self) -> Budget {
        Budget::new(self.units)
    }
}

/// The flags of `meb`, `intersect` and `step`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct AnswerArgs {
    /// Write a certificate for `helly verify`.
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// What a decimal in the file means: the nearest float of this type, or itself.
    #[arg(long, default_value = "f64", value_parser = named(NumberType::ALL, NumberType::name))]
    pub numbers: NumberType,
    #[command(flatten)]
    columns: ColumnArgs,
}

impl AnswerArgs {
    pub fn file(&self) -> PointFile {
        self.columns.point_file(self.numbers)
    }

    pub fn read(&self, path: &Path, rows: Rows, console: &Console) -> Result<Values, Failed> {
        let values = self.file().read(path, rows)?;
        console.notes(&values.notes);
        Ok(values)
    }

    /// Solves a question about `input`, and saves the certificate of the answer once it is verified.
    pub fn solve<T>(
        &self,
        input: &Path,
        solve: impl FnOnce(solve::Options) -> Result<T, solve::Error>,
        certificate: fn(&T) -> Option<&Certificate>,
        verify: impl FnOnce(&Certificate) -> Result<(), Rejection>,
    ) -> Result<T, Failed> {
        prepare_outputs([input], self.output())?;
        let options = solve::Options::default();
        let _progress = Progress::new("solving");
        let answer = solve(if self.certificate.is_some() {
            options.with_certificate(self.numbers)
        } else {
            options
        });
        let answer = answer.map_err(|error| Failed {
            exit: (&error).into(),
            message: format!("{}: {error}", input.display()),
        })?;
        certificate(&answer).map(verify).transpose().map_err(beyond_verifier)?;
        save_certificate(certificate(&answer), self.certificate.as_deref())?;
        Ok(answer)
    }

    pub fn output(&self) -> Option<Output<'_>> {
        self.certificate.as_deref().map(|path| Output(path, Holding::Certificate))
    }

    /// Prints an answer. Its JSON gains the reader's `notes`, if there are any.
    pub fn show<J: Serialize>(
        &self,
        console: &Console,
        text: impl Display,
        object: impl FnOnce() -> J,
        notes: &[Note],
    ) -> Result<(), Failed> {
        console.beside(self.certificate.as_deref()).show(|| text, || Noted::new(object(), notes))
    }
}

impl From<&solve::Error> for Exit {
    fn from(error: &solve::Error) -> Self {
        if error.is_budget() { Self::Undecided } else { Self::BadInput }
    }
}

impl From<&Unverified> for Exit {
    fn from(error: &Unverified) -> Self {
        match error {
            Unverified::Missing | Unverified::Rejected(_) => Self::Violated,
            Unverified::NoRoom(_) => Self::BadInput,
        }
    }
}
