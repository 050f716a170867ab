//! An execution in outline: a few groups of processes, and a few views.

use smallvec::SmallVec;

use super::symmetry::Symmetry;
use crate::geometry::rough::Coordinates;

/// A set of a sketch's views, by their bits.
pub(super) type Views = u8;

/// Where a group is: at one of the sketch's spots, turned so many times by its symmetry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub spot: usize,
    pub turns: usize,
}

/// What the members of a group have in common. The correct ones sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Role {
    pub is_faulty: bool,
    pub place: Place,
    /// The view that they have in every round, if they are correct and the sketch has several rounds.
    pub view: usize,
    /// The views that lack them.
    pub missed_by: Views,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Group {
    pub role: Role,
    pub size: usize,
}

/// The correct groups start at their places. In each round the faulty ones send theirs, moved and
/// shrunk as the ball of the correct values has been, so that one good move can repeat itself.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sketch {
    pub views: usize,
    pub symmetry: Symmetry,
    /// The spots of each round. The last list serves all later rounds too.
    pub spots: Vec<Vec<Coordinates>>,
    pub groups: SmallVec<[Group; 16]>,
}

impl Role {
    pub fn is_in(self, view: usize) -> bool {
        self.missed_by >> view & 1 == 0
    }
}

impl Sketch {
    pub fn point(&self, place: Place, round: usize) -> Coordinates {
        let spots = &self.spots[round.min(self.spots.len() - 1)];
        self.symmetry.turned(&spots[place.spot], place.turns)
    }

    /// The roles of the correct groups.
    pub fn correct(&self) -> impl Iterator<Item = Role> {
        self.groups.iter().map(|group| group.role).take_while(|role| !role.is_faulty)
    }

    /// How many correct processes have this view in every round.
    pub fn audience_size(&self, view: usize) -> usize {
        let has_it = |group: &&Group| !group.role.is_faulty && group.role.view == view;
        self.groups.iter().filter(has_it).map(|group| group.size).sum()
    }

    /// The largest coordinate of a spot that has a group.
    pub fn extent(&self) -> f64 {
        let spots = |group: &Group| {
            let spot = group.role.place.spot;
            self.spots.iter().map(move |spots| &spots[spot])
        };
        self.groups.iter().flat_map(spots).flatten().fold(0.0, |most, x| x.abs().max(most))
    }

    /// The group of each process, the correct ones first.
    pub fn members(&self) -> impl Iterator<Item = usize> {
        (self.groups.iter().enumerate())
            .flat_map(|(index, group)| std::iter::repeat_n(index, group.size))
    }

    /// Gives `count` members of a group another role. The groups keep their indices.
    pub fn recast(&mut self, group: usize, count: usize, role: Role) {
        self.groups[group].size -= count;
        self.groups.push(Group { role, size: count });
    }

    /// Sorts the groups, joins those of one role, and drops the empty ones.
    pub fn tidy(&mut self) {
        self.groups.retain(|group| group.size > 0);
        self.groups.sort_unstable_by_key(|group| group.role);
        self.groups.dedup_by(|later, earlier| {
            let is_same = later.role == earlier.role;
            earlier.size += if is_same { later.size } else { 0 };
            is_same
        });
    }

    /// Lets one more round have spots of its own.
    pub fn grow(&mut self) {
        self.spots.extend_from_within(self.spots.len() - 1..);
    }
}
