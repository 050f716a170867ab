//! `deepest` and `adaptive`, and where the two are the same.

use super::step::StepInequality;
use super::theorem::{self, Parameters};
use super::views;
use crate::certificate::answers::Answer;
use crate::certificate::balls::{Covered, DeepestPoint};
use crate::certificate::{DEFAULT_ULPS, Format, Ratio};
use crate::trace::{NumberType, Setting};
use crate::verify::arithmetic::{Fraction, Space};
use crate::verify::geometry::{Ball, BallId, Balls, View, read_covered, read_windows};
use crate::verify::obligations::{Claims, Group, Ledger, Proof, Tolerances, Transition, spacing};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};
use crate::verify::rules::{Family, Question};

pub enum BallRule {
    /// The deepest point of the safe area. `docs/design/mathematics.md` proves that it meets the
    /// `step` inequality at α = 1, and so the four theorems.
    Deepest,
    /// The paper's Algorithm 1.
    Adaptive,
}

impl BallRule {
    /// Whether the rule's one output on `view` is the deepest point c.
    ///
    /// Let r² be its slack. By Lagrange's identity the safe area lies in B(c, r). If the view does
    /// not span the space, some unit vector e is orthogonal to it, and c ± r·e are both safe. So
    /// every diameter pair has the midpoint c, and Algorithm 1 stops there at once.
    fn outputs_deepest(&self, space: &Space, view: &View) -> bool {
        match self {
            Self::Deepest => true,
            Self::Adaptive => !space.is_spanned_by(&view.values()),
        }
    }

    /// The stated point is the deepest, and is the output unless the safe area is empty.
    fn prove_deepest(
        &self,
        question: &Question,
        parameters: &Parameters,
        candidates: &Covered,
        stated: &DeepestPoint,
    ) -> Result<(), Rejection> {
        let space = &question.space()?;
        let (numbered, members) = &family(space, &question.view, candidates).at("candidates")?;
        let lambda_squared = &parameters.lambda_squared;
        let balls =
            Balls { space, values: question.values.len(), numbered, members, lambda_squared };
        let deepest = balls.stated_deepest(stated).at("deepest")?;
        // Without slack the area is empty or that one point, whatever the rule.
        require!(
            deepest.slack.sign().is_le() || self.outputs_deepest(space, &question.view),
            Flaw::Figure,
            at = "deepest",
            "the rule's output",
            "on a view that spans the space it need not be"
        );
        Ok(())
    }
}

/// The balls of `proof`, and those that stand for the candidates of `view`.
fn family(
    space: &Space,
    view: &View,
    proof: &Covered,
) -> Result<(Vec<Ball>, Vec<BallId>), Rejection> {
    if !proof.cover.is_empty() {
        return read_covered(space, view, proof);
    }
    let (balls, families) =
        read_windows(space, [view].into_iter(), &proof.balls, view.counts().len())?;
    Ok((balls, families.concat()))
}

/// An output of Algorithm 1 is irrational in general. So this proves only that the stated value
/// passes `step`, with the view's deepest point as p.
fn prove_rounded(
    question: &Question,
    parameters: &Parameters,
    candidates: &Covered,
    stated: &DeepestPoint,
    value: &[Ratio],
) -> Result<(), Rejection> {
    let output = question.output(value)?;
    let (space, output) = &question.space_with(&output)?;
    let spans = space.is_spanned_by(&question.view.values());
    require!(spans, Flaw::Figure, at = "value", "a rounded output", "it is the deepest point");
    let (numbered, members) = &family(space, &question.view, candidates).at("candidates")?;
    let lambda_squared = &parameters.lambda_squared;
    let balls = Balls { space, values: question.values.len(), numbered, members, lambda_squared };
    let deepest = balls.stated_deepest(stated).at("deepest")?;
    let is_safe = deepest.slack.sign().is_ge();
    require!(is_safe, Flaw::Figure, at = "value", "an output", "the safe area is empty");

    // The tolerance is taken at the size of the output and of the safe area around it.
    let size_squared = Fraction::whole(space.norm_squared(*output).clone()) + &deepest.slack;
    let delta = Tolerances::of_ulp(spacing(NumberType::F64, &space.unscaled(&size_squared)))
        .at(DEFAULT_ULPS);
    let step = StepInequality::new(balls, &parameters.alpha_squared, &deepest.located, *output);
    require!(
        step.holds(&delta)?,
        Flaw::Figure,
        at = "value",
        "a point that passes `step`",
        "not shown"
    );
    Ok(())
}

impl Family for BallRule {
    fn claims(&self, setting: &Setting, _: Format) -> Claims {
        theorem::claims(setting)
    }

    fn prove_views(
        &self,
        transition: &Transition,
        groups: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        // Without parameters or without a usable view, `model` or `validity` is already no pass.
        let Some(parameters) = theorem::parameters(&transition.header.setting) else {
            return Ok(());
        };
        if groups.is_empty() {
            return Ok(());
        }
        let is_replayed = |group: &Group| self.outputs_deepest(&transition.space, &group.view);
        let replayed = Vec::from_iter(groups.iter().map(is_replayed));
        views::prove(transition, groups, &replayed, &parameters, ledger)
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        // For α < 1, Algorithm 1 need not stop.
        let defined =
            theorem::parameters(&question.setting).filter(|p| p.alpha_squared >= Fraction::one());
        let Some(parameters) = defined else {
            return Err(Rejection::new(Flaw::Evidence, "an answer", "the rule is undefined here"));
        };
        match (self, answer) {
            (_, Answer::Deepest { candidates, deepest }) => {
                self.prove_deepest(question, &parameters, candidates, deepest)
            }
            (Self::Adaptive, Answer::Rounded { candidates, deepest, value }) => {
                prove_rounded(question, &parameters, candidates, deepest, value)
            }
            _ => Err(question.other_answer()),
        }
    }
}
