//! The inner products of some vectors, added up over blocks of coordinates.
//!
//! The digits of a vector take more memory than its floats. So for a few long vectors none are kept:
//! each block is read once, for the products of all pairs.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use num_bigint::BigInt;

use super::blocks::{BLOCK, blocks, over_blocks};
use super::digits::{Digits, MAX_DIMENSION};
use crate::trace::memory::LONG;

const _: () = assert!(BLOCK <= MAX_DIMENSION);

/// In a part with more vectors than this, most pairs are never asked for.
const FEW: usize = 128;

/// `⟨u, v⟩` under the key (u, v), where u ≤ v.
type Known = BTreeMap<(usize, usize), BigInt>;

/// Whether the digits of so many vectors are kept.
pub fn keeps_digits(count: usize, dimension: usize) -> bool {
    dimension < LONG || count > FEW
}

pub struct Products {
    dimension: usize,
    kept: Kept,
}

enum Kept {
    /// Those of each vector's blocks, once they are needed.
    Digits(Vec<OnceLock<Vec<Digits>>>),
    /// The products so far, and for each vector all those of its part.
    Products { known: Mutex<Known>, parts: Vec<Range<usize>> },
}

impl Products {
    /// The vectors come in parts of these sizes, such as the values of several rounds.
    pub fn new(sizes: &[usize], dimension: usize) -> Self {
        let mut parts = Vec::new();
        for size in sizes {
            let part = parts.len()..parts.len() + size;
            parts.resize(part.end, part);
        }
        let kept = match sizes.iter().any(|&size| keeps_digits(size, dimension)) {
            true => Kept::Digits(vec![OnceLock::new(); parts.len()]),
            false => Kept::Products { known: Mutex::default(), parts },
        };
        Self { dimension, kept }
    }

    /// `⟨u, v⟩`. `read` gives some coordinates of a vector.
    pub fn of(
        &self,
        u: usize,
        v: usize,
        read: impl Fn(usize, Range<usize>) -> Digits + Sync,
    ) -> BigInt {
        match &self.kept {
            Kept::Digits(digits) => {
                let read_all =
                    |w: usize| blocks(self.dimension).map(|axes| read(w, axes)).collect();
                let [u, v] = [u, v].map(|w| digits[w].get_or_init(|| read_all(w)));
                u.iter().zip(v).map(|(u, v)| u.inner_product(v)).sum()
            }
            Kept::Products { known, parts } => {
                let mut known = known.lock().expect("a panic ends the verifier");
                let pair = (u.min(v), u.max(v));
                if !known.contains_key(&pair) {
                    known.extend(self.between(&parts[u], &parts[v], read));
                }
                known[&pair].clone()
            }
        }
    }

    /// `⟨u, v⟩`, `⟨u, u⟩` and `⟨v, v⟩` for all u and v from two parts.
    fn between(
        &self,
        left: &Range<usize>,
        right: &Range<usize>,
        read: impl Fn(usize, Range<usize>) -> Digits + Sync,
    ) -> Known {
        let pairs = left.clone().flat_map(|u| right.clone().map(move |v| (u.min(v), u.max(v))));
        let own = left.clone().chain(right.clone()).map(|w| (w, w));
        let pairs = BTreeSet::from_iter(pairs.chain(own));
        let in_block = |axes: Range<usize>| {
            let block = vec![OnceCell::new(); left.end.max(right.end)];
            let digits = |w: usize| block[w].get_or_init(|| read(w, axes.clone()));
            Vec::from_iter(pairs.iter().map(|&(u, v)| digits(u).inner_product(digits(v))))
        };
        let add =
            |a: Vec<BigInt>, b: Vec<BigInt>| a.into_iter().zip(b).map(|(x, y)| x + y).collect();
        let sums = over_blocks(self.dimension, in_block, add);
        pairs.into_iter().zip(sums).collect()
    }
}
