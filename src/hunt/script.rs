//! All that the adversary decides in one execution. The search, the shrinker and fuzzers share it.

use std::collections::BTreeSet;

use super::numbers::spread;
use super::{Arena, Stall, Trial};
use crate::check::Options;
use crate::engine::UpdateRule;
use crate::engine::round::{Move, State};
use crate::trace::{Header, NumberType, Round, Trace, two_to};

/// What a process sends in one round if it is faulty.
#[derive(Clone, Debug)]
pub(super) enum Message {
    Silence,
    /// Its entry in [`Script::inputs`].
    Input,
    Literal(Vec<f64>),
    /// The value of the correct process `anchor`, or of the next one, plus `offset` times the spread
    /// of the correct values. It keeps its meaning as they converge.
    Near {
        anchor: usize,
        offset: Vec<f64>,
    },
}

/// Bit for bit, so that a message with a NaN equals itself.
impl PartialEq for Message {
    fn eq(&self, other: &Self) -> bool {
        let same =
            |a: &[f64], b: &[f64]| a.iter().map(|x| x.to_bits()).eq(b.iter().map(|x| x.to_bits()));
        match (self, other) {
            (Self::Silence, Self::Silence) | (Self::Input, Self::Input) => true,
            (Self::Literal(a), Self::Literal(b)) => same(a, b),
            (Self::Near { anchor: p, offset: a }, Self::Near { anchor: q, offset: b }) => {
                p == q && same(a, b)
            }
            _ => false,
        }
    }
}

/// One round, by process.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Orders {
    pub messages: Vec<Message>,
    /// Whether a process hears a sender where the model leaves the choice.
    pub hears: Vec<Vec<bool>>,
}

/// Every process has an input, messages and views, and `faulty` says which of them count. So any
/// part can change alone, and every script plays as a legal execution.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Script {
    pub faulty: BTreeSet<usize>,
    pub inputs: Vec<Vec<f64>>,
    pub rounds: Vec<Orders>,
}

/// The magnitudes at which a plain float rule can square the difference of two correct values.
/// Outside them it would overflow or underflow through no act of a faulty process.
#[derive(Clone, Copy)]
pub(super) struct Range {
    least: f64,
    most: f64,
}

impl Range {
    pub fn of(numbers: NumberType) -> Self {
        let (least, most) = match numbers {
            NumberType::F16 => (-10, 10),
            NumberType::F32 | NumberType::Bf16 => (-30, 40),
            NumberType::F64 | NumberType::Exact => (-200, 200),
        };
        Self { least: two_to(least), most: two_to(most) }
    }

    fn flush(self, x: f64) -> f64 {
        if x != 0.0 && x.abs() < self.least { 0.0 } else { x }
    }

    fn input(self, x: f64) -> f64 {
        if x.is_nan() { 0.0 } else { self.flush(x.clamp(-self.most, self.most)) }
    }

    fn holds(self, values: &[Vec<f64>]) -> bool {
        let largest = values.iter().flatten().fold(0.0, |largest, x| x.abs().max(largest));
        largest == 0.0 || (self.least..=self.most).contains(&largest)
    }
}

impl Orders {
    fn legal_move(&self, state: &State, inputs: &[Vec<f64>], range: Range) -> Move {
        let spread = spread(&state.values);
        let value = |&process: &usize| match &self.messages[process] {
            Message::Silence => None,
            Message::Input => Some(inputs[process].iter().map(|&x| range.flush(x)).collect()),
            Message::Literal(value) => Some(value.iter().map(|&x| range.flush(x)).collect()),
            Message::Near { anchor, offset } => {
                let from = &state.values
                    [state.correct.partition_point(|p| p < anchor) % state.correct.len()];
                Some(from.iter().zip(offset).map(|(x, by)| range.flush(x + by * spread)).collect())
            }
        };
        let view = |&process: &usize| {
            (0..self.hears.len()).filter(|&sender| self.hears[process][sender]).collect()
        };
        let mut chosen = Move {
            values: state.faulty.iter().map(value).collect(),
            views: state.correct.iter().map(view).collect(),
        };
        state.legalize(&mut chosen);
        chosen
    }
}

impl Script {
    /// The script of the execution in `trace` from round `first` on, with every choice spelt out.
    pub fn of_trace(trace: &Trace, first: usize) -> Self {
        let (header, rounds) = (trace.header(), &trace.rounds()[first..]);
        let processes = || 0..header.setting.n;
        let value = |round: &Round, process| {
            round.of(process).first().map(|record| record.value.to_floats())
        };
        let orders = |round: &Round| {
            let message =
                |process| value(round, process).filter(|_| header.faulty.contains(&process));
            let hears = |process| {
                let view = round
                    .of(process)
                    .first()
                    .and_then(|record| record.view.as_deref())
                    .unwrap_or_default();
                processes().map(|sender| view.contains(&sender)).collect()
            };
            Orders {
                messages: processes()
                    .map(|p| message(p).map_or(Message::Silence, Message::Literal))
                    .collect(),
                hears: processes().map(hears).collect(),
            }
        };
        let input =
            |process| value(&rounds[0], process).filter(|_| !header.faulty.contains(&process));
        Self {
            faulty: header.faulty.clone(),
            inputs: processes()
                .map(|p| input(p).unwrap_or_else(|| vec![0.0; header.setting.d]))
                .collect(),
            rounds: rounds[..rounds.len() - usize::from(!header.is_server())]
                .iter()
                .map(orders)
                .collect(),
        }
    }

    /// The inputs of the correct processes.
    pub fn correct_inputs(&self) -> Vec<Vec<f64>> {
        let correct =
            self.inputs.iter().enumerate().filter(|(process, _)| !self.faulty.contains(process));
        correct.map(|(_, input)| input.clone()).collect()
    }

    /// Every list of coordinates: inputs, literal messages and offsets.
    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let messages = self.rounds.iter_mut().flat_map(|orders| &mut orders.messages);
        self.inputs.iter_mut().chain(messages.filter_map(|message| match message {
            Message::Literal(point) | Message::Near { offset: point, .. } => Some(point),
            Message::Silence | Message::Input => None,
        }))
    }

    pub fn header(&self, arena: &Arena) -> Header {
        let mut header = Header::new(arena.setting.clone(), self.faulty.iter().copied());
        header.numbers = arena.numbers;
        header
    }

    /// The state before round 0.
    pub fn start<'a>(&self, header: &'a Header, arena: &Arena) -> State<'a> {
        let range = Range::of(arena.numbers);
        let input = |process: usize| self.inputs[process].iter().map(|&x| range.input(x)).collect();
        let mut state = State::new(header, header.correct().map(input).collect());
        state.finite = arena.finite;
        state
    }

    pub fn legal_move(&self, round: usize, state: &State) -> Move {
        self.rounds[round].legal_move(state, &self.inputs, Range::of(state.header.numbers))
    }

    /// Runs `rule` and checks the result. The run ends early if the rule stalls, or if the correct
    /// values leave the [`Range`]. `arena` must be valid.
    pub fn play(&self, arena: &Arena, rule: &mut dyn UpdateRule) -> Trial {
        let (range, header) = (Range::of(arena.numbers), self.header(arena));
        let mut state = self.start(&header, arena);
        let (mut records, mut stall) = (Vec::new(), None);
        for round in 0..self.rounds.len() {
            let chosen = self.legal_move(round, &state);
            match state.advance(chosen.clone(), rule) {
                Ok(new) => records.extend(new),
                Err(error) => {
                    stall = Some(state.with_steps(&chosen, |steps| Stall::new(error, steps)))
                }
            }
            if stall.is_some() || state.non_finite().is_some() || !range.holds(&state.values) {
                break;
            }
        }
        records.extend(state.finish());
        let trace = Trace::new(header, records)
            .expect("legal moves in a valid arena make a well-formed trace");
        Trial::new(trace, stall, &Options::default().with_tolerance(arena.tolerance()))
    }
}
