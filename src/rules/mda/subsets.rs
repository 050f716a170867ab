//! Subsets of small diameter, by branch and bound.
//!
//! A subset has no two values that are far apart exactly when the dropped values cover every such
//! pair. So this is a search for a vertex cover, pruned by a matching.

use crate::certificate::subsets::Branch;
use crate::exact::Integer;
use crate::exact::prelude::*;
use crate::geometry::{Budget, OutOfBudget, Set, Table, View};

/// A view's subsets of the least allowed size. A subset is a count for each value.
pub(crate) struct SubsetSearch<'a> {
    table: &'a Table<'a>,
    view: &'a View,
    /// The pairs of the view's values, nearest first.
    pairs: Vec<[usize; 2]>,
}

pub(crate) enum Search {
    Found(Vec<usize>),
    Refuted(Vec<Branch>),
}

/// What the caller makes of one subset.
pub(crate) enum Leaf {
    Fits,
    /// Its mean misses the output in this coordinate.
    MissesIn(usize),
}

/// A minimum-diameter subset.
pub(crate) struct Narrowest {
    pub subset: Vec<usize>,
    pub diameter_squared: Integer,
    /// The proof that no subset is narrower.
    pub proof: Vec<Branch>,
}

impl<'a> SubsetSearch<'a> {
    pub fn new(table: &'a Table<'a>, view: &'a View) -> Self {
        let later = |i: usize| view.values().filter(move |&j| j > i).map(move |j| [i, j]);
        let mut pairs: Vec<[usize; 2]> = view.values().flat_map(later).collect();
        pairs.sort_by_key(|&[i, j]| &table.exact(i)[j]);
        Self { table, view, pairs }
    }

    fn distance_squared(&self, [i, j]: [usize; 2]) -> &'a Integer {
        &self.table.exact(i)[j]
    }

    /// The squared diameter of a subset.
    pub fn diameter_squared(&self, subset: &[usize]) -> Integer {
        let widest = self.pairs.iter().rfind(|pair| pair.iter().all(|&value| subset[value] > 0));
        widest.map_or(Integer::ZERO, |&pair| self.distance_squared(pair).clone())
    }

    /// A subset of the least diameter. The search is exponential in the drop count at worst.
    pub fn narrowest(&self, budget: &mut Budget) -> Result<Narrowest, OutOfBudget> {
        // Allowing the pairs before `low` admits no subset; allowing those before `high` does.
        let (mut low, mut high) = (0, self.pairs.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.search_from(middle, |_, _| Ok(Leaf::Fits), budget)? {
                Search::Found(_) => high = middle,
                Search::Refuted(_) => low = middle + 1,
            }
        }
        let Search::Found(subset) = self.search_from(high, |_, _| Ok(Leaf::Fits), budget)? else {
            unreachable!("the bisection ends where a subset exists")
        };
        let diameter_squared = self.diameter_squared(&subset);
        let proof = match self.search(
            |distance| *distance >= diameter_squared,
            |_, _| Ok(Leaf::Fits),
            budget,
        )? {
            Search::Refuted(proof) => proof,
            // Only a subset of equal values is found again, and none is narrower than that.
            Search::Found(_) => Vec::new(),
        };
        Ok(Narrowest { subset, diameter_squared, proof })
    }

    /// A subset that `accept` likes and that has no squared distance which is `far`, a monotone test.
    pub fn search(
        &self,
        far: impl Fn(&Integer) -> bool,
        accept: impl FnMut(&[usize], &mut Budget) -> Result<Leaf, OutOfBudget>,
        budget: &mut Budget,
    ) -> Result<Search, OutOfBudget> {
        self.search_from(
            self.pairs.partition_point(|&pair| !far(self.distance_squared(pair))),
            accept,
            budget,
        )
    }

    fn search_from(
        &self,
        first_far: usize,
        mut accept: impl FnMut(&[usize], &mut Budget) -> Result<Leaf, OutOfBudget>,
        budget: &mut Budget,
    ) -> Result<Search, OutOfBudget> {
        let (values, size) = (self.view.counts.len(), self.view.kept());
        let mut far = vec![Set::of(values, []); values];
        for &[i, j] in &self.pairs[first_far..] {
            far[i].insert(j);
            far[j].insert(i);
        }
        let mut proof = Vec::new();
        let mut open = vec![(vec![0; values], self.view.counts.clone())];
        while let Some((least, mut most)) = open.pop() {
            budget.spend(1 + (values * values / 2048) as u64)?;
            let (sure, possible): (usize, usize) = (least.iter().sum(), most.iter().sum());
            let live = Set::of(values, (0..values).filter(|&value| most[value] > 0));
            let mut order: Vec<(usize, usize)> =
                live.iter().map(|value| (far[value].and(&live).len(), value)).collect();
            order.sort_unstable();
            if sure > size {
                proof.push(Branch::Short(Vec::new()));
            } else if let Some(pairs) =
                shortage(&far, &live, &order, &most, possible as isize - size as isize)
            {
                proof.push(Branch::Short(pairs));
            } else if sure == size || possible == size {
                let subset = if sure == size { least } else { most };
                match accept(&subset, budget)? {
                    Leaf::Fits => return Ok(Search::Found(subset)),
                    Leaf::MissesIn(axis) => proof.push(Branch::Axis(axis)),
                }
            } else {
                // The value in the most far pairs; without any, the last one that is still open.
                let (value, count) = match order.last() {
                    Some(&(1.., value)) => (value, 0),
                    _ => (0..values)
                        .rfind(|&v| least[v] < most[v])
                        .map_or((0, 0), |v| (v, most[v] - 1)),
                };
                let (mut raised, mut thinned) = (least.clone(), most.clone());
                raised[value] = count + 1;
                far[value].iter().for_each(|other| thinned[other] = 0);
                most[value] = count;
                proof.push(Branch::Split(value, count));
                open.extend([(raised, thinned), (least, most)]);
            }
        }
        Ok(Search::Refuted(proof))
    }
}

/// Disjoint far pairs that cost more than the `spare` values, if a greedy matching finds them.
fn shortage(
    far: &[Set],
    live: &Set,
    order: &[(usize, usize)],
    most: &[usize],
    mut spare: isize,
) -> Option<Vec<[usize; 2]>> {
    let (mut free, mut pairs) = (live.clone(), Vec::new());
    for (place, &(degree, value)) in order.iter().enumerate() {
        if spare < 0 {
            break;
        }
        if degree == 0 || !free.contains(value) || !far[value].meets(&free) {
            continue;
        }
        // Values with few far partners pair up first, which leaves the most for the rest.
        let mut partners = order[place..].iter().map(|(_, other)| *other);
        if let Some(other) =
            partners.find(|&other| free.contains(other) && far[value].contains(other))
        {
            free.remove(value);
            free.remove(other);
            spare -= most[value].min(most[other]) as isize;
            pairs.push([value, other]);
        }
    }
    (spare < 0).then_some(pairs)
}
