//! The enclosing ball of some points, and a rule's output on them as a view.

use crate::certificate::Format;
use crate::certificate::answers::{EnclosingBallProof, StepProof};
use crate::trace::Point;
use crate::verify::arithmetic::{Space, Value, require_figure};
use crate::verify::geometry::EnclosingBall;
use crate::verify::rejection::{Flaw, Locate, Rejection};
use crate::verify::rules::{self, Question};

/// The space of the rows of a file, of which there must be one.
pub fn space_of_rows(rows: Vec<&Point>) -> Result<Space<'_>, Rejection> {
    let first = rows.first().ok_or_else(|| Rejection::new(Flaw::Input, "an answer", "no rows"))?;
    Space::new(first.dimension(), rows)
}

pub fn enclosing_ball(proof: &EnclosingBallProof, points: &[Point]) -> Result<(), Rejection> {
    let space = space_of_rows(points.iter().collect())?;
    let rows = Vec::from_iter((0..points.len()).map(Value));
    let ball = EnclosingBall::prove(&space, &rows, &proof.support, rows.len()).at("support")?;
    require_figure("radius_squared", &proof.radius_squared, &ball.radius_squared)?;
    ball.center.require_coordinates(&space, &ball.center.total, proof.center.iter()).at("center")
}

pub fn step(proof: &StepProof, format: Format, points: &[Point]) -> Result<(), Rejection> {
    let setting = proof.setting.to_setting();
    let family = rules::family(&setting);
    let question = Question::new(family, format, &setting, points).at("setting")?;
    family.prove_answer(&question, &proof.answer).at(proof.answer.field()).at("answer")
}
