use std::path::{Path, PathBuf};

use super::shared::{BudgetArgs, VERIFIED, progress, save_certificate, verify_report};
use crate::check::{Options, Report, check, check_rounds};
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed, keep_apart, written};
use crate::cli::setting::{ToleranceArgs, TraceArgs};
use crate::io::{Note, read_trace, with_rounds, write_atomically};
use crate::report::{html, json, junit};
use crate::trace::{Round, Trace};

/// Decide every claim about a recorded execution, exactly.
///
/// Setting flags supply what the trace has no header for, and override what it has.
#[derive(clap::Args)]
#[command(after_help = help::CHECK)]
pub(in crate::cli) struct Args {
    /// The trace: JSON Lines, CSV, TSV or .npy, gzipped or not. Several files are merged; - is standard input.
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Have the verifier prove the verdict again.
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    header: TraceArgs,
}

/// How to check a trace, and which files to make of the report.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(super) struct ReportArgs {
    /// Write a certificate for `helly verify`.
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the report as one self-contained page.
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the report as JUnit XML.
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    pub budget: BudgetArgs,
}

impl ReportArgs {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.certificate, &self.html, &self.junit].into_iter().filter_map(Option::as_deref)
    }

    pub fn options(&self) -> Options {
        let options = Options::default()
            .with_tolerance(self.tolerance.tolerance())
            .with_budget(self.budget.budget());
        if self.certificate.is_some() { options.with_certificate() } else { options }
    }

    /// The page needs `trace`.
    pub fn save(
        &self,
        report: &Report,
        trace: Option<&Trace>,
        paths: &[PathBuf],
        notes: &[Note],
    ) -> Result<(), Failed> {
        let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        save_certificate(report.certificate(), self.certificate.as_deref())?;
        if let Some((path, trace)) = self.html.as_ref().zip(trace) {
            written(
                path,
                write_atomically(path, |out| {
                    out.write_all(html::page(report, trace, &names, notes).as_bytes())
                }),
            )?;
        }
        let Some(path) = &self.junit else { return Ok(()) };
        written(
            path,
            write_atomically(path, |out| {
                junit::write([junit::suite(&names.join(" "), report)], out)
            }),
        )
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        keep_apart(self.traces.iter().map(PathBuf::as_path), self.report.files())?;
        let flags = self.header.overrides()?;
        let options = self.report.options();
        let options = if self.verify { options.with_certificate() } else { options };
        let bar = progress("reading", None);
        // The page needs all rounds at once, and a pipe cannot be read again for the verifier.
        let is_piped = self.traces.iter().any(|path| path == Path::new("-") || !path.is_file());
        let (report, trace, notes) = if self.report.html.is_some() || (self.verify && is_piped) {
            let (trace, notes) = read_trace(&self.traces, &flags)?;
            bar.set_message("checking");
            (check(&trace, &options), Some(trace), notes)
        } else {
            let options = if console.json { options } else { options.brief() };
            let show =
                |round: &Round| bar.set_message(format!("checking up to round {}", round.index()));
            let (report, notes) = with_rounds(&self.traces, &flags, |header, rounds| {
                check_rounds(header, rounds.inspect(show), &options)
            })?;
            (report?, None, notes)
        };
        if self.verify {
            bar.set_message("verifying");
            match &trace {
                Some(trace) => verify_report(&report, trace.rounds())?,
                None => {
                    with_rounds(&self.traces, &flags, |_, rounds| verify_report(&report, rounds))?
                        .0?
                }
            }
        }
        self.report.save(&report, trace.as_ref(), &self.traces, &notes)?;
        drop(bar);
        let text = || {
            let notes = notes.iter().map(|note| format!("note: {note}\n"));
            let verified = self.verify.then(|| format!("{VERIFIED}\n\n"));
            notes.chain(verified).chain([report.to_string()]).collect::<String>()
        };
        let object = || {
            let mut object = json::report(&report, &notes);
            if self.verify {
                object["verified"] = true.into();
            }
            object
        };
        console.beside(self.report.files()).show(text, object)?;
        Ok(report.verdict().into())
    }
}
