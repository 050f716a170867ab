//! Which senders a rule of Krum's kind may pick. `verify/rules/krum` defines ties and their order.

use rustc_hash::FxHashSet;

use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, root_sum_at_most};
use crate::findings::RoundTolerance;
use crate::findings::tolerance::{Level, spacing_at};
use crate::geometry::{Budget, OutOfBudget, Table};
use crate::trace::limits::MAX_SELECTIONS;
use crate::trace::{Intake, Setting};

/// The classes of some senders, in the order in which they were picked.
pub(super) type Picks = Vec<usize>;

/// Why a search for picks has no answer.
pub(super) enum GaveUp {
    Budget,
    /// There are more ways to break ties than the verifier goes through.
    Ties,
}

/// When a score counts as no more than the least: `√score ≤ √(growth·least) + √(k·slack)`.
pub(super) struct Ties {
    growth: Rational,
    /// In the space's unit.
    slack: Rational,
}

impl Ties {
    pub const EXACT: Self = Self { growth: Rational::ONE, slack: Rational::ZERO };

    pub fn at(level: Level, tolerances: &RoundTolerance, table: &Table) -> Self {
        let Level::Ulps(ulps) = level else { return Self::EXACT };
        let d = table.space.dimension();
        let ulps_at = |exponent| spacing_at(tolerances.of_scores, exponent) * Rational::from(ulps);
        let epsilon = ulps_at(Some(0)) * Rational::from(1 + d.isqrt() / 16);
        let slack =
            ((&tolerances.length.allowance).square() << 2u32) + ulps_at(None) * Rational::from(d);
        Self {
            growth: (epsilon + Rational::ONE).square(),
            slack: slack * table.space.scale().square(),
        }
    }

    /// The same, if each squared distance may also be off by `error`, in the space's unit.
    pub fn widened(self, error: Rational) -> Self {
        Self { slack: self.slack + (error << 1u32), ..self }
    }

    fn allow(&self, score: &Integer, least: &Integer, neighbors: usize) -> bool {
        score <= least
            || root_sum_at_most(
                [&score.into(), &Rational::ZERO],
                [
                    &(&self.growth * Rational::from(least)),
                    &(&self.slack * Rational::from(neighbors)),
                ],
            )
    }
}

/// Those that are left after some picks.
pub(super) struct Field {
    left: Vec<usize>,
    /// The scores and classes, the best first.
    pub standings: Vec<(Integer, usize)>,
    pub neighbors: usize,
}

pub(super) struct Election<'a> {
    table: &'a Table<'a>,
    intake: &'a Intake,
    seats: usize,
    neighbors: usize,
    rescores: bool,
    /// For each class, all classes by their distance from it.
    nearest: Vec<Vec<usize>>,
    first_standings: Vec<(Integer, usize)>,
}

impl<'a> Election<'a> {
    /// With `rescores`, those left are scored again after each pick, with one neighbour fewer.
    pub fn new(
        table: &'a Table<'a>,
        setting: &Setting,
        intake: &'a Intake,
        seats: usize,
        rescores: bool,
    ) -> Self {
        let neighbors = setting.tuning.neighbors.unwrap_or_else(|| intake.size() - setting.t - 2);
        let by_distance = |from: usize| {
            let distances = table.exact(intake.classes[from].value);
            let mut classes = Vec::from_iter(0..intake.classes.len());
            classes.sort_by_key(|&class| &distances[intake.classes[class].value]);
            classes
        };
        let nearest = (0..intake.classes.len()).map(by_distance).collect();
        let mut election = Self {
            table,
            intake,
            seats,
            neighbors,
            rescores,
            nearest,
            first_standings: Vec::new(),
        };
        election.first_standings = election.standings(&election.left_after(&[]), neighbors);
        election
    }

    fn left_after(&self, picks: &[usize]) -> Vec<usize> {
        let mut left = Vec::from_iter(self.intake.classes.iter().map(|class| class.count));
        picks.iter().for_each(|&class| left[class] -= 1);
        left
    }

    fn standings(&self, left: &[usize], neighbors: usize) -> Vec<(Integer, usize)> {
        let score = |class: usize| {
            let distances = self.table.exact(self.intake.classes[class].value);
            let senders = self.nearest[class]
                .iter()
                .flat_map(|&other| std::iter::repeat_n(other, left[other]));
            // The nearest of all is the sender itself.
            senders
                .take(neighbors + 1)
                .map(|other| &distances[self.intake.classes[other].value])
                .sum()
        };
        let classes = (0..left.len()).filter(|&class| left[class] > 0);
        let mut standings = Vec::from_iter(classes.map(|class| (score(class), class)));
        standings.sort_unstable();
        standings
    }

    pub fn field(&self, picks: &[usize]) -> Field {
        let left = self.left_after(picks);
        if self.rescores {
            let neighbors = self.neighbors.saturating_sub(picks.len()).max(1);
            return Field { standings: self.standings(&left, neighbors), left, neighbors };
        }
        let standings = self.first_standings.iter().filter(|(_, class)| left[*class] > 0);
        Field { standings: standings.cloned().collect(), left, neighbors: self.neighbors }
    }

    /// The picks of an exact rule that prefers the first of equals.
    pub fn best(&self) -> Picks {
        let mut picks = Vec::new();
        while picks.len() < self.seats {
            picks.push(self.field(&picks).standings[0].1);
        }
        picks
    }

    /// The test of whether `picks` are legal, for any ties.
    pub fn legality(&self, picks: &[usize]) -> impl Fn(&Ties) -> bool + use<> {
        let contest = |place: usize| {
            let Field { standings, neighbors, .. } = self.field(&picks[..place]);
            let own = standings
                .iter()
                .find(|(_, class)| *class == picks[place])
                .expect("a pick is among those left");
            (own.0.clone(), standings[0].0.clone(), neighbors)
        };
        let contests = Vec::from_iter((0..picks.len()).map(contest));
        move |ties| {
            contests.iter().all(|(score, least, neighbors)| ties.allow(score, least, *neighbors))
        }
    }

    fn successors(&self, picks: &[usize], ties: &Ties) -> Vec<usize> {
        let Field { left, standings, neighbors } = self.field(picks);
        let is_tied =
            |(score, _): &&(Integer, usize)| ties.allow(score, &standings[0].0, neighbors);
        let tied = Vec::from_iter(standings.iter().take_while(is_tied));
        let last = picks
            .last()
            .and_then(|last| self.first_standings.iter().find(|(_, class)| class == last));
        // With fixed scores each set is made in one order only, and no pick leads to a dead end.
        let is_viable = |place: usize| {
            let rest: usize = tied[place..].iter().map(|(_, class)| left[*class]).sum();
            last.is_none_or(|last| last <= tied[place])
                && (place == 0 || picks.len() + rest >= self.seats)
        };
        let places = (0..tied.len()).filter(|&place| self.rescores || is_viable(place));
        places.map(|place| tied[place].1).collect()
    }

    /// The first legal picks that `explain` an output, the best scores first.
    pub fn find(
        &self,
        ties: &Ties,
        budget: &mut Budget,
        mut explain: impl FnMut(&[usize]) -> bool,
    ) -> Result<Option<Picks>, GaveUp> {
        let classes = self.intake.classes.len() as u64;
        let cost = 1 + if self.rescores { classes * classes / 64 } else { classes / 16 };
        let mut seen = FxHashSet::<Picks>::default();
        let mut open: Vec<Picks> = vec![Vec::new()];
        while let Some(picks) = open.pop() {
            budget.spend(cost).map_err(|OutOfBudget| GaveUp::Budget)?;
            if picks.len() == self.seats {
                if explain(&picks) {
                    return Ok(Some(picks));
                }
                continue;
            }
            for class in self.successors(&picks, ties).into_iter().rev() {
                let longer = [&picks[..], &[class]].concat();
                let mut sorted = longer.clone();
                sorted.sort_unstable();
                if seen.insert(sorted) {
                    open.push(longer);
                }
            }
            // The verifier would give up here.
            if seen.len() > MAX_SELECTIONS {
                return Err(GaveUp::Ties);
            }
        }
        Ok(None)
    }
}
