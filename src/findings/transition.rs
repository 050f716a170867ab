//! One round's values and views with the outputs that came of them. Transitions are independent.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::tolerance::Scale;
use super::{Detail, Extent, Finding, RoundTolerance};
use crate::certificate::Check;
use crate::claims::Subsets;
use crate::exact::Space;
use crate::geometry::{Budget, View, pair_cost};
use crate::trace::{Header, Intake, Numbering, Setting};

/// What is the same for every check of an execution.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub header: &'a Header,
    pub ulps: u64,
    /// For each search.
    pub budget: Budget,
    /// Whether findings need their evidence.
    pub certify: bool,
}

/// A round, measured.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    pub numbering: &'a Numbering<'a>,
    pub extent: &'a Extent,
}

pub(crate) struct Transition<'a> {
    pub context: Context<'a>,
    /// The header's, or that of a server's view.
    pub setting: Setting,
    pub before: Stage<'a>,
    pub after: Stage<'a>,
    pub inputs: Stage<'a>,
    /// The values of `before`, `after` and `inputs`, in that order.
    pub space: Space<'a>,
    /// That of `before`.
    pub tolerances: &'a RoundTolerance,
    /// δ summed over the rounds up to `before`.
    pub sum: &'a Scale,
    /// For each coordinate, ⌊log₂⌋ of its magnitude among the correct values of `before`.
    pub(super) correct_exponents: OnceLock<Vec<Option<i64>>>,
}

/// Distinct outputs, as points of the space, each with the processes that gave it.
pub(crate) type Outputs = BTreeMap<usize, Vec<usize>>;

/// A distinct view, and the outputs that came of it.
pub(crate) struct Group {
    pub view: View,
    pub outputs: Outputs,
}

/// Runs `check(output, process)` once for each distinct output, and credits the finding to every
/// process that gave it.
pub(crate) fn for_each_output(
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
        context: Context<'a>,
        [before, after, inputs]: [Stage<'a>; 3],
        tolerances: &'a RoundTolerance,
        sum: &'a Scale,
    ) -> Self {
        let stages = [before, after, inputs];
        let points = stages.iter().flat_map(|stage| &stage.numbering.values).copied().collect();
        let space = Space::new(points);
        space.measure(before.extent.gram.as_ref());
        Self {
            context,
            setting: context.header.setting.clone(),
            before,
            after,
            inputs,
            space,
            tolerances,
            sum,
            correct_exponents: OnceLock::new(),
        }
    }

    pub fn round(&self) -> usize {
        self.before.numbering.round.index()
    }

    pub fn ulps(&self) -> u64 {
        self.context.ulps
    }

    /// The explanation of a search that did not finish.
    pub fn out_of_budget(&self) -> Detail {
        Detail::Budget { units: self.context.budget.units() }
    }

    /// Where the values of `after` start in the space.
    pub fn after_start(&self) -> usize {
        self.before.numbering.values.len()
    }

    /// Where the values of `inputs` start in the space.
    pub fn inputs_start(&self) -> usize {
        self.after_start() + self.after.numbering.values.len()
    }

    /// The output of a correct process or of the server, as a point of the space, if it is finite.
    pub fn output_of(&self, process: usize) -> Option<usize> {
        Some(self.after_start() + self.after.numbering.value_of(process)?)
    }

    /// The finite outputs of these correct processes.
    pub fn outputs(&self, processes: impl IntoIterator<Item = usize>) -> Outputs {
        let mut outputs = Outputs::new();
        for process in processes {
            if let Some(output) = self.output_of(process) {
                outputs.entry(output).or_default().push(process);
            }
        }
        outputs
    }

    /// The senders in the view of `process` that supply one copy of each of `values`.
    pub fn senders_of(&self, process: usize, values: &[usize]) -> Vec<usize> {
        let counts = (0..self.after_start()).map(|value| usize::from(values.contains(&value)));
        self.before.numbering.senders(process, counts.collect())
    }

    /// The distinct views that have such subsets, in the order of the processes. The `model` check
    /// has objected to every other, and `validity` to a round that is not finite.
    pub fn groups(&self, subsets: Subsets) -> Vec<Group> {
        if self.before.extent.ball.is_none() {
            return Vec::new();
        }
        let header = self.context.header;
        let mut places = FxHashMap::default();
        let mut views = Vec::<(View, Vec<usize>)>::new();
        for process in header.actors() {
            let Some(view) = view_of(self.before.numbering, &self.setting, subsets, process) else {
                continue;
            };
            let place = *places.entry(view).or_insert_with_key(|view| {
                views.push((view.clone(), Vec::new()));
                views.len() - 1
            });
            views[place].1.push(process);
        }
        let group = |(view, processes)| Group { view, outputs: self.outputs(processes) };
        views.into_iter().map(group).collect()
    }

    /// The distinct views of at least `least` values, with their weights and their finite outputs. Also
    /// the number of outputs whose views are left out because they have NaN or an infinity.
    pub fn intakes(&self, least: usize) -> (BTreeMap<Intake, Outputs>, usize) {
        let round = self.before.numbering;
        let mut intakes = BTreeMap::<Intake, Outputs>::new();
        let mut not_finite = 0;
        for process in self.context.header.actors().filter(|_| self.before.extent.ball.is_some()) {
            match (self.output_of(process), Intake::of(self.setting.rule, round, process)) {
                (Some(output), Some(intake)) if intake.size() >= least => {
                    intakes.entry(intake).or_default().entry(output).or_default().push(process);
                }
                (_, None) => not_finite += usize::from(round.received(process).is_ok()),
                _ => {}
            }
        }
        (intakes, not_finite)
    }

    /// Leaves `replay` undecided for `outputs`, as the budget has run out.
    pub fn unreplayed(&self, outputs: &Outputs) -> Vec<Finding> {
        for_each_output(outputs, |_, _| Finding::undecided(Check::Replay, self.out_of_budget()))
    }

    /// The same if merely listing the pairs of so many values is beyond the budget.
    pub fn too_many_pairs(&self, values: usize, outputs: &Outputs) -> Option<Vec<Finding>> {
        (pair_cost(values) > self.context.budget.units()).then(|| self.unreplayed(outputs))
    }
}

/// The view of a correct process, unless it is unknown or too short to have such subsets.
pub(crate) fn view_of(
    round: &Numbering,
    setting: &Setting,
    subsets: Subsets,
    process: usize,
) -> Option<View> {
    let counts = round.counts(&round.received(process).ok()?);
    Some(View { drop: subsets.droppable(setting, counts.iter().sum())?, counts })
}
