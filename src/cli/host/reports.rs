//! A check, and all that can be made of its report.

use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::answers::{Answer, certificate_text};
use super::{Data, flags};
use crate::check::{self, Options, Report, check_rounds};
use crate::cli::checker::shared::{BudgetArgs, verify_report};
use crate::cli::output::{Failed, written};
use crate::cli::setting::{ToleranceArgs, TraceArgs};
use crate::geometry::Abandonment;
use crate::io::{Holding, Note, Output, Overrides, prepare_outputs, save_trace, with_rounds};
use crate::report::{html, json};
use crate::trace::{Record, Round, Trace};

#[derive(clap::Args)]
struct CheckArgs {
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    header: TraceArgs,
}

/// A report, with the way to its trace. A certificate and a page are made only when asked for.
pub struct Checked {
    data: Data,
    flags: Overrides,
    options: Options,
    report: Report,
    notes: Vec<Note>,
}

/// As `helly check`.
pub fn check(data: Data, flags: &[String]) -> Result<Checked, Failed> {
    let args: CheckArgs = flags::parse(flags)?;
    let options = Options::default().with_tolerance(args.tolerance.tolerance());
    let checked =
        Checked::new(data, args.header.overrides()?, options.with_budget(args.budget.budget()))?;
    if args.verify {
        checked.certificate()?;
    }
    Ok(checked)
}

impl Checked {
    fn new(data: Data, flags: Overrides, options: Options) -> Result<Self, Failed> {
        let (report, notes) = match &data {
            Data::Files(paths) => {
                let (report, notes) = with_rounds(paths, &flags, |header, rounds| {
                    check_rounds(header, rounds.take_while(|_| !Abandonment::has_come()), &options)
                })?;
                (report?, notes)
            }
            _ => {
                let (trace, notes) = data.trace(&flags)?;
                // Each lent value is scanned once, which may as well be done side by side.
                let records = trace.rounds().par_iter().flat_map(Round::records);
                records.for_each(|record| _ = record.value.is_finite());
                let rounds = trace.rounds().iter().take_while(|_| !Abandonment::has_come());
                (check_rounds(trace.header(), rounds, &options)?, notes)
            }
        };
        Ok(Self { data, flags, options, report, notes })
    }

    pub(super) fn of_trace(trace: Trace, options: Options) -> Result<Self, Failed> {
        Self::new(Data::Trace(trace.into()), Overrides::default(), options)
    }

    /// The report, as the command prints it.
    pub fn answer(&self) -> Answer {
        let text = Note::lines(&self.notes) + &self.report.to_string();
        Answer::new(text, json::report(&self.report, &self.notes))
    }

    /// What was checked.
    pub fn data(&self) -> Result<Data, Failed> {
        Ok(Data::Trace(self.data.trace(&self.flags)?.0))
    }

    /// The trace, with a fresh report on it. Files and lent memory may have changed since.
    fn again(&self, options: Options) -> Result<(Arc<Trace>, Report), Failed> {
        let (trace, _) = self.data.trace(&self.flags)?;
        let report = check::check(&trace, &options);
        match report.to_json() == self.report.to_json() {
            true => Ok((trace, report)),
            false => Err(Failed::usage("the input has changed since it was checked")),
        }
    }

    /// The certificate as JSON, once the verifier has accepted it.
    pub fn certificate(&self) -> Result<String, Failed> {
        let (trace, report) = self.again(self.options.with_certificate())?;
        verify_report(&report, trace.rounds())?;
        certificate_text(report.certificate())
    }

    /// The report as one page.
    pub fn html(&self) -> Result<String, Failed> {
        let (trace, report) = self.again(self.options)?;
        let names = match &self.data {
            Data::Files(paths) => paths.iter().map(|path| path.display().to_string()).collect(),
            _ => Vec::new(),
        };
        Ok(html::page(&report, &trace, &names, &self.notes))
    }

    /// The records of the trace, in order.
    pub fn records(&self) -> Result<Vec<Record>, Failed> {
        let (trace, _) = self.data.trace(&self.flags)?;
        Ok(trace.rounds().iter().flat_map(Round::records).cloned().collect())
    }

    /// Writes the trace, as `helly convert` does.
    pub fn save_trace(&self, path: &Path) -> Result<(), Failed> {
        let inputs = if let Data::Files(paths) = &self.data { &paths[..] } else { &[] };
        prepare_outputs(inputs.iter().map(AsRef::as_ref), [Output(path, Holding::Trace)])?;
        written(path, save_trace(&self.again(self.options)?.0, path)).map(drop)
    }
}
