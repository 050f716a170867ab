//! Medians, trimmed means and Krum in plain floats: the hunt acquits each, and convicts two mistakes
//! in each.

use helly::certificate::Check;
use helly::engine::Step;
use helly::hunt::Hunt;
use helly::trace::{Model, Rule, Setting};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Bug {
    None,
    /// Drops values by their place in the view, and does not sort.
    CutsByPosition,
    MergesDuplicates,
    UpperMiddle,
    /// Drops one value too few from the top.
    OffByOne,
    /// Trims t from each end, whatever one's own value or the size of the view.
    AlwaysTrims,
    /// Adds distances, and not their squares.
    PlainDistances,
    Cancellation,
    ScoresOnce,
    /// Counts itself among its neighbours.
    OwnNeighbor,
    FewIterations,
    /// Divides by a distance of 0.
    NoSmoothing,
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

fn median(sorted: &[f64], bug: Bug) -> f64 {
    let upper = sorted[sorted.len() / 2];
    if bug == Bug::UpperMiddle { upper } else { (sorted[(sorted.len() - 1) / 2] + upper) / 2.0 }
}

fn of_column(step: &Step, axis: usize, bug: Bug) -> f64 {
    let Setting { n, t, rule, .. } = *step.setting;
    let mut all = Vec::from_iter(step.values.iter().map(|value| value[axis]));
    if bug != Bug::CutsByPosition {
        all.sort_by(f64::total_cmp);
    }
    if bug == Bug::MergesDuplicates {
        all.dedup();
    }
    let without = |low: usize, high: usize| {
        let end = all.len().saturating_sub(high.saturating_sub((bug == Bug::OffByOne).into()));
        if low < end { &all[low..end] } else { &all[..] }
    };
    match rule {
        Rule::Median => median(&all, bug),
        Rule::TrimmedMean => mean(without(t, t)),
        Rule::TrimmedMidpoint => (without(t, t)[0] + without(t, t).last().unwrap()) / 2.0,
        Rule::WMsr if bug == Bug::AlwaysTrims => mean(without(t, t)),
        Rule::WMsr => {
            let own = step.values[step.senders.binary_search(&step.process).unwrap()][axis];
            let count = |is_beyond: fn(&f64, &f64) -> bool| {
                all.iter().filter(|x| is_beyond(x, &own)).count().min(t)
            };
            mean(without(count(f64::lt), count(f64::gt)))
        }
        _ => {
            let drop = if bug == Bug::AlwaysTrims { t } else { all.len() - (n - t) };
            let rest = without(drop, drop);
            let m = (n - 2 * t).min(rest.len());
            (mean(&rest[..m]) + mean(&rest[rest.len() - m..])) / 2.0
        }
    }
}

fn squared(a: &[f64], b: &[f64], bug: Bug) -> f64 {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(x, y)| x * y).sum::<f64>();
    let difference = Vec::from_iter(a.iter().zip(b).map(|(x, y)| x - y));
    match bug {
        Bug::Cancellation => dot(a, a) + dot(b, b) - 2.0 * dot(a, b),
        Bug::PlainDistances => dot(&difference, &difference).sqrt(),
        _ => dot(&difference, &difference),
    }
}

/// The best first.
fn ranked<'a>(values: &[&'a [f64]], t: usize, bug: Bug) -> Vec<&'a [f64]> {
    let count = values.len().saturating_sub(t + 2).max(1) + usize::from(bug != Bug::OwnNeighbor);
    let score = |value: &[f64]| {
        let mut distances = Vec::from_iter(values.iter().map(|other| squared(value, other, bug)));
        distances.sort_by(f64::total_cmp);
        distances.iter().take(count).sum::<f64>()
    };
    let mut ranked = values.to_vec();
    ranked.sort_by(|a, b| score(a).total_cmp(&score(b)));
    ranked
}

fn bulyan(step: &Step, bug: Bug) -> Vec<f64> {
    let t = step.setting.t;
    let mut left = ranked(step.values, t, bug);
    let mut picks = Vec::new();
    while left.len() > 2 * t {
        picks.push(left.remove(0));
        if bug != Bug::ScoresOnce {
            left = ranked(&left, t, bug);
        }
    }
    let around_median = |axis: usize| {
        let mut column = Vec::from_iter(picks.iter().map(|value| value[axis]));
        column.sort_by(f64::total_cmp);
        let middle = median(&column, bug);
        column.sort_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs()));
        mean(&column[..column.len() - 2 * t])
    };
    (0..step.setting.d).map(around_median).collect()
}

/// From the first value.
fn weiszfeld(step: &Step, bug: Bug) -> Vec<f64> {
    let mut x = step.values[0].to_vec();
    for _ in 0..if bug == Bug::FewIterations { 3 } else { 100 } {
        let least = if bug == Bug::NoSmoothing { 0.0 } else { 1e-6 };
        let weights = Vec::from_iter(
            step.values.iter().map(|value| 1.0 / squared(value, &x, bug).sqrt().max(least)),
        );
        let sum = |axis: usize| {
            step.values
                .iter()
                .zip(&weights)
                .map(|(value, weight)| value[axis] * weight)
                .sum::<f64>()
        };
        x = (0..x.len()).map(|axis| sum(axis) / weights.iter().sum::<f64>()).collect();
    }
    x
}

fn update(step: &Step, bug: Bug) -> Vec<f64> {
    let Setting { t, d, rule, .. } = *step.setting;
    match rule {
        Rule::Krum => ranked(step.values, t, bug)[0].to_vec(),
        Rule::MultiKrum => {
            let best = &ranked(step.values, t, bug)
                [..step.values.len() - t + usize::from(bug == Bug::OffByOne)];
            (0..d).map(|axis| mean(&Vec::from_iter(best.iter().map(|value| value[axis])))).collect()
        }
        Rule::Bulyan => bulyan(step, bug),
        Rule::GeometricMedian => weiszfeld(step, bug),
        _ => (0..d).map(|axis| of_column(step, axis, bug)).collect(),
    }
}

const CASES: [(Rule, Model, usize, [Bug; 2]); 9] = [
    (Rule::Midmeans, Model::Sync, 5, [Bug::AlwaysTrims, Bug::OffByOne]),
    (Rule::Median, Model::Server, 4, [Bug::UpperMiddle, Bug::MergesDuplicates]),
    (Rule::TrimmedMean, Model::Async, 5, [Bug::CutsByPosition, Bug::MergesDuplicates]),
    (Rule::TrimmedMidpoint, Model::Sync, 4, [Bug::OffByOne, Bug::CutsByPosition]),
    (Rule::WMsr, Model::Open, 5, [Bug::AlwaysTrims, Bug::OffByOne]),
    (Rule::Krum, Model::Server, 6, [Bug::Cancellation, Bug::PlainDistances]),
    (Rule::MultiKrum, Model::Sync, 6, [Bug::OffByOne, Bug::OwnNeighbor]),
    (Rule::Bulyan, Model::Server, 8, [Bug::ScoresOnce, Bug::UpperMiddle]),
    (Rule::GeometricMedian, Model::Server, 5, [Bug::FewIterations, Bug::NoSmoothing]),
];

fn hunt(rule: Rule, model: Model, n: usize, budget: u64) -> Hunt {
    let mut hunt = Hunt::new(Setting::new(n, 1, 2, model, rule), 1, budget);
    hunt.arena.finite = true;
    hunt
}

#[test]
fn two_mistakes_in_each_rule_are_convicted() {
    for (rule, model, n, bugs) in CASES {
        for bug in bugs {
            let outcome = hunt(rule, model, n, 3000).run(&mut |step: &Step| update(step, bug));
            let trial = outcome.unwrap().worst.unwrap();
            let check = if bug == Bug::NoSmoothing { Check::Validity } else { Check::Replay };
            assert_eq!(
                trial.violation().map(|failure| failure.check),
                Some(check),
                "{rule} {bug:?}"
            );
        }
    }
}

/// Plain Weiszfeld stalls near a value, so it is no right geometric median.
#[test]
fn plain_float_code_is_acquitted() {
    for (rule, model, n, _) in CASES.iter().filter(|case| case.0 != Rule::GeometricMedian) {
        let hunt = hunt(*rule, *model, *n, 150);
        super::library::assert_acquitted(&hunt, &mut |step: &Step| update(step, Bug::None));
    }
}
