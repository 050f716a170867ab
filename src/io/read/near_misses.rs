//! Which unknown names leave in doubt what a trace claims. That depends on its setting.

use std::collections::BTreeSet;

use crate::io::Note;
use crate::io::note::resembled;
use crate::trace::{Model, Parameter, Setting};

/// Whether a check of `setting` turns on `field`.
fn decides(setting: &Setting, field: &str) -> bool {
    let takes = |parameter| setting.rule.takes(parameter);
    match field {
        // These are only reported, or follow from the records.
        "format" | "d" | "r_max" | "iterations" | "round" | "process" | "value"
        | "process_names" => false,
        "alpha" => takes(Parameter::Alpha),
        "hull" => setting.unclaimed().validity,
        "beta" => setting.inflated,
        "rounds_per_axis" => takes(Parameter::RoundsPerAxis),
        "trim" => takes(Parameter::Trim),
        "middle" => takes(Parameter::Middle),
        "neighbors" => takes(Parameter::Neighbors),
        "keep" => takes(Parameter::Keep),
        "weight" => takes(Parameter::Weights),
        _ => true,
    }
}

/// Corrects the notes on unknown names, which were made before the setting was known. Returns the
/// names that resemble a field which decides a check, and which is not `present`.
pub(super) fn settle(
    notes: &mut Vec<Note>,
    setting: &Setting,
    present: &BTreeSet<&str>,
) -> BTreeSet<String> {
    let mut present = present.clone();
    if setting.model == Model::Server {
        notes.retain_mut(|note| {
            let (Note::IgnoredField(location, found) | Note::IgnoredColumn(location, found)) = note
            else {
                return true;
            };
            // It was noted as ignored before the model was known, but a server reads it.
            if found.as_str().eq_ignore_ascii_case("weight") {
                present.insert("weight");
                return false;
            }
            if let Some(known) = resembled(found.as_str(), &["weight"]) {
                *note = Note::Misspelt { location: location.clone(), found: found.clone(), known };
            }
            true
        });
    }
    let mut near_misses = BTreeSet::new();
    for note in notes {
        let Note::Misspelt { location, found, known } = note else { continue };
        if decides(setting, known) && !present.contains(known) {
            near_misses.insert(found.as_str().to_owned());
        } else if found.as_str() == *known {
            *note = Note::IgnoredField(location.clone(), found.clone());
        }
    }
    near_misses
}
