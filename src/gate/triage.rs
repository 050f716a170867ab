//! Which files are traces.

use std::path::Path;

use crate::io::{Holding, Overrides, has_records};

/// A file with one of these extensions is a trace, whatever it holds.
const TRACES: [&str; 5] = ["jsonl", "ndjson", "csv", "tsv", "npy"];
/// One with these, or with none or a number as rotated logs have, is a trace if it has records.
/// Any other may only quote a trace, as a manual or a program does.
const POSSIBLE: [&str; 7] = ["json", "jsonlines", "log", "txt", "out", "dat", "npz"];

/// What the gate does with a file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Triage {
    Trace,
    /// It is named, and not checked.
    Unchecked,
    /// It is one of helly's other files, or empty.
    Own,
}

pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// In lower case, and before any `.gz`.
fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let unpacked = name.strip_suffix(".gz").unwrap_or(&name);
    unpacked.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

impl Triage {
    /// Of a file that the user names. If it cannot be read, the reader will say why.
    pub fn of_named(path: &Path) -> Self {
        match path.is_file().then(|| Holding::of(path)) {
            Some(Holding::Certificate | Holding::Baseline | Holding::Result | Holding::Report) => {
                Self::Own
            }
            _ => Self::Trace,
        }
    }

    /// Of a file, or a hidden folder, that is found in a folder.
    pub fn of_found(path: &Path, flags: &Overrides) -> Self {
        let extension = extension(path);
        let is_possible =
            POSSIBLE.contains(&&*extension) || extension.bytes().all(|byte| byte.is_ascii_digit());
        // A pipe would block, but a broken link is a trace that cannot be read.
        if is_hidden(path) || path.exists() && !path.is_file() {
            return Self::Unchecked;
        } else if TRACES.contains(&&*extension) {
            return Self::of_named(path);
        }
        match Holding::of(path) {
            Holding::Trace | Holding::Data | Holding::Other if !is_possible => Self::Unchecked,
            // A damaged trace fails the gate.
            Holding::Trace if extension == "json" && has_records(path, flags).is_none() => {
                Self::Trace
            }
            Holding::Trace | Holding::Data | Holding::Other => match has_records(path, flags) {
                Some(true) => Self::Trace,
                Some(false) | None => Self::Unchecked,
            },
            Holding::Nothing
            | Holding::Certificate
            | Holding::Baseline
            | Holding::Result
            | Holding::Report => Self::Own,
        }
    }
}
