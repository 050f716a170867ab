//! Each family of rules: its theorem, and what must be proved of its outputs.
//!
//! The constants here are taken from the theorems as printed. The checker has its own table, and
//! a test compares the two.

mod balls;
mod convex;
mod coordinatewise;
mod custom;
mod family;
mod geometric_median;
mod krum;
mod mda;
mod midpoint;

pub use family::{Family, Question};

use self::coordinatewise::CoordinateRule;
use self::krum::KrumRule;
use crate::trace::{Model, Rule, Setting};

/// The family of a setting's rule.
pub fn family(setting: &Setting) -> &'static dyn Family {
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
