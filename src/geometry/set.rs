//! Sets of values, and views as multisets.

use smallvec::SmallVec;

use crate::trace::{Point, distinct};

/// A set of value indices below a fixed bound. Up to 128 it needs no allocation.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Set(SmallVec<[u64; 2]>);

impl Set {
    pub fn of(bound: usize, members: impl IntoIterator<Item = usize>) -> Self {
        let mut set = Self(smallvec::smallvec![0; bound.div_ceil(64)]);
        members.into_iter().for_each(|member| set.insert(member));
        set
    }

    /// The indices of the `items` that pass `test`, found without a branch for each.
    pub fn by<T>(items: &[T], test: impl Fn(&T) -> bool) -> Self {
        let word = |chunk: &[T]| {
            chunk.iter().rev().fold(0, |word, item| word << 1 | u64::from(test(item)))
        };
        Self(items.chunks(64).map(word).collect())
    }

    pub fn insert(&mut self, member: usize) {
        self.0[member / 64] |= 1 << (member % 64);
    }

    pub fn remove(&mut self, member: usize) {
        self.0[member / 64] &= !(1 << (member % 64));
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, member: usize) -> bool {
        self.0[member / 64] >> (member % 64) & 1 == 1
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    pub fn and(&self, other: &Self) -> Self {
        self.merged(other, |a, b| a & b)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.merged(other, |a, b| a & !b)
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        let (mut words, mut word, mut end) = (self.0.iter(), 0u64, 0);
        std::iter::from_fn(move || {
            while word == 0 {
                (word, end) = (*words.next()?, end + 64);
            }
            let member = end - 64 + word.trailing_zeros() as usize;
            word &= word - 1;
            Some(member)
        })
    }

    /// The set with `combine` applied to each of its words and the other's.
    fn merged(&self, other: &Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let mut words = SmallVec::from_slice(&self.0);
        words.iter_mut().zip(&other.0).for_each(|(a, b)| *a = combine(*a, *b));
        Self(words)
    }
}

impl Clone for Set {
    fn clone(&self) -> Self {
        // The derived one would copy a word at a time, with a capacity check for each.
        Self(SmallVec::from_slice(&self.0))
    }
}

/// A multiset of values, of which a subset may lack `drop`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct View {
    /// How many senders sent each value.
    pub counts: Vec<usize>,
    /// Less than the sum of the counts.
    pub drop: usize,
}

impl View {
    /// The distinct points in order of first appearance, and the view that holds all of `points`.
    pub fn of_points<'a>(
        points: impl IntoIterator<Item = &'a Point>,
        drop: usize,
    ) -> (Vec<&'a Point>, Self) {
        let (values, indices) = distinct(points);
        let mut counts = vec![0; values.len()];
        indices.into_iter().for_each(|value| counts[value] += 1);
        (values, Self { counts, drop })
    }

    /// The values that someone sent.
    pub fn values(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.counts.len()).filter(|&value| self.counts[value] > 0)
    }

    /// The size of the smallest subsets.
    pub fn kept(&self) -> usize {
        self.counts.iter().sum::<usize>() - self.drop
    }
}
