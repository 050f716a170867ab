//! The JSON objects of a text, wherever they stand: on lines of their own or over many, after a
//! logger's prefix, in an array, or inside another object.

use super::events::{Events, Reading, require_prose};
use super::records::Records;
use crate::io::error::Cause;
use crate::io::fields::Take;
use crate::io::json;
use crate::io::lines::Lines;

#[derive(Default)]
pub(super) struct Objects {
    /// How much of the current text has been searched.
    searched: usize,
    /// Where the values start that are still to be read, the next one last.
    pending: Vec<usize>,
    /// A position in the text, and the number of line ends before it.
    mark: (usize, usize),
    pub events: Events,
}

/// Where in `text` an object starts, or an array of them that is all of `text`.
pub(super) fn start_of(text: &str) -> Option<usize> {
    let is_followed = |at: usize, marks: &[char]| {
        let rest = text[at + 1..].trim_start();
        rest.is_empty() || rest.starts_with(marks)
    };
    let indent = text.len() - text.trim_start().len();
    if text[indent..].starts_with('[') && is_followed(indent, &['{']) {
        return Some(indent);
    }
    memchr::memchr_iter(b'{', text.as_bytes()).find(|&at| is_followed(at, &['"']))
}

impl Objects {
    /// Begins with a new line.
    pub fn restart(&mut self) {
        (self.searched, self.mark) = (0, (0, 0));
    }

    /// The line of the last object or error.
    pub fn line(&self, lines: &Lines) -> usize {
        lines.number() + self.mark.1
    }

    fn move_mark(&mut self, text: &str, at: usize) {
        let (from, ends) = if at < self.mark.0 { (0, 0) } else { self.mark };
        self.mark = (at, ends + memchr::memchr_iter(b'\n', &text.as_bytes()[from..at]).count());
    }

    /// Hands the next entry of the current text to `take`, and says whether there was one.
    pub fn next(
        &mut self,
        lines: &mut Lines,
        records: &mut Records,
        take: Take,
    ) -> Result<bool, Cause> {
        loop {
            let at = match self.pending.pop() {
                Some(at) => at,
                None => match self.search(lines, records)? {
                    Some(at) => at,
                    None => return Ok(false),
                },
            };
            let mut read = self.read(lines, at, records, take);
            if matches!(read, Err(Cause::JsonCut)) {
                join_lines(lines, at)?;
                read = self.read(lines, at, records, take);
            }
            match read {
                Ok(false) => {}
                Err(Cause::Json { column, expected }) => {
                    let (text, fault) = (lines.text(), at + column - 1);
                    self.move_mark(text, fault);
                    let start = memchr::memrchr(b'\n', &text.as_bytes()[..fault]);
                    let column = fault + 1 - start.map_or(0, |end| end + 1);
                    return Err(Cause::Json { column, expected });
                }
                entry => return entry,
            }
        }
    }

    /// Where the next value starts that is inside no other.
    fn search(&mut self, lines: &Lines, records: &mut Records) -> Result<Option<usize>, Cause> {
        let rest = &lines.text()[self.searched..];
        let start = start_of(rest);
        let passed = &rest[..start.unwrap_or(rest.len())];
        if !passed.is_empty() {
            self.move_mark(lines.text(), self.searched);
            require_prose(passed, records.flags)?;
        }
        if start.is_none() && self.searched == 0 {
            if rest.trim_start().starts_with('{') && !rest.contains("{'") {
                json::members(rest)?;
            }
            records.notes.skip(lines.number(), 1);
        }
        let start = start.map(|start| self.searched + start);
        self.searched = start.unwrap_or(lines.text().len());
        Ok(start)
    }

    /// Reads the value that starts `at` this position, and says whether it was an entry.
    fn read(
        &mut self,
        lines: &Lines,
        at: usize,
        records: &mut Records,
        take: Take,
    ) -> Result<bool, Cause> {
        let text = lines.text();
        self.move_mark(text, at);
        let (Reading { is_entry, inner }, length) = if text[at..].starts_with('[') {
            let (inner, length) = json::leading_items(&text[at..])?;
            (Reading { is_entry: false, inner }, length)
        } else {
            let (members, length) = json::leading_members(&text[at..])?;
            (self.events.read(&members, self.line(lines), records, take)?, length)
        };
        self.searched = self.searched.max(at + length);
        let start = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        self.pending.extend(inner.into_iter().rev().map(start));
        Ok(is_entry)
    }
}

/// Adds lines to the current text until the brackets that open `at` this position are closed.
fn join_lines(lines: &mut Lines, mut at: usize) -> Result<(), Cause> {
    let (mut depth, mut previous) = (0usize, b',');
    loop {
        let (mut in_string, mut is_escaped, mut is_first) = (false, false, true);
        for byte in lines.text()[at..].bytes().filter(|byte| !byte.is_ascii_whitespace()) {
            // A line that was cut short would otherwise swallow the rest of the file.
            if std::mem::take(&mut is_first)
                && !b"[{,:".contains(&previous)
                && !b"]},:".contains(&byte)
            {
                return Err(Cause::JsonCut);
            }
            match byte {
                _ if is_escaped => is_escaped = false,
                b'\\' => is_escaped = in_string,
                b'"' => in_string = !in_string,
                b'[' | b'{' if !in_string => depth += 1,
                b']' | b'}' if !in_string => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                return Ok(());
            }
            previous = byte;
        }
        at = lines.text().len();
        if in_string || !lines.join_next()? {
            return Err(Cause::JsonCut);
        }
    }
}
