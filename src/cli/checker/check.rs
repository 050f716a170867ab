use std::path::{Path, PathBuf};

use super::shared::{BudgetArgs, progress, save_certificate};
use crate::certificate::{DEFAULT_ULPS, MAX_ULPS};
use crate::check::{Options, Report, check, check_rounds};
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed, keep_apart, written};
use crate::cli::setting::HeaderArgs;
use crate::io::{Note, read_trace, with_rounds, write_atomically};
use crate::report::{html, json, junit};
use crate::trace::Trace;

/// Decide every claim about a recorded execution, exactly.
///
/// Setting flags supply what the trace has no header for, and override what it has.
#[derive(clap::Args)]
#[command(after_help = help::CHECK)]
pub(in crate::cli) struct Args {
    /// The trace: JSON Lines, CSV, TSV or .npy, gzipped or not. Several files are merged; - is standard input.
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    header: HeaderArgs,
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
    /// How far an output may lie from an ideal one, in units in the last place of the largest correct value.
    #[arg(long, value_name = "N", default_value_t = DEFAULT_ULPS, value_parser = clap::value_parser!(u64).range(..=MAX_ULPS))]
    ulps: u64,
    #[command(flatten)]
    pub budget: BudgetArgs,
}

impl ReportArgs {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.certificate, &self.html, &self.junit].into_iter().filter_map(Option::as_deref)
    }

    pub fn options(&self) -> Options {
        let options = Options::default().with_ulps(self.ulps).with_budget(self.budget.budget());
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
        let (flags, options, bar) =
            (self.header.overrides(), self.report.options(), progress("reading", None));
        let (report, trace, notes) = if self.report.html.is_some() {
            let (trace, notes) = read_trace(&self.traces, &flags)?;
            bar.set_message("checking");
            (check(&trace, &options), Some(trace), notes)
        } else {
            let options = if console.json { options } else { options.brief() };
            let (report, notes) = with_rounds(&self.traces, &flags, |header, rounds| {
                check_rounds(
                    header,
                    rounds.inspect(|round| {
                        bar.set_message(format!("checking up to round {}", round.index()))
                    }),
                    &options,
                )
            })?;
            (report?, None, notes)
        };
        self.report.save(&report, trace.as_ref(), &self.traces, &notes)?;
        drop(bar);
        let text = || {
            notes
                .iter()
                .map(|note| format!("note: {note}\n"))
                .chain([report.to_string()])
                .collect::<String>()
        };
        console.beside(self.report.files()).show(text, || json::report(&report, &notes))?;
        Ok(report.verdict().into())
    }
}
