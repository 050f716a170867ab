//! All that the checker knows of each family of rules: what it needs and claims, its output and
//! the proof of that, the check of its views, and what to draw.
//!
//! `docs/design/adding-a-rule.md` says how to add one.

mod balls;
pub(crate) mod convex;
mod custom;
mod error;
mod family;
mod mda;
mod midpoint;

pub(crate) use balls::ALPHA_TRADE_OFF;
pub use error::Error;
pub(crate) use family::{
    Checked, Drawing, DrawnBalls, Exemption, Family, Output, Problem, Sight, Solved, Undrawable,
};

use crate::trace::{Model, Rule, Setting};

/// The family of a setting's rule.
pub(crate) fn family(setting: &Setting) -> &'static dyn Family {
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
