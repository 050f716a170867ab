//! Scripts from bytes. Every field has a fixed place and width, and zero is its plainest choice.

use std::collections::BTreeSet;

use super::Arena;
use super::script::{Message, Orders, Script};
use crate::trace::{NumberType, two_to};

struct Decoder<'a> {
    arena: &'a Arena,
    source: &'a mut dyn FnMut() -> u8,
    /// Coordinates are multiples of this. A coarse grid makes ties and degenerate views.
    grid: f64,
    /// Inputs are `origin + unit·x`, with x in the cube from −1 to 1.
    origin: f64,
    unit: f64,
}

/// The script that the bytes of `source` describe.
pub(super) fn script(arena: &Arena, source: &mut dyn FnMut() -> u8) -> Script {
    let mut decoder = Decoder { arena, source, grid: 1.0, origin: 0.0, unit: 1.0 };
    let rounds = 1 + decoder.below(arena.most_rounds());
    decoder.frame();
    let (faulty, inputs) = (decoder.faulty(), decoder.inputs());
    Script { faulty, inputs, rounds: (0..rounds).map(|_| decoder.orders()).collect() }
}

impl Decoder<'_> {
    fn byte(&mut self) -> u8 {
        (self.source)()
    }

    /// A number below `limit` that grows with its bytes: one of them, or three for a large limit.
    fn below(&mut self, limit: usize) -> usize {
        let width = if limit <= 64 { 1 } else { 3 };
        let fraction = (0..width).fold(0, |high, _| high << 8 | u64::from(self.byte()));
        ((fraction * limit as u64) >> (8 * width)) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A power of two from 2 to about the reciprocal of the unit roundoff.
    fn gap(&mut self) -> f64 {
        two_to(1 + self.below(self.arena.numbers.layout().0 as usize + 2) as i32)
    }

    fn frame(&mut self) {
        self.grid = two_to(-self.pick(&[15, 15, 15, 15, 3, 2, 1, 0]));
        let sizes = match self.arena.numbers {
            NumberType::F16 => 3,
            NumberType::F32 | NumberType::Bf16 => 11,
            NumberType::F64 | NumberType::Exact => 61,
        };
        let size = two_to(self.below(sizes) as i32);
        // A tenth is no binary fraction, so it makes every operation round.
        self.unit = self.pick(&[1.0, 1.0, 1.0, 1.0, 0.1, 0.1, size, 0.1 / size]);
        let far = self.gap() * self.unit;
        self.origin = self.pick(&[0.0, 0.0, 0.0, 0.0, 0.0, far, 0.7 * far, -0.3 * far]);
    }

    fn faulty(&mut self) -> BTreeSet<usize> {
        let most = self.arena.most_faulty();
        let fewer = self.below(4 * (most + 1)).saturating_sub(3 * (most + 1));
        let mut correct = Vec::from_iter((0..self.arena.setting.n).rev());
        let mut chosen =
            Vec::from_iter((0..most).map(|_| correct.remove(self.below(correct.len()))));
        chosen.truncate(most - fewer);
        self.arena.faulty.clone().unwrap_or_else(|| chosen.into_iter().collect())
    }

    fn point(&mut self) -> Vec<f64> {
        let axes = 0..self.arena.setting.d;
        let coordinate = |_| {
            let x = f64::from(i16::from_be_bytes([self.byte(), self.byte()])) / 32768.0;
            (x / self.grid).round() * self.grid + 0.0
        };
        axes.map(coordinate).collect()
    }

    fn inputs(&mut self) -> Vec<Vec<f64>> {
        let mut points: Vec<Vec<f64>> = Vec::new();
        for process in 0..self.arena.setting.n {
            let (kind, twin, gap, own) =
                (self.below(16), self.below(process.clamp(1, 64)), self.gap(), self.point());
            points.push(match (kind, points.get(twin)) {
                (10..=12, Some(twin)) => twin.clone(),
                (13, Some(twin)) => twin.iter().zip(own).map(|(x, by)| x + by / gap).collect(),
                (14, Some(twin)) => twin.iter().map(|x| 0.0 - x).collect(),
                (15, _) => own.iter().map(|x| x / gap).collect(),
                _ => own,
            });
        }
        points.iter_mut().flatten().for_each(|x| *x = self.origin + self.unit * *x);
        points
    }

    fn message(&mut self) -> Message {
        let (kind, anchor, gap) = (self.below(32), self.below(self.arena.setting.n), self.gap());
        // In turn: a large value, overflow of a square, of a sum of squares, of a sum and of a difference.
        let largest = self.arena.numbers.largest();
        let huge = self.pick(&match self.arena.numbers {
            NumberType::F16 => [100.0, 1e3, 200.0, 4e4, largest],
            NumberType::F32 | NumberType::Bf16 => [1e12, 1e25, 1.5e19, 1e38, largest],
            NumberType::F64 | NumberType::Exact => [1e100, 1e200, 1.2e154, 1e308, largest],
        });
        let (odd, mut point) =
            (self.pick(&[f64::NAN, f64::INFINITY, f64::NAN, f64::NEG_INFINITY]), self.point());
        let near = |factor: f64| Message::Near {
            anchor,
            offset: point.iter().map(|x| x * factor).collect(),
        };
        let axis = anchor % point.len();
        match kind {
            0..=8 => near(1.0),
            9..=14 => near(4.0),
            15..=17 => near(0.0),
            18 => near(1.0 / gap),
            19..=20 => near(gap),
            21..=22 => Message::Silence,
            23 => Message::Literal(vec![0.0; point.len()]),
            24..=27 => Message::Literal(
                point.iter().map(|&x| if x == 0.0 { x } else { huge.copysign(x) }).collect(),
            ),
            28 => Message::Literal(vec![odd; point.len()]),
            29 => {
                point[axis] = huge;
                Message::Near { anchor, offset: point }
            }
            _ => {
                point[axis] = odd;
                Message::Near { anchor, offset: point }
            }
        }
    }

    fn orders(&mut self) -> Orders {
        let n = self.arena.setting.n;
        let style = self.below(8);
        let messages = (0..n).map(|_| self.message()).collect();
        let mut view = || {
            let masks = (0..n.div_ceil(8)).map(|_| match (style, self.byte()) {
                (0..=5, missed) => !missed,
                (6, heard) => heard & heard.rotate_left(3),
                _ => u8::MAX,
            });
            masks.flat_map(|mask| (0..8).map(move |bit| mask >> bit & 1 == 1)).take(n).collect()
        };
        Orders { messages, hears: (0..n).map(|_| view()).collect() }
    }
}
