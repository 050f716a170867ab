//! Integer linear systems, solved modulo many primes and put together by Chinese remainders.
//!
//! For k unknowns and entries of b bits it takes O(k⁴b) machine operations, where fraction-free
//! elimination takes O(k³) products of numbers with k·b bits.

use std::sync::Mutex;

use malachite::base::num::arithmetic::traits::ModInverse;
use malachite::base::num::factorization::traits::IsPrime;
use rayon::prelude::*;

use crate::exact::prelude::*;
use crate::exact::{Integer, Natural, bits};

/// The primes lie just below `2^PRIME_BITS`, so a `u128` holds the sum of `RUN` products of one with a limb.
const PRIME_BITS: u64 = 58;
const RUN: usize = 63;

fn primes(count: usize) -> Vec<u64> {
    static KNOWN: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let (missing, below) =
        (count.saturating_sub(known.len()), known.last().copied().unwrap_or(1 << PRIME_BITS));
    known.extend(
        (0..below)
            .rev()
            .filter(|candidate| candidate % 2 == 1 && candidate.is_prime())
            .take(missing),
    );
    known[..count].to_vec()
}

/// Arithmetic modulo a prime.
#[derive(Clone, Copy)]
struct Field(u64);

impl Field {
    /// `Σ a·b`, where each `b` is reduced.
    fn dot(self, a: &[u64], b: &[u64]) -> u64 {
        a.chunks(RUN).zip(b.chunks(RUN)).fold(0, |sum, (a, b)| {
            let run: u128 = a.iter().zip(b).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum();
            ((run + u128::from(sum)) % u128::from(self.0)) as u64
        })
    }

    fn times(self, a: u64, b: u64) -> u64 {
        self.dot(&[a], &[b])
    }

    fn minus(self, a: u64, b: u64) -> u64 {
        if a >= b { a - b } else { a + self.0 - b }
    }

    /// The unknowns times the determinant, and last the determinant, by Doolittle's elimination.
    fn solve(self, rows: &[Vec<Integer>], limbs: usize) -> Option<Vec<u64>> {
        let base = ((1u128 << 64) % u128::from(self.0)) as u64;
        let powers: Vec<u64> =
            std::iter::successors(Some(1), |&x| Some(self.times(x, base))).take(limbs).collect();
        let residue = |x: &Integer| {
            let size = self.dot(x.unsigned_abs_ref().as_limbs_asc(), &powers);
            if *x < 0 { self.minus(0, size) } else { size }
        };
        let k = rows.len();
        // The columns of the upper factor, and the inverses of its diagonal.
        let (mut upper, mut inverses, mut determinant) = (vec![Vec::new(); k + 1], Vec::new(), 1);
        for (i, row) in rows.iter().enumerate() {
            let mut lower = Vec::with_capacity(i);
            for (j, (entry, column)) in row.iter().zip(&mut upper).enumerate() {
                let rest = self.minus(residue(entry), self.dot(&lower, column));
                if j < i { lower.push(self.times(rest, inverses[j])) } else { column.push(rest) }
            }
            inverses.push(Some(upper[i][i]).filter(|pivot| *pivot != 0)?.mod_inverse(self.0)?);
            determinant = self.times(determinant, upper[i][i]);
        }
        let mut x = vec![0; k];
        for i in (0..k).rev() {
            let row: Vec<u64> = upper[i + 1..k].iter().map(|column| column[i]).collect();
            x[i] = self.times(self.minus(upper[k][i], self.dot(&row, &x[i + 1..])), inverses[i]);
        }
        Some(x.into_iter().chain([1]).map(|x| self.times(x, determinant)).collect())
    }
}

/// The Chinese remainder theorem for one list of primes, prepared for many numbers.
struct Remainders {
    /// The primes, the products of their pairs, and so on up to the product of all.
    levels: Vec<Vec<Natural>>,
    /// For each prime, the inverse of the product of the others.
    inverses: Vec<(Field, u64)>,
}

impl Remainders {
    fn new(primes: &[u64]) -> Option<Self> {
        let pairs = |level: &Vec<Natural>| {
            (level.len() > 1).then(|| level.chunks(2).map(|pair| pair.iter().product()).collect())
        };
        let levels = Vec::from_iter(std::iter::successors(
            Some(primes.iter().map(|&prime| prime.into()).collect()),
            pairs,
        ));
        let all = levels.last()?.first()?;
        let inverse = |&prime: &u64| {
            let others = all.div_exact(Natural::from(prime)) % Natural::from(prime);
            Some((Field(prime), u64::try_from(&others).ok()?.mod_inverse(prime)?))
        };
        let inverses = primes.par_iter().map(inverse).collect::<Option<_>>()?;
        Some(Self { levels, inverses })
    }

    /// The integer of least size with these residues.
    fn lift(&self, residues: impl Iterator<Item = u64>) -> Integer {
        let mut sums: Vec<Natural> = residues
            .zip(&self.inverses)
            .map(|(x, &(field, inverse))| field.times(x, inverse).into())
            .collect();
        for level in &self.levels {
            let join = |pair: (&[Natural], &[Natural])| match pair {
                ([a, b], [left, right]) => a * right + b * left,
                (alone, _) => alone[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(join).collect();
        }
        let all = &self.levels[self.levels.len() - 1][0];
        let x = &sums[0] % all;
        if (&x << 1u32) > *all { -(all - x) } else { x.into() }
    }
}

/// Solves k equations, each of k coefficients and a right-hand side. Returns the numerators and the
/// absolute value of the determinant, or `None` if a leading minor may be zero.
pub(super) fn solve(rows: &[Vec<Integer>]) -> Option<(Vec<Integer>, Integer)> {
    let limbs = rows.iter().map(bits).max()?.div_ceil(64) as usize;
    // By Hadamard's inequality no minor exceeds the product of the rows' lengths.
    let slack = u64::from((rows.len() + 1).ilog2()) / 2 + 1;
    let bits = rows.iter().map(|row| bits(row) + slack).sum::<u64>() + 1;
    let primes = primes(bits.div_ceil(PRIME_BITS - 1) as usize);
    let residues: Vec<Vec<u64>> =
        primes.par_iter().map(|&prime| Field(prime).solve(rows, limbs)).collect::<Option<_>>()?;
    let remainders = Remainders::new(&primes)?;
    let lift = |i: usize| remainders.lift(residues.iter().map(|all| all[i]));
    let mut numerators: Vec<Integer> = (0..=rows.len()).into_par_iter().map(lift).collect();
    if numerators[rows.len()] < 0 {
        numerators.iter_mut().for_each(|x| *x = -&*x);
    }
    numerators.pop().map(|determinant| (numerators, determinant))
}
