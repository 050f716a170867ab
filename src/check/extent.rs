//! The size of one round's correct values.

use super::tolerance::spacing;
use super::walk::Context;
use crate::exact::prelude::*;
use crate::exact::{Rational, Space};
use crate::geometry::{Enclosing, diameter, enclosing};
use crate::theory::{Mechanism, Size};
use crate::trace::Numbering;

/// A radius of at most so many δ is noise: the slowest proved contraction gains less than δ there.
const NOISE: u64 = 32;

pub(super) struct Extent {
    /// The distinct finite correct values.
    pub correct: Vec<usize>,
    /// δ for one ulp.
    pub ulp: Rational,
    /// `None` if a correct value is not finite.
    pub ball: Option<Enclosing>,
    /// Squared, where a claim or the user may need it.
    pub diameter: Option<Rational>,
    pub noise_floor: bool,
}

impl Extent {
    pub fn new(context: &Context, round: &Numbering) -> Self {
        let Context { header, bounds, options } = context;
        let values: Vec<Option<usize>> =
            header.correct().map(|process| round.value_of(process)).collect();
        let mut correct: Vec<usize> = values.iter().copied().flatten().collect();
        let finite = !correct.is_empty() && correct.len() == values.len();
        correct.sort_unstable();
        correct.dedup();
        let space = Space::new(round.values.clone());
        let norm = correct
            .iter()
            .map(|&value| space.norm(value))
            .max()
            .map_or(Rational::ZERO, Rational::from);
        let ulp = spacing(header.numbers, &space.unscaled(&norm));
        let ball = finite.then(|| enclosing(&space, &correct));
        let wanted = bounds.size == Size::Diameter
            || bounds.mechanism == Mechanism::Unknown
            || header.epsilon.is_some();
        let noise = (&ulp * Rational::from(options.ulps) * Rational::from(NOISE)).square();
        Self {
            diameter: (finite && wanted).then(|| diameter(&space, &correct).1),
            noise_floor: noise > 0
                && ball.as_ref().is_some_and(|ball| ball.radius_squared <= noise),
            correct,
            ulp,
            ball,
        }
    }
}
