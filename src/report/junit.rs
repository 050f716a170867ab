//! Reports as JUnit XML.

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use crate::certificate::{Check, Verdict};
use crate::check::Report;

/// A case explains so many failures at most.
const EXPLAINED: usize = 20;

/// A case for each check: a violation is a failure, undecided is an error, and left out is skipped.
pub(crate) fn suite(name: &str, report: &Report) -> TestSuite {
    let (mut suite, left_out) = (TestSuite::new(name), report.left_out());
    for check in Check::ALL {
        let mut status = match report.verdict_of(check) {
            None => TestCaseStatus::skipped(),
            Some(Verdict::Violated) => TestCaseStatus::non_success(NonSuccessKind::Failure),
            Some(Verdict::Undecided) => TestCaseStatus::non_success(NonSuccessKind::Error),
            Some(Verdict::Holds | Verdict::HoldsWithinTolerance) => TestCaseStatus::success(),
        };
        let failures: Vec<_> = report
            .failures()
            .iter()
            .filter(|failure| failure.check == check)
            .take(EXPLAINED)
            .collect();
        if let Some(first) = failures.first() {
            status.set_message(format!("{}: {}", first.verdict, first.place()));
            status.set_description(
                failures.iter().map(|failure| format!("{failure}\n")).collect::<String>(),
            );
        } else if let Some((_, reason)) = left_out.iter().find(|(other, _)| *other == check) {
            status.set_message(reason.to_string());
        }
        let mut case = TestCase::new(check.to_string(), status);
        case.set_classname(name);
        suite.add_test_case(case);
    }
    suite
}

pub(crate) fn write(
    suites: impl IntoIterator<Item = TestSuite>,
    out: &mut dyn std::io::Write,
) -> std::io::Result<()> {
    let mut report = quick_junit::Report::new("helly");
    report.add_test_suites(suites);
    report.serialize(out).map_err(std::io::Error::other)
}
