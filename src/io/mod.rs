//! The readers and writers of traces, points and balls. Users reach them through [`crate::trace`].
//!
//! A trace goes from `input` through a source of entries to `fields`, and `read` makes rounds of
//! those. The source is `read/plain`, or else one of `guess`.

mod atomic;
mod cell;
mod error;
mod fields;
mod foreign;
mod guess;
mod holding;
mod input;
pub(crate) mod json;
mod lines;
mod note;
mod outputs;
mod overrides;
mod points;
mod read;
mod room;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use atomic::{abandon_writes, write_atomically};
pub use error::{Location, ReadError};
pub(crate) use guess::is_field;
pub(crate) use holding::Holding;
pub(crate) use input::open_input;
pub use note::Note;
pub(crate) use outputs::{Output, prepare_outputs};
pub use overrides::Overrides;
pub(crate) use overrides::{Difference, is_name};
#[cfg(feature = "checker")]
pub(crate) use points::Values;
pub(crate) use points::{PointFile, Rows};
pub use points::{parse_balls, parse_points, read_balls, read_points, read_view};
#[cfg(feature = "checker")]
pub(crate) use read::has_records;
pub use read::{parse_trace, read_trace, with_rounds};
pub(crate) use room::{Metered, NoRoom, bytes_for_views, require_memory};
pub(crate) use write::has_extension;
pub use write::{Format, save_trace, write_trace};
