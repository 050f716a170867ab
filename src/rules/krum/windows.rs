//! Bulyan's second stage: in one coordinate, the mean of all but 2t picks, those nearest to their
//! median. In sorted order they are a window.

use crate::exact::prelude::*;
use crate::exact::{Column, Rational};
use crate::trace::Setting;

pub(super) struct Windows {
    /// For each window: its mean, and half of how much farther from the median its farthest value is
    /// than the nearest one outside it. An exact rule takes one for which that is not positive.
    all: Vec<(Rational, Rational)>,
    /// ⌊log₂⌋ of the magnitude of what is averaged.
    pub exponent: Option<i64>,
}

impl Windows {
    pub fn new(column: &Column, setting: &Setting) -> Self {
        let (size, t) = (column.len(), setting.t);
        let width = size - 2 * t;
        let [low, high] = setting.tuning.middle.unwrap_or_default().ranks(size);
        let median = (column.get(low) + column.get(high)) >> 1u32;
        let distances = Vec::from_iter((0..size).map(|rank| (column.get(rank) - &median).abs()));
        let window = |start: usize| {
            let end = start + width;
            let farthest = (&distances[start]).max(&distances[end - 1]);
            let nearest_outside = distances[..start].iter().chain(&distances[end..]).min();
            let lag =
                nearest_outside.map_or(Rational::ZERO, |nearest| (farthest - nearest) >> 1u32);
            (column.sum(start..end) / Rational::from(width), lag)
        };
        let exponent = column.exponent(t).max(column.exponent(size - 1 - t));
        Self { all: (0..=2 * t).map(window).collect(), exponent }
    }

    /// The exact output that is nearest to `target`, or else the lowest.
    pub fn mean(self, target: Option<&Rational>) -> Rational {
        let exact = self.all.into_iter().filter(|(_, lag)| *lag <= 0).map(|(mean, _)| mean);
        let nearest = exact.min_by_key(|mean| target.map(|target| (mean - target).abs()));
        nearest.expect("the values nearest to the median are a window")
    }

    /// The least δⱼ at which some window ties with the best, and gives `target`.
    pub fn error(self, target: &Rational) -> Rational {
        let needs = self.all.into_iter().map(|(mean, lag)| (mean - target).abs().max(lag));
        needs.min().expect("there is a window")
    }
}
