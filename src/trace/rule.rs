//! The names of the rules, and which fields of a setting go with each.

use serde::{Deserialize, Serialize};

use super::Model;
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
    /// Any rule, held to the user's [`Claim`](super::Claim).
    Custom,
    /// In each coordinate, halfway between the means of the lowest and the highest trimmed values.
    Midmeans,
    /// The median of each coordinate.
    Median,
    /// The mean of each coordinate, without its t lowest and t highest values.
    TrimmedMean,
    /// The midpoint of the range of those values.
    TrimmedMidpoint,
    /// The mean of each coordinate, without up to t values above one's own and t below.
    WMsr,
    /// A value whose nearest others are nearest.
    Krum,
    /// The mean of the values that Krum scores best.
    MultiKrum,
    /// Krum again and again, and then in each coordinate the mean around the median of its choices.
    Bulyan,
    /// A point with the least sum of distances.
    GeometricMedian,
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
    Custom = "custom",
    Midmeans = "midmeans",
    Median = "median",
    TrimmedMean = "trimmed-mean",
    TrimmedMidpoint = "trimmed-midpoint",
    WMsr = "w-msr",
    Krum = "krum",
    MultiKrum = "multi-krum",
    Bulyan = "bulyan",
    GeometricMedian = "geometric-median"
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
    /// The model `server`.
    Server,
    /// These four are the fields of [`Tuning`](super::Tuning).
    Trim,
    Middle,
    Neighbors,
    Keep,
    /// The weights of a server's clients. Other rules ignore them.
    Weights,
    /// A process's own value, which it must therefore hear.
    OwnValue,
    /// A default `rtol`, since no implementation is exact.
    Iteration,
}

/// Which claims a rule leaves to the user, as it has none such of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unclaimed {
    pub contraction: bool,
    pub validity: bool,
}

impl Rule {
    /// Whether a setting of this rule may have `parameter`.
    pub(crate) fn takes(self, parameter: Parameter) -> bool {
        use Parameter::*;
        let parameters: &[Parameter] = match self {
            Self::Deepest => &[Alpha, Inflation, Open],
            Self::Adaptive => &[Alpha, Inflation],
            Self::Midextremes => &[NonSplit, Open],
            Self::MendesHerlihy => &[RoundsPerAxis, Open],
            Self::VaidyaGarg | Self::HullMeb => &[Open],
            Self::Mda => &[Open, Server],
            Self::Custom => &[NonSplit, Open, Server, Claim],
            Self::Midmeans => &[Server],
            Self::Median => &[Open, Server, Middle],
            Self::TrimmedMean | Self::TrimmedMidpoint => &[Open, Server, Trim],
            Self::WMsr => &[Open, Trim, OwnValue],
            Self::Krum => &[Open, Server, Neighbors],
            Self::MultiKrum => &[Open, Server, Neighbors, Keep, Weights],
            Self::Bulyan => &[Open, Server, Neighbors, Middle],
            Self::GeometricMedian => &[Open, Server, Weights, Iteration],
        };
        parameters.contains(&parameter)
    }

    /// `retuned` says that it trims another number than t, of which no theorem speaks.
    pub(crate) fn unclaimed(self, model: Model, retuned: bool) -> Unclaimed {
        let (contraction, validity) = match self {
            _ if retuned || model == Model::Open => (true, true),
            Self::Custom | Self::WMsr | Self::Krum | Self::MultiKrum | Self::Bulyan => (true, true),
            Self::GeometricMedian => (true, model != Model::Server),
            Self::Median => (true, false),
            Self::TrimmedMidpoint => (false, true),
            Self::Deepest
            | Self::Adaptive
            | Self::Mda
            | Self::Midextremes
            | Self::MendesHerlihy
            | Self::VaidyaGarg
            | Self::HullMeb
            | Self::Midmeans
            | Self::TrimmedMean => (false, false),
        };
        // A server's rounds are independent, so nothing contracts.
        Unclaimed { contraction: contraction && model != Model::Server, validity }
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
