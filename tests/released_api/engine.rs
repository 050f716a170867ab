use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::io;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitStatus;
use std::time::Duration;

use helly::engine::{
    Adversary, Builtin, Exec, ExecError, Execution, Network, NonFiniteOutput, Plan, PlanError,
    RuleError, RuleFailure, RunError, Stateless, Statistics, Step, Update, UpdateRule, run,
    run_with_progress,
};
use helly::trace::limits::Limit;
use helly::trace::{Header, Rule, Setting, SettingError, Trace, TraceError};
use helly::{Budget, check, solve};

use crate::{Auto, Threadsafe, assert_told_apart, setting};

/// A rule with only the required method.
pub struct Refuses;

impl UpdateRule for Refuses {
    fn update(&mut self, step: &Step<'_>) -> Result<Update, RuleError> {
        Err(step.error(RuleFailure::EmptySafeArea))
    }
}

/// A rule with every method, which borrows and is neither `Send` nor `Sync`.
struct Repeats<'a>(&'a std::cell::Cell<f64>);

impl UpdateRule for Repeats<'_> {
    fn update(&mut self, _: &Step<'_>) -> Result<Update, RuleError> {
        Ok(vec![self.0.get()].into())
    }

    fn update_round(&mut self, steps: &[Step<'_>]) -> Result<Vec<Update>, RuleError> {
        steps.iter().map(|step| Ok(self.update(step)?.with_iterations(3))).collect()
    }

    fn preview(&self, _: &Step<'_>) -> Option<Vec<f64>> {
        Some(vec![self.0.get()])
    }
}

fn plan() -> Plan {
    Plan::new(setting(Rule::Mda), 2, 1)
}

#[test]
fn adversaries_and_networks_keep_their_names() {
    implements!(Adversary, Network => Hash);
    named!(Adversary { Random = "random", Silent = "silent", Outlier = "outlier" });
    named!(Adversary { NonFinite = "non-finite", Split = "split", Drift = "drift" });
    named!(Adversary { Mimic = "mimic", SignFlip = "sign-flip", InnerProduct = "inner-product" });
    named!(Adversary { Little = "little", Greedy = "greedy" });
    named!(Network { Direct = "direct", Protocol = "protocol" });
    let description: fn(Adversary) -> &'static str = Adversary::description;

    assert_told_apart(&Vec::from_iter(Adversary::ALL.iter().copied().map(description)));
    assert_eq!((Adversary::default(), Network::default()), (Adversary::Random, Network::Direct));
}

#[test]
fn a_plan_knows_its_inputs_and_rounds() {
    implements!(Plan => Clone + Debug + Auto);
    fields!(Plan { header: Header, rounds: usize, seed: u64, adversary: Adversary });
    fields!(Plan { network: Network, inputs: Option<Vec<Vec<f64>>> });
    let _: fn(Setting, usize, u64) -> Plan = Plan::new;
    let _: fn(&Plan) -> Result<Vec<Vec<f64>>, PlanError> = Plan::initial_values;
    let _: fn(&mut Plan) -> Result<Option<usize>, PlanError> = Plan::rounds_to_agree;

    let mut plan = plan();
    assert_eq!((plan.rounds, plan.seed, &plan.header.faulty), (2, 1, &[4].into()));
    plan.inputs = Some((0..5).map(|p| vec![f64::from(p)]).collect());
    assert_eq!(plan.initial_values().unwrap(), [[0.0], [1.0], [2.0], [3.0]]);
    assert_eq!(plan.rounds_to_agree().unwrap(), None);
    plan.header.epsilon = Some("1/100".parse().unwrap());
    assert!(plan.rounds_to_agree().unwrap() > Some(1) && plan.header.r_max.is_some());
}

#[test]
fn a_built_in_rule_runs_and_passes() {
    implements!(Builtin => Copy + Debug + Default + UpdateRule + Auto);
    implements!(Execution => Clone + Debug + Auto);
    implements!(Statistics => Copy + Debug + Default + Eq + Auto);
    fields!(Execution { trace: Trace, statistics: Statistics });
    fields!(Execution { non_finite: Option<NonFiniteOutput> });
    fields!(Statistics { rounds: usize, messages: Option<u64> });
    fields!(Statistics { iterations: Option<u64>, max_iterations: Option<u32> });
    let _: fn(Budget) -> Builtin = Builtin::new;
    let _: fn(&Plan, &mut dyn UpdateRule) -> Result<Execution, RunError> = run;
    let _: fn(&Plan, &mut dyn UpdateRule, &mut dyn FnMut(usize)) -> Result<Execution, RunError> =
        run_with_progress;

    let (mut rule, mut calls) = (Builtin::new(Budget::default()), 0);
    let execution = run(&plan(), &mut rule).unwrap();
    assert_eq!((execution.statistics.rounds, execution.trace.rounds().len()), (2, 3));
    assert!(check::check(&execution.trace, &check::Options::default()).verdict().passes());
    let again = run_with_progress(&plan(), &mut rule, &mut |_| calls += 1).unwrap();
    assert_eq!(again.trace, execution.trace);
    assert!(calls >= 2);
}

#[test]
fn closures_are_rules() {
    implements!(Step<'static> => Copy + Debug + Auto);
    implements!(Update => Clone + Debug + PartialEq + From<Vec<f64>> + Auto);
    implements!(Stateless<fn(&Step) -> Vec<f64>> => Copy + Debug + UpdateRule + Auto);
    fields!(Step<'static> { round: usize, process: usize, setting: &'static Setting });
    fields!(Step<'static> { senders: &'static [usize], values: &'static [&'static [f64]] });
    fields!(Update { value: Vec<f64>, iterations: Option<u32> });
    let _: for<'a> fn(&'a Setting, &'a [usize], &'a [&'a [f64]]) -> Step<'a> =
        |setting, senders, values| Step::new(setting, senders, values);
    let _: fn(Update, u32) -> Update = Update::with_iterations;

    let (setting, mut calls) = (setting(Rule::Mda), 0);
    let step = Step::new(&setting, &[3], &[&[7.0]]);
    let mut counting = |_: &Step| {
        calls += 1;
        vec![f64::from(calls)]
    };
    let updates = counting.update_round(&[step, step]).unwrap();
    assert_eq!(updates, [vec![1.0], vec![2.0]].map(Update::from));
    assert_eq!(counting.preview(&step), None);
    let mut first = Stateless(|step: &Step| step.values[0].to_vec());
    assert_eq!(first.update(&step).unwrap().value, first.0(&step));
    assert_eq!(first.preview(&step), Some(vec![7.0]));
}

#[test]
fn a_run_reports_what_its_rule_did() {
    implements!(NonFiniteOutput => Copy + Debug + Eq + Auto);
    implements!(RuleError, RunError => Error + Threadsafe);
    fields!(NonFiniteOutput { round: usize, process: usize });
    fields!(RuleError { round: usize, process: usize, failure: RuleFailure });
    let _: fn(&RunError) -> Option<&Execution> = RunError::partial;
    let _: fn(RuleError, Box<Execution>) -> RunError =
        |error, partial| RunError::Rule { error, partial };

    let counted = run(&plan(), &mut Repeats(&1.0.into())).unwrap();
    assert_eq!((counted.statistics.max_iterations, counted.non_finite), (Some(3), None));
    let poisoned = run(&plan(), &mut Repeats(&f64::NAN.into())).unwrap();
    assert_eq!(poisoned.non_finite.unwrap().process, 0);

    let stopped = run(&plan(), &mut Refuses).unwrap_err();
    assert_eq!(stopped.partial().unwrap().trace.rounds().len(), 1);
    let RunError::Rule { error, .. } = stopped else { panic!("{stopped}") };
    assert!(matches!(error, RuleError { round: 0, failure: RuleFailure::EmptySafeArea, .. }));
}

#[test]
fn a_program_that_cannot_start_is_an_error() {
    implements!(Exec => Debug + UpdateRule + Send + Unpin + UnwindSafe + RefUnwindSafe);
    let _: fn(&str) -> Result<Exec, ExecError> = Exec::start;
    let _: fn(Exec, Duration) -> Exec = Exec::with_timeout;

    assert!(Exec::DEFAULT_TIMEOUT >= Duration::from_secs(10));
    assert!(matches!(Exec::start("'unclosed"), Err(ExecError::Command(_))));
    assert!(matches!(Exec::start("./no-such-program"), Err(ExecError::Start { .. })));
}

#[test]
fn errors_of_plans_keep_their_fields() {
    implements!(PlanError => Error + From<Limit> + From<SettingError> + Auto);
    implements!(RunError => From<PlanError> + From<TraceError>);
    assert_told_apart(&[
        PlanError::Setting(SettingError::NoProcesses),
        PlanError::Limit(Limit::Round),
        PlanError::TooLarge(1u128),
        PlanError::NoSuchProcess { process: 5usize, n: 5usize },
        PlanError::TooManyFaulty { found: 2usize, t: 1usize },
        PlanError::FaultyInNonSplit,
        PlanError::ExactNumbers,
        PlanError::ProtocolResilience { n: 3usize, t: 1usize },
        PlanError::ProtocolTooLarge { n: 9usize, limit: 8usize },
        PlanError::InputCount { found: 1usize, n: 5usize, correct: 4usize },
        PlanError::InputDimension { row: 0usize, found: 1usize, d: 2usize },
        PlanError::InputNotFinite { row: 0usize },
    ]);
    assert_told_apart(&[
        RunError::Plan(PlanError::ExactNumbers),
        RunError::Trace(TraceError::Setting(SettingError::NoProcesses)),
    ]);
}

#[test]
fn errors_of_rules_keep_their_fields() {
    type Boxed = Box<dyn Error + Send + Sync>;
    implements!(ExecError, RuleFailure => Error + Threadsafe);
    implements!(RuleFailure => From<ExecError> + From<solve::Error> + From<Boxed>);
    let _: fn(Boxed) -> RuleFailure = RuleFailure::Other;
    fn blame(step: &Step, failure: impl Into<RuleFailure>) -> RuleError {
        step.error(failure)
    }

    let (text, second) = (|| String::from("text"), Duration::from_secs(1));
    assert_told_apart(&[
        ExecError::Command(text()),
        ExecError::Start { program: text(), cause: io::Error::other("cause") },
        ExecError::Died(ExitStatus::default()),
        ExecError::ClosedOutput,
        ExecError::NotReading(second),
        ExecError::NotFlushed(second),
        ExecError::Hung(second),
        ExecError::UnfinishedLine(text()),
        ExecError::EndlessLine { excerpt: text(), limit: 1usize },
        ExecError::NotJson { excerpt: text(), cause: text() },
        ExecError::NoValue(text()),
        ExecError::WrongLength { excerpt: text(), expected: 1usize, found: 2usize },
        ExecError::ExtraLine(text()),
        ExecError::Stopped,
    ]);
    assert_told_apart(&[
        RuleFailure::EmptySafeArea,
        RuleFailure::WrongDimension { expected: 1usize, found: 2usize },
        RuleFailure::WrongCount { expected: 1usize, found: 2usize },
        RuleFailure::Exec(ExecError::Stopped),
        RuleFailure::Builtin(solve::Error::Empty),
    ]);
    let error = blame(&Step::new(&setting(Rule::Mda), &[], &[]), Boxed::from("mine"));
    assert!(matches!(error.failure, RuleFailure::Other(cause) if cause.to_string() == "mine"));
}
