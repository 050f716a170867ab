//! Tests of the module as its users see it.

mod files;
mod forms;
mod numbers;
mod points;
#[cfg(feature = "checker")]
mod properties;
mod traces;

use std::io::Write;
use std::path::PathBuf;

use super::{PointFile, Rows, open_input, write_atomically};
use crate::trace::*;

/// A file of `tests/data/formats`.
fn sample(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests/data/formats", name].iter().collect()
}

/// The flags `--t 1 --model sync`.
fn flags() -> Overrides {
    Overrides { t: Some(1), model: Some(Model::Sync), ..Overrides::default() }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// `text` as different programs would save it.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let mut all: Vec<Vec<u8>> = vec![
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\n\n \n").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    all.extend([gzip(&all[0]), gzip(&all[5])]);
    all
}

fn written(trace: &Trace, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_trace(trace, format, &mut bytes).unwrap();
    bytes
}

#[track_caller]
fn assert_error<T: std::fmt::Debug, E: std::fmt::Display>(result: Result<T, E>, expected: &str) {
    match result {
        Ok(value) => panic!("expected {expected:?}, got {value:?}"),
        Err(error) => {
            assert!(error.to_string().contains(expected), "expected {expected:?}, got \"{error}\"")
        }
    }
}
