//! Runs and hunts, of a built-in rule or of one that the host supplies.

use std::ops::ControlFlow;

use super::{Answer, Checked, Data, flags};
use crate::check::Options;
use crate::cli::checker::hunt::SearchArgs;
use crate::cli::checker::run::PlanArgs;
use crate::cli::checker::shared::BudgetArgs;
use crate::cli::output::{Exit, Failed};
use crate::cli::setting::ToleranceArgs;
use crate::engine::{self, Builtin, RuleError, RuleFailure, RunError, Step, Update, UpdateRule};
use crate::geometry::Abandonment;
use crate::hunt::summary::Summary;
use crate::hunt::{self, Hunt, Trial};
use crate::io::{PointFile, Rows};
use crate::shard::Shard;

/// The host's rule, if it has one.
type Supplied<'a> = Option<&'a mut dyn UpdateRule>;

fn failed(error: RunError) -> Failed {
    Failed { exit: Exit::from(&error), message: error.to_string() }
}

/// A rule that gives up once its run is abandoned. The host's own does that by itself.
struct Watched<'a>(&'a mut dyn UpdateRule);

impl UpdateRule for Watched<'_> {
    fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
        self.0.update(step)
    }

    fn update_round(&mut self, steps: &[Step]) -> Result<Vec<Update>, RuleError> {
        match steps.first().filter(|_| Abandonment::has_come()) {
            Some(step) => Err(step.error(RuleFailure::Other("the run is abandoned".into()))),
            None => self.0.update_round(steps),
        }
    }

    fn preview(&self, step: &Step) -> Option<Vec<f64>> {
        self.0.preview(step)
    }
}

#[derive(clap::Args)]
struct RunArgs {
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    plan: PlanArgs,
}

/// As `helly run --check`.
pub fn run(rule: Supplied, inputs: Option<&Data>, flags: &[String]) -> Result<Checked, Failed> {
    let RunArgs { tolerance, budget, plan: mut args } = flags::parse(flags)?;
    args.rule.is_supplied = rule.is_some();
    let inputs = inputs.map(|data| data.points(&PointFile::default(), Rows::Points)).transpose()?;
    let plan = args.with_inputs(inputs.map(|(points, _)| points.into_owned()))?;
    let mut own = args.rule.start(Builtin::new(budget.budget()))?;
    let execution = match rule {
        Some(rule) => engine::run(&plan, rule),
        None => engine::run(&plan, &mut Watched(own.as_mut())),
    };
    let options = Options::default().with_tolerance(tolerance.tolerance());
    Checked::of_trace(execution.map_err(failed)?.trace, options.with_budget(budget.budget()))
}

/// What a hunt found.
pub struct Hunted {
    /// Its summary.
    pub answer: Answer,
    /// The violation, or else the worst execution.
    pub worst: Option<Checked>,
}

fn checked(trial: Trial) -> Result<Checked, Failed> {
    Checked::of_trace(trial.trace, Options::default().with_tolerance(trial.report.tolerance()))
}

fn search(hunt: &Hunt, rule: Supplied, args: &SearchArgs) -> Result<Hunted, Failed> {
    let go_on =
        || if Abandonment::has_come() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let part = args.run(hunt, Shard::WHOLE, rule, &go_on)?;
    let summary = Summary::new(&part, None, None)?;
    let answer = Answer::new(&summary, summary.json());
    Ok(Hunted { answer, worst: summary.trial.map(checked).transpose()? })
}

/// As `helly hunt`.
pub fn hunt(rule: Supplied, flags: &[String]) -> Result<Hunted, Failed> {
    let mut args: SearchArgs = flags::parse(flags)?;
    args.rule.is_supplied = rule.is_some();
    search(&args.hunt()?, rule, &args)
}

/// Sets every adversary on `rule`, and then hunts. Returns the first execution that is no pass.
pub fn attack(rule: &mut dyn UpdateRule, flags: &[String]) -> Result<Option<Checked>, Failed> {
    let mut args: SearchArgs = flags::parse(flags)?;
    args.rule.is_supplied = true;
    let mut hunt = args.hunt()?;
    hunt.arena.keeps_diagnosis = true;
    let attacked = hunt::attack(&hunt.arena, hunt.seed, rule).map_err(failed)?;
    if attacked.as_ref().is_some_and(Trial::convicts) {
        return attacked.map(checked).transpose();
    }
    // Many of a hunt's executions are odd on purpose, so only a conviction counts there.
    let hunted = hunt.run(rule)?.worst.filter(Trial::convicts);
    hunted.or(attacked).map(checked).transpose()
}
