//! The sketches that keep the promises of a model, and a random one of them.

use rand::RngExt;
use rand::seq::{IteratorRandom, SliceRandom};

use super::sketch::{Group, Place, Role, Sketch, Views};
use super::symmetry::Symmetry;
use crate::engine::random::{Rng, exponential, gaussian};
use crate::geometry::rough::Coordinates;
use crate::trace::{Model, Setting, two_to};

/// With more groups than this, a view could have too many candidates for a quick judgement.
pub(super) const MOST_GROUPS: usize = 12;

/// The sketches to search among.
pub(super) struct Outline<'a> {
    pub setting: &'a Setting,
    pub faulty: usize,
    /// The most views of a sketch.
    pub views: usize,
    /// Whether a round's outputs go on to a next round.
    pub has_rounds: bool,
    /// If so, the fewest correct processes that have each view.
    pub least_audience: usize,
    /// Whether every view has all correct values, although the model does not promise it.
    pub hears_all_correct: bool,
}

/// The senders that some view may lack.
struct Unheard {
    correct_too: bool,
    most: usize,
}

/// Splits `total` into so many `parts`, or as many as it has room for.
fn partition(total: usize, parts: usize, rng: &mut Rng) -> Vec<usize> {
    let is_uneven: bool = rng.random();
    let weight = |x: f64| if is_uneven { x * x } else { x + 0.5 };
    let weights = Vec::from_iter((0..parts.min(total)).map(|_| weight(exponential(rng))));
    let mut sizes = vec![1; weights.len()];
    for _ in sizes.len()..total {
        // The next seat goes to the highest quotient, as in d'Hondt's method.
        let quotient = |part: &usize| weights[*part] / sizes[*part] as f64;
        let part = (0..sizes.len()).max_by(|a, b| quotient(a).total_cmp(&quotient(b)));
        sizes[part.unwrap_or(0)] += 1;
    }
    sizes
}

impl Outline<'_> {
    pub fn most_groups(&self) -> usize {
        (2 * self.setting.d + 6).min(MOST_GROUPS)
    }

    /// Asks that each view be had by two thirds of an even share of the correct processes.
    pub fn even_out(&mut self) {
        self.least_audience = 2 * (self.setting.n - self.faulty) / (3 * self.views);
    }

    pub fn has_audiences(&self, sketch: &Sketch) -> bool {
        (0..sketch.views).all(|view| sketch.audience_size(view) >= self.least_audience)
    }

    fn unheard(&self) -> Unheard {
        let (correct_too, most) = match self.setting.model {
            Model::Server => (false, 0),
            Model::Sync => (false, self.faulty),
            Model::Async if self.hears_all_correct => (false, self.faulty),
            Model::Async => (true, self.setting.t),
            Model::NonSplit | Model::Open => (true, self.setting.n),
        };
        Unheard { correct_too, most }
    }

    pub fn spot(&self, scale: f64, rng: &mut Rng) -> Coordinates {
        gaussian(rng, self.setting.d).into_iter().map(|x| x * scale).collect()
    }

    /// Some of the views. Only a lone view may be all of them, since else the group would be silent.
    pub fn some_views(views: usize, rng: &mut Rng) -> Views {
        rng.random_range(0..((1 << views) - 1).max(2))
    }

    pub fn start(&self, rng: &mut Rng) -> Sketch {
        let views = match self.views {
            3.. if !self.has_rounds && rng.random_ratio(7, 8) => 2,
            most => most,
        };
        let spots = vec![Vec::from_iter((0..MOST_GROUPS).map(|_| self.spot(1.0, rng)))];
        let mut sketch = Sketch {
            views,
            symmetry: Symmetry::default(),
            spots,
            groups: [].into_iter().collect(),
        };
        if views == 1 && rng.random_ratio(3, 4) {
            self.fill_symmetrically(&mut sketch, rng);
        } else {
            self.fill_freely(&mut sketch, rng);
        }
        if views > 1 && rng.random_ratio(2, 3) {
            self.share_out(&mut sketch, rng);
        } else if views > 1 {
            sketch
                .groups
                .iter_mut()
                .for_each(|group| group.role.missed_by = Self::some_views(views, rng));
        }
        self.keep_promises(&mut sketch, rng);
        sketch
    }

    fn fill_freely(&self, sketch: &mut Sketch, rng: &mut Rng) {
        let (correct, most) = (self.setting.n - self.faulty, self.most_groups() / 2);
        // In later rounds there is one correct value for each view, and the first had best be alike.
        let parts = if self.has_rounds { sketch.views } else { rng.random_range(2..=most) };
        let reserved = self.least_audience.saturating_sub(1);
        let correct = partition(correct - reserved * parts, parts, rng);
        let correct = correct.into_iter().map(|size| (false, reserved + size));
        let parts = if rng.random() { sketch.views } else { rng.random_range(1..most) };
        let faulty = (0..parts).map(|part| (true, (self.faulty + part) / parts));
        let reach = [1.5, 2.5, 5.0][rng.random_range(0..3)];
        for (spot, (is_faulty, size)) in correct.chain(faulty).enumerate() {
            let view = if self.has_rounds && !is_faulty { spot } else { 0 };
            let role = Role { is_faulty, place: Place { spot, turns: 0 }, view, missed_by: 0 };
            sketch.groups.push(Group { role, size });
            if is_faulty {
                sketch.spots[0][spot] = self.spot(reach, rng);
            }
        }
    }

    /// Gives each view an even share of the senders that may go unheard, which no other view has.
    fn share_out(&self, sketch: &mut Sketch, rng: &mut Rng) {
        let (Unheard { correct_too, most }, views) = (self.unheard(), sketch.views);
        let mut groups = Vec::from_iter(0..sketch.groups.len());
        groups.retain(|&group| correct_too || sketch.groups[group].role.is_faulty);
        groups.shuffle(rng);
        for (view, index) in (0..views).zip(groups) {
            let Group { role, size } = sketch.groups[index];
            let missed_by = ((1 << views) - 1) ^ (1 << view);
            sketch.recast(index, size.min((most + view) / views), Role { missed_by, ..role });
        }
    }

    /// Orbits of a random symmetry, with what is left over at the origin. The last are faulty.
    fn fill_symmetrically(&self, sketch: &mut Sketch, rng: &mut Rng) {
        sketch.symmetry = Symmetry::random(self.setting.d, rng);
        let (n, order) = (self.setting.n, sketch.symmetry.order());
        // Two groups are kept for the origin, and for the one that is only partly faulty.
        let orbits = rng.random_range(1..=((self.most_groups() - 2) / order).max(1));
        let mut orbits = partition(n / order, orbits, rng);
        orbits.sort_unstable();
        let mut places = Vec::new();
        for (spot, size) in (1..).zip(orbits) {
            sketch.spots[0][spot] = self.spot(two_to(rng.random_range(0..3)), rng);
            places.extend((0..order * size).map(|member| Place { spot, turns: member / size }));
        }
        sketch.spots[0][0].fill(0.0);
        places.resize(n, Place { spot: 0, turns: 0 });
        for (rank, place) in places.into_iter().rev().enumerate() {
            let role = Role { is_faulty: rank >= n - self.faulty, place, view: 0, missed_by: 0 };
            sketch.groups.push(Group { role, size: 1 });
        }
    }

    /// Puts senders back in all views, until the rest are as many as the model lets go unheard.
    pub fn keep_promises(&self, sketch: &mut Sketch, rng: &mut Rng) {
        let Unheard { correct_too, most } = self.unheard();
        for group in sketch.groups.iter_mut().filter(|group| !group.role.is_faulty && !correct_too)
        {
            group.role.missed_by = 0;
        }
        loop {
            let missed = || {
                (sketch.groups.iter().enumerate())
                    .filter(|(_, group)| group.role.missed_by != 0 && group.size > 0)
            };
            let excess = missed().map(|(_, group)| group.size).sum::<usize>().saturating_sub(most);
            let Some((index, &Group { role, size })) = missed().choose(rng).filter(|_| excess > 0)
            else {
                return sketch.tidy();
            };
            sketch.recast(index, excess.min(size), Role { missed_by: 0, ..role });
        }
    }
}
