//! One execution, checked.

use std::fmt;
use std::path::Path;

use super::numbers::width;
use crate::certificate::{Check, Verdict};
use crate::check::{Failure, Options, Report, RoundSummary, check};
use crate::claims::Size;
use crate::engine::{RuleError, RuleFailure, Step};
use crate::exact::approximate_root;
use crate::io::save_trace;
use crate::trace::{Trace, two_to};

/// An execution with the checker's report on it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    /// What happened, up to the stall if there was one.
    pub trace: Trace,
    /// The exact verdicts.
    pub report: Report,
    /// How near it came to the bounds.
    pub ratios: Ratios,
    /// The step for which the rule gave no value.
    pub stall: Option<Stall>,
}

/// The worst figures of an execution, rounded. A round counts only if its values lie so far apart
/// that rounding cannot flatter its ratio: 2³² ulps for `f64`, and 2¹⁴ for `f32`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Ratios {
    /// Next size over this size, of what the rule claims to contract, or else of the radius.
    pub contraction: Option<f64>,
    /// The largest distance of an output from the centre of the inputs, over their radius.
    pub validity: Option<f64>,
    /// For the paper's rules, the least inflation λ* at which a round's candidate balls all meet.
    pub inflation: Option<f64>,
}

/// A view on which the rule gave no value. It displays as the error and the view.
#[derive(Debug)]
#[non_exhaustive]
pub struct Stall {
    /// The step and the cause.
    pub error: RuleError,
    /// The senders of the view.
    pub senders: Vec<usize>,
    /// The value of each of `senders`.
    pub values: Vec<Vec<f64>>,
}

impl Stall {
    pub(super) fn new(error: RuleError, steps: &[Step]) -> Self {
        let step = steps.iter().find(|step| step.process == error.process).unwrap_or(&steps[0]);
        Self {
            senders: step.senders.to_vec(),
            values: step.values.iter().map(|value| value.to_vec()).collect(),
            error,
        }
    }

    /// A built-in rule that runs out of work has done nothing wrong.
    fn is_budget(&self) -> bool {
        matches!(&self.error.failure, RuleFailure::Builtin(error) if error.is_budget())
    }
}

impl fmt::Display for Stall {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\nits view was", self.error)?;
        self.senders
            .iter()
            .zip(&self.values)
            .try_for_each(|(sender, value)| write!(f, "\n  from {sender}: {value:?}"))
    }
}

impl Ratios {
    fn of(trace: &Trace, report: &Report) -> Self {
        let header = trace.header();
        // Three fifths of the type's bits, rounded up.
        let margin = two_to((3 * header.numbers.layout().0 + 4) / 5);
        let radius =
            |round: &RoundSummary| round.radius_squared.as_ref().map_or(0.0, approximate_root);
        let size = |round: &RoundSummary| {
            if report.bounds.claims.size != Size::Range {
                return radius(round);
            }
            let records =
                header.correct().flat_map(|process| trace.rounds()[round.round].of(process));
            width(
                records.map(|record| record.value.to_floats()[header.setting.axis_of(round.round)]),
            )
        };
        let rounds = || report.rounds.iter();
        let clear =
            || rounds().filter(|round| size(round) > margin * round.ulp && !round.noise_floor);
        let start = rounds()
            .next()
            .filter(|first| radius(first) > margin * first.ulp && !first.noise_floor);
        let reach = rounds().filter_map(|round| round.reach_squared.as_ref()).max();
        Self {
            contraction: clear()
                .filter_map(|round| round.ratio_squared.as_ref())
                .max()
                .map(approximate_root),
            validity: start.and_then(|first| {
                Some(approximate_root(&(reach? / first.radius_squared.as_ref()?)))
            }),
            inflation: clear()
                .filter_map(|round| Some(&round.inflation_squared.as_ref()?.0))
                .max()
                .map(approximate_root),
        }
    }
}

impl Trial {
    pub(super) fn new(trace: Trace, stall: Option<Stall>, options: &Options) -> Self {
        let report = check(&trace, options);
        Self { ratios: Ratios::of(&trace, &report), trace, report, stall }
    }

    /// The first violated check that is the rule's doing. That is any but `model`, which fails here
    /// only if the setting itself is outside the theorem.
    pub fn violation(&self) -> Option<&Failure> {
        self.report
            .failures()
            .iter()
            .find(|failure| failure.verdict == Verdict::Violated && failure.check != Check::Model)
    }

    /// Whether the rule violated a check, or gave no value for a legal view.
    pub fn convicts(&self) -> bool {
        self.violation().is_some() || self.stall.as_ref().is_some_and(|stall| !stall.is_budget())
    }

    /// Does nothing unless the trial [convicts](Self::convicts) the rule.
    ///
    /// # Panics
    ///
    /// With the report, after saving the trace at `path` for `helly check`.
    #[track_caller]
    pub fn assert_holds(&self, path: impl AsRef<Path>) {
        if self.convicts() {
            let path = path.as_ref();
            let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
            let saved = match folder.and_then(|()| save_trace(&self.trace, path)) {
                Ok(_) => format!("the trace is in {}", path.display()),
                Err(error) => format!("cannot write {}: {error}", path.display()),
            };
            match self.stall.as_ref().filter(|_| self.violation().is_none()) {
                Some(stall) => panic!("{stall}\n{saved}"),
                None => panic!("{}\n{saved}", self.report),
            }
        }
    }
}
