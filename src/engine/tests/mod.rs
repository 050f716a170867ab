mod adversaries;
mod networks;
mod plans;

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::random::Stream;
use super::round::{Move, State};
use super::*;
use crate::testing::seeded;
use crate::trace::{Constant, Header, Model, NumberType, Round, Rule, Setting, Trace};

const MODELS: [Model; 3] = [Model::Sync, Model::Async, Model::NonSplit];

fn plan(n: usize, t: usize, d: usize, model: Model) -> Plan {
    Plan::new(Setting::new(n, t, d, model, Rule::Custom), 3, 1)
}

/// The plan with each adversary and each of `networks`.
fn variants(plan: &Plan, networks: &[Network]) -> Vec<Plan> {
    let with = |adversary, network| Plan { adversary, network, ..plan.clone() };
    let all = |&adversary| networks.iter().map(move |&network| with(adversary, network));
    Adversary::ALL.iter().flat_map(all).collect()
}

/// The median of each coordinate of the finite values.
fn median(step: &Step) -> Vec<f64> {
    let finite = step.values.iter().filter(|value| round::finite(value));
    let coordinate = |k: usize| {
        let mut column: Vec<f64> = finite.clone().map(|value| value[k]).collect();
        column.sort_by(f64::total_cmp);
        column[column.len() / 2]
    };
    (0..step.setting.d).map(coordinate).collect()
}

fn mean(step: &Step) -> Vec<f64> {
    let sum = |k: usize| step.values.iter().map(|value| value[k]).sum::<f64>();
    let count = step.values.len() as f64;
    (0..step.setting.d).map(|k| sum(k) / count).collect()
}

fn trace(plan: &Plan) -> Trace {
    run(plan, &mut Stateless(median)).unwrap().trace
}

/// The views of a round, without the senders of non-finite values.
fn views(round: &Round) -> Vec<BTreeSet<usize>> {
    let finite = |sender: &usize| match round.of(*sender) {
        [record] => record.value.is_finite(),
        records => panic!("sender {sender} has {} records", records.len()),
    };
    let views = round.records().iter().filter_map(|r| r.view.clone());
    views.map(|v| v.into_iter().filter(finite).collect()).collect()
}

fn common(views: &[BTreeSet<usize>]) -> BTreeSet<usize> {
    views.iter().fold(views[0].clone(), |all, view| &all & view)
}

/// The model's promises, restated apart from the engine.
fn assert_legal(trace: &Trace) {
    let header = trace.header();
    let (last, rounds) = trace.rounds().split_last().unwrap();
    assert!(views(last).is_empty());
    for views in rounds.iter().map(views) {
        assert_eq!(views.len(), header.correct().count());
        let legal = match header.setting.model {
            Model::Sync => common(&views).is_superset(&header.correct().collect()),
            Model::Async => common(&views).len() >= header.setting.n - header.setting.t,
            Model::NonSplit => views.iter().enumerate().all(|(process, view)| {
                view.contains(&process) && views.iter().all(|other| !view.is_disjoint(other))
            }),
            Model::Open | Model::Server => {
                views.iter().all(|view| view.len() > 2 * header.setting.t)
            }
        };
        assert!(legal, "{header:?} {views:?}");
    }
}

#[test]
fn settings_below_every_threshold_still_run() {
    for (n, t) in [(2, 1), (3, 2), (6, 2), (6, 5)] {
        for model in MODELS {
            for plan in variants(&plan(n, t, 2, model), &[Network::Direct]) {
                assert_legal(&trace(&plan));
            }
        }
    }
}

#[test]
fn open_views_are_long_enough_for_the_rule() {
    let plan = Plan::new(Setting::new(7, 2, 2, Model::Open, Rule::TrimmedMean), 3, 1);
    for adversary in [Adversary::Random, Adversary::Silent, Adversary::Split] {
        assert_legal(&trace(&Plan { adversary, ..plan.clone() }));
    }
}

#[test]
fn a_non_finite_output_is_recorded_and_ends_the_run() {
    for &network in Network::ALL {
        let mut plan = plan(5, 1, 2, Model::Async);
        (plan.adversary, plan.network) = (Adversary::NonFinite, network);
        plan.header.epsilon = Some(Constant::one());
        let execution = run(&plan, &mut mean).unwrap();
        let NonFiniteOutput { round: 0, process } = execution.non_finite.unwrap() else {
            panic!("the mean survived a NaN");
        };
        assert_legal(&execution.trace);
        assert_eq!(execution.trace.rounds().len(), 2);
        assert!(!execution.trace.rounds()[1].of(process)[0].value.is_finite());
        assert_eq!(execution.trace.header().epsilon, None);
    }
}

#[test]
fn a_failing_rule_keeps_the_rounds_so_far() {
    let mut rule =
        |step: &Step| vec![0.0; if (step.round, step.process) == (2, 1) { 3 } else { 2 }];
    let mut seen = Vec::new();
    let plan = plan(4, 1, 2, Model::Sync);
    let error = run_with_progress(&plan, &mut rule, &mut |r| seen.push(r)).unwrap_err();
    let message = "round 2, process 1: the rule returned 3 coordinates, but d is 2";
    assert_eq!((error.to_string(), seen), (message.to_owned(), vec![1, 2]));
    assert_eq!(error.partial().unwrap().trace.rounds().len(), 3);
    assert_legal(&error.partial().unwrap().trace);
}

#[test]
fn iterations_are_recorded_and_summed() {
    struct Counting;
    impl UpdateRule for Counting {
        fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
            Ok(Update::from(median(step)).with_iterations(step.process as u32))
        }
    }
    let Execution { trace, statistics, .. } =
        run(&plan(4, 1, 2, Model::Sync), &mut Counting).unwrap();
    assert_eq!((statistics.iterations, statistics.max_iterations), (Some(9), Some(2)));
    assert_eq!(trace.rounds()[1].of(2)[0].iterations, Some(2));
}

#[test]
fn single_precision_traces_hold_only_singles() {
    let mut plan = plan(4, 1, 3, Model::Sync);
    plan.header.numbers = NumberType::F32;
    let trace = run(&plan, &mut mean).unwrap().trace;
    let records = trace.rounds().iter().flat_map(Round::records);
    let mut numbers = records.flat_map(|record| record.value.to_floats());
    assert!(numbers.all(|x| f64::from(x as f32) == x));
    let first = trace.rounds()[0].of(0)[0].value.to_floats();
    assert_eq!(first, plan.initial_values().unwrap()[0]);
}

/// A seed is a promise: these bits must be the same on every platform.
#[test]
fn a_seed_fixes_the_bits() {
    let plan = plan(4, 1, 2, Model::Sync);
    let state = State::new(&plan.header, plan.initial_values().unwrap());
    let chosen = plan.adversary.choose(&state, &median, &mut Stream::Adversary.seeded(1));
    assert_eq!(state.values[0], [-0.1747320773836057, -0.7518938137537466]);
    assert_eq!(chosen.values, [Some(vec![-2.8965705771015666, -0.028105595986318344])]);
    assert_eq!(chosen.views, [&[0, 1, 2, 3][..], &[0, 1, 2], &[0, 1, 2]]);
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_proposal_becomes_legal_and_then_stays(
        model in prop::sample::select(&MODELS[..]),
        values in prop::collection::vec(prop::option::of(prop::collection::vec(
            prop::sample::select(&[1.0, f64::INFINITY][..]), 0..3)), 0..4),
        views in prop::collection::vec(prop::collection::vec(0_usize..9, 0..9), 0..9),
    ) {
        let header: Header = plan(7, 2, 1, model).header;
        let mut state = State::new(&header, header.correct().map(|p| vec![p as f64]).collect());
        let mut legal = Move { values, views };
        state.legalize(&mut legal);
        let mut again = legal.clone();
        state.legalize(&mut again);
        prop_assert_eq!(&again, &legal);
        let mut records = state.advance(legal, &mut median).unwrap();
        records.extend(state.finish());
        assert_legal(&Trace::new(header, records).unwrap());
    }
}
