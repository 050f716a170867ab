//! Finding traces, and naming them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::{Baseline, Error};
use crate::io::open_input;

const EXTENSIONS: [&str; 5] = ["jsonl", "ndjson", "csv", "tsv", "npy"];

/// How helly's other files start, once white space is taken out.
const OTHER_FORMATS: [&str; 5] = [
    r#"{"format":"helly-certificate/"#,
    r#"{"format":"helly-baseline/"#,
    r#"{"format":"helly-gate/"#,
    r#"<?xmlversion="1.0"encoding="UTF-8"?><testsuitesname="helly""#,
    "##hellygate:",
];

/// The path of each trace, by its name.
pub(crate) struct Listing(pub(super) BTreeMap<String, PathBuf>);

fn at<T>(path: &Path, result: io::Result<T>) -> Result<T, Error> {
    result.map_err(|error| Error::Io(path.into(), error))
}

fn has_trace_extension(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let unpacked = name.strip_suffix(".gz").unwrap_or(&name);
    unpacked.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}

/// A file that cannot be read is taken for a trace, whose reader will say why.
fn is_other_format(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = path.is_file()
        && open_input(path).is_ok_and(|input| input.take(128).read_to_end(&mut start).is_ok());
    start.retain(|byte| !byte.is_ascii_whitespace());
    read && OTHER_FORMATS.iter().any(|format| start.starts_with(format.as_bytes()))
}

/// The absolute path, with `..` taken by its spelling.
fn spelt_out(path: &Path) -> Result<PathBuf, Error> {
    let mut plain = PathBuf::new();
    for part in at(path, std::path::absolute(path))?.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    Ok(plain)
}

/// The way from `root` to `path`, with `/` between its parts. Links below the root keep their
/// names, as where they lead differs between machines.
fn name(root: &Path, path: &Path) -> Result<String, Error> {
    let (mut from, mut to) = (spelt_out(root)?, spelt_out(path)?);
    if !to.starts_with(&from) {
        // Either may be spelt through a link. Links are resolved from the top, and no further than needed.
        from = from.canonicalize().unwrap_or(from);
        let resolved =
            |above: &Path| Some(above.canonicalize().ok()?.join(to.strip_prefix(above).ok()?));
        let spellings = Vec::from_iter(to.ancestors().filter_map(resolved));
        to = spellings.into_iter().max_by_key(|spelling| shared(&from, spelling)).unwrap_or(to);
    }
    let common = shared(&from, &to);
    let up = from.components().skip(common).map(|_| Some(".."));
    let parts: Option<Vec<&str>> =
        up.chain(to.iter().skip(common).map(|part| part.to_str())).collect();
    Ok(parts.ok_or_else(|| Error::Name(path.into()))?.join("/"))
}

fn shared(a: &Path, b: &Path) -> usize {
    a.components().zip(b.components()).take_while(|(a, b)| a == b).count()
}

/// The files with a trace's extension in and below `folders`. Each folder is read once, under its
/// own name rather than a link's if it has both.
fn walk(mut folders: VecDeque<PathBuf>) -> Result<Vec<PathBuf>, Error> {
    let (mut files, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some(folder) = folders.pop_front() {
        let real = at(&folder, folder.canonicalize())?;
        if !seen.insert(real.clone()) {
            continue;
        }
        let paths = fs::read_dir(&folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let paths: BTreeSet<PathBuf> = at(&folder, paths)?;
        let hidden = |path: &PathBuf| {
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        for path in paths.into_iter().filter(|path| !hidden(path)) {
            if !path.is_dir() {
                // A pipe would block, but a broken link is a trace that cannot be read.
                let wanted = has_trace_extension(&path) && (path.is_file() || !path.exists());
                files.extend(wanted.then_some(path));
            } else if !path.is_symlink() {
                folders.push_front(path);
            } else if !real.starts_with(at(&path, path.canonicalize())?) {
                folders.push_back(path);
            }
        }
    }
    Ok(files)
}

impl Listing {
    /// The traces at `paths`, named from `root`.
    ///
    /// A path that does not exist is an error, unless `baseline` will report its traces as missing.
    pub fn find(paths: &[PathBuf], root: &Path, baseline: &Baseline) -> Result<Self, Error> {
        let (mut folders, mut files) = (VecDeque::new(), Vec::new());
        for path in BTreeSet::from_iter(paths) {
            if path.is_dir() {
                folders.push_back(path.clone());
            } else if at(path, path.try_exists())? {
                files.push(path.clone());
            } else {
                let lost = name(root, path)?;
                if !baseline.entries.keys().any(|known| Path::new(known).starts_with(&lost)) {
                    return Err(Error::NoSuchPath(path.clone()));
                }
            }
        }
        files.extend(walk(folders)?);

        let real = |path: &Path| path.canonicalize().ok();
        let mut traces = BTreeMap::new();
        for path in files.into_iter().filter(|path| !is_other_format(path)) {
            match traces.insert(name(root, &path)?, path.clone()) {
                Some(other) if real(&other) != real(&path) => {
                    return Err(Error::SameName(other, path));
                }
                _ => {}
            }
        }
        Ok(Self(traces))
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0.values().map(PathBuf::as_path)
    }
}
