//! The removal tree: the proof that a safe point lies in the hull of every sub-multiset.
//!
//! A node writes the point as a mean of values that it keeps. Its i-th child drops the i-th of them
//! that is still open and pins the earlier ones. One simplex tableau moves from node to node.

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::linear::{Tableau, cost, primitive, transposed};
use crate::exact::{Vector, bits};
use crate::geometry::{Budget, Combination, OutOfBudget};

/// The distinct means, on the chart's values, and the index of each node's mean in preorder.
pub(super) fn removal_tree(
    chart: &Chart,
    point: &Vector,
    budget: &mut Budget,
) -> Result<(Vec<Combination>, Vec<usize>), OutOfBudget> {
    let mut weights = Simplex::new(chart, point, budget)?;
    let (mut means, mut tree): (Vec<Combination>, _) = (Vec::new(), Vec::new());
    let mut known = FxHashMap::default();
    let mut nodes = vec![Node { dropped: Vec::new(), pinned: Vec::new(), room: chart.drop }];
    while let Some(node) = nodes.pop() {
        budget.spend(cost(chart.counts.len() + means.len() / 4, 0))?;
        let roles = node.roles(&chart.counts);
        let is_leaf = |mean: &Combination| mean.values.iter().all(|&v| roles[v] == Role::Safe);
        if let Some(index) = means.iter().position(is_leaf) {
            tree.push(index);
            continue;
        }
        weights.avoid_dropped(&roles, budget)?;
        weights.prefer_safe(&roles, budget)?;
        // The values are affinely independent, so they determine their weights.
        let (values, shares) = weights.positive();
        let index = *known.entry(values.clone()).or_insert(means.len());
        if index == means.len() {
            means.push(Combination::new(values.clone(), primitive(shares, budget)?));
        }
        tree.push(index);
        let open: Vec<usize> = values.into_iter().filter(|&v| roles[v] == Role::Open).collect();
        nodes.extend(open.iter().enumerate().rev().map(|(i, &value)| Node {
            dropped: [&node.dropped[..], &[value]].concat(),
            pinned: [&node.pinned[..], &open[..i]].concat(),
            room: node.room - chart.counts[value],
        }));
    }
    Ok((means, tree))
}

struct Node {
    dropped: Vec<usize>,
    pinned: Vec<usize>,
    room: usize,
}

/// What a value is to a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Pinned, or sent too often to be dropped.
    Safe,
    /// Using it costs a child.
    Open,
    Dropped,
}

impl Node {
    fn roles(&self, counts: &[usize]) -> Vec<Role> {
        let role = |&count: &usize| {
            if count > self.room { Role::Safe } else { Role::Open }
        };
        let mut roles: Vec<Role> = counts.iter().map(role).collect();
        self.pinned.iter().for_each(|&v| roles[v] = Role::Safe);
        self.dropped.iter().for_each(|&v| roles[v] = Role::Dropped);
        roles
    }
}

/// The equations `Σ weight · value = point`, solved for the weights of some values.
struct Simplex {
    tableau: Tableau,
    /// The value whose weight each row gives.
    basis: Vec<usize>,
    /// The column of the right side.
    side: usize,
}

impl Simplex {
    fn new(chart: &Chart, point: &Vector, budget: &mut Budget) -> Result<Self, OutOfBudget> {
        let columns = [&chart.points[..], std::slice::from_ref(point)].concat();
        let mut tableau = Tableau::new(transposed(&columns));
        let mut basis = Vec::new();
        for row in 0..point.len() {
            let column = tableau.rows[row].iter().position(|x| *x != 0);
            basis.push(column.expect("the values span the chart"));
            tableau.pivot(row, basis[row], budget)?;
        }
        Ok(Self { tableau, basis, side: chart.points.len() })
    }

    fn exchange(
        &mut self,
        row: usize,
        value: usize,
        budget: &mut Budget,
    ) -> Result<(), OutOfBudget> {
        self.basis[row] = value;
        self.tableau.pivot(row, value, budget)
    }

    /// Makes the weights non-negative, and zero on dropped values. By Bland's rule it cannot cycle.
    fn avoid_dropped(&mut self, roles: &[Role], budget: &mut Budget) -> Result<(), OutOfBudget> {
        let rank = |value: usize| (roles[value] != Role::Safe, value);
        loop {
            let wrong = (0..self.basis.len()).filter(|&row| {
                let weight = &self.tableau.rows[row][self.side];
                *weight < 0 || (*weight > 0 && roles[self.basis[row]] == Role::Dropped)
            });
            let Some(row) = wrong.min_by_key(|&row| rank(self.basis[row])) else {
                return Ok(());
            };
            let entries = &self.tableau.rows[row];
            let helps = |&value: &usize| {
                roles[value] != Role::Dropped
                    && entries[value].partial_cmp(&0) == entries[self.side].partial_cmp(&0)
            };
            let value = (0..self.side).filter(helps).min_by_key(|&value| rank(value));
            self.exchange(row, value.expect("a safe point is in every hull"), budget)?;
        }
    }

    /// Trades open values for safe ones where one pivot does it, which saves whole subtrees.
    fn prefer_safe(&mut self, roles: &[Role], budget: &mut Budget) -> Result<(), OutOfBudget> {
        for value in (0..self.side).filter(|&value| roles[value] == Role::Safe) {
            let (rows, role) = (&self.tableau.rows, |row: usize| roles[self.basis[row]]);
            let all = 0..rows.len();
            if all.clone().all(|row| role(row) != Role::Open) {
                break;
            }
            if all.clone().any(|row| role(row) == Role::Dropped && rows[row][value] != 0) {
                continue;
            }
            budget.spend(cost(rows.len(), bits([&rows[0][self.side]])))?;
            let product = |a: usize, b: usize| &rows[a][self.side] * &rows[b][value];
            let falling = all.filter(|&row| rows[row][value] > 0);
            let first = falling.min_by(|&a, &b| product(a, b).cmp(&product(b, a)));
            if let Some(row) = first.filter(|&row| role(row) == Role::Open) {
                self.exchange(row, value, budget)?;
            }
        }
        Ok(())
    }

    /// The values with a positive weight, in order, and their weights.
    fn positive(&self) -> (Vec<usize>, Vector) {
        let weights = self.tableau.rows.iter().map(|row| row[self.side].clone());
        let mut terms: Vec<_> = self.basis.iter().copied().zip(weights).collect();
        terms.sort();
        terms.into_iter().filter(|(_, weight)| *weight > 0).unzip()
    }
}
