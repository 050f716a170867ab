//! Candidate balls: that none is left out, and how deep a point lies in them.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::flaw::{Flaw, require};
use super::frac::{Frac, surd_sign};
use super::space::{Mix, Space};
use crate::certificate::Weights;
use crate::certificate::execution::Node;

/// Fixed-point bounds have this many bits after the point. They only spare exact work.
const BITS: usize = 64;

fn floor(x: &Frac) -> BigInt {
    (&x.num << BITS).div_floor(&x.den)
}

fn ceil(x: &Frac) -> BigInt {
    Integer::div_ceil(&(&x.num << BITS), &x.den)
}

/// A multiset of values, of which a subset may lack `drop`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct View {
    pub counts: Vec<usize>,
    pub drop: usize,
}

impl View {
    pub fn values(&self) -> Vec<usize> {
        (0..self.counts.len()).filter(|&value| self.counts[value] > 0).collect()
    }
}

/// Balls whose centre is within `√gap` of `center`, and whose squared radius is at least `size`.
/// With a gap of zero that is exactly the ball of `center` and `size`.
pub struct Ball {
    pub center: Mix,
    pub variance: Frac,
    pub size: Frac,
    gap: Frac,
    outside: Vec<usize>,
    /// Fixed-point bounds below the variance and the size, and above the gap.
    bounds: [BigInt; 3],
}

/// A point's squared distances to the values, over one denominator, and bounds above them.
pub struct Probe {
    above: Vec<BigInt>,
    below: BigInt,
    bounds: Vec<BigInt>,
}

impl Probe {
    pub fn new(above: Vec<BigInt>, below: BigInt) -> Self {
        let bounds = above.iter().map(|x| Integer::div_ceil(&(x << BITS), &below)).collect();
        Self { above, below, bounds }
    }

    /// The probe of the mean of `mix`, for the first `values` points.
    pub fn of(space: &Space, values: usize, mix: &Mix) -> Self {
        let Frac { num: spread, den } = mix.variance(space);
        Self::new(
            (0..values)
                .map(|value| ((mix.pull(space, value) * &mix.total) << 1) - &spread)
                .collect(),
            den,
        )
    }

    /// The weighted mean of the squared distances to the members of `mix`.
    pub fn mean(&self, mix: &Mix) -> Frac {
        Frac::new(mix.sum(|value| &self.above[value]), &mix.total * &self.below)
    }
}

impl Ball {
    fn new(center: Mix, variance: Frac, size: Frac, gap: Frac, outside: Vec<usize>) -> Self {
        Self {
            bounds: [floor(&variance), floor(&size), ceil(&gap)],
            center,
            variance,
            size,
            gap,
            outside,
        }
    }

    pub fn around(value: usize, size: Frac) -> Self {
        Self::new(Mix::single(value), Frac::zero(), size, Frac::zero(), Vec::new())
    }

    /// The minimum enclosing balls of the sets that hold the weighted values and none outside.
    ///
    /// With y their mean and U the largest `|v − y|²` among them, outside means farther than that.
    /// Averaging `|v − C|² ≤ R²` gives `variance + |y − C|² ≤ R²`, and `R² ≤ U` as B(y, √U) encloses.
    pub fn enclosing(space: &Space, values: usize, weights: &Weights) -> Result<Self, Flaw> {
        let center = Mix::read_support(weights, values, space)?;
        let pulls: Vec<BigInt> = (0..values).map(|value| center.pull(space, value)).collect();
        let farthest = center.members().map(|value| &pulls[value]).max().ok_or(Flaw::Weights)?;
        let (spread, square) = (center.sum(|value| &pulls[value]), &center.total * &center.total);
        let gap = Frac::new(farthest * &center.total - &spread, square.clone());
        let variance = Frac::new(spread, square << 1);
        let outside = (0..values).filter(|&value| pulls[value] > *farthest).collect();
        Ok(Self::new(center, variance.clone(), variance, gap, outside))
    }

    pub fn is_exact(&self) -> bool {
        self.gap.num.is_zero()
    }

    /// The squared distance from `center` to the probe's point.
    pub fn distance(&self, probe: &Probe) -> Frac {
        probe.mean(&self.center) - &self.variance
    }
}

/// Some balls, with their squared radii multiplied by `inflation`, which is not negative.
#[derive(Clone, Copy)]
pub struct Family<'a> {
    pub space: &'a Space<'a>,
    pub values: usize,
    pub balls: &'a [Ball],
    /// Rising numbers of `balls`.
    pub members: &'a [usize],
    pub inflation: &'a Frac,
}

/// The point that is deepest in a family.
pub struct Deepest {
    pub point: Mix,
    pub probe: Probe,
    pub slack: Frac,
}

impl<'a> Family<'a> {
    /// The members that are not shown to have `|x − C|² + slack ≤ inflation·R²`.
    pub fn shallow(self, probe: &'a Probe, slack: &'a Frac) -> impl Iterator<Item = usize> + 'a {
        let slack_bound = ceil(slack);
        // For the distance u to `center` it is enough that (u + √gap)² + slack ≤ inflation·size.
        let roughly = move |ball: &Ball| {
            let [variance, size, gap] = &ball.bounds;
            let distance =
                ball.center.sum(|value| &probe.bounds[value]) / &ball.center.total + 1u8 - variance;
            let room =
                size * &self.inflation.num / &self.inflation.den - &slack_bound - &distance - gap;
            !room.is_negative() && &room * &room >= (distance * gap) << 2
        };
        let exactly = move |ball: &Ball| {
            let distance = ball.distance(probe);
            let room = self.inflation * &ball.size - slack - &distance;
            room.sign().is_ge()
                && (ball.is_exact()
                    || surd_sign(&(room - &ball.gap), &Frac::whole(-2), &(distance * &ball.gap))
                        .is_ge())
        };
        self.members
            .iter()
            .copied()
            .filter(move |&ball| !roughly(&self.balls[ball]) && !exactly(&self.balls[ball]))
    }

    pub fn is_exact_member(self, ball: usize) -> bool {
        self.members.binary_search(&ball).is_ok() && self.balls[ball].is_exact()
    }

    /// Positive multipliers on exact members, and the blend of their centres.
    pub fn blend(self, multipliers: &Weights) -> Result<(Mix, Mix), Flaw> {
        let multipliers = Mix::read_support(multipliers, self.balls.len(), self.space)?;
        let sound = |(ball, multiplier): &(usize, BigInt)| {
            multiplier.is_positive() && self.is_exact_member(*ball)
        };
        require(multipliers.terms.iter().all(sound), Flaw::Witness)?;
        let point = multipliers.blend(|ball| &self.balls[ball].center);
        Ok((multipliers, point))
    }

    /// The weighted means of `|x − C|²` at the blend x, which makes it least, and of `R²`.
    /// If the first is above `inflation` times the second, those balls do not meet.
    pub fn spread(self, multipliers: &Weights) -> Result<[Frac; 2], Flaw> {
        let (multipliers, point) = self.blend(multipliers)?;
        let mean = |of: fn(&Ball) -> &Frac| {
            let term = |(j, m): &(usize, BigInt)| {
                of(&self.balls[*j]) * Frac::whole(m * &self.balls[*j].center.total)
            };
            multipliers.terms.iter().map(term).fold(Frac::zero(), |sum, term| sum + term)
                / Frac::whole(point.total.clone())
        };
        Ok([point.variance(self.space) - mean(|ball| &ball.variance), mean(|ball| &ball.size)])
    }

    /// The blend is the deepest point if it is equally deep in the blended balls and no less deep in
    /// any: a move from a mean of their centres makes it shallower in one of them.
    pub fn deepest(self, multipliers: &Weights) -> Result<Deepest, Flaw> {
        let (multipliers, point) = self.blend(multipliers)?;
        let probe = Probe::of(self.space, self.values, &point);
        let depth = |ball: usize| {
            self.inflation * &self.balls[ball].size - self.balls[ball].distance(&probe)
        };
        let slack = depth(multipliers.terms[0].0);
        require(multipliers.members().skip(1).all(|ball| depth(ball) == slack), Flaw::NotOptimal)?;
        let others: Vec<usize> = self
            .members
            .iter()
            .copied()
            .filter(|&j| multipliers.members().all(|i| i != j))
            .collect();
        require(
            Family { members: &others, ..self }.shallow(&probe, &slack).next().is_none(),
            Flaw::Shallow,
        )?;
        Ok(Deepest { point, probe, slack })
    }
}

/// The balls of a cover of `view`: each stands for a candidate, and every candidate is among them.
///
/// A subset that lacks a node's dropped values either holds the node's support, and then has its
/// ball, or lacks a value of it, and then lacks all that the child for that value drops.
pub fn cover(balls: &[Ball], view: &View, nodes: &[Node]) -> Result<Vec<usize>, Flaw> {
    let count = |value: &usize| view.counts.get(*value).copied().unwrap_or(0);
    let dropped_by = |Node(ball, _, inside): &Node| {
        let outside = &balls.get(*ball).ok_or(Flaw::Node)?.outside;
        let mut dropped: Vec<usize> =
            outside.iter().chain(inside).copied().filter(|value| count(value) > 0).collect();
        dropped.sort_unstable();
        Ok(dropped)
    };
    let dropped: Vec<Vec<usize>> = nodes.iter().map(dropped_by).collect::<Result<_, Flaw>>()?;
    require(dropped.first().is_some_and(Vec::is_empty), Flaw::Incomplete)?;
    for (place, Node(ball, children, _)) in nodes.iter().enumerate() {
        let is_dropped = |value: &usize| dropped[place].binary_search(value).is_ok();
        require(dropped[place].is_sorted_by(|a, b| a < b), Flaw::Node)?;
        let room =
            view.drop.checked_sub(dropped[place].iter().map(count).sum()).ok_or(Flaw::Node)?;
        let mut children = children.iter();
        for value in balls[*ball].center.members() {
            require(count(&value) > 0 && !is_dropped(&value), Flaw::Node)?;
            if count(&value) <= room {
                let later = children
                    .next()
                    .filter(|&&child| child > place)
                    .and_then(|&child| dropped.get(child));
                require(
                    later.is_some_and(|gone| gone.iter().all(|v| *v == value || is_dropped(v))),
                    Flaw::Incomplete,
                )?;
            }
        }
        require(children.next().is_none(), Flaw::Node)?;
    }
    let members: std::collections::BTreeSet<usize> = nodes.iter().map(|node| node.0).collect();
    Ok(members.into_iter().collect())
}
