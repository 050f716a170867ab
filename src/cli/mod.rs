//! The command line. It is public only for the sake of the binary and the Python package, and is no part of the API.

mod completions;
mod convert;
mod help;
mod interrupt;
mod output;
mod progress;
mod setting;
mod verify;

#[cfg(feature = "checker")]
mod checker;
#[cfg(feature = "checker")]
pub mod host;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use interrupt::Interrupt;
use output::{Console, Exit, Failed};

const AFTER_HELP: &str = "\
Examples:
  helly run --n 7 --t 2 --d 2 --model sync --rounds 10 --seed 1 -o trace.jsonl
  helly check trace.jsonl --certificate trace.cert.json --html report.html
  helly verify trace.cert.json trace.jsonl

Exit status:
  0  all that was asked holds, exactly or within the tolerance
  1  a violation, a regression, balls that do not meet, or a rejected certificate
  2  bad usage, or input that cannot be read
  3  undecided: a budget ran out, or there was nothing to check";

/// Exact, certified checking of Byzantine multidimensional approximate agreement.
#[derive(Parser)]
#[command(name = "helly", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    /// Print one JSON object instead of text.
    #[arg(long, global = true, help_heading = "Global options")]
    json: bool,

    /// Use so many threads. Results do not depend on it [default: all cores, or RAYON_NUM_THREADS].
    #[cfg(feature = "checker")]
    #[arg(long, global = true, value_name = "N", help_heading = "Global options", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "checker")]
    #[command(flatten)]
    Checker(Box<checker::Command>),
    Verify(verify::Args),
    Convert(convert::Args),
    Completions(completions::Args),
}

impl Cli {
    fn run(self, console: &Console) -> Result<Exit, Failed> {
        #[cfg(feature = "checker")]
        start_threads(self.threads)?;
        #[cfg_attr(not(feature = "checker"), expect(unused_variables))]
        let interrupt = Interrupt::watch();
        match self.command {
            #[cfg(feature = "checker")]
            Command::Checker(command) => command.run(console, &interrupt),
            Command::Verify(args) => args.run(console),
            Command::Convert(args) => args.run(console),
            Command::Completions(args) => args.run(Self::command(), console),
        }
    }
}

/// Left to itself, rayon would start them at their first use, and panic if it could not.
#[cfg(feature = "checker")]
fn start_threads(count: Option<u16>) -> Result<(), Failed> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from));
    match builder.build_global() {
        // An error without a source says that they run already.
        Err(error) if count.is_some() || std::error::Error::source(&error).is_some() => {
            Err(Failed::usage(format_args!("cannot start the threads: {error}; lower --threads")))
        }
        _ => Ok(()),
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs a command line, whose first word is the program's name, and returns its exit status.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(words);
    let console = Console { json: cli.json, to_stderr: false };
    let exit = cli.run(&console).unwrap_or_else(|failed| console.fail(&failed));
    exit as u8
}
