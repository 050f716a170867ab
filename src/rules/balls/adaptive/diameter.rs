//! The pair of points that Algorithm 1 starts from.
//!
//! Up to three dimensions it is a diameter. Each end of one is a farthest point from the other, so
//! it is enough to list one end of every pair that can be a local maximum:
//!
//! | Ends | The end that is listed |
//! | --- | --- |
//! | a vertex and anything | the vertex |
//! | two edges | a critical point of the distance between their circles |
//! | a facet, and a facet or an edge | none, as such a pair is never an isolated maximum |
//!
//! For the last row, let p be inside a facet of B(C, ρ), so that the chord passes through C. At its
//! other end q it passes through the centre Z of a ball that holds the area and has q's whole face on
//! its sphere. As q is farthest from C on that face, |q − Z| ≤ |q − C| ≤ ρ, and so
//! ρ + |q − C| = |p − q| ≤ 2·|q − Z| forces Z = C. Then q can move on its face, with p opposite.
//!
//! Where a continuum of pairs ties, it ends in another of these cases or takes in a whole sphere,
//! and then that sphere's sample is an end.

use super::area::Area;
use super::circles::critical_points;
use super::face::Face;
use super::fixed::{Floats, Guess, distance_squared, root};
use super::minimax::ROUNDING_BITS;
use crate::exact::prelude::*;
use crate::exact::{Integer, Vector};
use crate::geometry::OutOfBudget;

/// Above three dimensions, the number of moves after which a pair need only pass the test at α = √3.
const PATIENCE: usize = 64;

struct Chord {
    ends: [Vector; 2],
    length_squared: Integer,
}

impl Chord {
    /// Whether a squared length is above this one by more than half of what the stopping test
    /// forgives. If no chord from either end is, the test passes at α = √3.
    fn is_beaten_by(&self, length_squared: &Integer) -> bool {
        length_squared - &self.length_squared > &self.length_squared >> (ROUNDING_BITS + 1)
    }
}

/// Two points of the area, around whose midpoint √3 times their radius covers it.
pub(super) fn pair(area: &mut Area) -> Result<[Vector; 2], OutOfBudget> {
    let chord = if area.dimension() <= 3 {
        let longest = diameter(area)?;
        between_vertices(area, &longest)?.unwrap_or(longest)
    } else {
        double_normal(area)?
    };
    Ok(chord.ends)
}

/// Moves each end in turn to the point farthest from the other, until that gains nothing.
fn double_normal(area: &mut Area) -> Result<Chord, OutOfBudget> {
    let start = area.farthest(&vec![Integer::ZERO; area.dimension()])?.point;
    let far = area.farthest(&start)?;
    let mut chord = Chord { ends: [start, far.point], length_squared: far.distance_squared };
    for moves in 1.. {
        let far = area.farthest(&chord.ends[1])?;
        if !chord.is_beaten_by(&far.distance_squared) {
            break;
        }
        let [_, kept] = chord.ends;
        chord = Chord { ends: [kept, far.point], length_squared: far.distance_squared };
        // On a nearly round area the ends creep for ever.
        if moves >= PATIENCE {
            let [a, b] = &chord.ends;
            let middle: Vector = a.iter().zip(b).map(|(x, y)| (x + y) >> 1u32).collect();
            let reach = area.farthest(&middle)?.distance_squared;
            if reach << 2u32 <= Integer::from(3) * &chord.length_squared {
                break;
            }
        }
    }
    Ok(chord)
}

/// A diameter of the outline whose ends lie in the area is one of the area.
fn diameter(area: &mut Area) -> Result<Chord, OutOfBudget> {
    loop {
        let mut best = Chord { ends: [Vec::new(), Vec::new()], length_squared: Integer::ZERO };
        let samples = area.patches().iter().filter_map(|p| p.sample.as_ref());
        let samples = samples.map(|(point, _)| point.clone()).collect();
        lengthen(area, &mut best, samples)?;
        if exclude_ends(area, &best)? {
            continue;
        }
        let ends = facing_edges(area, &best)?;
        lengthen(area, &mut best, ends)?;
        if !exclude_ends(area, &best)? {
            return Ok(best);
        }
    }
}

fn exclude_ends(area: &mut Area, chord: &Chord) -> Result<bool, OutOfBudget> {
    Ok(area.exclude(&chord.ends[0])? | area.exclude(&chord.ends[1])?)
}

/// Replaces `best` by any longer chord of the outline from one of `ends`.
fn lengthen(area: &mut Area, best: &mut Chord, ends: Vec<Vector>) -> Result<(), OutOfBudget> {
    for end in ends {
        let far = area.outline_farthest(&end)?;
        if far.distance_squared > best.length_squared {
            *best = Chord { ends: [end, far.point], length_squared: far.distance_squared };
        }
    }
    Ok(())
}

/// The faces of the outline that span so many dimensions.
fn faces<'a>(area: &'a Area, axes: usize) -> impl Iterator<Item = &'a Face> {
    let faces = area.patches().iter().map(|patch| &patch.face);
    faces.filter(move |face| face.axes.len() == axes)
}

/// One end of each chord between two edges that may be longer than `best`, which is the longest
/// from its first end.
fn facing_edges(area: &mut Area, best: &Chord) -> Result<Vec<Vector>, OutOfBudget> {
    if area.dimension() < 3 {
        return Ok(Vec::new());
    }
    let (first, count) = (faces(area, 0).count(), faces(area, 2).count());
    area.spend_looks(count * (first + count))?;
    let hulls: Vec<Guess> = faces(area, 2).map(|edge| hull(area, edge)).collect();
    let length = root(best.length_squared.clone());
    let rough_length = area.precision.float(&length) * (1.0 - 1e-12);
    let mut ends = Vec::new();
    for (i, j) in (0..count).flat_map(|i| (0..i).map(move |j| (i, j))) {
        if hulls[i].distance(&hulls[j]).1 >= rough_length {
            area.spend_products(2000)?;
            let [edge, other] = [i, j].map(|k| &area.patches()[first + k].face);
            let found = critical_points(edge, other, &best.ends[0], &length, area.precision);
            ends.extend(found.into_iter().filter(|end| area.outline_holds(end)));
        }
    }
    Ok(ends)
}

/// A ball around the part of an edge's circle that is in the outline, as a point with an error.
fn hull(area: &Area, edge: &Face) -> Guess {
    let ends: Vec<Guess> = faces(area, 0)
        .filter(|vertex| edge.balls.iter().all(|ball| vertex.balls.contains(ball)))
        .map(|vertex| Guess::of(&vertex.center, area.precision))
        .collect();
    let mean = |axis: usize| {
        ends.iter().map(|end| end.point[axis]).sum::<f64>() / ends.len().max(1) as f64
    };
    let middle = Guess::new((0..3).map(mean).collect::<Floats>(), 0.0);
    let bulge = Some(edge.guess_opposite(&middle)).filter(|far| area.outline_may_hold(far));
    let reaches = ends.iter().chain(&bulge).map(|far| far.distance(&middle).1);
    let radius = reaches.fold(0.0, f64::max);
    Guess::new(middle.point, radius)
}

/// A pair of vertices that ties with `longest`. An area of constant width has a continuum of
/// diameters, of which the paper's Figure 1 takes such a one.
fn between_vertices(area: &mut Area, longest: &Chord) -> Result<Option<Chord>, OutOfBudget> {
    let vertices: Vec<Vector> = faces(area, 0).map(|face| face.center.clone()).collect();
    area.spend_products(vertices.len().pow(2) * area.dimension() / 2)?;
    for (i, a) in vertices.iter().enumerate() {
        for b in &vertices[..i] {
            let length_squared = distance_squared(a, b);
            let chord = Chord { ends: Default::default(), length_squared };
            if !chord.is_beaten_by(&longest.length_squared) && area.holds(a)? && area.holds(b)? {
                let ends = [a.clone(), b.clone()];
                return Ok(Some(Chord { ends, ..chord }));
            }
        }
    }
    Ok(None)
}
