//! The critical points of the distance between two circles in space.
//!
//! Let q(θ) run along the first circle, let (X, Y) be its coordinates in the plane of the second,
//! about that one's centre m, and h that one's radius. The squared distance from q to the far side
//! is |q − m|² + h² + 2h·√(X² + Y²). With D = (q − m)·q′, its derivative vanishes only where
//! D²·(X² + Y²) = h²·(X·X′ + Y·Y′)², which has degree 8 in tan(θ/2).

use super::face::Face;
use super::fixed::{Precision, resized};
use crate::exact::prelude::*;
use crate::exact::{Integer, Vector, approximate_quotient, difference, dot};
use crate::float::ldexp;

/// Roots are whole multiples of `2^-STEP_BITS`.
const STEP_BITS: u64 = 52;

/// Coefficients, the constant first.
type Polynomial = Vec<Integer>;

/// Points of `circle`, among them each one within `reach` of `near` at which the distance to the
/// far side of `other` has an isolated maximum.
pub(super) fn critical_points(
    circle: &Face,
    other: &Face,
    near: &[Integer],
    reach: &Integer,
    precision: Precision,
) -> Vec<Vector> {
    // From the circle's point nearest to `near`, an arc with |tan(θ/2)| ≤ 2^-zoom is enough.
    let zoom = (circle.radius.significant_bits()).saturating_sub(reach.significant_bits() + 3);
    let toward = circle.project(&difference(near, &circle.center));
    let mut points = Vec::new();
    let halves = [circle.radius.clone(), -&circle.radius];
    for radius in &halves[..if zoom == 0 { 2 } else { 1 }] {
        let u = resized(&toward, radius);
        let v = vec![-&u[1], u[0].clone()];
        let spokes = [&u, &v].map(|spoke| difference(&circle.at(spoke), &circle.center));
        let condition = zoomed(condition(circle, &spokes, other, precision), zoom);
        // A double root has no change of sign, but is a root of the derivative.
        let (roots, turns) = roots_and_turns(&condition);
        for t in roots.into_iter().chain(turns) {
            let (t, one) = (Integer::from(t), Integer::ONE << (STEP_BITS + zoom));
            let cos = (&one).square() - (&t).square();
            let sin = (t * one) << 1u32;
            let direction = [0, 1].map(|i| &cos * &u[i] + &sin * &v[i]);
            points.push(circle.at(&resized(&direction, &circle.radius)));
        }
    }
    points
}

/// The condition above, for q(θ) = centre + u·cos θ + v·sin θ.
fn condition(
    circle: &Face,
    [u, v]: &[Vector; 2],
    other: &Face,
    precision: Precision,
) -> Polynomial {
    let apart = difference(&circle.center, &other.center);
    // (q − m)·direction and its derivative, times 1 + tan²(θ/2).
    let component = |direction: &Vector| {
        let [k, cos, sin] = [&apart, u, v].map(|x| dot(x, direction) >> precision.bits());
        let value = vec![&k + &cos, &sin << 1u32, k - &cos];
        (value, vec![sin.clone(), -cos << 1u32, -sin])
    };
    let ((x, dx), (y, dy)) = (component(&other.axes[0]), component(&other.axes[1]));
    let (_, d) = component(&apart);
    let (width, slope) = (products(&[(&x, &x), (&y, &y)]), products(&[(&x, &dx), (&y, &dy)]));
    let left = products(&[(&products(&[(&d, &d)]), &width)]);
    let size = (&other.radius).square();
    (left.into_iter().zip(products(&[(&slope, &slope)])))
        .map(|(left, right)| (left << (2 * precision.bits())) - right * &size)
        .collect()
}

/// The sum of the products of pairs, which all have the same degrees.
fn products(pairs: &[(&Polynomial, &Polynomial)]) -> Polynomial {
    let mut sum = vec![Integer::ZERO; pairs[0].0.len() + pairs[0].1.len() - 1];
    for (a, b) in pairs {
        for (i, x) in a.iter().enumerate() {
            for (total, y) in sum[i..].iter_mut().zip(*b) {
                total.add_mul_assign(x, y);
            }
        }
    }
    sum
}

/// A multiple of `p(t · 2^-zoom)` whose largest coefficient has 512 bits: enough to place even a
/// root of order 8 to a step.
fn zoomed(p: Polynomial, zoom: u64) -> Polynomial {
    let shifts = || (0..).map(|power| -power * zoom as i64);
    let sizes = p.iter().zip(shifts()).filter(|(c, _)| **c != 0);
    let size = sizes.map(|(c, shift)| c.significant_bits() as i64 + shift);
    let lift = 512 - size.max().unwrap_or(0);
    p.iter().zip(shifts()).map(|(c, shift)| c << (shift + lift)).collect()
}

/// The steps of [−1, 1] at which `p` changes sign, and those at which its derivative does.
fn roots_and_turns(p: &[Integer]) -> (Vec<i64>, Vec<i64>) {
    if p.len() < 2 {
        return Default::default();
    }
    let derivative: Polynomial = (1..p.len()).map(|i| &p[i] * Integer::from(i)).collect();
    let (turns, _) = roots_and_turns(&derivative);
    let rough: Vec<f64> = (p.iter().map(|c| approximate_quotient(c, &Integer::ONE, 0))).collect();
    let positive = |step: i64| {
        let t = ldexp(step as f64, -(STEP_BITS as i64));
        let (value, size) = (rough.iter().rev())
            .fold((0.0, 0.0), |(value, size), c| (value * t + c, size * t.abs() + c.abs()));
        if f64::abs(value) > 16.0 * f64::EPSILON * size {
            return value > 0.0;
        }
        let terms = p.iter().rev().zip(0u64..);
        let horner =
            |sum, (c, i): (&Integer, u64)| sum * Integer::from(step) + (c << (i * STEP_BITS));
        terms.fold(Integer::ZERO, horner) > 0
    };
    // The ends overshoot a little, so that a root where two half circles meet is inside both.
    let end = (1 << STEP_BITS) + (1 << (STEP_BITS - 8));
    let stops: Vec<i64> = [&[-end], &turns[..], &[end]].concat();
    let bisect = |stretch: &[i64]| {
        let (mut low, mut high) = (stretch[0], stretch[1]);
        let rising = positive(high);
        (positive(low) != rising).then(|| {
            while high - low > 1 {
                let middle = low.midpoint(high);
                *(if positive(middle) == rising { &mut high } else { &mut low }) = middle;
            }
            low
        })
    };
    (stops.windows(2).filter_map(bisect).collect(), turns)
}
