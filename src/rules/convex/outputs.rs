//! Update rules on the convex safe area.
//!
//! Each gives a point in the unit of the coordinates, or `None` if the area is empty. The result
//! depends on the multiset alone, not on how its values are numbered.

use malachite::base::num::arithmetic::traits::BinomialCoefficient;

use crate::exact::prelude::*;
use crate::exact::{Integer, Natural, Rational, Space, Vector, big_rational, bits, dot};
use crate::geometry::convex::is_hull;
use crate::geometry::convex::linear::{combine, cost, cross};
use crate::geometry::convex::vertices::{along, corners, lexicographic};
use crate::geometry::{Budget, OutOfBudget, View, cloud_of, diameter, enclosing};
use crate::solver::{Basis, ExactProblem};
use crate::trace::Constant;

type Output = Result<Option<Vec<Rational>>, OutOfBudget>;

/// The coordinates of a homogeneous, scaled point.
fn unscaled(space: &Space, point: Vector, budget: &mut Budget) -> Output {
    budget.spend(cost(20 * point.len(), bits(&point)))?;
    let divisor = Rational::from(&point[0]) * space.scale();
    let coordinates = point.into_iter().skip(1);
    Ok(Some(coordinates.map(|x| Rational::from(x) / &divisor).collect()))
}

fn midpoint(a: &Vector, b: &Vector) -> Vector {
    combine(a.len(), [(&b[0], a), (&a[0], b)])
}

/// The midpoint of a farthest pair of the safe area: of several, the lexicographically last.
pub(crate) fn midextremes(space: &Space, view: &View, budget: &mut Budget) -> Output {
    let mut corners = corners(space, view, budget)?;
    let Some(d) = corners.first().map(|corner| corner.len() - 1) else {
        return Ok(None);
    };
    let pairs = corners.len() * (corners.len() - 1) / 2;
    if is_hull(view) {
        budget.spend(cost(pairs * (d + 8) / 64, 0))?;
        // `diameter` breaks ties by index, so the values are numbered afresh.
        let mut values: Vec<(Vector, usize)> = corners.into_iter().zip(view.values()).collect();
        values.sort();
        let sorted = Space::new(values.iter().map(|(_, value)| space.point(*value)).collect());
        let ([i, j], _) = diameter(&sorted, &Vec::from_iter(0..values.len()));
        return unscaled(space, midpoint(&values[i].0, &values[j].0), budget);
    }
    budget.spend(cost(pairs * (6 * d + 24), bits(corners.iter().flatten())))?;
    corners.sort_by(lexicographic);
    let (mut pair, mut longest) = ([0, 0], (Integer::ZERO, Integer::ONE));
    for (i, a) in corners.iter().enumerate() {
        for (j, b) in corners.iter().enumerate().skip(i + 1) {
            let edge = cross(&b[0], &a[1..], &a[0], &b[1..]);
            let length = (dot(&edge, &edge), (&a[0] * &b[0]).square());
            if &length.0 * &longest.1 >= &longest.0 * &length.1 {
                (pair, longest) = ([i, j], length);
            }
        }
    }
    unscaled(space, midpoint(&corners[pair[0]], &corners[pair[1]]), budget)
}

/// The midpoint of the safe area's lowest and highest points in `coordinate`, which is below the
/// dimension. Of several, the lowest is the lexicographically first and the highest the last.
pub(crate) fn mendes_herlihy(
    space: &Space,
    view: &View,
    coordinate: usize,
    budget: &mut Budget,
) -> Output {
    let corners = corners(space, view, budget)?;
    let order =
        |a: &&Vector, b: &&Vector| along(coordinate, a, b).then_with(|| lexicographic(a, b));
    match corners.iter().min_by(order).zip(corners.iter().max_by(order)) {
        Some((lowest, highest)) => unscaled(space, midpoint(lowest, highest), budget),
        None => Ok(None),
    }
}

/// The mean, over all sets of `subset_size` senders, of [`mendes_herlihy`] in coordinate 0 on their
/// values. A smaller view is its own only subset. It is `None` if any subset's area is empty.
pub(crate) fn vaidya_garg(
    space: &Space,
    view: &View,
    subset_size: usize,
    budget: &mut Budget,
) -> Output {
    let size = subset_size.min(view.counts.iter().sum());
    if size <= view.drop {
        return Ok(None);
    }
    let mut left = count_subsets(&view.counts, size);
    let mut subset = View { counts: vec![0; view.counts.len()], drop: view.drop };
    fill(&mut subset.counts, &view.counts, size);
    let (mut terms, mut total, mut cheapest) = (Vec::new(), Natural::ZERO, u64::MAX);
    for done in 1.. {
        let before = budget.units();
        budget.spend(cost(view.counts.len(), 0))?;
        let Some(point) = mendes_herlihy(space, &subset, 0, budget)? else {
            return Ok(None);
        };
        let choices = view.counts.iter().zip(&subset.counts);
        let ways: Natural = choices
            .map(|(&all, &some)| {
                Natural::binomial_coefficient(Natural::from(all), Natural::from(some))
            })
            .product();
        terms.push((Rational::from(&ways), point));
        total += ways;
        if !advance(&mut subset.counts, &view.counts) {
            break;
        }
        // A few subsets show whether the rest are within reach.
        (left, cheapest) = (left - 1, cheapest.min(before - budget.units()));
        if done >= 4 && left.saturating_mul(cheapest / 2) > budget.units() {
            return Err(OutOfBudget);
        }
    }
    let mean = |axis: usize| {
        let parts = terms.iter().map(|(ways, point)| ways * &point[axis]);
        Ok(sum(parts.collect(), budget)? / Rational::from(&total))
    };
    (0..terms[0].1.len()).map(mean).collect::<Result<_, _>>().map(Some)
}

/// A sum in pairs, which keeps the denominators short for as long as possible.
fn sum(mut parts: Vec<Rational>, budget: &mut Budget) -> Result<Rational, OutOfBudget> {
    while parts.len() > 1 {
        let add = |pair: &[Rational]| {
            budget.spend(cost(20, pair[0].denominator_ref().significant_bits()))?;
            Ok(pair.iter().sum())
        };
        parts = parts.chunks(2).map(add).collect::<Result<_, _>>()?;
    }
    Ok(parts.pop().unwrap_or_default())
}

/// The number of distinct sub-multisets of this size, saturating.
fn count_subsets(counts: &[usize], size: usize) -> u64 {
    let size = size.min(counts.iter().sum::<usize>() - size);
    let mut ways = vec![0u64; size + 1];
    ways[0] = 1;
    for &count in counts {
        for n in (1..=size).rev() {
            let sources = &ways[n.saturating_sub(count)..=n];
            ways[n] = sources.iter().fold(0, |sum, x| x.saturating_add(sum));
        }
    }
    ways[size]
}

/// Takes `size` values, as early as `limits` allows.
fn fill(counts: &mut [usize], limits: &[usize], mut size: usize) {
    for (count, &limit) in counts.iter_mut().zip(limits) {
        *count = limit.min(size);
        size -= *count;
    }
}

/// Moves to the next sub-multiset of the same size; `false` after the last.
fn advance(counts: &mut [usize], limits: &[usize]) -> bool {
    let mut earlier = 0;
    for i in 0..counts.len() {
        if earlier > 0 && counts[i] < limits[i] {
            counts[i] += 1;
            fill(&mut counts[..i], limits, earlier - 1);
            return true;
        }
        earlier += counts[i];
    }
    false
}

/// The enclosing ball problem on homogeneous points `p / w`, with the mass `w²` and `h = −|p / w|²`.
struct Corners<'a>(&'a [Vector]);

impl ExactProblem for Corners<'_> {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        let (a, b) = (&self.0[i], &self.0[j]);
        -(dot(&a[1..], &b[1..]) * &a[0] * &b[0]) << 1u32
    }

    fn mass(&self, i: usize) -> Integer {
        (&self.0[i][0]).square()
    }

    fn offset(&self, i: usize) -> Integer {
        -dot(&self.0[i][1..], &self.0[i][1..])
    }
}

/// The centre of the smallest ball around the safe area.
pub(crate) fn hull_meb(space: &Space, view: &View, budget: &mut Budget) -> Output {
    if is_hull(view) {
        let values: Vec<usize> = view.values().collect();
        let d = space.dimension();
        let k = cloud_of(space, &values).solve().support.len();
        let size = k as u64
            * space.distance_squared(values[0], values[values.len() - 1]).significant_bits();
        budget.spend(
            cost(k * k * k / 2, size / 2) + cost(values.len() * k * d / 4, 0) + cost(20 * d, size),
        )?;
        return Ok(Some(enclosing(space, &values).center.coordinates(space)));
    }
    let corners = corners(space, view, budget)?;
    if corners.is_empty() {
        return Ok(None);
    }
    let (family, length) = (Corners(&corners), corners[0].len());
    let size = bits(corners.iter().flatten());
    let mut basis = Basis::from_guess(&family, &[0]);
    loop {
        let k = basis.multipliers().len() + 1;
        budget.spend(cost(corners.len() * k * (length + 8 * k), size))?;
        budget.spend(cost(k * k * k, bits([basis.total()])))?;
        // Excesses carry their corner's mass, which would favour long numbers over far points.
        let excess = |i: usize| ((basis.excess(&family, i) << (2 * size)) / family.mass(i), i);
        match (0..corners.len()).map(excess).max() {
            Some((excess, i)) if excess > 0 => basis.insert(&family, i),
            _ => break,
        }
    }
    let members: Vec<&Vector> = basis.support().into_iter().map(|i| &corners[i]).collect();
    let factors: Vector =
        (basis.multipliers().iter().zip(&members)).map(|(m, p)| m * &p[0]).collect();
    unscaled(space, combine(length, factors.iter().zip(members)), budget)
}

/// `1 − 1/C(n, t)`: two views share a subset, whose point has at least that weight in both outputs.
pub(super) fn vaidya_garg_contraction(n: usize, t: usize) -> Constant {
    let subsets = Natural::binomial_coefficient(Natural::from(n), Natural::from(t.min(n)));
    let q = Rational::ONE - Rational::from_naturals(Natural::ONE, subsets);
    Constant::sqrt(big_rational(&q.square())).expect("a square is not negative")
}
