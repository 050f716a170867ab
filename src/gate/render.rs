//! A ruling as terminal text, Markdown and JUnit XML.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use serde::Serialize;

use super::ruling::{Row, Status};
use super::survey::Found;
use super::{Conclusion, Ruling};
use crate::figures::counted;
use crate::report::junit::{self, Case, Ending};
use crate::text::{joined, printable};

/// A Markdown summary lists so many traces at most, as CI systems limit its size.
const SUMMARY_ROWS: usize = 200;

const IDLE: &str = "no traces were found";
const UNCHECKED: &str = "not checked, as hidden or not read as a trace";

impl Display for Status {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

impl Display for Conclusion {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.serialize(f)
    }
}

/// Printable text in which Markdown finds no markup, link or end of a cell.
fn literal(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        let harmless =
            "-,/()+%=;".contains(c) || (c == '.' && !out.to_ascii_lowercase().ends_with("www"));
        out.extend((c.is_ascii_punctuation() && !harmless).then_some('\\'));
        out.push(c);
    }
    out
}

impl Row {
    /// Why it has its status, and the reader's notes, as printable lines.
    fn details(&self) -> Vec<String> {
        let lines = match &self.found {
            None => vec!["it is in the baseline, but not among the traces".to_owned()],
            Some(Found::Unreadable(cause)) => vec![cause.clone()],
            Some(Found::Violated(reasons) | Found::Undecided(reasons)) => {
                reasons.iter().flat_map(|reason| reason.lines()).map(str::to_owned).collect()
            }
            Some(Found::Passes(_)) => {
                self.changes.iter().map(|change| change.message.clone()).collect()
            }
        };
        let notes = self.notes.iter().map(|note| format!("note: {note}"));
        lines.into_iter().chain(notes).map(|line| printable(&line)).collect()
    }
}

impl Ruling {
    fn by_status(&self) -> Vec<&Row> {
        let mut rows = Vec::from_iter(&self.traces);
        rows.sort_by_key(|row| row.status);
        rows
    }

    /// The traces that there is something to say about, worst first.
    fn notable(&self) -> Vec<&Row> {
        self.by_status()
            .into_iter()
            .filter(|row| row.status != Status::Unchanged || !row.notes.is_empty())
            .collect()
    }

    /// Such as `12 traces: 1 regressed, 11 unchanged (margin 5%)`, and then what to do next.
    fn summary(&self) -> Vec<String> {
        let rows = self.by_status();
        let groups = rows
            .chunk_by(|a, b| a.status == b.status)
            .map(|rows| format!("{} {}", rows.len(), rows[0].status));
        let (total, margin) = (counted(rows.len(), "trace"), self.margin_percent);
        let has = |status| rows.iter().any(|row| row.status == status);
        let (comparing, whole) = (self.updated.is_none(), self.share.is_none());
        let mut lines = Vec::from_iter(
            (!rows.is_empty()).then(|| format!("{total}: {} (margin {margin})", joined(groups))),
        );
        let remarks = [
            (self.idle, IDLE),
            (self.updated == Some(true), "the baseline was updated"),
            (self.updated == Some(false) && whole, "the baseline was not updated"),
            (has(Status::Regressed), "hint: if the change is meant, accept it with --update"),
            (
                has(Status::Missing) && !self.idle,
                "hint: if a trace is gone for good, drop it with --update --prune",
            ),
            (
                has(Status::New) && comparing,
                "hint: a new trace is compared with nothing until --update records it",
            ),
        ];
        lines.extend(
            remarks
                .into_iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, remark)| remark.to_owned()),
        );
        if !self.unchecked.is_empty() {
            let shown =
                joined(self.unchecked.iter().take(SUMMARY_ROWS).map(|name| printable(name)));
            let more = self.unchecked.len().saturating_sub(SUMMARY_ROWS);
            let more = if more > 0 {
                format!(" and {more} more, which --json lists")
            } else {
                String::new()
            };
            lines.push(format!("note: {UNCHECKED}: {shown}{more}"));
        }
        lines.extend(self.share.iter().map(|share| {
            format!(
                "note: this is shard {}; only --merge finds missing traces or updates the baseline",
                share.shard
            )
        }));
        lines
    }

    pub fn write_markdown(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "## helly gate: {}", self.conclusion)?;
        self.summary().iter().try_for_each(|line| writeln!(out, "\n{}", literal(line)))?;
        let rows = self.notable();
        if !rows.is_empty() {
            writeln!(out, "\n| Trace | Status | Details |\n| --- | --- | --- |")?;
        }
        for row in rows.iter().take(SUMMARY_ROWS) {
            let details =
                Vec::from_iter(row.details().iter().map(|line| literal(line.trim_start())));
            writeln!(
                out,
                "| {} | {} | {} |",
                literal(&printable(&row.name)),
                row.status,
                details.join("<br>")
            )?;
        }
        if rows.len() > SUMMARY_ROWS {
            writeln!(out, "\nand {} more", rows.len() - SUMMARY_ROWS)?;
        }
        Ok(())
    }

    /// JUnit XML, with a case for each trace and a skipped one for each other file.
    pub fn junit(&self) -> String {
        let case = |name: &str, ending, message: &str| Case {
            name: name.to_owned(),
            ending,
            message: message.to_owned(),
            details: Vec::new(),
        };
        let of_row = |row: &Row| {
            let ending = match row.status.conclusion() {
                Conclusion::Passed => Ending::Passed,
                Conclusion::Failed => Ending::Failure,
                Conclusion::Undecided | Conclusion::Unreadable => Ending::Error,
            };
            Case { details: row.details(), ..case(&row.name, ending, &row.status.to_string()) }
        };
        let mut cases = Vec::from_iter(self.traces.iter().map(of_row));
        cases.extend(self.idle.then(|| case("traces", Ending::Error, IDLE)));
        cases.extend(self.unchecked.iter().map(|name| case(name, Ending::Skipped, UNCHECKED)));
        junit::document("helly gate", &cases)
    }
}

impl Display for Ruling {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let rows = self.notable();
        for row in &rows {
            writeln!(f, "{}: {}", row.status, printable(&row.name))?;
            row.details().iter().try_for_each(|line| writeln!(f, "  {line}"))?;
        }
        if !rows.is_empty() {
            writeln!(f)?;
        }
        self.summary().iter().try_for_each(|line| writeln!(f, "{line}"))?;
        write!(f, "gate: {}", self.conclusion)
    }
}
