//! Refusing what there is no memory to verify. No proof rests on this.

use std::borrow::Borrow;

use super::arithmetic::{digits_spanned, keeps_digits};
use crate::certificate::{Certificate, Proof};
use crate::io::{NoRoom, bytes_for_views, require_memory};
use crate::trace::{Point, Round};

/// For each digit that is kept: a word, and a share for the rounds that it is compared with.
const DIGIT_BYTES: usize = 12;
/// Those of a number of a usual vector.
const LEAST_DIGITS: usize = 2;
/// For each number, where a distance from a hull is proved: a big integer.
const INTEGER_BYTES: usize = 64;
/// For each row of a point or ball file, however short.
const ROW_BYTES: usize = 480;

/// Fails unless there is room to verify an answer about so many points or balls.
pub(crate) fn require_room_for_rows(rows: usize) -> Result<(), NoRoom> {
    require_memory(rows * ROW_BYTES)
}

/// What `verify` makes of `rounds`, unless one of them is too large to verify `certificate` on.
pub(crate) fn with_room_to_verify<R: Borrow<Round>, T>(
    certificate: &Certificate,
    rounds: impl IntoIterator<Item = R>,
    verify: impl FnOnce(&mut dyn Iterator<Item = R>) -> T,
) -> Result<T, NoRoom> {
    let has_hulls = matches!(&certificate.proof, Proof::Execution(proof)
        if proof.findings.iter().any(|finding| finding.projection.is_some()));
    let mut room = Ok(());
    let outcome = verify(&mut rounds.into_iter().take_while(|round| {
        room = require_memory(bytes_for(round.borrow(), has_hulls));
        room.is_ok()
    }));
    room.map(|()| outcome)
}

fn bytes_for(round: &Round, has_hulls: bool) -> usize {
    let records = round.records();
    let d = records.first().map_or(0, |record| record.value.dimension());
    let for_each_axis = if has_hulls {
        records.len() * INTEGER_BYTES
    } else if keeps_digits(records.len(), d) {
        records.iter().map(|record| digits_of(&record.value) * DIGIT_BYTES).sum()
    } else {
        0
    };
    d.saturating_mul(for_each_axis).saturating_add(bytes_for_views(round))
}

fn digits_of(value: &Point) -> usize {
    digits_spanned(value).unwrap_or(0).max(LEAST_DIGITS)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Record;
    use crate::trace::memory::LONG;

    #[test]
    fn a_few_long_vectors_need_memory_only_for_hulls() {
        let per_axis = |d: usize, has_hulls| {
            let record = |process| Record::new(0, process, Point::from(vec![1.0; d]));
            bytes_for(&Round::new(0, (0..10).map(record).collect()).unwrap(), has_hulls) / d
        };
        assert_eq!(
            [per_axis(2, false), per_axis(LONG, false), per_axis(LONG, true)],
            [240, 0, 640]
        );
    }

    #[test]
    fn exponents_far_apart_need_more_digits() {
        let values = [[1.0, 1e-6], [0.0, 0.0], [f64::NAN, 1.0], [1.0, 1e-300], [f64::MAX, 5e-324]];
        assert_eq!(values.map(|value| digits_of(&value.into())), [2, 2, 2, 19, 39]);
    }
}
