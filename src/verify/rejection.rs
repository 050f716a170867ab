//! Why a certificate is rejected: which field, in which round, what it states and what is true.

use std::fmt::{self, Display};

use crate::certificate::Check;
use crate::text::quotable;

/// A certificate does not prove what it states.
#[derive(Debug)]
pub struct Rejection(Box<Parts>);

#[derive(Debug)]
struct Parts {
    flaw: Flaw,
    field: String,
    check: Option<Check>,
    round: Option<usize>,
    process: Option<usize>,
    stated: String,
    truth: String,
}

/// What kind of fault a rejected certificate has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum RejectionKind {
    /// It speaks of another input, or the input does not fit it.
    Input,
    /// It speaks of another setting than the one asked for.
    Setting,
    /// It was made with another tolerance than the one asked for.
    Tolerance,
    /// A finding is missing, surplus or not proved, or the verdict does not follow from them.
    Finding,
    /// A figure is not the true one.
    Figure,
    /// Evidence is missing or malformed, or has a gap.
    Evidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("it speaks of another kind of input")]
    Subject,
    #[error("it speaks of an input with other content")]
    Digest,
    #[error("the input is empty, or does not fit the stated setting")]
    Input,
    #[error(
        "it speaks of another setting; give verify the flags that it was made with, --ignore among them"
    )]
    Setting,
    #[error("it was made with a tolerance of {0} ulps; to accept that, pass --ulps {0}")]
    Tolerance(u64),
    #[error("it was made with another {0}; to accept the stated one, pass it as --{0}")]
    Allowance(&'static str),
    #[error("its verdict or ulps_needed does not follow from its findings")]
    Conclusion,
    #[error("it lacks a finding that the input calls for")]
    MissingFinding,
    #[error("it has a finding twice, or one that the input does not call for")]
    SurplusFinding,
    #[error("a finding is not proved")]
    Unproved,
    #[error("a stated figure is not the true one")]
    Figure,
    #[error("evidence is missing, or there is more than the input calls for")]
    Evidence,
    #[error("weights are out of order or range, too many, negative, or all zero")]
    Weights,
    #[error("a ball is not the minimum enclosing ball of its values")]
    Enclosure,
    #[error("a node of a cover is not the ball of a subset of the view")]
    Node,
    #[error("a cover leaves subsets of the view out")]
    Incomplete,
    #[error("a witness does not show what it is given for")]
    Witness,
    #[error("a point is not as deep in some ball as claimed")]
    Shallow,
    #[error("a point is not proved to be the best one")]
    NotOptimal,
    #[error("a subset is not one of the view, or has the wrong size")]
    Subset,
    #[error("a proof that no subset exists has a gap")]
    Branch,
    #[error("some β balls share none of the given points")]
    Beta,
    #[error(transparent)]
    Convex(ConvexFlaw),
}

/// Why evidence does not prove a distance from a convex safe area.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum ConvexFlaw {
    #[error("a weight or a direction has more digits than any proof needs")]
    Oversized,
    #[error("a mean must have positive weights on values in increasing order")]
    BadWeights,
    #[error("a mean uses a value that is not in the view")]
    UnknownValue,
    #[error("the means are not all the same point")]
    MeansDiffer,
    #[error("the removal tree does not name one mean for each of its nodes")]
    BadTree,
    #[error("a node of the removal tree uses a value that it has dropped")]
    UsesDropped,
    #[error("a direction has the wrong dimension")]
    BadDirection,
    #[error("the directions do not rule out a nearer point of the safe area")]
    NotNearest,
    #[error("the directions do not show that the safe area is empty")]
    NotEmpty,
}

impl From<ConvexFlaw> for Flaw {
    fn from(flaw: ConvexFlaw) -> Self {
        Self::Convex(flaw)
    }
}

/// `require!(condition, flaw, at = "field", "what is stated", "what is true")` returns a rejection
/// unless the condition holds. The texts are format strings, and the field may be left out.
macro_rules! require {
    ($condition:expr, $flaw:expr, $(at = $field:literal,)? $stated:literal, $truth:literal) => {
        if !$condition {
            let rejection = $crate::verify::rejection::Rejection::new(
                $flaw,
                format_args!($stated),
                format_args!($truth),
            );
            return Err(rejection$(.at(format_args!($field)))?);
        }
    };
}
pub(crate) use require;

/// Evidence that the input calls for, which the certificate must have in `field`.
pub(crate) fn present<T>(evidence: Option<T>, field: &str) -> Result<T, Rejection> {
    evidence.ok_or_else(|| Rejection::new(Flaw::Evidence, "nothing", "it is needed").at(field))
}

/// Evidence that the input does not call for, which the certificate must not have in `field`.
pub(crate) fn absent<T>(evidence: Option<T>, field: &str) -> Result<(), Rejection> {
    require!(evidence.is_none(), Flaw::Evidence, at = "{field}", "evidence", "none is called for");
    Ok(())
}

impl Rejection {
    pub(crate) fn new(flaw: impl Into<Flaw>, stated: impl Display, truth: impl Display) -> Self {
        Self(Box::new(Parts {
            flaw: flaw.into(),
            field: String::new(),
            check: None,
            round: None,
            process: None,
            stated: stated.to_string(),
            truth: truth.to_string(),
        }))
    }

    /// The same rejection, of a field that lies inside `outer`.
    pub(crate) fn at(mut self, outer: impl Display) -> Self {
        let inner = &self.0.field;
        let dot = if inner.is_empty() || inner.starts_with('[') { "" } else { "." };
        self.0.field = format!("{outer}{dot}{inner}");
        self
    }

    /// The same rejection, of the finding for this check, round and process.
    pub(crate) fn of_finding(
        mut self,
        check: Check,
        round: Option<usize>,
        process: Option<usize>,
    ) -> Self {
        self.0.check = Some(check);
        self.0.round = round;
        self.0.process = process;
        self
    }

    pub(crate) fn flaw(&self) -> Flaw {
        self.0.flaw
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> RejectionKind {
        use Flaw::*;
        match self.flaw() {
            Subject | Digest | Input => RejectionKind::Input,
            Setting => RejectionKind::Setting,
            Tolerance(_) | Allowance(_) => RejectionKind::Tolerance,
            Conclusion | MissingFinding | SurplusFinding | Unproved => RejectionKind::Finding,
            Figure => RejectionKind::Figure,
            Evidence | Weights | Enclosure | Node | Incomplete | Witness | Shallow | NotOptimal
            | Subset | Branch | Beta | Convex(_) => RejectionKind::Evidence,
        }
    }

    /// The field at fault, such as `proof.execution.rounds[2].extent.radius_squared`.
    pub fn field(&self) -> &str {
        &self.0.field
    }

    /// The check, if a finding is at fault.
    pub fn check(&self) -> Option<Check> {
        self.0.check
    }

    /// The round that the field speaks of, if any.
    pub fn round(&self) -> Option<usize> {
        self.0.round
    }

    /// The process that the field speaks of, if any.
    pub fn process(&self) -> Option<usize> {
        self.0.process
    }

    /// What the certificate states there: an exact figure, or a few words.
    pub fn stated(&self) -> &str {
        &self.0.stated
    }

    /// What is true, or what was asked for, in the same form.
    pub fn truth(&self) -> &str {
        &self.0.truth
    }

    /// The place and the flaw, such as `step, round 2, process 0: a finding is not proved`.
    pub(crate) fn headline(&self) -> String {
        let check = self.check().map(|check| check.to_string());
        let round = self.round().map(|round| format!("round {round}"));
        let process = self.process().map(|process| format!("process {process}"));
        let place = Vec::from_iter([check, round, process].into_iter().flatten());
        let colon = if place.is_empty() { "" } else { ": " };
        format!("{}{colon}{}", place.join(", "), self.flaw())
    }
}

impl Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let stated = quotable(self.stated());
        let truth = quotable(self.truth());
        write!(f, "{} (field {}; stated: {stated}; true: {truth})", self.headline(), self.field())
    }
}

impl std::error::Error for Rejection {}

/// Says, on the way out, where in the certificate a rejection belongs.
pub(crate) trait Locate {
    /// See [`Rejection::at`].
    fn at(self, outer: impl Display) -> Self;

    /// Places a rejection in the entry of `rounds` for this round.
    fn in_round(self, round: usize) -> Self;
}

impl<T> Locate for Result<T, Rejection> {
    fn at(self, outer: impl Display) -> Self {
        self.map_err(|rejection| rejection.at(outer))
    }

    fn in_round(self, round: usize) -> Self {
        self.map_err(|mut rejection| {
            rejection.0.round = Some(round);
            rejection.at(format_args!("rounds[{round}]"))
        })
    }
}
