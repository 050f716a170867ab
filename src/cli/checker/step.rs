use std::path::{Path, PathBuf};

use super::shared::{
    AnswerArgs, BudgetArgs, report_object, report_text, require_room_for_views, save_certificate,
    save_text, verify_report,
};
use crate::check;
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed, written};
use crate::cli::setting::{Faulty, SettingArgs, ToleranceArgs};
use crate::io::{Holding, Output, PointFile, Rows, Values, prepare_outputs, save_trace};
use crate::report::answers::StepAnswer;
use crate::report::html;
use crate::solve::{Options, step};
use crate::theory::Bounds;
use crate::trace::{Header, Model, NumberType, Point, Setting, Trace};
use crate::verify::verify_points;

/// Compute a rule's output for one view, or check an output.
#[derive(clap::Args)]
#[command(after_help = help::STEP)]
pub(in crate::cli) struct Args {
    /// The view, as a point file with a row for each sender. Rows that are not finite are no messages.
    /// For a rule that treats one's own value apart, that is the first row.
    view: PathBuf,
    /// Check this output of a server, as `helly check` would, in place of computing one.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["float", "round"])]
    output: Option<PathBuf>,
    /// With --output: the faulty rows, such as 5,6 or 39-50.
    #[arg(long, value_name = "LIST", requires = "output")]
    faulty: Option<Faulty>,
    /// With --output: write view and output as a trace, which a certificate then speaks of.
    #[arg(long, value_name = "FILE", requires = "output")]
    trace: Option<PathBuf>,
    /// With --output: write the report as one self-contained page.
    #[arg(long, value_name = "FILE", requires = "output")]
    html: Option<PathBuf>,
    /// With --output: have the verifier prove the verdict again. A certificate implies it.
    #[arg(long, requires = "output")]
    verify: bool,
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
    tolerance: ToleranceArgs,
    #[command(flatten)]
    setting: SettingArgs,
}

impl Args {
    fn setting(&self, view: &[Point]) -> Result<Setting, Failed> {
        let mut flags = self.setting.clone();
        flags.model = flags.model.or(self.output.as_ref().map(|_| Model::Server));
        flags.of_view(view)
    }

    fn solve(
        &self,
        Values { rows: view, notes, .. }: &Values,
        console: &Console,
    ) -> Result<Exit, Failed> {
        if self.tolerance.tolerance() != Default::default() {
            return Err(Failed::usage(
                "a tolerance is for checking an output: give that with --output",
            ));
        }
        let setting = self.setting(view)?;
        let bounds = Bounds::of(&setting);
        console.notes((!bounds.applies()).then(|| bounds.refusal()));
        let solve = |options: Options| {
            step(view, &setting, &options.with_budget(self.budget.budget()).in_round(self.round))
        };
        let found = self.answer.solve(
            &self.view,
            solve,
            |found| found.certificate.as_ref(),
            |certificate| verify_points(certificate, view),
        )?;
        let answer = StepAnswer::new(&found, self.float);
        self.answer.show(console, &answer, || &answer, notes)?;
        Ok(if found.value.is_some() { Exit::Holds } else { Exit::Violated })
    }

    fn outputs(&self) -> impl Iterator<Item = Output<'_>> {
        let trace = self.trace.as_deref().map(|path| Output(path, Holding::Trace));
        let page = self.html.as_deref().map(|path| Output(path, Holding::Report));
        self.answer.output().into_iter().chain(trace).chain(page)
    }

    fn check(&self, view: Values, path: &Path, console: &Console) -> Result<Exit, Failed> {
        let certificate = self.answer.certificate.as_deref();
        prepare_outputs([&*self.view, path], self.outputs())?;
        let setting = self.setting(&view.rows)?;
        if setting.model != Model::Server {
            return Err(Failed::usage(
                "--output checks one aggregation, so its model is server; record other models as a trace",
            ));
        } else if certificate.is_some() && self.trace.is_none() {
            return Err(Failed::usage(
                "the certificate speaks of a trace: name a file for that with --trace",
            ));
        }
        require_room_for_views(certificate.and(self.trace.as_deref()))?;
        let output = PointFile::of(self.answer.numbers).read(path, Rows::One)?;
        console.notes(&output.notes);
        let notes = [view.notes, output.notes].concat();
        let faulty = self.faulty.clone().map(Faulty::numbered).transpose()?;
        let mut header = Header::new(setting, faulty.unwrap_or_default());
        let stored = output.narrow_type;
        let output: Point = match &output.rows[..] {
            [only] => only.clone(),
            column => column.iter().flat_map(Point::coordinates).collect(),
        };
        header.numbers = match self.answer.numbers {
            NumberType::F64 => output.computed_in(stored, view.narrow_type),
            stated => stated,
        };
        let trace = Trace::of_aggregation(header, view.rows, output).map_err(|error| {
            Failed::usage(format_args!("{} and {}: {error}", self.view.display(), path.display()))
        })?;

        let options = check::Options::default().with_tolerance(self.tolerance.tolerance());
        let options = options.with_budget(self.budget.budget());
        let is_verified = self.verify || certificate.is_some();
        let report =
            check::check(&trace, &if is_verified { options.with_certificate() } else { options });
        if is_verified {
            verify_report(&report, trace.rounds())?;
        }
        if let Some(path) = &self.trace {
            console.notes(written(path, save_trace(&trace, path))?);
        }
        save_certificate(report.certificate(), certificate)?;
        if let Some(page) = &self.html {
            let names = [&self.view, path].map(|path| path.display().to_string());
            save_text(page, &html::page(&report, &trace, &names, &notes))?;
        }
        let files = self.outputs().map(|output| output.0);
        console.beside(files).show(
            || report_text(&report, is_verified),
            || report_object(&report, &notes, is_verified),
        )?;
        Ok(report.verdict().into())
    }

    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let view = self.answer.read(&self.view, Rows::View, console)?;
        match &self.output {
            Some(output) => self.check(view, output, console),
            None => self.solve(&view, console),
        }
    }
}
