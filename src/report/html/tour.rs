//! The rounds that the reader can choose among, each with its picture and what to know about it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::{Markup, html};

use super::chart::log_root;
use super::markup::named;
use super::picture::Picture;
use super::scene::{Scene, affordable};
use super::working::Origin;
use crate::check::{Failure, Report};
use crate::figures::{counted, root};
use crate::trace::{Round, Trace};

const ROUNDS: usize = 10;
const FAILING_ROUNDS: usize = 4;

/// The rounds worth a picture, the one to show first at the front.
fn choices(report: &Report, trace: &Trace) -> Vec<usize> {
    let mut failing: Vec<_> =
        report.failures.iter().filter_map(|f| Some((Reverse(f.verdict), f.round?))).collect();
    failing.sort_unstable();
    failing.dedup();
    let last = trace
        .rounds()
        .last()
        .map_or(0, |round| round.index().saturating_sub(usize::from(!report.header.is_server())));
    let settled = report
        .rounds
        .iter()
        .position(|round| round.noise_floor)
        .map(|round| round.saturating_sub(1));
    let first = trace.rounds().first().map_or(0, Round::index);
    let landmarks =
        [first, last, 1, 2].into_iter().chain(settled).chain([last / 2]).chain(3..ROUNDS);
    let wanted = failing
        .iter()
        .take(FAILING_ROUNDS)
        .map(|found| found.1)
        .chain(landmarks.filter(|round| *round <= last));
    let mut rounds = Vec::new();
    for round in wanted {
        if !rounds.contains(&round) && find(trace, round).is_some() {
            rounds.push(round);
        }
    }
    rounds.truncate(affordable(report.header.setting.n, report.header.setting.d).min(ROUNDS));
    rounds
}

fn find(trace: &Trace, round: usize) -> Option<&Round> {
    trace
        .rounds()
        .binary_search_by_key(&round, Round::index)
        .ok()
        .map(|place| &trace.rounds()[place])
}

/// Radio buttons choose the round, which needs no script.
pub(super) fn section(report: &Report, trace: &Trace) -> Markup {
    let mut rounds = choices(report, trace);
    let first = rounds.first().copied();
    rounds.sort_unstable();
    html! {
        section {
            h2 { "Inside a round" }
            @if rounds.is_empty() { p.muted { "The trace has no round to draw." } }
            div.tour { @for round in rounds.iter().filter_map(|&round| find(trace, round)) {
                @let (index, failures) = (round.index(), failures_of(report, round.index()));
                input type="radio" name="round" id={ "round-" (index) } checked[first == Some(index)];
                label for={ "round-" (index) } class=[failures.first().map(|failure| failure.verdict)] {
                    @if Some(&index) == rounds.first() { "Round " } (index)
                    @if let Some(failure) = failures.first() { small { " " (failure.verdict) } }
                }
                div.scene data-round=(index) {
                    @match Scene::new(report, round, find(trace, index + 1), &failures) {
                        Some(scene) => (explained(report, index, &scene, &failures)),
                        None => p.muted { "No value of this round is finite." },
                    }
                }
            } }
        }
    }
}

/// Violations come first, and of those the ones that name a wrong step.
fn failures_of(report: &Report, round: usize) -> Vec<&Failure> {
    let mut failures: Vec<&Failure> =
        report.failures.iter().filter(|failure| failure.round == Some(round)).collect();
    failures.sort_by_key(|failure| (Reverse(failure.verdict), failure.detail.miss().is_none()));
    failures
}

fn explained(report: &Report, round: usize, scene: &Scene, failures: &[&Failure]) -> Markup {
    let (d, picture) = (report.header.setting.d, Picture::new(report, scene, failures));
    let named = |processes: &[usize]| named(&report.header.names, processes);
    let title = match scene.subject {
        Some(process) => format!("Round {round}, as {} saw it", named(&[process])),
        None => format!("Round {round}"),
    };
    let origin = scene.working.origin.map(|origin| match origin {
        Origin::RightOutput => "the right output",
        Origin::DeepestPoint => "the deepest point",
    });
    let mut by_check = BTreeMap::<_, Vec<usize>>::new();
    for failure in failures {
        by_check
            .entry((Reverse(failure.verdict), failure.check))
            .or_default()
            .extend(failure.process);
    }
    let may_tie = failures.is_empty() && !scene.working.chosen.is_empty();
    html! {
        (picture.draw(&title))
        div {
            h3 { (title) }
            @for ((Reverse(verdict), check), processes) in &by_check {
                p class={ "verdict " (verdict) } {
                    (verdict) ": " (check) @if !processes.is_empty() { ", " (named(processes)) }
                }
            }
            @if let Some((miss, origin)) = scene.miss.as_ref().zip(origin) {
                p {
                    "The output of " (named(scene.subject.as_slice()))
                    @if *miss == 0 { " is " } @else { " lies " (root(miss)) " from " } (origin) "."
                    @if may_tie && log_root(miss) > scene.log_unit - 3.0 { " Ties and rounding allow more than one." }
                    @if picture.hides_miss() { " That is too little to see at this scale." }
                }
            }
            (picture.legend())
            @if d > 2 {
                p.muted {
                    "Projected from " (d) " dimensions onto a plane through " (origin.unwrap_or("a value of this round"))
                    @if scene.through_output { " and the offending output" }
                    ". Other points may be farther apart than they look."
                    @if !scene.working.discs.is_empty() { " Balls and safe area are cut by that plane." }
                }
            }
            @for remark in &scene.working.remarks { p.muted { (remark) } }
            @for (what, processes) in ["value", "output"].iter().zip(&scene.not_finite).filter(|lost| !lost.1.is_empty()) {
                p.muted { "Not finite, and not drawn: the " (what) " of " (named(processes)) "." }
            }
            @if scene.omitted > 0 { p.muted { "This is a sample, which leaves out " (counted(scene.omitted, "point")) "." } }
            @if report.rounds.iter().any(|summary| summary.round == round && summary.noise_floor) {
                p.muted { "This round is at the noise floor: what differences it has are mostly rounding." }
            }
        }
    }
}
