//! Squared distances between finite points, and points written as weights on them.
//!
//! Coordinates are scaled to integers, and lengths are in that unit until `unscaled`.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{One, Signed, Zero};

use super::flaw::{Flaw, require};
use super::frac::Frac;
use crate::certificate::{Ratio, Weights};
use crate::trace::{Number, Point};

pub struct Space<'a> {
    pub points: Vec<&'a Point>,
    scale: BigInt,
    /// For each point its squared norm, and digit `k` of coordinate `i` at `[k][i]`, in base 2³².
    digits: Vec<OnceCell<(BigInt, Vec<Vec<i64>>)>>,
    distances: Vec<OnceCell<Vec<OnceCell<BigInt>>>>,
}

/// A double as an odd or zero mantissa, and an exponent.
fn decode(x: f64) -> (i64, i64) {
    let (mantissa, exponent, sign) = x.integer_decode();
    match mantissa.trailing_zeros() {
        64 => (0, 0),
        zeros => {
            (i64::from(sign) * (mantissa >> zeros) as i64, i64::from(exponent) + i64::from(zeros))
        }
    }
}

/// The inner product of two points, digit by digit: a wide point costs no allocations.
fn inner(a: &[Vec<i64>], b: &[Vec<i64>]) -> BigInt {
    let mut places = vec![0i128; a.len() + b.len()];
    for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_empty()) {
        for (j, y) in b.iter().enumerate() {
            places[i + j] +=
                x.iter().zip(y).map(|(&x, &y)| i128::from(x) * i128::from(y)).sum::<i128>();
        }
    }
    places.iter().rev().fold(BigInt::zero(), |sum, place| (sum << 32) + place)
}

impl<'a> Space<'a> {
    pub fn new(points: Vec<&'a Point>) -> Self {
        let (mut scale, mut shift) = (BigInt::one(), 0);
        for x in points.iter().flat_map(|point| point.coordinates()) {
            match x.as_f64() {
                Some(float) => shift = shift.max(-decode(float).1),
                None => {
                    let below = x.to_rational().unwrap_or_default().into_raw().1;
                    scale *= &below / below.gcd(&(&scale % &below));
                }
            }
        }
        let (digits, distances) =
            (vec![OnceCell::new(); points.len()], vec![OnceCell::new(); points.len()]);
        Self { points, scale: scale << shift, digits, distances }
    }

    pub fn dimension(&self) -> usize {
        self.points.first().map_or(0, |point| point.dimension())
    }

    /// The scaled coordinates of point `i`.
    pub fn coordinates(&self, i: usize) -> impl Iterator<Item = BigInt> {
        self.points[i].coordinates().map(|x: Number| match x.as_f64().map(decode) {
            Some((mantissa, exponent)) if exponent >= 0 => (&self.scale * mantissa) << exponent,
            Some((mantissa, exponent)) => (&self.scale * mantissa) >> -exponent,
            None => {
                let (above, below) = x.to_rational().unwrap_or_default().into_raw();
                &self.scale / below * above
            }
        })
    }

    fn digits(&self, i: usize) -> &(BigInt, Vec<Vec<i64>>) {
        self.digits[i].get_or_init(|| {
            let mut digits: Vec<Vec<i64>> = Vec::new();
            for (axis, x) in self.coordinates(i).enumerate() {
                for (k, digit) in x.iter_u32_digits().enumerate().filter(|(_, digit)| *digit != 0) {
                    digits.resize(digits.len().max(k + 1), Vec::new());
                    digits[k].resize(self.dimension(), 0);
                    digits[k][axis] =
                        if x.is_negative() { -i64::from(digit) } else { i64::from(digit) };
                }
            }
            (inner(&digits, &digits), digits)
        })
    }

    pub fn norm(&self, i: usize) -> &BigInt {
        &self.digits(i).0
    }

    /// The squared distance, without keeping it.
    pub fn measure(&self, i: usize, j: usize) -> BigInt {
        self.norm(i) + self.norm(j) - (inner(&self.digits(i).1, &self.digits(j).1) << 1)
    }

    /// The squared distance. It is kept in row `i`, so `i` should be the one of few.
    pub fn distance(&self, i: usize, j: usize) -> &BigInt {
        let row = self.distances[i].get_or_init(|| vec![OnceCell::new(); self.points.len()]);
        let mirrored = || self.distances[j].get().and_then(|row| row[i].get().cloned());
        row[j].get_or_init(|| mirrored().unwrap_or_else(|| self.measure(i, j)))
    }

    /// The largest squared distance between two of `members`.
    pub fn diameter(&self, members: &[usize]) -> BigInt {
        let from = |a: usize| members[..a].iter().map(move |&j| self.measure(members[a], j));
        (0..members.len()).flat_map(from).max().unwrap_or_default()
    }

    /// A squared length in the unit of the coordinates.
    pub fn unscaled(&self, squared: &Frac) -> Frac {
        squared / Frac::whole(&self.scale * &self.scale)
    }

    /// A squared length in this space's unit.
    pub fn scaled(&self, squared: &Frac) -> Frac {
        squared * Frac::whole(&self.scale * &self.scale)
    }

    /// Whether `members` span the whole space affinely, by fraction-free elimination.
    pub fn is_spanned_by(&self, members: &[usize]) -> bool {
        let d = self.dimension();
        if members.len() <= d {
            return false;
        }
        let lifted = |&i: &usize| self.coordinates(i).chain([BigInt::one()]).collect();
        let (mut rows, mut previous): (Vec<Vec<BigInt>>, BigInt) =
            (members.iter().map(lifted).collect(), BigInt::one());
        for axis in 0..=d {
            let Some(found) = rows.iter().position(|row| !row[axis].is_zero()) else {
                return false;
            };
            let pivot = rows.swap_remove(found);
            for row in &mut rows {
                *row = row
                    .iter()
                    .zip(&pivot)
                    .map(|(x, p)| (x * &pivot[axis] - p * &row[axis]) / &previous)
                    .collect();
            }
            previous = pivot[axis].clone();
        }
        true
    }

    /// Whether `stated` are the coordinates of `Σ weight·point / total`.
    pub fn has_coordinates<'r>(
        &self,
        mix: &Mix,
        total: &BigInt,
        stated: impl Iterator<Item = &'r Ratio>,
    ) -> bool {
        let mut sums = vec![BigInt::zero(); self.dimension()];
        for (i, weight) in &mix.terms {
            sums.iter_mut().zip(self.coordinates(*i)).for_each(|(sum, x)| *sum += x * weight);
        }
        sums.into_iter()
            .map(|sum| Frac::new(sum, total * &self.scale))
            .eq(stated.map(|x| Frac::from(&x.0)))
    }
}

/// Weights on numbered things. On points, with a positive total, it is their weighted mean.
#[derive(Clone)]
pub struct Mix {
    pub terms: Vec<(usize, BigInt)>,
    pub total: BigInt,
}

impl Mix {
    pub fn new(terms: Vec<(usize, BigInt)>) -> Self {
        Self { total: terms.iter().map(|(_, weight)| weight).sum(), terms }
    }

    pub fn single(i: usize) -> Self {
        Self::new(vec![(i, BigInt::one())])
    }

    /// Weights that are not negative and not all zero, on rising numbers below `bound`.
    pub fn read(weights: &Weights, bound: usize) -> Result<Self, Flaw> {
        let mix = Self::new(weights.iter().map(|(i, weight)| (*i, weight.0.clone())).collect());
        let sound = mix.terms.iter().all(|(i, weight)| *i < bound && !weight.is_negative());
        require(
            sound && mix.total.is_positive() && mix.terms.is_sorted_by(|a, b| a.0 < b.0),
            Flaw::Weights,
        )?;
        Ok(mix)
    }

    /// [`Self::read`] for a support. None needs more than d+1 members, and each costs a row of distances.
    pub fn read_support(weights: &Weights, bound: usize, space: &Space) -> Result<Self, Flaw> {
        require(weights.len() <= space.dimension() + 1, Flaw::Weights)?;
        Self::read(weights, bound)
    }

    /// The mix whose weights are `Σ multiplier·weights`, with `self` as the multipliers of `parts`.
    pub fn blend<'m>(&self, part: impl Fn(usize) -> &'m Mix) -> Self {
        let mut sums = BTreeMap::<usize, BigInt>::new();
        for (j, multiplier) in &self.terms {
            part(*j)
                .terms
                .iter()
                .for_each(|(i, weight)| *sums.entry(*i).or_default() += multiplier * weight);
        }
        Self::new(sums.into_iter().collect())
    }

    /// The same weights on numbers that start at `start`.
    pub fn shifted(&self, start: usize) -> Self {
        Self::new(self.terms.iter().map(|(i, weight)| (start + i, weight.clone())).collect())
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|(i, _)| *i)
    }

    /// `Σ weight·f(i)`.
    pub fn sum<T: std::borrow::Borrow<BigInt>>(&self, f: impl Fn(usize) -> T) -> BigInt {
        self.terms.iter().map(|(i, weight)| weight * f(*i).borrow()).sum()
    }

    /// `Σ weight·|member − point|²`. Over the total, that is `|mean − point|²` plus the variance.
    pub fn pull(&self, space: &Space, point: usize) -> BigInt {
        self.sum(|i| space.distance(i, point))
    }

    /// The weighted mean of `|member − mean|²`.
    pub fn variance(&self, space: &Space) -> Frac {
        Frac::new(self.sum(|i| self.pull(space, i)), (&self.total * &self.total) << 1)
    }

    /// The squared distance from the mean to a point.
    pub fn distance(&self, space: &Space, point: usize) -> Frac {
        Frac::new(self.pull(space, point), self.total.clone()) - self.variance(space)
    }

    /// The squared radius, if the mean is the centre of the minimum enclosing ball of `members`.
    ///
    /// No ball around weighted members has a squared radius below their variance, and this one has it.
    pub fn encloses(&self, space: &Space, members: &[usize]) -> Result<Frac, Flaw> {
        let (variance, farthest) =
            (self.variance(space), members.iter().map(|&i| self.pull(space, i)).max());
        let reach = Frac::new(farthest.unwrap_or_default(), self.total.clone()) - &variance;
        let supported =
            self.terms.iter().all(|(i, weight)| weight.is_positive() && members.contains(i));
        require(supported && reach == variance, Flaw::Enclosure)?;
        Ok(variance)
    }
}
