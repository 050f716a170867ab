//! What moved between a trace's entry in the baseline and its entry now.

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::Serialize;
use serde_json::{Value, json};

use super::entry::{Claim, Entry};
use crate::certificate::{Check, DEFAULT_ULPS, Tolerance};
use crate::text::joined;
use crate::trace::{Constant, Hull, NumberType};

/// Ratios near 0 are rounding alone, so the margin of a smaller one is taken of this.
const LEAST_RATIO: f64 = 0.1;

/// By how many per cent a figure may get worse.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Margin(f64);

#[derive(Debug, thiserror::Error)]
#[error("expected a percentage with its sign, such as 5% or 0.5%")]
pub(crate) struct MarginError;

impl Default for Margin {
    fn default() -> Self {
        Self(5.0)
    }
}

/// The sign is required: a bare 0.1 could mean 10% or 0.1%.
impl FromStr for Margin {
    type Err = MarginError;

    fn from_str(text: &str) -> Result<Self, MarginError> {
        let percent = text.strip_suffix('%').and_then(|digits| digits.parse::<f64>().ok());
        percent.filter(|x| x.is_finite() && x.is_sign_positive()).map(Self).ok_or(MarginError)
    }
}

impl Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}%", self.0)
    }
}

/// One field of an entry that differs.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Change {
    pub field: &'static str,
    pub was: Value,
    pub now: Value,
    pub regression: bool,
    pub message: String,
}

/// Why a change is a regression, if it is one.
type Objection = Option<String>;

fn objection(worse: bool, reason: &str) -> Objection {
    worse.then(|| reason.to_owned())
}

fn words(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) if !items.is_empty() => {
            format!("[{}]", joined(items.iter().map(words)))
        }
        Value::Null | Value::Array(_) => "none".to_owned(),
        _ => value.to_string(),
    }
}

/// Whether `was` has the least default tolerance, and `now` the higher default for its n.
fn default_grew(was: &Entry, now: &Entry) -> bool {
    was.ulps == DEFAULT_ULPS
        && now.ulps > was.ulps
        && now.ulps == Tolerance::default().ulps_for(now.claim.n, now.claim.numbers)
}

struct Changes {
    margin: Margin,
    /// Whether the noise floor rose with the default tolerance, and so may hide a ratio.
    floor_rose: bool,
    found: Vec<Change>,
}

impl Changes {
    fn add<T: Serialize + PartialEq>(
        &mut self,
        field: &'static str,
        was: T,
        now: T,
        objection: Objection,
    ) {
        if was == now {
            return;
        }
        let (was, now) = (json!(was), json!(now));
        let mut message = format!("{field} went from {} to {}", words(&was), words(&now));
        let figures = was
            .as_f64()
            .zip(now.as_f64())
            .filter(|(was, _)| *was > 0.0 && !field.starts_with("claim."));
        message.extend(figures.map(|(was, now)| match now / was {
            factor if factor > 1e4 => format!(" ({factor:.1e} times)"),
            factor if factor >= 2.0 => format!(" ({factor:.1} times)"),
            factor => format!(" ({:+.1}%)", (factor - 1.0) * 100.0),
        }));
        message.extend(objection.iter().map(|reason| format!(": {reason}")));
        self.found.push(Change { field, was, now, regression: objection.is_some(), message });
    }

    /// A part of the setting that has no better or worse.
    fn fixed<T: Serialize + PartialEq>(&mut self, field: &'static str, was: T, now: T) {
        self.add(field, was, now, objection(true, "this is another setting"));
    }

    /// A bound that claims less as it grows, and nothing if it is absent.
    fn bound(&mut self, field: &'static str, was: Option<&Constant>, now: Option<&Constant>) {
        let looser = was.is_some_and(|was| now.is_none_or(|now| now > was));
        self.add(field, was, now, objection(looser, "the claim is looser"));
    }

    fn past_margin(&self, was: f64, now: f64, least: f64) -> Objection {
        ((now - was) * 100.0 > self.margin.0 * was.max(least))
            .then(|| format!("past the margin of {}", self.margin))
    }

    fn ratio(&mut self, field: &'static str, was: Option<f64>, now: Option<f64>) {
        let objection = was.and_then(|was| match now {
            Some(now) => self.past_margin(was, now, LEAST_RATIO),
            None => objection(!self.floor_rose, "no round is above the noise floor"),
        });
        self.add(field, was, now, objection);
    }

    fn claim(&mut self, was: &Claim, now: &Claim) {
        self.fixed("claim.rule", was.rule, now.rule);
        self.fixed("claim.model", was.model, now.model);
        self.fixed("claim.n", was.n, now.n);
        self.fixed("claim.t", was.t, now.t);
        self.fixed("claim.d", was.d, now.d);
        self.fixed("claim.inflated", was.inflated, now.inflated);
        self.fixed("claim.beta", was.beta, now.beta);
        self.fixed("claim.rounds_per_axis", was.rounds_per_axis, now.rounds_per_axis);
        self.fixed("claim.tuning", was.tuning, now.tuning);
        let is_looser = was.hull.is_some() && now.hull != Some(Hull::Convex);
        self.add("claim.hull", was.hull, now.hull, objection(is_looser, "less is claimed"));
        if let Some((was, now)) = was.measure.zip(now.measure) {
            self.fixed("claim.measure", was, now);
        }
        self.bound("claim.alpha", Some(&was.alpha), Some(&now.alpha));
        self.bound("claim.contraction", was.contraction.as_ref(), now.contraction.as_ref());
        self.bound("claim.validity", was.validity.as_ref(), now.validity.as_ref());
        self.bound("claim.epsilon", was.epsilon.as_ref(), now.epsilon.as_ref());
        self.bound("claim.r_max", was.r_max.as_ref(), now.r_max.as_ref());
        let coarseness = |claim: &Claim| match claim.numbers {
            NumberType::Exact => 0,
            NumberType::F64 => 1,
            NumberType::F32 => 2,
            NumberType::F16 => 3,
            NumberType::Bf16 => 4,
        };
        let coarser = objection(coarseness(now) > coarseness(was), "the tolerance is wider");
        self.add("claim.numbers", was.numbers, now.numbers, coarser);
        let excused =
            objection(!now.faulty.is_subset(&was.faulty), "a process is no longer checked");
        self.add("claim.faulty", &was.faulty, &now.faulty, excused);
    }

    fn coverage(&mut self, was: &Entry, now: &Entry) {
        self.add(
            "ulps",
            was.ulps,
            now.ulps,
            objection(now.ulps > was.ulps && !default_grew(was, now), "the tolerance is wider"),
        );
        for (field, was, now) in [("atol", was.atol, now.atol), ("rtol", was.rtol, now.rtol)] {
            self.add(field, was, now, objection(now > was, "the tolerance is wider"));
        }
        let lost = joined(was.checks.difference(&now.checks));
        self.add(
            "checks",
            &was.checks,
            &now.checks,
            objection(!lost.is_empty(), &format!("no longer checked: {lost}")),
        );
        self.add(
            "views",
            was.views,
            now.views,
            objection(was.views, "the network's promises are not checked"),
        );
        let fewer = objection(now.replayed < was.replayed, "fewer steps are replayed");
        self.add("replayed", was.replayed, now.replayed, fewer);
    }

    fn rounds(&mut self, was: &Entry, now: &Entry) {
        let epsilon = was.claim.epsilon.as_ref();
        let same_goal = epsilon == now.claim.epsilon.as_ref()
            && (epsilon.is_some()
                || (was.ulps, was.atol, was.rtol, was.claim.numbers)
                    == (now.ulps, now.atol, now.rtol, now.claim.numbers));
        let slower = |was: u64, now: u64| self.past_margin(was as f64, now as f64, 0.0);
        // A shorter trace hides whatever its lost rounds would have shown. A longer one is a cost
        // only where the rounds are spent on reaching ε.
        let length = objection(now.rounds < was.rounds, "fewer rounds are checked")
            .or_else(|| slower(was.rounds, now.rounds).filter(|_| same_goal && epsilon.is_some()));
        let speed = was.rounds_to_converge.filter(|_| same_goal).and_then(|was| {
            match now.rounds_to_converge {
                Some(now) => slower(was, now),
                None => objection(true, "it no longer converges"),
            }
        });
        self.add("rounds", was.rounds, now.rounds, length);
        self.add("rounds_to_converge", was.rounds_to_converge, now.rounds_to_converge, speed);
    }
}

/// The claims and figures that differ, regressions first.
pub(super) fn changes(was: &Entry, now: &Entry, margin: Margin) -> Vec<Change> {
    let mut changes = Changes { margin, floor_rose: default_grew(was, now), found: Vec::new() };
    changes.claim(&was.claim, &now.claim);
    changes.coverage(was, now);
    // A figure that is now measured in another way is shown, and is no regression.
    let doubled = now.ulps_needed > was.ulps_needed.saturating_mul(2).max(2);
    let doubled = objection(doubled && was.by_coordinate == now.by_coordinate, "more than doubled");
    changes.add("ulps_needed", was.ulps_needed, now.ulps_needed, doubled);
    let gained_theorem = now.claim.contraction.is_none()
        && now.checks.contains(&Check::Contraction)
        && !was.checks.contains(&Check::Contraction);
    if gained_theorem {
        changes.add("contraction", was.contraction, now.contraction, None);
    } else {
        changes.ratio("contraction", was.contraction, now.contraction);
    }
    changes.ratio("validity", was.validity, now.validity);
    changes.rounds(was, now);
    changes.found.sort_by_key(|change| !change.regression);
    changes.found
}
