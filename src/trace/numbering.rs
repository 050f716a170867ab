//! The distinct values of a round, numbered. Checker, certificate and verifier share these numbers.

use std::collections::HashMap;

use num_traits::One;

use super::{Header, Point, Round, SERVER};

/// The distinct points in order of first appearance, and the index of each of `points` among them.
pub(crate) fn distinct<'a>(
    points: impl IntoIterator<Item = &'a Point>,
) -> (Vec<&'a Point>, Vec<usize>) {
    let mut values: Vec<&Point> = Vec::new();
    // Leading coordinates sort points into buckets; hashing a million of them would take longer
    // than the comparisons that it saves.
    let mut buckets: HashMap<Vec<_>, Vec<usize>> = HashMap::new();
    let index = |point: &'a Point| {
        let bucket = buckets.entry(point.canonical().take(16).collect()).or_default();
        bucket.iter().copied().find(|&known| values[known] == point).unwrap_or_else(|| {
            bucket.push(values.len());
            values.push(point);
            values.len() - 1
        })
    };
    let indices = points.into_iter().map(index).collect();
    (values, indices)
}

/// A round's distinct finite values, numbered in the order of its records.
pub(crate) struct Numbering<'a> {
    pub round: &'a Round,
    pub values: Vec<&'a Point>,
    /// The number of each record's value, if that is finite.
    of_record: Vec<Option<usize>>,
}

/// One entry of a view.
#[derive(Clone, Copy)]
pub(crate) struct Message {
    pub sender: usize,
    /// `None` if it is not finite.
    pub value: Option<usize>,
}

impl Message {
    /// Whether its sender is listed as faulty, or has shown itself to be.
    pub fn is_faulty(&self, header: &Header) -> bool {
        self.value.is_none() || header.faulty.contains(&self.sender)
    }
}

/// A server's clients that count as correct, of which some may be attackers that nobody has listed.
///
/// One far value must not widen the tolerance so much that any output passes. So a magnitude counts
/// only up to 2^[`Self::BITS`] times the largest that is left once the suspects are set aside.
pub(crate) struct Suspects {
    /// The value of each of those clients.
    pub values: Vec<usize>,
    /// How many of them may be attackers, which is not all.
    pub count: usize,
}

impl Suspects {
    /// This leaves room for a rule that sums all values, and then subtracts the extremes.
    pub const BITS: i64 = 8;

    /// The largest `size` of a client, once the suspects are set aside.
    pub fn largest_trusted<T: Ord>(&self, size: impl Fn(usize) -> T) -> T {
        let mut sizes = Vec::from_iter(self.values.iter().map(|&value| size(value)));
        let rank = sizes.len() - 1 - self.count;
        sizes.select_nth_unstable(rank);
        sizes.swap_remove(rank)
    }

    /// What `largest`, which is ⌊log₂⌋ of a coordinate's magnitude, counts as if the values have
    /// these exponents there. `None` stands for the magnitude 0.
    pub fn capped(
        &self,
        largest: Option<i64>,
        exponent: impl Fn(usize) -> Option<i64>,
    ) -> Option<i64> {
        let cap_of = |value: usize| exponent(value).map(|own| own + Self::BITS);
        // Mostly more values than the suspects come near the largest, and then the cap is above it.
        let mut near = self.values.iter().filter(|&&value| cap_of(value) >= largest);
        if near.nth(self.count).is_some() { largest } else { self.largest_trusted(cap_of) }
    }
}

/// Why a process's view is not known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unknown {
    NoView,
    NoRecordOf(usize),
}

impl<'a> Numbering<'a> {
    pub fn new(round: &'a Round) -> Self {
        let finite: Vec<Option<&Point>> =
            round.records().iter().map(|r| Some(&r.value).filter(|v| v.is_finite())).collect();
        let (values, indices) = distinct(finite.iter().copied().flatten());
        let mut indices = indices.into_iter();
        let of_record = finite.iter().map(|value| value.and_then(|_| indices.next())).collect();
        Self { round, values, of_record }
    }

    /// The value of a correct process, if it has a finite one.
    pub fn value_of(&self, process: usize) -> Option<usize> {
        self.of_record[self.round.sent(process, process)?]
    }

    /// The first process that sent `value`.
    #[cfg(feature = "checker")]
    pub fn sender_of(&self, value: usize) -> Option<usize> {
        let place = self.of_record.iter().position(|other| *other == Some(value))?;
        Some(self.round.records()[place].process)
    }

    /// The value of each correct process, if that is finite. Of a server's clients only those count
    /// that sent a finite value: NaN or an infinity marks a client as faulty.
    pub fn correct_values(&self, header: &Header) -> Vec<Option<usize>> {
        let values = header.correct().map(|process| self.value_of(process));
        values.filter(|value| value.is_some() || !header.is_server()).collect()
    }

    /// Which of `correct_values` set the scale of the tolerance, if that is not simply all of them.
    pub fn suspects(&self, header: &Header) -> Option<Suspects> {
        let values = Vec::from_iter(self.correct_values(header).into_iter().flatten());
        let unlisted = header.setting.t.saturating_sub(header.faulty.len());
        let count = unlisted.min(values.len().saturating_sub(1));
        (header.is_server() && count > 0).then_some(Suspects { values, count })
    }

    /// What a correct process or the server used in this round. Without a view, the server used all.
    pub fn received(&self, process: usize) -> Result<Vec<Message>, Unknown> {
        let mut view = self.round.of(process).first().and_then(|record| record.view.as_ref());
        let clients;
        if process == SERVER && view.is_none() {
            let senders = self.round.records().iter().map(|record| record.process);
            clients = Vec::from_iter(senders.filter(|&sender| sender != SERVER));
            view = Some(&clients);
        }
        let message = |&sender: &usize| {
            let record = self.round.sent(sender, process).ok_or(Unknown::NoRecordOf(sender))?;
            Ok(Message { sender, value: self.of_record[record] })
        };
        view.ok_or(Unknown::NoView)?.iter().map(message).collect()
    }

    /// Of the records of `sender`, the first with the value that `receiver` got. Unlike a
    /// [`Message`], it tells NaN and the infinities apart.
    pub fn version(&self, sender: usize, receiver: usize) -> Option<usize> {
        let sent = &self.round.records()[self.round.sent(sender, receiver)?].value;
        let records = self.round.of(sender);
        if records.len() == 1 {
            Some(0)
        } else {
            records.iter().position(|record| record.value == *sent)
        }
    }

    /// The first senders in the view of `process` that supply so many copies of each value.
    #[cfg(feature = "checker")]
    pub fn senders(&self, process: usize, mut counts: Vec<usize>) -> Vec<usize> {
        let mut senders = Vec::new();
        for Message { sender, value } in self.received(process).unwrap_or_default() {
            if let Some(value) = value.filter(|&value| counts[value] > 0) {
                counts[value] -= 1;
                senders.push(sender);
            }
        }
        senders
    }

    /// Whether the senders of `messages` differ in weight.
    pub fn is_weighted(&self, messages: &[Message]) -> bool {
        let weight = |message: &Message| {
            self.round.of(message.sender)[0].weight.clone().unwrap_or_else(One::one)
        };
        messages.windows(2).any(|pair| weight(&pair[0]) != weight(&pair[1]))
    }

    /// How many of `messages` carry each value.
    pub fn counts(&self, messages: &[Message]) -> Vec<usize> {
        let mut counts = vec![0; self.values.len()];
        messages.iter().filter_map(|message| message.value).for_each(|value| counts[value] += 1);
        counts
    }
}

#[cfg(all(test, feature = "checker"))]
mod tests {
    use proptest::prelude::*;

    use super::Suspects;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn a_magnitude_counts_up_to_the_cap_of_the_largest_trusted(
            exponents in prop::collection::vec(prop::option::of(-12i64..12), 1..8),
            count in 0usize..7,
        ) {
            let count = count % exponents.len();
            let mut sorted = exponents.clone();
            sorted.sort_by(|a, b| b.cmp(a));
            let cap = sorted[count].map(|trusted| trusted + Suspects::BITS);
            let suspects = Suspects { values: (0..exponents.len()).collect(), count };
            prop_assert_eq!(suspects.capped(sorted[0], |value| exponents[value]), sorted[0].min(cap));
        }
    }
}
