//! From entries to a trace, in two passes.

mod entries;
mod near_misses;
mod plain;
mod precision;
mod roster;
mod rounds;
mod survey;

use std::path::PathBuf;

use super::input::Input;
use super::{Note, Overrides, ReadError};
use crate::trace::{Header, Round, Trace};
use rounds::Rounds;

/// Reads one trace from the files at `paths`, which may each have any format. `-` is standard input.
pub fn read_trace(
    paths: &[PathBuf],
    overrides: &Overrides,
) -> Result<(Trace, Vec<Note>), ReadError> {
    with_rounds(paths, overrides, collect)
}

/// Reads a trace from memory. Errors and notes call it `name`.
///
/// ```
/// use helly::trace::{Model, Overrides, parse_trace};
///
/// let mut flags = Overrides::default();
/// (flags.t, flags.model) = (Some(0), Some(Model::Sync));
/// let (trace, _notes) = parse_trace("log", b"round,process,x0\n0,0,1.5\n0,1,2.5\n", &flags)?;
/// assert_eq!(trace.header().setting.n, 2);
/// # Ok::<(), helly::trace::ReadError>(())
/// ```
pub fn parse_trace(
    name: &str,
    bytes: &[u8],
    overrides: &Overrides,
) -> Result<(Trace, Vec<Note>), ReadError> {
    stream(&[Input::bytes(name, bytes)], overrides, collect)
}

/// Reads a trace like [`read_trace`], and hands its rounds to `f` in order.
///
/// A file whose records are in round order is held in memory one round at a time. At an error the
/// rounds end early, and the error is returned in place of the result of `f`, even if `f` had
/// stopped before it.
pub fn with_rounds<R>(
    paths: &[PathBuf],
    overrides: &Overrides,
    f: impl FnOnce(&Header, &mut dyn Iterator<Item = Round>) -> R,
) -> Result<(R, Vec<Note>), ReadError> {
    let inputs: Vec<_> = paths.iter().map(|path| Input::path(path)).collect();
    stream(&inputs, overrides, f)
}

/// Whether the file at `path` starts like a trace. It is `None` if it cannot be read that far.
#[cfg(feature = "checker")]
pub(crate) fn has_records(path: &std::path::Path, overrides: &Overrides) -> Option<bool> {
    let input = Input::path(path);
    let mut entries = entries::Entries::open(&input, overrides).ok()?;
    let is_record =
        |entry: super::fields::Entry| Ok(matches!(entry, super::fields::Entry::Record(_)));
    loop {
        match entries.next(is_record).ok()? {
            Some(false) => {}
            last => return Some(last.is_some()),
        }
    }
}

fn stream<R>(
    inputs: &[Input],
    overrides: &Overrides,
    f: impl FnOnce(&Header, &mut dyn Iterator<Item = Round>) -> R,
) -> Result<(R, Vec<Note>), ReadError> {
    let plan = survey::plan(inputs, overrides)?;
    let mut rounds = Rounds::open(inputs, overrides, &plan)?;
    let result = f(&plan.header, &mut rounds);
    rounds.finish()?;
    Ok((result, plan.notes))
}

fn collect(header: &Header, rounds: &mut dyn Iterator<Item = Round>) -> Trace {
    Trace::from_rounds(header.clone(), rounds.collect())
}
