//! A certificate's claim in words.

use std::fmt::{self, Display, Formatter};

use num_traits::Signed;

use super::answers::{Answer, Inflation, IntersectionProof, StepProof};
use super::balls::DeepestPoint;
use super::execution::{Execution, Finding};
use super::{Allowance, Certificate, Check, DEFAULT_ULPS, Format, Proof, Ratio, Weights};
use crate::text::{joined, quotable};
use crate::trace::{Header, NumberType, Parameter, Setting};

/// Failures beyond this many are counted, not listed.
const LISTED: usize = 20;

fn point(coordinates: &[Ratio]) -> String {
    format!("({})", joined(coordinates.iter().map(|x| &x.0)))
}

fn indices(weights: &Weights) -> String {
    joined(weights.iter().map(|(index, _)| index))
}

pub(crate) fn describe_setting(setting: &Setting) -> String {
    let Setting { n, t, d, model, rule, inflated, alpha, claim, beta, rounds_per_axis, tuning } =
        setting;
    let mut parts = vec![format!("{rule}, {model}")];
    parts.extend(inflated.then(|| "inflated".to_owned()));
    parts.extend(beta.map(|beta| format!("beta = {beta}")));
    parts.extend((*rounds_per_axis > 1).then(|| format!("{rounds_per_axis} rounds per axis")));
    parts.extend(tuning.options().map(|(_, name, text)| format!("{name} = {text}")));
    parts.push(format!("n = {n}, t = {t}, d = {d}"));
    parts.extend(rule.takes(Parameter::Alpha).then(|| format!("alpha = {alpha}")));
    parts.extend(
        claim
            .contraction
            .iter()
            .map(|q| format!("claimed contraction of the {} {q}", claim.measure)),
    );
    parts.extend(claim.validity.iter().map(|gamma| format!("claimed validity {gamma}")));
    parts.extend(claim.hull.map(|hull| format!("claimed {hull} validity")));
    joined(parts)
}

/// Those of `atol` and `rtol` that are not 0.
pub(crate) fn describe_allowances(atol: Allowance, rtol: Allowance) -> Vec<String> {
    let given = [("atol", atol), ("rtol", rtol)].into_iter().filter(|(_, x)| !x.is_zero());
    given.map(|(name, allowance)| format!("{name} {allowance}")).collect()
}

/// What a pass in the first format does not prove.
const FIRST_FORMAT: &str = "format 1: the tolerance is that of the stated number type, at the norm \
    of the values; every round may be at the noise floor, ignored fields are not considered, and two \
    rules on the convex safe area lack their contraction";

/// The whole header in one line.
pub(crate) fn describe_header(header: &Header) -> String {
    let mut parts = vec![describe_setting(&header.setting)];
    parts.extend(header.epsilon.iter().map(|epsilon| format!("epsilon = {epsilon}")));
    parts.extend(header.r_max.iter().map(|r_max| format!("r_max = {r_max}")));
    let faulty = if header.faulty.is_empty() {
        "none".to_owned()
    } else {
        joined(header.names.all(&header.faulty))
    };
    format!("{}; {} numbers; faulty: {faulty}", joined(parts), header.numbers)
}

fn execution(proof: &Execution, format: Format, f: &mut Formatter) -> fmt::Result {
    writeln!(f, "setting: {}", describe_header(&proof.header()))?;
    let ulps = (proof.numbers != NumberType::Exact).then(|| format!("{} ulps", proof.ulps));
    match joined(ulps.into_iter().chain(describe_allowances(proof.atol, proof.rtol))) {
        none if none.is_empty() => writeln!(f, "tolerance: none, as the numbers are exact")?,
        tolerance => writeln!(f, "tolerance: {tolerance}")?,
    }
    if format == Format::First {
        writeln!(f, "{FIRST_FORMAT}")?;
    }
    if !proof.near_misses.is_empty() {
        writeln!(f, "fields that may be misspelt: {}", quotable(&joined(&proof.near_misses)))?;
    }
    let count =
        |check: Check| proof.findings.iter().filter(|finding| finding.check == check).count();
    let (made, left_out): (Vec<Check>, Vec<Check>) =
        Check::ALL.into_iter().partition(|&check| count(check) > 0);
    // The last round has no outputs, unless it is a server's.
    let rounds = proof.rounds.len().saturating_sub(usize::from(!proof.header().is_server()));
    let extents = proof.rounds[..rounds].iter().filter_map(|round| round.extent.as_ref());
    let noisy = extents.filter(|extent| extent.noise_floor).count();
    writeln!(f, "rounds: {rounds}, of which {noisy} at the noise floor")?;
    let start = proof
        .rounds
        .first()
        .and_then(|round| round.extent.as_ref())
        .map(|extent| &extent.radius_squared.0);
    let limit = proof.r_max.as_ref().map(|r_max| r_max.squared());
    if start
        .zip(limit)
        .is_some_and(|(start, limit)| start.numer() * limit.denom() > limit.numer() * start.denom())
    {
        writeln!(f, "the radius of round 0 is above r_max")?;
    }
    writeln!(f, "checks: {}", joined(made))?;
    let outputs = rounds * proof.header().actors().count();
    if (1..outputs).contains(&count(Check::Replay)) {
        writeln!(f, "replayed: only {} of {outputs} outputs", count(Check::Replay))?;
    }
    if !left_out.is_empty() {
        writeln!(f, "left out: {}", joined(left_out))?;
    }
    let verdict = |finding: &Finding| finding.bracket().verdict(proof.ulps);
    let mut failures: Vec<&Finding> =
        proof.findings.iter().filter(|finding| !verdict(finding).passes()).collect();
    failures.sort_by_key(|finding| {
        (std::cmp::Reverse(verdict(finding)), finding.round, finding.check, finding.process)
    });
    for finding in failures.iter().take(LISTED) {
        let round = finding.round.map(|round| format!("round {round}"));
        let process = finding.process.map(|process| format!("process {process}"));
        let place = [Some(finding.check.to_string()), round, process];
        writeln!(f, "  {}: {}", verdict(finding), joined(place.into_iter().flatten()))?;
    }
    if failures.len() > LISTED {
        writeln!(f, "  and {} more", failures.len() - LISTED)?;
    }
    if let Some(needed) = proof.ulps_needed {
        writeln!(f, "ulps needed: {needed}")?;
    }
    write!(f, "verdict: {}", proof.verdict)
}

fn deepest(proof: &DeepestPoint, balls: &str, f: &mut Formatter) -> fmt::Result {
    if proof.slack.0.is_negative() {
        writeln!(f, "{balls} do not meet; numbers {} already do not", indices(&proof.multipliers))?;
    } else {
        writeln!(f, "{balls} meet")?;
    }
    write!(f, "deepest point: {}\nslack: {}", point(&proof.point), proof.slack.0)
}

fn intersection(proof: &IntersectionProof, f: &mut Formatter) -> fmt::Result {
    writeln!(f, "numbers: {}", proof.numbers)?;
    if let Some(view) = &proof.view {
        writeln!(f, "setting: {}", describe_setting(&view.setting.to_setting()))?;
    }
    deepest(
        &proof.deepest,
        if proof.view.is_some() {
            "the view's candidate balls, not inflated,"
        } else {
            "the balls"
        },
        f,
    )?;
    match &proof.inflation {
        Inflation::Never([i, j]) => {
            write!(f, "\nno inflation joins balls {} and {}", i.min(j), i.max(j))?
        }
        Inflation::Least(least) => {
            let surd = |[a, b]: &[Ratio; 2]| super::surd_text(&a.0, &b.0, &least.radicand.0);
            write!(f, "\nleast inflation, squared: {}", surd(&least.squared))?;
            write!(f, "\n  between {} and {}", least.lower.0, least.upper.0)?;
            write!(f, "\n  attained at ({})", joined(least.point.iter().map(surd)))?;
        }
    }
    let beta = proof.beta.at_least;
    write!(f, "\nevery {beta} of the balls meet")?;
    if let Some(witness) = &proof.beta.witness {
        write!(f, "; these {} do not: {}", witness.len(), indices(witness))?;
    }
    match proof.beta.within_bound {
        Some(true) => {
            write!(f, "\nthe least inflation is at most sqrt({beta}/{})", beta.saturating_sub(1))
        }
        Some(false) => {
            write!(f, "\nthe least inflation is above sqrt({beta}/{})", beta.saturating_sub(1))
        }
        None => Ok(()),
    }
}

fn step(proof: &StepProof, f: &mut Formatter) -> fmt::Result {
    writeln!(
        f,
        "numbers: {}\nsetting: {}",
        proof.numbers,
        describe_setting(&proof.setting.to_setting())
    )?;
    match &proof.answer {
        Answer::Deepest { deepest: found, .. } => {
            deepest(found, "the view's candidate balls", f)?;
            f.write_str(if found.slack.0.is_negative() {
                "\nthe safe area is empty"
            } else {
                "\nthat point is the rule's output"
            })
        }
        Answer::Rounded { deepest: found, value, .. } => {
            deepest(found, "the view's candidate balls", f)?;
            write!(
                f,
                "\nwith that as the common point, {} passes `step` within {DEFAULT_ULPS} ulps",
                point(value)
            )
        }
        Answer::Average { value, .. } => {
            write!(f, "{} is the mean of a minimum-diameter subset", point(value))
        }
        Answer::Midpoint { value } => {
            write!(f, "{} is the midpoint of a farthest pair", point(value))
        }
        Answer::ConvexSafe { value: Some(value), .. } => {
            write!(f, "{} lies in the convex safe area", point(value))
        }
        Answer::ConvexSafe { value: None, .. } => f.write_str("the convex safe area is empty"),
        Answer::Coordinates { value } => write!(f, "{} is the rule's output", point(value)),
        Answer::Selection { value, .. } => {
            write!(f, "{} is the rule's output, for some way to break ties", point(value))
        }
        Answer::NearMedian { value, excess, .. } => {
            write!(
                f,
                "the sum of distances from {} is at most {} above the least",
                point(value),
                excess.0
            )
        }
    }
}

impl Display for Certificate {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "input: {}", self.digest)?;
        match &self.proof {
            Proof::Execution(proof) => execution(proof, self.format, f),
            Proof::Intersection(proof) => intersection(proof, f),
            Proof::Step(proof) => step(proof, f),
            Proof::EnclosingBall(proof) => write!(
                f,
                "numbers: {}\nminimum enclosing ball\ncenter: {}\nradius squared: {}\nsupport: rows {}",
                proof.numbers,
                point(&proof.center),
                proof.radius_squared.0,
                indices(&proof.support)
            ),
        }
    }
}
