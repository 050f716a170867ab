//! The replay of minimum-diameter averaging: each coordinate of an output is near that of the mean
//! of some subset whose diameter ties with the least.

use std::fmt;

use serde::Serialize;

use super::subsets::{Leaf, Narrowest, Search, SubsetSearch};
use crate::certificate::subsets::Average;
use crate::certificate::{Bracket, Check, MAX_ULPS};
use crate::exact::{Integer, Rational};
use crate::figures::{figure, listed};
use crate::findings::tolerance::{EXTRA_WORK, Level, Measurement, Scale, bracket, root_within};
use crate::findings::{
    Context, Errors, Fault, Finding, Group, Region, Squared, Transition, WorstCoordinate,
    for_each_output,
};
use crate::geometry::{Budget, Combination, OutOfBudget, Table};
use crate::trace::Names;

/// The search for the subset that explains one output best.
struct Replay<'a> {
    transition: &'a Transition<'a>,
    subsets: &'a SubsetSearch<'a>,
    /// In the space's unit.
    least_squared: Rational,
    tie: &'a Scale,
    output: usize,
    /// The coordinate that is tried first, as it is likely to rule a subset out.
    suspect_axis: usize,
    found: Bracket,
    evidence: Average,
}

impl Replay<'_> {
    /// The test whether a distance is too far above the least diameter to tie with it.
    fn is_too_wide(&self, level: Level) -> impl Fn(&Integer) -> bool {
        let tie = self.tie.at(level) * self.transition.space.scale();
        move |distance_squared| !root_within(&distance_squared.into(), &self.least_squared, &tie)
    }

    fn choose(&mut self, subset: Vec<usize>, errors: &Errors) {
        let diameter_squared = self.subsets.diameter_squared(&subset);
        let holds = |level| errors.hold(level) && !self.is_too_wide(level)(&diameter_squared);
        self.found = Bracket { fails_at: self.found.fails_at, ..bracket(holds, || errors.ulps()) };
        self.evidence.chosen = subset;
    }

    fn judge(
        &self,
        subset: &[usize],
        level: Level,
        budget: &mut Budget,
    ) -> Result<Leaf, OutOfBudget> {
        let mean = Combination::mean(subset);
        budget.spend(2 + mean.values.len() as u64 / 4)?;
        if self.transition.misses_in(self.suspect_axis, &mean, self.output, level) {
            return Ok(Leaf::MissesIn(self.suspect_axis));
        }
        budget
            .spend(((mean.values.len() + 16) * self.transition.space.dimension() / 256) as u64)?;
        let errors = self.transition.errors(&mean, self.output);
        Ok(if errors.hold(level) { Leaf::Fits } else { Leaf::MissesIn(errors.worst_axis(level)) })
    }

    /// Decides the check at one tolerance inside the bracket.
    fn narrow(&mut self, ulps: u64, budget: &mut Budget) -> Result<(), OutOfBudget> {
        let level = Level::Ulps(ulps);
        let judge = |subset: &[usize], budget: &mut Budget| self.judge(subset, level, budget);
        match self.subsets.search(self.is_too_wide(level), judge, budget)? {
            Search::Found(subset) => {
                let errors = self.transition.errors(&Combination::mean(&subset), self.output);
                self.choose(subset, &errors);
            }
            Search::Refuted(proof) => {
                // Where ulps add nothing, what fails once fails always.
                self.found.fails_at = Some(if self.tie.ulp == 0 { MAX_ULPS } else { ulps });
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
    let space = table.space;
    let subsets = SubsetSearch::new(table, &group.view);
    let Ok(Narrowest { subset, diameter_squared, proof }) = &subsets.narrowest(&mut budget.clone())
    else {
        return transition.unreplayed(&group.outputs);
    };
    let least_squared = Rational::from(diameter_squared);
    let tie = transition.tolerances.tie(&transition.setting, &space.unscaled(&least_squared));
    let mean = Combination::mean(subset);
    for_each_output(&group.outputs, |output, process| {
        let errors = transition.errors(&mean, output);
        let mut replay = Replay {
            transition,
            subsets: &subsets,
            least_squared: least_squared.clone(),
            tie: &tie,
            output,
            suspect_axis: errors.worst_axis(Level::Ulps(ulps)),
            found: Bracket::UNKNOWN,
            evidence: Average {
                least: subset.clone(),
                narrower: proof.clone(),
                chosen: Vec::new(),
                closer: Vec::new(),
            },
        };
        replay.choose(subset.clone(), &errors);
        replay.run(ulps, budget);
        let found =
            Measurement { bracket: replay.found, needs: Some(errors.needs(Level::Ulps(ulps))) };
        let mut finding = Finding::measured(Check::Replay, found, ulps, || {
            if replay.found.fails_at < Some(ulps) {
                return transition.out_of_budget();
            }
            NotAverage {
                distance_squared: Squared(space.unscaled(&table.distance_squared(&mean, output))),
                subset: transition.before.numbering.senders(process, subset.clone()),
                worst: transition.worst_coordinate(&mean, output, &errors),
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
    #[serde(flatten)]
    worst: WorstCoordinate,
}

impl Fault for NotAverage {
    fn explain(&self, names: &Names, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "the output lies {} from the mean of the {} senders {}, a minimum-diameter subset of \
             its view\n{}\nno subset that ties with it explains the output either",
            figure(self.distance_squared.root()),
            self.subset.len(),
            listed(&names.all(&self.subset)),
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
