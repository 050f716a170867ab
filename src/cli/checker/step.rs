use std::path::PathBuf;

use super::shared::{AnswerArgs, BudgetArgs};
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed};
use crate::cli::setting::SettingArgs;
use crate::io::read_view;
use crate::report::answers::StepAnswer;
use crate::solve::{Options, step};
use crate::theory::Bounds;
use crate::verify::verify_points;

/// Compute one process's next value for a view.
#[derive(clap::Args)]
#[command(after_help = help::STEP)]
pub(in crate::cli) struct Args {
    /// The view, as a point file with a row for each sender. Rows that are not finite are no messages.
    view: PathBuf,
    /// Round the answer to doubles.
    #[arg(long)]
    float: bool,
    #[arg(long, help = help::STEP_ROUND, value_name = "R", default_value_t = 0)]
    round: usize,
    #[command(flatten)]
    answer: AnswerArgs,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    setting: SettingArgs,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let view = read_view(&self.view, self.answer.numbers)?;
        let setting = self.setting.setting(Some(view[0].dimension()))?;
        let bounds = Bounds::of(&setting);
        console.notes((!bounds.applies()).then(|| bounds.refusal()));
        let solve = |options: Options| {
            step(&view, &setting, &options.with_budget(self.budget.budget()).in_round(self.round))
        };
        let found = self.answer.solve(
            &self.view,
            solve,
            |found| found.certificate.as_ref(),
            |certificate| verify_points(certificate, &view),
        )?;
        let answer = StepAnswer::new(&found, self.float);
        self.answer.console(console).show(|| &answer, || &answer)?;
        Ok(if found.value.is_some() { Exit::Holds } else { Exit::Violated })
    }
}
