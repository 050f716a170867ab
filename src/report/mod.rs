//! Reports for people and for programs.

pub(crate) mod answers;
pub(crate) mod bounds;
mod explain;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod junit;
mod numerals;
pub(crate) mod run;
pub(crate) mod table;
mod text;
