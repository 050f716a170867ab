//! Nearness to a bound as code coverage. Unlike `Trial::steer` it has a ladder for each bound of a
//! target, so that reaching a tight one does not end the search for the others.

use std::hint::black_box;

/// Each rung closes an eighth of the gap. The constants keep the compiler from merging the branches.
#[inline(never)]
fn climb<const LADDER: u8>(nearness: f64) {
    macro_rules! rungs {
        ($($height:literal)*) => {$(
            if nearness >= 1.0 - 0.875f64.powi($height) {
                black_box((LADDER, $height));
            }
        )*};
    }
    rungs!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);
}

/// Runs new code for each step of `nearness` toward 1, on one of eight ladders.
pub fn steer(ladder: usize, nearness: f64) {
    [
        climb::<0>, climb::<1>, climb::<2>, climb::<3>, climb::<4>, climb::<5>, climb::<6>,
        climb::<7>,
    ][ladder](nearness);
}
