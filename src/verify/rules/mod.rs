//! Each family of rules: its theorem, and what must be proved of its outputs.
//!
//! The constants here are taken from the theorems as printed. The checker has its own table, and
//! a test compares the two.

mod balls;
mod convex;
mod custom;
mod family;
mod mda;
mod midpoint;

pub use family::{Family, Question};

use crate::trace::{Model, Rule, Setting};

/// The family of a setting's rule.
pub fn family(setting: &Setting) -> &'static dyn Family {
    match setting.rule {
        Rule::Deepest => &balls::BallRule::Deepest,
        Rule::Adaptive => &balls::BallRule::Adaptive,
        Rule::Mda => &mda::Mda,
        Rule::Midextremes => match setting.model {
            Model::NonSplit => &midpoint::Midpoint,
            Model::Sync | Model::Async | Model::Open => &convex::ConvexRule::Midextremes,
        },
        Rule::MendesHerlihy => &convex::ConvexRule::MendesHerlihy,
        Rule::VaidyaGarg => &convex::ConvexRule::VaidyaGarg,
        Rule::HullMeb => &convex::ConvexRule::HullMeb,
        Rule::Custom => &custom::Custom,
    }
}
