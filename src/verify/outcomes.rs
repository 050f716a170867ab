//! The checks that need no views: contraction, drift and validity.

use num_bigint::BigInt;

use super::balls::View;
use super::flaw::{Flaw, require};
use super::frac::{Frac, root_at_most_three, roots_at_most};
use super::ledger::Ledger;
use super::space::{Mix, Space};
use super::steps::near_convex;
use super::theorem::{Method, Shrinks, Theorem};
use crate::certificate::Check;
use crate::certificate::execution::Extent;
use crate::trace::Numbering;
use crate::trace::{Header, Measure, NumberType};

/// The size of one round's correct values. Lengths are squared, and in the unit of the coordinates.
pub struct Measured {
    /// The distinct finite ones.
    correct: Vec<usize>,
    /// The spacing of the number type at their largest norm.
    pub ulp: Frac,
    /// The centre and squared radius of their enclosing ball, if all are finite.
    pub ball: Option<(Mix, Frac)>,
    pub diameter: Option<Frac>,
}

/// The spacing of a number type at the length whose square is `norm`.
pub fn spacing(numbers: NumberType, norm: &Frac) -> Frac {
    let power = |e: i64| Frac::new(BigInt::from(1) << e.max(0), BigInt::from(1) << (-e).max(0));
    let (precision, least) = match numbers {
        NumberType::F64 => (52, -1022),
        NumberType::F32 => (23, -126),
        NumberType::Exact => return Frac::zero(),
    };
    let above = norm.num.bits() as i64 - norm.den.bits() as i64;
    let log = if *norm < power(above) { above - 1 } else { above };
    power(if norm.sign().is_eq() { least } else { log.div_euclid(2).max(least) } - precision)
}

impl Measured {
    pub fn new(
        header: &Header,
        ulps: u64,
        round: &Numbering,
        stated: Option<&Extent>,
    ) -> Result<Self, Flaw> {
        let mut correct: Vec<usize> =
            header.correct().filter_map(|process| round.value_of(process)).collect();
        let finite = !correct.is_empty() && correct.len() == header.correct().count();
        correct.sort_unstable();
        correct.dedup();
        let space = Space::new(round.values.clone());
        let norm =
            correct.iter().map(|&value| space.norm(value)).max().cloned().unwrap_or_default();
        let ulp = spacing(header.numbers, &space.unscaled(&Frac::whole(norm)));
        require(stated.is_some() == finite, Flaw::Evidence)?;
        let Some(stated) = stated else {
            return Ok(Self { correct, ulp, ball: None, diameter: None });
        };

        let center = Mix::read_support(&stated.center, round.values.len(), &space)?;
        let radius = space.unscaled(&center.encloses(&space, &correct)?);
        let diameter = stated
            .diameter_squared
            .as_ref()
            .map(|_| space.unscaled(&Frac::whole(space.diameter(&correct))));
        let noise = (&ulp * Frac::whole(ulps) * Frac::whole(32)).squared();
        let figures = radius == (&stated.radius_squared.0).into()
            && diameter == stated.diameter_squared.as_ref().map(|stated| (&stated.0).into())
            && stated.noise_floor == (noise.sign().is_gt() && radius <= noise);
        require(figures, Flaw::Figure)?;
        Ok(Self { correct, ulp, ball: Some((center, radius)), diameter })
    }

    /// `sum + ulp`. Denominators are powers of two, so the larger serves and the sum stays short.
    pub fn add_ulp(&self, sum: &Frac) -> Frac {
        let den = (&sum.den).max(&self.ulp.den);
        Frac::new(&sum.num * (den / &sum.den) + &self.ulp.num * (den / &self.ulp.den), den.clone())
    }
}

/// A round, the next one and round 0, whose values lie in `space` in that order.
pub struct Transition<'a> {
    pub header: &'a Header,
    pub theorem: &'a Theorem<'a>,
    pub space: &'a Space<'a>,
    pub rounds: [&'a Numbering<'a>; 3],
    pub measured: [&'a Measured; 3],
}

impl Transition<'_> {
    /// Where in the space the values of `rounds[which]` start.
    fn start(&self, which: usize) -> usize {
        self.rounds[..which].iter().map(|round| round.values.len()).sum()
    }

    /// The correct processes with a finite output, and where in the space that lies.
    pub fn outputs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.header.correct().filter_map(|process| {
            Some((process, self.start(1) + self.rounds[1].value_of(process)?))
        })
    }

    /// The squared range of one coordinate over the correct values of `rounds[which]`.
    fn range(&self, which: usize, axis: usize) -> Frac {
        let values = self.measured[which]
            .correct
            .iter()
            .filter_map(|value| self.space.coordinates(self.start(which) + value).nth(axis));
        let values: Vec<BigInt> = values.collect();
        let width = values.iter().max().zip(values.iter().min()).map(|(high, low)| high - low);
        self.space.unscaled(&Frac::whole(width.unwrap_or_default()).squared())
    }

    /// Contraction and drift. Returns the squared ratio of what is claimed to contract.
    pub fn shrinks(&self, round: usize, ledger: &mut Ledger) -> Result<Option<Frac>, Flaw> {
        let mut ratio = None;
        let [before, after, _] = self.measured;
        let (Some((center, radius)), Some((next_center, next_radius))) =
            (&before.ball, &after.ball)
        else {
            return Ok(None);
        };
        if let Some((shrinks, q)) = &self.theorem.contraction {
            let (old, new, slips) = match shrinks {
                Shrinks::Whole(Measure::Radius) => (radius.clone(), next_radius.clone(), 1),
                Shrinks::Whole(Measure::Diameter) => (
                    before.diameter.clone().ok_or(Flaw::Evidence)?,
                    after.diameter.clone().ok_or(Flaw::Evidence)?,
                    2,
                ),
                Shrinks::Coordinate => {
                    let axis = round % self.header.setting.d;
                    (self.range(0, axis), self.range(1, axis), 2)
                }
            };
            ledger.decide(Check::Contraction, None, &before.ulp, |delta| {
                roots_at_most(
                    [&new, &Frac::zero()],
                    [&(q * &old), &(delta * Frac::whole(slips)).squared()],
                )
            })?;
            ratio = old.sign().is_gt().then(|| new / old);
        }
        if let (Method::Balls, Some(gamma)) = (self.theorem.method, &self.theorem.validity) {
            let next_center = next_center.shifted(self.start(1));
            let pairing = Frac::new(
                next_center.sum(|value| center.pull(self.space, value)),
                &center.total * &next_center.total,
            );
            let moved = self.space.unscaled(&pairing) - radius - next_radius;
            ledger.decide(Check::Drift, None, &before.ulp, |delta| {
                roots_at_most(
                    [&moved, &(gamma * next_radius)],
                    [&(gamma * radius), &((gamma + Frac::whole(1)) * delta.squared())],
                )
            })?;
        }
        Ok(ratio)
    }

    /// Validity, where `ulp_sum` adds up the spacings so far. Returns the outputs' largest squared
    /// distance from the centre of round 0.
    pub fn stays_valid(&self, ulp_sum: &Frac, ledger: &mut Ledger) -> Result<Option<Frac>, Flaw> {
        let Some((center, radius)) = &self.measured[2].ball else { return Ok(None) };
        let center = center.shifted(self.start(2));
        let mut inputs = View { counts: vec![0; self.rounds[2].values.len()], drop: 0 };
        self.measured[2].correct.iter().for_each(|&value| inputs.counts[value] = 1);
        let mut farthest = BigInt::ZERO;
        let reach =
            |pull: BigInt| self.space.unscaled(&Frac::new(pull, center.total.clone())) - radius;
        for (process, output) in self.outputs() {
            let pull = center.pull(self.space, output);
            if let Some(gamma) = &self.theorem.validity {
                let reach = reach(pull.clone());
                ledger.decide(Check::Validity, Some(process), ulp_sum, |sum| {
                    root_at_most_three(&reach, sum, [&(gamma * radius), &(gamma * sum.squared())])
                })?;
            } else if self.theorem.is_convex() {
                let finding = ledger.take(Check::Validity, Some(process))?;
                near_convex(
                    finding,
                    ulp_sum,
                    &self.rounds[2].values,
                    &inputs,
                    self.space.points[output],
                )?;
            }
            farthest = farthest.max(pull);
        }
        Ok(self.measured[1].ball.as_ref().map(|_| reach(farthest)))
    }
}
