//! The rules that aggregate a view, straight from their definitions and over all ways to break ties.

use super::naive::{Vector, distance, subsets};
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate_root};
use crate::trace::{Middle, Model, Rule, Setting};

pub(crate) fn mean(numbers: &[Rational]) -> Rational {
    numbers.iter().sum::<Rational>() / Rational::from(numbers.len())
}

fn column(view: &[Vector], rows: &[usize], axis: usize) -> Vec<Rational> {
    let mut column = Vec::from_iter(rows.iter().map(|&row| view[row][axis].clone()));
    column.sort();
    column
}

fn median(sorted: &[Rational], setting: &Setting) -> Rational {
    let middle = [sorted[(sorted.len() - 1) / 2].clone(), sorted[sorted.len() / 2].clone()];
    match setting.tuning.middle.unwrap_or_default() {
        Middle::Mean => mean(&middle),
        Middle::Low => middle[0].clone(),
        Middle::High => middle[1].clone(),
    }
}

fn of_column(sorted: &[Rational], own: &Rational, setting: &Setting) -> Rational {
    let Setting { n, t, model, .. } = *setting;
    let trim = setting.tuning.trim.unwrap_or(t);
    let without = |count: usize| &sorted[count..sorted.len() - count];
    match setting.rule {
        Rule::Median => median(sorted, setting),
        Rule::TrimmedMean => mean(without(trim)),
        Rule::TrimmedMidpoint => {
            mean(&[sorted[trim].clone(), without(trim).last().unwrap().clone()])
        }
        Rule::WMsr => {
            let below = sorted.iter().filter(|x| *x < own).skip(trim);
            let above = sorted.iter().rev().filter(|x| *x > own).skip(trim);
            mean(&Vec::from_iter(
                below.chain(above).chain(sorted.iter().filter(|x| *x == own)).cloned(),
            ))
        }
        _ => {
            let (drop, m) = if model == Model::Async {
                (t, n - 3 * t)
            } else {
                (sorted.len() - (n - t), n - 2 * t)
            };
            let rest = without(drop);
            mean(&[mean(&rest[..m]), mean(&rest[rest.len() - m..])])
        }
    }
}

fn score(view: &[Vector], among: &[usize], row: usize, neighbors: usize) -> Rational {
    let others = among.iter().filter(|&&other| other != row);
    let mut distances = Vec::from_iter(others.map(|&other| distance(&view[row], &view[other])));
    distances.sort();
    distances.iter().take(neighbors).sum()
}

/// Every set of rows that can be left after Krum's choice is removed `turns` times.
fn remainders(
    view: &[Vector],
    left: Vec<usize>,
    neighbors: usize,
    turns: usize,
) -> Vec<Vec<usize>> {
    let mut all = vec![left];
    for turn in 0..turns {
        let after = |left: &Vec<usize>| {
            let scores = Vec::from_iter(
                left.iter()
                    .map(|&row| score(view, left, row, neighbors.saturating_sub(turn).max(1))),
            );
            let best = (0..left.len()).filter(|&place| Some(&scores[place]) == scores.iter().min());
            Vec::from_iter(best.map(|place| [&left[..place], &left[place + 1..]].concat()))
        };
        all = all.iter().flat_map(after).collect();
        all.sort();
        all.dedup();
    }
    all
}

/// Whether no row outside `inside` has a smaller key than one in it.
fn is_best(inside: &[usize], count: usize, key: impl Fn(usize) -> Rational) -> bool {
    let worst = inside.iter().map(|&row| key(row)).max().unwrap();
    (0..count).filter(|row| !inside.contains(row)).all(|row| key(row) >= worst)
}

/// Whether the rule, which is not the geometric median, can give `output`. One's own value is row 0.
pub(crate) fn is_legal(
    setting: &Setting,
    view: &[Vector],
    weights: &[Rational],
    output: &Vector,
) -> bool {
    let (size, t) = (view.len(), setting.t);
    let all = Vec::from_iter(0..size);
    let neighbors = || setting.tuning.neighbors.unwrap_or_else(|| size - t - 2);
    let axes = || 0..output.len();
    match setting.rule {
        Rule::Krum | Rule::MultiKrum => {
            let keep = if setting.rule == Rule::Krum {
                1
            } else {
                setting.tuning.keep.unwrap_or(size - t)
            };
            subsets(size, keep).iter().any(|rows| {
                let total: Rational = rows.iter().map(|&row| &weights[row]).sum();
                let sum = |axis: usize| {
                    rows.iter().map(|&row| &weights[row] * &view[row][axis]).sum::<Rational>()
                };
                axes().all(|axis| sum(axis) / &total == output[axis])
                    && is_best(rows, size, |row| score(view, &all, row, neighbors()))
            })
        }
        Rule::Bulyan => {
            remainders(view, all.clone(), neighbors(), size - 2 * t).iter().any(|left| {
                let picked = Vec::from_iter((0..size).filter(|row| !left.contains(row)));
                axes().all(|axis| {
                    let sorted = column(view, &picked, axis);
                    let middle = median(&sorted, setting);
                    subsets(sorted.len(), size - 4 * t).iter().any(|ranks| {
                        mean(&Vec::from_iter(ranks.iter().map(|&rank| sorted[rank].clone())))
                            == output[axis]
                            && is_best(ranks, sorted.len(), |rank| (&sorted[rank] - &middle).abs())
                    })
                })
            })
        }
        _ => axes().all(|axis| {
            of_column(&column(view, &all, axis), &view[0][axis], setting) == output[axis]
        }),
    }
}

pub(crate) fn sum_of_distances(view: &[Vector], x: &Vector) -> f64 {
    view.iter().map(|value| approximate_root(&distance(value, x))).sum()
}

/// The least sum of distances to small points of one or two dimensions, by nested ternary search.
pub(crate) fn least_sum_of_distances(view: &[Vector]) -> f64 {
    let at = |value: &Vector, axis: usize| value.get(axis).map_or(0.0, crate::exact::nearest_f64);
    let points = Vec::from_iter(view.iter().map(|value| [at(value, 0), at(value, 1)]));
    let least = |f: &dyn Fn(f64) -> f64| {
        let (mut low, mut high) = (-100.0, 100.0);
        for _ in 0..90 {
            let third = (high - low) / 3.0;
            if f(low + third) < f(high - third) { high -= third } else { low += third }
        }
        f(low)
    };
    least(&|x| least(&|y| points.iter().map(|point| (point[0] - x).hypot(point[1] - y)).sum()))
}
