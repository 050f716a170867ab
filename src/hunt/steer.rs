//! Turns nearness to a bound into code coverage, which is all that a fuzzer sees.

use std::hint::black_box;

use super::Trial;
use crate::trace::Constant;

/// The constants keep the compiler from merging the copies.
#[inline(never)]
fn rung<const LADDER: u8, const HEIGHT: u8>() {
    black_box((LADDER, HEIGHT));
}

const RUNGS: usize = 64;

/// The rungs that `nearness` reaches on the way from 0 to 1. Each closes an eighth of the gap.
fn height(nearness: f64) -> usize {
    let gaps = std::iter::successors(Some(0.875), |gap| Some(gap * 0.875));
    gaps.take(RUNGS).take_while(|gap| nearness >= 1.0 - gap).count()
}

fn climb<const LADDER: u8>(nearness: f64) {
    macro_rules! rungs {
        ($($height:literal)*) => { [$(rung::<LADDER, $height>),*] };
    }
    let rungs: [fn(); RUNGS] = rungs!(
        0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
        32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49 50 51 52 53 54 55 56 57 58 59 60 61 62 63
    );
    rungs[..height(nearness)].iter().for_each(|rung| black_box(rung)());
}

impl Trial {
    /// Shows a coverage-guided fuzzer how near the ratios are to their bounds: each step nearer
    /// runs code of its own, so the fuzzer keeps the input.
    pub fn steer(&self) {
        let Self { ratios, report, .. } = self;
        let nearness = |ratio: Option<f64>, bound: Option<&Constant>| {
            ratio.unwrap_or(0.0) / bound.map_or(1.0, Constant::to_f64)
        };
        climb::<0>(nearness(ratios.contraction, report.bounds.contraction()));
        climb::<1>(nearness(ratios.validity, report.bounds.validity()));
        climb::<2>(nearness(ratios.inflation, report.bounds.lambda()));
        climb::<3>(report.ulps_sufficient().unwrap_or(0) as f64 / report.ulps.max(1) as f64);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rungs_lie_closer_near_the_bound() {
        let heights = [f64::NAN, 0.0, 0.5, 0.9, 0.99, 0.999, 1.0, 7.0].map(height);
        assert_eq!(heights, [0, 0, 5, 17, 34, 51, RUNGS, RUNGS]);
    }
}
