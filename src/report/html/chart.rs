//! Axes by round, and the lines on them.

use maud::{Markup, html};

use super::markup::{points, px};
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate};

const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 270.0;
const LEFT: f64 = 62.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 42.0;
/// The height of each row below a logarithmic axis: one for a distant floor, and one for zeros.
const ROW: f64 = 22.0;
/// A floor more than so many decades below all else gets such a row, so as not to flatten the rest.
const DISTANT: f64 = 3.0;
/// A long series is cut into so many stretches, of which the extremes are drawn.
const STRETCHES: usize = 200;

/// A round and a height. On a logarithmic axis the height is a logarithm, and −∞ stands for 0.
pub(super) type Sample = (usize, f64);

/// `log₁₀ √squared`, also beyond the range of doubles.
pub(super) fn log_root(squared: &Rational) -> f64 {
    let bits = squared.numerator_ref().significant_bits() as i64
        - squared.denominator_ref().significant_bits() as i64;
    (approximate(squared, bits).log10() + bits as f64 * std::f64::consts::LOG10_2) / 2.0
}

/// `digits × 10^exponent`, as short as it reads well.
pub(super) fn scaled(digits: i64, exponent: i64) -> String {
    match exponent {
        _ if digits == 0 => "0".to_owned(),
        -4..=5 => format!(
            "{:.*}",
            (-exponent).max(0) as usize,
            digits as f64 * 10f64.powi(exponent as i32)
        ),
        _ => format!("{digits}e{exponent}"),
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `10^log`, as digit and exponent.
pub(super) fn round_step(log: f64) -> (i64, i64) {
    let (exponent, rest) = (log.floor() as i64, 10f64.powf(log - log.floor()));
    [1, 2, 5]
        .into_iter()
        .find(|&digit| digit as f64 >= rest - 1e-9)
        .map_or((1, exponent + 1), |digit| (digit, exponent))
}

/// A round whole step that cuts `span` into at most `parts`.
fn whole_step(span: f64, parts: f64) -> i64 {
    let (digit, exponent) = round_step((span / parts).max(1.0).log10());
    digit * 10i64.pow(exponent as u32)
}

/// The lowest and the highest sample of each stretch, so that no spike is lost.
pub(super) fn thinned(samples: &[Sample]) -> Vec<Sample> {
    let by_height = |a: &&Sample, b: &&Sample| a.1.total_cmp(&b.1);
    let stretches = samples.chunks(samples.len().div_ceil(STRETCHES).max(1));
    let extremes =
        stretches.flat_map(|part| [part.iter().min_by(by_height), part.iter().max_by(by_height)]);
    let mut kept: Vec<Sample> =
        extremes.chain([samples.first(), samples.last()]).flatten().copied().collect();
    kept.sort_by_key(|sample| sample.0);
    kept.dedup_by_key(|sample| sample.0);
    kept
}

pub(super) struct Chart {
    last_round: usize,
    low: f64,
    high: f64,
    /// Where `low` is drawn.
    base: f64,
    /// Whether all that is below `low` is drawn in a row of its own.
    broken: bool,
    ticks: Vec<(f64, String)>,
}

impl Chart {
    /// An axis that spans the finite `logs` and shows all `floors`, with a row for 0 if a log is −∞.
    pub fn logarithmic(last_round: usize, logs: &[f64], floors: &[f64]) -> Self {
        let [floor, highest] = [f64::min, f64::max].map(|pick| floors.iter().copied().reduce(pick));
        let finite = || logs.iter().copied().filter(|log| log.is_finite());
        let [least, most] =
            [f64::min, f64::max].map(|pick| finite().reduce(pick).or(floor).unwrap_or(0.0));
        let distant = highest.filter(|floor| *floor < least.floor() - DISTANT);
        let near =
            floor.filter(|_| distant.is_none()).map_or(least, |floor| least.min(floor - 1.0));
        let (low, high) = ((near - 0.05).floor(), (most + 0.05).ceil());
        let step = whole_step(high - low, 6.0);
        let decades = (low as i64..=high as i64).filter(|decade| decade % step == 0);
        let plain = low >= -4.0 && high <= 5.0;
        let label = |decade: i64| {
            if plain || decade == 0 { scaled(1, decade) } else { format!("1e{decade}") }
        };
        let mut ticks: Vec<(f64, String)> =
            decades.map(|decade| (decade as f64, label(decade))).collect();
        ticks.extend(distant.map(|floor| (floor, format!("1e{}", floor.round()))));
        let zeros = logs.contains(&f64::NEG_INFINITY);
        ticks.extend(zeros.then(|| (f64::NEG_INFINITY, "0".to_owned())));
        let base = BOTTOM - if distant.is_some() { 2.0 * ROW } else { ROW * f64::from(zeros) };
        Self { last_round, low, high, base, broken: distant.is_some(), ticks }
    }

    /// An axis from 0 to a little above `top`, which is positive.
    pub fn linear(last_round: usize, top: f64) -> Self {
        let high = top * 1.15;
        let (digit, exponent) = round_step((high / 7.0).log10());
        let tick = |i: i64| {
            ((i * digit) as f64 * 10f64.powi(exponent as i32), scaled(i * digit, exponent))
        };
        let ticks = (0..8).map(tick).filter(|tick| tick.0 <= high).collect();
        Self { last_round, low: 0.0, high, base: BOTTOM, broken: false, ticks }
    }

    fn x(&self, round: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * round / self.last_round.max(1) as f64
    }

    fn at(&self, (round, height): Sample) -> [f64; 2] {
        let share = ((height - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        let y = match height {
            f64::NEG_INFINITY => BOTTOM,
            _ if self.broken && height < self.low - 1.0 => self.base + 1.25 * ROW,
            _ => self.base - (self.base - TOP) * share,
        };
        [self.x(round as f64), y]
    }

    pub fn line(&self, class: &str, samples: &[Sample]) -> Markup {
        html! { polyline class=(class) points=(points(thinned(samples).into_iter().map(|sample| self.at(sample)))) {} }
    }

    /// The straight line from `start` at round 0 that changes by `slope` a round, as far as it is on the chart.
    pub fn ray(&self, class: &str, start: f64, slope: f64) -> Markup {
        let edge = if slope < 0.0 { self.low } else { self.high };
        let end = ((edge - start) / slope).abs().min(self.last_round.max(1) as f64);
        let stop =
            [self.x(end), self.at((0, if end > 0.0 { start + slope * end } else { edge }))[1]];
        html! { polyline class=(class) points=(points([self.at((0, start)), stop])) {} }
    }

    /// The area below `samples`.
    pub fn band(&self, class: &str, samples: &[Sample]) -> Markup {
        let edge: Vec<[f64; 2]> =
            thinned(samples).into_iter().map(|sample| self.at(sample)).collect();
        let feet = [edge.last(), edge.first()].into_iter().flatten().map(|end| [end[0], BOTTOM]);
        html! { polygon class=(class) points=(points(edge.iter().copied().chain(feet))) {} }
    }

    /// A copy of `shape` at each sample.
    pub fn marks(&self, samples: &[Sample], shape: &Markup) -> Markup {
        html! { @for [x, y] in thinned(samples).into_iter().map(|sample| self.at(sample)) {
            g transform={ "translate(" (px(x)) " " (px(y)) ")" } { (shape) }
        } }
    }

    pub fn draw(&self, description: &str, content: Markup) -> Markup {
        let rounds =
            (0..=self.last_round).step_by(whole_step(self.last_round as f64, 6.0) as usize);
        html! {
            svg.chart viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label=(description) {
                @for (height, label) in &self.ticks {
                    @let y = self.at((0, *height))[1];
                    path.grid d={ "M" (LEFT) " " (px(y)) "H" (RIGHT) } {}
                    text x=(LEFT - 9.0) y=(px(y + 4.0)) text-anchor="end" { (label) }
                }
                @if self.broken { path.scale d={ "M" (LEFT - 6.0) " " (self.base + 14.0) "l12-5m-12 10l12-5" } {} }
                path.axis d={ "M" (LEFT) " " (BOTTOM) "H" (RIGHT) } {}
                @for round in rounds {
                    @let x = px(self.x(round as f64));
                    path.axis d={ "M" (x) " " (BOTTOM) "v4" } {}
                    text x=(x) y=(BOTTOM + 20.0) text-anchor="middle" { (round) }
                }
                text x=(LEFT.midpoint(RIGHT)) y=(HEIGHT - 4.0) text-anchor="middle" { "round" }
                (content)
            }
        }
    }
}
