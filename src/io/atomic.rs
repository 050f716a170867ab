//! Writing a file all at once or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

/// The temporary files that may exist.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of the writes under way. No other starts while the result is held.
pub(crate) fn abandon_writes() -> impl Sized {
    let mut drafts = drafts();
    drafts.drain(..).for_each(|draft| drop(fs::remove_file(draft)));
    drafts
}

/// A new file beside `target`, which is removed unless it is persisted.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let mut drafts = drafts();
    // Created like any other file, so that the umask decides who may read it.
    let file = tempfile::Builder::new()
        .prefix(".helly-")
        .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
    drafts.retain(|draft| draft.exists());
    drafts.push(file.path().to_owned());
    Ok(file)
}

/// Fails if [`write_atomically`] could not begin to replace the file at `path`.
pub(super) fn try_writing(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    follow_links(path)?.map_or(Ok(()), |target| draft_beside(&target).map(drop))
}

/// Replaces the file at `path` with what `write` writes, or leaves it alone if that fails.
///
/// Symbolic links are followed. `-`, devices and pipes are written straight through.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if path == Path::new("-") {
        return buffered(io::stdout().lock(), write);
    }
    let existing = fs::metadata(path).ok();
    let replaceable = existing.as_ref().is_none_or(fs::Metadata::is_file);
    let Some(target) = follow_links(path)?.filter(|_| replaceable) else {
        return buffered(OpenOptions::new().append(true).open(path)?, write);
    };
    let file = draft_beside(&target)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    buffered(file.as_file(), write)?;
    file.as_file().sync_data()?;
    file.persist(target)?;
    Ok(())
}

fn buffered(
    sink: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    write(&mut sink)?;
    sink.flush()
}

/// Where `path` leads, whether or not a file is there yet. `None` if it leads through an open
/// descriptor, as `/dev/stdout` does: whoever holds that would not see a replaced file.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path.set_file_name(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
