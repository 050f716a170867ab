//! The nearest point of a hull, from distances alone.
//!
//! It is the convex problem with `s_j = |c_j − query|²`, whose value is minus the squared distance.

use super::linear::cost;
use crate::exact::{Integer, bits};
use crate::geometry::{Budget, Combination, OutOfBudget, Table};
use crate::solver::{Basis, ExactProblem, FloatProblem, Solution, Solver};

struct Problem<'a> {
    table: &'a Table<'a>,
    values: &'a [usize],
    query: usize,
    moments: Vec<f64>,
    /// What the float solver may still spend.
    budget: &'a mut Budget,
}

impl Problem<'_> {
    /// Pays for a row of the table, known or not, so that the price does not depend on past queries.
    fn pay_for_row(&mut self) -> Result<(), OutOfBudget> {
        let d = self.table.space.dimension();
        self.budget.spend(cost(self.table.values * (16 + d / 8), 0))
    }
}

impl ExactProblem for Problem<'_> {
    fn kernel(&self, i: usize, j: usize) -> Integer {
        self.table.exact(i)[j].clone()
    }

    fn offset(&self, i: usize) -> Integer {
        self.table.exact(self.query)[i].clone()
    }
}

impl FloatProblem for Problem<'_> {
    fn separation(&self, i: usize, j: usize) -> f64 {
        self.table.rounded(i)[j]
    }

    fn offset(&self, i: usize) -> f64 {
        self.table.rounded(self.query)[i]
    }

    fn violator(&mut self, current: &Solution) -> Option<usize> {
        self.pay_for_row().ok()?;
        self.table.moments(&current.support, &current.weights, &mut self.moments);
        let offsets = self.table.rounded(self.query);
        let height = |value: usize| self.moments[value] - offsets[value];
        let level = height(current.support[0]);
        let above = |&value: &usize| {
            height(value) - level > 1e-13 * self.moments[value] && !current.support.contains(&value)
        };
        let candidates = self.values.iter().copied().filter(above);
        candidates.max_by(|&a, &b| height(a).total_cmp(&height(b)))
    }
}

/// Positive weights on some of `values` whose mean is the point of their hull nearest to `query`.
pub(super) fn nearest(
    table: &Table,
    values: &[usize],
    query: usize,
    budget: &mut Budget,
) -> Result<Combination, OutOfBudget> {
    let mut problem = Problem { table, values, query, moments: Vec::new(), budget };
    problem.pay_for_row()?;
    let offsets = table.exact(query);
    let closest = values.iter().copied().min_by_key(|&value| &offsets[value]);
    let closest = closest.expect("a view has a value");
    if offsets[closest] == 0 {
        return Ok(Combination::single(closest));
    }
    let guess = Solver::default().solve(&mut problem, &[closest]).support.clone();
    let k = guess.len();
    let size = k as u64 * bits(guess.iter().map(|&value| &table.exact(guess[0])[value]));
    problem.budget.spend(cost(k * k * k / 2, size / 2))?;
    let mut basis = Basis::from_guess(&problem, &guess);
    loop {
        let (k, size) = (basis.multipliers().len(), bits([basis.total()]));
        problem.budget.spend(cost(values.len() * (k + 2), size / k as u64 * k.isqrt() as u64))?;
        let outsiders = values.iter().filter(|&&value| !basis.contains(value));
        match outsiders.map(|&value| (basis.excess(&problem, value), value)).max() {
            Some((excess, value)) if excess > 0 => {
                problem.pay_for_row()?;
                let before = basis.support();
                basis.insert(&problem, value);
                // A member that leaves has all the later ones eliminated again.
                let stayed = before.iter().take_while(|&&member| basis.contains(member)).count();
                problem.budget.spend(cost((k + 3 - stayed) * k * k, size / 2))?;
            }
            _ => {
                return Ok(Combination::of_basis(&basis).positive().reduced());
            }
        }
    }
}
