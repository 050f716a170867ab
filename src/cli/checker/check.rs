use std::path::{Path, PathBuf};

use super::shared::{
    BudgetArgs, report_object, report_text, save_certificate, save_text, verify_report,
};
use crate::check::{Options, Report, check_rounds};
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed};
use crate::cli::progress::Progress;
use crate::cli::setting::{ToleranceArgs, TraceArgs};
use crate::io::{Holding, Note, Output, prepare_outputs, read_trace, with_rounds};
use crate::report::{html, junit};
use crate::trace::Trace;

/// Decide every claim about a recorded execution, exactly.
///
/// Setting flags supply what the trace has no header for, and override what it has.
#[derive(clap::Args)]
#[command(after_help = help::CHECK)]
pub(in crate::cli) struct Args {
    /// The trace: JSON, a log, CSV, TSV, .npy or .npz, gzipped or not. Several files are merged; - is standard input.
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
    pub certificate: Option<PathBuf>,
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
    pub fn outputs(&self) -> impl Iterator<Item = Output<'_>> {
        let all = [
            (&self.certificate, Holding::Certificate),
            (&self.html, Holding::Report),
            (&self.junit, Holding::Report),
        ];
        all.into_iter().filter_map(|(path, kind)| Some(Output(path.as_deref()?, kind)))
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.outputs().map(|output| output.0)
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
            save_text(path, &html::page(report, trace, &names, notes))?;
        }
        let Some(path) = &self.junit else { return Ok(()) };
        save_text(path, &junit::document(&names.join(" "), &junit::cases(report)))
    }
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        prepare_outputs(self.traces.iter().map(PathBuf::as_path), self.report.outputs())?;
        let flags = self.header.overrides()?;
        let options = self.report.options();
        let options = if self.verify { options.with_certificate() } else { options };
        let bar = Progress::new("reading");
        // The page needs all rounds at once, and a pipe cannot be read again for the verifier.
        let is_piped = self.traces.iter().any(|path| path == Path::new("-") || !path.is_file());
        let (report, trace, notes) = if self.report.html.is_some() || (self.verify && is_piped) {
            let (trace, notes) = read_trace(&self.traces, &flags)?;
            bar.say("checking");
            (check_rounds(trace.header(), trace.rounds(), &options)?, Some(trace), notes)
        } else {
            let options = if console.json { options } else { options.brief() };
            let (report, notes) = with_rounds(&self.traces, &flags, |header, rounds| {
                check_rounds(header, rounds.inspect(bar.of_rounds("checking up to")), &options)
            })?;
            (report?, None, notes)
        };
        if self.verify {
            bar.say("verifying");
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
        let text = || Note::lines(&notes) + &report_text(&report, self.verify);
        let object = || report_object(&report, &notes, self.verify);
        console.beside(self.report.files()).show(text, object)?;
        Ok(report.verdict().into())
    }
}
