//! The mechanics of one round, for whoever supplies the moves.

use std::cmp::Reverse;
use std::mem;

use super::{RuleError, RuleFailure, Step, Update, UpdateRule};
use crate::rules::family;
use crate::trace::{Header, Model, NumberType, Parameter, Record, SERVER};

/// What the adversary decides in one round.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Move {
    /// The value of each of [`State::faulty`], or `None` if it is silent.
    pub(crate) values: Vec<Option<Vec<f64>>>,
    /// The senders heard by each of [`State::correct`].
    pub(crate) views: Vec<Vec<usize>>,
}

/// An execution between two rounds.
#[derive(Clone, Debug)]
pub(crate) struct State<'a> {
    pub(crate) header: &'a Header,
    pub(crate) round: usize,
    /// The correct processes, in order.
    pub(crate) correct: Vec<usize>,
    /// The faulty processes, in order.
    pub(crate) faulty: Vec<usize>,
    /// The value of each of `correct`.
    pub(crate) values: Vec<Vec<f64>>,
    /// Whether faulty processes keep to numbers whose squares do not overflow.
    pub(crate) finite: bool,
}

impl<'a> State<'a> {
    /// Round 0 of a valid header, with a finite value for each correct process.
    pub(crate) fn new(header: &'a Header, mut values: Vec<Vec<f64>>) -> Self {
        for value in &mut values {
            round_to(header.numbers, value);
        }
        Self {
            header,
            round: 0,
            correct: header.correct().collect(),
            faulty: header.faulty.iter().copied().collect(),
            values,
            finite: false,
        }
    }

    /// What each of the n processes sends.
    pub(crate) fn sent<'b>(&'b self, faulty: &'b [Option<Vec<f64>>]) -> Vec<Option<&'b [f64]>> {
        let mut sent = vec![None; self.header.setting.n];
        for (&process, value) in self.correct.iter().zip(&self.values) {
            sent[process] = Some(&value[..]);
        }
        for (&process, value) in self.faulty.iter().zip(faulty) {
            sent[process] = value.as_deref();
        }
        sent
    }

    /// Makes any move legal for the model, and leaves a legal one as it is.
    ///
    /// Values are cut or padded to d coordinates and rounded to the number type. Views are sorted,
    /// lose the senders that are silent or do not exist, and gain those that the model promises.
    pub(crate) fn legalize(&self, proposal: &mut Move) {
        let setting = &self.header.setting;
        let Move { values, views } = proposal;
        values.resize(self.faulty.len(), None);
        if self.header.is_server() {
            // A server's view is the whole round, so a client that would be silent follows the crowd.
            values
                .iter_mut()
                .for_each(|value| _ = value.get_or_insert_with(|| self.values[0].clone()));
        }
        for value in values.iter_mut().flatten() {
            value.resize(setting.d, 0.0);
            if self.finite {
                tame(self.header.numbers, value);
            }
            round_to(self.header.numbers, value);
        }
        let sent = self.sent(values);
        views.resize(self.correct.len(), Vec::new());
        for view in views.iter_mut() {
            view.retain(|&sender| sent.get(sender).is_some_and(Option::is_some));
            tidy(view);
        }
        match setting.model {
            Model::Sync => add_to_all(views, &self.correct),
            Model::Async => {
                let core = self.core(&sent, views);
                add_to_all(views, &core);
            }
            Model::NonSplit => join_pairs(views),
            Model::Open => self.fill_sparsely(&sent, views),
            Model::Server => views.fill((0..setting.n).collect()),
        }
        self.add_own_values(views);
    }

    /// A process knows its own value whatever the network does, and some rules need it.
    pub(super) fn add_own_values(&self, views: &mut [Vec<usize>]) {
        if self.header.setting.rule.takes(Parameter::OwnValue) {
            for (view, &process) in views.iter_mut().zip(&self.correct) {
                view.push(process);
                tidy(view);
            }
        }
    }

    /// The open model promises nothing, but a rule needs some number of values.
    /// So each process hears itself, and as many of the correct processes after it as that takes.
    fn fill_sparsely(&self, sent: &[Option<&[f64]>], views: &mut [Vec<usize>]) {
        let setting = &self.header.setting;
        let least = family(setting).claims(setting).least_open_view(setting);
        for (place, view) in views.iter_mut().enumerate() {
            let mut size = view.iter().filter(|&&sender| sent[sender].is_some_and(finite)).count();
            let (before, from_itself) = self.correct.split_at(place);
            for (step, sender) in from_itself.iter().chain(before).enumerate() {
                if (step == 0 || size < least) && !view.contains(sender) {
                    view.push(*sender);
                    size += 1;
                }
            }
            view.sort_unstable();
        }
    }

    /// The n−t senders of finite values that most of the repeat-free `views` hold.
    pub(super) fn core(&self, sent: &[Option<&[f64]>], views: &[Vec<usize>]) -> Vec<usize> {
        let mut hearers = vec![0_usize; sent.len()];
        for &sender in views.iter().flatten() {
            hearers[sender] += 1;
        }
        let mut core = self.correct.clone();
        core.extend(self.faulty.iter().filter(|&&p| sent[p].is_some_and(finite)));
        core.sort_by_key(|&sender| Reverse(hearers[sender]));
        core.truncate(self.header.setting.n - self.header.setting.t);
        core
    }

    /// Calls `act` with the step of each correct process under a legal move, or with the server's.
    pub(crate) fn with_steps<T>(&self, legal: &Move, act: impl FnOnce(&[Step]) -> T) -> T {
        let sent = self.sent(&legal.values);
        let server = [self.header.setting.n];
        let actors = if self.header.is_server() { &server[..] } else { &self.correct };
        let senders = legal.views[..actors.len()].iter().flatten();
        let heard: Vec<&[f64]> = senders.map(|&s| sent[s].unwrap_or_default()).collect();
        let mut rest = &heard[..];
        let steps = actors.iter().zip(&legal.views).map(|(&process, view)| {
            let values;
            (values, rest) = rest.split_at(view.len());
            Step {
                round: self.round,
                process,
                setting: &self.header.setting,
                senders: view,
                values,
            }
        });
        act(&steps.collect::<Vec<_>>())
    }

    /// Applies `rule` to a legal move, goes to the next round and returns the records of this
    /// one. On an error the state is unchanged.
    pub(crate) fn advance(
        &mut self,
        legal: Move,
        rule: &mut dyn UpdateRule,
    ) -> Result<Vec<Record>, RuleError> {
        let updates = self.with_steps(&legal, |steps| checked_updates(steps, rule))?;
        let mut records = Vec::with_capacity(self.header.setting.n);
        for (&process, value) in self.faulty.iter().zip(legal.values) {
            let heard = legal.views.iter().any(|view| view.contains(&process));
            if let Some(value) = value.filter(|_| heard) {
                records.push(Record::new(self.round, process, value));
            }
        }
        for (i, (mut update, mut view)) in updates.into_iter().zip(legal.views).enumerate() {
            round_to(self.header.numbers, &mut update.value);
            if self.header.is_server() {
                let clients = self.correct.iter().zip(&self.values);
                records.extend(
                    clients.map(|(&client, value)| Record::new(self.round, client, value.clone())),
                );
                records.push(Record::new(self.round, SERVER, update.value));
                continue;
            }
            view.shrink_to_fit();
            let value = mem::replace(&mut self.values[i], update.value);
            let mut record = Record::new(self.round, self.correct[i], value).with_view(view);
            record.iterations = update.iterations;
            records.push(record);
        }
        self.round += 1;
        Ok(records)
    }

    /// The first correct process whose value is not finite. No round may follow if there is one.
    pub(crate) fn non_finite(&self) -> Option<usize> {
        let position = self.values.iter().position(|value| !finite(value))?;
        Some(self.correct[position])
    }

    /// The records of the last round, which has no views. A server's rounds are complete without one.
    pub(crate) fn finish(self) -> impl Iterator<Item = Record> + use<> {
        let round = self.round;
        let is_needed = !self.header.is_server() || round == 0;
        let values = self.correct.into_iter().zip(self.values).filter(move |_| is_needed);
        values.map(move |(process, value)| Record::new(round, process, value))
    }
}

fn checked_updates(steps: &[Step], rule: &mut dyn UpdateRule) -> Result<Vec<Update>, RuleError> {
    let updates = rule.update_round(steps)?;
    let (expected, found) = (steps.len(), updates.len());
    if let Some(first) = steps.first().filter(|_| found != expected) {
        return Err(first.error(RuleFailure::WrongCount { expected, found }));
    }
    for (step, update) in steps.iter().zip(&updates) {
        let (expected, found) = (step.setting.d, update.value.len());
        if found != expected {
            return Err(step.error(RuleFailure::WrongDimension { expected, found }));
        }
    }
    Ok(updates)
}

/// Whether no coordinate is NaN or infinite.
pub(super) fn finite(value: &[f64]) -> bool {
    value.iter().all(|x| x.is_finite())
}

/// Rounds each coordinate to the nearest number of the type.
pub(super) fn round_to(numbers: NumberType, value: &mut [f64]) {
    if numbers.is_narrow() {
        value.iter_mut().for_each(|x| *x = numbers.round(*x));
    }
}

/// Makes each coordinate finite, and so small that no sum of squares overflows.
fn tame(numbers: NumberType, value: &mut [f64]) {
    let limit = match numbers {
        // Squares of half floats are summed in `f32`.
        NumberType::F16 => 1e4,
        NumberType::F32 | NumberType::Bf16 => 1e14,
        NumberType::F64 | NumberType::Exact => 1e140,
    };
    value.iter_mut().for_each(|x| *x = if x.is_nan() { limit } else { x.clamp(-limit, limit) });
}

fn tidy(view: &mut Vec<usize>) {
    view.sort_unstable();
    view.dedup();
}

fn add_to_all(views: &mut [Vec<usize>], senders: &[usize]) {
    for view in views {
        view.extend(senders);
        tidy(view);
    }
}

/// Puts each process in its own view. Where two views are disjoint one process hears the other,
/// and who does alternates, so that no sender is made common to all.
fn join_pairs(views: &mut [Vec<usize>]) {
    let holds = |view: &[usize], sender| view.binary_search(&sender).is_ok();
    let insert = |view: &mut Vec<usize>, sender| {
        if let Err(at) = view.binary_search(&sender) {
            view.insert(at, sender);
        }
    };
    for (process, view) in views.iter_mut().enumerate() {
        insert(view, process);
    }
    for j in 0..views.len() {
        for i in 0..j {
            if !views[i].iter().any(|&sender| holds(&views[j], sender)) {
                let (hearer, sender) = if (i + j) % 2 == 1 { (i, j) } else { (j, i) };
                insert(&mut views[hearer], sender);
            }
        }
    }
}
