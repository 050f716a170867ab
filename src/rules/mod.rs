//! All that the checker knows of each family of rules: what it needs and claims, its output and
//! the proof of that, the check of its views, and what to draw.
//!
//! `docs/design/adding-a-rule.md` says how to add one.

mod balls;
pub(crate) mod convex;
mod coordinatewise;
mod custom;
mod diagnosis;
mod error;
mod family;
mod geometric_median;
mod krum;
mod mda;
mod midpoint;

pub(crate) use balls::ALPHA_TRADE_OFF;
pub(crate) use diagnosis::{Explanation, explanations};
pub use error::Error;
pub(crate) use family::{
    Checked, Drawing, DrawnBalls, Exemption, Family, Output, Problem, Sight, Solved, Undrawable,
};

use self::coordinatewise::CoordinateRule;
use self::krum::KrumRule;
use crate::trace::{Model, Rule, Setting};

/// The family of a setting's rule.
pub(crate) fn family(setting: &Setting) -> &'static dyn Family {
    match setting.rule {
        Rule::Deepest => &balls::BallRule::Deepest,
        Rule::Adaptive => &balls::BallRule::Adaptive,
        Rule::Mda => &mda::Mda,
        Rule::Midextremes => match setting.model {
            Model::NonSplit => &midpoint::Midpoint,
            Model::Sync | Model::Async | Model::Open | Model::Server => {
                &convex::ConvexRule::Midextremes
            }
        },
        Rule::MendesHerlihy => &convex::ConvexRule::MendesHerlihy,
        Rule::VaidyaGarg => &convex::ConvexRule::VaidyaGarg,
        Rule::HullMeb => &convex::ConvexRule::HullMeb,
        Rule::Custom => &custom::Custom,
        Rule::Midmeans => &CoordinateRule::Midmeans,
        Rule::Median => &CoordinateRule::Median,
        Rule::TrimmedMean => &CoordinateRule::TrimmedMean,
        Rule::TrimmedMidpoint => &CoordinateRule::TrimmedMidpoint,
        Rule::WMsr => &CoordinateRule::WMsr,
        Rule::Krum => &KrumRule::Krum,
        Rule::MultiKrum => &KrumRule::Multi,
        Rule::Bulyan => &KrumRule::Bulyan,
        Rule::GeometricMedian => &geometric_median::GeometricMedian,
    }
}
