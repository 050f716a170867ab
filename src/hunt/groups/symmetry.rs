//! A permutation of the axes with changes of sign, under which a sketch may repeat itself.
//!
//! Some worst cases balance so many values against each other that no climb finds them one by one.

use rand::RngExt;
use rand::seq::SliceRandom;
use smallvec::SmallVec;

use crate::engine::random::Rng;
use crate::geometry::rough::Coordinates;

/// Only so many axes take part, which keeps the order low.
const AXES: usize = 4;

/// For each of the first axes, the axis whose coordinate it takes, and its sign.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Symmetry(SmallVec<[(usize, f64); AXES]>);

impl Symmetry {
    pub fn random(d: usize, rng: &mut Rng) -> Self {
        let mut axes = Vec::from_iter(0..d.min(AXES));
        axes.shuffle(rng);
        Self(axes.into_iter().map(|axis| (axis, if rng.random() { 1.0 } else { -1.0 })).collect())
    }

    /// The image of `point` after so many turns.
    pub fn turned(&self, point: &[f64], turns: usize) -> Coordinates {
        let mut image = Coordinates::from_slice(point);
        for _ in 0..turns {
            let before = image.clone();
            for (x, &(axis, sign)) in image.iter_mut().zip(&self.0) {
                *x = sign * before[axis];
            }
        }
        image
    }

    /// The fewest turns that put every point back.
    pub fn order(&self) -> usize {
        let point = [1.0, 2.0, 3.0, 4.0];
        (1..).find(|&turns| *self.turned(&point, turns) == point).expect("it is a permutation")
    }
}
