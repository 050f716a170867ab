//! The inner products of some vectors, with little memory however long they are.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

use num_bigint::BigInt;

use super::digits::Digits;
use crate::trace::memory::LONG;

/// Long vectors are multiplied in groups of so many, which stay in the processor's cache.
const GROUP: usize = 32;

/// `⟨u, v⟩` under the key (u, v), where u ≤ v.
type Known = BTreeMap<(usize, usize), BigInt>;

pub struct Products {
    dimension: usize,
    /// Each vector's group.
    groups: Vec<Range<usize>>,
    /// If the vectors are short, the digits of each, once they are needed.
    digits: Vec<OnceCell<Digits>>,
    /// If they are long, the products so far.
    known: RefCell<Known>,
}

impl Products {
    /// The vectors come in parts of these sizes. No group spans two, as few products within a part
    /// may be needed where many between parts are.
    pub fn new(sizes: impl Iterator<Item = usize>, dimension: usize) -> Self {
        let mut groups = Vec::new();
        for size in sizes {
            let end = groups.len() + size;
            while groups.len() < end {
                let group = groups.len()..end.min(groups.len() + GROUP);
                groups.resize(group.end, group);
            }
        }
        let digits = vec![OnceCell::new(); groups.len()];
        Self { dimension, groups, digits, known: RefCell::default() }
    }

    /// `⟨u, v⟩`. `read` gives some coordinates of a vector.
    pub fn of(&self, u: usize, v: usize, read: impl Fn(usize, Range<usize>) -> Digits) -> BigInt {
        if self.dimension < LONG {
            let [u, v] = [u, v].map(|w| self.digits[w].get_or_init(|| read(w, 0..self.dimension)));
            return u.inner_product(v);
        }
        let (u, v) = (u.min(v), u.max(v));
        let mut known = self.known.borrow_mut();
        if !known.contains_key(&(u, v)) {
            known.extend(self.between(&self.groups[u], &self.groups[v], read));
        }
        known[&(u, v)].clone()
    }

    /// `⟨u, v⟩` for all u and v from two groups, and for u = v, added up over blocks of coordinates.
    fn between(
        &self,
        left: &Range<usize>,
        right: &Range<usize>,
        read: impl Fn(usize, Range<usize>) -> Digits,
    ) -> Known {
        let pairs = left
            .clone()
            .flat_map(|u| right.clone().flat_map(move |v| [(u.min(v), u.max(v)), (u, u), (v, v)]));
        let mut sums = BTreeMap::from_iter(pairs.map(|pair| (pair, BigInt::ZERO)));
        for start in (0..self.dimension).step_by(LONG) {
            let axes = start..self.dimension.min(start + LONG);
            let block = vec![OnceCell::new(); self.digits.len()];
            let digits = |w: usize| block[w].get_or_init(|| read(w, axes.clone()));
            for ((u, v), sum) in &mut sums {
                *sum += digits(*u).inner_product(digits(*v));
            }
        }
        sums
    }
}
