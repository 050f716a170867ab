//! The distance from a point q to the *convex safe area* of a view: the intersection of the convex
//! hulls of all its subsets. Where nothing may be dropped, that is the view's hull.
//!
//! The evidence shows that some point x is safe, and that no safe point is nearer to q than x.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::View;
use crate::certificate::Weights;
use crate::certificate::convex::Projection;
use crate::trace::Point;
use crate::verify::arithmetic::{Fraction, Space, Value};
use crate::verify::rejection::ConvexFlaw::{
    BadDirection, BadTree, BadWeights, MeansDiffer, NotEmpty, NotNearest, Oversized, UnknownValue,
    UsesDropped,
};
use crate::verify::rejection::{Locate, Rejection, require};

/// How far a point is from a convex safe area.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Distance {
    /// In the input's unit.
    Squared(Fraction),
    EmptyArea,
}

impl Distance {
    /// Whether some safe point is within `delta`.
    pub fn is_at_most(&self, delta: &Fraction) -> bool {
        match self {
            Self::Squared(squared) => *squared <= delta.squared(),
            Self::EmptyArea => false,
        }
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Squared(squared) => write!(f, "a squared distance of {squared} from the area"),
            Self::EmptyArea => f.write_str("the area is empty"),
        }
    }
}

type Vector = Vec<BigInt>;

fn dot(a: &Vector, b: &Vector) -> BigInt {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The point `sum / total`, with a positive total.
struct Mean {
    sum: Vector,
    total: BigInt,
}

/// The points y with `⟨normal, y⟩ ≤ bound`.
struct HalfSpace {
    normal: Vector,
    bound: BigInt,
}

/// A view in integer coordinates whose origin is q.
struct Centered<'a> {
    view: &'a View,
    dimension: usize,
    /// The view's values in order, each with its coordinates.
    values: Vec<(Value, Vector)>,
}

/// Proves how far `query` is from the safe area of `view`, which is a view of `points`.
pub fn distance_from_safe_area(
    points: &[&Point],
    view: &View,
    query: &Point,
    evidence: &Projection,
) -> Result<Distance, Rejection> {
    let sent = view.values();
    let own_points = [query].into_iter().chain(sent.iter().map(|value| points[value.0]));
    let space = Space::new(query.dimension(), own_points.collect())?;
    let origin: Vector = space.coordinates(Value(0)).collect();
    let moved = |place| space.coordinates(Value(place)).zip(&origin).map(|(x, o)| x - o).collect();
    let values = sent.into_iter().zip((1..).map(moved)).collect();
    let centered = Centered { view, dimension: space.dimension(), values };
    centered.require_modest_size(evidence)?;

    let nearest = centered.common_mean(&evidence.means).at("means")?;
    let mut directions: Vec<Vector> =
        evidence.directions.iter().map(|u| u.iter().map(|x| x.0.clone()).collect()).collect();
    if let Some(nearest) = nearest.as_ref().filter(|_| directions.is_empty()) {
        // No directions stand for the one from x to q.
        directions.push(nearest.sum.iter().map(|x| -x).collect());
    }
    let HalfSpace { normal, bound } = centered.half_space(&directions).at("directions")?;
    let normal_squared = dot(&normal, &normal);

    let Some(Mean { sum, total }) = nearest else {
        require!(evidence.tree.is_empty(), BadTree, at = "tree", "a tree", "there are no means");
        // No point y has ⟨0, y⟩ < 0.
        let absurd = normal_squared.is_zero() && bound.is_negative();
        require!(
            absurd,
            NotEmpty,
            at = "directions",
            "an empty area",
            "their half-space has points"
        );
        return Ok(Distance::EmptyArea);
    };
    require_safe(view, &evidence.means, &evidence.tree).at("tree")?;
    let distance_squared = Fraction::new(dot(&sum, &sum), &total * &total);
    // If bound < 0, Cauchy–Schwarz gives |normal|·|y| ≥ |bound| for every safe y. So none is
    // nearer than x if bound² ≥ |x|²·|normal|². As x is safe, the normal is then not 0.
    let needed = &distance_squared * Fraction::whole(normal_squared);
    let none_nearer = bound.is_negative() && Fraction::whole(&bound * &bound) >= needed;
    let distance_squared = space.unscaled(&distance_squared);
    require!(
        distance_squared.sign().is_eq() || none_nearer,
        NotNearest,
        at = "directions",
        "the squared distance {distance_squared}",
        "their half-space has nearer points"
    );
    Ok(Distance::Squared(distance_squared))
}

impl Centered<'_> {
    /// Bounds the work. No proof rests on this limit, and no honest one comes near it: its numbers
    /// are products of a few determinants of at most d + 1 rows.
    fn require_modest_size(&self, evidence: &Projection) -> Result<(), Rejection> {
        let coordinates = self.values.iter().flat_map(|(_, coordinates)| coordinates);
        let longest = coordinates.map(BigInt::bits).fold(0, u64::max);
        let rows = self.values.len().min(self.dimension) as u64 + 2;
        let limit = 8 * rows.pow(2) * (longest + 64);
        let weights = evidence.means.iter().flatten().map(|(_, weight)| weight);
        for bits in weights.chain(evidence.directions.iter().flatten()).map(|x| x.0.bits()) {
            require!(bits <= limit, Oversized, "a number of {bits} bits", "at most {limit}");
        }
        Ok(())
    }

    /// A point of the hull of the values that `weights` lists.
    fn mean(&self, weights: &Weights) -> Result<Mean, Rejection> {
        let rising = weights.is_sorted_by(|a, b| a.0 < b.0);
        let positive = weights.iter().all(|(_, weight)| weight.0.is_positive());
        require!(!weights.is_empty(), BadWeights, "no weights", "a mean needs one");
        require!(rising, BadWeights, "values out of order", "the numbers must rise");
        require!(positive, BadWeights, "a weight that is not positive", "all must be");
        let mut mean = Mean { sum: vec![BigInt::zero(); self.dimension], total: BigInt::zero() };
        for (number, weight) in weights {
            let value = Value(*number);
            let Ok(place) = self.values.binary_search_by_key(&value, |(value, _)| *value) else {
                return Err(Rejection::new(UnknownValue, value, "no sender of the view sent it"));
            };
            for (sum, coordinate) in mean.sum.iter_mut().zip(&self.values[place].1) {
                *sum += coordinate * &weight.0;
            }
            mean.total += &weight.0;
        }
        Ok(mean)
    }

    /// The one point x that all of `means` give, if there are any.
    fn common_mean(&self, means: &[Weights]) -> Result<Option<Mean>, Rejection> {
        let mut first: Option<Mean> = None;
        for (place, weights) in means.iter().enumerate() {
            let mean = self.mean(weights).at(format_args!("[{place}]"))?;
            let Some(first) = &first else {
                first = Some(mean);
                continue;
            };
            let mut pairs = mean.sum.iter().zip(&first.sum);
            let same = pairs.all(|(x, y)| x * &first.total == y * &mean.total);
            require!(
                same,
                MeansDiffer,
                at = "[{place}]",
                "the same point as mean 0",
                "it is another"
            );
        }
        Ok(first)
    }

    /// A half-space that holds the safe area: the sum of one inequality for each direction.
    fn half_space(&self, directions: &[Vector]) -> Result<HalfSpace, Rejection> {
        let d = self.dimension;
        let mut sum = HalfSpace { normal: vec![BigInt::zero(); d], bound: BigInt::zero() };
        for (place, u) in directions.iter().enumerate() {
            let length = u.len();
            require!(length == d, BadDirection, at = "[{place}]", "{length} coordinates", "{d}");
            sum.bound += self.height_after_dropping(u);
            sum.normal.iter_mut().zip(u).for_each(|(sum, x)| *sum += x);
        }
        Ok(sum)
    }

    /// The greatest `⟨u, v⟩` once the `drop` highest values v are gone. What is left is a subset,
    /// so no point of its hull, and hence no safe point, is higher.
    fn height_after_dropping(&self, u: &Vector) -> BigInt {
        let height = |(value, coordinates): &(Value, Vector)| (dot(u, coordinates), *value);
        let mut heights = Vec::from_iter(self.values.iter().map(height));
        heights.sort();
        let mut passed = 0;
        for (height, value) in heights.into_iter().rev() {
            passed += self.view.count(value);
            if passed > self.view.drop() {
                return height;
            }
        }
        unreachable!("a view has more than `drop` values")
    }
}

/// What a node of the removal tree assumes of a value.
#[derive(Clone, Copy, PartialEq)]
enum Assumed {
    Nothing,
    /// Its subsets lack every copy.
    Dropped,
    /// Its subsets keep a copy.
    Pinned,
}

/// What is left to do in the walk over the removal tree.
enum Task {
    /// Visit a node whose subsets may lack `room` more values.
    Visit {
        room: usize,
    },
    Assume(Value, Assumed),
}

/// Proves that every subset keeps a copy of each value of some mean, so that its hull holds x.
///
/// The root has all subsets. One that does not keep a node's mean lacks every copy of a first
/// value of it, and belongs to the child that drops that value and pins the earlier ones.
/// Each visit uses up an entry of `tree`, so the walk ends. The means were read before.
fn require_safe(view: &View, means: &[Weights], tree: &[usize]) -> Result<(), Rejection> {
    let mut entries = tree.iter().enumerate();
    let mut assumed = vec![Assumed::Nothing; view.counts().len()];
    let mut stack = vec![Task::Visit { room: view.drop() }];
    while let Some(task) = stack.pop() {
        let room = match task {
            Task::Visit { room } => room,
            Task::Assume(value, what) => {
                assumed[value.0] = what;
                continue;
            }
        };
        let Some((place, &mean)) = entries.next() else {
            return Err(Rejection::new(BadTree, "too few entries", "a node is left"));
        };
        let count = means.len();
        require!(mean < count, BadTree, at = "[{place}]", "mean {mean}", "there are {count}");
        // The values of the mean that a subset of this node may lack.
        let mut at_risk = Vec::new();
        for value in means[mean].iter().map(|(number, _)| Value(*number)) {
            let kept = assumed[value.0] != Assumed::Dropped;
            require!(
                kept,
                UsesDropped,
                at = "[{place}]",
                "a mean with {value}",
                "the node drops it"
            );
            if assumed[value.0] == Assumed::Nothing && view.count(value) <= room {
                at_risk.push(value);
            }
        }
        // The stack is last in, first out. For each value in turn it is dropped, the child is
        // visited, and it is pinned. After the last child, all are released.
        stack.extend(at_risk.iter().map(|&value| Task::Assume(value, Assumed::Nothing)));
        for &value in at_risk.iter().rev() {
            stack.push(Task::Assume(value, Assumed::Pinned));
            stack.push(Task::Visit { room: room - view.count(value) });
            stack.push(Task::Assume(value, Assumed::Dropped));
        }
    }
    let surplus = entries.count();
    require!(surplus == 0, BadTree, "{surplus} more entries", "the walk has ended");
    Ok(())
}
