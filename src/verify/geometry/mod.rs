//! What evidence proves of enclosing balls, candidate balls and convex safe areas.

mod ball;
mod cover;
mod depth;
mod enclosing;
mod projection;
mod view;
mod windows;

pub use ball::{Ball, BallId};
pub use cover::{cover, read_balls, read_covered};
pub use depth::{Balls, Deepest, Located};
pub use enclosing::EnclosingBall;
pub use projection::{Distance, distance_from_safe_area};
pub use view::View;
pub use windows::read_windows;
