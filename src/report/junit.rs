//! Reports as JUnit XML, with only the elements and attributes that Jenkins' schema allows.

use maud::{Markup, PreEscaped, html};

use crate::certificate::{Check, Verdict};
use crate::check::Report;
use crate::text::printable;

/// A case explains so many failures at most.
const EXPLAINED: usize = 20;

/// How a case ends. What is proved wrong is a failure, and what is unknown is an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Passed,
    Skipped,
    Failure,
    Error,
}

pub(crate) struct Case {
    pub name: String,
    pub ending: Ending,
    pub message: String,
    /// Lines that say more.
    pub details: Vec<String>,
}

/// A case for each check.
pub(crate) fn cases(report: &Report) -> Vec<Case> {
    let left_out = report.left_out();
    let case = |check: Check| {
        let ending = match report.verdict_of(check) {
            None => Ending::Skipped,
            Some(Verdict::Violated) => Ending::Failure,
            Some(Verdict::Undecided) => Ending::Error,
            Some(Verdict::Holds | Verdict::HoldsWithinTolerance) => Ending::Passed,
        };
        let failures = report.failures().iter().filter(|failure| failure.check == check);
        let mut failures = Vec::from_iter(failures);
        failures.sort_by_key(|failure| failure.verdict != Verdict::Violated);
        failures.truncate(EXPLAINED);
        let failed = failures.first().map(|first| format!("{}: {}", first.verdict, first.place()));
        let reason = left_out.iter().find(|(other, _)| *other == check);
        let message = failed.or(reason.map(|(_, reason)| reason.to_string())).unwrap_or_default();
        let explanations = Vec::from_iter(failures.iter().map(ToString::to_string));
        let details =
            explanations.iter().flat_map(|text| text.lines()).map(str::to_owned).collect();
        Case { name: check.to_string(), ending, message, details }
    };
    Check::ALL.map(case).into()
}

/// A document with one suite.
pub(crate) fn document(suite: &str, cases: &[Case]) -> String {
    let count = |ending| cases.iter().filter(|case| case.ending == ending).count();
    let (failures, errors) = (count(Ending::Failure), count(Ending::Error));
    let suite = printable(suite);
    let markup = html! {
        (PreEscaped(r#"<?xml version="1.0" encoding="UTF-8"?>"#)) "\n"
        testsuites name="helly" tests=(cases.len()) failures=(failures) errors=(errors) {
            "\n  "
            testsuite name=(suite) tests=(cases.len()) skipped=(count(Ending::Skipped)) errors=(errors) failures=(failures) {
                @for case in cases { "\n    " (case.markup(&suite)) }
                "\n  "
            }
            "\n"
        }
        "\n"
    };
    markup.into_string()
}

impl Case {
    fn markup(&self, suite: &str) -> Markup {
        let message = printable(&self.message);
        let details = Vec::from_iter(self.details.iter().map(|line| printable(line))).join("\n");
        html! {
            testcase name=(printable(&self.name)) classname=(suite) {
                @match self.ending {
                    Ending::Passed => @if !details.is_empty() { system-out { (details) } },
                    Ending::Skipped => skipped message=(message) {},
                    Ending::Failure => failure message=(message) { (details) },
                    Ending::Error => error message=(message) { (details) },
                }
            }
        }
    }
}
