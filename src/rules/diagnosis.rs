//! When `replay` fails: the near misses that would explain all of a round's outputs. They are guesses,
//! and no part of a verdict.

use std::fmt;

use serde::Serialize;

use super::coordinatewise::CoordinateRule;
use super::krum::{KrumRule, Slip};
use crate::findings::Transition;
use crate::findings::tolerance::EXTRA_WORK;
use crate::geometry::{Table, pair_cost};
use crate::trace::{Intake, Middle, Numbering, Parameter, Rule, Setting, Tuning};

/// Counts are tried up to so far from the usual one.
const NEARBY: usize = 32;

/// What an implementation may be doing instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "change", content = "to", rename_all = "kebab-case")]
pub(crate) enum Explanation {
    Trim(usize),
    Middle(Middle),
    Neighbors(usize),
    Keep(usize),
    Unweighted,
    MergedDuplicates,
    ScoresOnce,
    PlainMean,
    /// The plain mean without so many of the first senders, and of the last.
    ByPosition([usize; 2]),
    Cancellation,
    Rule(Rule),
}

/// The rules whose outputs are quick to test.
enum Quick {
    Coordinates(CoordinateRule),
    Picks(KrumRule),
}

fn quick(rule: Rule) -> Option<Quick> {
    Some(match rule {
        Rule::Median => Quick::Coordinates(CoordinateRule::Median),
        Rule::TrimmedMean => Quick::Coordinates(CoordinateRule::TrimmedMean),
        Rule::TrimmedMidpoint => Quick::Coordinates(CoordinateRule::TrimmedMidpoint),
        Rule::WMsr => Quick::Coordinates(CoordinateRule::WMsr),
        Rule::Midmeans => Quick::Coordinates(CoordinateRule::Midmeans),
        Rule::Krum => Quick::Picks(KrumRule::Krum),
        Rule::MultiKrum => Quick::Picks(KrumRule::Multi),
        Rule::Bulyan => Quick::Picks(KrumRule::Bulyan),
        _ => return None,
    })
}

/// The likeliest first.
fn candidates(setting: &Setting) -> Vec<Explanation> {
    let Setting { n, t, model, rule, .. } = *setting;
    let near = |usual: usize, least: usize| {
        let mut counts =
            Vec::from_iter(usual.saturating_sub(NEARBY).max(least)..=n.min(usual + NEARBY));
        // Of two that are as near, the larger is the commoner slip.
        counts.sort_by_key(|&count| (count.abs_diff(usual), count < usual));
        counts.into_iter()
    };
    let mut all = Vec::new();
    let mut offer = |applies: bool, some: &mut dyn Iterator<Item = Explanation>| {
        all.extend(some.filter(|_| applies))
    };
    offer(rule.takes(Parameter::Trim), &mut near(t, 1).chain([0]).map(Explanation::Trim));
    offer(rule.takes(Parameter::Middle), &mut Middle::ALL.iter().copied().map(Explanation::Middle));
    // A squared distance that cancelled makes any neighbour count look right, by chance.
    offer(rule.takes(Parameter::Neighbors), &mut [Explanation::Cancellation].into_iter());
    offer(rule == Rule::Bulyan, &mut [Explanation::ScoresOnce].into_iter());
    offer(
        rule.takes(Parameter::Keep),
        &mut near(n - t, 1).map(Explanation::Keep).chain([Explanation::Unweighted]),
    );
    offer(
        rule.takes(Parameter::Neighbors),
        &mut near(n.saturating_sub(t + 2), 1).map(Explanation::Neighbors),
    );
    offer(true, &mut [Explanation::MergedDuplicates, Explanation::PlainMean].into_iter());
    let is_valid = |other: &Rule| Setting::new(n, t, setting.d, model, *other).validate().is_ok();
    // At a server, `midmeans` is the trimmed mean, which is the better-known name.
    let mut others =
        Vec::from_iter(Rule::ALL.iter().copied().filter(|other| *other != rule).filter(is_valid));
    others.sort_by_key(|other| *other == Rule::Midmeans);
    offer(
        t > 0,
        &mut [[t, t], [0, t], [t, 0], [0, 2 * t]].map(Explanation::ByPosition).into_iter(),
    );
    offer(true, &mut others.into_iter().map(Explanation::Rule));
    all
}

impl Explanation {
    fn setting(self, declared: &Setting) -> Setting {
        let mut setting = declared.clone();
        let tuning = &mut setting.tuning;
        match self {
            Self::Trim(trim) => tuning.trim = Some(trim),
            Self::Middle(middle) => tuning.middle = Some(middle),
            Self::Neighbors(neighbors) => tuning.neighbors = Some(neighbors),
            Self::Keep(keep) => tuning.keep = Some(keep),
            Self::PlainMean | Self::ByPosition(_) => {
                (setting.rule, tuning.trim) = (Rule::TrimmedMean, Some(0))
            }
            Self::Rule(rule) => (setting.rule, *tuning) = (rule, Tuning::default()),
            Self::Unweighted | Self::MergedDuplicates | Self::ScoresOnce | Self::Cancellation => {}
        }
        setting
    }

    /// What `rule` would then make use of in `process`.
    fn intake(self, rule: Rule, round: &Numbering, process: usize) -> Option<Intake> {
        let mut intake = Intake::of(rule, round, process)?;
        if let Self::ByPosition([first, last]) = self {
            let messages = round.received(process).ok()?;
            let kept = messages.get(first..messages.len().saturating_sub(last)).unwrap_or_default();
            intake = Intake::of_counts(rule, &round.counts(kept));
        } else if self == Self::MergedDuplicates {
            intake.classes.dedup_by_key(|class| class.value);
            intake.classes.iter_mut().for_each(|class| class.count = 1);
        } else if self == Self::Unweighted {
            intake.classes.iter_mut().for_each(|class| class.weight = 1.into());
        }
        Some(intake)
    }

    fn fits(self, transition: &Transition, table: &Table) -> bool {
        let setting = &self.setting(&transition.setting);
        let Some(rule) = quick(setting.rule) else { return false };
        let slip = match self {
            Self::Cancellation => Slip::Cancellation,
            Self::ScoresOnce => Slip::ScoresOnce,
            _ => Slip::None,
        };
        let gives = |intake: Intake, output: usize| match rule {
            Quick::Coordinates(rule) => {
                intake.size() >= rule.least_view(setting)
                    && rule.on(setting, &transition.space, &intake).gives(transition, output)
            }
            Quick::Picks(rule) => {
                intake.size() >= rule.least_view(setting)
                    && pair_cost(intake.classes.len()) <= EXTRA_WORK
                    && rule.gives(transition, table, setting, &intake, slip, output)
            }
        };
        let mut verdicts = transition.context.header.actors().filter_map(|process| {
            let intake = self.intake(setting.rule, transition.before.numbering, process)?;
            Some(gives(intake, transition.output_of(process)?))
        });
        verdicts.next() == Some(true) && verdicts.all(|fits| fits)
    }
}

/// Those that give every output of the round, the likeliest first.
pub(crate) fn explanations(transition: &Transition, table: &Table) -> Vec<Explanation> {
    let mut all = candidates(&transition.context.header.setting);
    all.retain(|explanation| explanation.fits(transition, table));
    all
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Trim(0) => f.write_str("--trim 0, which drops nothing; a proportion may have been rounded down"),
            Self::Trim(trim) => write!(f, "--trim {trim}"),
            Self::Middle(middle) => write!(f, "--middle {middle}"),
            Self::Neighbors(neighbors) => write!(f, "--neighbors {neighbors}"),
            Self::Keep(keep) => write!(f, "--keep {keep}"),
            Self::Unweighted => f.write_str("the same rule without the weights"),
            Self::MergedDuplicates => f.write_str("the same rule after equal values were merged, as by a set; each sender must count"),
            Self::ScoresOnce => f.write_str("a selection that scores once, in place of again after each pick"),
            Self::PlainMean => f.write_str("the plain mean of the view, which one faulty value can move anywhere"),
            Self::ByPosition([first, last]) => write!(f, "the mean without the first {first} and the last {last} senders, which trims by position; sort each coordinate first"),
            Self::Cancellation => f.write_str(
                "distances that cancelled, as |a|^2 + |b|^2 - 2ab does far from the origin; subtract first",
            ),
            Self::Rule(rule) => write!(f, "--rule {rule}"),
        }
    }
}
