use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::shared::AnswerArgs;
use crate::certificate::Certificate;
use crate::cli::help;
use crate::cli::output::{Console, Exit, Failed};
use crate::io::{Rows, Values};
use crate::report::answers::BallAnswer;
use crate::solve::{core_set, enclosing_ball, rounded_enclosing_ball};
use crate::verify::verify_points;

/// Find the minimum enclosing ball of some points.
#[derive(clap::Args)]
#[command(after_help = help::MEB)]
pub(in crate::cli) struct Args {
    /// The points: one to a row, in CSV or separated by spaces, or a .npy or .npz array; - is standard input.
    points: PathBuf,
    /// Answer in floats. With --certificate, that is the exact ball, rounded.
    #[arg(long)]
    float: bool,
    /// Stop at a radius within 1 + EPS times the least, and print the core-set.
    #[arg(long, value_name = "EPS", conflicts_with = "certificate")]
    approximate: Option<f64>,
    #[command(flatten)]
    answer: AnswerArgs,
}

/// After so long, the user hears of a quicker way.
const PATIENCE: Duration = Duration::from_secs(3);

fn hinting<T>(console: &Console, solve: impl FnOnce() -> T) -> T {
    let (done, waiting) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let is_slow = waiting.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout);
            console.notes(is_slow.then_some(
                "the exact ball is slow here; --float without a certificate is much faster",
            ));
        });
        let answer = solve();
        drop(done);
        answer
    })
}

impl Args {
    pub fn run(self, console: &Console) -> Result<Exit, Failed> {
        let path = &self.points;
        let Values { rows: points, notes, .. } = self.answer.read(path, Rows::Points, console)?;
        let verify = |certificate: &Certificate| verify_points(certificate, &points);
        let answer = match self.approximate {
            Some(epsilon) => BallAnswer::rounded(
                &self.answer.solve(path, |_| core_set(&points, epsilon), |_| None, verify)?,
                true,
            ),
            None if self.float && self.answer.certificate.is_none() => BallAnswer::rounded(
                &self.answer.solve(path, |_| rounded_enclosing_ball(&points), |_| None, verify)?,
                false,
            ),
            None if !console.json && self.answer.certificate.is_none() => {
                let solve = |_| hinting(console, || BallAnswer::for_terminal(&points));
                self.answer.solve(path, solve, |_| None, verify)?
            }
            None => {
                let ball = self.answer.solve(
                    path,
                    |options| hinting(console, || enclosing_ball(&points, &options)),
                    |ball| ball.certificate.as_ref(),
                    verify,
                )?;
                BallAnswer::exact(&ball, self.float)
            }
        };
        self.answer.show(console, &answer, || &answer, &notes)?;
        Ok(Exit::Holds)
    }
}
