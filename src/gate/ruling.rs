//! Judging a survey against a baseline.

use std::collections::BTreeSet;

use serde::Serialize;

use super::change::{Change, changes};
use super::share::Share;
use super::survey::{Checked, Found};
use super::{Baseline, Margin, Mode, Survey};

pub(super) const FORMAT: &str = "helly-gate/1";

/// How the gate ends, from best to worst. What is proved wrong outranks what is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Conclusion {
    Passed,
    Undecided,
    Unreadable,
    Failed,
}

/// What became of one trace, in the order of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Status {
    Violated,
    Regressed,
    Missing,
    Unreadable,
    Undecided,
    /// It regressed, and an update takes that as the new standard.
    Accepted,
    /// It is missing, and an update drops its entry.
    Pruned,
    New,
    /// It differs from its entry, for the better or within the margin.
    Moved,
    Unchanged,
}

impl Status {
    pub fn conclusion(self) -> Conclusion {
        match self {
            Self::Violated | Self::Regressed | Self::Missing => Conclusion::Failed,
            Self::Unreadable => Conclusion::Unreadable,
            Self::Undecided => Conclusion::Undecided,
            Self::Accepted | Self::Pruned | Self::New | Self::Moved | Self::Unchanged => {
                Conclusion::Passed
            }
        }
    }
}

#[derive(Serialize)]
pub(super) struct Row {
    pub name: String,
    pub status: Status,
    pub changes: Vec<Change>,
    /// `None` if the trace is gone.
    pub found: Option<Found>,
    pub notes: Vec<String>,
}

/// The gate's result. It displays as on a terminal, and serializes as the JSON output.
#[derive(Serialize)]
pub(crate) struct Ruling {
    format: &'static str,
    pub conclusion: Conclusion,
    pub(super) margin_percent: Margin,
    /// Whether the baseline is to be replaced; `None` unless an update was asked for.
    pub(super) updated: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) share: Option<Share>,
    /// In the order of their names.
    pub(super) traces: Vec<Row>,
    /// The names of the files that are no traces.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(super) unchecked: BTreeSet<String>,
    /// Whether the whole run found no trace. One shard of several may well have none.
    #[serde(skip)]
    pub(super) idle: bool,
}

impl Survey {
    pub fn judge(self, baseline: &Baseline, margin: Margin, mode: Mode) -> Ruling {
        let Self { traces, unchecked, share } = self;
        let idle = share.as_ref().map_or(traces.len(), |share| share.traces) == 0;
        // A shard cannot tell a missing trace from another shard's, so that is left to the merge.
        let gone =
            baseline.entries.keys().filter(|name| share.is_none() && !traces.contains_key(*name));
        let status = if mode == (Mode::Update { prune: true }) && !idle {
            Status::Pruned
        } else {
            Status::Missing
        };
        let row = |name: &String| Row {
            name: name.clone(),
            status,
            changes: vec![],
            found: None,
            notes: vec![],
        };
        let mut rows: Vec<Row> = gone.map(row).collect();

        for (name, Checked { found, notes }) in traces {
            let known = baseline.entries.get(&name);
            let changes = match (known, &found) {
                (Some(was), Found::Passes(now)) => changes(was, now, margin),
                _ => Vec::new(),
            };
            let status = match found {
                Found::Violated(_) => Status::Violated,
                Found::Undecided(_) => Status::Undecided,
                Found::Unreadable(_) => Status::Unreadable,
                Found::Passes(_) if known.is_none() => Status::New,
                Found::Passes(_) if changes.is_empty() => Status::Unchanged,
                Found::Passes(_) if !changes.iter().any(|change| change.regression) => {
                    Status::Moved
                }
                Found::Passes(_) if mode == Mode::Compare => Status::Regressed,
                Found::Passes(_) => Status::Accepted,
            };
            rows.push(Row { name, status, changes, found: Some(found), notes });
        }
        rows.sort_by(|a, b| a.name.cmp(&b.name));

        let least = if idle { Conclusion::Undecided } else { Conclusion::Passed };
        let conclusion = rows.iter().map(|row| row.status.conclusion()).fold(least, Ord::max);
        let updated =
            (mode != Mode::Compare).then_some(conclusion == Conclusion::Passed && share.is_none());
        Ruling {
            format: FORMAT,
            conclusion,
            margin_percent: margin,
            updated,
            share,
            traces: rows,
            unchecked,
            idle,
        }
    }
}

impl Ruling {
    /// The baseline to write. An update is all or nothing.
    pub fn baseline(&self) -> Option<Baseline> {
        let entry = |row: &Row| match &row.found {
            Some(Found::Passes(entry)) => Some((row.name.clone(), (**entry).clone())),
            _ => None,
        };
        (self.updated == Some(true)).then(|| Baseline {
            entries: self.traces.iter().filter_map(entry).collect(),
            is_first_format: false,
        })
    }
}
