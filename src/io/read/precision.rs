//! Whether decimals that a header calls `f32` could have been printed from such numbers.

use std::collections::BTreeMap;

use super::entries::Entries;
use crate::io::{Location, Overrides};
use crate::trace::{Model, NumberType, Point, Record, SERVER};

/// So many outputs are looked at, and so many coordinates of each. Doubles show in the first few.
const OUTPUTS: usize = 64;
const COORDINATES: usize = 1024;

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

/// The first records of a trace, read as doubles. They may come in any order.
#[derive(Default)]
pub(super) struct Sample {
    /// How many there are of each round. A server's output counts to the next, as a process's does.
    rounds: BTreeMap<usize, usize>,
    /// The round, process and place of each that is finer than `f32`.
    finer: Vec<(usize, usize, Location)>,
}

impl Sample {
    /// The least round holds inputs, which may come from anywhere.
    pub fn is_full(&self) -> bool {
        self.rounds.values().skip(1).sum::<usize>() >= OUTPUTS
    }

    /// Takes in `record`, which is the last that `entries` gave.
    pub fn add(&mut self, record: &Record, entries: &mut Entries) {
        let round = record.round.saturating_add(usize::from(record.process == SERVER));
        *self.rounds.entry(round).or_default() += 1;
        let floats = record.value.as_floats().unwrap_or_default();
        let sampled = 0..floats.len().min(COORDINATES);
        let finer = Vec::from_iter(sampled.filter(|&axis| is_finer_than_single(floats[axis])));
        // A hex float or a fraction keeps its value under every header, and is no reason to doubt
        // what the decimals beside it mean.
        let is_rounded = |single: Point| {
            let single = single.to_floats();
            finer.iter().any(|&axis| single[axis] != floats[axis])
        };
        if !finer.is_empty() && entries.value_as(NumberType::F32).is_some_and(is_rounded) {
            self.finer.push((round, record.process, entries.location()));
        }
    }

    /// Where a correct process, or else the server, has an output that is no `f32`.
    pub fn refutation(self, stated: &Overrides) -> Option<Location> {
        let inputs = self.rounds.keys().next().copied();
        let is_output = |&(round, process, _): &(usize, usize, Location)| match stated.model {
            Some(Model::Server) => process == SERVER,
            _ => Some(round) != inputs && !stated.is_faulty(process),
        };
        self.finer.into_iter().find(is_output).map(|found| found.2)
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
