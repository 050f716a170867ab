//! How some balls meet: their deepest point, their least inflation, and how many always meet.

use std::collections::BTreeSet;

use num_traits::Signed;

use super::beta::require_beta;
use super::inflation::{LeastInflation, prove_inflation};
use super::points::space_of_rows;
use crate::certificate::Format;
use crate::certificate::answers::{IntersectionProof, ViewBalls};
use crate::trace::{self, Parameter, Point};
use crate::verify::arithmetic::{Fraction, Space, Value};
use crate::verify::geometry::{Ball, BallId, Balls, read_covered};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};
use crate::verify::rules::{self, Question};

/// The balls of a file, numbered by their rows.
pub fn intersection_of_balls(
    proof: &IntersectionProof,
    rows: &[trace::Ball],
) -> Result<(), Rejection> {
    let space = space_of_rows(rows.iter().map(|ball| &ball.center).collect())?;
    let mut balls = Vec::with_capacity(rows.len());
    for (row, trace::Ball { radius_squared, .. }) in rows.iter().enumerate() {
        let real = !radius_squared.is_negative();
        require!(real, Flaw::Input, "balls", "row {row} has a negative squared radius");
        balls.push(Ball::around(Value(row), space.scaled(&radius_squared.into())));
    }
    prove(proof, &space, rows.len(), &balls)
}

/// The candidate balls of a view, not inflated.
pub fn intersection_of_view(
    proof: &IntersectionProof,
    format: Format,
    stated: &ViewBalls,
    points: &[Point],
) -> Result<(), Rejection> {
    let setting = stated.setting.to_setting();
    let question =
        Question::new(rules::family(&setting), format, &setting, points).at("view.setting")?;
    let rule = setting.rule;
    let has_balls = rule.takes(Parameter::Inflation);
    require!(
        has_balls,
        Flaw::Input,
        at = "view.setting.rule",
        "{rule}",
        "it has no candidate balls"
    );
    let space = question.space()?;
    let (balls, members) =
        read_covered(&space, &question.view, &stated.candidates).at("view.candidates")?;
    // Then the listed balls are exactly the candidates, each once. An exact one is the ball of all
    // the values that are not outside it, so two are equal exactly if those values are.
    let mut seen = BTreeSet::new();
    for (number, ball) in balls.iter().enumerate() {
        require!(
            ball.is_exact()
                && members.binary_search(&BallId(number)).is_ok()
                && seen.insert(&ball.outside),
            Flaw::Witness,
            at = "view.candidates.balls[{number}]",
            "a candidate",
            "it is not exact, not in the cover, or a repeat"
        );
    }
    prove(proof, &space, question.values.len(), &balls)
}

/// `numbered` are exact balls, whose centres are weights on the first so many `values`.
fn prove(
    proof: &IntersectionProof,
    space: &Space,
    values: usize,
    numbered: &[Ball],
) -> Result<(), Rejection> {
    let members = &Vec::from_iter((0..numbered.len()).map(BallId));
    let balls = Balls { space, values, numbered, members, lambda_squared: &Fraction::one() };
    let deepest = balls.stated_deepest(&proof.deepest).at("deepest")?;
    let inflation = prove_inflation(balls, &proof.inflation).at("inflation")?;
    require_bound(proof.beta.at_least, proof.beta.within_bound, &inflation)?;
    require_beta(balls, &proof.beta, &deepest.located.distances).at("beta")
}

/// Theorem 5.3 says that λ*² ≤ β/(β−1) for β ≥ 2. The certificate must say truly whether it is.
fn require_bound(
    beta: usize,
    stated: Option<bool>,
    inflation: &LeastInflation,
) -> Result<(), Rejection> {
    let truth = (beta >= 2).then(|| inflation.squared_is_at_most(&Fraction::new(beta, beta - 1)));
    let [stated, truth] = [stated, truth].map(|x| x.map_or("none".to_owned(), |x| x.to_string()));
    require!(stated == truth, Flaw::Figure, at = "beta.within_bound", "{stated}", "{truth}");
    Ok(())
}
