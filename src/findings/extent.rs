//! The size of one round's correct values.

use std::sync::Arc;

use crate::exact::prelude::*;
use crate::exact::{Gram, Rational, Space};
use crate::geometry::{Enclosing, diameter, enclosing};
use crate::trace::{Header, Numbering, Suspects};

pub(crate) struct Extent {
    /// The distinct finite correct values.
    pub correct: Vec<usize>,
    pub suspects: Option<Suspects>,
    /// As far as it counts beside the `suspects`.
    pub largest_norm_squared: Rational,
    /// Whether they all are of the header's number type.
    pub fit_type: bool,
    /// The inner products of the round's values, if those are long.
    pub gram: Option<Arc<Gram>>,
    /// `None` if a correct value is not finite.
    pub ball: Option<Enclosing>,
    /// Only where it was asked for, as it takes quadratic time.
    pub diameter_squared: Option<Rational>,
}

impl Extent {
    pub fn new(header: &Header, round: &Numbering, with_diameter: bool) -> Self {
        let held = round.correct_values(header);
        let mut correct: Vec<usize> = held.iter().copied().flatten().collect();
        let finite = !correct.is_empty() && correct.len() == held.len();
        correct.sort_unstable();
        correct.dedup();
        let space = Space::new(round.values.clone());
        space.measure(None);
        let norms_squared = correct.iter().map(|&value| space.norm_squared(value));
        let suspects = round.suspects(header);
        let trusted = suspects
            .as_ref()
            .map(|suspects| suspects.largest_trusted(|value| space.norm_squared(value)));
        let cap =
            trusted.filter(|trusted| **trusted > 0).map(|trusted| trusted << (2 * Suspects::BITS));
        let largest = norms_squared
            .max()
            .cloned()
            .into_iter()
            .chain(cap)
            .min()
            .map_or(Rational::ZERO, Rational::from);
        let ball = finite.then(|| enclosing(&space, &correct));
        Self {
            diameter_squared: (finite && with_diameter).then(|| diameter(&space, &correct).1),
            largest_norm_squared: space.unscaled(&largest),
            fit_type: correct.iter().all(|&value| round.values[value].fits(header.numbers)),
            correct,
            suspects,
            gram: space.gram().cloned(),
            ball,
        }
    }
}
