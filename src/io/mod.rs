//! The readers and writers of traces, points and balls. Users reach them through [`crate::trace`].

mod atomic;
mod cell;
mod error;
mod input;
pub(crate) mod json;
mod note;
mod overrides;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use atomic::write_atomically;
pub use error::{Location, ReadError};
pub(crate) use input::open_input;
pub use note::Note;
pub(crate) use overrides::Difference;
pub use overrides::Overrides;
#[cfg(feature = "checker")]
pub(crate) use read::{Values, read_values};
pub use read::{
    parse_balls, parse_points, parse_trace, read_balls, read_points, read_trace, read_view,
    with_rounds,
};
pub use write::{Format, save_trace, write_trace};
