use rand::{RngExt, SeedableRng};

use super::mutate::{self, Mutator};
use super::script::Script;
use super::*;
use crate::certificate::{Check, Verdict};
use crate::engine::random::Rng;
use crate::engine::{Builtin, PlanError, Step, UpdateRule};
use crate::trace::{Model, NumberType, Rule, Setting};

fn arenas() -> Vec<Arena> {
    let shapes = [
        (1, 0, 1, Model::Sync),
        (5, 2, 2, Model::Sync),
        (9, 2, 1, Model::Async),
        (4, 1, 2, Model::NonSplit),
    ];
    let arena = |(n, t, d, model), numbers| {
        let mut arena = Arena::new(Setting::new(n, t, d, model, Rule::Custom));
        (arena.numbers, arena.setting.claim.validity) = (numbers, "1".parse().ok());
        arena
    };
    shapes
        .into_iter()
        .flat_map(|shape| [NumberType::F64, NumberType::F32].map(|numbers| arena(shape, numbers)))
        .collect()
}

/// Safe on every view: the value of the first sender whose numbers are all moderate.
fn follow(step: &Step) -> Vec<f64> {
    step.values
        .iter()
        .find(|value| value.iter().all(|x| x.abs() < 1e11))
        .map_or(vec![0.0; step.setting.d], |x| x.to_vec())
}

#[test]
fn every_script_satisfies_the_model() {
    let mut rng = Rng::seed_from_u64(1);
    for arena in arenas() {
        let start = mutate::start(&arena, 2, &mut rng);
        let mut climbed = start.clone();
        for length in 0..40 {
            let bytes = Vec::from_iter((0..length * length).map(|_| rng.random::<u8>()));
            climbed = Mutator::new(&arena, climbed, &mut rng).mutate(&start);
            for trial in
                [arena.fuzz(&bytes, &mut follow).unwrap(), climbed.play(&arena, &mut follow)]
            {
                assert_eq!(
                    trial.report.verdict_of(Check::Model),
                    Some(Verdict::Holds),
                    "{:?}",
                    trial.trace
                );
            }
        }
    }
}

#[test]
fn a_trace_plays_again_as_itself() {
    let mut rng = Rng::seed_from_u64(2);
    for arena in arenas() {
        for _ in 0..10 {
            let trace =
                decode::script(&arena, &mut || rng.random()).play(&arena, &mut follow).trace;
            assert_eq!(Script::of_trace(&trace, 0).play(&arena, &mut follow).trace, trace);
        }
    }
}

#[test]
fn a_byte_after_the_frame_changes_one_input_at_most() {
    let arena = Arena::new(Setting::new(5, 1, 2, Model::Sync, Rule::Mda));
    let inputs = |changed: usize| {
        let mut bytes = (0..).map(|place| if place == changed { 70 } else { 60 });
        decode::script(&arena, &mut || bytes.next().unwrap()).inputs
    };
    let plain = inputs(usize::MAX);
    let moved = |place| inputs(place).iter().zip(&plain).filter(|(a, b)| a != b).count();
    assert_eq!((6..200).map(moved).max(), Some(1));
}

#[test]
fn a_ratio_near_the_noise_floor_is_no_figure() {
    let arena = Arena::new(Setting::new(3, 0, 1, Model::Sync, Rule::Custom));
    let contraction = |origin: f64| {
        let mut script = mutate::start(&arena, 1, &mut Rng::seed_from_u64(3));
        script.inputs = vec![vec![origin], vec![origin + 1.0], vec![origin + 2.0]];
        script
            .play(&arena, &mut |step: &Step| step.values[step.process].to_vec())
            .ratios
            .contraction
    };
    assert_eq!([0.0, 1e12].map(contraction), [Some(1.0), None]);
}

#[test]
fn an_invalid_arena_is_an_error() {
    let mut hunt = Hunt::new(Setting::new(4, 1, 2, Model::Sync, Rule::Deepest), 0, 10);
    hunt.arena.faulty = Some([0, 1].into());
    assert!(matches!(hunt.run(&mut Builtin::default()), Err(PlanError::TooManyFaulty { .. })));
    let nobody = Setting::new(0, 0, 2, Model::Sync, Rule::Deepest);
    assert!(matches!(fuzz(&[], &nobody, &mut follow), Err(PlanError::Setting(_))));
}

#[test]
fn a_rule_out_of_budget_is_not_convicted() {
    let hunt = Hunt::new(Setting::new(7, 2, 2, Model::Sync, Rule::Deepest), 0, 20);
    let outcome = hunt.run(&mut Builtin::new(crate::Budget::new(0))).unwrap();
    assert_eq!((outcome.executions, outcome.undecided), (20, 20));
    assert!(!outcome.worst.unwrap().convicts());
}

#[test]
fn a_violation_in_a_late_round_keeps_the_rounds_that_it_needs() {
    let hunt = Hunt::new(Setting::new(5, 1, 1, Model::Sync, Rule::Mda), 0, 100);
    let mut tires = |step: &Step| {
        if step.round == 1 { vec![7.0] } else { Builtin::default().update(step).unwrap().value }
    };
    let trial = hunt.run(&mut tires).unwrap().worst.unwrap();
    assert_eq!((trial.violation().unwrap().round, trial.trace.rounds().len()), (Some(1), 3));
}
