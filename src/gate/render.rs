//! A ruling as terminal text, Markdown and JUnit XML.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use serde::Serialize;

use super::ruling::{Row, Status};
use super::survey::Found;
use super::{Conclusion, Ruling};
use crate::figures::counted;
use crate::report::junit;
use crate::text::{joined, printable};

/// A Markdown summary lists so many traces at most, as CI systems limit its size.
const SUMMARY_ROWS: usize = 200;

const IDLE: &str = "no traces were found";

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

    /// A case for each trace. What is proved wrong is a failure, and what is unknown is an error.
    pub fn write_junit(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut suite = TestSuite::new("helly gate");
        let mut add = |name: &str, conclusion: Conclusion, headline: String, details: &[String]| {
            let mut status = match conclusion {
                Conclusion::Passed => TestCaseStatus::success(),
                Conclusion::Failed => TestCaseStatus::non_success(NonSuccessKind::Failure),
                Conclusion::Undecided | Conclusion::Unreadable => {
                    TestCaseStatus::non_success(NonSuccessKind::Error)
                }
            };
            status.set_message(headline).set_description(details.join("\n"));
            let mut case = TestCase::new(printable(name), status);
            case.set_classname("helly gate");
            if conclusion == Conclusion::Passed && !details.is_empty() {
                case.set_system_out(details.join("\n"));
            }
            suite.add_test_case(case);
        };
        for row in &self.traces {
            add(&row.name, row.status.conclusion(), row.status.to_string(), &row.details());
        }
        if self.idle {
            add("traces", Conclusion::Undecided, IDLE.to_owned(), &[]);
        }
        junit::write([suite], out)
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
