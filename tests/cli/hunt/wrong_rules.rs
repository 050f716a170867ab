//! Rules with one planted fault each, and the honest rule that most of them derive from.
//!
//! The file uses only helly's public API, so that the fuzz targets can include it.

use helly::engine::{Builtin, Step, UpdateRule};
use helly::solve::{self, Options};
use helly::trace::{Ball, Model, Point, Rule, Setting};

/// An update rule without state.
pub type Function = fn(&Step) -> Vec<f64>;

/// A rule that claims to be what its setting names, and is not.
pub struct WrongRule {
    pub name: &'static str,
    pub setting: Setting,
    pub rule: Function,
    /// Whether it is wrong on ordinary views, and not only on special ones.
    pub gross: bool,
}

pub fn wrong_rules() -> Vec<WrongRule> {
    let averaging = Setting::new(5, 1, 2, Model::Sync, Rule::Mda);
    let asynchronous = Setting::new(8, 1, 2, Model::Async, Rule::Mda);
    let deepest = Setting::new(7, 2, 2, Model::Sync, Rule::Deepest);
    let inflated = Setting::new(4, 1, 3, Model::Sync, Rule::Deepest).with_inflation();
    let mut claimed = Setting::new(4, 1, 2, Model::Sync, Rule::Custom);
    claimed.claim.validity = "1".parse().ok();
    let gross = |name, setting: &Setting, rule| WrongRule {
        name,
        setting: setting.clone(),
        rule,
        gross: true,
    };
    let subtle =
        |name, setting: &Setting, rule| WrongRule { gross: false, ..gross(name, setting, rule) };
    vec![
        gross("plain-mean", &averaging, |step| mean(&finite(step))),
        gross("drops-one-too-many", &averaging, |step| {
            mda(&finite(step), kept(step) - 1, distance)
        }),
        gross("drops-one-too-few", &deepest, one_fault_fewer),
        gross("sync-size-in-async", &asynchronous, |step| mda(&finite(step), 7, distance)),
        gross("inflation-left-out", &inflated, |step| deepest_point(step, "1")),
        gross("lambda-squared", &inflated, |step| deepest_point(step, "9/4")),
        gross("loop-stopped-early", &averaging, last_subset_skipped),
        gross("f32-arithmetic", &averaging, |step| {
            honest_mda(step).iter().map(|&x| f64::from(x as f32)).collect()
        }),
        gross("manhattan-distance", &averaging, |step| mda(&finite(step), kept(step), manhattan)),
        gross("nan-averaged-in", &averaging, |step| mda(step.values, kept(step), distance)),
        subtle("nan-read-as-zero", &averaging, nan_as_zero),
        subtle("duplicates-merged", &averaging, duplicates_merged),
        subtle("expanded-distances", &averaging, |step| mda(&finite(step), kept(step), expanded)),
        subtle("overflow-on-1e200", &averaging, |step| mda(&finite(step), kept(step), newton_root)),
        subtle("overflow-when-first", &averaging, scaled_by_first),
        subtle("absolute-epsilon", &averaging, |step| {
            mda(&finite(step), kept(step), |a, b| distance(a, b).max(1e-12))
        }),
        subtle("median-claims-the-ball", &claimed, median),
    ]
}

/// Minimum-diameter averaging as anyone would write it.
pub fn honest_mda(step: &Step) -> Vec<f64> {
    mda(&finite(step), kept(step), distance)
}

fn finite<'a>(step: &Step<'a>) -> Vec<&'a [f64]> {
    step.values.iter().copied().filter(|value| value.iter().all(|x| x.is_finite())).collect()
}

fn kept(step: &Step) -> usize {
    let Setting { n, t, model, .. } = *step.setting;
    if model == Model::Sync { n - t } else { finite(step).len() - t }
}

fn mean(values: &[&[f64]]) -> Vec<f64> {
    (0..values[0].len())
        .map(|axis| values.iter().map(|value| value[axis]).sum::<f64>() / values.len() as f64)
        .collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()
}

fn manhattan(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| (x - y).abs()).sum()
}

/// ‖a‖² + ‖b‖² − 2a·b cancels far from the origin. Overflow is handled, so that is its only fault.
fn expanded(a: &[f64], b: &[f64]) -> f64 {
    let squared = dot(a, a) + dot(b, b) - 2.0 * dot(a, b);
    if squared.is_finite() { squared.max(0.0).sqrt() } else { f64::INFINITY }
}

/// A step of Newton's method turns an overflow into ∞/∞, and `max` passes over a NaN.
fn newton_root(a: &[f64], b: &[f64]) -> f64 {
    let root = distance(a, b);
    (root + root * root / root) / 2.0
}

fn subsets<'a>(values: &[&'a [f64]], size: usize) -> Vec<Vec<&'a [f64]>> {
    let members =
        |mask: u32| (0..values.len()).filter(|i| mask >> i & 1 == 1).map(|i| values[i]).collect();
    (0..1u32 << values.len())
        .filter(|mask| mask.count_ones() as usize == size)
        .map(members)
        .collect()
}

fn narrowest_mean(subsets: &[Vec<&[f64]>], distance: impl Fn(&[f64], &[f64]) -> f64) -> Vec<f64> {
    let diameter = |subset: &[&[f64]]| {
        subset.iter().flat_map(|a| subset.iter().map(|b| distance(a, b))).fold(0.0, f64::max)
    };
    let measured = subsets.iter().map(|subset| (diameter(subset), subset));
    mean(measured.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1)
}

fn mda(values: &[&[f64]], size: usize, distance: impl Fn(&[f64], &[f64]) -> f64) -> Vec<f64> {
    narrowest_mean(&subsets(values, size), distance)
}

fn last_subset_skipped(step: &Step) -> Vec<f64> {
    let subsets = subsets(&finite(step), kept(step));
    narrowest_mean(&subsets[..(subsets.len() - 1).max(1)], distance)
}

fn nan_as_zero(step: &Step) -> Vec<f64> {
    let cleaned =
        |value: &&[f64]| Vec::from_iter(value.iter().map(|&x| if x.is_finite() { x } else { 0.0 }));
    let values = Vec::from_iter(step.values.iter().map(cleaned));
    mda(&Vec::from_iter(values.iter().map(Vec::as_slice)), kept(step), distance)
}

/// Keeps the view in a set, where equal values of two senders count once.
fn duplicates_merged(step: &Step) -> Vec<f64> {
    let mut values = finite(step);
    values.sort_by(|a, b| a.partial_cmp(b).unwrap());
    values.dedup();
    mda(&values, kept(step).min(values.len()), distance)
}

/// Like byzpy's MDA, it is broken by a huge value from the first sender and by no other: here
/// distances are in units of that value's norm, which overflows.
fn scaled_by_first(step: &Step) -> Vec<f64> {
    let unit = dot(step.values[0], step.values[0]).sqrt().max(1.0);
    mda(&finite(step), kept(step), |a, b| distance(a, b) / unit)
}

/// The median of each coordinate stays in the box of the correct values, but not in their ball.
fn median(step: &Step) -> Vec<f64> {
    let middle = |axis: usize| {
        let mut column = Vec::from_iter(finite(step).iter().map(|value| value[axis]));
        column.sort_by(f64::total_cmp);
        column[column.len() / 2]
    };
    (0..step.setting.d).map(middle).collect()
}

fn one_fault_fewer(step: &Step) -> Vec<f64> {
    let (mut setting, values) = (step.setting.clone(), finite(step));
    setting.t = (setting.t - 1).max(setting.n - values.len());
    Builtin::default().update(&Step::new(&setting, step.senders, step.values)).unwrap().value
}

/// The deepest point of the candidate balls, with their squared radii multiplied by `factor`.
/// The right factor is λ² = 3/2.
fn deepest_point(step: &Step, factor: &str) -> Vec<f64> {
    let (options, factor) = (Options::default(), factor.parse::<helly::BigRational>().unwrap());
    let ball = |subset: &Vec<&[f64]>| {
        let points = Vec::from_iter(subset.iter().map(|value| Point::from(value.to_vec())));
        let ball = solve::enclosing_ball(&points, &options).unwrap();
        Ball {
            center: ball.center.into_iter().collect(),
            radius_squared: ball.radius_squared * &factor,
        }
    };
    let balls = Vec::from_iter(subsets(&finite(step), kept(step)).iter().map(ball));
    Point::from_iter(solve::intersect(&balls, &options.with_beta(1)).unwrap().point).to_floats()
}
