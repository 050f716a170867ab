//! The answers of `meb`, `intersect` and `step`. Each displays as text and serialises as JSON.

use std::fmt::{self, Display, Formatter};

use num_rational::BigRational;
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::numerals::{Figure, decimal};
use crate::exact::prelude::*;
use crate::exact::{Rational, Surd, approximate_root, big_rational, rational};
use crate::figures::{figure, listed};
use crate::io::Note;
use crate::solve::{self, EnclosingBall, Intersection, Quadratic, RoundedBall, Step, Value};
use crate::text::joined;
use crate::trace::Point;

/// An exact figure longer than this is shown rounded as well.
const READABLE: usize = 8;
/// A terminal is not shown exact figures with more characters than this in all.
const MOST_SHOWN: usize = 20_000;
const ABRIDGED: &str = "rounded; --json has it exactly";

/// A line that says whether its figures are exact, and then one with them rounded, if that helps.
fn line(f: &mut Formatter, name: &str, figures: &[Figure], point: bool) -> fmt::Result {
    let (open, close) = if point { ("(", ")") } else { ("", "") };
    let exact: Vec<&str> = figures.iter().filter_map(|x| x.exact.as_deref()).collect();
    if exact.iter().map(|text| text.len()).sum::<usize>() > MOST_SHOWN {
        let rounded = joined(figures.iter().map(|x| &x.rounded));
        return writeln!(f, "{name} ({ABRIDGED}): {open}{rounded}{close}");
    } else if !exact.is_empty() {
        writeln!(f, "{name} (exact): {open}{}{close}", exact.join(", "))?;
    }
    if exact.is_empty() || exact.iter().any(|text| text.len() > READABLE) {
        writeln!(
            f,
            "{name} (rounded): {open}{}{close}",
            joined(figures.iter().map(|x| &x.rounded))
        )?;
    }
    Ok(())
}

fn rounded_root(squared: &Rational) -> Figure {
    Figure::rounded(&Surd::root(squared.clone()).bounds(96).0)
}

/// An answer's JSON with the reader's notes, if there are any.
#[derive(Serialize)]
pub(crate) struct Noted<T> {
    #[serde(flatten)]
    answer: T,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

impl<T> Noted<T> {
    pub fn new(answer: T, notes: &[Note]) -> Self {
        Self { answer, notes: Note::texts(notes) }
    }
}

#[derive(Serialize)]
pub(crate) struct BallAnswer {
    exact: bool,
    center: Vec<Figure>,
    radius_squared: Figure,
    radius: Figure,
    support: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    core_set: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    least_radius: Option<Figure>,
}

impl BallAnswer {
    pub fn exact(ball: &EnclosingBall, rounded: bool) -> Self {
        let radius_squared = Figure::new(&ball.radius_squared, rounded);
        Self {
            exact: !rounded,
            center: Figure::all(&ball.center, rounded),
            radius: rounded_root(&rational(&ball.radius_squared)),
            radius_squared,
            support: ball.support.clone(),
            core_set: None,
            least_radius: None,
        }
    }

    /// The exact ball around `points`, for a terminal. A centre that is too long to be shown exactly
    /// is only rounded, which saves most of the time.
    pub fn for_terminal(points: &[Point]) -> Result<Self, solve::Error> {
        let (space, ball) = solve::weighted_ball(points)?;
        // Weights of so many bits give each coordinate about as many digits.
        let bits = space.dimension() as u64 * ball.center.total.significant_bits();
        let rounded = (bits > 16 * MOST_SHOWN as u64).then(|| ball.center.rounded(&space));
        let rounded = rounded.filter(|center| center.iter().all(|x| x.is_normal() || *x == 0.0));
        Ok(Self {
            exact: rounded.is_none(),
            center: match rounded {
                Some(center) => center.into_iter().map(Figure::float).collect(),
                None => Figure::all(&ball.center.fractions(&space), false),
            },
            radius_squared: Figure::new(&big_rational(&ball.radius_squared), false),
            radius: rounded_root(&ball.radius_squared),
            support: ball.center.values,
            core_set: None,
            least_radius: None,
        })
    }

    pub fn rounded(ball: &RoundedBall, core_set: bool) -> Self {
        let radius = Figure::float(ball.radius);
        Self {
            exact: false,
            center: ball.center.iter().map(|&x| Figure::float(x)).collect(),
            radius_squared: Figure::rounded(
                &Rational::try_from(ball.radius).unwrap_or_default().square(),
            ),
            radius,
            support: ball.support.clone(),
            core_set: core_set.then(|| ball.support.clone()),
            least_radius: core_set.then(|| Figure::float(ball.least_radius)),
        }
    }
}

impl Display for BallAnswer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.exact || self.radius_squared.exact.is_none() {
            true => line(f, "center", &self.center, true)?,
            false => writeln!(f, "center ({ABRIDGED}): ({})", joined(&self.center))?,
        }
        line(f, "radius squared", std::slice::from_ref(&self.radius_squared), false)?;
        writeln!(f, "radius (rounded): {}", self.radius)?;
        match &self.least_radius {
            Some(least) => write!(
                f,
                "no enclosing ball has a radius below: {least}\ncore-set (rows, from 0): {}",
                joined(&self.support)
            ),
            None => write!(f, "support (rows, from 0): {}", joined(&self.support)),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct StepAnswer {
    exact: bool,
    value: Option<Vec<Figure>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slack: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    iterations: Option<u32>,
}

impl StepAnswer {
    pub fn new(step: &Step, rounded: bool) -> Self {
        let value = step.value.as_ref().map(|value| match value {
            Value::Exact(coordinates) => Figure::all(coordinates, rounded),
            Value::Rounded(floats) => floats.iter().map(|&x| Figure::float(x)).collect(),
        });
        Self {
            exact: !rounded && !matches!(step.value, Some(Value::Rounded(_))),
            value,
            slack: step.slack.as_ref().map(|slack| Figure::new(slack, rounded)),
            iterations: step.iterations,
        }
    }
}

impl Display for StepAnswer {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.value {
            Some(value) => line(f, "value", value, true)?,
            None => writeln!(f, "the safe area is empty, so the rule has no output on this view")?,
        }
        if self.slack.is_some() {
            line(f, "slack r^2 of the deepest point", self.slack.as_slice(), false)?;
        }
        self.iterations
            .iter()
            .try_for_each(|added| writeln!(f, "points added to the diameter pair: {added}"))
    }
}

pub(crate) struct IntersectionAnswer<'a> {
    pub found: &'a Intersection,
    /// The β that the user asked about.
    pub asked: Option<usize>,
    pub of_view: bool,
}

fn rounded_quadratic(x: &Quadratic) -> Rational {
    Surd { a: rational(&x.a), b: rational(&x.b), c: rational(&x.c.clone().into()) }.bounds(96).0
}

impl IntersectionAnswer<'_> {
    /// Whether every β balls meet, for the β that was asked about, if that is known.
    fn asked_holds(&self) -> Option<bool> {
        let (found, asked) = (self.found, self.asked?);
        if found.meets() || found.beta >= asked {
            Some(true)
        } else {
            (found.beta_witness.len() <= asked).then_some(false)
        }
    }

    pub fn json(&self) -> Json {
        let found = self.found;
        let texts = |x: &[BigRational]| Figure::all(x, false);
        let inflation = found.inflation.as_ref().map(|least| {
            let Quadratic { a, b, c } = &least.squared;
            let [lower, upper] = [&least.lower, &least.upper].map(BigRational::to_string);
            json!({"exact": least.squared.to_string(), "a": a.to_string(), "b": b.to_string(), "c": c.to_string(), "lower": lower, "upper": upper})
        });
        let candidates = found.witness_candidates.iter().map(|ball| {
            json!({"support": ball.support, "center": texts(&ball.center), "radius_squared": ball.radius_squared.to_string()})
        });
        json!({
            "intersect": found.meets(),
            "balls": found.balls,
            "point": texts(&found.point),
            "slack": found.slack.to_string(),
            "witness": found.witness,
            "witness_balls": self.of_view.then(|| Vec::from_iter(candidates)),
            "inflation_squared": inflation,
            "inflation_point": found.inflation.as_ref().map(|least| Vec::from_iter(least.point.iter().map(Quadratic::to_string))),
            "beta": (found.beta_is_largest() || self.asked_holds() == Some(true)).then_some(found.beta),
            "beta_at_least": found.beta,
            "beta_is_largest": found.beta_is_largest(),
            "beta_witness": found.beta_witness,
            "asked_beta_holds": self.asked_holds(),
            "within_bound": found.within_bound,
        })
    }

    fn inflation(&self, f: &mut Formatter) -> fmt::Result {
        let Some(least) = &self.found.inflation else {
            return writeln!(f, "no inflation joins them: two balls of radius zero lie apart");
        };
        writeln!(f, "least inflation, squared (exact): {}", least.squared)?;
        if least.lower != least.upper {
            writeln!(f, "  between {} and {}", least.lower, least.upper)?;
        }
        writeln!(f, "least inflation (rounded): {}", rounded_root(&rational(&least.lower)))?;
        let exact = joined(&least.point);
        if exact.len() <= 400 {
            return writeln!(f, "  attained at (exact): ({exact})");
        }
        let rounded = least.point.iter().map(|x| decimal(&rounded_quadratic(x)));
        writeln!(f, "  attained at ({ABRIDGED}): ({})", joined(rounded))
    }

    fn beta(&self, f: &mut Formatter) -> fmt::Result {
        let (found, beta) = (self.found, self.found.beta);
        if found.meets() {
            return writeln!(f, "beta = {beta}: all the balls meet");
        }
        let (count, witness) = (found.beta_witness.len(), listed(&found.beta_witness));
        let state = match self.asked_holds() {
            _ if found.beta_is_largest() => "=",
            Some(true) => ">=",
            _ => "is undecided, as the work budget ran out; it is at least",
        };
        writeln!(
            f,
            "beta {state} {beta}: every {beta} of the balls meet, and these {count} do not: {witness}"
        )?;
        let Some(within) = found.within_bound else { return Ok(()) };
        let bound = figure(approximate_root(&Rational::from_unsigneds(beta, beta - 1)));
        let relation = if within { "at most" } else { "ABOVE" };
        writeln!(
            f,
            "the least inflation is {relation} the theorem's bound sqrt({beta}/{}) = {bound}",
            beta - 1
        )
    }
}

impl Display for IntersectionAnswer<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let found = self.found;
        let (kind, unit) =
            if self.of_view { ("candidate balls", "balls") } else { ("balls", "rows") };
        writeln!(
            f,
            "the {} {kind} {}",
            found.balls,
            if found.meets() { "meet" } else { "do not meet" }
        )?;
        if !found.meets() {
            writeln!(f, "witness ({unit}, from 0): {}", joined(&found.witness))?;
        }
        for (number, ball) in found.witness.iter().zip(&found.witness_candidates) {
            writeln!(f, "  ball {number} is the smallest around rows {}", joined(&ball.support))?;
        }
        line(
            f,
            if found.meets() { "deepest common point" } else { "point least outside them" },
            &Figure::all(&found.point, false),
            true,
        )?;
        line(f, "slack", &[Figure::new(&found.slack, false)], false)?;
        self.inflation(f)?;
        self.beta(f)
    }
}
