use rand::SeedableRng;

use super::Judge;
use super::change::neighbour;
use super::outline::Outline;
use super::sketch::{Role, Sketch};
use crate::certificate::{Check, Verdict};
use crate::engine::random::Rng;
use crate::engine::{Builtin, RuleError, RuleFailure, Step, Update, UpdateRule};
use crate::hunt::{Arena, Hunt, Objective, mutate};
use crate::trace::{Model, Rule, Setting};

fn hunt(setting: Setting, objective: Objective, budget: u64) -> Hunt {
    let mut hunt = Hunt::new(setting, 1, budget);
    (hunt.groups, hunt.objective) = (true, objective);
    hunt
}

#[test]
fn a_sketch_plays_as_it_was_judged() {
    let mut rng = Rng::seed_from_u64(1);
    let cases = [
        (7, 2, 2, Model::Sync, Rule::Deepest, Objective::Contraction),
        (9, 2, 2, Model::Async, Rule::Deepest, Objective::Validity),
        (9, 2, 2, Model::Async, Rule::Deepest, Objective::Inflation),
        (7, 2, 2, Model::Async, Rule::TrimmedMean, Objective::Contraction),
        (7, 2, 3, Model::Sync, Rule::Midmeans, Objective::Validity),
        (7, 2, 2, Model::Server, Rule::Median, Objective::Validity),
        (3, 0, 1, Model::Sync, Rule::Median, Objective::Validity),
    ];
    for (n, t, d, model, rule, objective) in cases {
        let arena = Arena::new(Setting::new(n, t, d, model, rule));
        let (mut judge, mut builtin) = (Judge::new(&arena, objective).unwrap(), Builtin::default());
        judge.cast(&mutate::faulty(&arena, &mut rng));
        let (outline, mut compared) = (judge.outline(), 0);
        for _ in 0..12 {
            let start = outline.start(&mut rng);
            let sketch = (0..12).fold(start.clone(), |sketch, _| {
                neighbour(&outline, &sketch, &start, 1.0, &mut rng)
            });
            let judged = judge.mark(&sketch, usize::MAX, &mut builtin).ok().unwrap().figure;
            let trial =
                judge.whole_script(&sketch, &mut builtin).ok().unwrap().play(&arena, &mut builtin);
            assert_eq!(trial.report.verdict_of(Check::Model), Some(Verdict::Holds));
            if let Some(played) = objective.of(&trial).filter(|_| judged > 0.0) {
                assert!(
                    (played - judged).abs() < 1e-3,
                    "{rule:?}: {played} for {judged}, {sketch:?}"
                );
                compared += 1;
            }
        }
        assert!(compared >= 4, "{rule:?} {objective:?}");
    }
}

#[test]
fn an_even_outline_keeps_its_audiences_and_a_flat_sketch_loses_marks() {
    let (mut rng, mut builtin) = (Rng::seed_from_u64(1), Builtin::default());
    let arena = Arena::new(Setting::new(25, 6, 2, Model::Async, Rule::Deepest));
    let mut judge = Judge::new(&arena, Objective::Validity).unwrap();
    judge.cast(&(0..6).collect());
    let mut outline = judge.outline();
    outline.even_out();
    let start = outline.start(&mut rng);
    let mut sketch = start.clone();
    for _ in 0..500 {
        assert!((0..3).all(|view| sketch.audience_size(view) >= 4), "{sketch:?}");
        sketch = neighbour(&outline, &sketch, &start, 1.0, &mut rng);
    }

    // Its values, and so its outputs, lie on one axis.
    let mut flat = start;
    flat.spots[0].iter_mut().for_each(|spot| spot[1] = 0.0);
    let [free, held] = [0.0, 0.5].map(|least_height| {
        judge.least_height = least_height;
        judge.mark(&flat, 1, &mut builtin).ok().unwrap().figure
    });
    assert!(free > 0.0 && (held / free - 0.75).abs() < 1e-6, "{held} for {free}");
}

#[test]
fn an_asynchronous_outline_can_keep_every_correct_value_in_every_view() {
    let arena = Arena::new(Setting::new(25, 6, 2, Model::Async, Rule::Deepest));
    let (judge, mut rng) =
        (Judge::new(&arena, Objective::Validity).unwrap(), Rng::seed_from_u64(1));
    for hears_all_correct in [false, true] {
        let outline = Outline { hears_all_correct, ..judge.outline() };
        let start = outline.start(&mut rng);
        let next = |sketch: &Sketch| Some(neighbour(&outline, sketch, &start, 1.0, &mut rng));
        let mut walk = std::iter::successors(Some(start.clone()), next).take(500);
        let is_heard = |role: Role| role.missed_by == 0;
        assert_eq!(walk.all(|sketch| sketch.correct().all(is_heard)), hears_all_correct);
    }
}

#[test]
fn groups_take_an_external_rule_to_its_bound() {
    // Its factor t/(n − 2t) is tight.
    let setting = Setting::new(10, 3, 1, Model::Sync, Rule::TrimmedMean);
    let mut trimmed = |step: &Step| {
        let mut column = Vec::from_iter(step.values.iter().map(|value| value[0]));
        column.sort_by(f64::total_cmp);
        let kept = &column[3..column.len() - 3];
        vec![kept.iter().sum::<f64>() / kept.len() as f64]
    };
    let mut hunt = hunt(setting, Objective::Contraction, 600);
    hunt.arena.finite = true;
    let outcome = hunt.run(&mut trimmed).unwrap();
    let worst = outcome.worst.unwrap();
    assert!(!worst.convicts() && worst.ratios.contraction.unwrap() > 0.749, "{:?}", worst.ratios);
    assert_eq!(outcome.executions, 600);
}

#[test]
fn a_rule_that_fails_just_once_on_a_sketch_is_convicted() {
    struct Flaky(usize);
    impl UpdateRule for Flaky {
        fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
            self.0 += 1;
            if self.0 == 20 {
                Err(step.error(RuleFailure::Other("tired".into())))
            } else {
                Builtin::default().update(step)
            }
        }

        // Whole rounds are executions, and single steps are sketches.
        fn update_round(&mut self, steps: &[Step]) -> Result<Vec<Update>, RuleError> {
            Builtin::default().update_round(steps)
        }
    }
    let hunt =
        hunt(Setting::new(4, 1, 1, Model::Sync, Rule::TrimmedMean), Objective::Contraction, 600);
    let worst = hunt.run(&mut Flaky(0)).unwrap().worst.unwrap();
    assert!(worst.convicts() && worst.stall.unwrap().to_string().contains("tired"));
}
