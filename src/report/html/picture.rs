//! A scene as SVG, with its legend.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::frame::{Frame, HEIGHT, Labels, Pixel, STRIP, WIDTH};
use super::markup::{key, named, points, px};
use super::plane::{Disc, FAR, Spot, apart};
use super::scene::{Mark, Role, Scene};
use super::symbol::Symbol;
use super::working::Origin;
use crate::certificate::Check;
use crate::check::{Failure, Report};
use crate::figures::counted;
use crate::geometry::cloud::enclosing_ball;
use crate::text::{self, joined};
use crate::trace::{Names, SERVER};

/// The most candidate balls in a picture.
const DISCS: usize = 24;
/// With more marks than this, only the offender is labelled.
const LABELLED: usize = 48;
/// Far outputs are pinned further in than far values, which they would often hide.
const INSET: f64 = 42.0;
/// In one dimension, the heights of the values, of the first and last ball, and of the outputs.
const ROWS: [f64; 4] = [70.0, 140.0, 290.0, 355.0];

/// The marks of one symbol that fall on one pixel.
struct Pile<'a> {
    symbol: Symbol,
    at: Pixel,
    bearing: Option<f64>,
    marks: Vec<&'a Mark<'a>>,
}

pub(super) struct Picture<'a> {
    scene: &'a Scene<'a>,
    names: &'a Names,
    d: usize,
    inflated: bool,
    frame: Frame,
    piles: Vec<Pile<'a>>,
    /// The smallest balls around the correct values and around their outputs, with class and meaning.
    enclosing: Vec<(Disc, &'static str, &'static str)>,
}

fn arrow() -> Markup {
    html! { path.beyond d="M-3-5L3 0-3 5" {} }
}

impl<'a> Picture<'a> {
    pub fn new(report: &'a Report, scene: &'a Scene<'a>, failures: &[&Failure]) -> Self {
        let (setting, working) = (&report.header.setting, &scene.working);
        let spots = |role: Role| {
            Vec::from_iter(
                scene.marks.iter().filter(|mark| mark.role == role).map(|mark| mark.spot),
            )
        };
        let mut enclosing = Vec::new();
        if setting.d == 2
            && scene.omitted == 0
            && working.discs.is_empty()
            && working.area.is_empty()
        {
            let too_wide = failures.iter().any(|failure| failure.check == Check::Contraction);
            let balls = [
                (Role::Correct, "before", "smallest ball around the correct values"),
                (
                    Role::Output,
                    if too_wide { "after wide" } else { "after" },
                    "smallest ball around their outputs",
                ),
            ];
            for (spots, class, meaning) in
                balls.map(|(role, class, meaning)| (spots(role), class, meaning))
            {
                // Far spots were moved in, so a ball around them would be a wrong one.
                if spots.iter().any(|spot| *spot != spots[0])
                    && spots.iter().all(|&spot| apart(spot, [0.0; 2]) < FAR / 2.0)
                {
                    let ball = enclosing_ball(&Vec::from_iter(spots.iter().map(|spot| &spot[..])));
                    enclosing.push((
                        Disc { center: [ball.center[0], ball.center[1]], radius: ball.radius },
                        class,
                        meaning,
                    ));
                }
            }
        }
        let mut others: Vec<Spot> =
            scene.marks.iter().map(|mark| mark.spot).chain(working.area.iter().copied()).collect();
        for (Disc { center: [x, y], radius }, ..) in &enclosing {
            others.extend([
                [x - radius, *y],
                [x + radius, *y],
                [*x, y - radius * 0.85],
                [*x, y + radius * 0.85],
            ]);
        }
        let frame = Frame::new(&[spots(Role::Correct), vec![[0.0; 2]]].concat(), &others);
        let mut picture = Self {
            scene,
            names: &report.header.names,
            d: setting.d,
            inflated: setting.inflated,
            frame,
            piles: Vec::new(),
            enclosing,
        };
        picture.piles = picture.piles();
        picture
    }

    fn place(&self, spot: Spot, is_value: bool) -> (Pixel, Option<f64>) {
        let ([x, y], bearing) = self.frame.pinned(spot, if is_value { 0.0 } else { INSET });
        ([x, if self.d > 1 { y } else { ROWS[if is_value { 0 } else { 3 }] }], bearing)
    }

    fn piles(&self) -> Vec<Pile<'a>> {
        let (working, mut piles) = (&self.scene.working, BTreeMap::new());
        let mut add = |symbol: Symbol, spot: Spot, mark: Option<&'a Mark<'a>>| {
            let (at, bearing) =
                self.place(spot, mark.is_some_and(|mark| mark.role != Role::Output));
            let pile = Pile { symbol, at, bearing, marks: Vec::new() };
            piles.entry((symbol, at.map(|x| (x / 2.0) as i64))).or_insert(pile).marks.extend(mark);
        };
        for mark in &self.scene.marks {
            add(Symbol::of(mark, self.scene.lead), mark.spot, Some(mark));
            if mark.role != Role::Output && mark.offends {
                add(Symbol::Sender, mark.spot, Some(mark));
            }
            if mark.role != Role::Output
                && !mark.unheard
                && working.chosen.contains(&mark.record.process)
            {
                add(Symbol::Chosen, mark.spot, Some(mark));
            }
        }
        working.common.into_iter().for_each(|spot| add(Symbol::Common, spot, None));
        if let Some(origin) = working.origin {
            add(
                if origin == Origin::RightOutput { Symbol::Right } else { Symbol::Deepest },
                [0.0; 2],
                None,
            );
        }
        piles.into_values().collect()
    }

    /// The subject's output and what it is compared with, if it offends.
    fn miss(&self) -> Option<[Pixel; 2]> {
        let is_subject = |mark: &&Mark| Symbol::of(mark, self.scene.lead) == Symbol::Offender;
        let output = self
            .scene
            .marks
            .iter()
            .find(is_subject)
            .filter(|_| self.scene.working.origin.is_some())?;
        Some([output.spot, [0.0; 2]].map(|spot| self.place(spot, false).0))
    }

    pub fn hides_miss(&self) -> bool {
        self.miss().is_some_and(|[output, right]| apart(output, right) < 2.0)
            && self.scene.miss.as_ref().is_some_and(|miss| *miss > 0)
    }

    /// An even choice of the candidate balls, those that bind before the rest, and whether each binds.
    fn discs(&self) -> Vec<(Disc, bool)> {
        let (binding, rest) = self.scene.working.discs.split_at(self.scene.working.binding);
        let mut discs = Vec::new();
        for (group, binds) in [(binding, true), (rest, false)] {
            if let room @ 1.. = DISCS - discs.len() {
                discs.extend(
                    group
                        .iter()
                        .step_by(group.len().div_ceil(room).max(1))
                        .map(|disc| (self.frame.circle(disc), binds)),
                );
            }
        }
        discs
    }

    fn regions(&self) -> Markup {
        let (discs, area) = (
            self.discs(),
            Vec::from_iter(self.scene.working.area.iter().map(|&spot| self.frame.pixel(spot))),
        );
        let circle = |class: &str, Disc { center: [x, y], radius }: Disc| html! { circle class=(class) cx=(px(x)) cy=(px(y)) r=(px(radius)) {} };
        // A region of no size must still be seen.
        let region = self.scene.working.region.map(|disc| self.frame.circle(&disc));
        let region = region.map(|disc| Disc { radius: disc.radius.max(2.0), ..disc });
        let class = |binds: bool| if binds { "ball binding" } else { "ball" };
        if self.d > 1 {
            return html! {
                @if !area.is_empty() { polygon.safe points=(points(area)) {} }
                @for (disc, binds) in discs { (circle(class(binds), disc)) }
                @if let Some(disc) = region { (circle("region", disc)) }
                @for (disc, class, _) in &self.enclosing { (circle(class, self.frame.circle(disc))) }
            };
        }
        let ends =
            [f64::min, f64::max].map(|pick| area.iter().map(|corner| corner[0]).reduce(pick));
        let (top, bottom) = (ROWS[0] - 22.0, ROWS[3] + 22.0);
        html! {
            @if let [Some(low), Some(high)] = ends { polygon.safe points=(points([[low, top], [high, top], [high, bottom], [low, bottom]])) {} }
            @if let Some(Disc { center: [x, _], radius }) = region {
                rect.region x=(px(x - radius)) y=(ROWS[3] - 14.0) width=(px(2.0 * radius)) height="28" {}
            }
            @for (y, name) in [(ROWS[0], "values"), (ROWS[3], "outputs")] {
                path.axis d={ "M0 " (y) "H" (WIDTH) } {}
                text x="14" y=(y - 34.0) { (name) }
            }
            @if !discs.is_empty() { text x="14" y=(ROWS[1] - 14.0) { "balls" } }
            @for (row, (disc, binds)) in discs.iter().enumerate() {
                @let y = ROWS[1] + (ROWS[2] - ROWS[1]) * (row as f64 + 0.5) / discs.len() as f64;
                path class=(class(*binds)) d={ "M" (px(disc.center[0] - disc.radius)) " " (px(y)) "v-3v6v-3h" (px(2.0 * disc.radius)) "v-3v6" } {}
            }
        }
    }

    fn tooltip(&self, pile: &Pile) -> String {
        let Some(first) = pile.marks.first() else { return pile.symbol.meaning().to_owned() };
        let coordinates =
            first.record.value.coordinates().take(3).map(|x| format!("{:?}", x.to_f64()));
        let place = joined(coordinates.chain((self.d > 3).then(|| "…".to_owned())));
        let processes = Vec::from_iter(pile.marks.iter().map(|mark| mark.record.process));
        format!("{}: {} at ({place})", pile.symbol.meaning(), named(self.names, &processes))
    }

    fn labels(&self) -> Markup {
        let mut labels = Labels::around(self.piles.iter().map(|pile| pile.at));
        let name = |mark: &Mark| text::clipped(&self.names.of(mark.record.process), 16);
        let names = |pile: &Pile| match &pile.marks[..] {
            [only] if only.record.process == SERVER => "the server".to_owned(),
            marks @ ([_] | [_, _] | [_, _, _]) => joined(marks.iter().map(|mark| name(mark))),
            marks => format!("{} and {} more", name(marks[0]), marks.len() - 1),
        };
        let offenders = || self.piles.iter().filter(|pile| pile.symbol >= Symbol::Sender);
        let is_subject = |pile: &&Pile| {
            pile.marks.iter().any(|mark| Some(mark.record.process) == self.scene.lead)
        };
        let values = self
            .piles
            .iter()
            .filter(|pile| (Symbol::Correct..=Symbol::FaultyUnheard).contains(&pile.symbol));
        let values = values.filter(|pile| self.piles.len() <= LABELLED && !pile.marks[0].offends);
        html! {
            @if let Some(pile) = offenders().find(is_subject).or(offenders().next()) {
                @let is_server = self.scene.lead == Some(SERVER);
                @let what = if is_server { "output of" } else if pile.symbol == Symbol::Offender { "output of process" } else { "process" };
                (labels.place(pile.at, &format!("{what} {}", names(pile)), "name blamed", true))
            }
            @for pile in values { (labels.place(pile.at, &names(pile), "name", false)) }
        }
    }

    pub fn draw(&self, description: &str) -> Markup {
        html! {
            svg.picture viewBox={ "0 0 " (WIDTH) " " (HEIGHT + STRIP) } role="img" aria-label=(description) {
                svg width=(WIDTH) height=(HEIGHT) { (self.regions()) }
                path.grid d={ "M0 " (HEIGHT) "H" (WIDTH) } {}
                @if let Some(ends) = self.miss() { polyline.miss points=(points(ends)) {} }
                @for pile in &self.piles {
                    g transform={ "translate(" (px(pile.at[0])) " " (px(pile.at[1])) ")" } {
                        title { (self.tooltip(pile)) }
                        (pile.symbol.shape())
                        @if let Some(bearing) = pile.bearing { g transform={ "rotate(" (px(bearing)) ") translate(17)" } { (arrow()) } }
                    }
                }
                (self.labels())
                (self.frame.scale_bar(self.scene.log_unit))
                @if self.d > 2 { text x=(WIDTH - 12.0) y=(HEIGHT + 18.0) text-anchor="end" { "projected from " (self.d) " dimensions" } }
            }
        }
    }

    pub fn legend(&self) -> Markup {
        let working = &self.scene.working;
        let mut symbols = Vec::from_iter(self.piles.iter().map(|pile| pile.symbol));
        symbols.dedup();
        let (all, drawn) = (working.discs.len(), self.discs().len());
        let balls =
            counted(all, if self.inflated { "inflated candidate ball" } else { "candidate ball" });
        let ring = |class: &str| html! { circle class=(class) r="8.5" {} };
        let span = working
            .area
            .iter()
            .map(|&spot| apart(self.frame.pixel(spot), self.frame.pixel(working.area[0])));
        html! {
            ul.legend {
                @for symbol in symbols { (key(symbol.shape(), symbol.meaning())) }
                @if all > 0 { (key(ring("ball binding"), &if drawn < all { format!("{drawn} of {balls}") } else { balls })) }
                @if let Some(span) = span.reduce(f64::max) {
                    (key(ring("safe"), if span < 8.0 { "safe area, here hardly more than a point" } else { "safe area" }))
                }
                @if working.region.is_some() { (key(ring("region"), "region in which this output must lie")) }
                @for (_, class, meaning) in &self.enclosing { (key(ring(class), meaning)) }
                @if self.piles.iter().any(|pile| pile.bearing.is_some()) { (key(arrow(), "lies beyond the frame, this way")) }
            }
        }
    }
}
