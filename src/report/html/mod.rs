//! A check's report as one self-contained page, without scripts.
//!
//! Everything that is listed or drawn has a cap, so the page stays small whatever the trace.

mod area;
mod chart;
mod frame;
mod markup;
mod picture;
mod plane;
mod scene;
mod series;
mod symbol;
#[cfg(test)]
mod tests;
mod tour;
mod working;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::certificate::{Check, Verdict, describe_header};
use crate::check::{Failure, Report};
use crate::figures::{counted, listed};
use crate::io::Note;
use crate::text::joined;
use crate::trace::Trace;

use markup::clipped;

const NOTES: usize = 20;

/// The page for `report`, which was made of `trace`, read from the files `names` with `notes`.
pub(crate) fn page(report: &Report, trace: &Trace, names: &[String], notes: &[Note]) -> String {
    let source = if names.is_empty() {
        "a run that was not saved".to_owned()
    } else {
        clipped(&listed(names))
    };
    let (verdict, headline) = (report.verdict().to_string(), report.headline());
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { (report.verdict()) ": " (source) " · helly" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body { main {
                header class=(report.verdict()) {
                    p.source { "helly report on " span #source { (source) } }
                    h1 { (verdict.replace('-', " ")) " " small { (headline.strip_prefix(&verdict).unwrap_or(&headline).trim()) } }
                    dl {
                        dt { "setting" } dd { (clipped(&describe_header(&report.header))) }
                        dt { "claim" } dd { (clipped(&report.claim())) }
                    }
                    (checks(report))
                }
                (findings(report, notes))
                (tour::section(report, trace))
                section.charts { (series::size(report)) (series::drift(report)) }
                section {
                    h2 { "What was checked" }
                    dl { @for (label, text) in report.summary() { dt { (label) } dd { (text) } } }
                    details { summary { "The report as text, with the table of rounds" } pre { (report) } }
                }
                footer {
                    "helly " (env!("CARGO_PKG_VERSION")) ". Verdicts are exact; figures and pictures are rounded. "
                    "A pass speaks of this execution only."
                }
            } }
        }
    };
    page.into_string()
}

fn checks(report: &Report) -> Markup {
    let absent = joined(Check::ALL.into_iter().filter(|&check| report.verdict_of(check).is_none()));
    html! {
        ul.checks { @for check in Check::ALL {
            @if let Some(verdict) = report.verdict_of(check) {
                li class=(verdict) {
                    b { (check) } " "
                    @if verdict == Verdict::HoldsWithinTolerance { "within tolerance" } @else { (verdict) }
                }
            }
        } @if !absent.is_empty() {
            li { "left out: " (absent) }
        } }
    }
}

fn findings(report: &Report, notes: &[Note]) -> Markup {
    let leading = report.leading_failures();
    html! {
        @if !(leading.is_empty() && report.hints.is_empty() && notes.is_empty()) {
            section.findings {
                @for hint in &report.hints { p.aside { b { "Hint: " } (hint) } }
                @for (failure, more) in leading { (finding(report, failure, more)) }
                @for note in notes.iter().take(NOTES) { p.aside { b { "Note: " } (clipped(&note.to_string())) } }
                @if notes.len() > NOTES { p.aside { "and " (counted(notes.len() - NOTES, "more note")) } }
            }
        }
    }
}

fn finding(report: &Report, failure: &Failure, more: usize) -> Markup {
    html! {
        article class=(failure.verdict) {
            h3 { span { (failure.verdict) ":" } " " (failure.place()) }
            @for line in failure.explanation().lines() { p { (clipped(line)) } }
            @if let Some(line) = report.first_wrong_step(failure) { p { (line) } }
            @if more > 0 { p.muted { "and " (counted(more, "later failure")) " of this check" } }
        }
    }
}
