//! What one process received, as a multiset.

use crate::verify::arithmetic::Value;

/// A multiset of the first values of a space. Its *subsets* are those that lack at most `drop` of
/// its values, copies counted. None of them is empty.
#[derive(Clone, PartialEq, Eq)]
pub struct View {
    counts: Vec<usize>,
    drop: usize,
}

impl View {
    /// `counts` says how many senders sent each value. `None` if a subset could be empty.
    pub fn new(counts: Vec<usize>, drop: usize) -> Option<Self> {
        (counts.iter().sum::<usize>() > drop).then_some(Self { counts, drop })
    }

    /// A count for each value, also for those that this view lacks.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// How many copies of `value` it holds. A number beyond the values is none of them.
    pub fn count(&self, value: Value) -> usize {
        self.counts.get(value.0).copied().unwrap_or(0)
    }

    pub fn drop(&self) -> usize {
        self.drop
    }

    /// The size of its smallest subsets.
    pub fn kept(&self) -> usize {
        self.counts.iter().sum::<usize>() - self.drop
    }

    /// The values that it holds, in order.
    pub fn values(&self) -> Vec<Value> {
        (0..self.counts.len()).map(Value).filter(|&value| self.count(value) > 0).collect()
    }
}
