//! Whether decimals that a header calls `f32` could have been printed from such numbers.

use std::collections::BTreeSet;

use super::entries::Entries;
use crate::io::Location;
use crate::trace::{NumberType, Point, Record};

/// So many coordinates of outputs are looked at. Doubles show in the first few.
const SAMPLE: usize = 4096;

/// Whether `x` was written with more digits than an `f32` needs, and they are not an `f32`'s.
fn is_finer_than_single(x: f64) -> bool {
    let single = f64::from(x as f32);
    if single == x || !single.is_finite() {
        return false;
    }
    let digits =
        format!("{x:e}").bytes().take_while(|&b| b != b'e').filter(u8::is_ascii_digit).count();
    digits > 9 && format!("{single:.*e}", digits - 1).parse() != Ok(x)
}

/// The first outputs of a trace, read as doubles.
#[derive(Default)]
pub(super) struct Sample {
    coordinates: usize,
    /// The process and place of each record that is finer than `f32`.
    finer: Vec<(usize, Location)>,
    /// The round of the first record, which may hold inputs from anywhere.
    first_round: Option<usize>,
}

impl Sample {
    pub fn is_full(&self) -> bool {
        self.coordinates >= SAMPLE
    }

    /// Takes in `record`, which is the last that `entries` gave.
    pub fn add(&mut self, record: &Record, entries: &mut Entries) {
        if record.round <= *self.first_round.get_or_insert(record.round) {
            return;
        }
        let floats = record.value.as_floats().unwrap_or_default();
        self.coordinates += record.value.dimension();
        let sampled = 0..floats.len().min(SAMPLE);
        let finer = Vec::from_iter(sampled.filter(|&axis| is_finer_than_single(floats[axis])));
        // A hex float or a fraction keeps its value under every header, and is no reason to doubt
        // what the decimals beside it mean.
        let is_rounded = |single: Point| {
            let single = single.to_floats();
            finer.iter().any(|&axis| single[axis] != floats[axis])
        };
        if !finer.is_empty() && entries.value_as(NumberType::F32).is_some_and(is_rounded) {
            self.finer.push((record.process, entries.location()));
        }
    }

    /// Where a correct process has an output that is no `f32`.
    pub fn refutation(self, faulty: Option<&BTreeSet<usize>>) -> Option<Location> {
        let is_correct = |process: &usize| faulty.is_none_or(|faulty| !faulty.contains(process));
        self.finer.into_iter().find(|(process, _)| is_correct(process)).map(|found| found.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_print_an_f32_is_believed() {
        for x in [0.1f32, 1.0 / 3.0, 1e9 + 64.0, 4649773.5, 1e-40, f32::MAX] {
            let x64 = f64::from(x);
            let texts = [
                x.to_string(),
                x64.to_string(),
                format!("{x64:.8e}"),
                format!("{x64:.12e}"),
                format!("{x64:.18e}"),
            ];
            assert!(
                !texts.iter().any(|text| is_finer_than_single(text.parse().unwrap())),
                "{texts:?}"
            );
        }
        assert!([1.0 / 3.0, 1_000_000_001.0, 0.1 + 1e-12].into_iter().all(is_finer_than_single));
    }
}
