//! Joining the results of shards into the survey of one run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde::Deserialize;

use super::ruling::FORMAT;
use super::share::Share;
use super::survey::{Checked, Found};
use super::{Error, Survey, read_json};

/// What a merge reads of a shard's JSON. The shard's own ruling is made again.
#[derive(Deserialize)]
struct Stored {
    share: Option<Share>,
    traces: Vec<StoredTrace>,
    #[serde(default)]
    unchecked: BTreeSet<String>,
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
    let mut unchecked = BTreeSet::new();
    for path in paths {
        let stored: Stored = read_json(path, &[FORMAT])?;
        let share = stored.share.ok_or_else(|| Error::NotAShard(path.clone()))?;
        let (first_path, run) = first.get_or_insert_with(|| (path, share.clone()));
        if let Some(what) = run.difference(&share) {
            return Err(Error::MismatchedShards(first_path.clone(), path.clone(), what));
        }
        if !seen.insert(share.shard.index()) {
            return Err(Error::RepeatedShard(path.clone(), share.shard));
        }
        unchecked.extend(stored.unchecked);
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
    Ok(Survey { traces, unchecked, share: None })
}
