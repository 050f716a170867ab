//! What the rule makes of one process's view, worked out again within a small budget.

use std::collections::BTreeSet;

use super::area;
use super::plane::{Disc, Plane, Spot};
use crate::check::Report;
use crate::exact::{Rational, rational};
use crate::geometry::{Budget, Candidates, Combination, OutOfBudget, Table, View, diameter};
use crate::rules::balls::adaptive::spans;
use crate::rules::mda::subsets::{Subsets, mean};
use crate::theory::Mechanism;
use crate::trace::Numbering;
use crate::trace::Rule;

/// The work allowed for each search of a picture.
const UNITS: u64 = 30_000;
/// A convex safe area takes cubic time in the size of the view, and is drawn up to this.
const CONVEX_VALUES: usize = 64;

/// Something that a picture lacks, or that its reader must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Remark {
    #[error("This round has no views, so only values and outputs are drawn.")]
    NoViews,
    #[error("The rule is custom, so helly knows no safe area and no right output for it.")]
    Custom,
    #[error("This view is incomplete or too short for the rule, so it has no right output.")]
    UnusableView,
    #[error(
        "Working out the rule's steps on this view takes more than a picture may, so they are not drawn."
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
        "On this view adaptive has no single right output; the deepest point is drawn for comparison."
    )]
    Spanning,
}

impl From<OutOfBudget> for Remark {
    fn from(_: OutOfBudget) -> Self {
        Self::TooLarge
    }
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
    /// The senders that the rule averages.
    pub chosen: BTreeSet<usize>,
    pub remarks: Vec<Remark>,
}

impl From<Remark> for Working {
    fn from(remark: Remark) -> Self {
        Self { remarks: vec![remark], ..Self::default() }
    }
}

/// A round whose distinct values are those of `table`.
pub(super) struct Replay<'a> {
    pub report: &'a Report,
    pub round: &'a Numbering<'a>,
    pub table: &'a Table<'a>,
    /// Lays the plane through a point, or else through a correct value.
    pub plane: &'a dyn Fn(Option<&Combination>) -> Plane,
}

impl Replay<'_> {
    fn view(&self, process: usize) -> Option<View> {
        let counts = self.round.counts(&self.round.received(process).ok()?);
        Some(View { drop: self.report.bounds.droppable(counts.iter().sum())?, counts })
    }

    pub fn work(&self, process: usize) -> Result<(Plane, Working), Remark> {
        let view = self.view(process).ok_or(Remark::UnusableView)?;
        match self.report.bounds.mechanism {
            Mechanism::Balls => self.balls(&view),
            Mechanism::Average => Ok(self.average(
                process,
                Subsets::new(self.table, &view).narrowest(&mut Budget::new(UNITS))?.subset,
            )),
            Mechanism::Midpoint => {
                let (pair, _) = diameter(self.table.space, &Vec::from_iter(view.values()));
                Ok(self.average(
                    process,
                    (0..view.counts.len()).map(|value| pair.contains(&value).into()).collect(),
                ))
            }
            Mechanism::ConvexSafe => self.convex(&view),
            Mechanism::Unknown => Err(Remark::Custom),
        }
    }

    fn average(&self, process: usize, mut subset: Vec<usize>) -> (Plane, Working) {
        let plane = (self.plane)(Some(&mean(&subset)));
        let mut chosen = BTreeSet::new();
        for message in self.round.received(process).unwrap_or_default() {
            if let Some(value) = message.value.filter(|&value| subset[value] > 0) {
                subset[value] -= 1;
                chosen.insert(message.sender);
            }
        }
        (plane, Working { origin: Some(Origin::RightOutput), chosen, ..Working::default() })
    }

    fn convex(&self, view: &View) -> Result<(Plane, Working), Remark> {
        if self.report.header.setting.d > 2 {
            return Err(Remark::ConvexAbovePlane);
        } else if view.kept() + view.drop > CONVEX_VALUES {
            return Err(Remark::TooLarge);
        }
        let plane = (self.plane)(None);
        let values = view
            .values()
            .flat_map(|value| std::iter::repeat_n(plane.spots[value], view.counts[value]));
        let area = area::convex(&Vec::from_iter(values), view.drop);
        let remarks = Vec::from_iter(area.is_empty().then_some(Remark::EmptyArea));
        Ok((plane, Working { area, remarks, ..Working::default() }))
    }

    fn balls(&self, view: &View) -> Result<(Plane, Working), Remark> {
        let inflation =
            rational(self.report.bounds.lambda().ok_or(Remark::UnusableView)?.squared());
        let mut candidates = Candidates::new(self.table);
        let balls = candidates.cover(view, &mut Budget::new(UNITS))?.balls;
        let deepest = candidates.pool().deepest(&balls, &inflation);
        let plane = (self.plane)(Some(&deepest.point));
        let discs = plane.discs(candidates.pool(), &balls, &inflation, &mut Budget::new(UNITS))?;
        let mut working = Working::default();
        let binding = if deepest.slack < 0 {
            working.remarks.push(Remark::EmptyArea);
            (0..balls.len())
                .filter(|&place| deepest.multipliers.values.contains(&balls[place]))
                .collect()
        } else {
            let free = self.report.header.setting.rule == Rule::Adaptive
                && spans(self.table, &Vec::from_iter(view.values()));
            working.origin = Some(if free { Origin::DeepestPoint } else { Origin::RightOutput });
            working.remarks.extend(free.then_some(Remark::Spanning));
            let (outline, rim) = area::intersection(&discs);
            working.area = outline;
            rim
        };
        let others = (0..discs.len()).filter(|place| binding.binary_search(place).is_err());
        working.discs = binding.iter().copied().chain(others).map(|place| discs[place]).collect();
        working.binding = binding.len();
        match self.common_point(candidates, &inflation) {
            Ok(Some(point)) => working.common = Some(plane.locate(&point)),
            Ok(None) => working.remarks.push(Remark::NoCommonPoint),
            Err(OutOfBudget) => working.remarks.push(Remark::CommonTooLarge),
        }
        Ok((plane, working))
    }

    fn common_point(
        &self,
        mut candidates: Candidates,
        inflation: &Rational,
    ) -> Result<Option<Combination>, OutOfBudget> {
        let (mut seen, mut balls, mut budget) = (Vec::new(), BTreeSet::new(), Budget::new(UNITS));
        for view in self.report.header.correct().filter_map(|process| self.view(process)) {
            if !seen.contains(&view) {
                balls.extend(candidates.cover(&view, &mut budget)?.balls);
                seen.push(view);
            }
        }
        let common = candidates.pool().common_point(&Vec::from_iter(balls), inflation);
        Ok(common.meets.then_some(common.point))
    }
}
