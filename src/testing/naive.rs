//! Brute force over all subsets, in plain rational coordinates.

use crate::exact::prelude::*;
use crate::exact::{Rational, rational_of};
use crate::trace::Point;

pub(crate) type Vector = Vec<Rational>;
/// A centre and a squared radius.
pub(crate) type Ball = (Vector, Rational);

pub(crate) fn vector(point: &Point) -> Vector {
    point.coordinates().map(|x| rational_of(&x)).collect()
}

pub(crate) fn distance(a: &Vector, b: &Vector) -> Rational {
    a.iter().zip(b).map(|(x, y)| (x - y).square()).sum()
}

/// The subsets of `0..n` with `k` members.
pub(crate) fn subsets(n: usize, k: usize) -> Vec<Vec<usize>> {
    if k == 0 {
        return vec![Vec::new()];
    }
    let with_last =
        |last: usize| subsets(last, k - 1).into_iter().map(move |s| [s, vec![last]].concat());
    (k - 1..n).flat_map(with_last).collect()
}

/// The point of the centres' convex hull at which all values are equal, if there is exactly one.
fn balance(balls: &[&Ball]) -> Option<Vector> {
    let (origin, k) = (balls[0], balls.len() - 1);
    let edge =
        |a: usize| -> Vector { balls[a + 1].0.iter().zip(&origin.0).map(|(x, o)| x - o).collect() };
    let dot = |a: usize, b: usize| -> Rational {
        edge(a).into_iter().zip(edge(b)).map(|(x, y)| x * y).sum()
    };
    let side = |a: usize| (dot(a, a) - &balls[a + 1].1 + &origin.1) >> 1u32;
    let mut rows: Vec<Vector> =
        (0..k).map(|a| (0..k).map(|b| dot(a, b)).chain([side(a)]).collect()).collect();
    for a in 0..k {
        let pivot = Some(rows[a][a].clone()).filter(|pivot| *pivot != 0)?;
        let unit: Vector = rows[a].iter().map(|x| x / &pivot).collect();
        for row in &mut rows {
            let factor = row[a].clone();
            row.iter_mut().zip(&unit).for_each(|(x, u)| *x -= u * &factor);
        }
        rows[a] = unit;
    }
    if rows.iter().any(|row| row[k] < 0) || rows.iter().map(|row| &row[k]).sum::<Rational>() > 1 {
        return None;
    }
    let mut point = origin.0.clone();
    for (a, row) in rows.iter().enumerate() {
        point.iter_mut().zip(edge(a)).for_each(|(x, e)| *x += e * &row[k]);
    }
    Some(point)
}

/// The minimiser and the minimum of `max_j (|x − c_j|² − s_j)`, by trying every support.
pub(crate) fn solve(balls: &[Ball]) -> Ball {
    let value = |x: &Vector, ball: &Ball| distance(x, &ball.0) - &ball.1;
    for support in (1..=balls.len()).flat_map(|k| subsets(balls.len(), k)) {
        if let Some(x) = balance(&support.iter().map(|&j| &balls[j]).collect::<Vec<_>>()) {
            let level = value(&x, &balls[support[0]]);
            if balls.iter().all(|ball| value(&x, ball) <= level) {
                return (x, level);
            }
        }
    }
    unreachable!("some support is optimal")
}

pub(crate) fn enclosing<'a>(points: impl IntoIterator<Item = &'a Point>) -> Ball {
    solve(&points.into_iter().map(|point| (vector(point), Rational::ZERO)).collect::<Vec<_>>())
}

/// The distinct balls of the subsets with these sizes, sorted.
pub(crate) fn candidates(view: &[Point], sizes: std::ops::RangeInclusive<usize>) -> Vec<Ball> {
    let all = sizes.flat_map(|size| subsets(view.len(), size));
    let mut balls: Vec<Ball> =
        all.map(|subset| enclosing(subset.iter().map(|&i| &view[i]))).collect();
    balls.sort();
    balls.dedup();
    balls
}

pub(crate) fn inflated(balls: &[Ball], inflation: &Rational) -> Vec<Ball> {
    balls.iter().map(|(center, size)| (center.clone(), size * inflation)).collect()
}
