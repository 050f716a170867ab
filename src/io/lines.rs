//! Lines of text, whichever way they end.

use std::io::{self, BufRead};

use super::error::Cause;
use super::input::Content;
use super::room::{PARSED_BYTES, require_memory};
use crate::trace::limits::Limit;

pub(super) struct Lines<'a> {
    content: Content<'a>,
    line: String,
    /// The number of the line on which the current text starts.
    number: usize,
    lines_read: usize,
    /// The byte that ended the current line.
    ending: Option<u8>,
    /// The first line that was skipped as a row of empty cells.
    pub empty_row: Option<usize>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(content: Content<'a>) -> Self {
        Self {
            content,
            line: String::new(),
            number: 0,
            lines_read: 0,
            ending: None,
            empty_row: None,
        }
    }

    /// Moves to the next line that is not blank, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool, Cause> {
        loop {
            self.line.clear();
            self.number = self.lines_read + 1;
            if !self.read_line()? {
                return Ok(false);
            }
            // Spreadsheets save a blank row as its separators, and DOS ends a file with Ctrl-Z.
            let filler = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"' | '\x1a');
            if !self.text().chars().all(filler) {
                return Ok(true);
            } else if self.text().contains([',', ';', '"']) {
                self.empty_row.get_or_insert(self.number);
            }
        }
    }

    /// Adds the next line to the current text, if there is one.
    pub(super) fn join_next(&mut self) -> Result<bool, Cause> {
        self.line.push('\n');
        self.read_line()
    }

    /// The current line. Joining files leaves byte-order marks at the start of lines.
    pub(super) fn text(&self) -> &str {
        self.line.trim_start_matches('\u{feff}')
    }

    /// The number of the current line, from 1.
    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// Whether the input ends without ending the current line.
    pub(super) fn is_unfinished(&self) -> bool {
        self.ending.is_none()
    }

    /// The text after `#` or `//`, if the current line is a comment.
    pub(super) fn comment(&self) -> Option<&str> {
        // A spreadsheet may have quoted the comment, but `"#2",4,0` is a row.
        let text = self.text().trim_start();
        let text = match text.strip_prefix('"') {
            Some(quoted) if !quoted.starts_with(['#', '/']) => return None,
            Some(quoted) => Some(quoted).filter(|quoted| is_only_cell(quoted))?,
            None => text,
        };
        // A row that starts with a spreadsheet's error value must be refused, not skipped.
        let is_error = |rest: &str| {
            let cell = rest.split([',', ';', '\t', ' ', '"']).next().unwrap_or_default();
            let shouts = cell.ends_with(['!', '?'])
                && cell.starts_with(char::is_uppercase)
                && !cell.contains(char::is_lowercase);
            let too_narrow = cell.starts_with('#')
                && cell.chars().all(|c| c == '#')
                && rest[cell.len()..].starts_with([',', ';']);
            shouts || too_narrow || matches!(cell, "N/A" | "NV")
        };
        match text.strip_prefix('#') {
            Some(rest) => Some(rest).filter(|rest| !is_error(rest)),
            None => text.strip_prefix("//"),
        }
    }

    fn read_line(&mut self) -> Result<bool, Cause> {
        // The first line of a text takes over its memory.
        let is_first = self.line.is_empty();
        let mut bytes =
            if is_first { std::mem::take(&mut self.line).into_bytes() } else { Vec::new() };
        self.lines_read += 1;
        if self.ending.take() == Some(b'\r') && self.content.fill_buf()?.starts_with(b"\n") {
            self.content.consume(1);
        }
        while self.ending.is_none() {
            let buffer = match self.content.fill_buf() {
                Ok([]) => break,
                Ok(buffer) => buffer,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
            };
            let end = memchr::memchr3(b'\n', b'\r', 0, buffer).unwrap_or(buffer.len());
            Limit::LineBytes.check(self.line.len() + bytes.len() + end)?;
            bytes.try_reserve(end).map_err(io::Error::from)?;
            bytes.extend_from_slice(&buffer[..end]);
            self.ending = buffer.get(end).copied();
            self.content.consume(end + usize::from(self.ending.is_some()));
        }
        if self.ending == Some(0) {
            return Err(Cause::Binary);
        }
        require_memory(bytes.len() * PARSED_BYTES)?;
        let is_line = self.ending.is_some() || !bytes.is_empty();
        // A title or a name in a legacy code page may be garbled, but different names stay different.
        let text = String::from_utf8(bytes).unwrap_or_else(|error| {
            error.as_bytes().iter().map(|&byte| char::from(byte)).collect()
        });
        if is_first {
            self.line = text
        } else {
            self.line.push_str(&text)
        }
        Ok(is_line)
    }
}

/// Whether only separators follow the quoted cell that `text` is the rest of.
fn is_only_cell(text: &str) -> bool {
    let unescaped = text.replace("\"\"", "");
    let after = unescaped.split_once('"').map_or("", |(_, after)| after);
    after.trim_matches([',', ';', '\t', ' ']).is_empty()
}
