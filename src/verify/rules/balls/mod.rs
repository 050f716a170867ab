//! The paper's rules, which output a point of the *safe area*: the intersection of the view's
//! candidate balls, inflated by λ (Definition 3.5).

mod family;
mod step;
mod theorem;
mod views;

pub use family::BallRule;
