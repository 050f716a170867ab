//! The names of the rules, and which fields of a setting go with each.

use serde::{Deserialize, Serialize};

use super::names::names;
use crate::text::joined;

/// The update rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// The deepest point of the safe area.
    #[default]
    Deepest,
    /// The paper's Adaptive MEB Contraction.
    Adaptive,
    /// Minimum-diameter averaging.
    Mda,
    /// The midpoint of a farthest pair, of the view or of its convex safe area.
    Midextremes,
    /// A point of the convex safe area in the middle of one coordinate's range.
    MendesHerlihy,
    /// The mean of convex-safe points, one for each subset of n−t values.
    VaidyaGarg,
    /// The centre of the smallest ball around the convex safe area.
    HullMeb,
    /// Any rule, held to the user's [`Claim`].
    Custom,
}

names!(
    Rule,
    "rule",
    Deepest = "deepest",
    Adaptive = "adaptive",
    Mda = "mda",
    Midextremes = "midextremes",
    MendesHerlihy = "mendes-herlihy",
    VaidyaGarg = "vaidya-garg",
    HullMeb = "hull-meb",
    Custom = "custom"
);

/// A part of a setting that only some rules have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parameter {
    /// The stopping factor α. Other rules ignore it.
    Alpha,
    /// Inflated candidate balls.
    Inflation,
    /// The model `non-split`.
    NonSplit,
    /// The model `open`.
    Open,
    /// The rounds spent on each coordinate.
    RoundsPerAxis,
    /// The user's own claim, in every model.
    Claim,
}

impl Rule {
    /// Whether a setting of this rule may have `parameter`.
    pub(crate) fn takes(self, parameter: Parameter) -> bool {
        use Parameter::{Alpha, Claim, Inflation, NonSplit, Open, RoundsPerAxis};
        let parameters: &[Parameter] = match self {
            Self::Deepest => &[Alpha, Inflation, Open],
            Self::Adaptive => &[Alpha, Inflation],
            Self::Midextremes => &[NonSplit, Open],
            Self::MendesHerlihy => &[RoundsPerAxis, Open],
            Self::Mda | Self::VaidyaGarg | Self::HullMeb => &[Open],
            Self::Custom => &[NonSplit, Open, Claim],
        };
        parameters.contains(&parameter)
    }
}

impl Parameter {
    pub(crate) fn taken_by(self) -> impl Iterator<Item = Rule> {
        Rule::ALL.iter().copied().filter(move |rule| rule.takes(self))
    }

    /// The rules that take it, as in `the rules a, b and c`.
    pub(crate) fn rules(self) -> String {
        let rules = Vec::from_iter(self.taken_by());
        match &rules[..] {
            [] => "no rule".to_owned(),
            [only] => format!("the rule {only}"),
            [others @ .., last] => format!("the rules {} and {last}", joined(others)),
        }
    }
}
