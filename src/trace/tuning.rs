//! The options in which implementations of one rule differ.

use serde::{Deserialize, Serialize};

use super::limits::MAX_PROCESSES;
use super::names::names;
use super::{Parameter, Rule, SettingError};

/// The middle of an even number of values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Middle {
    /// The mean of the two middle values, as in NumPy.
    #[default]
    Mean,
    /// The lower one, as in PyTorch.
    Low,
    /// The higher one.
    High,
}

names!(Middle, "middle", Mean = "mean", Low = "low", High = "high");

impl Middle {
    /// The two ranks, from 0, whose mean is the middle of `size` values. They may be equal.
    pub(crate) fn ranks(self, size: usize) -> [usize; 2] {
        let (low, high) = ((size - 1) / 2, size / 2);
        match self {
            Self::Mean => [low, high],
            Self::Low => [low, low],
            Self::High => [high, high],
        }
    }
}

/// A rule's options. One that is absent has its usual value, where N is the size of the view.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Tuning {
    /// How many values are dropped from each end; usually t.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trim: Option<usize>,
    /// The middle of an even number of values.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub middle: Option<Middle>,
    /// How many nearest others count in a score; usually N − t − 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub neighbors: Option<usize>,
    /// How many of the best values are averaged; usually N − t.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keep: Option<usize>,
}

impl Tuning {
    /// The name and text of each option that is present.
    pub(crate) fn options(self) -> impl Iterator<Item = (Parameter, &'static str, String)> {
        let text = |count: Option<usize>| count.map(|count| count.to_string());
        let all = [
            (Parameter::Trim, "trim", text(self.trim)),
            (Parameter::Middle, "middle", self.middle.map(|middle| middle.to_string())),
            (Parameter::Neighbors, "neighbors", text(self.neighbors)),
            (Parameter::Keep, "keep", text(self.keep)),
        ];
        all.into_iter().filter_map(|(parameter, name, text)| Some((parameter, name, text?)))
    }

    pub(super) fn validate(self, rule: Rule) -> Result<(), SettingError> {
        if let Some((parameter, name, _)) = self.options().find(|option| !rule.takes(option.0)) {
            return Err(SettingError::Option { name, rules: parameter.rules(), rule });
        }
        let counts =
            [("trim", self.trim, 0), ("neighbors", self.neighbors, 1), ("keep", self.keep, 1)];
        for (name, count, least) in counts {
            if count.is_some_and(|count| !(least..=MAX_PROCESSES).contains(&count)) {
                return Err(SettingError::OptionRange { name, least });
            }
        }
        Ok(())
    }
}
