//! JSON, split into the text of its fields.
//!
//! serde_json cannot serve here: it refuses the bare `NaN` and `Infinity` that Python writes.

use std::borrow::Cow;

use super::cell::{is_nothing, unescaped};
use super::error::{Cause, in_field};
use crate::trace::limits::Limit;
use crate::trace::{Number, NumberType, Point};

/// A field's name, and its value as it stands in the line.
pub(crate) type Member<'a> = (Cow<'a, str>, &'a str);

/// The fields of the object that fills `line`.
///
/// The inside of a flat array under `value` or `view` is left to the reader of that field.
pub(crate) fn members(line: &str) -> Result<Vec<Member<'_>>, Cause> {
    let (members, at) = leading_members(line)?;
    Scanner { line, at }.end()?;
    Ok(members)
}

/// The fields of the object that `text` starts with, and its length.
pub(super) fn leading_members(text: &str) -> Result<(Vec<Member<'_>>, usize), Cause> {
    let mut scanner = Scanner { line: text, at: 0 };
    let mut members = Vec::new();
    scanner.expect(b'{', "`{`, as each record is an object")?;
    scanner.sequence(b'}', |scanner| {
        let name = scanner.name()?;
        let value = match scanner.flat_array(name == "value" || name == "view") {
            Some(array) => array,
            None => scanner.value(1)?,
        };
        members.push((name, value));
        Ok(Limit::Fields.check(members.len())?)
    })?;
    Ok((members, scanner.at))
}

/// The items of the array that `text` starts with, and its length.
pub(super) fn leading_items(text: &str) -> Result<(Vec<&str>, usize), Cause> {
    let mut scanner = Scanner { line: text, at: 0 };
    let mut items = Vec::new();
    scanner.expect(b'[', "`[`")?;
    scanner.sequence(b']', |scanner| scanner.value(1).map(|item| items.push(item)))?;
    Ok((items, scanner.at))
}

/// Refuses a value that is neither an array nor nothing. In many protocols a view is a number,
/// which is no list of one sender.
pub(super) fn require_list(value: &str) -> Result<(), Cause> {
    match value.starts_with('[') || is_nothing(value) {
        true => Ok(()),
        false => Err(Cause::Expected("a list of senders", value.into())),
    }
}

/// The `value` of the optional field `name`, which is a list.
pub(super) fn list<'a>(
    name: &'static str,
    value: Option<&'a str>,
) -> Result<Option<&'a str>, Cause> {
    in_field(name, value.map_or(Ok(()), require_list)).map(|()| value)
}

/// Whether `line` is JSON that someone might write in place of an object.
#[cfg(feature = "checker")]
pub(crate) fn is_list_or_number(line: &str) -> bool {
    let mut scanner = Scanner { line, at: 0 };
    let is_whole = scanner.value(0).is_ok() && scanner.end().is_ok();
    is_whole && (line.starts_with('[') || line.parse::<f64>().is_ok())
}

/// Reads an array of numbers, or one number.
pub(crate) fn point(value: &str, numbers: NumberType) -> Result<Point, Cause> {
    let items = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let items = items.unwrap_or(value);
    if items.trim_ascii().is_empty() {
        return Ok(Point::from([]));
    }
    let d = memchr::memchr_iter(b',', items.as_bytes()).count() + 1;
    Limit::Dimension.check(d)?;
    let coordinate = |item: &str| match item.trim_ascii() {
        "null" => Ok(Number::from(f64::NAN)),
        nested if nested.starts_with('[') => {
            Err(Cause::Expected("a flat list of numbers", value.into()))
        }
        item => Ok(Number::parse(&unescaped(item), numbers)?),
    };
    Point::try_collect(d, items.split(',').map(coordinate))
}

struct Scanner<'a> {
    line: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        self.line.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// Moves to the next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.at += self.rest().iter().take_while(|b| b.is_ascii_whitespace()).count();
        self.rest().first().copied()
    }

    fn error(&self, expected: &'static str) -> Cause {
        match self.rest() {
            [] => Cause::JsonCut,
            _ => Cause::Json { column: self.at + 1, expected },
        }
    }

    fn end(&mut self) -> Result<(), Cause> {
        self.peek().map_or(Ok(()), |_| Err(self.error("the end of the line")))
    }

    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, byte: u8, expected: &'static str) -> Result<(), Cause> {
        if self.eat(byte) { Ok(()) } else { Err(self.error(expected)) }
    }

    /// Reads items separated by commas, up to and including `close`.
    fn sequence(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), Cause>,
    ) -> Result<(), Cause> {
        if self.eat(close) {
            return Ok(());
        }
        loop {
            item(self)?;
            if !self.eat(b',') {
                return self.expect(close, "a comma or a closing bracket");
            }
        }
    }

    /// Reads a field's name and the colon after it.
    fn name(&mut self) -> Result<Cow<'a, str>, Cause> {
        if self.peek() != Some(b'"') {
            return Err(self.error("a name in double quotes"));
        }
        let name = unescaped(self.value(0)?);
        self.expect(b':', "a colon")?;
        Ok(name)
    }

    /// Jumps over an array that holds no string or array, if one is next and `wanted`.
    fn flat_array(&mut self, wanted: bool) -> Option<&'a str> {
        (wanted && self.peek() == Some(b'[')).then_some(())?;
        let end = 1 + memchr::memchr3(b']', b'[', b'"', &self.rest()[1..])?;
        (self.rest()[end] == b']').then_some(())?;
        self.at += end + 1;
        Some(&self.line[self.at - end - 1..self.at])
    }

    /// Reads any value, inside `depth` arrays and objects.
    fn value(&mut self, depth: usize) -> Result<&'a str, Cause> {
        Limit::Nesting.check(depth)?;
        self.peek();
        let start = self.at;
        if self.eat(b'"') {
            self.string_end()?;
        } else if self.eat(b'[') {
            self.sequence(b']', |scanner| scanner.value(depth + 1).map(drop))?;
        } else if self.eat(b'{') {
            self.sequence(b'}', |scanner| {
                scanner.name()?;
                scanner.value(depth + 1).map(drop)
            })?;
        } else {
            let in_word =
                |b: &&u8| b.is_ascii_alphanumeric() || matches!(b, b'+' | b'-' | b'.' | b'/');
            match self.rest().iter().take_while(in_word).count() {
                0 => return Err(self.error("a value")),
                length => self.at += length,
            }
        }
        Ok(&self.line[start..self.at])
    }

    fn string_end(&mut self) -> Result<(), Cause> {
        loop {
            self.at += memchr::memchr2(b'"', b'\\', self.rest()).ok_or(Cause::JsonCut)?;
            if self.eat(b'"') {
                return Ok(());
            }
            self.at += 2;
        }
    }
}
