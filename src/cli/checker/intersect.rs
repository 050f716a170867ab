use std::path::PathBuf;

use super::shared::{AnswerArgs, BudgetArgs};
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed};
use crate::cli::setting::named;
use crate::io::{Rows, Values};
use crate::report::answers::IntersectionAnswer;
use crate::solve::{Options, intersect, intersect_view};
use crate::trace::{Model, Rule, Setting};
use crate::verify::{verify_balls, verify_points};

/// Decide whether balls meet, and how far they must be inflated.
#[derive(clap::Args)]
#[command(after_help = help::INTERSECT)]
pub(in crate::cli) struct Args {
    /// The balls: CSV with coordinate columns and a column radius or radius_squared.
    #[arg(required_unless_present = "view", conflicts_with_all = ["view", "n", "t", "model"])]
    balls: Option<PathBuf>,
    /// Take the candidate balls of this view, a point file, without inflation.
    #[arg(long, value_name = "POINTS", requires_all = ["n", "t"])]
    view: Option<PathBuf>,
    /// With --view: the number of processes.
    #[arg(long)]
    n: Option<usize>,
    /// With --view: the most processes that may be faulty.
    #[arg(long)]
    t: Option<usize>,
    /// With --view: subsets keep at least n - t values (sync), or all but t of the view (async) [default: sync].
    #[arg(long, value_parser = named(&[Model::Sync, Model::Async], Model::name))]
    model: Option<Model>,
    /// Decide whether every B balls meet, and look for no larger beta.
    #[arg(long, value_name = "B", value_parser = clap::value_parser!(u32).range(1..))]
    beta: Option<u32>,
    #[command(flatten)]
    answer: AnswerArgs,
    #[command(flatten)]
    budget: BudgetArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let asked = self.beta.map(|beta| beta as usize);
        let tuned = |options: Options| {
            options.with_budget(self.budget.budget()).with_beta(asked.unwrap_or(usize::MAX))
        };
        let notes;
        let found = match (&self.balls, &self.view, self.n.zip(self.t)) {
            (Some(path), ..) => {
                let balls;
                (balls, notes) = self.answer.file().read_balls(path)?;
                console.notes(&notes);
                self.answer.solve(
                    path,
                    |options| intersect(&balls, &tuned(options)),
                    |found| found.certificate.as_ref(),
                    |certificate| verify_balls(certificate, &balls),
                )?
            }
            (None, Some(path), Some((n, t))) => {
                let view;
                Values { rows: view, notes, .. } = self.answer.read(path, Rows::View, console)?;
                let setting = Setting::new(
                    n,
                    t,
                    view[0].dimension(),
                    self.model.unwrap_or(Model::Sync),
                    Rule::default(),
                );
                self.answer.solve(
                    path,
                    |options| intersect_view(&view, &setting, &tuned(options)),
                    |found| found.certificate.as_ref(),
                    |certificate| verify_points(certificate, &view),
                )?
            }
            _ => return Err(Failed::usage("give a ball file, or --view with --n and --t")),
        };
        let answer = IntersectionAnswer { found: &found, asked, of_view: self.view.is_some() };
        self.answer.show(console, &answer, || answer.json(), &notes)?;
        Ok(if found.meets() { Exit::Holds } else { Exit::Violated })
    }
}
