//! The two charts: the size of the correct values, and their distance from where they started.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::chart::{Chart, Sample, log_root};
use super::markup::{clipped, key};
use crate::certificate::{Check, Verdict};
use crate::check::{Report, RoundSummary};
use crate::claims::Size;
use crate::exact::{Rational, rational};
use crate::figures::{constant, counted};
use crate::findings::NOISE_FLOOR;
use crate::trace::Constant;

/// Up to so many rounds, each has a mark of its own.
const MARKED_ROUNDS: usize = 30;
/// Distances beyond this many radii get a logarithmic axis.
const LINEAR: f64 = 50.0;

fn log_of(x: &Constant) -> f64 {
    log_root(&rational(x.squared()))
}

fn logs(report: &Report, squared: impl Fn(&RoundSummary) -> Option<&Rational>) -> Vec<Sample> {
    report
        .rounds
        .iter()
        .filter_map(|round| Some((round.round, log_root(squared(round)?))))
        .collect()
}

fn stroke(class: &str) -> Markup {
    html! { path class=(class) d="M-11 0H11" {} }
}

fn patch(class: &str) -> Markup {
    html! { rect class=(class) x="-10" y="-6" width="20" height="12" {} }
}

/// The measured line with a mark at the outputs that violate one of `checks`, and the keys of that.
fn measured(
    report: &Report,
    chart: &Chart,
    samples: &[Sample],
    name: &str,
    checks: &[Check],
) -> [Markup; 2] {
    let few = samples.len() <= MARKED_ROUNDS;
    let (dot, alarm) = (
        html! { circle.dot r="3" {} },
        html! { circle.alarm.few[few] r=(if few { 5.5 } else { 3.0 }) {} },
    );
    let violated = report
        .failures
        .iter()
        .filter(|f| f.verdict == Verdict::Violated && checks.contains(&f.check));
    // A server's output is in the round of its view, and any other in the next.
    let lag = usize::from(!report.header.is_server());
    let places = violated
        .filter_map(|f| samples.binary_search_by_key(&(f.round? + lag), |sample| sample.0).ok());
    let failing: Vec<Sample> = places.map(|place| samples[place]).collect();
    let failed =
        checks.iter().filter(|&&check| report.verdict_of(check) == Some(Verdict::Violated));
    let failed = Vec::from_iter(failed.map(Check::to_string)).join(" or ");
    let drawn = html! {
        (chart.line("series", samples))
        @if few { (chart.marks(samples, &dot)) }
        (chart.marks(&failing, &alarm))
    };
    let keys = html! {
        (key(stroke("series"), name))
        @if !failing.is_empty() { (key(alarm, &format!("outputs that violate {failed}"))) }
    };
    [drawn, keys]
}

fn panel(
    id: &str,
    title: &str,
    report: &Report,
    samples: &[Sample],
    content: impl FnOnce() -> Markup,
) -> Markup {
    let lost = report.rounds.iter().filter(|round| round.radius_squared.is_none()).count();
    html! {
        figure id=(id) {
            h2 { (title) }
            @if samples.is_empty() {
                p.muted { "There is nothing to draw: that takes complete rounds of finite values, from round 0 on." }
            } @else {
                (content())
                @if lost > 0 { p.muted { "Not drawn: " (counted(lost, "round")) " with a correct value that is not finite." } }
            }
        }
    }
}

/// The radius or diameter by round, against the bound and the noise floor.
pub(super) fn size(report: &Report) -> Markup {
    let (bounds, last) = (&report.bounds, report.rounds.last().map_or(0, |last| last.round));
    let (name, title, sizes) = match bounds.claims.size {
        Size::Diameter => {
            ("diameter", "Diameter by round", logs(report, |round| round.diameter_squared.as_ref()))
        }
        Size::Radius | Size::Range | Size::Box => {
            ("radius", "Radius by round", logs(report, |round| round.radius_squared.as_ref()))
        }
    };
    panel("size", title, report, &sizes, || {
        let q = bounds
            .contraction()
            .filter(|_| matches!(bounds.claims.size, Size::Radius | Size::Diameter));
        let slope = q.map(log_of);
        let floor =
            |round: &RoundSummary| (round.round, (NOISE_FLOOR as f64 * round.delta).log10());
        let noise = report.rounds.iter().map(floor);
        let noise: Vec<Sample> = noise.filter(|sample| sample.1.is_finite()).collect();
        let limits = sizes
            .iter()
            .filter(|size| size.0 < last && size.1.is_finite() && last <= MARKED_ROUNDS);
        let limits: Vec<Sample> =
            limits.filter_map(|size| Some((size.0 + 1, size.1 + slope?))).collect();
        // The floor follows the values' norm, and may fall for ever once they are all 0.
        let last_size = sizes.iter().rfind(|size| size.1.is_finite()).map_or(0, |size| size.0);
        let floors = noise.iter().take_while(|sample| sample.0 <= last_size).map(|sample| sample.1);
        let heights: Vec<f64> = sizes.iter().chain(&limits).map(|sample| sample.1).collect();
        let chart = Chart::logarithmic(last, &heights, &Vec::from_iter(floors));
        let start = sizes.first().filter(|first| first.0 == 0 && first.1.is_finite());
        let bound = start.zip(slope).map(|(start, slope)| chart.ray("bound", start.1, slope));
        let [line, keys] = measured(
            report,
            &chart,
            &sizes,
            &format!("{name} of the correct values"),
            &[Check::Contraction],
        );
        let limit = html! { path.limit d="M-6 0H6" {} };
        let kind = if bounds.setting.claim.contraction.is_none() { "proved" } else { "claimed" };
        html! {
            (chart.draw(&format!("{title}, on a logarithmic scale"), html! {
                (chart.band("noise", &noise)) @if let Some(bound) = &bound { (bound) } (chart.marks(&limits, &limit)) (line)
            }))
            ul.legend {
                (keys)
                @if let Some(q) = q.filter(|_| bound.is_some()) {
                    (key(stroke("bound"), &clipped(&format!("{kind} bound: × {} a round", constant(q)))))
                }
                @if !limits.is_empty() { (key(limit, "limit set by the round before")) }
                @if !noise.is_empty() { (key(patch("noise"), &format!("noise floor: {NOISE_FLOOR} times the tolerance"))) }
            }
            @if bounds.claims.size == Size::Range {
                p.muted { "This rule's bound is on the range of one coordinate at a time, and is not drawn." }
            } @else if bounds.claims.size == Size::Box {
                p.muted { "This rule's bound is on the range of every coordinate, and is not drawn." }
            } @else if q.is_none() { p.muted { "No contraction is claimed." } }
        }
    })
}

/// The farthest correct value from the centre of the inputs, against the validity ball.
pub(super) fn drift(report: &Report) -> Markup {
    let (bounds, last) = (&report.bounds, report.rounds.last().map_or(0, |last| last.round));
    let is_server = report.header.is_server();
    let mut reaches = logs(report, |round| {
        if round.round == 0 && !is_server {
            round.radius_squared.as_ref()
        } else {
            round.reach_squared.as_ref()
        }
    });
    if is_server {
        // Each round has its own inputs, and so its own unit.
        let radii = BTreeMap::from_iter(logs(report, |round| round.radius_squared.as_ref()));
        reaches.retain(|reach| radii[&reach.0].is_finite());
        reaches.iter_mut().for_each(|reach| reach.1 -= radii[&reach.0]);
    }
    panel(
        "drift",
        if is_server { "Distance from the clients" } else { "Drift from the inputs" },
        report,
        &reaches,
        || {
            let ball = match bounds.validity() {
                Some(gamma) => {
                    Some((log_of(gamma), clipped(&format!("validity ball: {}", constant(gamma)))))
                }
                None => bounds
                    .has_convex_validity()
                    .then(|| (0.0, "ball around the inputs' convex hull".to_owned())),
            };
            // Equal inputs give no unit, and a validity ball that is a point.
            let radius =
                Some(if is_server { 0.0 } else { reaches[0].1 }).filter(|log| log.is_finite());
            let edge =
                ball.as_ref().map(|ball| if radius.is_some() { ball.0 } else { f64::NEG_INFINITY });
            let relative =
                || reaches.iter().map(|reach| (reach.0, reach.1 - radius.unwrap_or(0.0)));
            let heights: Vec<f64> = relative().map(|reach| reach.1).chain(edge).collect();
            let top = 10f64.powf(heights.iter().copied().fold(0.0, f64::max));
            let linear = radius.is_some() && top <= LINEAR;
            let chart = if linear {
                Chart::linear(last, top)
            } else {
                Chart::logarithmic(last, &heights, &[])
            };
            let height = |log: f64| if linear { 10f64.powf(log) } else { log };
            let samples: Vec<Sample> = relative().map(|reach| (reach.0, height(reach.1))).collect();
            let [line, keys] = measured(
                report,
                &chart,
                &samples,
                if is_server { "the server's output" } else { "farthest correct value" },
                &[Check::Drift, Check::Validity],
            );
            html! {
                (chart.draw("Distance from the centre of the inputs by round", html! {
                    @if let Some(edge) = edge.map(|edge| [0, last.max(1)].map(|round| (round, height(edge)))) {
                        (chart.band("valid", &edge)) (chart.line("bound", &edge))
                    }
                    (line)
                }))
                ul.legend { (keys) @if let Some((_, text)) = &ball { (key(patch("valid"), text)) } }
                p.muted {
                    "Distance from the centre of the correct inputs"
                    @if radius.is_some() { ", in units of their radius." } @else { ", which are all equal." }
                    @if bounds.has_convex_validity() { " Convex validity is stricter: outputs must stay in the hull itself." }
                    @if ball.is_none() { " No validity ball is claimed." }
                    @if report.verdict_of(Check::Drift) == Some(Verdict::Violated) {
                        " The drift check is stricter: each round's own validity ball must lie within the one before."
                    }
                }
            }
        },
    )
}
