use std::path::PathBuf;
use std::time::Duration;

use super::check::ReportArgs;
use super::shared::{report_object, report_text, require_room_for_views, verify_report};
use crate::check::check_rounds;
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed, written};
use crate::cli::progress::Progress;
use crate::cli::setting::{ColumnArgs, Faulty, HeaderArgs, SettingArgs, named};
use crate::engine::{
    Adversary, Builtin, Exec, Execution, Network, Plan, RuleFailure, RunError, UpdateRule,
    run_with_progress,
};
use crate::figures::counted;
use crate::io::{Holding, Output, Rows, prepare_outputs, save_trace};
use crate::report::run as run_report;
use crate::theory::Bounds;
use crate::trace::{NumberType, Point, Rule, Setting};

const FAULTY_LAST: &str = "the faulty processes are the last ones, which hides a rule that goes by \
    position; try --faulty random too";

/// Run a rule against an adversary, in floats, and record the execution.
#[derive(clap::Args)]
#[command(after_help = help::RUN)]
pub(in crate::cli) struct Args {
    /// The inputs, a row for each process or for each correct one [default: standard Gaussian].
    #[arg(long, value_name = "FILE")]
    inputs: Option<PathBuf>,
    #[command(flatten)]
    columns: ColumnArgs,
    /// Where to write the trace [default: standard output, unless it is checked].
    #[arg(short, long, value_name = "TRACE")]
    output: Option<PathBuf>,
    /// Also check the trace, and verify the certificate of that. The report files imply it.
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    report: ReportArgs,
    #[command(flatten)]
    plan: PlanArgs,
}

/// What to run.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(in crate::cli) struct PlanArgs {
    /// The number of rounds. With --epsilon in its place, the number that is proved to reach that.
    #[arg(long, value_name = "R", required_unless_present = "epsilon")]
    rounds: Option<usize>,
    /// The source of all random choices.
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// What the faulty processes do.
    #[arg(long, value_name = "A", default_value_t, value_parser = named(Adversary::ALL, Adversary::name))]
    adversary: Adversary,
    /// Whether legal views are drawn directly, or come from the messages of the broadcast protocols.
    #[arg(long, default_value_t, value_parser = named(Network::ALL, Network::name))]
    network: Network,
    #[command(flatten)]
    pub rule: RuleArgs,
    #[command(flatten)]
    header: HeaderArgs,
}

/// Which rule to run.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(in crate::cli) struct RuleArgs {
    /// Run this program as the update rule; --rule then says what it is held to. No shell is involved.
    #[arg(long, value_name = "CMD")]
    pub exec: Option<String>,
    /// Seconds that the program may take for an answer; the first may take three times as long.
    #[arg(long, value_name = "SECONDS", default_value_t = Exec::DEFAULT_TIMEOUT.as_secs_f64(), value_parser = seconds)]
    timeout: f64,
    /// Run a setting to which the rule's theorem does not apply.
    #[arg(long)]
    force: bool,
    /// Send no NaN, no infinity and no number whose square overflows.
    #[arg(long)]
    pub finite: bool,
    /// Whether a program that embeds helly supplies the rule.
    #[arg(skip)]
    pub is_supplied: bool,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (1e-3..=1e6).contains(seconds));
    seconds.ok_or("expected a number of seconds from 0.001 to 1000000")
}

impl RuleArgs {
    /// The setting of `flags`, if it can be run.
    pub fn setting(&self, flags: &SettingArgs, d: Option<usize>) -> Result<Setting, Failed> {
        let setting = flags.setting(d)?;
        let bounds = Bounds::of(&setting);
        if !bounds.is_builtin() && self.exec.is_none() && !self.is_supplied {
            return Err(Failed::usage("a custom rule is a program of yours: give it with --exec"));
        } else if !(self.force || bounds.applies()) {
            return Err(Failed::usage(format_args!(
                "{}. Pass --force to run it all the same",
                bounds.refusal()
            )));
        }
        Ok(setting)
    }

    /// The files that the program's command names, which are inputs too.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let words = self.exec.as_deref().and_then(shlex::split).unwrap_or_default();
        words.into_iter().map(PathBuf::from).filter(|path| path.is_file())
    }

    /// The user's program, started, or else `builtin`.
    pub fn start(&self, builtin: Builtin) -> Result<Box<dyn UpdateRule>, Failed> {
        Ok(match &self.exec {
            Some(command) => {
                Box::new(Exec::start(command)?.with_timeout(Duration::from_secs_f64(self.timeout)))
            }
            None => Box::new(builtin),
        })
    }
}

impl From<&RuleFailure> for Exit {
    fn from(failure: &RuleFailure) -> Self {
        match failure {
            RuleFailure::EmptySafeArea => Self::Violated,
            RuleFailure::Builtin(error) => error.into(),
            _ => Self::BadInput,
        }
    }
}

impl From<&RunError> for Exit {
    fn from(error: &RunError) -> Self {
        match error {
            RunError::Rule { error, .. } => (&error.failure).into(),
            _ => Self::BadInput,
        }
    }
}

impl PlanArgs {
    fn numbers(&self) -> NumberType {
        self.header.numbers.unwrap_or_default()
    }

    pub fn with_inputs(&self, inputs: Option<Vec<Point>>) -> Result<Plan, Failed> {
        let HeaderArgs { setting, faulty, epsilon, r_max, .. } = self.header.clone();
        let numbers = self.numbers();
        let setting =
            self.rule.setting(&setting, inputs.as_ref().map(|rows| rows[0].dimension()))?;
        let mut plan = Plan::new(setting, self.rounds.unwrap_or(0), self.seed);
        (plan.adversary, plan.network) = (self.adversary, self.network);
        plan.inputs = inputs.map(|rows| rows.iter().map(Point::to_floats).collect());
        (plan.header.numbers, plan.header.epsilon, plan.header.r_max) = (numbers, epsilon, r_max);
        plan.finite = self.rule.finite;
        match faulty {
            Some(Faulty::Random) => plan.draw_faulty(),
            Some(listed) => plan.header.faulty = listed.numbered()?,
            None => {}
        }
        if plan.header.epsilon.is_some() {
            let proved = plan.rounds_to_agree()?;
            let unproved = || {
                Failed::usage(
                    "no number of rounds is proved to reach this epsilon with this rule; give --rounds as well",
                )
            };
            plan.rounds = self.rounds.or(proved).ok_or_else(unproved)?;
        }
        Ok(plan)
    }
}

impl Args {
    fn inputs(&self, console: &Console) -> Result<Option<Vec<Point>>, Failed> {
        let Some(path) = &self.inputs else { return Ok(None) };
        let inputs = self.columns.point_file(self.plan.numbers()).read(path, Rows::Points)?;
        console.notes(&inputs.notes);
        Ok(Some(inputs.rows))
    }

    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let checked = self.check || self.report.files().next().is_some();
        let output =
            self.output.clone().or_else(|| (!checked && !console.json).then(|| "-".into()));
        let files = || self.report.files().chain(output.as_deref());
        let trace = output.as_deref().map(|path| Output(path, Holding::Trace));
        let inputs = Vec::from_iter(self.inputs.iter().cloned().chain(self.plan.rule.files()));
        prepare_outputs(inputs.iter().map(PathBuf::as_path), self.report.outputs().chain(trace))?;
        require_room_for_views(self.report.certificate.as_ref().and(output.as_deref()))?;
        let (plan, console) =
            (self.plan.with_inputs(self.inputs(console)?)?, console.beside(files()));
        let unnamed = self.plan.rule.exec.is_some() && self.plan.header.setting.rule.is_none();
        console.notes(unnamed.then(|| {
            format!(
                "the program is held to --rule {}; name the rule that it implements, or custom",
                Rule::default()
            )
        }));
        let are_last = self.plan.rule.exec.is_some()
            && self.plan.header.faulty.is_none()
            && !plan.header.faulty.is_empty();
        let save = |execution: &Execution| {
            output.iter().try_for_each(|path| {
                written(path, save_trace(&execution.trace, path)).map(|notes| console.notes(notes))
            })
        };
        let mut rule = self.plan.rule.start(Builtin::new(self.report.budget.budget()))?;
        let bar = Progress::counting("round", plan.rounds as u64);
        let outcome = run_with_progress(&plan, rule.as_mut(), &mut |_| bar.step());
        drop((bar, rule));
        if let Err(failure @ RunError::Rule { error, partial }) = &outcome {
            save(partial)?;
            let mut message = error.to_string();
            if let Some(path) = &output {
                let rounds = counted(partial.statistics.rounds, "round");
                message += &format!("\nthe trace so far, of {rounds}, is in {}", path.display());
            }
            // This console keeps the error out of a trace on standard output.
            return Ok(console.fail(&Failed { exit: failure.into(), message }));
        }
        let execution = outcome?;
        save(&execution)?;

        let mut lines = vec![run_report::text(&execution, output.as_deref())];
        let run = run_report::json(&execution, output.as_deref());
        if !checked {
            console.notes(are_last.then_some(FAULTY_LAST));
            console.show(|| lines.join("\n"), || &run)?;
            return Ok(if execution.non_finite.is_some() { Exit::Violated } else { Exit::Holds });
        }
        let bar = Progress::new("checking");
        let options = self.report.options().with_certificate();
        let report = check_rounds(execution.trace.header(), execution.trace.rounds(), &options)?;
        bar.say("verifying");
        verify_report(&report, execution.trace.rounds())?;
        self.report.save(&report, Some(&execution.trace), output.as_slice(), &[])?;
        drop(bar);
        console.notes((are_last && report.verdict().passes()).then_some(FAULTY_LAST));
        lines.push(report_text(&report, true));
        let mut object = report_object(&report, &[], true);
        object["run"] = run;
        console.show(|| lines.join("\n"), || object)?;
        Ok(report.verdict().into())
    }
}
