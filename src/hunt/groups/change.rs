//! The neighbours of a sketch. Most changes move spots, and the others give processes other roles.

use rand::RngExt;
use rand::seq::IteratorRandom;

use super::outline::{MOST_GROUPS, Outline};
use super::sketch::{Group, Place, Role, Sketch};
use crate::engine::random::Rng;
use crate::float::distance_squared;
use crate::trace::two_to;

/// A sketch near `sketch`, whose correct values have the radius `unit`. The climb came from `earlier`.
pub(super) fn neighbour(
    outline: &Outline,
    sketch: &Sketch,
    earlier: &Sketch,
    unit: f64,
    rng: &mut Rng,
) -> Sketch {
    loop {
        let mut change = Change { outline, sketch: sketch.clone(), unit, rng };
        change.once(earlier);
        while change.rng.random_ratio(1, 4) {
            change.once(earlier);
        }
        let fits = change.sketch.groups.len() <= outline.most_groups().max(sketch.groups.len());
        if fits && outline.has_audiences(&change.sketch) && change.sketch != *sketch {
            return change.sketch;
        }
    }
}

/// A sketch on its way to becoming a neighbour.
struct Change<'a> {
    outline: &'a Outline<'a>,
    sketch: Sketch,
    unit: f64,
    rng: &'a mut Rng,
}

impl Change<'_> {
    fn once(&mut self, earlier: &Sketch) {
        let index = self.rng.random_range(0..self.sketch.groups.len());
        let Group { role, size } = self.sketch.groups[index];
        let round =
            if role.is_faulty { self.rng.random_range(0..self.sketch.spots.len()) } else { 0 };
        if !self.rng.random_ratio(if self.outline.has_rounds { 3 } else { 5 }, 20) {
            return match self.rng.random_range(0..10) {
                0..=4 => self.nudge(role.place.spot, round),
                5 => self.slide(role.place.spot, round),
                6..=7 => self.shake(),
                _ => self.extrapolate(earlier),
            };
        }
        let count = [size, 1, self.rng.random_range(1..=size)][self.rng.random_range(0..3)];
        match self.rng.random_range(0..9) {
            0..=2 => self.join(index, count),
            3..=5 => self.change_hearers(index, count),
            6..=7 => self.split(index, count, round),
            _ => self.trade_faults(index),
        }
        self.outline.keep_promises(&mut self.sketch, self.rng);
    }

    /// Lengths are spread over orders of magnitude, so that some suit any stage of a climb.
    fn stride(&mut self) -> f64 {
        two_to(-self.rng.random_range(0..8))
    }

    /// Moves a spot by about `stride` times its distance from the correct values, or their radius.
    fn displace(&mut self, spot: usize, round: usize, stride: f64) {
        let home = &self.sketch.spots[0][self.sketch.groups[0].role.place.spot];
        let distance = distance_squared(home, &self.sketch.spots[round][spot]).sqrt();
        let by = self.outline.spot(stride * (distance - self.unit).max(self.unit), self.rng);
        self.sketch.spots[round][spot].iter_mut().zip(by).for_each(|(x, by)| *x += by);
    }

    fn nudge(&mut self, spot: usize, round: usize) {
        // A value that no output depends on needs a leap to matter again.
        let stride = if self.rng.random_ratio(1, 10) { 2.0 } else { self.stride() };
        self.displace(spot, round, stride);
    }

    /// Moves a spot along the line to a correct group.
    fn slide(&mut self, spot: usize, round: usize) {
        let place = self.other_role(false).place;
        let target = self.sketch.point(place, 0);
        let share = self.stride() * self.rng.random_range(-1.5..1.5);
        self.sketch.spots[round][spot]
            .iter_mut()
            .zip(target)
            .for_each(|(x, to)| *x += share * (to - *x));
    }

    /// Moves everything a little.
    fn shake(&mut self) {
        let stride = self.stride() / 4.0;
        for spot in 0..MOST_GROUPS {
            if self.is_taken(spot) {
                (0..self.sketch.spots.len()).for_each(|round| self.displace(spot, round, stride));
            }
        }
    }

    /// Goes on along the way that the climb has come, which follows a ridge.
    fn extrapolate(&mut self, earlier: &Sketch) {
        let factor = two_to(-self.rng.random_range(0..4)) * self.rng.random_range(-1.0..2.0);
        let spots = self.sketch.spots.iter_mut().flatten().flatten();
        spots
            .zip(earlier.spots.iter().flatten().flatten())
            .for_each(|(x, old)| *x += factor * (*x - old));
    }

    fn is_taken(&self, spot: usize) -> bool {
        self.sketch.groups.iter().any(|group| group.role.place.spot == spot)
    }

    fn other_role(&mut self, is_faulty: bool) -> Role {
        let roles = self.sketch.groups.iter().map(|group| group.role);
        roles
            .filter(|role| role.is_faulty == is_faulty)
            .choose(self.rng)
            .expect("there is such a group")
    }

    fn join(&mut self, index: usize, count: usize) {
        let own = self.sketch.groups[index].role;
        let mut role = self.other_role(own.is_faulty);
        if self.rng.random_ratio(1, 8) {
            role.missed_by = own.missed_by;
        }
        self.sketch.recast(index, count, role);
    }

    fn change_hearers(&mut self, index: usize, count: usize) {
        let (role, views) = (self.sketch.groups[index].role, self.sketch.views);
        let missed_by = match self.rng.random() {
            true => role.missed_by ^ 1 << self.rng.random_range(0..views),
            false => Outline::some_views(views, self.rng),
        };
        self.sketch.recast(index, count, Role { missed_by, ..role });
    }

    /// Moves some members to a spot of their own, nearby or anywhere.
    fn split(&mut self, index: usize, count: usize, round: usize) {
        let Some(spot) = (0..MOST_GROUPS).find(|&spot| !self.is_taken(spot)) else { return };
        let role = self.sketch.groups[index].role;
        let is_nearby: bool = self.rng.random();
        let from = if is_nearby { role.place } else { self.other_role(false).place };
        for round in 0..self.sketch.spots.len() {
            self.sketch.spots[round][spot] = self.sketch.point(from, round);
        }
        let leap = if role.is_faulty { two_to(self.rng.random_range(-1..5)) } else { 1.0 };
        let stride = if is_nearby { self.stride() } else { leap };
        self.displace(spot, round, stride);
        self.sketch.recast(index, count, Role { place: Place { spot, turns: 0 }, ..role });
    }

    /// One member of a group becomes faulty and a faulty process correct, or the other way round.
    fn trade_faults(&mut self, index: usize) {
        let groups = &self.sketch.groups;
        let is_opposite =
            |other: &usize| groups[*other].role.is_faulty != groups[index].role.is_faulty;
        let other = (0..groups.len()).filter(is_opposite).choose(self.rng);
        let Some(other) = other.filter(|_| !self.outline.has_rounds) else { return };
        for index in [index, other] {
            let role = self.sketch.groups[index].role;
            self.sketch.recast(index, 1, Role { is_faulty: !role.is_faulty, ..role });
        }
    }
}
