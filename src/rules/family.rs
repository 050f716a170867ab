//! What a family of rules must supply, and the data that passes to and from it.

use num_rational::BigRational;
use rayon::prelude::*;

use super::Error;
use crate::certificate::answers::Answer;
use crate::certificate::balls as stated;
use crate::claims::Claims;
use crate::exact::{Rational, Space, big_rational, nearest_f64};
use crate::findings::{Finding, Group, Outputs, Transition};
use crate::geometry::{Budget, Candidates, Combination, Deepest, OutOfBudget, Table, View};
use crate::trace::{Intake, Point, Setting};

/// No method has a default, so a family that lacks something does not compile.
pub(crate) trait Family: Sync {
    /// What the rule needs and guarantees in `setting`.
    fn claims(&self, setting: &Setting) -> Claims;

    /// The rule's output on one view.
    fn solve(&self, problem: &Problem, budget: Budget) -> Result<Solved, Error>;

    /// A quick guess at that output, for an adversary that looks ahead. It need not be right.
    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>>;

    /// The evidence that `solved` is the rule's output. `value` is that output's coordinates.
    fn prove(
        &self,
        problem: &Problem,
        solved: &Solved,
        value: Option<&[BigRational]>,
        budget: Budget,
    ) -> Result<Answer, Error>;

    /// The checks that [`Claims::view_checks`] lists, on one round's distinct views.
    /// `table` has the distances of that round's values.
    fn check(&self, transition: &Transition, table: &Table, groups: &[Group]) -> Checked;

    /// What a picture of one view should show.
    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable>;
}

/// One view in a setting.
pub(crate) struct Problem<'a> {
    /// For a server, that of this view.
    pub setting: Setting,
    pub round: usize,
    /// The view's distinct values.
    pub space: Space<'a>,
    pub view: View,
}

impl Problem<'_> {
    pub fn table(&self) -> Table<'_> {
        Table::new(&self.space, self.space.len())
    }

    /// The view, for a rule that takes its senders as they are.
    pub fn intake(&self) -> Intake {
        Intake::of_counts(self.setting.rule, &self.view.counts)
    }

    /// The space of the view's values, with `point` after them.
    pub fn space_with<'b>(&'b self, point: &'b Point) -> Space<'b> {
        let values = (0..self.space.len()).map(|value| self.space.point(value));
        Space::new(values.chain([point]).collect())
    }
}

/// What a rule makes of a view.
pub(crate) struct Solved {
    /// `None` if the safe area is empty.
    pub output: Option<Output>,
    /// See [`crate::solve::Step`] for these two.
    pub slack: Option<Rational>,
    pub iterations: Option<u32>,
}

pub(crate) enum Output {
    Combination(Combination),
    Coordinates(Vec<Rational>),
    /// For an output that is not rational.
    Rounded(Vec<f64>),
}

impl From<Option<Output>> for Solved {
    fn from(output: Option<Output>) -> Self {
        Self { output, slack: None, iterations: None }
    }
}

impl Solved {
    /// The output's coordinates.
    pub fn exact(&self, space: &Space) -> Option<Vec<BigRational>> {
        Some(match self.output.as_ref()? {
            Output::Combination(combination) => combination.fractions(space),
            Output::Coordinates(coordinates) => coordinates.iter().map(big_rational).collect(),
            Output::Rounded(floats) => {
                floats.iter().copied().filter_map(BigRational::from_float).collect()
            }
        })
    }

    /// The same, rounded once.
    pub fn rounded(self, space: &Space) -> Option<Vec<f64>> {
        Some(match self.output? {
            Output::Combination(combination) => combination.rounded(space),
            Output::Coordinates(coordinates) => coordinates.iter().map(nearest_f64).collect(),
            Output::Rounded(floats) => floats,
        })
    }
}

/// What a family finds of one round's views.
#[derive(Default)]
pub(crate) struct Checked {
    pub findings: Vec<Finding>,
    /// The evidence about the round's candidate balls, if a certificate is wanted.
    pub candidates: Option<stated::Candidates>,
    /// A bound below λ*², and one above it if that is known.
    pub inflation_squared: Option<(Rational, Option<Rational>)>,
    /// Why some outputs have no `replay`, and how many.
    pub not_replayed: Option<(Exemption, usize)>,
}

impl Checked {
    /// For a family whose views are checked one by one.
    pub fn by_group(groups: &[Group], check: impl Fn(&Group) -> Vec<Finding> + Sync) -> Self {
        Self { findings: groups.par_iter().flat_map_iter(&check).collect(), ..Self::default() }
    }

    /// For a family that is defined on any `least` values, and has no say on NaN and infinities.
    pub fn by_intake(
        transition: &Transition,
        least: usize,
        check: impl Fn(&Intake, &Outputs) -> Vec<Finding> + Sync,
    ) -> Self {
        let (intakes, not_finite) = transition.intakes(least);
        let findings = intakes.par_iter().flat_map_iter(|(intake, outputs)| check(intake, outputs));
        let not_replayed = (not_finite > 0).then_some((NOT_FINITE, not_finite));
        Self { findings: findings.collect(), not_replayed, ..Self::default() }
    }
}

const NOT_FINITE: Exemption = Exemption {
    name: "non-finite-views",
    message: "on views with NaN or an infinity, which libraries treat in different ways",
};

/// Why a rule that has `replay` is not replayed on some views.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exemption {
    /// For programs.
    pub name: &'static str,
    /// For people.
    pub message: &'static str,
}

/// One view of a round, to be drawn.
pub(crate) struct Sight<'a> {
    pub setting: &'a Setting,
    /// The distances of the round's values.
    pub table: &'a Table<'a>,
    pub view: &'a View,
    /// The same view with its weights, if all of it is finite.
    pub intake: Option<Intake>,
    /// The round's distinct views, this one among them.
    pub views: &'a [View],
    /// For each search.
    pub budget: Budget,
}

impl Sight<'_> {
    pub fn intake(&self) -> Result<&Intake, Undrawable> {
        self.intake.as_ref().ok_or(Undrawable::NotFinite)
    }
}

/// What a picture shows of a rule's working. The report places it in the plane.
pub(crate) enum Drawing<'a> {
    /// The output is the mean of so many copies of each value.
    Mean(Vec<usize>),
    /// The view's convex safe area.
    ConvexArea,
    Balls(Box<DrawnBalls<'a>>),
    /// The output is this point. The rule has chosen so many copies of each value, or else none.
    Point {
        point: Point,
        chosen: Vec<usize>,
    },
}

impl Drawing<'_> {
    /// The output is `rounded`, unless that is beyond the range of doubles.
    pub fn point(rounded: Option<Vec<f64>>, chosen: Vec<usize>) -> Result<Self, Undrawable> {
        let point = rounded.map(Point::from).filter(Point::is_finite);
        Ok(Self::Point { point: point.ok_or(Undrawable::OutOfRange)?, chosen })
    }
}

/// A view's inflated candidate balls.
pub(crate) struct DrawnBalls<'a> {
    pub candidates: Candidates<'a>,
    pub balls: Vec<usize>,
    pub lambda_squared: Rational,
    pub deepest: Deepest,
    /// Whether the deepest point is the rule's one output.
    pub is_output: bool,
    /// A point of the balls of all the round's views, if they have one. It is not looked for
    /// where they need not meet.
    pub common: Option<Result<Option<Combination>, OutOfBudget>>,
}

/// Why there is no drawing.
pub(crate) enum Undrawable {
    /// helly does not know the rule.
    UnknownRule,
    /// The rule is not defined in this setting.
    Undefined,
    /// The view has NaN or an infinity, on which the rule has no say.
    NotFinite,
    /// The output is beyond the range of doubles.
    OutOfRange,
    OutOfBudget,
}

impl From<OutOfBudget> for Undrawable {
    fn from(_: OutOfBudget) -> Self {
        Self::OutOfBudget
    }
}
