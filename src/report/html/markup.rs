//! Small pieces that the page, its charts and its pictures share.

use maud::{Markup, html};

use crate::figures::listed;
use crate::text;
use crate::trace::Names;

/// The characters shown of one text that comes from the input.
const CHARACTERS: usize = 1500;

pub(super) fn clipped(text: &str) -> String {
    text::clipped(text, CHARACTERS)
}

/// An entry of a legend, with a sample drawn around the origin.
pub(super) fn key(sample: Markup, text: &str) -> Markup {
    html! { li { svg viewBox="-11 -11 22 22" aria-hidden="true" { (sample) } span { (text) } } }
}

/// A length in a picture.
pub(super) fn px(x: f64) -> String {
    format!("{x:.1}")
}

/// The `points` of a polyline or polygon.
pub(super) fn points(corners: impl IntoIterator<Item = [f64; 2]>) -> String {
    corners.into_iter().map(|[x, y]| format!("{x:.1},{y:.1} ")).collect()
}

/// Some processes, or the server.
pub(super) fn named(names: &Names, processes: &[usize]) -> String {
    match processes {
        [only] => names.actor(*only),
        several => format!("processes {}", listed(&names.all(several))),
    }
}
