//! A vector as Python, NumPy, PyTorch or R prints it. Nested lists are its layers, in order.
//!
//! ```text
//! [1, 2]    (1, 2)    [1. 2.]    array([1., 2.], dtype=float32)    [np.float64(1), …]    c(1, 2)
//! ```

use crate::io::cell::unescaped;
use crate::io::error::Cause;
use crate::trace::limits::Limit;
use crate::trace::{Number, NumberType, Point};

/// What NumPy, PyTorch and JAX print after the numbers. Any other name may be a coordinate's.
const KEYWORDS: [&str; 7] =
    ["dtype=", "shape=", "size=", "device=", "requires_grad=", "grad_fn=", "weak_type="];

/// Whether `text` is a list or a call, rather than a bare number.
pub(super) fn is_vector(text: &str) -> bool {
    text.contains(['[', '('])
}

pub(super) fn point(text: &str, numbers: NumberType) -> Result<Point, Cause> {
    let words = words(text)?;
    let coordinate = |word: &&str| match *word {
        "null" | "None" => Ok(Number::from(f64::NAN)),
        word => Ok(Number::parse(&unescaped(word), numbers)?),
    };
    Point::try_collect(words.len(), words.iter().map(coordinate))
}

/// The numbers or strings in `text`, as they stand.
pub(super) fn words(text: &str) -> Result<Vec<&str>, Cause> {
    let mut parser = Parser { text, rest: text.trim(), words: Vec::new() };
    parser.item(0)?;
    if parser.rest.is_empty() { Ok(parser.words) } else { Err(parser.malformed()) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    words: Vec<&'a str>,
}

impl Parser<'_> {
    fn malformed(&self) -> Cause {
        Cause::Expected("a list of numbers", self.text.into())
    }

    /// Moves past `mark` and the space after it, if that is next.
    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn item(&mut self, depth: usize) -> Result<(), Cause> {
        Limit::Nesting.check(depth)?;
        let ends_word = |c: char| c.is_whitespace() || "[](),".contains(c);
        let (word, rest) = self.rest.split_at(self.rest.find(ends_word).unwrap_or(self.rest.len()));
        let is_call = word.starts_with(char::is_alphabetic) && rest.starts_with('(');
        self.rest = rest.trim_start();
        if word == "..." {
            Err(Cause::Abridged)
        } else if is_call && !is_wrapper(word) {
            Err(self.malformed())
        } else if !word.is_empty() && !is_call {
            self.words.push(word);
            Ok(Limit::Dimension.check(self.words.len())?)
        } else if self.eat('[') {
            self.list(']', depth)
        } else if self.eat('(') {
            // An accountant's `(5)` is −5, and Python's tuple is `(5,)`.
            let is_tuple = self.rest.split(')').next().is_some_and(|items| items.contains(','));
            if is_call || is_tuple { self.list(')', depth) } else { Err(self.malformed()) }
        } else {
            Err(self.malformed())
        }
    }

    /// Items are separated all by commas or all by spaces, as `[1,5 2,5]` has decimal commas.
    fn list(&mut self, close: char, depth: usize) -> Result<(), Cause> {
        let mut has_commas = None;
        while !self.eat(close) {
            if close == ')' && has_commas == Some(true) && self.skip_keywords() {
                continue;
            }
            self.item(depth + 1)?;
            let comma = self.eat(',');
            if !self.rest.starts_with(close) && *has_commas.get_or_insert(comma) != comma {
                return Err(self.malformed());
            }
        }
        Ok(())
    }

    /// Moves past arguments such as `dtype=float32`, up to the end of the call.
    fn skip_keywords(&mut self) -> bool {
        let is_keyword = KEYWORDS.iter().any(|keyword| self.rest.starts_with(keyword));
        let end = is_keyword.then(|| self.rest.find(')')).flatten();
        end.map(|end| self.rest = &self.rest[end..]).is_some()
    }
}

/// Whether a call of `name` only says how its argument is stored, unlike `sqrt(2)`.
fn is_wrapper(name: &str) -> bool {
    let scalar = name.strip_prefix("np.").or_else(|| name.strip_prefix("numpy."));
    let is_type =
        |name: &str| ["float", "int", "uint", "array"].iter().any(|t| name.starts_with(t));
    matches!(name, "array" | "Array" | "tensor" | "c") || scalar.is_some_and(is_type)
}
