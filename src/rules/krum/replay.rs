//! Whether some legal picks give an output.

use std::fmt;

use serde::Serialize;

use super::applied::{Applied, KrumRule};
use super::election::{GaveUp, Picks, Ties};
use crate::certificate::{Bracket, Check};
use crate::exact::{Rational, approximate};
use crate::figures::{figure, listed};
use crate::findings::tolerance::{EXTRA_WORK, Level, Measurement, bracket};
use crate::findings::{Detail, Errors, Fault, Finding, Region, Transition, WorstCoordinate};
use crate::geometry::Budget;
use crate::trace::limits::MAX_SELECTIONS;
use crate::trace::{Names, Rule};

/// One output of one view.
pub(super) struct Replay<'a> {
    pub applied: &'a Applied<'a>,
    pub transition: &'a Transition<'a>,
    pub output: usize,
}

impl Replay<'_> {
    pub fn ties(&self, level: Level) -> Ties {
        Ties::at(level, self.transition.tolerances, self.applied.table)
    }

    fn error_in(&self, picks: &[usize], axis: usize) -> (Rational, Option<i64>) {
        let Self { applied, transition, output } = *self;
        if applied.rule == KrumRule::Bulyan {
            let windows = applied.windows(picks, axis);
            let exponent = windows.exponent.max(transition.exponent(&[], axis));
            return (windows.error(&transition.coordinate(output, axis)), exponent);
        }
        transition.error_of_mean(axis, &applied.mean(picks), output)
    }

    fn errors(&self, picks: &[usize]) -> Errors {
        match self.applied.rule {
            KrumRule::Bulyan => {
                self.transition.errors_by_axis(None, |axis| self.error_in(picks, axis))
            }
            KrumRule::Krum | KrumRule::Multi => {
                self.transition.errors(&self.applied.mean(picks), self.output)
            }
        }
    }

    /// Picks that are legal for `ties`, and give the output at `level`. Most others miss in `axis`,
    /// or else where the last ones did.
    pub fn find(
        &self,
        ties: &Ties,
        level: Level,
        mut axis: usize,
        budget: &mut Budget,
    ) -> Result<Option<Picks>, GaveUp> {
        self.applied.election.find(ties, budget, |picks| {
            let (error, exponent) = self.error_in(picks, axis);
            if error > self.transition.tolerances.coordinate(exponent).at(level) {
                return false;
            }
            let errors = self.errors(picks);
            axis = errors.worst_axis(level);
            errors.hold(level)
        })
    }

    /// The least level at which these very picks are legal and give the output.
    fn bracket_of(&self, picks: &[usize], errors: &Errors) -> Bracket {
        let is_legal = self.applied.election.legality(picks);
        bracket(|level| errors.hold(level) && is_legal(&self.ties(level)), || errors.ulps())
    }

    pub fn finding(&self, process: usize) -> Finding {
        let ulps = self.transition.ulps();
        let best = self.applied.election.best();
        let errors = self.errors(&best);
        let axis = errors.worst_axis(Level::Ulps(ulps));
        // Each turn asks for picks that need less than the last ones did, until there are none.
        let mut picks = best.clone();
        let mut known = Bracket { fails_at: None, ..self.bracket_of(&best, &errors) };
        let mut budget = self.transition.context.budget;
        let mut gave_up = GaveUp::Budget;
        while known.holds_at != Some(0) {
            let passes = known.verdict(ulps).passes();
            let short = known.holds_at.map_or(ulps, |enough| ulps.min(enough - 1));
            if passes {
                budget = Budget::new(budget.units().min(EXTRA_WORK));
            }
            let level = Level::Ulps(short);
            match self.find(&self.ties(level), level, axis, &mut budget) {
                Ok(Some(better)) => {
                    known = Bracket {
                        fails_at: None,
                        ..self.bracket_of(&better, &self.errors(&better))
                    };
                    picks = better;
                    continue;
                }
                Ok(None) => known.fails_at = Some(short),
                Err(cause) => gave_up = cause,
            }
            break;
        }
        let found = Measurement { bracket: known, needs: Some(errors.needs(Level::Ulps(ulps))) };
        let mut finding = Finding::measured(Check::Replay, found, ulps, || match known.fails_at {
            Some(_) => self.fault(process, &best, &errors).into(),
            None if matches!(gave_up, GaveUp::Ties) => Detail::ManyTies { limit: MAX_SELECTIONS },
            None => self.transition.out_of_budget(),
        });
        finding.stated.picks = known.holds_at.map(|_| picks);
        finding
    }

    fn senders(&self, process: usize, picks: &[usize]) -> Vec<usize> {
        self.transition.before.numbering.senders(process, self.applied.counts(picks))
    }

    /// If the output is one of the values, how that scores against the best.
    fn rival(&self, process: usize) -> Option<Rival> {
        let Self { applied, transition, output } = *self;
        let field = applied.election.field(&[]);
        let distances = applied.table.exact(output);
        let own = field
            .standings
            .iter()
            .find(|(_, class)| distances[applied.intake.classes[*class].value] == 0)?;
        let [score, best_score] = [own, &field.standings[0]]
            .map(|(score, _)| approximate(&transition.space.unscaled(&score.into()), 0));
        Some(Rival {
            sender: *self.senders(process, &[own.1]).first()?,
            score,
            best_score,
            neighbors: field.neighbors,
        })
    }

    fn fault(&self, process: usize, best: &[usize], errors: &Errors) -> NotSelected {
        let Self { applied, transition, output } = *self;
        let right =
            |axis| applied.coordinate(best, axis, Some(&transition.coordinate(output, axis)));
        NotSelected {
            rule: applied.setting.rule,
            picks: self.senders(process, best),
            rival: if applied.rule == KrumRule::Krum { self.rival(process) } else { None },
            worst: transition.worst_of(errors, output, right),
        }
    }
}

#[derive(Debug, Serialize)]
struct Rival {
    sender: usize,
    score: f64,
    best_score: f64,
    neighbors: usize,
}

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename = "not-selected")]
struct NotSelected {
    rule: Rule,
    /// The senders that an exact rule picks, if it prefers the first of equals.
    picks: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rival: Option<Rival>,
    #[serde(flatten)]
    worst: WorstCoordinate,
}

impl Fault for NotSelected {
    fn explain(&self, names: &Names, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { rule, picks, rival, worst } = self;
        let senders = if picks.len() == 1 { "sender" } else { "senders" };
        writeln!(
            f,
            "{rule} picks the {senders} {}, and the output is not what that gives",
            listed(&names.all(picks))
        )?;
        if let Some(Rival { sender, score, best_score, neighbors }) = rival {
            let [score, best_score] = match [score, best_score].map(|score| figure(*score)) {
                [a, b] if a == b => [score, best_score].map(|score| format!("{score:?}")),
                figures => figures,
            };
            writeln!(
                f,
                "it is the value of sender {}, whose score over {neighbors} neighbours is {score}; the least is {best_score}",
                names.of(*sender),
            )?;
        }
        write!(f, "{worst}\nno other way to break ties explains the output either")
    }

    fn miss(&self) -> Option<f64> {
        Some(self.worst.error)
    }

    fn region(&self) -> Option<&Region> {
        None
    }
}
