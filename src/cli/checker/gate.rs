use std::path::{Path, PathBuf};

use super::shared::{BudgetArgs, save_text};
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed, written};
use crate::cli::progress::Progress;
use crate::cli::setting::{ToleranceArgs, TraceArgs};
use crate::gate::{Baseline, Conclusion, Job, Listing, Margin, Mode, Survey, merge};
use crate::io::{Holding, Output, Overrides, prepare_outputs, write_atomically};
use crate::shard::Shard;

/// Check many traces, and fail on a violation or on a regression against a baseline.
///
/// Each file is one trace. Setting flags apply to all of them: they supply what a trace has no
/// header for, and override what it has.
#[derive(clap::Args)]
#[command(after_help = help::GATE)]
pub(in crate::cli) struct Args {
    /// Traces, and folders to search. Each file in those is checked, or named as no trace.
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The figures to compare with.
    #[arg(long, value_name = "FILE")]
    baseline: PathBuf,
    /// Record the figures as the new baseline, if every trace passes its checks and none is missing.
    #[arg(long)]
    update: bool,
    /// With --update, drop the entries of missing traces.
    #[arg(long, requires = "update")]
    prune: bool,
    /// By how much contraction, validity and round counts may get worse.
    #[arg(long, value_name = "PERCENT", default_value_t)]
    margin: Margin,
    /// Name each trace by its path from this folder [default: the baseline's folder].
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Write the result as JUnit XML.
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write a summary in Markdown.
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Check only share i of N, with i from 1. Keep the --json output for --merge.
    #[arg(long, value_name = "i/N")]
    shard: Option<Shard>,
    /// Take the paths as the JSON outputs of all shards, and give the result of one whole run.
    #[arg(long, conflicts_with_all = ["shard", "root", "ToleranceArgs", "verify", "work_budget"])]
    merge: bool,
    /// Have the verifier prove each verdict again.
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    header: TraceArgs,
}

impl From<Conclusion> for Exit {
    fn from(conclusion: Conclusion) -> Self {
        match conclusion {
            Conclusion::Passed => Self::Holds,
            Conclusion::Failed => Self::Violated,
            Conclusion::Unreadable => Self::BadInput,
            Conclusion::Undecided => Self::Undecided,
        }
    }
}

impl Args {
    fn reports(&self) -> impl Iterator<Item = &Path> {
        [&self.junit, &self.markdown].into_iter().filter_map(Option::as_deref)
    }

    fn prepare<'a>(&'a self, inputs: impl Iterator<Item = &'a Path>) -> Result<(), Failed> {
        let reports = self.reports().map(|path| Output(path, Holding::Report));
        let (read, renewed) = match self.update {
            true => (None, Some(Output(&self.baseline, Holding::Baseline))),
            false => (Some(&*self.baseline), None),
        };
        Ok(prepare_outputs(inputs.chain(read), reports.chain(renewed))?)
    }

    fn survey(&self, baseline: &Baseline) -> Result<Survey, Failed> {
        let flags = self.header.overrides()?;
        if self.merge {
            if flags != Overrides::default() {
                return Err(Failed::usage("give the setting flags to the shards, not to --merge"));
            }
            self.prepare(self.paths.iter().map(PathBuf::as_path))?;
            return Ok(merge(&self.paths)?);
        }
        let folder = self.baseline.parent().filter(|folder| !folder.as_os_str().is_empty());
        let root = self.root.as_deref().or(folder).unwrap_or(Path::new("."));
        let listing = Listing::find(&self.paths, root, baseline, &flags)?;
        self.prepare(listing.paths())?;
        let job = Job {
            flags: Overrides { as_released: baseline.is_first_format && !self.update, ..flags },
            tolerance: self.tolerance.tolerance(),
            verify: self.verify,
            budget: self.budget.budget(),
        };
        let bar = Progress::counting("checking", listing.share(self.shard).len() as u64);
        Ok(job.survey(&listing, self.shard, || bar.step()))
    }

    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        if self.paths.iter().chain([&self.baseline]).any(|path| path == Path::new("-")) {
            return Err(Failed::usage(
                "the gate takes files by name, and cannot use - for a trace or the baseline",
            ));
        }
        let mode = if self.update { Mode::Update { prune: self.prune } } else { Mode::Compare };
        let baseline = Baseline::read(&self.baseline, mode)?;
        let ruling = self.survey(&baseline)?.judge(&baseline, self.margin, mode);
        // The reports come first: if one cannot be written, no change is accepted unseen.
        if let Some(path) = &self.junit {
            save_text(path, &ruling.junit())?;
        }
        if let Some(path) = &self.markdown {
            written(path, write_atomically(path, |out| ruling.write_markdown(out)))?;
        }
        if let Some(renewed) = ruling.baseline() {
            written(&self.baseline, renewed.save(&self.baseline))?;
        }
        console.beside(self.reports()).show(|| &ruling, || &ruling)?;
        Ok(ruling.conclusion.into())
    }
}
