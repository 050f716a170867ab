//! The vertices of a safe area, by the double description method.

use std::cmp::Ordering;
use std::iter::once;

use super::chart::Chart;
use super::halfspaces::halfspaces;
use super::is_hull;
use super::linear::{cost, cross, primitive};
use crate::exact::prelude::*;
use crate::exact::{Integer, Space, Vector, bits, dot};
use crate::geometry::{Budget, OutOfBudget, Set, View};

struct Vertex {
    point: Vector,
    /// The half-spaces so far on whose boundary it lies.
    tight: Set,
}

/// Points whose hull is the safe area, in homogeneous scaled coordinates: its vertices, or all the
/// values if none can be dropped. There are none if the area is empty.
pub(crate) fn corners(
    space: &Space,
    view: &View,
    budget: &mut Budget,
) -> Result<Vec<Vector>, OutOfBudget> {
    if is_hull(view) {
        let corner = |value| {
            budget.spend(cost(2 * space.dimension(), 0))?;
            Ok(once(Integer::ONE).chain(space.coordinates(value)).collect())
        };
        return view.values().map(corner).collect();
    }
    let chart = Chart::new(space, view, budget)?;
    let forms = halfspaces(&chart, budget)?;
    let first = chart.rank() + 1;
    let mut vertices = simplex(&chart, first + forms.len());
    for (index, form) in forms.iter().enumerate() {
        vertices = cut(vertices, form, first + index, budget)?;
    }
    vertices.iter().map(|vertex| chart.lift(&vertex.point, budget)).collect()
}

/// The order of two homogeneous points along an axis.
pub(crate) fn along(axis: usize, a: &Vector, b: &Vector) -> Ordering {
    (&a[axis + 1] * &b[0]).cmp(&(&b[axis + 1] * &a[0]))
}

pub(crate) fn lexicographic(a: &Vector, b: &Vector) -> Ordering {
    let mut orders = (0..a.len() - 1).map(|axis| along(axis, a, b));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// A simplex around the values. Half-space `i` is the one opposite vertex `i`.
fn simplex(chart: &Chart, halfspaces: usize) -> Vec<Vertex> {
    let k = chart.rank();
    let reach = Integer::ONE << bits(chart.points.iter().flatten());
    let vertex = |i: usize| {
        let coordinate = |axis| {
            if axis == i { &reach * Integer::from(2 * k) } else { -&reach }
        };
        Vertex {
            point: once(Integer::ONE).chain((1..=k).map(coordinate)).collect(),
            tight: Set::of(halfspaces, (0..=k).filter(|&j| j != i)),
        }
    };
    (0..=k).map(vertex).collect()
}

/// The vertices of the part of a polytope where `form` is not negative. The polytope may be flat.
fn cut(
    vertices: Vec<Vertex>,
    form: &Vector,
    index: usize,
    budget: &mut Budget,
) -> Result<Vec<Vertex>, OutOfBudget> {
    let size = bits(vertices.iter().map(|vertex| &vertex.point[0]));
    budget.spend(cost(vertices.len() * form.len(), size / 2))?;
    let heights: Vector = vertices.iter().map(|vertex| dot(form, &vertex.point)).collect();
    if heights.iter().all(|height| *height >= 0) {
        return Ok(vertices);
    }
    let mut next = Vec::new();
    for lost in (0..vertices.len()).filter(|&i| heights[i] < 0) {
        budget.spend(cost(vertices.len() * (1 + index / 512), 0))?;
        for kept in (0..vertices.len()).filter(|&i| heights[i] > 0) {
            let mut tight = vertices[lost].tight.and(&vertices[kept].tight);
            if tight.iter().count() + 2 < form.len() {
                continue;
            }
            // They share an edge if the least face that holds both has no third vertex.
            budget.spend(cost(vertices.len() / 4, 0))?;
            if vertices.iter().filter(|v| tight.is_within(&v.tight)).count() == 2 {
                let (a, b) = (&vertices[lost].point, &vertices[kept].point);
                let point = primitive(cross(&heights[kept], a, &heights[lost], b), budget)?;
                tight.insert(index);
                next.push(Vertex { point, tight });
            }
        }
    }
    for (mut vertex, height) in vertices.into_iter().zip(heights) {
        if height == 0 {
            vertex.tight.insert(index);
        }
        if height >= 0 {
            next.push(vertex);
        }
    }
    Ok(next)
}
