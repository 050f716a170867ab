//! Making sure, before any work, that a command's outputs can be written and will destroy nothing.

use std::io;
use std::path::{Path, PathBuf};

use super::Holding;
use super::atomic::try_writing;

/// A file that a command will write, and what it will hold.
#[derive(Clone, Copy)]
pub(crate) struct Output<'a>(pub &'a Path, pub Holding);

#[derive(Debug, thiserror::Error)]
pub(crate) enum OutputError {
    #[error("{} is named twice, and writing it would lose its content", .0.display())]
    NamedTwice(PathBuf),
    #[error("{} holds {}, which writing {} there would lose; name another file, or remove it first", .0.display(), .1, .2)]
    Occupied(PathBuf, Holding, Holding),
    #[error("cannot write {}: {}", .0.display(), .1)]
    Unwritable(PathBuf, io::Error),
}

/// Refuses to write one of `outputs` over one of `inputs`, over another of them, or over a file of
/// another kind, unless that is a report or holds no data. Then it tries whether each can be written.
pub(crate) fn prepare_outputs<'a>(
    inputs: impl IntoIterator<Item = &'a Path>,
    outputs: impl IntoIterator<Item = Output<'a>>,
) -> Result<(), OutputError> {
    let mut taken = Vec::from_iter(inputs.into_iter().filter_map(identity));
    for Output(path, kind) in outputs {
        let Some(real) = identity(path) else { continue };
        if taken.contains(&real) {
            return Err(OutputError::NamedTwice(path.into()));
        }
        taken.push(real);
        let held = if path.is_file() { Holding::of(path) } else { Holding::Nothing };
        if ![kind, Holding::Nothing, Holding::Report, Holding::Other].contains(&held) {
            return Err(OutputError::Occupied(path.into(), held, kind));
        }
        try_writing(path).map_err(|error| OutputError::Unwritable(path.into(), error))?;
    }
    Ok(())
}

/// One spelling for each file or folder. Standard streams, devices and pipes have none.
fn identity(path: &Path) -> Option<PathBuf> {
    match path.canonicalize() {
        _ if path == Path::new("-") => None,
        Ok(real) => (real.is_file() || real.is_dir()).then_some(real),
        Err(_) => {
            let absolute = std::path::absolute(path).ok()?;
            let folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
            let real = folder.zip(absolute.file_name()).map(|(folder, name)| folder.join(name));
            Some(real.unwrap_or(absolute))
        }
    }
}
