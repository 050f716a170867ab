//! The flags and the steps that several commands have in common.

use std::borrow::Borrow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::Budget;
use crate::certificate::Certificate;
use crate::check::Report;
use crate::cli::output::{Console, Exit, Failed, keep_apart, written};
use crate::cli::setting::named;
use crate::solve;
use crate::trace::{NumberType, Round};
use crate::verify::Rejection;

/// A progress line on standard error. It is drawn only on a terminal, and cleared when dropped.
pub(super) fn progress(what: &'static str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (ProgressBar::new(total), "{msg} {pos}/{len} {bar:30} {elapsed}"),
        None => (ProgressBar::no_length(), "{spinner} {msg} {elapsed}"),
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = bar.with_style(style).with_message(what).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

pub(super) const VERIFIED: &str = "the verifier accepts the certificate of this report";

pub(super) fn verify_report(
    report: &Report,
    rounds: impl IntoIterator<Item = impl Borrow<Round>>,
) -> Result<(), Failed> {
    report
        .verify(rounds)
        .map_err(|error| Failed { exit: Exit::Violated, message: error.to_string() })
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
pub(super) struct BudgetArgs {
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
}

impl AnswerArgs {
    /// Solves a question about `input`, and saves the certificate of the answer once it is verified.
    pub fn solve<T>(
        &self,
        input: &Path,
        solve: impl FnOnce(solve::Options) -> Result<T, solve::Error>,
        certificate: fn(&T) -> Option<&Certificate>,
        verify: impl FnOnce(&Certificate) -> Result<(), Rejection>,
    ) -> Result<T, Failed> {
        keep_apart([input], self.certificate.as_deref())?;
        let options = solve::Options::default();
        let _progress = progress("solving", None);
        let answer = solve(if self.certificate.is_some() {
            options.with_certificate(self.numbers)
        } else {
            options
        });
        let answer = answer.map_err(|error| Failed {
            exit: (&error).into(),
            message: format!("{}: {error}", input.display()),
        })?;
        if let Some(Err(rejection)) = certificate(&answer).map(verify) {
            let message = format!(
                "the answer is beyond what the verifier accepts, so no certificate is written: {rejection}"
            );
            return Err(Failed { exit: Exit::Undecided, message });
        }
        save_certificate(certificate(&answer), self.certificate.as_deref())?;
        Ok(answer)
    }

    pub fn console(&self, console: &Console) -> Console {
        console.beside(self.certificate.as_deref())
    }
}

impl From<&solve::Error> for Exit {
    fn from(error: &solve::Error) -> Self {
        if error.is_budget() { Self::Undecided } else { Self::BadInput }
    }
}
