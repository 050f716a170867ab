//! The lines that go to the program and come back.

use std::fmt::Write;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::error::{ExecError, excerpt};
use crate::engine::{Step, Update};

/// One step as a line of JSON, with non-finite numbers as Python writes them.
pub(super) fn request(step: &Step) -> String {
    let Step { round, process, .. } = step;
    let (n, t) = (step.setting.n, step.setting.t);
    let mut line = format!(r#"{{"round":{round},"process":{process},"n":{n},"t":{t},"senders":"#);
    list(&mut line, step.senders, |line, sender| {
        line.push_str(&sender.to_string());
    });
    line.push_str(r#","values":"#);
    list(&mut line, step.values, |line, value| list(line, value, number));
    line + "}\n"
}

fn list<T>(line: &mut String, items: &[T], write: impl Fn(&mut String, &T)) {
    line.push('[');
    for (i, item) in items.iter().enumerate() {
        if i > 0 {
            line.push(',');
        }
        write(line, item);
    }
    line.push(']');
}

fn number(line: &mut String, x: &f64) {
    match *x {
        f64::INFINITY => line.push_str("Infinity"),
        f64::NEG_INFINITY => line.push_str("-Infinity"),
        // The shortest digits that read back as `x`, always with a point or an exponent, so that
        // Python sees floats. Writing to a string cannot fail.
        _ => _ = write!(line, "{x:?}"),
    }
}

#[derive(Deserialize)]
struct Answer<'a> {
    #[serde(borrow)]
    value: Vec<&'a RawValue>,
    #[serde(default)]
    iterations: serde_json::Value,
}

/// The update in an answer, which must have `d` coordinates.
pub(super) fn answer(line: &[u8], d: usize) -> Result<Update, ExecError> {
    let text = String::from_utf8_lossy(line);
    let json = quote_non_finite(text.trim_start_matches('\u{feff}').trim());
    if let Err(error) = serde_json::from_str::<IgnoredAny>(&json) {
        let error = error.to_string();
        // The parser's line and column are those of the rewritten text.
        let cause = error.split(" at line ").next().unwrap_or_default().to_owned();
        let excerpt = excerpt(line);
        return Err(ExecError::NotJson { excerpt, cause });
    }
    let no_value = || ExecError::NoValue(excerpt(line));
    // Serde would also read a list as a struct.
    let answer = serde_json::from_str::<Answer>(&json).ok();
    let answer = answer.filter(|_| json.starts_with('{')).ok_or_else(no_value)?;
    let value: Option<Vec<f64>> = answer.value.into_iter().map(coordinate).collect();
    let value = value.ok_or_else(no_value)?;
    if value.len() != d {
        return Err(ExecError::WrongLength {
            excerpt: excerpt(line),
            expected: d,
            found: value.len(),
        });
    }
    let iterations = answer.iterations.as_u64().and_then(|k| k.try_into().ok());
    Ok(Update { value, iterations })
}

/// A number, in quotes or not. JavaScript and serde_json write NaN as `null`.
fn coordinate(raw: &RawValue) -> Option<f64> {
    match raw.get() {
        "null" => Some(f64::NAN),
        text => text.trim_matches('"').parse().ok(),
    }
}

/// Turns Python's bare `NaN`, `Infinity` and `-Infinity` into strings, which makes them JSON.
fn quote_non_finite(mut text: &str) -> String {
    let mut json = String::with_capacity(text.len());
    let (mut in_string, mut escaped) = (false, false);
    while let Some(c) = text.chars().next() {
        let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
        if !in_string && let Some(word) = words.find(|word| text.starts_with(word)) {
            json.extend(["\"", word, "\""]);
            text = &text[word.len()..];
            continue;
        }
        in_string ^= c == '"' && !escaped;
        escaped = in_string && c == '\\' && !escaped;
        json.push(c);
        text = &text[c.len_utf8()..];
    }
    json
}
