//! The checks that need views: intersection, step and replay.

use std::collections::{BTreeMap, BTreeSet};

use super::averages::Averages;
use super::balls::{Ball, Family, Probe, View, cover};
use super::convex;
use super::flaw::{Flaw, require};
use super::frac::{Frac, roots_at_most};
use super::ledger::{Ledger, confirm};
use super::outcomes::Transition;
use super::space::{Mix, Space};
use super::theorem::Method;
use crate::certificate::Check;
use crate::certificate::execution::{Bracket, Candidates, CommonPoint, Finding};
use crate::trace::{Point, Rule};

/// A distinct view, with the processes that had it and their finite outputs.
struct Group {
    view: View,
    outputs: Vec<(usize, usize)>,
}

/// Takes `candidates` if the round calls for them.
pub fn verify(
    transition: &Transition,
    candidates: &mut Option<&Candidates>,
    ledger: &mut Ledger,
) -> Result<(), Flaw> {
    let Transition { header, theorem, space, rounds: [senders, ..], measured: [before, ..] } =
        *transition;
    let mut outputs = transition.outputs().peekable();
    let mut groups: Vec<Group> = Vec::new();
    for process in header.correct().filter(|_| before.ball.is_some()) {
        let output = outputs.next_if(|(owner, _)| *owner == process);
        let Some(view) = senders
            .received(process)
            .ok()
            .and_then(|messages| theorem.view(senders.counts(&messages)))
        else {
            continue;
        };
        match groups.iter_mut().find(|group| group.view == view) {
            Some(group) => group.outputs.extend(output),
            None => groups.push(Group { view, outputs: output.into_iter().collect() }),
        }
    }
    if let (Some(inflation), false) = (&theorem.inflation, groups.is_empty()) {
        let Some(evidence) = candidates.take() else {
            let checks = [Check::Intersection, Check::Step, Check::Replay];
            return checks
                .into_iter()
                .try_for_each(|check| ledger.fact(check, None, Bracket::UNKNOWN));
        };
        return ball_rule(transition, inflation, &groups, evidence, ledger);
    }
    for Group { view, outputs } in &groups {
        for &(process, output) in outputs {
            match theorem.method {
                Method::Average => {
                    let finding = ledger.take(Check::Replay, Some(process))?;
                    let averages = || {
                        Averages::new(
                            space,
                            view,
                            output,
                            finding.average.as_deref().ok_or(Flaw::Evidence)?,
                        )
                    };
                    confirm(
                        finding,
                        &before.ulp,
                        |delta| averages()?.holds(delta),
                        |delta| averages()?.fails(delta),
                    )?;
                }
                Method::Midpoint => {
                    ledger.decide(Check::Replay, Some(process), &before.ulp, |delta| {
                        is_midpoint(space, view, output, delta)
                    })?
                }
                Method::Convex => near_convex(
                    ledger.take(Check::Step, Some(process))?,
                    &before.ulp,
                    &senders.values,
                    view,
                    space.points[output],
                )?,
                Method::Balls | Method::Unknown => {}
            }
        }
    }
    Ok(())
}

/// Whether `output` is within δ of the midpoint of a pair that is within 2δ of being a farthest one.
pub fn is_midpoint(space: &Space, view: &View, output: usize, delta: &Frac) -> bool {
    let (values, slip) = (view.values(), space.scaled(&delta.squared()) * Frac::whole(4));
    let widest = Frac::whole(
        values
            .iter()
            .flat_map(|&i| values.iter().map(move |&j| space.distance(i, j)))
            .max()
            .cloned()
            .unwrap_or_default(),
    );
    let explains = |i: usize, j: usize| {
        // Four times the squared distance to the midpoint, by the parallelogram law.
        Frac::whole(
            ((space.distance(i, output) + space.distance(j, output)) << 1) - space.distance(i, j),
        ) <= slip
            && roots_at_most(
                [&widest, &Frac::zero()],
                [&Frac::whole(space.distance(i, j).clone()), &slip],
            )
    };
    values.iter().any(|&i| values.iter().any(|&j| explains(i, j)))
}

/// A finding that says how far `point` is from the convex safe area of `view`.
pub fn near_convex(
    finding: &Finding,
    ulp: &Frac,
    values: &[&Point],
    view: &View,
    point: &Point,
) -> Result<(), Flaw> {
    let measure =
        |evidence| convex::distance_squared(values, &view.counts, view.drop, point, evidence);
    let distance = finding.projection.as_deref().map(measure).transpose()?;
    let within = |delta: &Frac| {
        Ok(distance.as_ref().ok_or(Flaw::Evidence)?.as_ref().is_some_and(|d| *d <= delta.squared()))
    };
    confirm(finding, ulp, within, |delta| Ok(!within(delta)?))
}

fn ball_rule(
    transition: &Transition,
    inflation: &Frac,
    groups: &[Group],
    evidence: &Candidates,
    ledger: &mut Ledger,
) -> Result<(), Flaw> {
    let (space, setting, ulp) =
        (transition.space, transition.theorem.setting, &transition.measured[0].ulp);
    let (values, alpha) = (transition.rounds[0].values.len(), Frac::from(setting.alpha.squared()));
    let balls: Vec<Ball> = evidence
        .balls
        .iter()
        .map(|weights| Ball::enclosing(space, values, weights))
        .collect::<Result<_, _>>()?;
    require(evidence.views.len() == groups.len(), Flaw::Evidence)?;
    let covers = groups
        .iter()
        .zip(&evidence.views)
        .map(|(group, proof)| cover(&balls, &group.view, &proof.cover));
    let covers: Vec<Vec<usize>> = covers.collect::<Result<_, _>>()?;
    let all: Vec<usize> =
        covers.iter().flatten().copied().collect::<BTreeSet<usize>>().into_iter().collect();
    require(all.len() == balls.len(), Flaw::Evidence)?;
    let family = Family { space, values, balls: &balls, members: &all, inflation };
    let common = common_point(family, &evidence.common)?;
    ledger.fact(Check::Intersection, None, Bracket::of(common.is_some()))?;
    // `replay` implies `step` for any common point. Without it the choice could sway the verdict.
    let pinned = common.is_some() && evidence.views.iter().any(|view| view.deepest.is_none());
    require(pinned == evidence.common.deepest.is_some(), Flaw::Evidence)?;
    let deepest = evidence
        .common
        .deepest
        .as_ref()
        .map(|multipliers| family.deepest(multipliers))
        .transpose()?;
    let common = deepest.map(|deepest| (deepest.point, deepest.probe)).or(common);

    for ((group, proof), members) in groups.iter().zip(&evidence.views).zip(&covers) {
        let family = Family { members, ..family };
        let replayed = setting.rule == Rule::Deepest || !space.is_spanned_by(&group.view.values());
        require(replayed == proof.deepest.is_some(), Flaw::Evidence)?;
        let deepest =
            proof.deepest.as_ref().map(|multipliers| family.deepest(multipliers)).transpose()?;
        let safe = deepest.as_ref().is_some_and(|deepest| deepest.slack.sign().is_ge());
        let mut outputs = BTreeMap::<usize, Vec<usize>>::new();
        group
            .outputs
            .iter()
            .for_each(|&(process, output)| outputs.entry(output).or_default().push(process));
        for (output, processes) in outputs {
            let step = common
                .as_ref()
                .map(|(point, probe)| Step::new(family, &alpha, point, probe, output));
            let error = deepest
                .as_ref()
                .map(|deepest| space.unscaled(&deepest.point.distance(space, output)));
            for process in processes {
                if let Some(step) = &step {
                    let finding = ledger.take(Check::Step, Some(process))?;
                    confirm(
                        finding,
                        ulp,
                        |delta| Ok(step.holds(delta)),
                        |delta| Ok(step.fails(delta)),
                    )?;
                }
                if let Some(error) = &error {
                    ledger.decide(Check::Replay, Some(process), ulp, |delta| {
                        safe && *error <= delta.squared()
                    })?;
                }
            }
        }
    }
    Ok(())
}

/// Proves both bounds on the least inflation. Returns a point of all inflated balls, or `None` if
/// it is proved that there is none.
fn common_point(family: Family, proof: &CommonPoint) -> Result<Option<(Mix, Probe)>, Flaw> {
    let [spread, size] = family.spread(&proof.witness)?;
    let lower = Frac::from(&proof.lower.0);
    require(
        lower.sign().is_le() || (spread.sign().is_gt() && &lower * &size <= spread),
        Flaw::Figure,
    )?;
    let point = Mix::read(&proof.point, family.values)?;
    let probe = Probe::of(family.space, family.values, &point);
    if let Some(upper) = proof.upper.as_ref().map(|upper| Frac::from(&upper.0)) {
        let inside = || {
            Family { inflation: &upper, ..family }.shallow(&probe, &Frac::zero()).next().is_none()
        };
        require(upper.sign().is_ge() && inside(), Flaw::Shallow)?;
        if upper <= *family.inflation {
            return Ok(Some((point, probe)));
        }
    }
    require(spread > family.inflation * size, Flaw::Unproved(Check::Intersection, None))?;
    Ok(None)
}

/// The `step` inequality `|c − a| ≤ σ + δ` for one output c, and a point p of all the balls.
///
/// With κ = 1/α², `|c − C|² + κ|c − p|² − λ²R²` is `(1 + κ)(|c − a|² − σ²)`. Where that is not
/// shown to be at most 0, the ball must be exact.
pub struct Step<'a> {
    space: &'a Space<'a>,
    /// `|c − a|²` and `σ²` of those balls.
    exceeded: Vec<[Frac; 2]>,
    all_exact: bool,
}

impl<'a> Step<'a> {
    pub fn new(
        family: Family<'a>,
        alpha: &Frac,
        common: &Mix,
        common_probe: &Probe,
        output: usize,
    ) -> Self {
        let (one, space) = (Frac::whole(1), family.space);
        let probe = Probe::of(space, family.values, &Mix::single(output));
        let slack = common.distance(space, output) / alpha;
        let shallow: Vec<&Ball> =
            family.shallow(&probe, &slack).map(|ball| &family.balls[ball]).collect();
        let sides = |ball: &&Ball| {
            let (room, share) = (family.inflation * &ball.size, alpha / (alpha + &one));
            let sigma = (&room - ball.distance(common_probe) / (alpha + &one)) * &share;
            [(ball.distance(&probe) + &slack - room) * share + &sigma, sigma]
        };
        let exceeded: Vec<[Frac; 2]> =
            shallow.iter().filter(|ball| ball.is_exact()).map(sides).collect();
        Self { space, all_exact: exceeded.len() == shallow.len(), exceeded }
    }

    pub fn fails(&self, delta: &Frac) -> bool {
        let slip = self.space.scaled(&delta.squared());
        self.exceeded
            .iter()
            .any(|[offset, sigma]| !roots_at_most([offset, &Frac::zero()], [sigma, &slip]))
    }

    pub fn holds(&self, delta: &Frac) -> bool {
        self.all_exact && !self.fails(delta)
    }
}
