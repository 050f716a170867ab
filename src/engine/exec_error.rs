//! The ways in which a program can fail as an update rule.

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use crate::text::clipped;

/// Why the program behind an [`Exec`](super::Exec) gave no value.
///
/// An `excerpt` is the start of the offending line, at most 120 characters of it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExecError {
    /// The command is empty or has an unclosed quote.
    #[error("cannot split the command {0:?}: it is empty, or has an unclosed quote")]
    Command(String),
    /// The program could not be started.
    #[error(
        "cannot start {program:?}: {cause}. No shell is used: name an executable, \
         as in \"python3 rule.py\""
    )]
    Start {
        /// The first word of the command.
        program: String,
        /// What the system said.
        cause: io::Error,
    },
    /// The program ended, by itself or by a signal.
    #[error(
        "the program ended without answering ({0}). See its own error output; \
         it is started once, and must answer lines until its input ends"
    )]
    Died(ExitStatus),
    /// The program runs on, but has closed its standard output.
    #[error("the program closed its standard output without answering; answers must go there")]
    ClosedOutput,
    /// The program left its input unread for this long, or closed it.
    #[error(
        "the program is not reading its standard input (waited {0:?}); \
         it must read one line for each step"
    )]
    NotReading(Duration),
    /// The answer came only once the program's input was closed, after this long.
    #[error(
        "the program answered only when its input was closed, after {0:?}. Flush the output \
         after each answer (in Python, print(..., flush=True)) and read the input line by line; \
         if it is merely slow, raise the timeout"
    )]
    NotFlushed(Duration),
    /// No answer came in this time, nor after the program's input was closed.
    #[error(
        "the program gave no answer in {0:?}. It hangs, or does not read its standard input; \
         if it is merely slow, raise the timeout"
    )]
    Hung(Duration),
    /// The program wrote an answer, but no line end within the timeout.
    #[error("the program wrote {0:?} and no line end; end each answer with a newline, then flush")]
    UnfinishedLine(String),
    /// The answer is longer than any value needs.
    #[error(
        "the answer {excerpt:?} goes on past {limit} bytes; write one short line for each step"
    )]
    EndlessLine {
        /// The start of the line.
        excerpt: String,
        /// The most bytes that an answer may have in this dimension.
        limit: usize,
    },
    /// The answer is not JSON.
    #[error(
        "the answer {excerpt:?} is not JSON ({cause}). Write one line {{\"value\":[...]}} \
         for each step, and send all other output to standard error"
    )]
    NotJson {
        /// The start of the line.
        excerpt: String,
        /// What the parser said.
        cause: String,
    },
    /// The answer is JSON, but not an object with one list of numbers called `value`.
    #[error(
        "the answer {0:?} has no \"value\" that is a list of numbers; write {{\"value\":[...]}}"
    )]
    NoValue(String),
    /// The value has the wrong number of coordinates.
    #[error("the answer {excerpt:?} has {found} coordinates, but d is {expected}")]
    WrongLength {
        /// The start of the line.
        excerpt: String,
        /// The setting's d.
        expected: usize,
        /// The length of the value.
        found: usize,
    },
    /// The program wrote more lines than there were steps, so answers cannot be matched to steps.
    #[error(
        "the program wrote the extra line {0:?}. Write exactly one line for each step, \
         and send all other output to standard error"
    )]
    ExtraLine(String),
    /// The program was stopped after an earlier failure.
    #[error("the program was stopped after an earlier failure")]
    Stopped,
}

/// The start of a line, fit to be quoted with `{:?}`.
pub(super) fn excerpt(line: &[u8]) -> String {
    const MOST: usize = 120;
    let text = String::from_utf8_lossy(&line[..line.len().min(4 * MOST + 1)]);
    clipped(text.trim_end_matches(['\r', '\n']), MOST - 1)
}
