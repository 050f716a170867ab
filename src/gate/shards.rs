//! Joining the results of shards into the survey of one run.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::ruling::FORMAT;
use super::survey::{Checked, Found};
use super::{Error, Job, Listing, Survey, read_json};
use crate::shard::Shard;

/// So many of a trace's last bytes stand for its content. Hashing it all would have every shard
/// read every trace, and the last round depends on all the others.
const TAIL: u64 = 4096;

/// Which shard a result is, and of which run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Share {
    pub shard: Shard,
    /// The number of traces in all shards together.
    pub traces: usize,
    version: String,
    flags_digest: String,
    traces_digest: String,
}

fn digest(parts: impl Iterator<Item = Vec<u8>>) -> String {
    let hash =
        parts.fold(Sha256::new(), |hash, part| hash.chain_update(Sha256::digest(part))).finalize();
    hash.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A file's length and its end.
fn mark(path: &Path) -> io::Result<Vec<u8>> {
    let length = path.metadata()?.len();
    let mut mark = length.to_le_bytes().to_vec();
    if path.is_file() {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(length.saturating_sub(TAIL)))?;
        file.take(TAIL).read_to_end(&mut mark)?;
    }
    Ok(mark)
}

impl Share {
    pub fn new(shard: Shard, job: &Job, listing: &Listing) -> Self {
        // Shards are joined only within one version, so this text need not be stable.
        let flags = format!("{} {} {:?}", job.ulps, job.budget.units(), job.flags);
        // The shard that owns an unreadable trace reports it.
        let parts = |(name, path): (&String, &PathBuf)| {
            [name.clone().into_bytes(), mark(path).unwrap_or_default()]
        };
        Self {
            shard,
            traces: listing.0.len(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            flags_digest: digest([flags.into_bytes()].into_iter()),
            traces_digest: digest(listing.0.iter().flat_map(parts)),
        }
    }

    fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.version != other.version, "the version of helly"),
            (self.shard.count() != other.shard.count(), "the number of shards"),
            (self.flags_digest != other.flags_digest, "--ulps, --budget or the setting flags"),
            (self.traces_digest != other.traces_digest, "the names or the content of the traces"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}

/// What a merge reads of a shard's JSON. The shard's own ruling is made again.
#[derive(Deserialize)]
struct Stored {
    share: Option<Share>,
    traces: Vec<StoredTrace>,
}

#[derive(Deserialize)]
struct StoredTrace {
    name: String,
    found: Option<Found>,
    notes: Vec<String>,
}

/// The survey that one run would have made, from the JSON results of all its shards in any order.
pub(crate) fn merge(paths: &[PathBuf]) -> Result<Survey, Error> {
    let (mut first, mut seen, mut traces) = (None, BTreeSet::new(), Vec::new());
    for path in paths {
        let stored: Stored = read_json(path, FORMAT)?;
        let share = stored.share.ok_or_else(|| Error::NotAShard(path.clone()))?;
        let (first_path, run) = first.get_or_insert_with(|| (path, share.clone()));
        if let Some(what) = run.difference(&share) {
            return Err(Error::MismatchedShards(first_path.clone(), path.clone(), what));
        }
        if !seen.insert(share.shard.index()) {
            return Err(Error::RepeatedShard(path.clone(), share.shard));
        }
        let checked =
            |StoredTrace { name, found, notes }| Some((name, Checked { found: found?, notes }));
        traces.extend(stored.traces.into_iter().filter_map(checked));
    }
    let (count, expected) = first.map_or((1, 0), |(_, run)| (run.shard.count(), run.traces));
    if let Some(index) = (1..=count).find(|index| !seen.contains(index)) {
        return Err(Error::MissingShard(index, count));
    }
    let results = traces.len();
    let traces = BTreeMap::from_iter(traces);
    if results != expected || traces.len() != expected {
        return Err(Error::IncompleteShards(expected));
    }
    Ok(Survey { traces, share: None })
}
