//! Whether decimals that a header calls `f32`, or narrower, could have been printed from such numbers.

use std::collections::BTreeMap;

use crate::io::Location;
use crate::io::cell::SERVER_NAME;
use crate::io::fields::Fields;
use crate::trace::{NumberType, Record, SERVER};

/// So many outputs are looked at, and so many coordinates of each. Doubles show in the first few.
const OUTPUTS: usize = 64;
const COORDINATES: usize = 1024;

/// Whether `x` was written with more digits than this type needs, and they are not those of one of
/// its numbers.
fn is_finer(x: f64, numbers: NumberType) -> bool {
    let rounded = numbers.round(x);
    // Half floats are often printed as the singles that they are.
    let is_single = numbers.is_half() && NumberType::F32.round(x) == rounded;
    if rounded == x || is_single || !rounded.is_finite() {
        return false;
    }
    let digits =
        format!("{x:e}").bytes().take_while(|&b| b != b'e').filter(u8::is_ascii_digit).count();
    // Printers differ on which way a tie in the last digit goes.
    let prints = |near: f64| format!("{near:.*e}", digits - 1).parse() == Ok(x);
    digits > numbers.digits()
        && ![rounded, rounded.next_down(), rounded.next_up()].into_iter().any(prints)
}

/// Whether the value in `fields` has a decimal that is finer than this type.
pub(super) fn has_finer_decimal(fields: &Fields, numbers: NumberType) -> bool {
    let read = |numbers| (fields.value)(numbers).map(|value| value.to_floats()).unwrap_or_default();
    let doubles = read(NumberType::F64);
    let sampled = doubles.iter().take(COORDINATES).enumerate();
    let finer = Vec::from_iter(sampled.filter(|(_, x)| is_finer(**x, numbers)));
    // A hex float or a fraction keeps its value under every header, and is no reason to doubt what
    // the decimals beside it mean.
    let rounded = if finer.is_empty() { Vec::new() } else { read(numbers) };
    finer.into_iter().any(|(axis, x)| rounded.get(axis).is_some_and(|rounded| rounded != x))
}

/// The first records of a trace. They may come in any order.
#[derive(Default)]
pub(super) struct Sample {
    /// How many there are of each round. A server's output counts to the next, as a process's does.
    rounds: BTreeMap<usize, usize>,
    /// The round, the process as written, and the place of each that has a finer decimal.
    finer: Vec<(usize, String, Location)>,
}

impl Sample {
    /// The least round holds inputs, which may come from anywhere.
    pub fn is_full(&self) -> bool {
        self.rounds.values().skip(1).sum::<usize>() >= OUTPUTS
    }

    /// Takes in `record`, with its process as written and its place if it has a finer decimal.
    pub fn add(&mut self, record: &Record, finer: Option<(String, Location)>) {
        let round = record.round.saturating_add(usize::from(record.process == SERVER));
        *self.rounds.entry(round).or_default() += 1;
        self.finer.extend(finer.map(|(process, location)| (round, process, location)));
    }

    /// Where an output with a finer decimal is, if it is of a process that `applies_rule`.
    pub fn refutation(self, applies_rule: impl Fn(&str) -> bool) -> Option<Location> {
        let inputs = self.rounds.keys().next().copied();
        let is_output = |(round, process, _): &(usize, String, Location)| {
            let is_server = process.eq_ignore_ascii_case(SERVER_NAME);
            (is_server || Some(*round) != inputs) && applies_rule(process)
        };
        self.finer.into_iter().find(is_output).map(|found| found.2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_finer_than_single(x: f64) -> bool {
        is_finer(x, NumberType::F32)
    }

    #[test]
    fn a_tie_in_the_last_digit_may_go_either_way() {
        // Both are 1 + 2⁻¹⁰ = 1.0009765625, to ten digits.
        assert!(!is_finer_than_single(1.000976562) && !is_finer_than_single(1.000976563));
        assert!(is_finer_than_single(1.000976564));
    }

    #[test]
    fn every_half_float_is_believed_as_helly_writes_it() {
        for numbers in [NumberType::F16, NumberType::Bf16] {
            for x in (0..1 << 15).map(|bits| numbers.decode(bits)).filter(|x| x.is_finite()) {
                let text = crate::trace::Number::from(x).spelled(numbers).to_string();
                assert!(!is_finer(text.parse().unwrap(), numbers), "{text}");
            }
        }
    }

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
