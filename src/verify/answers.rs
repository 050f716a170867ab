//! The certificates of an enclosing ball and of a step.

use super::averages::Averages;
use super::balls::{Ball, Deepest, Family, View, cover};
use super::convex;
use super::flaw::{Flaw, require};
use super::frac::Frac;
use super::outcomes::spacing;
use super::space::{Mix, Space};
use super::steps::{Step, is_midpoint};
use super::theorem::{Method, Theorem};
use crate::certificate::geometry::{self, Answer, Covered, DeepestPoint, EnclosingBall};
use crate::certificate::{DEFAULT_ULPS, Ratio};
use crate::trace::distinct;
use crate::trace::{NumberType, Point, Rule, Setting};

const VALUE_BITS: u64 = 4 * crate::trace::limits::MAX_DIGITS as u64;

pub fn enclosing_ball(proof: &EnclosingBall, points: &[Point]) -> Result<(), Flaw> {
    require(points.iter().all(Point::is_finite), Flaw::Input)?;
    let space = Space::new(points.iter().collect());
    let center = Mix::read_support(&proof.support, points.len(), &space)?;
    let radius = space.unscaled(&center.encloses(&space, &Vec::from_iter(0..points.len()))?);
    let stated = radius == (&proof.radius_squared.0).into()
        && space.has_coordinates(&center, &center.total, proof.center.iter());
    require(stated, Flaw::Figure)
}

/// The theorem of a stated setting, and the distinct finite `points` as a view in it.
pub fn read_view<'a>(
    setting: &'a Setting,
    points: &'a [Point],
) -> Result<(Theorem<'a>, Vec<&'a Point>, View), Flaw> {
    require(
        setting.validate().is_ok()
            && setting.d == points[0].dimension()
            && points.len() <= setting.n,
        Flaw::Input,
    )?;
    let (values, indices) = distinct(points.iter().filter(|point| point.is_finite()));
    let mut counts = vec![0; values.len()];
    indices.into_iter().for_each(|value| counts[value] += 1);
    let theorem = Theorem::of(setting);
    let view = theorem.view(counts).ok_or(Flaw::Input)?;
    Ok((theorem, values, view))
}

/// The balls of `proof`, and those of them that cover `view`.
pub fn covered(
    space: &Space,
    view: &View,
    proof: &Covered,
) -> Result<(Vec<Ball>, Vec<usize>), Flaw> {
    let balls =
        proof.balls.iter().map(|weights| Ball::enclosing(space, view.counts.len(), weights));
    let balls: Vec<Ball> = balls.collect::<Result<_, _>>()?;
    let members = cover(&balls, view, &proof.cover)?;
    Ok((balls, members))
}

pub fn deepest_point(family: Family, proof: &DeepestPoint) -> Result<Deepest, Flaw> {
    let deepest = family.deepest(&proof.multipliers)?;
    let placed =
        family.space.has_coordinates(&deepest.point, &deepest.point.total, proof.point.iter());
    require(
        placed && family.space.unscaled(&deepest.slack) == (&proof.slack.0).into(),
        Flaw::Figure,
    )?;
    Ok(deepest)
}

pub fn step(proof: &geometry::Step, points: &[Point]) -> Result<(), Flaw> {
    let setting = proof.setting.to_setting();
    let (theorem, values, view) = read_view(&setting, points)?;
    let stated: Option<&Vec<Ratio>> = match &proof.answer {
        Answer::Deepest { .. } => None,
        Answer::Rounded { value, .. }
        | Answer::Average { value, .. }
        | Answer::Midpoint { value } => Some(value),
        Answer::ConvexSafe { value, .. } => value.as_ref(),
    };
    // The value sets the unit of all distances, so it may be no longer than a number of an input.
    require(
        stated
            .into_iter()
            .flatten()
            .all(|x| x.0.numer().bits().max(x.0.denom().bits()) <= VALUE_BITS),
        Flaw::Figure,
    )?;
    let value: Point = stated
        .map_or_else(|| values[0].clone(), |value| value.iter().map(|x| x.0.clone()).collect());
    require(value.dimension() == setting.d, Flaw::Figure)?;
    let (space, output) = (Space::new([&values[..], &[&value]].concat()), values.len());
    let proved = match (&proof.answer, theorem.method, &theorem.inflation) {
        (
            Answer::Deepest { candidates, deepest } | Answer::Rounded { candidates, deepest, .. },
            _,
            Some(inflation),
        ) => {
            let (balls, members) = covered(&space, &view, candidates)?;
            let family = Family {
                space: &space,
                values: output,
                balls: &balls,
                members: &members,
                inflation,
            };
            let Deepest { point, probe, slack } = deepest_point(family, deepest)?;
            if let Answer::Rounded { .. } = &proof.answer {
                let size = space.unscaled(&(Frac::whole(space.norm(output).clone()) + &slack));
                let delta = spacing(NumberType::F64, &size) * Frac::whole(DEFAULT_ULPS);
                setting.rule == Rule::Adaptive
                    && slack.sign().is_ge()
                    && Step::new(family, &setting.alpha.squared().into(), &point, &probe, output)
                        .holds(&delta)
            } else {
                // Every rule has the one point of a safe area with no slack.
                setting.rule == Rule::Deepest
                    || slack.sign().is_le()
                    || !space.is_spanned_by(&view.values())
            }
        }
        (Answer::Average { average, .. }, Method::Average, _) => {
            Averages::new(&space, &view, output, average)?.holds(&Frac::zero())?
        }
        (Answer::Midpoint { .. }, Method::Midpoint, _) => {
            is_midpoint(&space, &view, output, &Frac::zero())
        }
        (Answer::ConvexSafe { projection, .. }, Method::Convex, _) => {
            convex::distance_squared(&values, &view.counts, view.drop, &value, projection)?
                == stated.map(|_| Frac::zero())
        }
        _ => return Err(Flaw::Evidence),
    };
    require(proved, Flaw::Figure)
}
