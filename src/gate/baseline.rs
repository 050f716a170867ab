//! The baseline file.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::json;

use super::entry::Entry;
use super::{Error, read_json};
use crate::io::write_atomically;

const FORMAT: &str = "helly-baseline/2";
/// Its entries lack the fields that have a default.
const FIRST_FORMAT: &str = "helly-baseline/1";

/// What is asked of the gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Compare,
    /// Accept regressions, and with `prune` the loss of traces.
    Update {
        prune: bool,
    },
}

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Baseline {
    /// The entry of each trace, by its name.
    pub(super) entries: BTreeMap<String, Entry>,
    /// Its traces are then read as they were when it was written.
    pub is_first_format: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    traces: Baseline,
}

/// A plain map would keep the last of two entries with one name, as a bad merge leaves them.
impl<'de> Deserialize<'de> for Baseline {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Entries;
        impl<'de> Visitor<'de> for Entries {
            type Value = Baseline;
            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("an object with an entry for each trace")
            }
            fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Baseline, M::Error> {
                let mut entries = BTreeMap::new();
                while let Some(name) = map.next_key::<String>()? {
                    if entries.contains_key(&name) {
                        return Err(M::Error::custom(format_args!("a second entry for {name:?}")));
                    }
                    entries.insert(name, map.next_value()?);
                }
                Ok(Baseline { entries, is_first_format: false })
            }
        }
        deserializer.deserialize_map(Entries)
    }
}

impl Baseline {
    /// An update may start without a file, but never replaces one that it cannot read.
    pub fn read(path: &Path, mode: Mode) -> Result<Self, Error> {
        match read_json::<Stored>(path, &[FORMAT, FIRST_FORMAT]) {
            Err(Error::Io(_, error)) if error.kind() == io::ErrorKind::NotFound => match mode {
                Mode::Compare => Err(Error::NoBaseline(path.into())),
                Mode::Update { .. } => Ok(Self::default()),
            },
            read => read.map(|stored| Self {
                is_first_format: stored.format == FIRST_FORMAT,
                ..stored.traces
            }),
        }
    }

    pub fn save(&self, path: &Path) -> io::Result<()> {
        write_atomically(path, |out| self.write(out))
    }

    /// A line for each field, so that a diff shows just what moved.
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let entry = |(name, entry): (&String, &Entry)| {
            let fields = json!(entry);
            let fields = fields.as_object().into_iter().flatten();
            let lines: Vec<String> =
                fields.map(|(field, value)| format!("      \"{field}\": {value}")).collect();
            format!("    {}: {{\n{}\n    }}", json!(name), lines.join(",\n"))
        };
        let entries: Vec<String> = self.entries.iter().map(entry).collect();
        writeln!(
            out,
            "{{\n  \"format\": \"{FORMAT}\",\n  \"traces\": {{\n{}\n  }}\n}}",
            entries.join(",\n")
        )
    }
}
