//! SHA-256 digests of what an input means, however it was spelt, ordered or packed.

use sha2::{Digest as _, Sha256};

use crate::trace::memory::Floats;
use crate::trace::{Ball, Canonical, Point, Round};

/// A digest under way.
#[derive(Default)]
pub(crate) struct Digest {
    hasher: Sha256,
    buffer: Vec<u8>,
}

const BUFFER_BYTES: usize = 1 << 16;
/// The bits of a NaN that no coordinate has: text follows.
const FRACTION: u64 = u64::MAX;
/// In place of the length of a list that is absent.
const ABSENT: u64 = u64::MAX;
/// In place of a dimension: a weight comes first.
const WEIGHT: u64 = u64::MAX;

impl Digest {
    fn word(&mut self, word: u64) {
        self.buffer.extend_from_slice(&word.to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        self.buffer.extend_from_slice(text.as_bytes());
    }

    fn list(&mut self, list: Option<&[usize]>) {
        self.word(list.map_or(ABSENT, |list| list.len() as u64));
        list.into_iter().flatten().for_each(|&item| self.word(item as u64));
    }

    fn point(&mut self, point: &Point) {
        self.word(point.dimension() as u64);
        match point.floats() {
            Some(Floats::Single(floats)) => self.floats(floats),
            Some(Floats::Double(floats)) => self.floats(floats),
            None => self.coordinates(point),
        }
        self.flush();
    }

    /// What [`Self::coordinates`] writes for these, but faster.
    fn floats<T: Copy + Into<f64>>(&mut self, floats: &[T]) {
        for block in floats.chunks(BUFFER_BYTES / 8) {
            self.buffer.extend(block.iter().flat_map(|&x| Canonical::bits(x.into()).to_le_bytes()));
            self.flush();
        }
    }

    fn coordinates(&mut self, point: &Point) {
        for coordinate in point.canonical() {
            match coordinate {
                Canonical::Bits(bits) => self.word(bits),
                Canonical::Ratio((above, below)) => {
                    self.word(FRACTION);
                    self.text(&format!("{above}/{below}"));
                }
            }
            if self.buffer.len() >= BUFFER_BYTES {
                self.flush();
            }
        }
    }

    fn flush(&mut self) {
        self.hasher.update(&self.buffer);
        self.buffer.clear();
    }

    pub fn round(&mut self, round: &Round) {
        for record in round.records() {
            self.word(record.round as u64);
            self.word(record.process as u64);
            self.list(record.view.as_deref());
            self.list(record.to.as_deref());
            if let Some(weight) = &record.weight {
                self.word(WEIGHT);
                self.text(&weight.to_string());
            }
            self.point(&record.value);
        }
    }

    pub fn finish(self) -> String {
        let hex: String = self.hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
        format!("sha256:{hex}")
    }
}

pub(crate) fn of_points(points: &[Point]) -> String {
    let mut digest = Digest::default();
    points.iter().for_each(|point| digest.point(point));
    digest.finish()
}

pub(crate) fn of_balls(balls: &[Ball]) -> String {
    let mut digest = Digest::default();
    for ball in balls {
        digest.text(&format!("{}/{}", ball.radius_squared.numer(), ball.radius_squared.denom()));
        digest.point(&ball.center);
    }
    digest.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_are_hashed_as_their_coordinates_are() {
        let singles = [0.1f32, -0.0, 1e-45, -f32::NAN, f32::INFINITY].repeat(BUFFER_BYTES / 16);
        let doubles = Vec::from_iter(singles.iter().map(|&x| f64::from(x)));
        for point in [Point::of_memory(singles), doubles.into()] {
            let mut plain = Digest::default();
            plain.word(point.dimension() as u64);
            plain.coordinates(&point);
            plain.flush();
            assert_eq!(of_points(&[point]), plain.finish());
        }
    }
}
