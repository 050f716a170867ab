//! The replay of minimum-diameter averaging: an output is within δ of the mean of some subset whose
//! diameter is within 2δ of the least.

use std::fmt;

use serde::Serialize;

use super::subsets::{Narrowest, Search, SubsetSearch};
use crate::certificate::subsets::Average;
use crate::certificate::{Bracket, Check, MAX_ULPS};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, approximate_root};
use crate::figures::{figure, listed};
use crate::findings::tolerance::{EXTRA_WORK, bracket, root_within};
use crate::findings::{Context, Fault, Finding, Group, Squared, Transition, for_each_output};
use crate::geometry::{Budget, Combination, OutOfBudget, Table};

/// The search for the subset that explains one output best. Lengths are in the space's unit.
struct Replay<'a> {
    table: &'a Table<'a>,
    subsets: &'a SubsetSearch<'a>,
    least_squared: Rational,
    ulp: Rational,
    output: usize,
    found: Bracket,
    evidence: Average,
}

impl Replay<'_> {
    fn error_squared(&self, subset: &[usize]) -> Rational {
        self.table.distance_squared(&Combination::mean(subset), self.output)
    }

    fn is_too_wide(&self, distance_squared: &Integer, delta: &Rational) -> bool {
        !root_within(&distance_squared.into(), &self.least_squared, &(delta << 1u32))
    }

    fn choose(&mut self, subset: Vec<usize>) {
        let error_squared = self.error_squared(&subset);
        let diameter_squared = self.subsets.diameter_squared(&subset);
        let holds = |delta: &Rational| {
            error_squared <= delta.square() && !self.is_too_wide(&diameter_squared, delta)
        };
        self.found.holds_at =
            bracket(&self.ulp, holds, || approximate_root(&error_squared)).holds_at;
        self.evidence.chosen = subset;
    }

    /// Decides the check at one tolerance inside the bracket.
    fn narrow(&mut self, ulps: u64, budget: &mut Budget) -> Result<(), OutOfBudget> {
        let delta = &self.ulp * Rational::from(ulps);
        let is_near = |subset: &[usize], budget: &mut Budget| {
            budget.spend(2 + (subset.len() * subset.len() / 64) as u64)?;
            Ok(self.error_squared(subset) <= (&delta).square())
        };
        match self.subsets.search(|distance| self.is_too_wide(distance, &delta), is_near, budget)? {
            Search::Found(subset) => self.choose(subset),
            Search::Refuted(proof) => {
                // Without a tolerance, what fails once fails always.
                self.found.fails_at = Some(if self.ulp == 0 { MAX_ULPS } else { ulps });
                self.evidence.closer = proof;
            }
        }
        Ok(())
    }

    /// First the verdict, and then with a little more work the least tolerance. When the budget
    /// runs out, the bracket says what is known.
    fn run(&mut self, ulps: u64, mut budget: Budget) {
        let passes = self.found.holds_at.is_some_and(|enough| enough <= ulps);
        if !passes && self.narrow(ulps, &mut budget).is_err() {
            return;
        }
        let mut budget = Budget::new(budget.units().min(EXTRA_WORK));
        // The subset at hand is usually the best, so every other try is just below its need.
        for halve in [false, true].into_iter().cycle() {
            let low = self.found.fails_at.map_or(0, |short| short + 1);
            let high = self.found.holds_at.unwrap_or(MAX_ULPS + 1);
            if low >= high {
                return;
            }
            let next = if halve { low.midpoint(high - 1) } else { high - 1 };
            if self.narrow(next, &mut budget).is_err() {
                return;
            }
        }
    }
}

pub(super) fn findings(transition: &Transition, table: &Table, group: &Group) -> Vec<Finding> {
    let Context { ulps, budget, certify, .. } = transition.context;
    let subsets = SubsetSearch::new(table, &group.view);
    let narrowest = subsets.narrowest(&mut budget.clone());
    for_each_output(&group.outputs, |output, process| {
        let Ok(Narrowest { subset, diameter_squared, proof }) = &narrowest else {
            return Finding::undecided(Check::Replay, transition.out_of_budget());
        };
        let mut replay = Replay {
            table,
            subsets: &subsets,
            least_squared: diameter_squared.into(),
            ulp: &transition.before.extent.ulp * table.space.scale(),
            output,
            found: Bracket::UNKNOWN,
            evidence: Average {
                least: subset.clone(),
                narrower: proof.clone(),
                chosen: Vec::new(),
                closer: Vec::new(),
            },
        };
        replay.choose(subset.clone());
        replay.run(ulps, budget);
        let mut finding = Finding::measured(Check::Replay, replay.found, ulps, || {
            if replay.found.fails_at < Some(ulps) {
                return transition.out_of_budget();
            }
            NotAverage {
                distance_squared: Squared(table.space.unscaled(&replay.error_squared(subset))),
                subset: transition.before.numbering.senders(process, subset.clone()),
            }
            .into()
        });
        finding.stated.average = certify.then(|| replay.evidence.into());
        finding
    })
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename = "not-average")]
struct NotAverage {
    distance_squared: Squared,
    subset: Vec<usize>,
}

impl Fault for NotAverage {
    fn miss(&self) -> Option<f64> {
        Some(self.distance_squared.root())
    }
}

impl fmt::Display for NotAverage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the output lies {} from the mean of the {} senders {}, a minimum-diameter subset of \
             its view\nno subset that ties with it explains the output either",
            figure(self.distance_squared.root()),
            self.subset.len(),
            listed(&self.subset),
        )
    }
}
