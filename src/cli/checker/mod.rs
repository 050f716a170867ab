//! The commands that need the checker, and what they share.

mod bounds;
mod check;
mod compare;
mod gate;
mod hunt;
mod intersect;
mod meb;
mod run;
mod step;

use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::output::{keep_apart, written};
use super::setting::named;
use super::{Console, Exit, Failed};
use crate::Budget;
use crate::certificate::Certificate;
use crate::check::Report;
use crate::solve;
use crate::trace::{NumberType, Trace};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    Check(check::Args),
    Run(run::Args),
    Hunt(hunt::Args),
    Gate(gate::Args),
    Step(step::Args),
    Meb(meb::Args),
    Intersect(intersect::Args),
    Bounds(bounds::Args),
    Compare(compare::Args),
}

impl Command {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        match self {
            Self::Check(args) => args.run(console),
            Self::Run(args) => args.run(console),
            Self::Hunt(args) => args.run(console),
            Self::Gate(args) => args.run(console),
            Self::Step(args) => args.run(console),
            Self::Meb(args) => args.run(console),
            Self::Intersect(args) => args.run(console),
            Self::Bounds(args) => args.run(console),
            Self::Compare(args) => args.run(console),
        }
    }
}

/// A progress line on standard error. It is drawn only on a terminal, and cleared when dropped.
fn progress(what: &'static str, total: Option<u64>) -> ProgressBar {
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

fn verify_report(report: &Report, trace: &Trace) -> Result<(), Failed> {
    report
        .verify(trace)
        .map_err(|error| Failed { exit: Exit::Violated, message: error.to_string() })
}

fn save_certificate(certificate: Option<&Certificate>, path: Option<&Path>) -> Result<(), Failed> {
    certificate
        .zip(path)
        .map_or(Ok(()), |(certificate, path)| written(path, certificate.save(path)))
}

#[derive(clap::Args, Clone, Copy)]
#[command(about = None, long_about = None)]
struct BudgetArgs {
    /// The work allowed for each search, in units of about one candidate ball.
    #[arg(long = "budget", id = "work_budget", value_name = "UNITS", default_value_t = Budget::default().units())]
    units: u64,
}

impl BudgetArgs {
    fn budget(self) -> Budget {
        Budget::new(self.units)
    }
}

/// The flags of `meb`, `intersect` and `step`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
struct AnswerArgs {
    /// Write a certificate for `helly verify`.
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// What a decimal in the file means: the nearest float of this type, or itself.
    #[arg(long, default_value = "f64", value_parser = named(NumberType::ALL, NumberType::name))]
    numbers: NumberType,
}

impl AnswerArgs {
    /// Solves a question about `input`, and saves the certificate of the answer.
    fn solve<T>(
        &self,
        input: &Path,
        solve: impl FnOnce(solve::Options) -> Result<T, solve::Error>,
        certificate: fn(&T) -> Option<&Certificate>,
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
        save_certificate(certificate(&answer), self.certificate.as_deref())?;
        Ok(answer)
    }

    fn console(&self, console: &Console) -> Console {
        console.beside(self.certificate.as_deref())
    }
}

impl From<&solve::Error> for Exit {
    fn from(error: &solve::Error) -> Self {
        if error.is_budget() { Self::Undecided } else { Self::BadInput }
    }
}
