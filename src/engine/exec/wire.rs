//! The lines that go to the program and come back.

use std::fmt::Write;

use crate::engine::exec_error::{ExecError, excerpt};
use crate::engine::{Step, Update};
use crate::io::json;
use crate::trace::NumberType;

/// One step as a line of JSON, with non-finite numbers as Python writes them.
pub(crate) fn request(step: &Step) -> String {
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

/// The update in an answer, which must have `d` coordinates.
pub(crate) fn answer(line: &[u8], d: usize) -> Result<Update, ExecError> {
    let text = String::from_utf8_lossy(line);
    let text = text.trim_start_matches('\u{feff}').trim();
    let no_value = || ExecError::NoValue(excerpt(line));
    let members = json::members(text).map_err(|cause| match json::is_list_or_number(text) {
        true => no_value(),
        false => ExecError::NotJson { excerpt: excerpt(line), cause: cause.to_string() },
    })?;
    let fields = |name: &'static str| members.iter().filter(move |m| m.0 == name).map(|m| m.1);
    let value = match Vec::from_iter(fields("value"))[..] {
        [list] if list.starts_with('[') => json::point(list, NumberType::F64).ok(),
        _ => None,
    };
    let value = value.as_ref().and_then(|point| point.as_floats()).ok_or_else(no_value)?;
    if value.len() != d {
        return Err(ExecError::WrongLength {
            excerpt: excerpt(line),
            expected: d,
            found: value.len(),
        });
    }
    let iterations = fields("iterations").next().and_then(|count| count.parse().ok());
    Ok(Update { value: value.to_vec(), iterations })
}
