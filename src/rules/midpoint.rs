//! MidExtremes in non-split rounds: the midpoint of a farthest pair of the view.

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
use crate::exact::{Integer, Rational, Space, approximate_root};
use crate::figures::figure;
use crate::findings::tolerance::{bracket, root_within};
use crate::findings::{Fault, Finding, Group, Squared, Transition, for_each_output};
use crate::geometry::{Budget, Combination, Table, View, diameter};
use crate::text::joined;
use crate::trace::{Constant, Setting};

pub(super) struct Midpoint;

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
            size: Size::Diameter,
            contraction: Contraction::By(Constant::root_of(7, 8)),
            drift: Drift::NotClaimed,
            validity: Validity::Convex,
            balls: None,
        }
    }

    fn solve(&self, problem: &Problem, _: Budget) -> Result<Solved, Error> {
        let pair = farthest_pair(&problem.space, &problem.view);
        Ok(Some(Output::Combination(Combination::new(pair.into(), vec![Integer::ONE; 2]))).into())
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
            transition.too_many_pairs(group).unwrap_or_else(|| replay(transition, table, group))
        })
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        let pair = farthest_pair(sight.table.space, sight.view);
        let counts = (0..sight.view.counts.len()).map(|value| pair.contains(&value).into());
        Ok(Drawing::Mean(counts.collect()))
    }
}

/// An output is within δ of the midpoint of a pair that is within 2δ of being a farthest one,
/// since rounding may prefer any such pair.
fn replay(transition: &Transition, table: &Table, group: &Group) -> Vec<Finding> {
    let view = &group.view;
    let pairs_from = |i: usize| view.values().filter(move |&j| j >= i).map(move |j| [i, j]);
    let mut pairs: Vec<[usize; 2]> = view.values().flat_map(pairs_from).collect();
    let width_squared = |&[i, j]: &[usize; 2]| &table.exact(i)[j];
    pairs.sort_by(|a, b| width_squared(b).cmp(width_squared(a)));
    let widest_squared = Rational::from(width_squared(&pairs[0]));
    // Both inequalities are about 2δ, here in the space's unit.
    let two_ulps = (&transition.before.extent.ulp * table.space.scale()) << 1u32;
    for_each_output(&group.outputs, |output, process| {
        let to_output = table.exact(output);
        // The parallelogram law, for the midpoint m: |2(c − m)|² = 2|c − u|² + 2|c − v|² − |u − v|².
        let twice_offset_squared = |pair: &[usize; 2]| -> Integer {
            ((&to_output[pair[0]] + &to_output[pair[1]]) << 1u32) - width_squared(pair)
        };
        let nearest = |two_delta: &Rational| {
            let allowed = pairs.partition_point(|pair| {
                root_within(&widest_squared, &width_squared(pair).into(), two_delta)
            });
            let offsets = pairs[..allowed].iter().map(|pair| (twice_offset_squared(pair), *pair));
            offsets.min().expect("a farthest pair is always allowed")
        };
        let holds = |two_delta: &Rational| nearest(two_delta).0 <= two_delta.square();
        let found =
            bracket(&two_ulps, holds, || approximate_root(&nearest(&Rational::ZERO).0.into()));
        Finding::measured(Check::Replay, found, transition.ulps(), || {
            let (twice_offset_squared, pair) = nearest(&Rational::ZERO);
            let offset_squared = Rational::from(twice_offset_squared) >> 2u32;
            NotMidpoint {
                distance_squared: Squared(table.space.unscaled(&offset_squared)),
                pair: transition.senders_of(process, &pair),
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
}

impl Fault for NotMidpoint {
    fn miss(&self) -> Option<f64> {
        Some(self.distance_squared.root())
    }
}

impl fmt::Display for NotMidpoint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the output lies {} from the midpoint of senders {}, a farthest pair of its view",
            figure(self.distance_squared.root()),
            joined(&self.pair)
        )
    }
}
