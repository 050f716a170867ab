//! Candidate balls on a line, where the *windows* are enough: the intervals of as few values in a
//! row as a subset may have. They are about t, where the candidates are about t²/2.
//!
//! `verify/geometry/windows.rs` proves that the other candidates change no verdict.

use super::{Combination, View};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space, fraction};
use crate::solver::{Basis, ExactProblem};

/// The windows of a view, in order, each as its lowest and its highest value.
pub(crate) struct Windows(pub(super) Vec<[usize; 2]>);

/// The scaled coordinate of each of the first `count` points of a space of one dimension.
pub(crate) fn positions(space: &Space, count: usize) -> Vec<Integer> {
    (0..count).flat_map(|value| space.coordinates(value)).collect()
}

/// The problem of the deepest point, with all lengths doubled so that they are whole.
struct Doubled {
    centers: Vec<Integer>,
    /// λ²R², times `below`.
    offsets: Vec<Integer>,
    /// The denominator of λ².
    below: Integer,
}

impl ExactProblem for Doubled {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        (&self.centers[i] - &self.centers[j]).square() * &self.below
    }

    fn offset(&self, i: usize) -> Integer {
        self.offsets[i].clone()
    }
}

impl Windows {
    /// `None` unless a subset has more than half of the view, so that all windows hold its middle value.
    pub fn of(positions: &[Integer], view: &View) -> Option<Self> {
        let mut sorted = Vec::from_iter(view.values());
        sorted.sort_unstable_by_key(|&value| &positions[value]);
        let copies = |value: usize| std::iter::repeat_n(value, view.counts[value]);
        let row = Vec::from_iter(sorted.into_iter().flat_map(copies));
        let kept = view.kept();
        let mut ends = Vec::from_iter(row.windows(kept).map(|run| [run[0], run[kept - 1]]));
        ends.dedup();
        (kept > view.drop).then_some(Self(ends))
    }

    /// The deepest point and its scaled slack, without any table of distances.
    pub fn deepest(
        &self,
        positions: &[Integer],
        lambda_squared: &Rational,
    ) -> (Combination, Rational) {
        let (above, below) = fraction(lambda_squared);
        let ends = || self.0.iter().map(|ends| ends.map(|value| &positions[value]));
        let problem = Doubled {
            centers: ends().map(|[low, high]| low + high).collect(),
            offsets: ends().map(|[low, high]| (high - low).square() * &above).collect(),
            below,
        };
        let basis = Basis::optimal(&problem, &[self.0.len() / 2], &Vec::from_iter(0..self.0.len()));
        let shares = Combination::of_basis(&basis);
        let midpoint =
            |&window: &usize| Combination::new(self.0[window].into(), vec![Integer::ONE; 2]);
        let midpoints = Vec::from_iter(shares.values.iter().map(midpoint));
        let point = Combination::blend(midpoints.iter().zip(&shares.weights)).reduced();

        // The point is equally deep in all windows of the basis.
        let window = shares.values[0];
        let doubled = Rational::from_integers(shares.sum(|i| &problem.centers[i]), shares.total);
        let reach = Rational::from_integers_ref(&problem.offsets[window], &problem.below);
        (point, (reach - (doubled - Rational::from(&problem.centers[window])).square()) >> 2u32)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::geometry::{Budget, Candidates, Table};
    use crate::testing::{awkward_points, seeded};
    use crate::trace::Point;

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn windows_give_what_all_candidates_give(points in awkward_points(9..16), drop in 0usize..5, above in 2u8..5) {
            let points = Vec::from_iter(points.iter().map(|point| Point::from([point.to_floats()[0]])));
            let (values, view) = View::of_points(points.iter(), drop);
            let space = Space::new(values);
            let (table, positions) = (Table::new(&space, space.len()), positions(&space, space.len()));
            let lambda_squared = &Rational::from_unsigneds(above, 2);
            let mut candidates = Candidates::new(&table);
            let all = candidates.cover(&view, &mut Budget::default()).unwrap().balls;
            let windows = Windows::of(&positions, &view).unwrap();
            let few = candidates.windows(&windows).balls;

            let pool = candidates.pool();
            let expected = pool.deepest(&all, lambda_squared);
            let listed = pool.deepest(&few, lambda_squared);
            for (point, slack) in [windows.deepest(&positions, lambda_squared), (listed.point, listed.slack)] {
                prop_assert_eq!(point.fractions(&space), expected.point.fractions(&space));
                prop_assert_eq!(&slack, &expected.slack);
            }
            let common = pool.common_point(&few, lambda_squared);
            prop_assert!(common.meets && pool.holds(&all, &common.probe, &common.upper.unwrap()));
        }
    }
}
