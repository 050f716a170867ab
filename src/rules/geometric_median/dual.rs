//! Exact bounds on the least sum of distances. `verify/rules/geometric_median.rs` has their proof.

use malachite::base::num::arithmetic::traits::{FloorLogBase2, FloorSqrt, PowerOf2};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::rounding_modes::RoundingMode;

use super::descent::Cloud;
use crate::certificate::distances::Dual;
use crate::evidence::weights;
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, approximate_quotient, bits, integer};
use crate::geometry::{Combination, Table};
use crate::trace::Intake;

/// Only the direction of a value matters once it is so many bits farther than most.
const FAR_BITS: u64 = 90;

fn floor(x: Rational) -> Integer {
    Integer::rounding_from(x, RoundingMode::Floor).0
}

/// A view, with a point that is nearly its geometric median.
pub(super) struct Median<'a> {
    table: &'a Table<'a>,
    /// The weight of each value.
    view: Combination,
    pub point: Combination,
    /// The square of a length on the scale of most distances, in the input's unit.
    pub scale_squared: Rational,
}

/// Bounds on the least sum of distances, in units of `2^-places`.
pub(super) struct Least {
    pub dual: Dual,
    below: Integer,
    above: Integer,
}

impl<'a> Median<'a> {
    pub fn new(table: &'a Table<'a>, intake: &Intake) -> Self {
        let (values, masses) =
            intake.masses().iter().map(|(value, mass)| (*value, integer(mass))).unzip();
        let view = Combination::new(values, masses);
        // The least ball around a value that holds more than half the weight.
        let reach = |value: usize| {
            let mut others = Vec::from_iter(
                view.terms().map(|(&other, mass)| (&table.exact(value)[other], mass)),
            );
            others.sort_unstable();
            let mut held = Integer::ZERO;
            let enough = others.into_iter().find(|(_, mass)| {
                held += *mass << 1u32;
                held > view.total
            });
            enough.expect("all values hold more than half").0
        };
        let (reach, anchor) = (view.values.iter().map(|&value| reach(value)).zip(0..))
            .min()
            .expect("a view is not empty");
        let point = match *reach == 0 {
            true => Combination::single(view.values[anchor]),
            false => descend(table, &view, anchor, reach.significant_bits() / 2),
        };
        Self { table, scale_squared: table.space.unscaled(&reach.into()), view, point }
    }

    /// Whether the point `output` of the space holds half the weight, and so is a median.
    pub fn is_majority(&self, output: usize) -> bool {
        let distances = self.table.exact(output);
        self.view.sum(|value| Integer::from(2 * u8::from(distances[value] == 0))) >= self.view.total
    }

    /// A scaled square's root in units of `2^-places`, rounded down.
    fn root(&self, squared: &Rational, places: i64) -> Integer {
        floor(self.table.space.unscaled(squared) << (2 * places)).floor_sqrt()
    }

    /// The scaled squared distances from `point` to the view's values.
    fn distances(&self, point: &Combination) -> Vec<Rational> {
        let variance = Rational::from_integers(
            point.sum(|value| self.table.moment(point, value)),
            (&point.total).square() << 1u32,
        );
        let moment = |&value: &usize| {
            Rational::from_integers(self.table.moment(point, value), point.total.clone())
        };
        self.view.values.iter().map(|value| moment(value) - &variance).collect()
    }

    /// Bounds that are about `2τ·W` apart, if a step of Weiszfeld's iteration moves the point by at
    /// most τ. Then no weight `wᵢ/(dᵢ + τ)` times its new distance is above wᵢ, however far the value.
    pub fn least(&self, tau: &Rational) -> Least {
        let places = 8 - tau.floor_log_base_2();
        let padded = |squared: &Rational| self.root(squared, places) + Integer::from(257);
        let lengths = Vec::from_iter(self.distances(&self.point).iter().map(padded));
        // Rounding a weight down changes its length by less than a unit.
        let bits = 2 * bits(&lengths);
        let shares =
            self.view.weights.iter().zip(&lengths).map(|(mass, length)| (mass << bits) / length);
        let point = Combination::new(self.view.values.clone(), shares.collect());

        let distances = self.distances(&point);
        let terms = || point.weights.iter().zip(&self.view.weights).zip(&distances);
        let moment: Rational =
            terms().map(|((share, _), squared)| Rational::from(share) * squared).sum();
        let ratio = |((share, mass), squared): ((&Integer, &Integer), &Rational)| {
            Rational::from_integers_ref(share, mass).square() * squared
        };
        let largest = terms().map(ratio).max().filter(|largest| *largest > 0);
        Least {
            below: largest
                .map_or(Integer::ZERO, |largest| self.root(&(moment.square() / largest), places)),
            above: terms()
                .map(|((_, mass), squared)| mass * self.root(squared, places))
                .sum::<Integer>()
                + &self.view.total,
            dual: Dual { weights: weights(&point), places },
        }
    }

    /// Bounds on how far the sum of distances from `output` is above the least, over the total weight.
    pub fn excess(&self, least: &Least, distances: &[Integer]) -> [Rational; 2] {
        let places = least.dual.places;
        let sum = self.view.sum(|value| self.root(&(&distances[value]).into(), places));
        let bounds = [&sum - &least.above, &sum + &self.view.total - &least.below];
        bounds.map(|units| {
            Rational::from_integers(units, self.view.total.clone()) * Rational::power_of_2(-places)
        })
    }
}

/// Solves in doubles, around the value at the place `anchor` and in a unit of `2^bits`.
fn descend(table: &Table, view: &Combination, anchor: usize, bits: u64) -> Combination {
    let space = table.space;
    let origin = space.coordinates(view.values[anchor]);
    let distances = table.exact(view.values[anchor]);
    // A far value is drawn in by so many bits.
    let shifts =
        Vec::from_iter(view.values.iter().map(|&value| {
            (distances[value].significant_bits() / 2).saturating_sub(bits + FAR_BITS)
        }));
    let offset = |(&value, shift): (&usize, &u64)| {
        let rounded = |(x, from): (Integer, &Integer)| {
            approximate_quotient(&(x - from), &Integer::ONE, (bits + shift) as i64)
        };
        space.coordinates(value).into_iter().zip(&origin).map(rounded).collect()
    };
    let cloud = Cloud {
        points: view.values.iter().zip(&shifts).map(offset).collect(),
        weights: view.shares(),
    };
    let distances = cloud.distances(&cloud.median(anchor));
    if let Some(place) = distances.iter().position(|&distance| distance == 0.0) {
        return Combination::single(view.values[place]);
    }
    // A median is the mean with the weights wᵢ/dᵢ.
    let most = shifts.iter().copied().max().unwrap_or(0);
    let share = |place: usize| {
        let distance = Rational::try_from(distances[place]).unwrap_or(Rational::ONE);
        floor(
            (Rational::from(&view.weights[place]) / distance)
                << (FAR_BITS + 80 + most - shifts[place]),
        )
    };
    Combination::new(view.values.clone(), (0..shifts.len()).map(share).collect())
}
