//! The replay of minimum-diameter averaging: an output is within δ of the mean of a subset whose
//! diameter is within 2δ of the least.

use num_bigint::BigInt;

use super::balls::View;
use super::flaw::{Flaw, require};
use super::frac::{Frac, roots_at_most};
use super::space::{Mix, Space};
use crate::certificate::execution::{Average, Branch};

pub struct Averages<'a> {
    space: &'a Space<'a>,
    view: &'a View,
    size: usize,
    output: usize,
    evidence: &'a Average,
    /// The least squared diameter.
    least: BigInt,
}

impl<'a> Averages<'a> {
    pub fn new(
        space: &'a Space<'a>,
        view: &'a View,
        output: usize,
        evidence: &'a Average,
    ) -> Result<Self, Flaw> {
        let size = view.counts.iter().sum::<usize>() - view.drop;
        let mut averages = Self { space, view, size, output, evidence, least: BigInt::ZERO };
        averages.least = averages.diameter(&evidence.least)?;
        if averages.least > BigInt::ZERO {
            averages.refute(
                &evidence.narrower,
                |distance| *distance >= averages.least,
                |_| false,
            )?;
        }
        Ok(averages)
    }

    pub fn holds(&self, delta: &Frac) -> Result<bool, Flaw> {
        let chosen = &self.evidence.chosen;
        Ok(!self.too_wide(&self.diameter(chosen)?, delta) && !self.too_far(chosen, delta))
    }

    pub fn fails(&self, delta: &Frac) -> Result<bool, Flaw> {
        self.refute(
            &self.evidence.closer,
            |distance| self.too_wide(distance, delta),
            |subset| self.too_far(subset, delta),
        )?;
        Ok(true)
    }

    fn diameter(&self, subset: &[usize]) -> Result<BigInt, Flaw> {
        let within = subset.len() == self.view.counts.len()
            && subset.iter().zip(&self.view.counts).all(|(a, b)| a <= b);
        require(within && subset.iter().sum::<usize>() == self.size, Flaw::Subset)?;
        let members = || (0..subset.len()).filter(|&value| subset[value] > 0);
        Ok(members()
            .flat_map(|i| members().map(move |j| self.space.distance(i, j)))
            .max()
            .cloned()
            .unwrap_or_default())
    }

    fn too_wide(&self, distance: &BigInt, delta: &Frac) -> bool {
        let slip = || self.space.scaled(&(delta + delta).squared());
        *distance > self.least
            && !roots_at_most(
                [&Frac::whole(distance.clone()), &Frac::zero()],
                [&Frac::whole(self.least.clone()), &slip()],
            )
    }

    fn too_far(&self, subset: &[usize], delta: &Frac) -> bool {
        let mean = Mix::new(
            subset
                .iter()
                .enumerate()
                .filter(|(_, count)| **count > 0)
                .map(|(value, &count)| (value, count.into()))
                .collect(),
        );
        mean.distance(self.space, self.output) > self.space.scaled(&delta.squared())
    }

    /// Proves that every subset has two values that are `far` apart, or is `excused`.
    ///
    /// Each open case is a least and a most count for each value. A distance of 0 is never far.
    fn refute(
        &self,
        proof: &[Branch],
        far: impl Fn(&BigInt) -> bool,
        excused: impl Fn(&[usize]) -> bool,
    ) -> Result<(), Flaw> {
        let values = self.view.counts.len();
        let apart = |i: usize, j: usize| far(self.space.distance(i, j));
        let mut open = vec![(vec![0; values], self.view.counts.clone())];
        for branch in proof {
            let (mut least, mut most) = open.pop().ok_or(Flaw::Branch)?;
            let (sure, mut possible): (usize, usize) = (least.iter().sum(), most.iter().sum());
            let closed = match *branch {
                Branch::Split(value, count) => {
                    require(
                        value < values && (least[value]..most[value]).contains(&count),
                        Flaw::Branch,
                    )?;
                    let (mut raised, mut thinned) = (least.clone(), most.clone());
                    raised[value] = count + 1;
                    (0..values)
                        .filter(|&other| most[other] > 0 && apart(value, other))
                        .for_each(|other| thinned[other] = 0);
                    most[value] = count;
                    open.extend([(raised, thinned), (std::mem::take(&mut least), most)]);
                    true
                }
                Branch::Short(ref pairs) => {
                    for &[i, j] in pairs {
                        require(i.max(j) < values && apart(i, j), Flaw::Branch)?;
                        // Each value is charged once: in a later pair it counts as 0.
                        possible -= std::mem::take(&mut most[i]).min(std::mem::take(&mut most[j]));
                    }
                    possible < self.size || sure > self.size
                }
                Branch::Mean => {
                    (sure == self.size && excused(&least))
                        || (possible == self.size && excused(&most))
                }
            };
            require(closed, Flaw::Branch)?;
        }
        require(open.is_empty(), Flaw::Branch)
    }
}
