//! From exact points to the plane of a picture.
//!
//! Points are subtracted and scaled exactly, and only then rounded, so values at 1e300 or an ulp
//! apart are drawn as well as any. Above two dimensions the plane passes through the origin and two
//! points of the space. Points are projected onto it, and balls are cut by it.

use super::chart::log_root;
use crate::exact::prelude::*;
use crate::exact::{Rational, Space, approximate, approximate_root};
use crate::findings::Region;
use crate::geometry::{Budget, Combination, OutOfBudget, Pool};

/// A position, in units of about the distance of the correct values from the origin.
pub(super) type Spot = [f64; 2];

/// What lies farther is moved in to this distance, which changes nothing visible.
pub(super) const FAR: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Disc {
    pub center: Spot,
    pub radius: f64,
}

pub(super) fn apart(a: Spot, b: Spot) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Lengths are squared, and in the space's unit.
pub(super) struct Plane {
    /// Of each point from the origin, the inner products with the two axes.
    offsets: Vec<[Rational; 2]>,
    axes: [Rational; 2],
    distances: Vec<Rational>,
    scale_squared: Rational,
    unit: Rational,
    flat: bool,
    /// The logarithm of the unit, in the trace's coordinates.
    pub log_unit: f64,
    /// Whether the plane was laid through the point that was asked for.
    pub through_lead: bool,
    pub spots: Vec<Spot>,
}

impl Plane {
    /// The plane through `origin` that shows the points `focus` well, and `lead` where it truly is.
    pub fn new(space: &Space, origin: &Combination, focus: &[usize], lead: Option<usize>) -> Self {
        let variance = origin.mutual_moment(origin, space) >> 1u32;
        let distance =
            |point: usize| origin.mutual_moment(&Combination::single(point), space) - &variance;
        let distances: Vec<Rational> = (0..space.len()).map(distance).collect();
        let widest = focus.iter().map(|&point| &distances[point]).filter(|x| **x > 0).max();
        let unit = widest.or_else(|| distances.iter().filter(|x| **x > 0).min());
        let unit = unit.cloned().unwrap_or_else(|| space.scale().square());
        let flat = space.dimension() <= 2;
        // The direction of a mere rounding error would show nothing of the values.
        let lead = lead.filter(|&point| (&distances[point] << 20u32) > unit);
        let (offsets, axes) = if flat {
            coordinates(space, origin)
        } else {
            projections(space, &distances, focus, lead)
        };
        let log_unit = log_root(&space.unscaled(&unit));
        let mut plane = Self {
            offsets,
            axes,
            distances,
            scale_squared: space.scale().square(),
            unit,
            flat,
            log_unit,
            through_lead: lead.is_some(),
            spots: Vec::new(),
        };
        plane.spots =
            plane.offsets.iter().map(|offset| plane.rounded(offset, &plane.unit)).collect();
        plane
    }

    fn squares(&self, offset: &[Rational; 2]) -> [Rational; 2] {
        [0, 1].map(|axis| (&offset[axis]).square() / &self.axes[axis])
    }

    fn rounded(&self, offset: &[Rational; 2], unit: &Rational) -> Spot {
        let squares = self.squares(offset);
        let unit =
            ((&squares[0] + &squares[1]) / Rational::from((FAR * FAR) as u64)).max(unit.clone());
        [0, 1].map(|axis| {
            approximate_root(&(&squares[axis] / &unit)) * if offset[axis] < 0 { -1.0 } else { 1.0 }
        })
    }

    fn offset_of(&self, combination: &Combination) -> [Rational; 2] {
        [0, 1].map(|axis| mean(combination, |point| &self.offsets[point][axis]))
    }

    pub fn locate(&self, combination: &Combination) -> Spot {
        self.rounded(&self.offset_of(combination), &self.unit)
    }

    /// The true squared distance of a point from the origin, in the input's unit.
    pub fn distance_squared(&self, point: usize) -> Rational {
        &self.distances[point] / &self.scale_squared
    }

    /// What the plane cuts from each inflated ball. A ball that it misses gets radius 0.
    pub fn discs(
        &self,
        pool: &Pool,
        balls: &[usize],
        lambda_squared: &Rational,
        budget: &mut Budget,
    ) -> Result<Vec<Disc>, OutOfBudget> {
        let distances =
            Vec::from_iter(self.distances.iter().map(|x| approximate(&(x / &self.unit), 0)));
        let (unit, factor) = (pool.table.round(&self.unit), approximate(lambda_squared, 0));
        let disc = |&ball: &usize| {
            let estimate = pool.estimate(ball);
            let size = estimate.size / unit;
            if !(unit.is_normal()
                && size.is_finite()
                && estimate.support.iter().all(|&value| distances[value] < FAR))
            {
                budget.spend(8 + pool.cost(ball))?;
                return Ok(self.exact_disc(pool, ball, lambda_squared));
            }
            let terms = || estimate.support.iter().zip(&estimate.shares);
            let center: Spot = [0, 1]
                .map(|axis| terms().map(|(&value, share)| share * self.spots[value][axis]).sum());
            let off_plane = if self.flat {
                0.0
            } else {
                estimate.mean(&distances) - size - apart(center, [0.0; 2]).powi(2)
            };
            Ok(Disc { center, radius: (factor * size - off_plane).max(0.0).sqrt() })
        };
        balls.iter().map(disc).collect()
    }

    /// Floats cannot say where the rim of a ball through a far outlier crosses the picture.
    fn exact_disc(&self, pool: &Pool, ball: usize, lambda_squared: &Rational) -> Disc {
        let sphere = pool.sphere(ball);
        let variance = sphere.radius_squared();
        self.cut(&sphere.center, &variance, &(lambda_squared * &variance))
    }

    /// What the plane cuts from a region.
    pub fn region(&self, space: &Space, Region { center, radius_squared }: &Region) -> Disc {
        let variance = center.mutual_moment(center, space) >> 1u32;
        self.cut(center, &variance, &(radius_squared * space.scale().square()))
    }

    /// What the plane cuts from the ball around `center`, whose weights have this variance.
    fn cut(&self, center: &Combination, variance: &Rational, radius_squared: &Rational) -> Disc {
        let offset = self.offset_of(center);
        let power = mean(center, |value| &self.distances[value]) - variance - radius_squared;
        let center: Rational = self.squares(&offset).iter().sum();
        let size = (&center - &power).max(Rational::ZERO);
        let radius = approximate_root(&(&size / &self.unit));
        if radius < FAR / 2.0 || center == 0 {
            return Disc { center: self.rounded(&offset, &self.unit), radius: radius.min(FAR) };
        }
        // The rim is |C| − R from the origin, which is the power over |C| + R.
        let gap = approximate_root(&((&power).square() / (&size * &self.unit)))
            / (1.0 + approximate_root(&(&center / size)));
        let reach = FAR + gap.min(FAR / 2.0) * if power < 0 { -1.0 } else { 1.0 };
        Disc { center: self.rounded(&offset, &center).map(|x| x * reach), radius: FAR }
    }
}

fn mean<'a>(combination: &Combination, of: impl Fn(usize) -> &'a Rational) -> Rational {
    combination.terms().map(|(&point, weight)| of(point) * Rational::from(weight)).sum::<Rational>()
        / Rational::from(&combination.total)
}

type Offsets = (Vec<[Rational; 2]>, [Rational; 2]);

/// Along the trace's own axes.
fn coordinates(space: &Space, origin: &Combination) -> Offsets {
    let origin: Vec<Rational> =
        origin.coordinates(space).into_iter().map(|x| x * space.scale()).collect();
    let offset = |point: usize| {
        let mut differences =
            space.coordinates(point).into_iter().zip(&origin).map(|(x, o)| Rational::from(x) - o);
        [(); 2].map(|()| differences.next().unwrap_or_default())
    };
    ((0..space.len()).map(offset).collect(), [Rational::ONE; 2])
}

/// Along two axes found by Gram–Schmidt, each towards the point that is farthest from the span so far.
fn projections(
    space: &Space,
    distances: &[Rational],
    focus: &[usize],
    mut lead: Option<usize>,
) -> Offsets {
    let (mut offsets, mut axes) = (vec![[Rational::ZERO; 2]; space.len()], [Rational::ONE; 2]);
    for axis in 0..2 {
        let rest = |point: usize| &distances[point] - (&offsets[point][0]).square() / &axes[0];
        let farthest = |points: &[usize]| {
            points.iter().map(|&point| (rest(point), point)).filter(|found| found.0 > 0).max()
        };
        let found = farthest(lead.take().as_slice()).or_else(|| farthest(focus));
        let Some((length, tip)) = found.or_else(|| farthest(&Vec::from_iter(0..space.len())))
        else {
            break;
        };
        let shared = &offsets[tip][0] / &axes[0];
        for (point, offset) in offsets.iter_mut().enumerate() {
            let product = (&distances[point] + &distances[tip]
                - Rational::from(space.distance_squared(point, tip)))
                >> 1u32;
            offset[axis] = product - &shared * &offset[0];
        }
        axes[axis] = length;
    }
    (offsets, axes)
}
