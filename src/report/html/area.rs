//! Outlines of safe areas, in the floats of a picture.

use std::f64::consts::TAU;

use super::plane::{Disc, Spot, apart};

const RAYS: usize = 240;
/// Outlines end at this distance, far outside any picture.
const REACH: f64 = 100.0;
/// It keeps an area that is a point or a segment from being rounded away.
const SLACK: f64 = 1e-7;

fn dot(a: Spot, b: Spot) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// How far a ray from the origin stays in `disc`.
fn exit(disc: &Disc, direction: Spot) -> f64 {
    let (along, away) = (dot(direction, disc.center), apart(disc.center, [0.0; 2]));
    (along + (along * along + (disc.radius - away) * (disc.radius + away)).max(0.0).sqrt())
        .clamp(0.0, REACH)
}

/// The outline of the intersection of `discs`, which all hold the origin, and the discs that form it.
pub(super) fn intersection(discs: &[Disc]) -> (Vec<Spot>, Vec<usize>) {
    let direction = |ray: f64| (TAU * ray / RAYS as f64).sin_cos().into();
    let cast = |ray: f64| {
        let direction: Spot = direction(ray);
        let exits = discs.iter().map(|disc| exit(disc, direction)).zip(0..);
        let (length, disc) = exits.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((REACH, 0));
        (direction.map(|x| x * length), disc)
    };
    let hits: Vec<(Spot, usize)> = (0..=RAYS).map(|ray| cast(ray as f64)).collect();
    let mut outline = Vec::new();
    for (ray, pair) in hits.windows(2).enumerate() {
        outline.push(pair[0].0);
        if pair[0].1 != pair[1].1 {
            // A corner lies between the rays, and the tip of a thin lens may be far from both.
            let (mut low, mut high) = (ray as f64, ray as f64 + 1.0);
            for _ in 0..16 {
                let middle = low.midpoint(high);
                let [first, second] =
                    [0, 1].map(|side| exit(&discs[pair[side].1], direction(middle)));
                *(if first <= second { &mut low } else { &mut high }) = middle;
            }
            outline.push(cast(low).0);
        }
    }
    let mut rim: Vec<usize> = hits.iter().map(|hit| hit.1).collect();
    rim.sort_unstable();
    rim.dedup();
    (outline, rim)
}

/// The points that stay in the hull of `values` whichever `drop` of them go; `drop` is less than their number.
pub(super) fn convex(values: &[Spot], drop: usize) -> Vec<Spot> {
    let pairs =
        values.iter().flat_map(|a| values.iter().map(move |b| (*a, *b))).filter(|(a, b)| a != b);
    let normals = pairs.map(|(a, b)| [b[1] - a[1], a[0] - b[0]].map(|x| x / apart(a, b)));
    let axes = [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
    let square = vec![[REACH, REACH], [-REACH, REACH], [-REACH, -REACH], [REACH, -REACH]];
    axes.into_iter().chain(normals).fold(square, |outline, normal| {
        let mut heights: Vec<f64> = values.iter().map(|&value| dot(normal, value)).collect();
        let limit = *heights.select_nth_unstable_by(drop, |a, b| b.total_cmp(a)).1 + SLACK;
        clip(&outline, |spot| dot(normal, spot) - limit)
    })
}

/// The part of a convex polygon where the affine function `excess` is not positive.
fn clip(outline: &[Spot], excess: impl Fn(Spot) -> f64) -> Vec<Spot> {
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    let kept = edges.flat_map(|(&a, &b)| {
        let (from, to) = (excess(a), excess(b));
        let crossing = [0, 1].map(|axis| a[axis] + (b[axis] - a[axis]) * from / (from - to));
        [(from <= 0.0).then_some(a), (from * to < 0.0).then_some(crossing)]
    });
    kept.flatten().collect()
}
