//! The size of one round's correct values.

use super::tolerance::spacing;
use crate::exact::prelude::*;
use crate::exact::{Rational, Space};
use crate::geometry::{Enclosing, diameter, enclosing};
use crate::trace::{Header, Numbering};

/// A radius of at most so many δ is noise: the slowest proved contraction gains less than δ there.
const NOISE: u64 = 32;

pub(crate) struct Extent {
    /// The distinct finite correct values.
    pub correct: Vec<usize>,
    /// δ for one ulp.
    pub ulp: Rational,
    /// `None` if a correct value is not finite.
    pub ball: Option<Enclosing>,
    /// Only where it was asked for, as it takes quadratic time.
    pub diameter_squared: Option<Rational>,
    pub noise_floor: bool,
}

impl Extent {
    pub fn new(header: &Header, round: &Numbering, ulps: u64, with_diameter: bool) -> Self {
        let held = Vec::from_iter(header.correct().map(|process| round.value_of(process)));
        let mut correct: Vec<usize> = held.iter().copied().flatten().collect();
        let finite = !correct.is_empty() && correct.len() == held.len();
        correct.sort_unstable();
        correct.dedup();
        let space = Space::new(round.values.clone());
        let norms_squared = correct.iter().map(|&value| space.norm_squared(value));
        let largest = norms_squared.max().map_or(Rational::ZERO, Rational::from);
        let ulp = spacing(header.numbers, &space.unscaled(&largest));
        let ball = finite.then(|| enclosing(&space, &correct));
        let noise_squared = (&ulp * Rational::from(ulps) * Rational::from(NOISE)).square();
        Self {
            diameter_squared: (finite && with_diameter).then(|| diameter(&space, &correct).1),
            noise_floor: noise_squared > 0
                && ball.as_ref().is_some_and(|ball| ball.radius_squared <= noise_squared),
            correct,
            ulp,
            ball,
        }
    }
}
