//! The outcome of one check at one place.

use super::Detail;
use super::tolerance::{Measurement, Needs};
use crate::certificate::{Bracket, Check, execution};
use crate::trace::SERVER;

/// A certificate's finding, with its explanation unless it passes.
#[derive(Clone)]
pub(crate) struct Finding {
    pub stated: execution::Finding,
    pub detail: Option<Detail>,
    /// The allowance that would let it pass, if one is known.
    pub needs: Option<Needs>,
}

impl Finding {
    pub fn new(check: Check, bracket: Bracket) -> Self {
        let Bracket { holds_at, fails_at, inexact } = bracket;
        let stated = execution::Finding {
            check,
            round: None,
            process: None,
            holds_at,
            fails_at,
            inexact,
            average: None,
            projection: None,
            picks: None,
            dual: None,
        };
        Self { stated, detail: None, needs: None }
    }

    /// A finding that is explained by `detail` if it does not pass at `ulps`.
    pub fn measured(
        check: Check,
        found: impl Into<Measurement>,
        ulps: u64,
        detail: impl FnOnce() -> Detail,
    ) -> Self {
        let Measurement { bracket, needs } = found.into();
        Self {
            needs,
            detail: (!bracket.verdict(ulps).passes()).then(detail),
            ..Self::new(check, bracket)
        }
    }

    /// A claim that no tolerance changes, and that fails if there is an `objection`.
    pub fn fact(check: Check, objection: Option<Detail>) -> Self {
        let bracket = Bracket::of(objection.is_none());
        Self { detail: objection, ..Self::new(check, bracket) }
    }

    pub fn undecided(check: Check, detail: Detail) -> Self {
        Self { detail: Some(detail), ..Self::new(check, Bracket::UNKNOWN) }
    }

    /// One finding for two claims, of which only the first may have evidence. The worse one explains it.
    #[must_use]
    pub fn and(self, other: Self, ulps: u64) -> Self {
        let Bracket { holds_at, fails_at, inexact } =
            self.stated.bracket().and(other.stated.bracket());
        let stated = execution::Finding { holds_at, fails_at, inexact, ..self.stated.clone() };
        let failing =
            Vec::from_iter([self, other].into_iter().filter(|part| part.detail.is_some()));
        let needs =
            failing.iter().try_fold(Needs::default(), |all, part| Some(all.and(part.needs?)));
        let worst =
            failing.into_iter().rev().max_by_key(|part| part.stated.bracket().verdict(ulps));
        Self { stated, needs, detail: worst.and_then(|part| part.detail) }
    }

    /// A finding about the server names no process.
    #[must_use]
    pub fn of(mut self, process: usize) -> Self {
        self.stated.process = Some(process).filter(|&process| process != SERVER);
        self
    }

    #[must_use]
    pub fn in_round(mut self, round: Option<usize>) -> Self {
        self.stated.round = round;
        self
    }
}
