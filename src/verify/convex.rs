//! The distance from a point to a convex safe area: the intersection of the hulls of all
//! sub-multisets that lack `drop` values.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::frac::Frac;
use crate::certificate::convex::Projection;
use crate::certificate::{Int, Weights};
use crate::trace::Point;

/// Why evidence does not prove a distance from a convex safe area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConvexFlaw {
    /// A number is longer than any proof about these values needs.
    #[error("a weight or a direction has more digits than any proof needs")]
    Oversized,
    /// A mean is empty, out of order, or has a weight that is not positive.
    #[error("a mean must have positive weights on values in increasing order")]
    BadWeights,
    /// A mean draws on a value that is not in the view.
    #[error("a mean uses a value that is not in the view")]
    UnknownValue,
    /// Two means are different points.
    #[error("the means are not all the same point")]
    MeansDiffer,
    /// The tree ends early, goes on after its end, or names a mean that does not exist.
    #[error("the removal tree does not name one mean for each of its nodes")]
    BadTree,
    /// A node's mean draws on a value that the node drops.
    #[error("a node of the removal tree uses a value that it has dropped")]
    UsesDropped,
    /// A direction has the wrong number of coordinates.
    #[error("a direction has the wrong dimension")]
    BadDirection,
    /// The directions leave room for a nearer point.
    #[error("the directions do not rule out a nearer point of the safe area")]
    NotNearest,
    /// The directions leave room for some point.
    #[error("the directions do not show that the safe area is empty")]
    NotEmpty,
}

type Vector = Vec<BigInt>;

fn require(holds: bool, flaw: ConvexFlaw) -> Result<(), ConvexFlaw> {
    holds.then_some(()).ok_or(flaw)
}

fn dot(a: &Vector, b: &Vector) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The squared distance from `query` to the safe area, or `None` if that is empty.
///
/// The points are finite and of one dimension, and `counts` covers a prefix of `values`.
pub(crate) fn distance_squared(
    values: &[&Point],
    counts: &[usize],
    drop: usize,
    query: &Point,
    evidence: &Projection,
) -> Result<Option<Frac>, ConvexFlaw> {
    let sent: Vec<usize> = (0..counts.len()).filter(|&v| counts[v] > 0).collect();
    let (points, scale) = about(query, sent.iter().map(|&v| values[v]));
    let d = query.dimension();

    let longest = points.iter().flatten().map(BigInt::bits).max().unwrap_or(0);
    let limit = 8 * (sent.len().min(d) as u64 + 2).pow(2) * (longest + 64);
    let weights = evidence.means.iter().flatten().map(|(_, weight)| weight);
    let mut numbers = weights.chain(evidence.directions.iter().flatten());
    require(numbers.all(|x| x.0.bits() <= limit), ConvexFlaw::Oversized)?;

    // The nearest point, as a sum over a total weight.
    let mut nearest: Option<(Vector, BigInt)> = None;
    for mean in &evidence.means {
        let proper =
            mean.is_sorted_by(|a, b| a.0 < b.0) && mean.iter().all(|t| t.1.0.is_positive());
        require(proper && !mean.is_empty(), ConvexFlaw::BadWeights)?;
        let (mut sum, mut total) = (vec![BigInt::zero(); d], BigInt::zero());
        for (value, weight) in mean {
            let place = sent.binary_search(value).or(Err(ConvexFlaw::UnknownValue))?;
            (sum.iter_mut().zip(&points[place])).for_each(|(s, x)| *s += x * &weight.0);
            total += &weight.0;
        }
        if let Some((other, its_total)) = &nearest {
            let same = sum.iter().zip(other).all(|(x, y)| x * its_total == y * &total);
            require(same, ConvexFlaw::MeansDiffer)?;
        }
        nearest = Some((sum, total));
    }

    let whole = |u: &Vec<Int>| u.iter().map(|x| x.0.clone()).collect();
    let mut directions: Vec<Vector> = evidence.directions.iter().map(whole).collect();
    if let (Some((sum, _)), true) = (&nearest, directions.is_empty()) {
        directions.push(sum.iter().map(|x| -x).collect());
    }
    // Dropping the highest values along u leaves a hull below the next one. Summed over the
    // directions, the area lies in ⟨normal, x⟩ ≤ bound.
    let (mut normal, mut bound) = (vec![BigInt::zero(); d], BigInt::zero());
    for u in &directions {
        require(u.len() == d, ConvexFlaw::BadDirection)?;
        let mut heights: Vec<_> = points.iter().map(|p| dot(u, p)).zip(&sent).collect();
        heights.sort();
        let mut passed = 0;
        let next = heights.into_iter().rev().find(|(_, value)| {
            passed += counts[**value];
            passed > drop
        });
        bound += next.expect("the view has more than `drop` values").0;
        normal.iter_mut().zip(u).for_each(|(sum, x)| *sum += x);
    }

    let Some((sum, total)) = nearest else {
        require(evidence.tree.is_empty(), ConvexFlaw::BadTree)?;
        let absurd = bound.is_negative() && normal.iter().all(Zero::is_zero);
        return require(absurd, ConvexFlaw::NotEmpty).map(|()| None);
    };
    walk(&evidence.tree, &evidence.means, counts, drop)?;
    // The query is the origin, so that half-space is −bound/|normal| away.
    let distance = Frac::new(dot(&sum, &sum), &total * &total);
    let far_enough = bound.is_negative()
        && Frac::whole(&bound * &bound) >= &distance * Frac::whole(dot(&normal, &normal));
    require(distance.sign().is_eq() || far_enough, ConvexFlaw::NotNearest)?;
    Ok(Some(distance / Frac::whole(&scale * &scale)))
}

/// `scale · (point − origin)` for each point, in whole numbers, and that scale.
fn about<'a>(origin: &'a Point, points: impl Iterator<Item = &'a Point>) -> (Vec<Vector>, BigInt) {
    let exact = |p: &Point| p.coordinates().map(|x| x.to_rational().expect("finite")).collect();
    let rows: Vec<Vec<_>> = std::iter::once(origin).chain(points).map(exact).collect();
    let mut scale = BigInt::one();
    for x in rows.iter().flatten() {
        if !scale.is_multiple_of(x.denom()) {
            scale = scale.lcm(x.denom());
        }
    }
    let whole = |x: &num_rational::BigRational| x.numer() * (&scale / x.denom());
    let origin: Vector = rows[0].iter().map(whole).collect();
    let moved = |row: &Vec<_>| row.iter().zip(&origin).map(|(x, o)| whole(x) - o).collect();
    (rows[1..].iter().map(moved).collect(), scale)
}

/// Checks that every sub-multiset keeps all the values of some mean.
///
/// One that does not keep a node's mean lacks every copy of a first value of it, and belongs to the
/// child that drops that value and pins the earlier ones. Each visit uses up an entry of `tree`.
fn walk(
    tree: &[usize],
    means: &[Weights],
    counts: &[usize],
    drop: usize,
) -> Result<(), ConvexFlaw> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        Free,
        Dropped,
        Pinned,
    }
    enum Step {
        Visit { room: usize },
        Mark(usize, State),
    }
    let (mut entries, mut states) = (tree.iter(), vec![State::Free; counts.len()]);
    let mut steps = vec![Step::Visit { room: drop }];
    while let Some(step) = steps.pop() {
        match step {
            Step::Mark(value, state) => states[value] = state,
            Step::Visit { room } => {
                let mean = entries.next().and_then(|&index| means.get(index));
                let used = mean.ok_or(ConvexFlaw::BadTree)?.iter().map(|term| term.0);
                let kept = used.clone().all(|v| states[v] != State::Dropped);
                require(kept, ConvexFlaw::UsesDropped)?;
                let open = used.filter(|&v| states[v] == State::Free && counts[v] <= room);
                steps.extend(open.clone().map(|v| Step::Mark(v, State::Free)));
                for v in open.rev() {
                    steps.push(Step::Mark(v, State::Pinned));
                    steps.push(Step::Visit { room: room - counts[v] });
                    steps.push(Step::Mark(v, State::Dropped));
                }
            }
        }
    }
    require(entries.next().is_none(), ConvexFlaw::BadTree)
}
