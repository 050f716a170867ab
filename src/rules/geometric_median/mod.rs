//! The geometric median. No implementation is exact, so an output is held to its sum of distances.

mod descent;
mod dual;

use std::fmt;

use num_rational::BigRational;
use serde::Serialize;

use self::dual::Median;
use super::{Checked, Drawing, Error, Family, Output, Problem, Sight, Solved, Undrawable};
use crate::certificate::answers::Answer;
use crate::certificate::{Bracket, Check};
use crate::claims::{Basis, Claims, Resilience, Validity};
use crate::evidence::{ratio, ratios};
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate, round_to_digits};
use crate::figures::figure;
use crate::findings::tolerance::{Level, Measurement, bracket, root_ceiling, spacing};
use crate::findings::{
    Detail, Fault, Finding, Group, Region, Transition, WorstCoordinate, for_each_output,
};
use crate::geometry::{Budget, Table, pair_cost};
use crate::trace::{Constant, Model, Names, Point, Setting};

pub(super) struct GeometricMedian;

/// The accuracies to try, finest first: doubles reach the first only on a well-conditioned view.
/// `delta` is what is needed, and 0 if there is no telling.
fn accuracies(median: &Median, delta: &Rational) -> Vec<Rational> {
    let scale = root_ceiling(&median.scale_squared);
    let mut accuracies = Vec::from_iter([44u32, 36, 28, 20].map(|bits| &scale >> bits));
    accuracies.push(delta >> 6u32);
    accuracies.retain(|tau| *tau > 0);
    accuracies.sort_unstable();
    // A value that holds most of the weight leaves no scale, and then any accuracy is reached.
    accuracies.extend(accuracies.is_empty().then(|| Rational::ONE >> 1100u32));
    accuracies
}

fn replay(transition: &Transition, table: &Table, median: &Median, output: usize) -> Finding {
    if median.is_majority(output) {
        return Finding::new(Check::Replay, Bracket::HOLDS);
    }
    let (mut scale, ulps) = (transition.tolerances.length.clone(), transition.ulps());
    // A median among far faulty values is rounded at their scale.
    let norm_squared = transition.space.unscaled(&transition.space.norm_squared(output).into());
    if norm_squared > transition.before.extent.largest_norm_squared {
        scale.ulp += spacing(transition.tolerances.numbers, &norm_squared);
    }
    let measure = |tau: &Rational| {
        let least = median.least(tau);
        let [at_least, at_most] = median.excess(&least, table.exact(output));
        let of = |excess: &Rational| {
            bracket(|level| *excess <= scale.at(level), || scale.ulps_for(approximate(excess, 0)))
        };
        let found = Bracket { fails_at: of(&at_least).fails_at, ..of(&at_most) };
        (found, [at_least, at_most], least.dual)
    };
    let mut attempts =
        accuracies(median, &transition.tolerances.delta).into_iter().map(|tau| measure(&tau));
    let first = attempts.next().expect("there is an accuracy");
    let is_decided =
        |found: &Bracket| found.verdict(ulps) != crate::certificate::Verdict::Undecided;
    let (found, [at_least, at_most], dual) = if is_decided(&first.0) {
        first
    } else {
        attempts.find(|attempt| is_decided(&attempt.0)).unwrap_or(first)
    };

    let measured =
        Measurement { bracket: found, needs: Some(scale.needs(approximate(&at_most, 0))) };
    let mut finding = Finding::measured(Check::Replay, measured, ulps, || -> Detail {
        let errors = transition.errors(&median.point, output);
        NotLeast {
            excess: [at_least, at_most].map(|excess| approximate(&excess, 0)),
            delta: approximate(&scale.at(Level::Ulps(ulps)), 0),
            worst: transition.worst_coordinate(&median.point, output, &errors).without_tolerance(),
        }
        .into()
    });
    finding.stated.dual = Some(dual.into());
    finding
}

impl Family for GeometricMedian {
    fn claims(&self, setting: &Setting) -> Claims {
        let Setting { n, t, model, .. } = *setting;
        let claims = Claims { replays_coordinates: false, ..Claims::of_aggregator(setting, 1) };
        if model != Model::Server {
            return claims;
        }
        let gamma = (n > 2 * t).then(|| Constant::root_of((n - t).pow(2), n * (n - 2 * t)));
        Claims {
            basis: Basis::Theorem,
            resilience: Resilience::Fixed { factor: 2 },
            validity: gamma.map_or(Validity::Undefined, Validity::Ball),
            ..claims
        }
    }

    fn solve(&self, problem: &Problem, mut budget: Budget) -> Result<Solved, Error> {
        let intake = problem.intake();
        budget.spend(pair_cost(intake.classes.len()))?;
        let point = Median::new(&problem.table(), &intake).point;
        let output = match point.values.len() {
            1 => Output::Combination(point),
            _ => Output::Rounded(point.rounded(&problem.space)),
        };
        match &output {
            Output::Rounded(floats) if !floats.iter().all(|x| x.is_finite()) => {
                Err(Error::OutOfRange)
            }
            _ => Ok(Some(output).into()),
        }
    }

    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>> {
        self.solve(problem, budget).ok()?.rounded(&problem.space)
    }

    fn prove(
        &self,
        problem: &Problem,
        _: &Solved,
        value: Option<&[BigRational]>,
        _: Budget,
    ) -> Result<Answer, Error> {
        let value = value.expect("every view has a median");
        let point: Point = value.iter().cloned().collect();
        let (space, intake) = (problem.space_with(&point), problem.intake());
        let table = Table::new(&space, problem.space.len());
        let median = Median::new(&table, &intake);
        let bound = |tau: &Rational| {
            let least = median.least(tau);
            let [_, at_most] = median.excess(&least, table.exact(problem.space.len()));
            (at_most, least.dual)
        };
        let bounds = accuracies(&median, &Rational::ZERO).into_iter().map(|tau| bound(&tau));
        let (at_most, dual) = bounds.min_by(|a, b| a.0.cmp(&b.0)).expect("there is an accuracy");
        let excess = match median.is_majority(problem.space.len()) {
            true => Rational::ZERO,
            false => round_to_digits(&(at_most * Rational::from(intake.size())), 2, true),
        };
        Ok(Answer::NearMedian { value: ratios(value), excess: ratio(&excess), dual })
    }

    fn check(&self, transition: &Transition, table: &Table, _: &[Group]) -> Checked {
        Checked::by_intake(transition, 1, |intake, outputs| {
            if let Some(undecided) = transition.too_many_pairs(intake.classes.len(), outputs) {
                return undecided;
            }
            let median = Median::new(table, intake);
            for_each_output(outputs, |output, _| replay(transition, table, &median, output))
        })
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        let point = Median::new(sight.table, sight.intake()?).point;
        Drawing::point(Some(point.rounded(sight.table.space)), Vec::new())
    }
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename = "not-least-distance")]
struct NotLeast {
    /// Bounds on how far the output's mean distance is above the least.
    excess: [f64; 2],
    delta: f64,
    #[serde(flatten)]
    worst: WorstCoordinate,
}

impl Fault for NotLeast {
    fn explain(&self, _: &Names, f: &mut fmt::Formatter) -> fmt::Result {
        let [at_least, at_most] = self.excess.map(|excess| figure(excess.max(0.0)));
        let delta = figure(self.delta);
        match self.miss() {
            Some(_) => write!(
                f,
                "the output's mean distance to the values of its view is {at_least} above the least, and {delta} is allowed\n{}",
                self.worst,
            ),
            None => write!(
                f,
                "the output's mean distance to the values of its view is from {at_least} to {at_most} above the least\n\
                 helly cannot tell that from the tolerance of {delta}; raise --rtol",
            ),
        }
    }

    fn miss(&self) -> Option<f64> {
        Some(self.excess[0]).filter(|excess| *excess > self.delta)
    }

    fn region(&self) -> Option<&Region> {
        None
    }
}
