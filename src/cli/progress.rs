//! A progress line on standard error. It is drawn only on a terminal, and cleared when dropped.
//!
//! The build without the checker, which is there to be small, draws none.

use crate::trace::Round;

pub(super) struct Progress {
    #[cfg(feature = "checker")]
    bar: indicatif::ProgressBar,
}

#[cfg(feature = "checker")]
impl Progress {
    pub fn new(what: &'static str) -> Self {
        Self::draw(indicatif::ProgressBar::no_length(), what, "{spinner} {msg} {elapsed}")
    }

    pub fn hidden() -> Self {
        Self { bar: indicatif::ProgressBar::hidden() }
    }

    /// For so many steps.
    pub fn counting(what: &'static str, total: u64) -> Self {
        Self::draw(indicatif::ProgressBar::new(total), what, "{msg} {pos}/{len} {bar:30} {elapsed}")
    }

    fn draw(bar: indicatif::ProgressBar, what: &'static str, template: &str) -> Self {
        let style = indicatif::ProgressStyle::with_template(template).expect("a fixed template");
        let bar = bar.with_style(style).with_message(what);
        let bar = bar.with_finish(indicatif::ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(std::time::Duration::from_millis(200));
        }
        Self { bar }
    }

    pub fn step(&self) {
        self.bar.inc(1);
    }

    pub fn say(&self, what: impl Into<std::borrow::Cow<'static, str>>) {
        self.bar.set_message(what);
    }
}

#[cfg(not(feature = "checker"))]
impl Progress {
    pub fn new(_: &'static str) -> Self {
        Self {}
    }

    pub fn say(&self, _: impl Into<std::borrow::Cow<'static, str>>) {}
}

impl Progress {
    pub fn clear(self) {}

    /// Says of each round that it is given what is being done to it.
    pub fn of_rounds(&self, doing: &'static str) -> impl Fn(&Round) {
        move |round| self.say(format!("{doing} round {}", round.index()))
    }
}
