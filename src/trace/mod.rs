//! Settings, records and numbers, with their readers and writers.

mod constant;
mod errors;
mod intake;
pub mod limits;
pub(crate) mod memory;
mod model;
mod names;
mod number;
mod number_type;
mod numbering;
mod numeral;
mod point;
mod process_names;
mod record;
mod rounds;
mod rule;
mod setting;
mod tuning;

pub use constant::Constant;
pub use errors::{RecordError, SettingError, TraceError};
pub(crate) use intake::Intake;
pub use model::{Model, SERVER};
#[cfg(feature = "checker")]
pub(crate) use names::names;
pub use names::{Excerpt, UnknownName};
pub use number::Number;
pub use number_type::NumberType;
#[cfg(feature = "checker")]
pub(crate) use number_type::two_to;
#[cfg(feature = "checker")]
pub(crate) use numbering::Unknown;
pub(crate) use numbering::{Message, Numbering, Suspects, distinct};
pub use numeral::NumberError;
pub(crate) use point::Canonical;
pub use point::{Ball, Point};
pub(crate) use process_names::Names;
pub(crate) use record::sort_and_find_repeat;
pub use record::{Header, Record};
pub use rounds::{Round, Trace};
pub(crate) use rule::Parameter;
pub use rule::Rule;
pub use setting::{Claim, Hull, Measure, Setting};
pub use tuning::{Middle, Tuning};

// Only their public paths lie here. Nothing in this folder uses a reader or a writer.
pub use crate::io::{
    Format, Location, Note, Overrides, ReadError, parse_balls, parse_points, parse_trace,
    read_balls, read_points, read_trace, read_view, save_trace, with_rounds, write_trace,
};
