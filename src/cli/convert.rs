use std::path::PathBuf;

use super::help;
use super::output::{Console, Exit, Failed, written};
use super::progress::Progress;
use super::setting::TraceArgs;
use crate::io::{Holding, Note, Output, prepare_outputs, save_trace, with_rounds};
use crate::trace::Trace;

/// Rewrite a trace in another format, merging several files into one.
#[derive(clap::Args)]
#[command(after_help = help::CONVERT)]
pub(super) struct Args {
    /// The trace's files; - is standard input.
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// Where to write: .jsonl, .csv, .tsv or .npy, each also with .gz; - is standard output.
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    header: TraceArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let inputs = self.traces.iter().map(PathBuf::as_path);
        prepare_outputs(inputs, [Output(&self.output, Holding::Trace)])?;
        let bar = Progress::new("reading");
        let (trace, mut notes) =
            with_rounds(&self.traces, &self.header.overrides()?, |header, rounds| {
                Trace::from_rounds(
                    header.clone(),
                    rounds.inspect(bar.of_rounds("reading")).collect(),
                )
            })?;
        // It would draw over a trace that goes to the terminal.
        let bar = (self.output.as_os_str() != "-").then_some(bar);
        bar.iter().for_each(|bar| bar.say("writing"));
        notes.extend(written(&self.output, save_trace(&trace, &self.output))?);
        bar.into_iter().for_each(Progress::clear);
        console.notes(&notes);
        let records: usize = trace.rounds().iter().map(|round| round.records().len()).sum();
        let (path, notes) = (self.output.display().to_string(), Note::texts(&notes));
        console.beside([self.output.as_path()]).show(
            || format!("wrote {records} records to {path}"),
            || serde_json::json!({"output": path, "records": records, "notes": notes}),
        )?;
        Ok(Exit::Holds)
    }
}
