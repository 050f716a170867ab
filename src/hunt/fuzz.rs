//! The entry point for fuzzers.

use super::{Arena, Trial, decode};
use crate::engine::{PlanError, UpdateRule};
use crate::trace::Setting;

/// Turns any `bytes` into an execution that is legal in `setting`, runs `rule` in it and checks it
/// exactly. Only an invalid setting is an error.
///
/// Each byte has a fixed meaning and missing ones are zeros, so a small change of the bytes is a
/// small change of the execution. For a small n, about `8·n·(d + 3)` bytes describe one in full.
pub fn fuzz(
    bytes: &[u8],
    setting: &Setting,
    rule: &mut dyn UpdateRule,
) -> Result<Trial, PlanError> {
    Arena::new(setting.clone()).fuzz(bytes, rule)
}

impl Arena {
    /// As [`fuzz`], in this arena.
    pub fn fuzz(&self, bytes: &[u8], rule: &mut dyn UpdateRule) -> Result<Trial, PlanError> {
        self.validate()?;
        let mut bytes = bytes.iter().copied();
        Ok(decode::script(self, &mut || bytes.next().unwrap_or(0)).play(self, rule))
    }
}
