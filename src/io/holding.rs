//! What a file holds, judged by its start.

use std::io::Read;
use std::path::Path;

use super::guess::npy::Array;
use super::input::{Input, Kind};

/// So much of a file is looked at.
const START_BYTES: u64 = 1 << 16;

/// The kind of a file's content. It prints as a noun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Holding {
    #[error("nothing")]
    Nothing,
    #[error("a trace")]
    Trace,
    /// Points, balls, or numbers in a format that helly does not read.
    #[error("data")]
    Data,
    #[error("a certificate")]
    Certificate,
    #[error("a baseline")]
    Baseline,
    /// What `--json` prints, which `--merge` may need.
    #[error("a result of helly")]
    Result,
    /// HTML, XML or the gate's Markdown.
    #[error("a report")]
    Report,
    #[error("something else")]
    Other,
}

/// How files start, once white space is taken out and letters are in lower case.
const STARTS: [(&str, Holding); 9] = [
    (r#"{"format":"helly-certificate/"#, Holding::Certificate),
    (r#"{"format":"helly-baseline/"#, Holding::Baseline),
    (r#"{"format":"helly-gate/"#, Holding::Result),
    (r#"{"format":"helly-report/"#, Holding::Result),
    (r#"{"outcome":"#, Holding::Result),
    ("<?xml", Holding::Report),
    ("<!doctypehtml", Holding::Report),
    ("<html", Holding::Report),
    ("##hellygate:", Holding::Report),
];

impl Holding {
    /// What the file at `path` holds. What cannot be read may be anything, and so counts as data.
    pub fn of(path: &Path) -> Self {
        let input = Input::path(path);
        let mut start = Vec::new();
        match input.open() {
            Ok((Kind::Text, content)) => match content.take(START_BYTES).read_to_end(&mut start) {
                Ok(_) => Self::of_text(&String::from_utf8_lossy(&start).to_ascii_lowercase()),
                Err(_) => Self::Data,
            },
            Ok((Kind::Npy, content)) => match Array::new(content, None) {
                Ok(array) if array.shape.len() == 3 => Self::Trace,
                _ => Self::Data,
            },
            _ => Self::Data,
        }
    }

    fn of_text(text: &str) -> Self {
        let packed = String::from_iter(text.split_whitespace());
        if let Some((_, holding)) = STARTS.iter().find(|(start, _)| packed.starts_with(start)) {
            return *holding;
        }
        let words = || text.split(|c: char| !c.is_alphanumeric() && !".+-".contains(c));
        let has = |wanted: &str| words().any(|word| word == wanted);
        match () {
            () if packed.is_empty() => Self::Nothing,
            () if has("helly-trace") || has("round") && has("process") => Self::Trace,
            () if words().filter(|word| word.parse::<f64>().is_ok()).count() > 1 => Self::Data,
            () => Self::Other,
        }
    }
}
