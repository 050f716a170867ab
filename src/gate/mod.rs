//! The gate: it checks many traces, and compares their figures with a baseline.
//!
//! Checking makes a [`Survey`], which needs no baseline, so the surveys of shards can be joined.
//! Judging it makes a [`Ruling`]. `docs/guides/gate.md` specifies the rules and the formats.

mod baseline;
mod change;
mod entry;
mod files;
mod merge;
mod render;
mod ruling;
mod share;
mod survey;
#[cfg(test)]
mod tests;
mod triage;

use std::io;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;

pub(crate) use baseline::{Baseline, Mode};
pub(crate) use change::Margin;
pub(crate) use files::Listing;
pub(crate) use merge::merge;
pub(crate) use ruling::{Conclusion, Ruling};
pub(crate) use survey::{Job, Survey};

use crate::io::open_input;
use crate::shard::Shard;
use crate::trace::Excerpt;

/// Why the gate cannot run at all. The trouble of one trace is part of the [`Ruling`].
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    #[error("{}: there is no baseline yet; record one with --update", .0.display())]
    NoBaseline(PathBuf),
    #[error("{}: not readable as {}: {}", .0.display(), .1, .2)]
    Malformed(PathBuf, &'static str, serde_json::Error),
    #[error("{}: the format is {}, not {}", .0.display(), .2, .1)]
    Format(PathBuf, &'static str, Excerpt),
    #[error("{}: no such file or folder", .0.display())]
    NoSuchPath(PathBuf),
    #[error("{}: a baseline can hold only names that are Unicode", .0.display())]
    Name(PathBuf),
    #[error("{} and {} would have the same name in the baseline", .0.display(), .1.display())]
    SameName(PathBuf, PathBuf),
    #[error("{}: not the result of a run with --shard", .0.display())]
    NotAShard(PathBuf),
    #[error("{}: shard {} is given twice", .0.display(), .1)]
    RepeatedShard(PathBuf, Shard),
    #[error("shard {0}/{1} is missing")]
    MissingShard(u64, u64),
    #[error("{} and {} are not shards of one run: they differ in {}", .0.display(), .1.display(), .2)]
    MismatchedShards(PathBuf, PathBuf, &'static str),
    #[error("the shards do not hold one result for each of their run's {0} traces")]
    IncompleteShards(usize),
}

/// Reads a JSON file whose field `format` must be one of `formats`, of which the first is the newest.
/// That is tested first, so that a file of another kind or version is not blamed for its fields.
fn read_json<T: DeserializeOwned>(path: &Path, formats: &[&'static str]) -> Result<T, Error> {
    #[derive(Deserialize)]
    struct Versioned {
        format: String,
    }
    let text = open_input(path).and_then(io::read_to_string);
    let text = &text.map_err(|error| Error::Io(path.into(), error))?;
    let format = formats[0];
    let malformed = |error| Error::Malformed(path.into(), format, error);
    let found = serde_json::from_str::<Versioned>(text).map_err(malformed)?.format;
    if !formats.contains(&found.as_str()) {
        return Err(Error::Format(path.into(), format, found.as_str().into()));
    }
    serde_json::from_str(text).map_err(malformed)
}
