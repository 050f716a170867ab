//! One of several machines' shares of a job.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Share `i/N`, with i from 1 to N. Items are dealt out in turn, like cards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Shard {
    index: u64,
    count: u64,
}

#[derive(Debug, thiserror::Error)]
#[error("expected i/N with i from 1 to N, such as 2/8")]
pub(crate) struct ShardError;

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    /// i, from 1.
    pub fn index(self) -> u64 {
        self.index
    }

    /// N.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Whether the item with this number, from 0, is in the share.
    pub fn owns(self, item: u64) -> bool {
        item % self.count == self.index - 1
    }
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let parts = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        parts
            .filter(|(i, n)| (1..=*n).contains(i))
            .map(|(index, count)| Self { index, count })
            .ok_or(ShardError)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = ShardError;

    fn try_from(text: String) -> Result<Self, ShardError> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_has_one_owner() {
        let shards: [Shard; 3] = ["1/3", "2/3", "3/3"].map(|text| text.parse().unwrap());
        for item in 0..10 {
            let owners = shards.iter().filter(|shard| shard.owns(item)).map(|shard| shard.index());
            assert_eq!(Vec::from_iter(owners), [item % 3 + 1]);
        }
    }

    #[test]
    fn shards_count_from_one() {
        for text in ["0/3", "4/3", "1/0", "1", "1/", "-1/3", "1/2/3", ""] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
