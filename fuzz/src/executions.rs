//! Executions of every rule: honest ones, and ones that are wrong, illegal or incomplete.

use std::collections::BTreeMap;

use helly::Budget;
use helly::solve::{self, Value};
use helly::theory::Bounds;
use helly::trace::{
    Constant, Header, Measure, Model, Number, NumberType, Point, Record, Rule, Setting, Trace,
};

use crate::shapes::nearest_half;
use crate::{Choices, Cloud};

const CONSTANTS: [&str; 8] = ["1", "1/2", "sqrt(2)", "1.01", "sqrt(3)", "0", "sqrt(1/2)", "7"];
const MOST_PROCESSES: usize = 9;

/// A trace, and what is known of it.
pub struct Execution {
    /// The trace.
    pub trace: Trace,
    /// Whether a built-in rule ran as it should, where its theorem applies.
    pub honest: bool,
}

fn constant(choices: &mut Choices) -> Constant {
    choices.pick(&CONSTANTS).parse().unwrap()
}

/// A valid setting of any rule, mostly at the least n that its theorem allows.
pub fn setting(choices: &mut Choices) -> Setting {
    let (rule, model) = (choices.pick(Rule::ALL), choices.pick(Model::ALL));
    let mut setting =
        Setting::new(0, choices.pick(&[1, 1, 2, 0]), choices.pick(&[2, 1, 2, 3, 6]), model, rule);
    let (flag, first, second) = (choices.one_in(2), constant(choices), constant(choices));
    match rule {
        Rule::Deepest | Rule::Adaptive => {
            setting.inflated = flag;
            setting.beta =
                (flag && second != Constant::one() && first == Constant::one()).then_some(2);
            setting.alpha = if second == Constant::one() { first } else { Constant::one() };
        }
        Rule::Custom => {
            setting.claim.measure = if flag { Measure::Diameter } else { Measure::Radius };
            (setting.claim.contraction, setting.claim.validity) = (Some(first), Some(second));
        }
        Rule::MendesHerlihy => setting.rounds_per_axis = 1 + usize::from(flag),
        Rule::TrimmedMean | Rule::TrimmedMidpoint | Rule::WMsr => {
            setting.tuning.trim = flag.then_some(1)
        }
        Rule::Krum | Rule::MultiKrum => setting.tuning.neighbors = flag.then_some(2),
        _ => {}
    }
    // Servers are in the target `executions`.
    setting.n = MOST_PROCESSES;
    if model == Model::Server || setting.validate().is_err() {
        setting.model = Model::Sync;
    }
    let least = Bounds::of(&setting).least_n().unwrap_or(3);
    setting.n = (least + choices.pick(&[1, 1, 2, 3, 0]) - 1).clamp(setting.t + 1, MOST_PROCESSES);
    setting
}

/// Runs a rule for a round or two, and then tampers with the trace up to three times.
pub fn execution(choices: &mut Choices) -> Execution {
    let setting = setting(choices);
    let Setting { n, t, d, model, .. } = setting;
    let (first, faults) = (choices.below(n), t.saturating_sub(choices.below(2)));
    let faulty = (0..faults).filter(|_| model != Model::NonSplit).map(|i| (first + i) % n);
    let mut header = Header::new(setting.clone(), faulty);
    header.numbers = choices.pick(NumberType::ALL);
    // Exact outputs grow too long for a second round.
    let rounds = if choices.one_in(3) && header.numbers != NumberType::Exact { 2 } else { 1 };
    let edits = Vec::from_iter((0..choices.below(4)).map(|_| choices.bytes::<6>()));
    let mut honest = edits.is_empty() && Bounds::of(&setting).applies();

    let mut cloud = Cloud::new(choices, d, header.numbers);
    let (mut values, mut records) = (cloud.points(choices, n), Vec::new());
    for round in 0..rounds {
        for &process in &header.faulty {
            values[process] =
                if choices.one_in(8) { vec![f64::NAN; d].into() } else { cloud.point(choices) };
            records.push(Record::new(round, process, values[process].clone()));
        }
        let (core, mut next, mut outputs) =
            (core(choices, &header, &values), values.clone(), BTreeMap::new());
        for process in header.correct() {
            let extra = choices.wide();
            let mut view =
                Vec::from_iter((0..n).filter(|s| core.contains(s) || extra >> s & 1 == 1));
            if setting.rule == Rule::WMsr {
                // One's own value comes first.
                view.retain(|&sender| sender != process);
                view.insert(0, process);
            }
            let heard = Vec::from_iter(view.iter().map(|&sender| values[sender].clone()));
            let output =
                outputs.entry(view.clone()).or_insert_with(|| output(&header, round, &heard));
            honest &= output.is_some();
            next[process] = output.clone().unwrap_or_else(|| heard[0].clone());
            records.push(Record::new(round, process, values[process].clone()).with_view(view));
        }
        values = next;
    }
    records.extend(
        header.correct().map(|process| Record::new(rounds, process, values[process].clone())),
    );

    let mut trace = Trace::new(header, records).unwrap();
    for edit in edits {
        let (mut header, mut records) = trace.clone().into_parts();
        tamper(&mut Choices(&edit), &mut header, &mut records);
        trace = Trace::new(header, records).unwrap_or(trace);
    }
    Execution { trace, honest }
}

/// The senders that every process hears.
fn core(choices: &mut Choices, header: &Header, values: &[Point]) -> Vec<usize> {
    let Setting { n, t, model, .. } = header.setting;
    let first = choices.below(n);
    let finite = (0..n).map(|i| (first + i) % n).filter(|&sender| values[sender].is_finite());
    match model {
        Model::Sync => header.correct().collect(),
        Model::Async => finite.take(n - t).collect(),
        _ => vec![first],
    }
}

/// The rule's output in the header's number type, if it has one.
fn output(header: &Header, round: usize, view: &[Point]) -> Option<Point> {
    let options = solve::Options::default().with_budget(Budget::new(20_000)).in_round(round);
    let (value, rational): (Point, _) =
        match solve::step(view, &header.setting, &options).ok()?.value? {
            Value::Exact(value) => (value.into_iter().collect(), true),
            Value::Rounded(value) => (value.into(), false),
        };
    match header.numbers {
        NumberType::Exact => rational.then_some(value),
        NumberType::F32 => {
            Some(value.coordinates().map(|x| Number::from(f64::from(x.to_f64() as f32))).collect())
        }
        NumberType::F64 => Some(value.to_floats().into()),
        half => Some(value.coordinates().map(|x| nearest_half(x.to_f64(), half)).collect()),
    }
}

/// Makes one change, which may leave no valid trace.
fn tamper(choices: &mut Choices, header: &mut Header, records: &mut Vec<Record>) {
    let (kind, count) = (choices.below(16), records.len());
    if count == 0 {
        return;
    }
    let (at, other) = (count - 1 - choices.below(count), records[choices.below(count)].clone());
    let (record, process) = (&mut records[at], choices.below(header.setting.n));
    match kind {
        0..=3 => {
            let mut value = Vec::from_iter(record.value.coordinates());
            let x = value[process % header.setting.d].to_f64();
            let ulps = choices.pick(&[
                1.0,
                15.0,
                16.0,
                17.0,
                -33.0,
                1e4,
                1e9,
                1e15,
                f64::INFINITY,
                f64::NAN,
            ]);
            value[process % header.setting.d] = (x + (x.next_up() - x) * ulps).into();
            record.value = value.into_iter().collect();
        }
        4 => record.value = other.value,
        5 => record.view = other.view,
        6 => record.view.iter_mut().for_each(|view| view.retain(|&sender| sender != process)),
        7 => record.view.get_or_insert_default().push(process),
        8 => {
            // Equivocation, if the sender is faulty.
            record.to = Some((0..process).collect());
            let mut second = record.clone();
            (second.value, second.to) = (other.value, Some((process..header.setting.n).collect()));
            records.push(second);
        }
        9 => drop(records.remove(at)),
        10 => records.retain(|record| record.round != other.round),
        11 => records.iter_mut().for_each(|record| record.view = None),
        12 => _ = header.faulty.remove(&process) || header.faulty.insert(process),
        13 => (header.epsilon, header.r_max) = (Some(constant(choices)), Some(constant(choices))),
        14 => {
            (header.setting.rule, header.setting.model) =
                (choices.pick(Rule::ALL), choices.pick(Model::ALL))
        }
        _ => (header.setting.t, header.numbers) = (process, choices.pick(NumberType::ALL)),
    }
}
