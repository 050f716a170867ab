//! One round's values and views, with the outputs that came of them.

use std::collections::BTreeMap;

use super::{Extent, Obligation, Process, Subsets, Tolerances};
use crate::certificate::{Check, Format};
use crate::trace::{Header, Intake, Numbering, Setting};
use crate::verify::arithmetic::{Combination, Space, Value};
use crate::verify::geometry::View;
use crate::verify::rejection::Rejection;

/// A measured round, whose values lie in a transition's space from `start` on.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub numbering: &'a Numbering<'a>,
    pub extent: &'a Extent,
    start: usize,
}

impl Stage<'_> {
    /// Where a value of this round lies in the space.
    pub fn place(&self, value: Value) -> Value {
        Value(self.start + value.0)
    }

    /// The same for weights on values of this round.
    pub fn place_all(&self, weights: &Combination<Value>) -> Combination<Value> {
        let terms =
            weights.terms.iter().map(|(value, weight)| (self.place(*value), weight.clone()));
        Combination::new(terms.collect())
    }

    /// The number of its distinct finite values.
    pub fn value_count(&self) -> usize {
        self.numbering.values.len()
    }
}

/// A correct process's finite value in the next round, as a point of the space.
#[derive(Clone, Copy)]
pub struct Output {
    pub process: Process,
    pub value: Value,
}

/// A distinct view, with the finite outputs of the processes that had it.
pub struct Group {
    pub view: View,
    pub outputs: Vec<Output>,
}

pub struct Transition<'a> {
    pub format: Format,
    pub header: &'a Header,
    /// The header's, or that of a server's view.
    pub setting: Setting,
    /// Those of `before`.
    pub tolerances: Tolerances,
    /// The round whose views produced the outputs. Its values come first in the space, so they
    /// have the same numbers there as in the certificate.
    pub before: Stage<'a>,
    /// The next round.
    pub after: Stage<'a>,
    /// Round 0.
    pub inputs: Stage<'a>,
    pub space: Space<'a>,
}

impl<'a> Transition<'a> {
    pub fn new(
        format: Format,
        header: &'a Header,
        tolerances: Tolerances,
        before: (&'a Numbering<'a>, &'a Extent),
        after: (&'a Numbering<'a>, &'a Extent),
        inputs: (&'a Numbering<'a>, &'a Extent),
    ) -> Result<Self, Rejection> {
        let parts = [before, after, inputs].map(|(numbering, _)| &numbering.values[..]);
        let mut end = 0;
        let [before, after, inputs] = [before, after, inputs].map(|(numbering, extent)| {
            let start = end;
            end += numbering.values.len();
            Stage { numbering, extent, start }
        });
        Ok(Self {
            format,
            header,
            setting: header.setting.clone(),
            tolerances,
            before,
            after,
            inputs,
            space: Space::of_parts(header.setting.d, &parts)?,
        })
    }

    /// From a server's round to itself. Its values make up `space`.
    pub fn of_server(
        header: &'a Header,
        tolerances: Tolerances,
        numbering: &'a Numbering<'a>,
        extent: &'a Extent,
        space: Space<'a>,
    ) -> Self {
        let stage = Stage { numbering, extent, start: 0 };
        Self {
            format: Format::Second,
            header,
            setting: header.setting.clone(),
            tolerances,
            before: stage,
            after: stage,
            inputs: stage,
            space,
        }
    }

    pub fn round(&self) -> usize {
        self.before.numbering.round.index()
    }

    /// `check` in this round.
    pub fn obligation(&self, check: Check) -> Obligation {
        Obligation::new(check, self.round())
    }

    fn output(&self, process: usize) -> Option<Output> {
        let value = Value(self.after.numbering.value_of(process)?);
        Some(Output { process: Process(process), value: self.after.place(value) })
    }

    /// The finite outputs. For each other one, `validity` has failed.
    pub fn outputs(&self) -> impl Iterator<Item = Output> {
        self.header.actors().filter_map(|process| self.output(process))
    }

    /// The distinct views, in the order of the first process that has each.
    ///
    /// A view that is unknown or too short is left out, and so are all if the round is not finite.
    /// None of this can hide a fault: `model` or `validity` then has a finding that is no pass.
    /// (A view of n − t values has subsets unless n ≤ 2t, which is outside every theorem.)
    pub fn groups(&self, subsets: Subsets) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        if self.before.extent.ball.is_none() {
            return groups;
        }
        let round = self.before.numbering;
        for process in self.header.actors() {
            let Ok(messages) = round.received(process) else { continue };
            let Some(view) = subsets.view(&self.setting, round.counts(&messages)) else {
                continue;
            };
            let output = self.output(process);
            match groups.iter_mut().find(|group| group.view == view) {
                Some(group) => group.outputs.extend(output),
                None => groups.push(Group { view, outputs: Vec::from_iter(output) }),
            }
        }
        groups
    }

    /// The same for a rule that is defined on any `least` values, and is not replayed on a view with
    /// NaN or an infinity. Libraries differ there, and legitimately.
    pub fn intakes(&self, least: usize) -> BTreeMap<Intake, Vec<Output>> {
        let mut intakes = BTreeMap::<Intake, Vec<Output>>::new();
        for output in self.outputs().filter(|_| self.before.extent.ball.is_some()) {
            let intake = Intake::of(self.setting.rule, self.before.numbering, output.process.0);
            if let Some(intake) = intake.filter(|intake| intake.size() >= least) {
                intakes.entry(intake).or_default().push(output);
            }
        }
        intakes
    }
}
