//! MidExtremes in non-split rounds: the midpoint of a farthest pair of the view.

use std::cmp::Reverse;
use std::fmt;

use num_rational::BigRational;
use serde::Serialize;

use super::{Checked, Drawing, Error, Family, Output, Problem, Sight, Solved, Undrawable};
use crate::certificate::Check;
use crate::certificate::answers::Answer;
use crate::claims::{
    Basis, Claims, Contraction, Drift, Promise, Resilience, Size, Subsets, Validity,
};
use crate::evidence::ratios;
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space};
use crate::figures::figure;
use crate::findings::tolerance::{Level, Measurement, bracket, root_within};
use crate::findings::{
    Fault, Finding, Group, Region, Squared, Transition, WorstCoordinate, for_each_output,
};
use crate::geometry::{Budget, Combination, Table, View, diameter};
use crate::text::joined;
use crate::trace::{Constant, Names, Setting};

pub(super) struct Midpoint;

fn midpoint(pair: [usize; 2]) -> Combination {
    Combination::new(pair.into(), vec![Integer::ONE; 2])
}

fn farthest_pair(space: &Space, view: &View) -> [usize; 2] {
    diameter(space, &Vec::from_iter(view.values())).0
}

impl Family for Midpoint {
    fn claims(&self, _: &Setting) -> Claims {
        Claims {
            basis: Basis::Theorem,
            resilience: Resilience::Any,
            parameter_objections: Vec::new(),
            promise: Promise::NonSplit,
            subsets: Subsets::Whole,
            view_checks: &[Check::Replay],
            replays_coordinates: true,
            size: Size::Diameter,
            contraction: Contraction::By(Constant::root_of(7, 8)),
            side_contraction: None,
            drift: Drift::NotClaimed,
            guard: None,
            validity: Validity::Convex,
            balls: None,
        }
    }

    fn solve(&self, problem: &Problem, _: Budget) -> Result<Solved, Error> {
        let pair = farthest_pair(&problem.space, &problem.view);
        Ok(Some(Output::Combination(midpoint(pair))).into())
    }

    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>> {
        self.solve(problem, budget).ok()?.rounded(&problem.space)
    }

    fn prove(
        &self,
        _: &Problem,
        _: &Solved,
        value: Option<&[BigRational]>,
        _: Budget,
    ) -> Result<Answer, Error> {
        Ok(Answer::Midpoint { value: ratios(value.expect("every view has a farthest pair")) })
    }

    fn check(&self, transition: &Transition, table: &Table, groups: &[Group]) -> Checked {
        Checked::by_group(groups, |group| {
            transition
                .too_many_pairs(group.view.values().count(), &group.outputs)
                .unwrap_or_else(|| replay(transition, table, group))
        })
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        let pair = farthest_pair(sight.table.space, sight.view);
        let counts = (0..sight.view.counts.len()).map(|value| pair.contains(&value).into());
        Ok(Drawing::Mean(counts.collect()))
    }
}

/// An output is near the midpoint of a pair that ties with a farthest one, since rounding may
/// prefer any such pair.
fn replay(transition: &Transition, table: &Table, group: &Group) -> Vec<Finding> {
    let view = &group.view;
    let space = table.space;
    let pairs_from = |i: usize| view.values().filter(move |&j| j >= i).map(move |j| [i, j]);
    let mut pairs: Vec<[usize; 2]> = view.values().flat_map(pairs_from).collect();
    pairs.sort_by_key(|&[i, j]| Reverse(&table.exact(i)[j]));
    let width_squared = |&[i, j]: &[usize; 2]| space.unscaled(&Rational::from(&table.exact(i)[j]));
    let widest_squared = width_squared(&pairs[0]);
    let tie = transition.tolerances.tie(&transition.setting, &widest_squared);
    let tied = |level: Level| {
        let allowance = tie.at(level);
        &pairs[..pairs
            .partition_point(|pair| root_within(&widest_squared, &width_squared(pair), &allowance))]
    };
    let asked = Level::Ulps(transition.ulps());
    for_each_output(&group.outputs, |output, process| {
        let offset_squared = |pair: &[usize; 2]| table.distance_squared(&midpoint(*pair), output);
        let nearest = tied(Level::Exact).iter().min_by_key(|pair| (offset_squared(pair), **pair));
        let nearest = nearest.expect("a farthest pair ties with itself");
        let errors = transition.errors(&midpoint(*nearest), output);
        // Where the nearest midpoint is worst, most others miss as well.
        let axis = errors.worst_axis(asked);
        let explains = |pair: &[usize; 2], level| {
            let mean = midpoint(*pair);
            !transition.misses_in(axis, &mean, output, level)
                && transition.errors(&mean, output).hold(level)
        };
        let holds = |level| {
            errors.hold(level)
                || tied(level).iter().any(|pair| pair != nearest && explains(pair, level))
        };
        let found = Measurement {
            bracket: bracket(holds, || errors.ulps()),
            needs: Some(errors.needs(asked)),
        };
        Finding::measured(Check::Replay, found, transition.ulps(), || {
            NotMidpoint {
                distance_squared: Squared(space.unscaled(&offset_squared(nearest))),
                pair: transition.senders_of(process, nearest),
                worst: transition.worst_coordinate(&midpoint(*nearest), output, &errors),
            }
            .into()
        })
    })
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename = "not-midpoint")]
struct NotMidpoint {
    distance_squared: Squared,
    pair: Vec<usize>,
    #[serde(flatten)]
    worst: WorstCoordinate,
}

impl Fault for NotMidpoint {
    fn explain(&self, names: &Names, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the output lies {} from the midpoint of senders {}, a farthest pair of its view\n{}",
            figure(self.distance_squared.root()),
            joined(names.all(&self.pair)),
            self.worst,
        )
    }

    fn miss(&self) -> Option<f64> {
        Some(self.distance_squared.root())
    }

    fn region(&self) -> Option<&Region> {
        None
    }
}
