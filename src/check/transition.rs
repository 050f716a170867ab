//! One round's values and views with the outputs that came of them. Transitions are independent.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::extent::Extent;
use super::finding::Finding;
use super::walk::{Context, has_views};
use super::{Detail, average, balls, contraction, convex, drift, model, replay, validity};
use crate::certificate::Check;
use crate::certificate::execution::Candidates;
use crate::exact::{Rational, Space};
use crate::geometry::{Table, View};
use crate::theory::Mechanism;
use crate::trace::Numbering;

/// A round, measured.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub numbering: &'a Numbering<'a>,
    pub extent: &'a Extent,
}

pub(super) struct Transition<'a> {
    pub context: &'a Context<'a>,
    pub before: Stage<'a>,
    pub after: Stage<'a>,
    pub inputs: Stage<'a>,
    /// The values of `before`, `after` and `inputs`, in that order.
    pub space: Space<'a>,
    /// δ for one ulp, summed over the rounds up to `before`.
    pub ulp_sum: &'a Rational,
}

/// Distinct outputs, as points of the space, each with the processes that gave it.
pub(super) type Outputs = BTreeMap<usize, Vec<usize>>;

/// A distinct view, and the outputs that came of it.
pub(super) struct Group {
    pub view: View,
    pub outputs: Outputs,
}

/// All that is learnt from a transition.
#[derive(Default)]
pub(super) struct Outcome {
    pub findings: Vec<Finding>,
    pub candidates: Option<Candidates>,
    /// Bounds on λ*².
    pub inflation: Option<(Rational, Option<Rational>)>,
    /// The squared ratio of what the rule claims to contract, or else of the radius.
    pub ratio: Option<Rational>,
    /// The outputs' largest squared distance from the centre of round 0.
    pub reach: Option<Rational>,
    /// The outputs of `adaptive` that were not replayed.
    pub not_replayed: usize,
}

/// Runs a check once for each distinct output, and credits it to every process that gave it.
pub(super) fn for_each_output(
    outputs: &Outputs,
    check: impl Fn(usize, usize) -> Finding + Sync,
) -> Vec<Finding> {
    let credited = |(&output, processes): (&usize, &Vec<usize>)| {
        let finding = check(output, processes[0]);
        processes.iter().map(|&process| finding.clone().of(process)).collect::<Vec<Finding>>()
    };
    outputs.par_iter().flat_map_iter(credited).collect()
}

impl<'a> Transition<'a> {
    pub fn new(
        context: &'a Context<'a>,
        [before, after, inputs]: [Stage<'a>; 3],
        ulp_sum: &'a Rational,
    ) -> Self {
        let points = [before, after, inputs]
            .iter()
            .flat_map(|stage| &stage.numbering.values)
            .copied()
            .collect();
        Self { context, before, after, inputs, space: Space::new(points), ulp_sum }
    }

    pub fn round(&self) -> usize {
        self.before.numbering.round.index()
    }

    pub fn ulps(&self) -> u64 {
        self.context.options.ulps
    }

    /// Where the values of `after` start in the space.
    pub fn after_start(&self) -> usize {
        self.before.numbering.values.len()
    }

    /// Where the values of `inputs` start in the space.
    pub fn inputs_start(&self) -> usize {
        self.after_start() + self.after.numbering.values.len()
    }

    /// The finite outputs of these correct processes.
    pub fn outputs(&self, processes: impl IntoIterator<Item = usize>) -> Outputs {
        let mut outputs = Outputs::new();
        for process in processes {
            if let Some(value) = self.after.numbering.value_of(process) {
                outputs.entry(self.after_start() + value).or_default().push(process);
            }
        }
        outputs
    }

    /// The senders in the view of `process` that supply so many copies of each value, for a message.
    pub fn senders(&self, process: usize, mut counts: Vec<usize>) -> Vec<usize> {
        let mut wanted =
            |value: usize| counts[value].checked_sub(1).map(|left| counts[value] = left).is_some();
        let messages = self.before.numbering.received(process).unwrap_or_default();
        messages
            .into_iter()
            .filter(|message| message.value.is_some_and(&mut wanted))
            .map(|message| message.sender)
            .collect()
    }

    /// [`Self::senders`] for one copy of each of `values`.
    pub fn senders_of(&self, process: usize, values: &[usize]) -> Vec<usize> {
        self.senders(
            process,
            (0..self.after_start()).map(|value| usize::from(values.contains(&value))).collect(),
        )
    }

    /// The distinct views that the rule can work on, in the order of the processes. The `model`
    /// check has objected to every other.
    fn groups(&self) -> Vec<Group> {
        let (mut places, mut views) = (FxHashMap::default(), Vec::<(View, Vec<usize>)>::new());
        for process in self.context.header.correct() {
            let Ok(messages) = self.before.numbering.received(process) else { continue };
            let counts = self.before.numbering.counts(&messages);
            let Some(drop) = self.context.bounds.droppable(counts.iter().sum()) else { continue };
            let place = *places.entry(View { counts, drop }).or_insert_with_key(|view| {
                views.push((view.clone(), Vec::new()));
                views.len() - 1
            });
            views[place].1.push(process);
        }
        views
            .into_iter()
            .map(|(view, processes)| Group { view, outputs: self.outputs(processes) })
            .collect()
    }

    fn check_views(&self) -> Outcome {
        let groups = if self.before.extent.ball.is_some() { self.groups() } else { Vec::new() };
        let table = Table::new(&self.space, self.after_start());
        let each = |check: fn(&Self, &Table, &Group) -> Vec<Finding>| Outcome {
            findings: groups.par_iter().flat_map_iter(|group| check(self, &table, group)).collect(),
            ..Outcome::default()
        };
        match self.context.bounds.mechanism {
            Mechanism::Balls => balls::check(self, &table, &groups),
            Mechanism::Average => each(average::replay),
            Mechanism::Midpoint => each(replay::midpoint),
            Mechanism::ConvexSafe => each(convex::step),
            Mechanism::Unknown => Outcome::default(),
        }
    }

    pub fn check(&self) -> Outcome {
        let header = self.context.header;
        let mut outcome = Outcome::default();
        if has_views(header, self.inputs.numbering.round) {
            outcome = self.check_views();
            outcome.findings.extend(model::promises(header, self.before.numbering));
        } else if has_views(header, self.before.numbering.round) {
            outcome.findings.push(Finding::undecided(Check::Model, Detail::LateViews));
        }
        if let (Some(before), Some(after)) = (&self.before.extent.ball, &self.after.extent.ball) {
            let (finding, ratio) = contraction::check(self, before, after);
            outcome.findings.extend(finding.into_iter().chain(drift::check(self, before, after)));
            outcome.ratio = ratio;
        }
        if let Some(start) = &self.inputs.extent.ball {
            let (findings, reach) = validity::check(self, start);
            outcome.findings.extend(findings);
            outcome.reach = reach.filter(|_| self.after.extent.ball.is_some());
        }
        outcome
    }
}
