//! What a command prints, and how it ends.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use crate::certificate::Verdict;
use crate::text::is_unprintable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exit {
    Holds = 0,
    Violated = 1,
    BadInput = 2,
    Undecided = 3,
    /// What a shell reports of a program that Ctrl-C has ended.
    #[cfg(feature = "checker")]
    Interrupted = 130,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Holds | Verdict::HoldsWithinTolerance => Self::Holds,
            Verdict::Violated => Self::Violated,
            Verdict::Undecided => Self::Undecided,
        }
    }
}

/// A command that ends without its usual output.
pub struct Failed {
    pub(crate) exit: Exit,
    /// Why.
    pub message: String,
}

impl Failed {
    /// Whether a budget ran out, where the input was not at fault.
    #[cfg(feature = "checker")]
    pub fn is_undecided(&self) -> bool {
        self.exit == Exit::Undecided
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self { exit: Exit::BadInput, message: message.to_string() }
    }
}

impl<E: std::error::Error> From<E> for Failed {
    fn from(error: E) -> Self {
        Self::usage(error)
    }
}

/// A reader that has gone away wants no more; that changes no verdict.
fn quietly<T: Default>(result: io::Result<T>) -> io::Result<T> {
    result.or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe { Ok(T::default()) } else { Err(error) }
    })
}

/// Names the file in the error of a write.
pub(super) fn written<T: Default>(path: &Path, result: io::Result<T>) -> Result<T, Failed> {
    quietly(result)
        .map_err(|error| Failed::usage(format_args!("cannot write {}: {error}", path.display())))
}

/// The style of a line, which goes by its first words.
fn style(line: &str) -> Style {
    let starts = |words: &[&str]| {
        words.iter().any(|word| line.strip_prefix("verdict: ").unwrap_or(line).starts_with(word))
    };
    let color = match () {
        () if starts(&["violated", "rejected", "error:"]) => AnsiColor::Red,
        () if starts(&["undecided", "interrupted", "hint:", "note:"]) => AnsiColor::Yellow,
        () if starts(&["holds", "verified:"]) => AnsiColor::Green,
        () => return Style::new(),
    };
    color.on_default().bold()
}

fn write_styled(mut out: impl Write, text: &str) -> io::Result<()> {
    // A file's name may hold anything.
    let text = text.replace(|c: char| is_unprintable(c) && c != '\n', "\u{fffd}");
    let styled: String =
        text.trim_end().lines().map(|line| format!("{0}{line}{0:#}\n", style(line))).collect();
    out.write_all(styled.as_bytes())?;
    out.flush()
}

/// Where results go. Colour is for terminals, and `NO_COLOR` turns it off.
#[derive(Clone, Copy)]
pub(super) struct Console {
    pub json: bool,
    /// Set when standard output carries a file.
    pub to_stderr: bool,
}

impl Console {
    /// The console of a command that writes `paths`, of which `-` is standard output.
    pub fn beside<'a>(self, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        Self {
            to_stderr: self.to_stderr || paths.into_iter().any(|path| path == Path::new("-")),
            ..self
        }
    }

    /// Prints a command's result, as text or as one JSON object.
    pub fn show<T: Display, J: Serialize>(
        &self,
        text: impl FnOnce() -> T,
        json: impl FnOnce() -> J,
    ) -> Result<(), Failed> {
        let result = match (self.json, self.to_stderr) {
            (true, false) => writeln!(io::stdout(), "{}", serde_json::to_string(&json())?),
            (true, true) => writeln!(io::stderr(), "{}", serde_json::to_string(&json())?),
            (false, false) => write_styled(anstream::stdout(), &text().to_string()),
            (false, true) => write_styled(anstream::stderr(), &text().to_string()),
        };
        written(Path::new("the output"), result)
    }

    /// Prints remarks on standard error.
    pub fn notes<T: Display>(&self, notes: impl IntoIterator<Item = T>) {
        for note in notes {
            // With standard error gone there is no one left to tell.
            let _ = write_styled(anstream::stderr(), &format!("note: {note}"));
        }
    }

    pub fn fail(&self, failed: &Failed) -> Exit {
        let label = if failed.exit == Exit::Undecided { "undecided" } else { "error" };
        let _ = write_styled(anstream::stderr(), &format!("{label}: {}", failed.message));
        if self.json {
            let _ = self.show(
                || "",
                || serde_json::json!({"error": failed.message, "exit": failed.exit as u8}),
            );
        }
        failed.exit
    }
}
