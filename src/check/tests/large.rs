//! The paths for long vectors and for many processes, against the plain ones and the verifier.

use proptest::prelude::*;
use serde_json::Value;

use super::{certified, edited, executed, honest, nudge, record};
use crate::certificate::{Check, Verdict};
use crate::check::Report;
use crate::engine::{Adversary, Builtin, Plan, Step, UpdateRule};
use crate::testing::{awkward_points, seeded};
use crate::trace::memory::LONG;
use crate::trace::{Header, Hull, Model, NumberType, Point, Record, Rule, SERVER, Setting, Trace};

/// The least tolerance of every check, and the size of each round.
fn figures(report: &Report) -> (Value, Vec<String>) {
    let certificate = serde_json::to_value(report.certificate()).unwrap();
    let findings = certificate["proof"]["execution"]["findings"].clone();
    assert!(findings.is_array());
    (findings, report.rounds.iter().map(|round| format!("{:?}", round.radius_squared)).collect())
}

/// A round whose few columns repeat to one short of a long vector, and then `zeros` more.
fn tiled(setting: &Setting, numbers: NumberType, rows: &[Vec<f64>], zeros: usize) -> Trace {
    let setting = Setting { d: LONG - 1 + zeros, ..setting.clone() };
    let (n, is_server) = (setting.n, setting.model == Model::Server);
    let mut header = Header::new(setting, []);
    header.numbers = numbers;
    let record = |(place, row): (usize, &Vec<f64>)| {
        // Most columns are 0, which keeps the plain path quick.
        let column = |axis: usize| if axis % 61 < 2 { row[axis % row.len()] } else { 0.0 };
        let row = (0..LONG - 1).map(column).chain(std::iter::repeat_n(0.0, zeros));
        let point = match numbers {
            NumberType::F32 if zeros > 0 => Point::of_memory(Vec::from_iter(row.map(|x| x as f32))),
            _ => Point::from(Vec::from_iter(row)),
        };
        match place.checked_sub(n) {
            None => Record::new(0, place, point),
            Some(_) if is_server => Record::new(0, SERVER, point),
            Some(process) => Record::new(1, process, point),
        }
    };
    Trace::new(header, rows.iter().enumerate().map(record)).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]
    #[test]
    fn long_vectors_get_the_figures_of_short_ones(
        points in awkward_points(14..15),
        rule in prop::sample::select(vec![Rule::Median, Rule::TrimmedMean, Rule::Krum, Rule::MultiKrum, Rule::Midmeans]),
        is_single: bool,
        is_wrong: bool,
    ) {
        let numbers = if is_single { NumberType::F32 } else { NumberType::F64 };
        let rounded = |point: &Point| Vec::from_iter(point.to_floats().iter().map(|x| numbers.round(x.clamp(-numbers.largest(), numbers.largest()))));
        let mut rows = Vec::from_iter(points.iter().map(rounded));
        // `midmeans` has no views here, so only its boxes and balls are checked.
        let model = if rule == Rule::Midmeans { Model::Sync } else { Model::Server };
        let setting = Setting::new(7, 2, rows[0].len(), model, rule);
        if model == Model::Server {
            let values = Vec::from_iter(rows[..7].iter().map(Vec::as_slice));
            let right = Builtin::default().update(&Step::new(&setting, &[0, 1, 2, 3, 4, 5, 6], &values));
            let right = rounded(&right.unwrap().value.into());
            rows.truncate(8);
            if !is_wrong {
                rows[7] = right;
            }
        }
        let [short, long] = [0, 1].map(|zeros| certified(&tiled(&setting, numbers, &rows, zeros)));
        prop_assert_eq!(figures(&long), figures(&short));
    }
}

#[test]
fn on_a_line_the_windows_decide_a_round_with_many_faults() {
    let trace = honest(196, 65, 1, Model::Sync, Rule::Deepest);
    assert!(certified(&trace).verdict().passes());
    let report = certified(&edited(&trace, |_, records| nudge(record(records, 1, 0), 9.0)));
    for check in [Check::Step, Check::Replay] {
        assert_eq!(report.verdict_of(check), Some(Verdict::Violated));
    }
}

#[test]
fn convex_validity_is_decided_among_many_values() {
    let mut plan = Plan::new(Setting::new(600, 0, 2, Model::Sync, Rule::Median), 0, 1);
    plan.adversary = Adversary::Silent;
    let inputs = executed(&plan);
    let verdict = |far: f64| {
        let trace = edited(&inputs, |header, records| {
            header.setting.rule = Rule::Custom;
            header.setting.claim.hull = Some(Hull::Convex);
            let next = |(process, record): (usize, &Record)| {
                let value =
                    if process == 7 { Point::from([far, far]) } else { record.value.clone() };
                Record::new(1, process, value)
            };
            records.extend(Vec::from_iter(records.iter().enumerate().map(next)));
        });
        certified(&trace).verdict_of(Check::Validity)
    };
    assert_eq!([0.01, 50.0].map(verdict), [Some(Verdict::Holds), Some(Verdict::Violated)]);
}
