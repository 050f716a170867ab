//! Checking the traces of a listing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Listing;
use super::entry::Entry;
use super::share::Share;
use crate::Budget;
use crate::certificate::{Check, Tolerance, Verdict};
use crate::check::{Options, Report, Unverified, check_rounds};
use crate::io::{Overrides, ReadError, with_rounds};
use crate::shard::Shard;
use crate::trace::{Header, Round};

/// So many of a trace's failures are explained.
const EXPLAINED: usize = 3;

/// How each trace is checked.
pub(crate) struct Job {
    pub flags: Overrides,
    pub tolerance: Tolerance,
    /// Whether the verifier proves each verdict again.
    pub verify: bool,
    pub budget: Budget,
}

/// What came of checking one trace.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Found {
    Passes(Box<Entry>),
    Violated(Vec<String>),
    Undecided(Vec<String>),
    Unreadable(String),
}

pub(super) struct Checked {
    pub found: Found,
    /// What the reader assumed or ignored.
    pub notes: Vec<String>,
}

/// Checked traces, by name.
pub(crate) struct Survey {
    pub(super) traces: BTreeMap<String, Checked>,
    /// The names of the files that are no traces.
    pub(super) unchecked: BTreeSet<String>,
    /// Present if these are one shard's traces.
    pub(super) share: Option<Share>,
}

impl From<&Report> for Found {
    fn from(report: &Report) -> Self {
        if let Some(entry) = Entry::of(report) {
            return Self::Passes(entry.into());
        }
        let verdict = report.verdict();
        let mut failures =
            Vec::from_iter(report.failures().iter().filter(|failure| failure.verdict == verdict));
        // Where the theorem does not apply, that is the headline.
        failures.sort_by_key(|failure| failure.check != Check::Model);
        let mut reasons = Vec::from_iter(failures.iter().take(EXPLAINED).map(ToString::to_string));
        let more = failures.len() - reasons.len();
        reasons.extend(
            (more > 0).then(|| format!("and {more} more; `helly check` on this trace tells more")),
        );
        if verdict == Verdict::Violated {
            Self::Violated(reasons)
        } else {
            Self::Undecided(reasons)
        }
    }
}

impl Job {
    fn check(&self, name: &str, path: &PathBuf) -> Checked {
        let options = Options::default().with_tolerance(self.tolerance).with_budget(self.budget);
        // The path depends on the working folder, and the name does not.
        let spelling = path.display().to_string();
        let renamed = |text: String| match text.strip_prefix(&spelling) {
            Some(rest) if rest.starts_with([',', ':', ' ']) => format!("{name}{rest}"),
            _ => text,
        };
        let paths = std::slice::from_ref(path);
        let options = if self.verify { options.with_certificate() } else { options };
        let check = |header: &Header, rounds: &mut dyn Iterator<Item = Round>| {
            check_rounds(header, rounds, &options)
        };
        let checked = with_rounds(paths, &self.flags, check).and_then(|(report, notes)| {
            let found = match report {
                Ok(report) => self.judge(name, paths, &report)?,
                Err(error) => Found::Unreadable(format!("{name}: {error}")),
            };
            Ok(Checked {
                found,
                notes: notes.iter().map(|note| renamed(note.to_string())).collect(),
            })
        });
        checked.unwrap_or_else(|error| Checked {
            found: Found::Unreadable(renamed(error.to_string())),
            notes: Vec::new(),
        })
    }

    /// What `report` says of the trace in `paths`, unless the verifier is asked and does not agree.
    fn judge(&self, name: &str, paths: &[PathBuf], report: &Report) -> Result<Found, ReadError> {
        if !self.verify {
            return Ok(report.into());
        }
        let (verified, _) = with_rounds(paths, &self.flags, |_, rounds| report.verify(rounds))?;
        Ok(match verified {
            Ok(()) => report.into(),
            Err(Unverified::NoRoom(error)) => Found::Unreadable(format!("{name}: {error}")),
            Err(error @ (Unverified::Missing | Unverified::Rejected(_))) => {
                Found::Violated(vec![error.to_string()])
            }
        })
    }

    /// Checks the traces of `shard`, or all. `progress` hears of each that is done.
    pub fn survey(
        &self,
        listing: &Listing,
        shard: Option<Shard>,
        progress: impl Fn() + Sync,
    ) -> Survey {
        let traces = listing.share(shard);
        let check = |&(name, path): &(&String, &PathBuf)| {
            let checked = self.check(name, path);
            progress();
            (name.clone(), checked)
        };
        // Shards are joined only within one version, so this text need not be stable.
        let flags = format!(
            "{:?} {} {} {:?}",
            self.tolerance,
            self.verify,
            self.budget.units(),
            self.flags
        );
        // Over a bridge, a thread that waits within one trace starts no other: memory is bounded by the threads.
        Survey {
            unchecked: listing.unchecked.clone(),
            share: shard.map(|shard| Share::new(shard, flags, listing)),
            traces: traces.iter().par_bridge().map(check).collect(),
        }
    }
}
