//! A view's candidate balls, by the removal search.
//!
//! A node stands for the subsets that lack its dropped values, and holds the ball of all the rest.
//! A subset either keeps that ball's support, and has that ball, or lacks a value of the support and
//! belongs to a child. Values that fall back inside a child's ball are restored, which keeps the
//! nodes as few as the balls.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::enclosures::Enclosures;
use super::line::Windows;
use super::{Budget, OutOfBudget, Pool, Set, Table, View};

/// A step of the search.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub ball: usize,
    pub dropped: Set,
    /// One for each value of the ball's support that can still be dropped, in order.
    pub children: SmallVec<[usize; 4]>,
}

/// The proof that a view has no other candidate balls: nodes, each before its children.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    pub nodes: Vec<Node>,
    /// The distinct balls, in order.
    pub balls: Vec<usize>,
}

/// The candidate balls of views over one table. Views share what they have in common.
pub(crate) struct Candidates<'a> {
    enclosures: Enclosures<'a>,
    /// The ball of each window so far.
    intervals: FxHashMap<[usize; 2], usize>,
}

impl<'a> Candidates<'a> {
    pub fn new(table: &'a Table<'a>) -> Self {
        Self { enclosures: Enclosures::new(table), intervals: FxHashMap::default() }
    }

    pub fn pool(&self) -> &Pool<'a> {
        &self.enclosures.pool
    }

    /// The values that a node drops although they are not outside its ball.
    pub fn dropped_inside(&self, node: &Node) -> Set {
        node.dropped.minus(self.enclosures.outside(node.ball))
    }

    /// The balls of all subsets that lack at most `view.drop` values.
    ///
    /// In a fixed dimension d there are O(drop^(d+1)) nodes. Above the view's size they are as many
    /// as the subsets.
    pub fn cover(&mut self, view: &View, budget: &mut Budget) -> Result<Cover, OutOfBudget> {
        self.forecast(view, &mut budget.clone())?;
        // Restoring values could close a cycle if a tie were misjudged. Without it none can arise.
        let mut restore = true;
        loop {
            if let Some(nodes) = sorted(self.search(view, restore, budget)?) {
                let mut balls: Vec<usize> = nodes.iter().map(|node| node.ball).collect();
                balls.sort_unstable();
                balls.dedup();
                return Ok(Cover { nodes, balls });
            }
            restore = false;
        }
    }

    /// The cover without nodes, which stands for the windows.
    pub fn windows(&mut self, windows: &Windows) -> Cover {
        let mut balls = Vec::from_iter(windows.0.iter().map(|&ends| self.interval(ends)));
        balls.sort_unstable();
        Cover { nodes: Vec::new(), balls }
    }

    fn interval(&mut self, ends: [usize; 2]) -> usize {
        *self.intervals.entry(ends).or_insert_with(|| self.enclosures.add_interval(ends))
    }

    /// The covers of several views. It fails at once if they are clearly beyond the budget together.
    pub fn covers<'v>(
        &mut self,
        views: impl Iterator<Item = &'v View> + Clone,
        budget: &mut Budget,
    ) -> Result<Vec<Cover>, OutOfBudget> {
        let mut left = *budget;
        views.clone().try_for_each(|view| self.forecast(view, &mut left))?;
        views.map(|view| self.cover(view, budget)).collect()
    }

    /// Spends a low estimate of a view's nodes, from the sizes of the supports along one path down.
    ///
    /// Their product counts the ways to go j levels down from a node, and at most j! of those end in
    /// the same ball. Outliers hide the branching, so they go first and the count may start below them.
    fn forecast(&mut self, view: &View, budget: &mut Budget) -> Result<(), OutOfBudget> {
        // The estimate is at most e^(d+1), which is not worth having in low dimension.
        let depth = if self.pool().table.space.dimension() < 8 { 0 } else { view.drop };
        let (present, mut dropped) =
            (Set::by(&view.counts, |count| *count > 0), Set::of(view.counts.len(), []));
        let (mut parent, mut from_each_level, mut nodes) = (None, Vec::new(), 0.0);
        while from_each_level.len() < depth && nodes <= budget.units() as f64 {
            let (ball, _) = self.enclosures.find(&present, &dropped, parent, budget)?;
            let estimate = self.pool().estimate(ball);
            let singles = || {
                estimate
                    .support
                    .iter()
                    .zip(&estimate.shares)
                    .filter(|(value, _)| view.counts[**value] == 1)
            };
            let Some((&heaviest, _)) = singles().max_by(|a, b| a.1.total_cmp(b.1)) else { break };
            from_each_level.push(1.0);
            for (levels, count) in (1u32..).zip(from_each_level.iter_mut().rev()) {
                *count *= singles().count() as f64 / f64::from(levels);
                nodes = f64::max(nodes, *count);
            }
            dropped.insert(heaviest);
            parent = Some((ball, heaviest));
        }
        budget.spend(nodes as u64)
    }

    fn search(
        &mut self,
        view: &View,
        restore: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Node>, OutOfBudget> {
        let [present, repeated] = [0, 1].map(|above| Set::by(&view.counts, |count| *count > above));
        let nothing = Set::of(view.counts.len(), []);
        let (ball, _) = self.enclosures.find(&present, &nothing, None, budget)?;
        let mut known = FxHashMap::from_iter([(nothing.clone(), 0)]);
        let mut nodes = vec![Node { ball, dropped: nothing, children: SmallVec::new() }];
        let mut next = 0;
        while let Some(node) = nodes.get(next) {
            let (parent, before) = (node.ball, node.dropped.clone());
            let copies: usize =
                before.and(&repeated).iter().map(|value| view.counts[value] - 1).sum();
            let room = view.drop - before.len() - copies;
            for place in 0..self.pool().estimate(parent).support.len() {
                let value = self.pool().estimate(parent).support[place];
                if view.counts[value] > room {
                    continue;
                }
                let mut dropped = before.clone();
                dropped.insert(value);
                let child = match known.get(&dropped) {
                    Some(&child) => child,
                    None => {
                        let (ball, needed) = self.enclosures.find(
                            &present,
                            &dropped,
                            Some((parent, value)),
                            budget,
                        )?;
                        let dropped = if restore { needed } else { dropped };
                        *known.entry(dropped.clone()).or_insert_with(|| {
                            nodes.push(Node { ball, dropped, children: SmallVec::new() });
                            nodes.len() - 1
                        })
                    }
                };
                nodes[next].children.push(child);
            }
            next += 1;
        }
        Ok(nodes)
    }
}

/// The nodes with each before its children and the root first; `None` if they form a cycle.
fn sorted(nodes: Vec<Node>) -> Option<Vec<Node>> {
    let mut parents = vec![0usize; nodes.len()];
    nodes.iter().flat_map(|node| &node.children).for_each(|&child| parents[child] += 1);
    let mut order = if parents[0] == 0 {
        vec![0]
    } else {
        return None;
    };
    let mut place = vec![0; nodes.len()];
    for next in 0..nodes.len() {
        let node = *order.get(next)?;
        place[node] = next;
        for &child in &nodes[node].children {
            parents[child] -= 1;
            if parents[child] == 0 {
                order.push(child);
            }
        }
    }
    let mut placed: Vec<(usize, Node)> = place.iter().copied().zip(nodes).collect();
    placed.sort_unstable_by_key(|(place, _)| *place);
    let renumber = |(_, mut node): (usize, Node)| {
        node.children.iter_mut().for_each(|child| *child = place[*child]);
        node
    };
    Some(placed.into_iter().map(renumber).collect())
}
