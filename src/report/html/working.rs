//! What the rule makes of one process's view, worked out again within a small budget and laid out
//! in the plane.

use std::collections::BTreeSet;

use super::area;
use super::plane::{Disc, Plane, Spot};
use crate::check::Report;
use crate::findings::view_of;
use crate::geometry::{Budget, Combination, OutOfBudget, Table, View};
use crate::rules::{Drawing, DrawnBalls, Sight, Undrawable, family};
use crate::trace::{Intake, Numbering, Point, Rule};

/// The work allowed for each search of a picture.
const UNITS: u64 = 30_000;
/// A convex safe area takes cubic time in the size of the view, and is drawn up to this.
const CONVEX_VALUES: usize = 64;

/// Something that a picture lacks, or that its reader must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Remark {
    #[error("This round has no views, so only values and outputs are drawn.")]
    NoViews,
    #[error("The rule is {0}, so helly knows no safe area and no right output for it.")]
    UnknownRule(Rule),
    #[error("This view is incomplete or too short for the rule, so it has no right output.")]
    UnusableView,
    #[error("This view has NaN or an infinity, so the rule has no single right output.")]
    NotFinite,
    #[error("The right output is beyond the range of doubles, so it is not drawn.")]
    OutOfRange,
    #[error(
        "Working out the rule's steps on this view takes more than a picture may, so they are not \
         drawn."
    )]
    TooLarge,
    #[error("The safe area of this view is empty.")]
    EmptyArea,
    #[error("The candidate balls of this round's views have no common point.")]
    NoCommonPoint,
    #[error("Finding the round's common point takes more than a picture may, so it is not drawn.")]
    CommonTooLarge,
    #[error("A convex safe area is not drawn above two dimensions.")]
    ConvexAbovePlane,
    #[error(
        "On this view {0} has no single right output; the deepest point is drawn for comparison."
    )]
    NoSingleOutput(Rule),
}

/// What the origin of the plane stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    RightOutput,
    DeepestPoint,
}

/// The rule's steps, in the plane.
#[derive(Default)]
pub(super) struct Working {
    pub origin: Option<Origin>,
    pub common: Option<Spot>,
    /// The candidate balls; the first `binding` form the safe area, or keep it empty.
    pub discs: Vec<Disc>,
    pub binding: usize,
    pub area: Vec<Spot>,
    /// Where a failure of the subject says that its output should lie.
    pub region: Option<Disc>,
    /// The senders that the rule chooses.
    pub chosen: BTreeSet<usize>,
    pub remarks: Vec<Remark>,
}

impl From<Remark> for Working {
    fn from(remark: Remark) -> Self {
        Self { remarks: vec![remark], ..Self::default() }
    }
}

/// A round whose distinct values are those of `table`.
pub(super) struct Canvas<'a> {
    pub report: &'a Report,
    pub round: &'a Numbering<'a>,
    pub table: &'a Table<'a>,
    /// Lays the plane through a point, or else through a correct value.
    pub plane: &'a dyn Fn(Option<&Combination>) -> Plane,
    /// The same through a point that is not in the table's space.
    pub plane_through: &'a dyn Fn(&Point) -> Plane,
}

impl Canvas<'_> {
    pub fn work(&self, process: usize) -> Result<(Plane, Working), Remark> {
        let header = &self.report.header;
        let messages = self.round.received(process).map_err(|_| Remark::UnusableView)?;
        let setting =
            &header.setting.of_view(messages.len(), self.round.counts(&messages).iter().sum());
        setting.validate().map_err(|_| Remark::UnusableView)?;
        let subsets = family(setting).claims(setting).subsets;
        let view_of = |process| view_of(self.round, setting, subsets, process);
        let view = &view_of(process).ok_or(Remark::UnusableView)?;
        let mut views = Vec::new();
        for other in header.actors().filter_map(view_of) {
            if !views.contains(&other) {
                views.push(other);
            }
        }
        let intake = Intake::of(setting.rule, self.round, process);
        let sight = Sight {
            setting,
            table: self.table,
            view,
            intake,
            views: &views,
            budget: Budget::new(UNITS),
        };
        match family(setting).draw(&sight) {
            Ok(Drawing::Mean(subset)) => Ok(self.mean(process, subset)),
            Ok(Drawing::Point { point, chosen }) => {
                Ok(((self.plane_through)(&point), self.right(process, chosen)))
            }
            Ok(Drawing::ConvexArea) => self.convex_area(view),
            Ok(Drawing::Balls(drawn)) => self.balls(&drawn).map_err(|OutOfBudget| Remark::TooLarge),
            Err(Undrawable::UnknownRule) => Err(Remark::UnknownRule(setting.rule)),
            Err(Undrawable::Undefined) => Err(Remark::UnusableView),
            Err(Undrawable::NotFinite) => Err(Remark::NotFinite),
            Err(Undrawable::OutOfRange) => Err(Remark::OutOfRange),
            Err(Undrawable::OutOfBudget) => Err(Remark::TooLarge),
        }
    }

    fn mean(&self, process: usize, subset: Vec<usize>) -> (Plane, Working) {
        ((self.plane)(Some(&Combination::mean(&subset))), self.right(process, subset))
    }

    /// The origin is the right output, which came of so many copies of each value, if any are given.
    fn right(&self, process: usize, mut counts: Vec<usize>) -> Working {
        counts.resize(self.round.values.len(), 0);
        let chosen = self.round.senders(process, counts).into_iter().collect();
        Working { origin: Some(Origin::RightOutput), chosen, ..Working::default() }
    }

    fn convex_area(&self, view: &View) -> Result<(Plane, Working), Remark> {
        if self.report.header.setting.d > 2 {
            return Err(Remark::ConvexAbovePlane);
        } else if view.kept() + view.drop > CONVEX_VALUES {
            return Err(Remark::TooLarge);
        }
        let plane = (self.plane)(None);
        let copies = |value: usize| std::iter::repeat_n(plane.spots[value], view.counts[value]);
        let area = area::convex(&Vec::from_iter(view.values().flat_map(copies)), view.drop);
        let remarks = Vec::from_iter(area.is_empty().then_some(Remark::EmptyArea));
        Ok((plane, Working { area, remarks, ..Working::default() }))
    }

    fn balls(&self, drawn: &DrawnBalls) -> Result<(Plane, Working), OutOfBudget> {
        let DrawnBalls { candidates, balls, lambda_squared, deepest, is_output, common } = drawn;
        let plane = (self.plane)(Some(&deepest.point));
        let discs =
            plane.discs(candidates.pool(), balls, lambda_squared, &mut Budget::new(UNITS))?;
        let mut working = Working::default();
        let binding = if deepest.slack < 0 {
            working.remarks.push(Remark::EmptyArea);
            let binds = |&place: &usize| deepest.multipliers.values.contains(&balls[place]);
            (0..balls.len()).filter(binds).collect()
        } else {
            if *is_output {
                working.origin = Some(Origin::RightOutput);
            } else {
                working.origin = Some(Origin::DeepestPoint);
                working.remarks.push(Remark::NoSingleOutput(self.report.header.setting.rule));
            }
            let (outline, rim) = area::intersection(&discs);
            working.area = outline;
            rim
        };
        let others = (0..discs.len()).filter(|place| binding.binary_search(place).is_err());
        working.discs = binding.iter().copied().chain(others).map(|place| discs[place]).collect();
        working.binding = binding.len();
        match common {
            None => {}
            Some(Ok(Some(point))) => working.common = Some(plane.locate(point)),
            Some(Ok(None)) => working.remarks.push(Remark::NoCommonPoint),
            Some(Err(OutOfBudget)) => working.remarks.push(Remark::CommonTooLarge),
        }
        Ok((plane, working))
    }
}
