//! The rows of a CSV or TSV table, and the comment that holds its header.

use std::borrow::Cow;

use super::columns::{Slot, Syntax, renamed};
use super::printed;
use super::records::{Layout, Records};
use super::row::{Decimals, Separator, check_width, filled_width};
use crate::io::Overrides;
use crate::io::error::Cause;
use crate::io::fields::Take;
use crate::io::json::Member;
use crate::trace::limits::Limit;

pub(super) struct Table {
    separator: Separator,
    width: usize,
    layout: Layout,
    pub decimals: Decimals,
}

impl Table {
    /// The table that `text` names the columns of, if it does.
    pub fn from_names(
        text: &str,
        line: usize,
        records: &mut Records,
    ) -> Result<Option<Self>, Cause> {
        let Some((separator, cells)) = split_names(text, records.flags) else { return Ok(None) };
        let layout = records.layout(&cells, Syntax::Table, line)?;
        let (width, decimals) = (filled_width(&cells), Decimals::new(separator));
        Ok(Some(Self { separator, width, layout, decimals }))
    }

    /// Whether `text` has as many cells as a row.
    pub fn fits(&self, text: &str) -> bool {
        self.separator.split(text).is_ok_and(|cells| cells.len() == self.width)
    }

    /// Reads a row, as [`Records::read`] does.
    pub fn read(
        &mut self,
        row: &str,
        line: usize,
        records: &mut Records,
        take: Take,
    ) -> Result<bool, Cause> {
        let cells = self.separator.split(row)?;
        check_width(&cells, self.width)?;
        let columns = &self.layout.columns;
        let mut plain: Vec<Cow<str>> = cells.iter().map(|&cell| cell.into()).collect();
        // Beside decimal commas, `3,0` is the number 3, and as a list may be that one sender.
        for i in [Slot::Round, Slot::Process, Slot::Iterations]
            .map(|slot| columns.get(slot))
            .into_iter()
            .flatten()
        {
            plain[i] = cells[i].strip_suffix(",0").unwrap_or(cells[i]).into();
        }
        let mut lists =
            [Slot::View, Slot::To].into_iter().filter_map(|slot| Some(cells[columns.get(slot)?]));
        if let Some(list) =
            lists.find(|list| list.ends_with(",0") && list.matches(',').count() == 1)
        {
            return Err(Cause::Expected("processes separated by spaces", list.into()));
        }
        let number = columns.get(Slot::Value).filter(|&i| !printed::is_vector(cells[i]));
        for &i in columns.coordinates.iter().chain(&number) {
            plain[i] = self.decimals.with_point(cells[i], line)?;
        }
        records.read(&self.layout, &plain, line, take)
    }
}

/// The separator and the cells of `text`, if it names the columns of a trace.
pub(super) fn split_names<'a>(
    text: &'a str,
    flags: &Overrides,
) -> Option<(Separator, Vec<&'a str>)> {
    // Every row is asked, and hardly any has this word.
    let has_word = |word: &str| {
        let Some(initial) = word.bytes().next() else { return false };
        let cases = (initial.to_ascii_lowercase(), initial.to_ascii_uppercase());
        let mut starts = memchr::memchr2_iter(cases.0, cases.1, text.as_bytes());
        starts.any(|at| {
            text.get(at..at + word.len()).is_some_and(|found| found.eq_ignore_ascii_case(word))
        })
    };
    if !has_word("round") && !flags.columns.get("round").is_some_and(|name| has_word(name)) {
        return None;
    }
    Separator::ALL.into_iter().find_map(|separator| {
        let cells = separator.split(text).ok()?;
        let names = renamed(cells.iter().copied(), flags);
        let slots = Vec::from_iter(names.iter().map(|name| Slot::of(name.as_deref()?)));
        // A title may well speak of rounds and processes.
        let is_prose = separator == Separator::Blanks
            && !matches!(slots[0], Some(Slot::Round | Slot::Process));
        let has = |slot| slots.contains(&Some(slot));
        (has(Slot::Round) && has(Slot::Process) && !is_prose).then_some((separator, cells))
    })
}

/// The members of a comment such as `helly-trace/1 n=7 faulty=[5 6]`. Others give `None`.
pub(super) fn comment_members(comment: &str) -> Result<Option<Vec<Member<'_>>>, Cause> {
    // A spreadsheet may have quoted the comment, and padded it with empty cells.
    let comment = comment.trim_matches([' ', '\t', ',', ';', '"']);
    let (format, mut rest) = comment.split_once(' ').unwrap_or((comment, ""));
    if !format.to_ascii_lowercase().starts_with("helly-trace/") {
        return Ok(None);
    }
    let mut members = vec![(Cow::from("format"), format)];
    while !rest.is_empty() {
        let malformed = || Cause::Expected("name=value", rest.into());
        let (name, after) = rest.split_once('=').ok_or_else(malformed)?;
        if name.trim().contains(' ') {
            return Err(malformed());
        }
        let end = match after.starts_with('[') {
            true => after.find(']').map(|close| close + 1),
            false => after.find(' '),
        };
        let value;
        (value, rest) = after.split_at(end.unwrap_or(after.len()));
        members.push((name.trim().into(), value));
        Limit::Fields.check(members.len())?;
    }
    Ok(Some(members))
}
