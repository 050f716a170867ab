//! One round of a ball rule: `intersection`, and then `step` and `replay` for each output.

use std::collections::{BTreeMap, BTreeSet};

use super::step::StepInequality;
use super::theorem::Parameters;
use crate::certificate::Check;
use crate::certificate::balls::{Candidates, CommonPoint};
use crate::trace::Model;
use crate::verify::arithmetic::{Combination, Fraction, Space, Value};
use crate::verify::geometry::{
    Ball, BallId, Balls, Deepest, Located, cover, read_balls, read_windows,
};
use crate::verify::obligations::{Group, Ledger, Process, Transition};
use crate::verify::rejection::{Flaw, Locate, Rejection, absent, present, require};

/// What the evidence proves of a round's candidate balls, before any output is looked at.
struct Geometry {
    balls: Vec<Ball>,
    /// The point p of `step`, or `None` if it is proved that the balls do not meet, or if they
    /// need not.
    common: Option<Located>,
    /// One for each group.
    views: Vec<ViewGeometry>,
}

struct ViewGeometry {
    /// The balls that cover the view.
    members: Vec<BallId>,
    /// Their deepest point, if that is the rule's output.
    deepest: Option<Deepest>,
}

/// Whether the balls of all views must meet. The open model promises no such thing, so it has
/// `replay` alone, and only for a rule that is replayed on every view.
fn are_to_meet(transition: &Transition) -> bool {
    transition.header.setting.model != Model::Open
}

/// `replayed` says for each group whether the rule's output on its view is the deepest point.
pub fn prove(
    transition: &Transition,
    groups: &[Group],
    replayed: &[bool],
    parameters: &Parameters,
    ledger: &mut Ledger,
) -> Result<(), Rejection> {
    let round = transition.round();
    let Some(evidence) = ledger.candidates(round) else {
        // The search for the balls ran out of budget.
        if are_to_meet(transition) {
            ledger.undecided(transition.obligation(Check::Intersection))?;
            ledger.undecided(transition.obligation(Check::Step))?;
        }
        return ledger.undecided(transition.obligation(Check::Replay));
    };
    let lambda_squared = &parameters.lambda_squared;
    let geometry = geometry(transition, groups, replayed, lambda_squared, evidence)
        .at("candidates")
        .in_round(round)?;
    if are_to_meet(transition) {
        ledger.fact(transition.obligation(Check::Intersection), geometry.common.is_some())?;
    }

    let Transition { space, before, .. } = transition;
    let tolerances = &transition.tolerances;
    for (group, ViewGeometry { members, deepest }) in groups.iter().zip(&geometry.views) {
        let values = before.value_count();
        let balls = Balls { space, values, numbered: &geometry.balls, members, lambda_squared };
        for (output, processes) in by_value(group) {
            // Without a common point there is no `step`.
            if let Some(common) = &geometry.common {
                let step = StepInequality::new(balls, &parameters.alpha_squared, common, output);
                for &process in &processes {
                    let obligation = transition.obligation(Check::Step).of(process);
                    ledger.prove(obligation, tolerances, |_| Ok(&step))?;
                }
            }
            // `replay`: the deepest point is safe, and the output is within δ of it.
            if let Some(Deepest { located, slack }) = deepest {
                let error_squared = space.unscaled(&located.point.distance_squared(space, output));
                for &process in &processes {
                    let obligation = transition.obligation(Check::Replay).of(process);
                    ledger.decide(obligation, tolerances, |delta| {
                        slack.sign().is_ge() && error_squared <= delta.squared()
                    })?;
                }
            }
        }
    }
    Ok(())
}

/// A group's distinct outputs, each with the processes that gave it, so that each is measured once.
fn by_value(group: &Group) -> BTreeMap<Value, Vec<Process>> {
    let mut outputs = BTreeMap::<Value, Vec<Process>>::new();
    for output in &group.outputs {
        outputs.entry(output.value).or_default().push(output.process);
    }
    outputs
}

/// The balls, and those that stand for the candidates of each group's view.
fn families(
    space: &Space,
    values: usize,
    groups: &[Group],
    evidence: &Candidates,
) -> Result<(Vec<Ball>, Vec<Vec<BallId>>), Rejection> {
    if evidence.views.iter().all(|proof| proof.cover.is_empty()) {
        return read_windows(
            space,
            groups.iter().map(|group| &group.view),
            &evidence.balls,
            values,
        );
    }
    let balls = read_balls(space, &evidence.balls, values)?;
    let mut covers = Vec::new();
    for (place, (group, proof)) in groups.iter().zip(&evidence.views).enumerate() {
        let members = cover(&balls, &group.view, &proof.cover);
        covers.push(members.at(format_args!("views[{place}].cover"))?);
    }
    Ok((balls, covers))
}

fn geometry(
    transition: &Transition,
    groups: &[Group],
    replayed: &[bool],
    lambda_squared: &Fraction,
    evidence: &Candidates,
) -> Result<Geometry, Rejection> {
    let space = &transition.space;
    let values = transition.before.value_count();
    let stated = evidence.views.len();
    let truth = groups.len();
    require!(stated == truth, Flaw::Evidence, at = "views", "{stated} views", "{truth} views");

    let (balls, covers) = families(space, values, groups, evidence)?;
    let used = BTreeSet::from_iter(covers.iter().flatten().copied());
    let unused = balls.len() - used.len();
    require!(
        unused == 0,
        Flaw::Evidence,
        at = "balls",
        "{unused} in no cover",
        "each must be in one"
    );
    let members = &Vec::from_iter(used);
    let all = Balls { space, values, numbered: &balls, members, lambda_squared };
    let common = if are_to_meet(transition) {
        let proof = present(evidence.common.as_ref(), "common")?;
        step_point(all, proof, replayed.contains(&false)).at("common")?
    } else {
        absent(evidence.common.as_ref(), "common")?;
        None
    };

    let mut views = Vec::new();
    for (place, members) in covers.into_iter().enumerate() {
        let multipliers = evidence.views[place].deepest.as_ref();
        let field = format!("views[{place}].deepest");
        let deepest = if replayed[place] {
            let own = Balls { members: &members, ..all };
            Some(own.deepest(present(multipliers, &field)?).at(&field)?)
        } else {
            absent(multipliers, &field)?;
            None
        };
        views.push(ViewGeometry { members, deepest });
    }
    Ok(Geometry { balls, common, views })
}

/// The point p of `step`, if the balls meet.
///
/// The deepest point of a view meets the inequality for every common point, so where all views are
/// replayed any p will do. Elsewhere a choice of p could sway the verdict, so there it is `fixed`
/// as the deepest point of all the balls. That lies in them all, as they meet.
fn step_point(all: Balls, proof: &CommonPoint, fixed: bool) -> Result<Option<Located>, Rejection> {
    let common = common_point(all, proof)?;
    if fixed && common.is_some() {
        let multipliers = present(proof.deepest.as_ref(), "deepest")?;
        return Ok(Some(all.deepest(multipliers).at("deepest")?.located));
    }
    absent(proof.deepest.as_ref(), "deepest")?;
    Ok(common)
}

/// Proves that `lower ≤ λ*² ≤ upper`, where λ* is the least inflation at which the balls meet.
/// Returns a point of all the balls at the rule's λ, or `None` if it is proved that there is none.
fn common_point(all: Balls, proof: &CommonPoint) -> Result<Option<Located>, Rejection> {
    // The witnesses meet only if spread ≤ λ²·radius_squared. If the spread is positive and at
    // least lower·radius_squared, no λ² below `lower` does that.
    let witness = all.separation(&proof.witness).at("witness")?;
    let lower = Fraction::from(&proof.lower);
    let shown = witness.spread.sign().is_gt() && &lower * &witness.radius_squared <= witness.spread;
    let holds = lower.sign().is_le() || shown;
    require!(
        holds,
        Flaw::Figure,
        at = "lower",
        "{lower}",
        "the witness shows only a smaller bound"
    );

    let point = all.locate(Combination::read(&proof.point, all.values).at("point")?);
    if let Some(upper) = proof.upper.as_ref().map(Fraction::from) {
        require!(
            upper.sign().is_ge(),
            Flaw::Shallow,
            at = "upper",
            "{upper}",
            "no square is negative"
        );
        let inflated = Balls { lambda_squared: &upper, ..all };
        inflated.require_depth(&point.distances, &Fraction::zero()).at("point")?;
        if upper <= *all.lambda_squared {
            return Ok(Some(point));
        }
    }
    require!(
        witness.spread > all.lambda_squared * &witness.radius_squared,
        Flaw::Unproved,
        at = "witness",
        "balls that do not meet, as `upper` does not show that all do",
        "not shown"
    );
    Ok(None)
}
