//! The replay of minimum-diameter averaging: an output is within δ of the mean of some subset whose
//! diameter is within 2δ of the least.

use super::Detail;
use super::detail::Squared;
use super::finding::Finding;
use super::replay::too_many_pairs;
use super::tolerance::{EXTRA_WORK, bracket, root_within};
use super::transition::{Group, Transition, for_each_output};
use crate::certificate::execution::{Average, Bracket};
use crate::certificate::{Check, MAX_ULPS};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, approximate_root};
use crate::geometry::{Budget, Table};
use crate::rules::mda::subsets::{Narrowest, Search, Subsets, mean};

/// The search for the subset that explains one output best. Lengths are in the space's unit.
struct Replay<'a> {
    table: &'a Table<'a>,
    subsets: &'a Subsets<'a>,
    least: Rational,
    ulp: Rational,
    output: usize,
    found: Bracket,
    evidence: Average,
}

impl Replay<'_> {
    fn error(&self, subset: &[usize]) -> Rational {
        self.table.distance(&mean(subset), self.output)
    }

    fn is_wide(&self, distance: &Integer, delta: &Rational) -> bool {
        !root_within(&distance.into(), &self.least, &(delta << 1u32))
    }

    fn choose(&mut self, subset: Vec<usize>) {
        let (error, diameter) = (self.error(&subset), self.subsets.diameter(&subset));
        let holds = |delta: &Rational| error <= delta.square() && !self.is_wide(&diameter, delta);
        self.found.holds_at = bracket(&self.ulp, holds, || approximate_root(&error)).holds_at;
        self.evidence.chosen = subset;
    }

    /// Decides the check at one tolerance inside the bracket; `false` if the budget ran out.
    fn narrow(&mut self, ulps: u64, budget: &mut Budget) -> bool {
        let delta = &self.ulp * Rational::from(ulps);
        let near = |subset: &[usize], budget: &mut Budget| {
            budget.spend(2 + (subset.len() * subset.len() / 64) as u64)?;
            Ok(self.error(subset) <= (&delta).square())
        };
        match self.subsets.search(|distance| self.is_wide(distance, &delta), near, budget) {
            Ok(Search::Found(subset)) => self.choose(subset),
            // Without a tolerance, what fails once fails always.
            Ok(Search::Refuted(proof)) => {
                (self.found.fails_at, self.evidence.closer) =
                    (Some(if self.ulp == 0 { MAX_ULPS } else { ulps }), proof)
            }
            Err(_) => return false,
        }
        true
    }

    /// First the verdict, and then with a little more work the least tolerance.
    fn run(&mut self, ulps: u64, mut budget: Budget) {
        if self.found.holds_at.is_none_or(|enough| enough > ulps) && !self.narrow(ulps, &mut budget)
        {
            return;
        }
        let mut budget = Budget::new(budget.units().min(EXTRA_WORK));
        // The subset at hand is usually the best, so every other try is just below its need.
        for halve in [false, true].into_iter().cycle() {
            let low = self.found.fails_at.map_or(0, |short| short + 1);
            let high = self.found.holds_at.unwrap_or(MAX_ULPS + 1);
            if low >= high
                || !self.narrow(if halve { low.midpoint(high - 1) } else { high - 1 }, &mut budget)
            {
                return;
            }
        }
    }
}

pub(super) fn replay(transition: &Transition, table: &Table, group: &Group) -> Vec<Finding> {
    if let Some(findings) = too_many_pairs(transition, group) {
        return findings;
    }
    let options = transition.context.options;
    let out_of_budget = || Detail::Budget { units: options.budget.units() };
    let subsets = Subsets::new(table, &group.view);
    let narrowest = subsets.narrowest(&mut options.budget.clone());
    for_each_output(&group.outputs, |output, process| {
        let Ok(Narrowest { subset, diameter, proof }) = &narrowest else {
            return Finding::undecided(Check::Replay, out_of_budget());
        };
        let mut replay = Replay {
            table,
            subsets: &subsets,
            least: diameter.into(),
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
        replay.run(options.ulps, options.budget);
        let mut finding = Finding::measured(Check::Replay, replay.found, options.ulps, || {
            if replay.found.fails_at < Some(options.ulps) {
                return out_of_budget();
            }
            let distance_squared = Squared(table.space.unscaled(&replay.error(subset)));
            Detail::NotAverage {
                distance_squared,
                subset: transition.senders(process, subset.clone()),
            }
        });
        finding.stated.average = options.certify.then(|| replay.evidence.into());
        finding
    })
}
