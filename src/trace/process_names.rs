//! The names of processes, which only reports use.

use std::sync::Arc;

use super::SERVER;
use crate::text::printable;

/// The names of the first processes, in order. Most traces have none.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names(Arc<[String]>);

impl From<Vec<String>> for Names {
    fn from(names: Vec<String>) -> Self {
        Self(names.into())
    }
}

impl Names {
    pub fn iter(&self) -> std::slice::Iter<'_, String> {
        self.0.iter()
    }

    pub fn get(&self, process: usize) -> Option<&str> {
        self.0.get(process).map(String::as_str)
    }

    /// The name of `process` as it is safe to show, or else its number.
    pub fn of(&self, process: usize) -> String {
        self.get(process).map_or_else(|| process.to_string(), printable)
    }

    /// [`Self::of`] each of `processes`.
    pub fn all<'a>(&self, processes: impl IntoIterator<Item = &'a usize>) -> Vec<String> {
        processes.into_iter().map(|&process| self.of(process)).collect()
    }

    /// A process or the server, in words.
    pub fn actor(&self, process: usize) -> String {
        match process {
            SERVER => "the server".to_owned(),
            _ => format!("process {}", self.of(process)),
        }
    }
}
