//! The certificates of single answers: an enclosing ball, an intersection, one step of a rule.

mod beta;
mod inflation;
mod intersection;
mod points;

pub use intersection::{intersection_of_balls, intersection_of_view};
pub use points::{enclosing_ball, step};
