//! Finding traces, and naming them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use super::triage::{Triage, is_hidden};
use super::{Baseline, Error};
use crate::io::Overrides;
use crate::shard::Shard;

pub(crate) struct Listing {
    /// The path of each trace, by its name.
    pub(super) traces: BTreeMap<String, PathBuf>,
    /// The names of the other files, and of hidden folders.
    pub(super) unchecked: BTreeSet<String>,
}

fn at<T>(path: &Path, result: io::Result<T>) -> Result<T, Error> {
    result.map_err(|error| Error::Io(path.into(), error))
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

/// The files and the hidden folders in and below `folders`. Each folder is read once, under its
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
        for path in paths {
            if !path.is_dir() || is_hidden(&path) {
                files.push(path);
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
    pub fn find(
        paths: &[PathBuf],
        root: &Path,
        baseline: &Baseline,
        flags: &Overrides,
    ) -> Result<Self, Error> {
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
        files.retain(|path| Triage::of_named(path) == Triage::Trace);
        let mut unchecked = BTreeSet::new();
        for path in walk(folders)? {
            match Triage::of_found(&path, flags) {
                Triage::Trace => files.push(path),
                Triage::Unchecked => {
                    unchecked
                        .insert(name(root, &path).unwrap_or_else(|_| path.display().to_string()));
                }
                Triage::Own => {}
            }
        }

        let real = |path: &Path| path.canonicalize().ok();
        let mut traces = BTreeMap::new();
        for path in files {
            match traces.insert(name(root, &path)?, path.clone()) {
                Some(other) if real(&other) != real(&path) => {
                    return Err(Error::SameName(other, path));
                }
                _ => {}
            }
        }
        unchecked.retain(|name| !traces.contains_key(name));
        Ok(Self { traces, unchecked })
    }

    /// The names and paths of the traces of `shard`, or of all.
    pub fn share(&self, shard: Option<Shard>) -> Vec<(&String, &PathBuf)> {
        let owned = |(place, trace)| shard.is_none_or(|shard| shard.owns(place)).then_some(trace);
        (0..).zip(&self.traces).filter_map(owned).collect()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.traces.values().map(PathBuf::as_path)
    }
}
