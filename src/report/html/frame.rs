//! The part of the plane that a picture shows, in pixels, and room for labels in it.

use maud::{Markup, html};

use super::chart::{round_step, scaled};
use super::markup::{points, px};
use super::plane::{Disc, Spot, apart};

pub(super) const WIDTH: f64 = 600.0;
pub(super) const HEIGHT: f64 = 440.0;
/// The strip below the frame, for the scale.
pub(super) const STRIP: f64 = 28.0;
const CENTER: Pixel = [WIDTH / 2.0, HEIGHT / 2.0];
const MARGIN: f64 = 48.0;
/// What lies outside is pinned this far from the edge.
const RIM: f64 = 28.0;
/// The frame grows to take in a point up to so many times the size of its core away.
const STRETCH: f64 = 1.6;
/// Browsers misplace larger circles, and these already look straight.
const RADIUS: f64 = 5e4;

pub(super) type Pixel = [f64; 2];

pub(super) struct Frame {
    center: Spot,
    /// Pixels to a unit.
    zoom: f64,
}

/// The centre and the sides of the box around `spots`.
fn bounding(spots: &[Spot]) -> (Spot, [f64; 2]) {
    let ends = [0, 1].map(|axis| {
        [f64::min, f64::max]
            .map(|pick| spots.iter().map(|spot| spot[axis]).reduce(pick).unwrap_or(0.0))
    });
    (ends.map(|[low, high]| low.midpoint(high)), ends.map(|[low, high]| high - low))
}

impl Frame {
    /// A frame around `core`, and those of `others` that would not flatten it.
    pub fn new(core: &[Spot], others: &[Spot]) -> Self {
        let (center, sides) = bounding(core);
        let size = Some(sides[0].max(sides[1])).filter(|size| *size > 1e-6).unwrap_or(1.0);
        let near = others.iter().filter(|&&spot| apart(spot, center) <= STRETCH * size);
        let (center, sides) = bounding(&Vec::from_iter(core.iter().chain(near).copied()));
        let [x, y] = sides.map(|side| side.max(size / 2.0));
        Self { center, zoom: ((WIDTH - 2.0 * MARGIN) / x).min((HEIGHT - 2.0 * MARGIN) / y) }
    }

    pub fn pixel(&self, [x, y]: Spot) -> Pixel {
        [CENTER[0] + (x - self.center[0]) * self.zoom, CENTER[1] - (y - self.center[1]) * self.zoom]
    }

    /// Where `spot` is drawn, and if it lies outside, its bearing in degrees. Then it is `inset` from the rim.
    pub fn pinned(&self, spot: Spot, inset: f64) -> (Pixel, Option<f64>) {
        let pixel = self.pixel(spot);
        let [x, y] = [0, 1].map(|axis| pixel[axis] - CENTER[axis]);
        let beyond = (x.abs() / (CENTER[0] - RIM)).max(y.abs() / (CENTER[1] - RIM));
        if beyond <= 1.0 {
            return (pixel, None);
        }
        let share = 1.0 / beyond - inset / x.hypot(y);
        ([CENTER[0] + x * share, CENTER[1] + y * share], Some(y.atan2(x).to_degrees()))
    }

    /// The circle in pixels. A huge one is shrunk towards the part of its rim that is nearest.
    pub fn circle(&self, disc: &Disc) -> Disc {
        let (center, radius) = (self.pixel(disc.center), disc.radius * self.zoom);
        let (away, excess) = (apart(center, CENTER), (radius - RADIUS).max(0.0));
        let share = if excess > 0.0 { (1.0 - excess / away).max(0.0) } else { 1.0 };
        Disc {
            center: [0, 1].map(|axis| CENTER[axis] + (center[axis] - CENTER[axis]) * share),
            radius: radius - excess,
        }
    }

    /// A bar of a round length, where a unit is `10^log_unit` long.
    pub fn scale_bar(&self, log_unit: f64) -> Markup {
        let log_pixel = log_unit - self.zoom.log10();
        let (digit, exponent) = round_step(log_pixel + 45f64.log10());
        let length = digit as f64 * 10f64.powf(exponent as f64 - log_pixel);
        html! {
            path.scale d={ "M14 " (HEIGHT + 11.0) "v5h" (px(length)) "v-5" } {}
            text x=(px(length + 20.0)) y=(HEIGHT + 18.0) { (scaled(digit, exponent)) }
        }
    }
}

/// The boxes that marks and labels take up, each as its centre and half its sides.
pub(super) struct Labels(Vec<(Pixel, [f64; 2])>);

impl Labels {
    pub fn around(marks: impl Iterator<Item = Pixel>) -> Self {
        Self(marks.map(|mark| (mark, [6.0; 2])).collect())
    }

    /// `text` beside `at`, where it covers nothing. If there is no such place, only a `vital` one is drawn.
    pub fn place(&mut self, at: Pixel, text: &str, class: &str, vital: bool) -> Markup {
        let half = [3.9 * text.chars().count() as f64, 7.0];
        let gap = if vital { 26.0 } else { 11.0 };
        let sides = [
            [1.0, 0.0],
            [-1.0, 0.0],
            [0.0, -1.0],
            [0.0, 1.0],
            [1.0, -1.0],
            [-1.0, -1.0],
            [1.0, 1.0],
            [-1.0, 1.0],
        ];
        let middle =
            |side: &[f64; 2]| [0, 1].map(|axis| at[axis] + side[axis] * (half[axis] + gap));
        let inside = |place: &Pixel| {
            (0..2).all(|axis| (place[axis] - CENTER[axis]).abs() + half[axis] < CENTER[axis] - 4.0)
        };
        let covered = |place: &Pixel| {
            let meets = |(other, size): &&(Pixel, [f64; 2])| {
                (0..2).all(|axis| (place[axis] - other[axis]).abs() < half[axis] + size[axis])
            };
            self.0.iter().filter(meets).count()
        };
        // The offender's label leans away, where its leader crosses less.
        let sides = sides.iter().cycle().skip(if vital { 4 } else { 0 }).take(sides.len());
        let best =
            sides.filter(|side| inside(&middle(side))).min_by_key(|side| covered(&middle(side)));
        let Some(side) = best.filter(|side| vital || covered(&middle(side)) == 0) else {
            return html! {};
        };
        self.0.push((middle(side), [half[0] + 7.0, half[1]]));
        // Anchored at the near end, a label that a narrow screen enlarges grows away from its mark.
        let anchor = ["end", "middle", "start"][(side[0] + 1.0) as usize];
        let along = |length: f64| [0, 1].map(|axis| at[axis] + side[axis] * length);
        html! {
            @if vital { polyline.leader points=(points([along(5.0), along(gap - 2.0)])) {} }
            text class=(class) x=(px(along(gap)[0])) y=(px(middle(side)[1] + 4.5)) text-anchor=(anchor) { (text) }
        }
    }
}
