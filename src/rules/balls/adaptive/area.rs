//! An intersection of balls, and its farthest point from any other.
//!
//! The farthest point is a vertex, or the point of a spherical face that lies opposite. Faces are
//! kept for the *outline*, the intersection of the balls taken in so far. A farthest point of the
//! outline that lies in all balls is one of the area; otherwise the ball that it misses most is
//! taken in. Most balls never are.

use rustc_hash::FxHashSet;

use super::ball::Ball;
use super::face::{Balls, Face};
use super::fixed::{Guess, Precision, distance_squared};
use crate::exact::{Integer, Vector};
use crate::geometry::{Budget, OutOfBudget};

/// A point, and its squared distance from the one that was asked about.
pub(super) struct Far {
    pub point: Vector,
    pub distance_squared: Integer,
}

/// A face of the outline.
pub(super) struct Patch {
    pub face: Face,
    /// The face's sample, as long as that is in the outline.
    pub sample: Option<(Vector, Guess)>,
}

pub(super) struct Area<'a> {
    pub precision: Precision,
    balls: Vec<Ball>,
    taken: Vec<usize>,
    waiting: Vec<usize>,
    /// Vertices first, and each face before those that it bounds.
    patches: Vec<Patch>,
    budget: &'a mut Budget,
}

impl<'a> Area<'a> {
    /// The first ball is the unit ball, and all of them hold the origin.
    pub fn new(precision: Precision, balls: Vec<Ball>, budget: &'a mut Budget) -> Self {
        let mut area = Self {
            precision,
            taken: vec![0],
            waiting: (1..balls.len()).collect(),
            patches: Vec::new(),
            balls,
            budget,
        };
        let faces = Face::boundary(0, &area.balls[0], precision);
        area.patches = faces.into_iter().map(|face| area.patch(face)).collect();
        area
    }

    pub fn dimension(&self) -> usize {
        self.balls[0].center.len()
    }

    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// Pays for so many fixed-point products.
    pub fn spend_products(&mut self, products: usize) -> Result<(), OutOfBudget> {
        self.budget.spend(self.precision.cost(products))
    }

    /// Pays for a look, in doubles, at so many faces or balls.
    pub fn spend_looks(&mut self, looks: usize) -> Result<(), OutOfBudget> {
        let d = self.dimension();
        self.budget.spend(1 + (looks * (d + 2) / 96) as u64)
    }

    fn outline(&self) -> impl Iterator<Item = &Ball> {
        self.taken.iter().map(|&ball| &self.balls[ball])
    }

    pub fn outline_may_hold(&self, guess: &Guess) -> bool {
        self.outline().all(|ball| ball.level(guess).0 <= 0.0)
    }

    pub fn outline_holds(&self, point: &[Integer]) -> bool {
        let guess = Guess::of(point, self.precision);
        self.outline_may_hold(&guess) && self.outline().all(|ball| ball.contains(point, &guess))
    }

    fn patch(&self, face: Face) -> Patch {
        let sample = Some(face.sample()).filter(|point| self.outline_holds(point));
        let sample = sample.map(|point| {
            let guess = Guess::of(&point, self.precision);
            (point, guess)
        });
        Patch { face, sample }
    }

    /// A point of the area that is farthest from `from`.
    pub fn farthest(&mut self, from: &[Integer]) -> Result<Far, OutOfBudget> {
        loop {
            let far = self.outline_farthest(from)?;
            if !self.exclude(&far.point)? {
                return Ok(far);
            }
        }
    }

    /// A point of the outline that is farthest from `from`.
    pub fn outline_farthest(&mut self, from: &[Integer]) -> Result<Far, OutOfBudget> {
        self.spend_looks(self.patches.len())?;
        let rough = Guess::of(from, self.precision);
        let (mut candidates, mut reached) = (Vec::new(), 0.0);
        for Patch { face, .. } in &self.patches {
            let guess = face.guess_opposite(&rough);
            let (low, high) = guess.distance(&rough);
            if high >= reached && (face.is_vertex() || self.outline_may_hold(&guess)) {
                candidates.push((high, face));
                if face.is_vertex() {
                    reached = low.max(reached);
                }
            }
        }
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = Far { point: from.to_vec(), distance_squared: Integer::from(-1) };
        let mut products = 0;
        for (high, face) in candidates {
            if high < reached {
                break;
            }
            products += face.products();
            let point = face.opposite(from);
            let distance_squared = distance_squared(&point, from);
            if distance_squared > best.distance_squared
                && (face.is_vertex() || self.outline_holds(&point))
            {
                products += (face.balls.len() + 2) * point.len();
                reached = Guess::of(&point, self.precision).distance(&rough).0;
                best = Far { point, distance_squared };
            }
        }
        assert!(best.distance_squared >= 0, "the outline has a boundary");
        self.spend_products(products)?;
        Ok(best)
    }

    /// Takes in the ball that a point of the outline misses most; `false` if it misses none.
    pub fn exclude(&mut self, point: &[Integer]) -> Result<bool, OutOfBudget> {
        let Some(place) = self.most_missed(point)? else {
            return Ok(false);
        };
        let ball = self.waiting.swap_remove(place);
        self.take(ball)?;
        Ok(true)
    }

    /// Whether a point of the outline is one of the area.
    pub fn holds(&mut self, point: &[Integer]) -> Result<bool, OutOfBudget> {
        Ok(self.most_missed(point)?.is_none())
    }

    /// A place among the waiting balls.
    fn most_missed(&mut self, point: &[Integer]) -> Result<Option<usize>, OutOfBudget> {
        self.spend_looks(self.waiting.len() / 4)?;
        let guess = Guess::of(point, self.precision);
        let level = |&ball: &usize| self.balls[ball].level(&guess);
        let levels: Vec<(f64, f64)> = self.waiting.iter().map(level).collect();
        let sure = levels.iter().map(|level| level.0).fold(0.0, f64::max);
        let mut open: Vec<usize> = (0..levels.len()).collect();
        open.retain(|&place| levels[place].1 >= sure);
        self.spend_products(open.len() * (point.len() + 4))?;
        let excess = |place: usize| Some((self.balls[self.waiting[place]].excess(point)?, place));
        Ok(open.into_iter().filter_map(excess).max().map(|most| most.1))
    }

    fn take(&mut self, index: usize) -> Result<(), OutOfBudget> {
        self.spend_looks(8 * self.patches.len())?;
        let crossed = self.crossed_by(&self.balls[index]);
        let products = |&place: &usize| 6 * self.patches[place].face.products();
        self.spend_products(crossed.iter().map(products).sum())?;

        let ball = &self.balls[index];
        let mut faces = Face::boundary(index as u32, ball, self.precision);
        for place in crossed {
            faces.extend(self.patches[place].face.cut(index as u32, ball));
        }
        // New faces lie on the new sphere, and need only be held against the earlier ones.
        let fresh: Vec<Patch> = faces.into_iter().map(|face| self.patch(face)).collect();
        for patch in &mut self.patches {
            patch.sample.take_if(|(point, guess)| !ball.contains(point, guess));
        }
        self.patches.extend(fresh);
        self.patches.sort_by_key(|patch| patch.face.axes.len());
        self.taken.push(index);

        // A sphere that meets the outline lies in it wholly, or leaves it through a smaller face.
        let mut alive = self.with_bounded(|patch| patch.sample.is_some()).into_iter();
        self.patches.retain(|_| alive.next() == Some(true));
        Ok(())
    }

    /// The places of the faces, other than vertices, that may reach out of `ball`.
    fn crossed_by(&self, ball: &Ball) -> Vec<usize> {
        let center = Guess::of(&ball.center, self.precision);
        let reaching = self.with_bounded(|patch| {
            let far = patch.face.guess_opposite(&center);
            ball.level(&far).1 >= 0.0 && self.outline_may_hold(&far)
        });
        (0..reaching.len())
            .filter(|&place| reaching[place] && !self.patches[place].face.is_vertex())
            .collect()
    }

    /// For each face, whether it or a face on its boundary is `marked`.
    fn with_bounded(&self, marked: impl Fn(&Patch) -> bool) -> Vec<bool> {
        let mut bounded = FxHashSet::<Balls>::default();
        let visit = |patch: &Patch| {
            let balls = &patch.face.balls;
            let found = bounded.contains(balls) || marked(patch);
            for gone in (0..balls.len()).filter(|_| found) {
                let mut rest = balls.clone();
                rest.remove(gone);
                bounded.insert(rest);
            }
            found
        };
        self.patches.iter().map(visit).collect()
    }
}
