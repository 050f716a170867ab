//! Single answers, and the verifier.

use std::fmt::Display;

use serde::Serialize;
use serde_json::Value;

use super::{Data, flags};
use crate::certificate::{Certificate, Subject};
use crate::cli::checker::bounds::Args as BoundsArgs;
use crate::cli::checker::shared::{BudgetArgs, beyond_verifier};
use crate::cli::output::{Exit, Failed};
use crate::cli::progress::Progress;
use crate::cli::setting::{ColumnArgs, SettingArgs, named};
use crate::cli::verify::{self, RequestArgs};
use crate::exact::{nearest_f64, rational};
use crate::io::{Note, PointFile, Rows};
use crate::report::answers::{BallAnswer, IntersectionAnswer, Noted};
use crate::report::bounds;
use crate::solve::{self, Options};
use crate::trace::{Model, NumberType, Rule, Setting};
use crate::verify::{
    Rejection, require_room_for_rows, require_setting, verify_balls, verify_points, verify_rounds,
    with_room_to_verify,
};

/// What a command prints.
pub struct Answer {
    /// As on a terminal.
    pub text: String,
    /// As with `--json`.
    pub json: String,
    /// Its certificate as JSON, if that was asked for.
    pub certificate: Option<String>,
}

impl Answer {
    pub(super) fn new(text: impl Display, json: Value) -> Self {
        Self { text: text.to_string(), json: json.to_string(), certificate: None }
    }

    fn solved(
        text: impl Display,
        json: impl Serialize,
        notes: &[Note],
        certificate: Option<&Certificate>,
        verify: impl FnOnce(&Certificate) -> Result<(), Rejection>,
    ) -> Result<Self, Failed> {
        certificate.map(verify).transpose().map_err(beyond_verifier)?;
        let json = serde_json::to_string(&Noted::new(json, notes))?;
        let certificate = certificate.map(|found| certificate_text(Some(found))).transpose()?;
        Ok(Self { text: format!("{}{text}", Note::lines(notes)), json, certificate })
    }
}

pub(super) fn certificate_text(certificate: Option<&Certificate>) -> Result<String, Failed> {
    Ok(serde_json::to_string(&certificate)?)
}

fn unsolved(error: solve::Error) -> Failed {
    Failed { exit: Exit::from(&error), message: error.to_string() }
}

#[derive(clap::Args)]
struct QuestionArgs {
    #[arg(long)]
    certificate: bool,
    #[arg(long, default_value = "f64", value_parser = named(NumberType::ALL, NumberType::name))]
    numbers: NumberType,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    budget: BudgetArgs,
}

impl QuestionArgs {
    fn file(&self) -> PointFile {
        self.columns.point_file(self.numbers)
    }

    fn options(&self) -> Options {
        let options = Options::default().with_budget(self.budget.budget());
        if self.certificate { options.with_certificate(self.numbers) } else { options }
    }
}

/// As `helly meb`.
pub fn meb(data: &Data, flags: &[String]) -> Result<Answer, Failed> {
    let args: QuestionArgs = flags::parse(flags)?;
    let (points, notes) = data.points(&args.file(), Rows::Points)?;
    let ball = solve::enclosing_ball(&points, &args.options()).map_err(unsolved)?;
    let answer = BallAnswer::exact(&ball, false);
    Answer::solved(&answer, &answer, &notes, ball.certificate.as_ref(), |found| {
        verify_points(found, &points)
    })
}

#[derive(clap::Args)]
struct IntersectArgs {
    #[arg(long, requires = "t")]
    n: Option<usize>,
    #[arg(long, requires = "n")]
    t: Option<usize>,
    #[arg(long, requires = "n", value_parser = named(&[Model::Sync, Model::Async], Model::name))]
    model: Option<Model>,
    #[arg(long, value_parser = clap::value_parser!(u32).range(1..))]
    beta: Option<u32>,
    #[command(flatten)]
    question: QuestionArgs,
}

/// As `helly intersect`. With n and t, `data` is a view.
pub fn intersect(data: &Data, flags: &[String]) -> Result<Answer, Failed> {
    let IntersectArgs { n, t, model, beta, question } = flags::parse(flags)?;
    let asked = beta.map(|beta| beta as usize);
    let options = question.options().with_beta(asked.unwrap_or(usize::MAX));
    let Some((n, t)) = n.zip(t) else {
        let (balls, notes) = data.balls(&question.file())?;
        let found = solve::intersect(&balls, &options).map_err(unsolved)?;
        let answer = IntersectionAnswer { found: &found, asked, of_view: false };
        return Answer::solved(
            &answer,
            answer.json(),
            &notes,
            found.certificate.as_ref(),
            |found| verify_balls(found, &balls),
        );
    };
    let (view, notes) = data.points(&question.file(), Rows::View)?;
    let d = view.first().map_or(0, |point| point.dimension());
    let setting = Setting::new(n, t, d, model.unwrap_or(Model::Sync), Rule::default());
    let found = solve::intersect_view(&view, &setting, &options).map_err(unsolved)?;
    let answer = IntersectionAnswer { found: &found, asked, of_view: true };
    Answer::solved(&answer, answer.json(), &notes, found.certificate.as_ref(), |found| {
        verify_points(found, &view)
    })
}

#[derive(clap::Args)]
struct StepArgs {
    #[arg(long, default_value_t = 0)]
    round: usize,
    #[command(flatten)]
    question: QuestionArgs,
    #[command(flatten)]
    setting: SettingArgs,
}

/// As `helly step --float`. It is `None` if the safe area is empty.
pub fn step(data: &Data, flags: &[String]) -> Result<Option<Vec<f64>>, Failed> {
    let StepArgs { round, question, setting } = flags::parse(flags)?;
    let (view, _) = data.points(&question.file(), Rows::View)?;
    let found = solve::step(&view, &setting.of_view(&view)?, &question.options().in_round(round));
    Ok(found.map_err(unsolved)?.value.map(|value| match value {
        solve::Value::Exact(exact) => exact.iter().map(|x| nearest_f64(&rational(x))).collect(),
        solve::Value::Rounded(floats) => floats,
    }))
}

/// As `helly bounds`.
pub fn bounds(flags: &[String]) -> Result<Answer, Failed> {
    let args: BoundsArgs = flags::parse(flags)?;
    let (found, goal) = (args.bounds()?, args.goal());
    Ok(Answer::new(bounds::text(&found, goal), bounds::json(&found, goal)))
}

/// As `helly verify`. Data in memory has the certificate's setting, which must have the flags'.
pub fn verify(certificate: &Certificate, data: &Data, flags: &[String]) -> Result<Answer, Failed> {
    let request: RequestArgs = flags::parse(flags)?;
    let asked = request.header.overrides()?;
    let (outcome, notes) = match (data, certificate.subject()) {
        (Data::Files(paths), _) => request.verify(certificate, paths, &Progress::hidden())?,
        (_, Subject::Trace) => {
            let (trace, _) = data.trace(&certificate.stated_fields())?;
            let tolerance = request.tolerance.tolerance();
            let proved = with_room_to_verify(certificate, trace.rounds(), |rounds| {
                require_setting(certificate, &asked)?;
                verify_rounds(certificate, trace.header(), rounds, &tolerance)
            })?;
            (proved.map(Some), Vec::new())
        }
        (Data::Points(points), _) => {
            require_room_for_rows(points.len())?;
            let proved = request
                .require(certificate, &asked)
                .and_then(|()| verify_points(certificate, points));
            (proved.map(|()| None), Vec::new())
        }
        (Data::Balls(balls), _) => {
            require_room_for_rows(balls.len())?;
            let proved = request
                .require(certificate, &asked)
                .and_then(|()| verify_balls(certificate, balls));
            (proved.map(|()| None), Vec::new())
        }
        _ => {
            return Err(Failed::usage(
                "this certificate speaks of points or balls, not of a trace",
            ));
        }
    };
    Ok(Answer::new(
        verify::text(certificate, &outcome),
        verify::object(certificate, &outcome, &notes),
    ))
}
