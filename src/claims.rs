//! What a rule needs and what it guarantees, as data. Every rule must say each of these, and every
//! check matches on them exhaustively, so that nothing is skipped by omission.

use std::fmt;

use serde::Serialize;

use crate::certificate::Check;
use crate::trace::{Claim, Constant, Measure, Model, Setting};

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
    pub drift: Drift,
    pub validity: Validity,
    /// `None` for a rule without candidate balls.
    pub balls: Option<BallConstants>,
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
}

/// What a contraction factor applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Size {
    Radius,
    Diameter,
    /// The range of the coordinate that the round works on.
    Range,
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
    #[error("alpha must be at least 1, and is {alpha}")]
    SmallAlpha { alpha: Constant },
    #[error("alpha must be below {limit}, and is {alpha}")]
    LargeAlpha { alpha: Constant, limit: Constant },
    #[error("{faulty} processes are faulty, and at most {allowed} may be")]
    Faults { faulty: usize, allowed: usize },
}

impl Claims {
    /// What the user claims of the outcomes of an unknown rule.
    pub fn of_user(setting: &Setting) -> Self {
        let Claim { contraction, measure, validity } = setting.claim.clone();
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
            drift: Drift::NotClaimed,
            validity: validity.map_or(Validity::NotClaimed, Validity::Ball),
            balls: None,
        }
    }

    /// What is left of a known rule in the open model: these checks, and the user's claims.
    pub fn in_open_model(setting: &Setting, view_checks: &'static [Check]) -> Self {
        Self { promise: Promise::Usable, view_checks, ..Self::of_user(setting) }
    }

    /// Whether the rule has this check, in settings where its constants are defined.
    pub fn has(&self, check: Check) -> bool {
        match check {
            Check::Model | Check::Agreement => true,
            Check::Intersection | Check::Step | Check::Replay => self.view_checks.contains(&check),
            Check::Contraction => !matches!(self.contraction, Contraction::NotClaimed),
            Check::Drift => !matches!(self.drift, Drift::NotClaimed),
            Check::Validity => !matches!(self.validity, Validity::NotClaimed),
        }
    }

    /// Whether the user was to make the claims, and made none.
    pub fn is_empty(&self) -> bool {
        self.basis == Basis::User && !self.has(Check::Contraction) && !self.has(Check::Validity)
    }
}

impl Resilience {
    pub fn factor(self) -> Option<usize> {
        match self {
            Self::Any => None,
            Self::Fixed { factor } | Self::Dimensional { factor, .. } => Some(factor),
        }
    }

    pub fn least_n(self, t: usize) -> Option<usize> {
        self.factor().map(|factor| factor * t + 1)
    }

    pub fn objection(self, &Setting { n, t, .. }: &Setting) -> Option<Objection> {
        let (factor, least_n) = self.factor().zip(self.least_n(t))?;
        (n < least_n).then_some(Objection::Resilience { factor, least_n, n })
    }
}

impl Promise {
    /// All that `model` promises.
    pub fn of(model: Model) -> Self {
        match model {
            Model::Sync => Self::EveryCorrectValue,
            Model::Async => Self::CommonCore,
            Model::NonSplit => Self::NonSplit,
            Model::Open => Self::Nothing,
        }
    }
}

impl Subsets {
    /// The subsets that surely include the view's correct values, and as few others as may be.
    pub fn of(model: Model) -> Self {
        match model {
            Model::Sync => Self::Quorum,
            Model::Async | Model::Open => Self::AllButT,
            Model::NonSplit => Self::Whole,
        }
    }

    /// How many values a subset of a view of `size` may lack; `None` if the view is too short.
    pub fn droppable(self, &Setting { n, t, .. }: &Setting, size: usize) -> Option<usize> {
        let kept = match self {
            Self::Whole => size,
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
