//! The nearest point of the hull of so many values that their distances must not all be kept.
//!
//! A query is solved on a few values. While that leaves it outside, the value that lies farthest in
//! its direction joins them. So the memory is linear, and a query well inside never sees the rest.

use super::hull::nearest;
use super::linear::cost;
use crate::exact::{Integer, Rational, Space, Vector, bits, dot};
use crate::geometry::{Budget, Combination, OutOfBudget, Table, View};

/// The first few values are the lowest and the highest in so many axes, and in their diagonals.
const AXES: usize = 3;

pub(super) struct LargeHull {
    /// The values, each with its scaled coordinates.
    values: Vec<(usize, Vector)>,
    /// Some of its vertices.
    corners: Vec<usize>,
}

impl LargeHull {
    pub fn new(space: &Space, view: &View) -> Self {
        let values = view.values().map(|value| (value, space.coordinates(value))).collect();
        let mut hull = Self { values, corners: Vec::new() };
        let axes = space.dimension().min(AXES) as u32;
        for signs in 0..3i32.pow(axes) {
            let direction =
                Vec::from_iter((0..axes).map(|axis| Integer::from(signs / 3i32.pow(axis) % 3 - 1)));
            hull.corners.push(hull.highest(&direction).1);
        }
        hull.corners.sort_unstable();
        hull.corners.dedup();
        hull
    }

    /// The greatest height of a value along `direction`, and that value.
    fn highest(&self, direction: &[Integer]) -> (Integer, usize) {
        let height =
            |(value, point): &(usize, Vector)| (dot(direction, &point[..direction.len()]), *value);
        self.values.iter().map(height).max().expect("a view has a value")
    }

    /// The scaled squared distance of a point of `space` from the hull, and the nearest point.
    pub fn nearest(
        &self,
        space: &Space,
        query: usize,
        budget: &mut Budget,
    ) -> Result<(Rational, Combination), OutOfBudget> {
        let mut few = self.corners.clone();
        loop {
            let small = Space::new(few.iter().chain([&query]).map(|&i| space.point(i)).collect());
            let table = Table::new(&small, few.len());
            let mean = nearest(&table, &Vec::from_iter(0..few.len()), few.len(), budget)?;
            let is_inside = table.distance_squared(&mean, few.len()) == 0;
            let mean =
                Combination { values: mean.values.iter().map(|&i| few[i]).collect(), ..mean }
                    .reduced();
            if is_inside {
                return Ok((Rational::default(), mean));
            }

            // The mean x is the nearest point of the whole hull if no value is beyond it along q − x.
            let sum = space.combination(&mean.values, &mean.weights);
            let away = Vec::from_iter(
                space.coordinates(query).iter().zip(&sum).map(|(q, x)| q * &mean.total - x),
            );
            budget.spend(cost(self.values.len() * away.len(), bits(&away) / 2))?;
            let (height, value) = self.highest(&away);
            if height * &mean.total <= dot(&away, &sum) {
                return Ok((
                    Rational::from_integers(dot(&away, &away), &mean.total * &mean.total),
                    mean,
                ));
            }
            // With it the distance falls, so no set of values comes back.
            few = mean.values;
            few.push(value);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{awkward_points, seeded};

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn it_finds_what_the_whole_table_finds(points in awkward_points(2..20)) {
            let (mut values, view) = View::of_points(points[1..].iter(), 0);
            let query = values.len();
            values.push(&points[0]);
            let space = Space::new(values);
            let table = Table::new(&space, query);
            let expected = nearest(&table, &Vec::from_iter(0..query), query, &mut Budget::default()).unwrap();
            let (distance, mean) = LargeHull::new(&space, &view).nearest(&space, query, &mut Budget::default()).unwrap();
            prop_assert_eq!(distance, table.distance_squared(&expected, query));
            prop_assert_eq!(mean.fractions(&space), expected.fractions(&space));
        }
    }
}
