//! The bounding box of a round's correct values.

use rayon::prelude::*;

use super::sift::{Beside, Block};
use super::{Errors, Stage, Transition};
use crate::exact::prelude::*;
use crate::exact::{Column, Rational, Space, big_rational, rational_of};
use crate::float::lanes::{Row, vectorised, widen};
use crate::trace::Point;
use crate::trace::memory::{Floats, Memory};

/// So many coordinates of one value are read before the next value's, which memory is quickest at.
const STRETCH: usize = 1 << 10;

pub(crate) struct Side {
    pub low: Rational,
    pub high: Rational,
    /// ⌊log₂⌋ of the coordinate's magnitude.
    pub exponent: Option<i64>,
}

fn correct<'a>(stage: Stage<'a>) -> impl Iterator<Item = &'a Point> + Clone {
    stage.extent.correct.iter().map(|&value| stage.numbering.values[value])
}

impl Side {
    /// That of a round whose correct values are finite.
    pub fn of(stage: Stage, axis: usize) -> Self {
        Self::of_column(&Column::new(correct(stage), axis))
    }

    fn of_column(column: &Column) -> Self {
        let last = column.len() - 1;
        Self {
            low: column.get(0),
            high: column.get(last),
            exponent: column.exponent(0).max(column.exponent(last)),
        }
    }

    pub fn length(&self) -> Rational {
        &self.high - &self.low
    }

    /// How far `x` lies outside it; 0 if inside.
    pub fn excess(&self, x: &Rational) -> Rational {
        match (*x < self.low, *x > self.high) {
            (true, _) => &self.low - x,
            (_, true) => x - &self.high,
            _ => Rational::ZERO,
        }
    }
}

/// Its lowest corner, and its highest.
pub(crate) struct BoundingBox([Point; 2]);

/// The corners of the box around `rows`, in the type that `narrow` gives.
fn corners<T: Copy + Default + Send>(
    rows: &[Floats],
    narrow: impl Fn(f64) -> T + Sync,
) -> [Point; 2]
where
    Vec<T>: Memory + 'static,
{
    let [mut low, mut high] = [(); 2].map(|()| vec![T::default(); rows[0].len()]);
    let stretches = low.par_chunks_mut(STRETCH).zip(high.par_chunks_mut(STRETCH)).enumerate();
    stretches.for_each(|(stretch, (low, high))| {
        vectorised(
            #[inline(always)]
            || {
                let [mut least, mut most] =
                    [f64::INFINITY, f64::NEG_INFINITY].map(|x| [x; STRETCH]);
                let mut row = [0.0; STRETCH];
                for &floats in rows {
                    widen(floats, stretch * STRETCH, &mut row);
                    for ((least, most), x) in
                        least.iter_mut().zip(&mut most).zip(row.iter().copied())
                    {
                        *least = if x < *least { x } else { *least };
                        *most = if x > *most { x } else { *most };
                    }
                }
                low.iter_mut().zip(&least).for_each(|(corner, &x)| *corner = narrow(x));
                high.iter_mut().zip(&most).for_each(|(corner, &x)| *corner = narrow(x));
            },
        );
    });
    [low, high].map(Point::of_memory)
}

impl BoundingBox {
    /// That of a round of `transition` whose correct values are finite.
    pub fn of(transition: &Transition, stage: Stage) -> Self {
        if !transition.space.is_long() {
            let sides =
                Vec::from_iter((0..transition.space.dimension()).map(|axis| Side::of(stage, axis)));
            let low = sides.iter().map(|side| big_rational(&side.low)).collect();
            return Self([low, sides.iter().map(|side| big_rational(&side.high)).collect()]);
        }
        let rows = Vec::from_iter(correct(stage).filter_map(Point::floats));
        Self(match rows.iter().all(|row| matches!(row, Floats::Single(_))) {
            true => corners(&rows, |x| x as f32),
            false => corners(&rows, |x| x),
        })
    }

    pub fn side(&self, axis: usize) -> Side {
        Side::of_column(&Column::new(self.0.iter(), axis))
    }

    pub fn diagonal_squared(&self) -> Rational {
        let space = Space::new(self.0.iter().collect());
        space.measure(None);
        space.unscaled(&space.distance_squared(0, 1).into())
    }

    /// A block of each corner, and a block of errors that has their magnitudes.
    #[inline(always)]
    fn block(&self, start: usize) -> (Row, Row, Block) {
        let floats = |corner: usize| self.0[corner].floats().expect("a long space has floats");
        let (low, high) = (Row::of(floats(0), start), Row::of(floats(1), start));
        let mut block = Block { magnitudes: low.abs(), ..Block::ZERO };
        block.magnitudes.raise_to(&high.abs());
        (low, high, block)
    }

    /// How far a point of the transition's space lies outside it, in each coordinate.
    pub fn errors(&self, transition: &Transition, point: usize) -> Errors {
        let telling = transition.space.is_long().then(|| {
            transition.sift(
                Beside::Nothing,
                #[inline(always)]
                |start, _| {
                    let (low, high, mut block) = self.block(start);
                    let found = Row::of(transition.floats(point), start);
                    let mut nearest = found;
                    nearest.raise_to(&low);
                    nearest.lower_to(&high);
                    block.errors.add(&found, 1.0);
                    block.errors.add(&nearest, -1.0);
                    block
                },
            )
        });
        let point = transition.space.point(point);
        transition.errors_by_axis(telling, |axis| {
            let side = self.side(axis);
            (side.excess(&rational_of(&point.coordinate(axis))), side.exponent)
        })
    }

    /// By how much a side of `next` is longer than `above / below` times this one's.
    pub fn overhang(&self, next: &Self, [above, below]: [usize; 2], axis: usize) -> Rational {
        next.side(axis).length() - Rational::from_unsigneds(above, below) * self.side(axis).length()
    }

    /// The δⱼ at which `side′ ≤ q·side + 2δⱼ` holds of `next`, in each coordinate.
    pub fn shrinking_errors(&self, transition: &Transition, next: &Self, q: [usize; 2]) -> Errors {
        let telling = transition.space.is_long().then(|| {
            let [above, below] = q.map(|factor| factor as f64);
            transition.sift(
                Beside::Nothing,
                #[inline(always)]
                |start, _| {
                    let (low, high, mut block) = self.block(start);
                    let (next_low, next_high, _) = next.block(start);
                    block.errors.add(&next_high, below);
                    block.errors.add(&next_low, -below);
                    block.errors.add(&high, -above);
                    block.errors.add(&low, above);
                    block.errors.forget_negatives();
                    block
                },
            )
        });
        transition.errors_by_axis(telling, |axis| {
            ((self.overhang(next, q, axis) >> 1u32).max(Rational::ZERO), self.side(axis).exponent)
        })
    }
}
