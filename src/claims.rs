//! What a rule needs and what it guarantees, as data. Every rule must say each of these, and every
//! check matches on them exhaustively, so that nothing is skipped by omission.

use std::fmt;

use serde::Serialize;

use crate::certificate::Check;
use crate::trace::{Claim, Constant, Hull, Measure, Model, Setting};

#[derive(Clone, Debug)]
pub(crate) struct Claims {
    pub basis: Basis,
    pub resilience: Resilience,
    /// Why the rule's own parameters are outside the theorem's range.
    pub parameter_objections: Vec<Objection>,
    pub promise: Promise,
    pub subsets: Subsets,
    /// Which of `intersection`, `step` and `replay` the rule has.
    pub view_checks: &'static [Check],
    /// Whether `replay` holds each coordinate to its own scale.
    pub replays_coordinates: bool,
    /// What `contraction` speaks of. Without a claim it is still measured.
    pub size: Size,
    pub contraction: Contraction,
    /// As a fraction, the factor of every side of the bounding box. It is checked with `contraction`.
    pub side_contraction: Option<[usize; 2]>,
    pub drift: Drift,
    pub validity: Validity,
    /// Present if outputs stay in the bounding box of their round's correct values.
    pub guard: Option<Guard>,
    /// `None` for a rule without candidate balls.
    pub balls: Option<BallConstants>,
}

/// The views on which a rule stays in that box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Guard {
    /// The most faulty senders.
    pub faults: usize,
    /// The fewest senders.
    pub least_view: usize,
}

/// Who makes the claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Theorem,
    User,
}

/// How many processes a rule needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Resilience {
    /// It has no threshold.
    Any,
    /// `n > factor·t` in every dimension.
    Fixed { factor: usize },
    /// `n > factor·t`, where the factor follows from d by `formula`.
    Dimensional { factor: usize, formula: &'static str },
    /// No theorem needs anything, but with fewer processes a view may be too short for the rule.
    Defined { least_n: usize },
}

impl Resilience {
    /// With it the safe areas of synchronous views meet, and consistent broadcast works.
    pub fn synchronous(d: usize) -> Self {
        Self::Dimensional { factor: (d + 1).max(3), formula: "max(3, d+1)" }
    }

    /// With it those of asynchronous views meet.
    pub fn asynchronous(d: usize) -> Self {
        Self::Dimensional { factor: d + 2, formula: "(d+2)" }
    }
}

/// What a rule needs of a round's views.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Promise {
    /// Each view has n−t senders, and among them all correct ones. No sender equivocates.
    EveryCorrectValue,
    /// Some n−t senders are in every view, and no sender equivocates.
    CommonCore,
    /// Every two views share n−t senders, and no sender equivocates.
    Witnesses,
    /// Each view has n−t senders.
    Quorum,
    /// No process is faulty, and every two views share a sender.
    NonSplit,
    /// Nothing. But a view that is too short for the rule leaves its output undecided.
    Usable,
    Nothing,
}

/// Which subsets of a view a rule looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subsets {
    /// Only the whole view.
    Whole,
    /// Those that lack at most t of its values.
    AllButT,
    /// Those of at least n−t values.
    Quorum,
    /// The same, but of a shorter view the whole.
    QuorumOrWhole,
    /// Only the whole view, which must have so many values. NaN and infinities count among them.
    AtLeast(usize),
}

/// What a contraction factor applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Size {
    Radius,
    Diameter,
    /// The range of the coordinate that the round works on.
    Range,
    /// Every side of the bounding box. What is measured is its diagonal.
    Box,
}

/// The factor q of one round.
#[derive(Clone, Debug)]
pub(crate) enum Contraction {
    By(Constant),
    /// The theorem has a factor, but not for this setting.
    Undefined,
    NotClaimed,
}

/// How the ball of the correct values may move.
#[derive(Clone, Debug)]
pub(crate) enum Drift {
    /// Enlarged by γ, each round's ball lies in the one before.
    Nested(Constant),
    /// The theorem has a γ, but not for this setting.
    Undefined,
    NotClaimed,
}

/// Where correct values stay.
#[derive(Clone, Debug)]
pub(crate) enum Validity {
    /// In the smallest ball around the correct inputs, enlarged by γ.
    Ball(Constant),
    /// In the convex hull of the correct inputs.
    Convex,
    /// In their bounding box.
    Box,
    /// The theorem has a γ, but not for this setting.
    Undefined,
    NotClaimed,
}

/// The constants of a rule on candidate balls. See [`crate::theory::Bounds`] for their meaning.
#[derive(Clone, Debug)]
pub(crate) struct BallConstants {
    pub beta: Option<usize>,
    pub lambda: Option<Constant>,
    pub alpha_limit: Option<Constant>,
}

/// A reason why a theorem does not apply.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(crate) enum Objection {
    #[error("it needs n > {factor}t, so at least {least_n} processes, and there are {n}")]
    Resilience { factor: usize, least_n: usize, n: usize },
    #[error("its views may be too short with fewer than {least_n} processes, and there are {n}")]
    ShortViews { least_n: usize, n: usize },
    #[error("beta = {beta} inflates so much that no alpha contracts; it must be larger")]
    SmallBeta { beta: usize },
    #[error("alpha must be at least 1, and is {alpha}")]
    SmallAlpha { alpha: Constant },
    #[error("alpha must be below {limit}, and is {alpha}")]
    LargeAlpha { alpha: Constant, limit: Constant },
    #[error("{faulty} processes are faulty, and at most {allowed} may be")]
    Faults { faulty: usize, allowed: usize },
    #[error(
        "{faulty} clients of the view are faulty or sent NaN or an infinity, and at most {allowed} may"
    )]
    FaultsInView { faulty: usize, allowed: usize },
}

impl Claims {
    /// What the user claims of the outcomes of an unknown rule.
    pub fn of_user(setting: &Setting) -> Self {
        let Claim { contraction, measure, validity, hull } = setting.claim.clone();
        Self {
            basis: Basis::User,
            resilience: Resilience::Any,
            parameter_objections: Vec::new(),
            promise: Promise::of(setting.model),
            subsets: Subsets::of(setting.model),
            view_checks: &[],
            replays_coordinates: false,
            size: match measure {
                Measure::Radius => Size::Radius,
                Measure::Diameter => Size::Diameter,
            },
            contraction: contraction.map_or(Contraction::NotClaimed, Contraction::By),
            side_contraction: None,
            drift: Drift::NotClaimed,
            validity: match (validity, hull) {
                (None, None) => Validity::NotClaimed,
                (Some(gamma), _) => Validity::Ball(gamma),
                (None, Some(Hull::Box)) => Validity::Box,
                (None, Some(Hull::Convex)) => Validity::Convex,
            },
            guard: None,
            balls: None,
        }
    }

    /// What is left of a known rule in the open model: these checks, and the user's claims.
    pub fn in_open_model(setting: &Setting, view_checks: &'static [Check]) -> Self {
        Self { promise: Promise::Usable, view_checks, ..Self::of_user(setting) }
    }

    /// The same in any model, for a rule that is defined on any `least` values and is replayed.
    pub fn of_aggregator(setting: &Setting, least: usize) -> Self {
        // A server needs more than t clients. Elsewhere t senders may be silent.
        let least_n = match setting.model {
            Model::Server => least.max(setting.t + 1),
            _ => least.max(1) + setting.t,
        };
        Self {
            resilience: Resilience::Defined { least_n },
            promise: match setting.model {
                Model::Async => Promise::Witnesses,
                Model::Open => Promise::Usable,
                other => Promise::of(other),
            },
            subsets: Subsets::AtLeast(least),
            view_checks: &[Check::Replay],
            replays_coordinates: true,
            ..Self::of_user(setting)
        }
    }

    /// The fewest values of a view that the engine draws in the open model. No rule resists t faults
    /// among fewer than 2t + 1, and a safe area may be empty on all but long views.
    pub fn least_open_view(&self, setting: &Setting) -> usize {
        let least = match (self.subsets, self.resilience) {
            (Subsets::AtLeast(least), _) => least,
            (_, Resilience::Any) => 0,
            _ => setting.n - setting.t,
        };
        least.max(2 * setting.t + 1)
    }

    /// Whether the rule has this check, in settings where its constants are defined.
    pub fn has(&self, check: Check) -> bool {
        match check {
            Check::Model | Check::Agreement => true,
            Check::Intersection | Check::Step | Check::Replay => self.view_checks.contains(&check),
            Check::Contraction => !matches!(self.contraction, Contraction::NotClaimed),
            Check::Drift => !matches!(self.drift, Drift::NotClaimed),
            Check::Validity => {
                self.guard.is_some() || !matches!(self.validity, Validity::NotClaimed)
            }
        }
    }

    /// Whether turning the axes leaves the guarantees' proof as it is.
    pub fn is_coordinate_free(&self) -> bool {
        self.guard.is_none() && self.size != Size::Range
    }

    /// Whether the user was to make the claims, and made none.
    pub fn is_empty(&self) -> bool {
        self.basis == Basis::User
            && !self.has(Check::Contraction)
            && matches!(self.validity, Validity::NotClaimed)
    }
}

impl Resilience {
    pub fn factor(self) -> Option<usize> {
        match self {
            Self::Any | Self::Defined { .. } => None,
            Self::Fixed { factor } | Self::Dimensional { factor, .. } => Some(factor),
        }
    }

    pub fn least_n(self, t: usize) -> Option<usize> {
        match self {
            Self::Defined { least_n } => Some(least_n),
            _ => self.factor().map(|factor| factor * t + 1),
        }
    }

    pub fn objection(self, &Setting { n, t, .. }: &Setting) -> Option<Objection> {
        let least_n = self.least_n(t).filter(|&least_n| n < least_n)?;
        Some(match self.factor() {
            Some(factor) => Objection::Resilience { factor, least_n, n },
            None => Objection::ShortViews { least_n, n },
        })
    }
}

impl Promise {
    /// All that `model` promises.
    pub fn of(model: Model) -> Self {
        match model {
            Model::Sync => Self::EveryCorrectValue,
            Model::Async => Self::CommonCore,
            Model::NonSplit => Self::NonSplit,
            Model::Open | Model::Server => Self::Nothing,
        }
    }
}

impl Subsets {
    /// The subsets that surely include the view's correct values, and as few others as may be.
    pub fn of(model: Model) -> Self {
        match model {
            Model::Sync => Self::Quorum,
            Model::Async | Model::Open | Model::Server => Self::AllButT,
            Model::NonSplit => Self::Whole,
        }
    }

    /// Whether a view of `size` is too short for a rule that looks at all of it.
    pub fn is_too_short(self, size: usize) -> bool {
        matches!(self, Self::AtLeast(least) if size < least)
    }

    /// How many values a subset of a view of `size` may lack; `None` if the view is too short.
    pub fn droppable(self, &Setting { n, t, .. }: &Setting, size: usize) -> Option<usize> {
        let kept = match self {
            _ if self.is_too_short(size) => return None,
            Self::Whole | Self::AtLeast(_) => size,
            Self::AllButT => size.checked_sub(t)?,
            Self::Quorum => n - t,
            Self::QuorumOrWhole => size.min(n - t),
        };
        size.checked_sub(kept).filter(|_| kept > 0)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.serialize(f)
    }
}
