//! A view with all that a rule may use of it: the values, their weights, and which is one's own.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::{Numbering, Parameter, Rule};

/// Senders that a rule cannot tell apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Class {
    pub value: usize,
    /// That of each sender, which is positive. Only the ratios of weights matter.
    pub weight: BigInt,
    /// At least 1.
    pub count: usize,
}

/// A view whose values are all finite. Checker, certificate and verifier number its classes alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Intake {
    /// By value, and then by weight.
    pub classes: Vec<Class>,
    /// For a rule that treats it apart, the process's own value. It is among the classes.
    pub own: Option<usize>,
}

impl Intake {
    /// A single view with so many copies of each value. Value 0, that of its first row, is one's own.
    pub fn of_counts(rule: Rule, counts: &[usize]) -> Self {
        let sent = counts.iter().enumerate().filter(|(_, count)| **count > 0);
        let classes = sent.map(|(value, &count)| Class { value, weight: BigInt::one(), count });
        Self { classes: classes.collect(), own: rule.takes(Parameter::OwnValue).then_some(0) }
    }

    /// What `rule` makes use of in `process`, unless that is unknown or not all finite.
    pub fn of(rule: Rule, round: &Numbering, process: usize) -> Option<Self> {
        let messages = round.received(process).ok()?;
        let mut counts = BTreeMap::<(usize, BigRational), usize>::new();
        for message in &messages {
            let stated = round.round.of(message.sender)[0].weight.clone();
            let weight = stated.filter(|_| rule.takes(Parameter::Weights));
            *counts.entry((message.value?, weight.unwrap_or_else(One::one))).or_default() += 1;
        }
        let mut own = None;
        if rule.takes(Parameter::OwnValue) {
            let value = *own.insert(round.value_of(process)?);
            // It counts once, whether or not the view lists it.
            if messages.iter().all(|message| message.sender != process) {
                *counts.entry((value, One::one())).or_default() += 1;
            }
        }
        let common = counts.keys().fold(BigInt::one(), |common, key| common.lcm(key.1.denom()));
        let class = |((value, weight), count): ((usize, BigRational), usize)| Class {
            value,
            weight: &common / weight.denom() * weight.numer(),
            count,
        };
        Some(Self { classes: counts.into_iter().map(class).collect(), own })
    }

    /// The number N of its senders.
    pub fn size(&self) -> usize {
        self.classes.iter().map(|class| class.count).sum()
    }

    /// The value of each sender.
    pub fn values(&self) -> impl Iterator<Item = usize> + Clone {
        self.classes.iter().flat_map(|class| std::iter::repeat_n(class.value, class.count))
    }

    /// Each distinct value, in order, with the weight of all its senders together.
    pub fn masses(&self) -> Vec<(usize, BigInt)> {
        let mass = |same: &[Class]| same.iter().map(|class| &class.weight * class.count).sum();
        let by_value = self.classes.chunk_by(|a, b| a.value == b.value);
        by_value.map(|same| (same[0].value, mass(same))).collect()
    }
}
