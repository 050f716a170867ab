//! What identifies a shard's run, so that shards of different runs are never joined.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Listing;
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
    /// `flags` spells how the traces are checked.
    pub fn new(shard: Shard, flags: String, listing: &Listing) -> Self {
        // The shard that owns an unreadable trace reports it.
        let parts = |(name, path): (&String, &PathBuf)| {
            [name.clone().into_bytes(), mark(path).unwrap_or_default()]
        };
        Self {
            shard,
            traces: listing.traces.len(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            flags_digest: digest([flags.into_bytes()].into_iter()),
            traces_digest: digest(listing.traces.iter().flat_map(parts)),
        }
    }

    pub fn difference(&self, other: &Self) -> Option<&'static str> {
        let differences = [
            (self.version != other.version, "the version of helly"),
            (self.shard.count() != other.shard.count(), "the number of shards"),
            (
                self.flags_digest != other.flags_digest,
                "--ulps, --atol, --rtol, --verify, --budget or the setting flags",
            ),
            (self.traces_digest != other.traces_digest, "the names or the content of the traces"),
        ];
        differences.into_iter().find_map(|(differs, what)| differs.then_some(what))
    }
}
