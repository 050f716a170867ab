//! What a rule needs and what it guarantees, as data. Every rule must say each of these.

use crate::trace::{Claim, Hull, Measure, Model, Setting};
use crate::verify::arithmetic::Fraction;
use crate::verify::geometry::View;

pub struct Claims {
    pub basis: Basis,
    pub promise: Promise,
    pub subsets: Subsets,
    pub contraction: Contraction,
    pub drift: Drift,
    pub validity: Validity,
    /// Present if outputs stay in the bounding box of their round's correct values.
    pub guard: Option<Guard>,
}

/// The views on which a rule stays in that box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    /// The most faulty senders.
    pub faults: usize,
    /// The fewest senders.
    pub least_view: usize,
}

/// Who makes the claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// A theorem. It `applies` if n and the rule's parameters are in its range. Where it does not,
    /// `model` fails, so that a claim whose constant is undefined there can be left out.
    Theorem { applies: bool },
    /// The user.
    User,
}

/// What a rule needs of a round's views.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// Each view has n − t senders, and among them all correct ones. No sender equivocates: correct
    /// processes never use two values of it.
    EveryCorrectValue,
    /// Some n − t senders are in every view, and no sender equivocates.
    CommonCore,
    /// Every two views share n − t senders, and no sender equivocates.
    Witnesses,
    /// Each view has n − t senders.
    Quorum,
    /// No process is faulty, and every two views share a sender.
    NonSplit,
    /// Nothing. But a view that is too short for the rule leaves its output undecided.
    Usable,
    Nothing,
}

/// Which subsets of a view a rule looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subsets {
    /// Only the whole view.
    Whole,
    /// Those that lack at most t of its values.
    AllButT,
    /// Those of at least n − t values.
    Quorum,
    /// The same, but of a shorter view the whole.
    QuorumOrWhole,
    /// Only the whole view, which must have so many values. NaN and infinities count among them, as
    /// an implementation may sort them to one end.
    AtLeast(usize),
}

/// What shrinks by the factor q in each round.
pub enum Contraction {
    /// The radius of the smallest ball around the correct values.
    Radius {
        q_squared: Fraction,
    },
    /// The largest distance between two of them.
    Diameter {
        q_squared: Fraction,
    },
    /// Their range in the coordinate that the round works on.
    CoordinateRange {
        q_squared: Fraction,
    },
    /// Every side of their bounding box.
    Box {
        q: Fraction,
    },
    RadiusAndBox {
        q_squared: Fraction,
        box_q: Fraction,
    },
    NotClaimed,
}

/// How the ball of the correct values may move.
pub enum Drift {
    /// Enlarged by γ, each round's ball lies in the one before.
    Nested {
        gamma_squared: Fraction,
    },
    NotClaimed,
}

/// Where correct values stay.
pub enum Validity {
    /// In the smallest ball around the correct inputs, enlarged by γ (Definition 3.4).
    Ball {
        gamma_squared: Fraction,
    },
    /// In the convex hull of the correct inputs (Definition 3.2).
    Convex,
    /// In their bounding box.
    Box,
    NotClaimed,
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
            // All correct values arrive, and there are at least n − t.
            Model::Sync => Self::Quorum,
            // Some may be late, but at most t of those that arrive are faulty.
            Model::Async | Model::Open | Model::Server => Self::AllButT,
            Model::NonSplit => Self::Whole,
        }
    }

    /// Whether a view of `size` is too short for a rule that looks at all of it.
    pub fn is_too_short(self, size: usize) -> bool {
        matches!(self, Self::AtLeast(least) if size < least)
    }

    /// The view with these counts, unless it is too short to have such subsets.
    pub fn view(self, setting: &Setting, counts: Vec<usize>) -> Option<View> {
        let size: usize = counts.iter().sum();
        let quorum = setting.n.saturating_sub(setting.t);
        let drop = match self {
            _ if self.is_too_short(size) => return None,
            Self::Whole | Self::AtLeast(_) => 0,
            Self::AllButT => setting.t,
            Self::Quorum => size.checked_sub(quorum)?,
            Self::QuorumOrWhole => size.saturating_sub(quorum),
        };
        View::new(counts, drop)
    }
}

impl Claims {
    /// What the user claims of the outcomes, where no theorem does.
    pub fn of_user(setting: &Setting, promise: Promise) -> Self {
        let Claim { contraction, measure, validity, hull } = &setting.claim;
        Self {
            basis: Basis::User,
            promise,
            subsets: Subsets::of(setting.model),
            contraction: match (contraction, measure) {
                (None, _) => Contraction::NotClaimed,
                (Some(q), Measure::Radius) => Contraction::Radius { q_squared: q.squared().into() },
                (Some(q), Measure::Diameter) => {
                    Contraction::Diameter { q_squared: q.squared().into() }
                }
            },
            drift: Drift::NotClaimed,
            validity: match (validity, hull) {
                (None, None) => Validity::NotClaimed,
                (Some(gamma), _) => Validity::Ball { gamma_squared: gamma.squared().into() },
                (None, Some(Hull::Box)) => Validity::Box,
                (None, Some(Hull::Convex)) => Validity::Convex,
            },
            guard: None,
        }
    }

    /// The same for a rule that is defined on any `least` values. What is proved of such rules
    /// compares two views at a time, so witnesses are enough.
    pub fn of_aggregator(setting: &Setting, least: usize) -> Self {
        let promise = match setting.model {
            Model::Async => Promise::Witnesses,
            Model::Open => Promise::Usable,
            other => Promise::of(other),
        };
        Self { subsets: Subsets::AtLeast(least), ..Self::of_user(setting, promise) }
    }

    /// Whether the user was to make the claims, and made none.
    pub fn is_empty(&self) -> bool {
        self.basis == Basis::User
            && matches!(self.contraction, Contraction::NotClaimed)
            && matches!(self.validity, Validity::NotClaimed)
    }
}
