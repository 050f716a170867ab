//! Traces as people save them. All that helly guesses of a trace's layout is here, and `--strict`
//! uses none of it.
//!
//! `objects`, `table` and `arrays` find the records, and `columns` says which field is which.

mod arrays;
mod columns;
mod events;
mod long;
mod notes;
pub(super) mod npy;
pub(super) mod npz;
mod objects;
mod printed;
mod records;
pub(super) mod row;
#[cfg(feature = "checker")]
mod slab;
mod table;
mod text;

use super::Overrides;
use super::error::Cause;
use super::fields::Source;
use super::input::{Content, Kind};
use super::lines::Lines;
pub(crate) use columns::is_field;
use notes::Notes;

/// The entries of the input `name`.
pub(super) fn open<'a>(
    name: &'a str,
    kind: Kind,
    content: Content<'a>,
    flags: &'a Overrides,
) -> Result<Box<dyn Source + 'a>, Cause> {
    let mut notes = Notes::new(name);
    let content = match kind {
        Kind::Text => return Ok(Box::new(text::Text::new(Lines::new(content), flags, notes))),
        Kind::Npy => content,
        Kind::Zip => {
            let wanted = flags.columns.get("value").map(String::as_str);
            let (content, others) = npz::extract(content, wanted)?;
            for name in others.iter().filter(|name| !flags.ignore.contains(*name)) {
                notes.unknown_array(name);
            }
            content
        }
        Kind::Foreign(format) => return Err(format.into()),
        Kind::Unknown => return Err(Cause::Binary),
    };
    Ok(Box::new(arrays::Rounds::new(npy::Array::new(content, flags.numbers)?, flags.d, notes)?))
}
