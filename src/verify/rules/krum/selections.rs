//! Which senders a rule of Krum's kind may pick.
//!
//! A sender's *score* is the sum of its squared distances to its k nearest others. The rule picks a
//! sender of the least score, or one that ties with it, and goes on among those that are left.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use crate::trace::limits::MAX_SELECTIONS;
use crate::trace::{Intake, Setting};
use crate::verify::arithmetic::{Fraction, Space, Value, root_at_most};
use crate::verify::obligations::Delta;

/// The classes of the senders picked so far, in order.
pub type Picks = Vec<usize>;

pub struct Election<'a> {
    space: &'a Space<'a>,
    intake: &'a Intake,
    /// How many are picked in all.
    seats: usize,
    /// k before the first pick.
    neighbors: usize,
    /// Whether those that are left are scored again after each pick, with one neighbour fewer.
    rescores: bool,
    /// For each class, all classes by their distance from it.
    nearest: Vec<Vec<usize>>,
    /// The scores before the first pick.
    first_scores: Vec<BigInt>,
}

/// The senders that are left after some picks.
struct Field {
    /// How many of each class.
    left: Vec<usize>,
    scores: Vec<BigInt>,
    neighbors: usize,
}

impl<'a> Election<'a> {
    pub fn new(
        space: &'a Space<'a>,
        setting: &Setting,
        intake: &'a Intake,
        seats: usize,
        rescores: bool,
    ) -> Self {
        let neighbors = setting.tuning.neighbors.unwrap_or_else(|| intake.size() - setting.t - 2);
        let mut election = Self {
            space,
            intake,
            seats,
            neighbors,
            rescores,
            nearest: Vec::new(),
            first_scores: Vec::new(),
        };
        let classes = 0..intake.classes.len();
        for class in classes.clone() {
            let mut others = Vec::from_iter(classes.clone());
            others.sort_by_key(|&other| election.distance_squared(class, other));
            election.nearest.push(others);
        }
        election.first_scores = election.scores(&election.left_after(&[]), neighbors);
        election
    }

    fn distance_squared(&self, a: usize, b: usize) -> &'a BigInt {
        let [a, b] = [a, b].map(|class| Value(self.intake.classes[class].value));
        self.space.distance_squared(a, b)
    }

    fn left_after(&self, picks: &[usize]) -> Vec<usize> {
        let mut left = Vec::from_iter(self.intake.classes.iter().map(|class| class.count));
        picks.iter().for_each(|&class| left[class] -= 1);
        left
    }

    /// For a class that has a sender left, its score. The nearest sender is itself, at distance 0.
    fn scores(&self, left: &[usize], neighbors: usize) -> Vec<BigInt> {
        let score = |class: usize| {
            let senders = self.nearest[class]
                .iter()
                .flat_map(|&other| std::iter::repeat_n(other, left[other]));
            senders.take(neighbors + 1).map(|other| self.distance_squared(class, other)).sum()
        };
        (0..left.len()).map(score).collect()
    }

    fn field(&self, picks: &[usize]) -> Field {
        let left = self.left_after(picks);
        if !self.rescores {
            return Field { left, scores: self.first_scores.clone(), neighbors: self.neighbors };
        }
        let neighbors = self.neighbors.saturating_sub(picks.len()).max(1);
        Field { scores: self.scores(&left, neighbors), left, neighbors }
    }

    /// Whether rounding may take `score` to be no more than `least`. This is monotone in both.
    ///
    /// A sum of squares of differences has a small *relative* error, wherever the origin lies. So
    /// √score ≤ (1 + ε)·√least + slack. What only cancellation explains is no tie.
    fn ties(&self, field: &Field, score: &BigInt, least: &BigInt, delta: &Delta) -> bool {
        if score <= least {
            return true;
        }
        let d = self.space.dimension();
        let k = Fraction::whole(field.neighbors);
        // The rounding errors of a sum of d squares grow like √d.
        let epsilon = delta.score_ulps_at(&Fraction::one()) * Fraction::whole(1 + d.isqrt() / 16);
        // `atol` and `rtol` may move both ends of each distance, and each square may underflow.
        let moved_squared = Fraction::whole(4) * delta.allowance.squared();
        let underflow = Fraction::whole(d) * delta.score_ulps_at(&Fraction::zero());
        let slack_squared = self.space.scaled(&(k * (moved_squared + underflow)));
        let bound = Fraction::whole(least.clone()) * (Fraction::one() + epsilon).squared();
        root_at_most(&Fraction::whole(score.clone()), [&bound, &slack_squared])
    }

    /// The classes that have a sender left, the best first.
    fn standings(field: &Field) -> Vec<usize> {
        let mut classes =
            Vec::from_iter((0..field.left.len()).filter(|&class| field.left[class] > 0));
        classes.sort_by_key(|&class| (&field.scores[class], class));
        classes
    }

    /// Whether `picks` fills the seats, and each pick ties with the best of those then left.
    pub fn allows(&self, picks: &[usize], delta: &Delta) -> bool {
        let is_legal = |place: usize| {
            let field = self.field(&picks[..place]);
            let standings = Self::standings(&field);
            standings.contains(&picks[place])
                && self.ties(
                    &field,
                    &field.scores[picks[place]],
                    &field.scores[standings[0]],
                    delta,
                )
        };
        picks.len() == self.seats && (0..self.seats).all(is_legal)
    }

    /// The picks that may follow `picks`.
    ///
    /// Where scores do not change, a legal set is legal in the order of its scores too, so only that
    /// order is tried. There, whoever is passed over stays the best of those left. All further picks
    /// must tie with it, and if too few do, nothing may be passed over.
    fn successors(&self, picks: &[usize], delta: &Delta) -> Vec<usize> {
        let field = self.field(picks);
        let standings = Self::standings(&field);
        let least = &field.scores[standings[0]];
        let is_tied = |&class: &usize| self.ties(&field, &field.scores[class], least, delta);
        let tied = Vec::from_iter(standings.iter().copied().take_while(is_tied));
        if self.rescores {
            return tied;
        }
        let rank = |class: usize| (&field.scores[class], class);
        let is_viable = |place: usize| {
            let enough = || {
                tied[place..].iter().map(|&class| field.left[class]).sum::<usize>()
                    >= self.seats - picks.len()
            };
            picks.last().is_none_or(|&last| rank(last) <= rank(tied[place]))
                && (place == 0 || enough())
        };
        (0..tied.len()).filter(|&place| is_viable(place)).map(|place| tied[place]).collect()
    }

    /// Whether `is_wrong` holds of every legal set of picks. It is `false` if there are too many.
    pub fn all(&self, delta: &Delta, is_wrong: impl Fn(&[usize]) -> bool) -> bool {
        // What may follow depends only on who was picked, and not on the order.
        let mut seen = BTreeSet::<Picks>::new();
        let mut open: Vec<Picks> = vec![Vec::new()];
        while let Some(picks) = open.pop() {
            if picks.len() == self.seats {
                if !is_wrong(&picks) {
                    return false;
                }
                continue;
            }
            for class in self.successors(&picks, delta) {
                let longer = [&picks[..], &[class]].concat();
                let mut sorted = longer.clone();
                sorted.sort_unstable();
                if seen.insert(sorted) {
                    open.push(longer);
                }
            }
            if seen.len() > MAX_SELECTIONS {
                return false;
            }
        }
        true
    }
}
