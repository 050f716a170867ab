use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use helly::check::{Failure, Report};
use helly::engine::{Builtin, PlanError, RuleError, Step, UpdateRule};
use helly::hunt::{Arena, Hunt, Objective, Outcome, Ratios, Stall, Trial, fuzz};
use helly::trace::{NumberType, Rule, Setting, Trace};

use crate::engine::Refuses;
use crate::{Auto, Threadsafe, assert_stored_as_shown, setting};

#[test]
fn objectives_keep_their_names() {
    named!(Objective { Contraction = "contraction", Validity = "validity" });
    named!(Objective { Inflation = "inflation", Rounding = "rounding" });
    assert_stored_as_shown(Objective::ALL);
}

#[test]
fn an_honest_rule_survives_a_hunt_on_any_number_of_threads() {
    implements!(Hunt => Clone + Debug + Auto);
    implements!(Outcome => Debug + Default + Threadsafe);
    implements!(Ratios => Copy + Debug + Default + PartialEq + Auto);
    fields!(Hunt { arena: Arena, objective: Objective, seed: u64, budget: u64 });
    fields!(Outcome { worst: Option<Trial>, found_at: u64, executions: u64, undecided: u64 });
    fields!(Ratios { contraction: Option<f64>, validity: Option<f64>, inflation: Option<f64> });
    let _: fn(Setting, u64, u64) -> Hunt = Hunt::new;
    let _: fn(&Hunt, &mut dyn UpdateRule) -> Result<Outcome, PlanError> = Hunt::run;
    let _: fn(Objective, &Trial) -> Option<f64> = Objective::of;
    fn in_parallel(hunt: &Hunt, rule: &(impl UpdateRule + Clone + Sync)) -> Outcome {
        let outcome: Result<Outcome, PlanError> = hunt.run_in_parallel(rule);
        outcome.unwrap()
    }

    let hunt = Hunt::new(setting(Rule::Mda), 1, 20);
    assert_eq!((hunt.objective, hunt.seed, hunt.budget), (Objective::Contraction, 1, 20));
    let alone = hunt.run(&mut Builtin::default()).unwrap();
    assert_eq!((alone.executions, alone.undecided), (20, 0));
    let worst = alone.worst.unwrap();
    assert!(!worst.convicts());
    assert_eq!(Objective::Contraction.of(&worst), worst.ratios.contraction);
    assert_eq!(in_parallel(&hunt, &Builtin::default()).worst.unwrap().trace, worst.trace);
}

#[test]
fn a_wrong_rule_is_convicted() {
    implements!(Trial => Debug + Threadsafe);
    fields!(Trial { trace: Trace, report: Report, ratios: Ratios, stall: Option<Stall> });
    let _: fn(&Trial) -> Option<&Failure> = Trial::violation;
    let _: fn(&Trial) -> bool = Trial::convicts;
    fn panics(trial: &Trial, path: impl AsRef<Path>) -> bool {
        catch_unwind(AssertUnwindSafe(|| trial.assert_holds(path))).is_err()
    }

    let hunt = Hunt::new(setting(Rule::Mda), 1, 1000);
    let worst = hunt.run(&mut |step: &Step| step.values[0].to_vec()).unwrap().worst.unwrap();
    assert!(worst.convicts() && worst.violation().is_some());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("finding.jsonl");
    assert!(panics(&worst, &path) && path.exists());
}

#[test]
fn any_bytes_are_an_execution() {
    implements!(Arena => Clone + Debug + Auto);
    implements!(Stall => Debug + Display + Threadsafe);
    fields!(Arena { setting: Setting, numbers: NumberType, faulty: Option<BTreeSet<usize>> });
    fields!(Arena { rounds: usize, ulps: u64 });
    fields!(Stall { error: RuleError, senders: Vec<usize>, values: Vec<Vec<f64>> });
    let _: fn(&[u8], &Setting, &mut dyn UpdateRule) -> Result<Trial, PlanError> = fuzz;
    let _: fn(&Arena, &[u8], &mut dyn UpdateRule) -> Result<Trial, PlanError> = Arena::fuzz;
    let _: fn(Setting) -> Arena = Arena::new;
    let _: fn(&Trial) = Trial::steer;

    let honest = fuzz(b"any bytes", &setting(Rule::Mda), &mut Builtin::default()).unwrap();
    honest.steer();
    assert!(!honest.convicts() && honest.stall.is_none());

    let mut arena = Arena::new(setting(Rule::Mda));
    arena.faulty = Some([2].into());
    let stalled = arena.fuzz(b"any bytes", &mut Refuses).unwrap();
    assert!(stalled.convicts());
    assert_eq!(stalled.trace.header().faulty, [2].into());
    assert_eq!(stalled.stall.unwrap().error.round, 0);
}
