//! The climb's random start and its steps.
//!
//! Bad executions tend to have many equal values and few distinct views, so the steps make copies,
//! and move equal values together.

use std::collections::BTreeSet;

use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use super::Arena;
use super::numbers::spread;
use super::script::{Message, Orders, Script};
use crate::engine::random::{Rng, gaussian};
use crate::trace::two_to;

/// The arena's faulty processes, or else as many random ones as may be.
pub(super) fn faulty(arena: &Arena, rng: &mut Rng) -> BTreeSet<usize> {
    let mut processes = Vec::from_iter(0..arena.setting.n);
    processes.shuffle(rng);
    processes.truncate(arena.most_faulty());
    arena.faulty.clone().unwrap_or_else(|| processes.into_iter().collect())
}

/// Gaussian values, and views by the toss of a coin.
pub(super) fn start(arena: &Arena, rounds: usize, rng: &mut Rng) -> Script {
    let (n, d) = (arena.setting.n, arena.setting.d);
    let faulty = faulty(arena, rng);
    let inputs = (0..n).map(|_| gaussian(rng, d)).collect();
    let orders = |round| {
        let message = |anchor| {
            if round == 0 {
                Message::Input
            } else {
                Message::Near { anchor, offset: gaussian(rng, d) }
            }
        };
        Orders {
            messages: (0..n).map(message).collect(),
            hears: (0..n).map(|_| (0..n).map(|_| rng.random()).collect()).collect(),
        }
    };
    Script { faulty, inputs, rounds: (0..rounds).map(orders).collect() }
}

pub(super) struct Mutator<'a> {
    arena: &'a Arena,
    script: Script,
    rng: &'a mut Rng,
    /// The spread of the correct inputs.
    unit: f64,
}

impl<'a> Mutator<'a> {
    pub fn new(arena: &'a Arena, script: Script, rng: &'a mut Rng) -> Self {
        Self { arena, unit: spread(&script.correct_inputs()), script, rng }
    }

    /// A neighbour of the script. `earlier` is where the climb came from.
    pub fn mutate(mut self, earlier: &Script) -> Script {
        loop {
            let round = self.rng.random_range(0..self.script.rounds.len());
            match self.rng.random_range(0..20) {
                0..=2 => self.extrapolate(earlier.clone()),
                3..=4 => self.shake(),
                5..=8 => self.change_view(round),
                _ if round > 0 => self.change_message(round),
                9..=15 => self.nudge_input(),
                16..=18 => self.copy_input(),
                _ => self.swap_roles(),
            }
            if self.rng.random_ratio(2, 3) {
                return self.script;
            }
        }
    }

    fn process(&mut self) -> usize {
        self.rng.random_range(0..self.arena.setting.n)
    }

    /// Lengths are spread over orders of magnitude, so that some suit any stage of a climb.
    fn stride(&mut self) -> f64 {
        let halvings = if self.rng.random() { 5 } else { 12 };
        two_to(-self.rng.random_range(0..halvings))
    }

    fn displacement(&mut self, length: f64) -> Vec<f64> {
        gaussian(self.rng, self.arena.setting.d).into_iter().map(|x| x * length).collect()
    }

    /// Moves every input that equals that of `process`.
    fn shift_equals(&mut self, process: usize, by: &[f64]) {
        let place = self.script.inputs[process].clone();
        self.script
            .inputs
            .iter_mut()
            .filter(|input| **input == place)
            .for_each(|input| shift(input, by));
    }

    fn nudge_input(&mut self) {
        let (process, other, stride) = (self.process(), self.process(), self.stride());
        let by = if self.rng.random_ratio(1, 3) {
            let factor = stride * self.rng.random_range(-1.0..1.0);
            self.script.inputs[other]
                .iter()
                .zip(&self.script.inputs[process])
                .map(|(a, b)| (a - b) * factor)
                .collect()
        } else {
            self.displacement(stride * self.unit)
        };
        if self.rng.random_ratio(3, 4) {
            self.shift_equals(process, &by)
        } else {
            shift(&mut self.script.inputs[process], &by)
        }
    }

    /// Moves everything a little.
    fn shake(&mut self) {
        let stride = self.stride() / 4.0;
        for process in 0..self.arena.setting.n {
            if !self.script.inputs[..process].contains(&self.script.inputs[process]) {
                let by = self.displacement(stride * self.unit);
                self.shift_equals(process, &by);
            }
        }
        for offset in self.script.points_mut().skip(self.arena.setting.n) {
            offset
                .iter_mut()
                .zip(gaussian(self.rng, self.arena.setting.d))
                .for_each(|(x, by)| *x += by * stride);
        }
    }

    fn extrapolate(&mut self, mut earlier: Script) {
        let factor = two_to(-self.rng.random_range(0..4)) * self.rng.random_range(-1.0..2.0);
        for (point, old) in self.script.points_mut().zip(earlier.points_mut()) {
            point.iter_mut().zip(&*old).for_each(|(x, old)| *x += factor * (*x - old));
        }
    }

    /// Puts an input on another, midway between two, or opposite one as seen from another.
    fn copy_input(&mut self) {
        let (to, a, b) = (self.process(), self.process(), self.process());
        let factor = [0.0, 0.0, 0.5, -1.0][self.rng.random_range(0..4)];
        let pairs = self.script.inputs[a].iter().zip(&self.script.inputs[b]);
        self.script.inputs[to] = pairs.map(|(a, b)| a + factor * (b - a)).collect();
    }

    fn swap_roles(&mut self) {
        let (correct, faulty) =
            (self.process(), self.script.faulty.iter().copied().choose(self.rng));
        if let Some(faulty) = faulty.filter(|_| self.arena.faulty.is_none())
            && self.script.faulty.insert(correct)
        {
            self.script.faulty.remove(&faulty);
        }
    }

    fn change_message(&mut self, round: usize) {
        let Some(process) = self.script.faulty.iter().copied().choose(self.rng) else { return };
        let (twin, anchor, stride) =
            (self.script.faulty.iter().copied().choose(self.rng), self.process(), self.stride());
        let (by, kind) = (self.displacement(1.0), self.rng.random_range(0..8));
        let rounds = &mut self.script.rounds;
        let old = rounds[round].messages[process].clone();
        let new = match (kind, old.clone()) {
            (0, _) => rounds[round].messages[twin.unwrap_or(process)].clone(),
            (1, _) if round > 1 => rounds[round - 1].messages[process].clone(),
            (2.., Message::Near { anchor, mut offset }) => {
                offset.iter_mut().zip(by).for_each(|(x, by)| *x += by * stride);
                Message::Near { anchor, offset }
            }
            _ => Message::Near { anchor, offset: by },
        };
        let together = self.rng.random::<bool>();
        for (sender, message) in rounds[round].messages.iter_mut().enumerate() {
            if sender == process || (together && *message == old) {
                message.clone_from(&new);
            }
        }
    }

    fn change_view(&mut self, round: usize) {
        let (process, other) = (self.process(), self.process());
        // In synchronous rounds only faulty senders can go unheard.
        let faulty = self.script.faulty.iter().copied().choose(self.rng);
        let sender =
            faulty.filter(|_| self.rng.random_ratio(2, 3)).unwrap_or_else(|| self.process());
        let hears = &mut self.script.rounds[round].hears;
        match self.rng.random_range(0..8) {
            0..=2 => hears[process][sender] ^= true,
            3..=4 => hears[process] = hears[other].clone(),
            5 => hears[process].swap(sender, other),
            6 => hears[process].iter_mut().for_each(|heard| *heard = self.rng.random()),
            _ => {
                let view = hears[process].clone();
                hears
                    .iter_mut()
                    .filter(|equal| **equal == view)
                    .for_each(|equal| equal[sender] ^= true);
            }
        }
    }
}

fn shift(point: &mut [f64], by: &[f64]) {
    point.iter_mut().zip(by).for_each(|(x, by)| *x += by);
}
