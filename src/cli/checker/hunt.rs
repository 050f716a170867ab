use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::json;

use super::run::RuleArgs;
use super::shared::{require_room_for_views, save_certificate, verify_report};
use crate::cli::help;
use crate::cli::interrupt::Interrupt;
use crate::cli::output::{Console, Exit, Failed, written};
use crate::cli::progress::Progress;
use crate::cli::setting::{Faulty, HeaderArgs, ToleranceArgs, named};
use crate::engine::{Builtin, UpdateRule};
use crate::hunt::merge::{Job, Part};
use crate::hunt::search::Queue;
use crate::hunt::summary::{Ending, Summary};
use crate::hunt::{Hunt, Objective};
use crate::io::{Holding, Output, open_input, prepare_outputs, save_trace};
use crate::shard::Shard;
use crate::trace::{Model, Parameter, Rule};

/// The outputs stray farther with each round, and after so many they have all but stopped.
const VALIDITY_ROUNDS: u32 = 14;

/// Search for an execution that breaks a rule, or else for the worst one.
///
/// Every execution is checked exactly. A violation is shrunk, certified and verified, and exits 1.
/// Finding none exits 0, and is no proof. Ctrl-C keeps the worst execution so far, and exits 130.
#[derive(clap::Args)]
#[command(after_help = help::HUNT)]
#[command(mut_arg("epsilon", |flag| flag.hide(true)), mut_arg("r_max", |flag| flag.hide(true)))]
pub(in crate::cli) struct Args {
    /// Where to write the trace of the violation, or of the worst execution.
    #[arg(short, long, value_name = "TRACE", required_unless_present = "shard")]
    output: Option<PathBuf>,
    /// Where to write its certificate [default: beside the trace, ending in .cert.json].
    #[arg(long, value_name = "FILE", requires = "output")]
    certificate: Option<PathBuf>,
    /// Do only share i of N, counted from 1. Keep what --json prints, for --merge.
    #[arg(long, value_name = "i/N")]
    shard: Option<Shard>,
    /// Search nothing, and join the JSON results of all shards into the result of the whole hunt.
    #[arg(long, value_name = "RESULT", num_args = 1.., conflicts_with_all = [
        "seed", "budget", "groups", "no_groups", "objective", "rounds", "ToleranceArgs", "shard",
        "RuleArgs", "SettingArgs", "faulty", "numbers", "epsilon", "r_max",
    ])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchArgs,
}

/// What to search, and for how long.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub(in crate::cli) struct SearchArgs {
    /// The source of all random choices.
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How many executions to try, over all shards.
    #[arg(long, value_name = "N", default_value_t = Hunt::SHORT_BUDGET)]
    budget: u64,
    /// Search mostly over a few groups of equal values, which is slower and finds worse cases [default: if --budget is above 10000].
    #[arg(long)]
    groups: bool,
    /// Never do so, whatever the budget.
    #[arg(long, conflicts_with = "groups")]
    no_groups: bool,
    /// What to maximise while no check fails [default: contraction, or validity if only that is claimed].
    #[arg(long, value_parser = named(Objective::ALL, Objective::name))]
    objective: Option<Objective>,
    /// The most rounds of an execution [default: 3, or 14 for --objective validity with groups].
    #[arg(long, value_name = "R", value_parser = clap::value_parser!(u32).range(1..))]
    rounds: Option<u32>,
    #[command(flatten)]
    tolerance: ToleranceArgs,
    #[command(flatten)]
    pub rule: RuleArgs,
    #[command(flatten)]
    header: HeaderArgs,
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::NoViolation => Self::Holds,
            Ending::Violated => Self::Violated,
            Ending::RuleFailed => Self::BadInput,
            Ending::Undecided => Self::Undecided,
            Ending::Interrupted => Self::Interrupted,
        }
    }
}

fn read_part(path: &Path) -> Result<(String, Part), Failed> {
    #[derive(Deserialize)]
    struct Printed {
        part: Part,
    }
    let name = path.display().to_string();
    let text = open_input(path)
        .map_err(|error| Failed::usage(format_args!("cannot read {name}: {error}")))?;
    let Printed { part } = serde_json::from_reader(text).map_err(|error| {
        Failed::usage(format_args!(
            "{name}: not what `helly hunt --shard i/N --json` prints when it finishes: {error}"
        ))
    })?;
    Ok((name, part))
}

impl SearchArgs {
    pub fn hunt(&self) -> Result<Hunt, Failed> {
        let HeaderArgs { setting, faulty, numbers, epsilon, r_max } = self.header.clone();
        if epsilon.or(r_max).is_some() {
            return Err(Failed::usage(
                "a hunt chooses its own inputs and rounds, so --epsilon and --r-max do not apply; use helly run",
            ));
        }
        let setting = self.rule.setting(&setting, None)?;
        if self.objective == Some(Objective::Inflation) && !setting.rule.takes(Parameter::Inflation)
        {
            return Err(Failed::usage(format_args!(
                "--objective inflation needs candidate balls: use --rule {}",
                Vec::from_iter(Parameter::Inflation.taken_by().map(Rule::name)).join(" or ")
            )));
        }
        let mut hunt = Hunt::new(setting, self.seed, self.budget);
        hunt.objective = self.objective.unwrap_or(hunt.objective);
        hunt.groups = (hunt.groups || self.groups) && !self.no_groups;
        let grows = hunt.groups && self.objective == Some(Objective::Validity);
        let arena = &mut hunt.arena;
        let tolerance = self.tolerance.tolerance();
        arena.rounds = self
            .rounds
            .or(grows.then_some(VALIDITY_ROUNDS))
            .map_or(arena.rounds, |rounds| rounds as usize);
        arena.faulty = match faulty {
            // A hunt draws them anyway.
            Some(Faulty::Random) | None => None,
            Some(listed) => Some(listed.numbered()?),
        };
        arena.finite = self.rule.finite;
        arena.numbers = numbers.unwrap_or(arena.numbers);
        arena.ulps = tolerance.ulps_for(arena.setting.n, arena.numbers);
        arena.atol = tolerance.atol;
        arena.rtol = tolerance.rtol_for(arena.setting.rule);
        Ok(hunt)
    }

    /// Does one shard of `hunt`, with the `supplied` rule if there is one. `tick` hears of each
    /// execution, and may end the search.
    pub fn run(
        &self,
        hunt: &Hunt,
        shard: Shard,
        supplied: Option<&mut dyn UpdateRule>,
        tick: &(dyn Fn() -> ControlFlow<()> + Sync),
    ) -> Result<Part, Failed> {
        let queue = Queue::new(hunt, shard, tick)?;
        let tally = match (supplied, &self.rule.exec) {
            (Some(rule), _) => queue.work(rule),
            (None, Some(_)) => queue.work(self.rule.start(Builtin::default())?.as_mut()),
            (None, None) => queue.work_in_parallel(&Builtin::default()),
        };
        Ok(Part::new(shard, Job::new(hunt, self.rule.exec.as_deref()), tally)?)
    }
}

impl Args {
    fn search(&self, console: &Console, interrupt: &Interrupt) -> Result<Part, Failed> {
        let (hunt, shard) = (self.search.hunt()?, self.shard.unwrap_or(Shard::WHOLE));
        if self.search.objective == Some(Objective::Contraction)
            && hunt.arena.setting.model == Model::Server
        {
            console.notes(["nothing contracts at a server, so this hunt maximises nothing; try --objective validity"]);
        }
        let bar = Progress::counting("executions", hunt.budget.div_ceil(shard.count()));
        interrupt.defer();
        let tick = || {
            bar.step();
            if interrupt.has_come() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.search.run(&hunt, shard, None, &tick)
    }

    fn certificate_path(&self) -> Option<PathBuf> {
        // Standard output and devices have no folder to be beside.
        let trace = self
            .output
            .as_ref()
            .filter(|path| *path != Path::new("-") && (path.is_file() || !path.exists()));
        self.certificate.clone().or_else(|| Some(trace?.with_extension("cert.json")))
    }

    pub fn run(self, console: &Console, interrupt: &Interrupt) -> Result<Exit, Failed> {
        let (output, certificate) = (self.output.as_deref(), self.certificate_path());
        let files = || output.into_iter().chain(certificate.as_deref());
        let inputs = Vec::from_iter(self.merge.iter().cloned().chain(self.search.rule.files()));
        let trace = output.map(|path| Output(path, Holding::Trace));
        let proof = certificate.as_deref().map(|path| Output(path, Holding::Certificate));
        prepare_outputs(inputs.iter().map(PathBuf::as_path), trace.into_iter().chain(proof))?;
        require_room_for_views(output)?;
        let part = match &self.merge[..] {
            [] => self.search(console, interrupt)?,
            paths => {
                Part::merge(paths.iter().map(|path| read_part(path)).collect::<Result<_, _>>()?)?
            }
        };

        let mut summary = Summary::new(&part, output, certificate.as_deref())?;
        summary.is_interrupted = interrupt.has_come();
        let console = console.beside(files());
        if let Some(trial) = &summary.trial {
            if let Some(path) = output {
                console.notes(written(path, save_trace(&trial.trace, path))?);
            }
            verify_report(&trial.report, trial.trace.rounds())?;
            save_certificate(trial.report.certificate(), certificate.as_deref())?;
        }
        let mut object = summary.json();
        object["verified"] = json!(summary.trial.is_some());
        // Half a shard must not be merged as a whole one.
        if self.shard.is_some() && !summary.is_interrupted {
            object["part"] = json!(part);
        }
        console.show(|| &summary, || object)?;
        Ok(summary.ending().into())
    }
}
