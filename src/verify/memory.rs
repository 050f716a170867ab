//! Refusing a round that there is no memory to verify. No proof rests on this.

use std::borrow::Borrow;

use super::arithmetic::keeps_digits;
use crate::certificate::{Certificate, Proof};
use crate::io::{NoRoom, require_memory};
use crate::trace::Round;

/// For each number whose digits are kept: about two, in each of two rounds.
const DIGIT_BYTES: usize = 24;
/// For each number, where a distance from a hull is proved: a big integer.
const INTEGER_BYTES: usize = 64;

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
    let for_each_number = if has_hulls {
        INTEGER_BYTES
    } else if keeps_digits(records.len(), d) {
        DIGIT_BYTES
    } else {
        0
    };
    d.saturating_mul(records.len() * for_each_number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::memory::LONG;
    use crate::trace::{Point, Record};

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
}
