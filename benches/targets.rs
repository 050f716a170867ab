//! The library's hot paths, without reading or printing. `benches/measure.py` sets them beside their peers.

use std::collections::HashSet;
use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use helly::check::check;
use helly::engine::{Builtin, Plan, Step, UpdateRule, run};
use helly::solve::{Options, enclosing_ball, rounded_enclosing_ball};
use helly::trace::{Model, Point, Rule, Setting};
use helly::verify::verify_trace;

/// Standard normal points. They are also left in `target/tmp` as `NxD.csv`, for the peers.
fn gaussian(n: usize, d: usize) -> Vec<Vec<f64>> {
    let plan = Plan::new(Setting::new(1, 0, n * d, Model::Sync, Rule::Custom), 0, 1);
    let rows: Vec<Vec<f64>> =
        plan.initial_values().unwrap()[0].chunks(d).map(<[f64]>::to_vec).collect();
    let line = |row: &Vec<f64>| Vec::from_iter(row.iter().map(f64::to_string)).join(",") + "\n";
    let path = format!("{}/{n}x{d}.csv", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(path, rows.iter().map(line).collect::<String>()).unwrap();
    rows
}

fn points(rows: &[Vec<f64>]) -> Vec<Point> {
    rows.iter().cloned().map(Point::from).collect()
}

fn balls(criterion: &mut Criterion) {
    for (n, d) in [(100_000, 3), (20_000, 10), (2_000, 30), (60, 3_000)] {
        let points = points(&gaussian(n, d));
        criterion.bench_function(&format!("float-ball-{n}x{d}"), |b| {
            b.iter(|| rounded_enclosing_ball(&points))
        });
        criterion.bench_function(&format!("exact-ball-{n}x{d}"), |b| {
            b.iter(|| enclosing_ball(&points, &Options::default()))
        });
    }
}

/// For each distinct candidate ball of a view in general position, the values inside it.
fn candidates(view: &[Point], t: usize) -> Vec<Vec<Point>> {
    let (mut seen, mut open, mut found) = (HashSet::new(), vec![Vec::new()], Vec::new());
    while let Some(mut dropped) = open.pop() {
        let kept: Vec<usize> = (0..view.len()).filter(|i| !dropped.contains(i)).collect();
        let subset: Vec<Point> = kept.iter().map(|&i| view[i].clone()).collect();
        let ball = rounded_enclosing_ball(&subset).unwrap();
        let reach = |i: usize| {
            view[i].to_floats().iter().zip(&ball.center).map(|(x, c)| (x - c).powi(2)).sum::<f64>()
        };
        dropped.retain(|&i| reach(i).sqrt() > ball.radius);
        dropped.sort_unstable();
        if seen.insert(dropped.clone()) {
            let children = ball.support.iter().filter(|_| dropped.len() < t);
            open.extend(children.map(|&i| [&dropped[..], &[kept[i]]].concat()));
            found.push(subset);
        }
    }
    found
}

fn steps(criterion: &mut Criterion) {
    for (n, t, d, rule) in
        [(25, 5, 100, Rule::Mda), (100, 33, 2, Rule::Deepest), (100, 24, 3, Rule::Deepest)]
    {
        let (rows, setting) = (gaussian(n, d), Setting::new(n, t, d, Model::Sync, rule));
        let (senders, values) =
            (Vec::from_iter(0..n), Vec::from_iter(rows.iter().map(Vec::as_slice)));
        let step = Step::new(&setting, &senders, &values);
        criterion.bench_function(&format!("{rule}-{n}-{t}-{d}"), |b| {
            b.iter(|| Builtin::default().update(&step))
        });
        if rule == Rule::Deepest {
            let subsets = candidates(&points(&rows), t);
            criterion.bench_function(&format!("scratch-exact-{n}-{t}-{d}"), |b| {
                b.iter(|| {
                    subsets
                        .iter()
                        .for_each(|set| drop(black_box(enclosing_ball(set, &Options::default()))))
                })
            });
            criterion.bench_function(&format!("scratch-float-{n}-{t}-{d}"), |b| {
                b.iter(|| {
                    subsets.iter().for_each(|set| drop(black_box(rounded_enclosing_ball(set))))
                })
            });
        }
    }
}

fn executions(criterion: &mut Criterion) {
    for (n, t, d) in [(31, 10, 2), (13, 4, 10_000)] {
        let mut setting = Setting::new(n, t, d, Model::Sync, Rule::Deepest);
        setting.inflated = d > 2;
        let plan = Plan::new(setting, 3, 1);
        let trace = run(&plan, &mut Builtin::default()).unwrap().trace;
        let options = helly::check::Options::default();
        let report = check(&trace, &options.with_certificate());
        let certificate = report.certificate().unwrap();
        criterion.bench_function(&format!("run-{n}-{t}-{d}"), |b| {
            b.iter(|| run(&plan, &mut Builtin::default()))
        });
        criterion
            .bench_function(&format!("check-{n}-{t}-{d}"), |b| b.iter(|| check(&trace, &options)));
        criterion.bench_function(&format!("verify-{n}-{t}-{d}"), |b| {
            b.iter(|| verify_trace(certificate, &trace, None))
        });
    }
}

criterion_group! {
    name = targets;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800));
    targets = balls, steps, executions
}
criterion_main!(targets);
