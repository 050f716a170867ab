//! The few coordinates of a long vector in which an error can be the worst.
//!
//! Errors are kept for each ⌊log₂⌋ of a magnitude, and only the worst of each counts. Floats give
//! nearly every error exactly, and a bound on any other. So exact arithmetic is needed in a handful of
//! coordinates, and finds there what it would have found in all.

use rayon::prelude::*;

use super::Transition;
use crate::float::floor_log2;
use crate::float::lanes::{LANES, Row, Sums, vectorised};
use crate::trace::Suspects;
use crate::trace::memory::Floats;

/// The coordinates that one thread takes at a time.
const SHARE: usize = 1 << 16;
/// ⌊log₂⌋ of a double is above the negative of this, which leaves a class for the magnitude 0.
const OFFSET: i64 = 1075;

/// A block of errors, each some multiple of the true one that is the same in all coordinates.
pub(crate) struct Block {
    pub errors: Sums,
    /// The magnitudes of the values that went into them.
    pub magnitudes: Row,
}

impl Block {
    pub const ZERO: Self = Self { errors: Sums::ZERO, magnitudes: Row::ZERO };
}

/// Whether the round's correct values count toward a magnitude, beside those of the [`Block`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Beside {
    CorrectValues,
    Nothing,
}

/// The coordinates so far that may be the worst of their class.
struct Contenders {
    /// For each class, an error that is known to be reached.
    bars: Vec<f64>,
    /// A coordinate, its class, and a bound on its error.
    entries: Vec<(usize, usize, f64)>,
}

impl Contenders {
    #[inline(always)]
    fn add(&mut self, axis: usize, magnitude: f64, size: f64, doubt: f64) {
        let class = if magnitude == 0.0 { 0 } else { (floor_log2(magnitude) + OFFSET) as usize };
        let (least, most) = match doubt {
            0.0 => (size, size),
            _ => ((size - doubt).next_down(), (size + doubt).next_up()),
        };
        // Of equal errors the first counts. After an overflow, `most` is NaN.
        if most > self.bars[class] || most.is_nan() {
            self.entries.push((axis, class, most));
            self.bars[class] = self.bars[class].max(least);
        }
    }

    fn axes(self) -> impl Iterator<Item = usize> {
        let may_win = move |&(_, class, most): &(usize, usize, f64)| {
            most >= self.bars[class] || most.is_nan()
        };
        self.entries.into_iter().filter(may_win).map(|(axis, ..)| axis)
    }
}

impl Transition<'_> {
    /// The coordinates of the point `i` of a space that [is long](crate::exact::Space::is_long).
    pub fn floats(&self, i: usize) -> Floats<'_> {
        self.space.point(i).floats().expect("a long space has floats")
    }

    /// The coordinates in which an error may be the worst of its magnitude, and coordinate 0.
    ///
    /// `fill` gives the block that starts at a coordinate. It has some rows for its own use, and should
    /// be inlined.
    pub fn sift(
        &self,
        beside: Beside,
        fill: impl Fn(usize, &mut Vec<Row>) -> Block + Sync,
    ) -> Vec<usize> {
        let d = self.space.dimension();
        let sift_share = |first: usize| {
            let mut contenders =
                Contenders { bars: vec![0.0; 2 * OFFSET as usize], entries: Vec::new() };
            let mut rows = Vec::new();
            vectorised(
                #[inline(always)]
                || {
                    for start in (first..d.min(first + SHARE)).step_by(LANES) {
                        let Block { errors, mut magnitudes } = fill(start, &mut rows);
                        let [sizes, doubts] = errors.sizes();
                        if sizes.0.iter().chain(&doubts.0).fold(true, |all, &x| all & (x == 0.0)) {
                            continue;
                        }
                        if beside == Beside::CorrectValues {
                            magnitudes.raise_to(&self.correct_magnitudes(start, &mut rows));
                        }
                        for (lane, axis) in (start..d.min(start + LANES)).enumerate() {
                            contenders.add(axis, magnitudes.0[lane], sizes.0[lane], doubts.0[lane]);
                        }
                    }
                },
            );
            contenders.axes()
        };
        let shares = (0..d).into_par_iter().step_by(SHARE);
        let mut axes: Vec<usize> = shares.flat_map_iter(sift_share).collect();
        axes.push(0);
        axes
    }

    /// A block of what [`Self::exponent`] takes the logarithm of.
    #[inline(always)]
    fn correct_magnitudes(&self, start: usize, largest: &mut Vec<Row>) -> Row {
        let extent = self.before.extent;
        let (values, set_aside) = match &extent.suspects {
            Some(suspects) => (&suspects.values, suspects.count),
            None => (&extent.correct, 0),
        };
        // The largest first. Each new row sinks through them.
        largest.clear();
        largest.resize(set_aside + 1, Row::ZERO);
        for &value in values {
            let mut sinking = Row::of(self.floats(value), start).abs();
            for row in largest.iter_mut() {
                sinking.order(row);
            }
        }
        let mut cap = largest[set_aside];
        cap.0.iter_mut().for_each(|x| *x *= f64::from(1 << Suspects::BITS));
        cap.lower_to(&largest[0]);
        cap
    }
}
