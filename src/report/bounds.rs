//! A setting's bounds, and the algorithms that apply beside it.

use num_rational::BigRational;
use serde_json::{Value, json};

use super::json::{setting, squared};
use super::table::table;
use crate::certificate::describe_setting;
use crate::claims::{Basis, Size};
use crate::figures::{constant, figure};
use crate::text::joined;
use crate::theory::{Bounds, algorithms};
use crate::trace::{Constant, Setting};

impl Bounds {
    /// The rule as a flag would name it, with `--inflated` if it is.
    pub(crate) fn flags(&self) -> String {
        format!("{}{}", self.setting.rule, if self.setting.inflated { " --inflated" } else { "" })
    }

    fn siblings(&self) -> Vec<Self> {
        let Setting { n, t, d, model, .. } = self.setting;
        algorithms(n, t, d, model)
    }

    /// Why the theorem does not apply, and which rules would.
    pub(crate) fn refusal(&self) -> String {
        let objections: Vec<String> = self.objections().iter().map(ToString::to_string).collect();
        let working = joined(
            self.siblings()
                .iter()
                .filter(|other| other.applies() && other.claims.basis == self.claims.basis)
                .filter(|other| other.flags() != self.flags())
                .map(|other| format!("--rule {}", other.flags())),
        );
        let instead = if working.is_empty() {
            "no rule tolerates so many faults".to_owned()
        } else {
            format!("these would work: {working}")
        };
        let (rule, objections) = (self.flags(), objections.join("; "));
        match self.claims.basis {
            Basis::Theorem => {
                format!("the theorem of {rule} does not apply: {objections}; {instead}")
            }
            Basis::User => {
                format!("{rule} is not defined on every view here: {objections}; {instead}")
            }
        }
    }

    pub(crate) fn validity_text(&self) -> String {
        let ball = self.validity().map(|gamma| format!("{}-MEB", figure(gamma.to_f64())));
        match joined(ball.into_iter().chain(self.hull_text().map(str::to_owned))) {
            none if none.is_empty() => "none proved".to_owned(),
            text => text,
        }
    }

    /// The smallest hull in which outputs stay.
    pub(crate) fn hull_text(&self) -> Option<&'static str> {
        (self.has_convex_validity().then_some("convex"))
            .or(self.has_box_validity().then_some("box"))
    }

    /// The factor of every side of the box, where that comes on top of another.
    pub(crate) fn side_text(&self) -> Option<String> {
        let [above, below] =
            self.claims.side_contraction.filter(|_| self.claims.size != Size::Box)?;
        Some(constant(&Constant::root_of(above * above, below * below)))
    }

    pub(crate) fn contraction_text(&self) -> String {
        self.contraction().map_or_else(
            || "none proved".to_owned(),
            |q| format!("{} x {}", self.claims.size, figure(q.to_f64())),
        )
    }

    fn fields(&self) -> Value {
        json!({
            "setting": setting(&self.setting),
            "applies": self.applies(),
            "objections": Vec::from_iter(self.objections().iter().map(ToString::to_string)),
            "least_n": self.least_n(),
            "beta": self.beta(),
            "lambda_squared": squared(self.lambda()),
            "contraction_squared": squared(self.contraction()),
            "measure": self.claims.size,
            "validity_squared": squared(self.validity().or(self.has_convex_validity().then_some(&Constant::one()))),
            "convex_validity": self.has_convex_validity(),
            "box_validity": self.has_box_validity(),
            "side_contraction": self.claims.side_contraction.map(|[above, below]| BigRational::new(above.into(), below.into()).to_string()),
            "alpha_limit_squared": squared(self.alpha_limit()),
        })
    }
}

/// `goal` is R_max and ε.
pub(crate) fn json(bounds: &Bounds, goal: Option<(&Constant, &Constant)>) -> Value {
    let mut object = bounds.fields();
    object["rounds"] = json!(goal.and_then(|(r_max, epsilon)| bounds.rounds(r_max, epsilon)));
    object["algorithms"] = bounds.siblings().iter().map(Bounds::fields).collect();
    object
}

pub(crate) fn text(bounds: &Bounds, goal: Option<(&Constant, &Constant)>) -> String {
    let resilience = bounds
        .claims
        .resilience
        .factor()
        .zip(bounds.least_n())
        .map(|(factor, least)| format!("n > {factor}t, so n >= {least}"))
        .or(bounds
            .least_n()
            .map(|least| format!("n >= {least}, for the rule to be defined on every view")));
    let alpha = match bounds.alpha_limit() {
        Some(limit) => format!("1 <= alpha < {}", constant(limit)),
        None => "any alpha >= 1".to_owned(),
    };
    let rounds = goal.map(|(r_max, epsilon)| match bounds.rounds(r_max, epsilon) {
        Some(rounds) => {
            format!(
                "{rounds}, from radius {} to diameter {}",
                figure(r_max.to_f64()),
                figure(epsilon.to_f64())
            )
        }
        None => "no number of rounds is proved to reach epsilon".to_owned(),
    });
    let objections = joined(bounds.objections());
    let lines = [
        ("setting", Some(describe_setting(&bounds.setting))),
        (
            "applies",
            Some(if objections.is_empty() {
                "yes".to_owned()
            } else {
                format!("no: {objections}")
            }),
        ),
        ("resilience", resilience),
        ("beta", bounds.beta().map(|beta| beta.to_string())),
        ("lambda", bounds.lambda().map(constant)),
        (
            "contraction q",
            bounds.contraction().map(|q| format!("{}, of the {}", constant(q), bounds.claims.size)),
        ),
        ("every side of the box", bounds.side_text()),
        (
            "validity gamma",
            bounds
                .validity()
                .map(constant)
                .or(bounds.has_convex_validity().then(|| "1 (convex)".to_owned())),
        ),
        (
            "outputs stay in the",
            (bounds.has_box_validity() && !bounds.has_convex_validity())
                .then(|| "box of the correct inputs".to_owned()),
        ),
        ("admissible", bounds.lambda().map(|_| alpha)),
        (
            "rounds",
            rounds.or_else(|| {
                bounds.contraction().map(|_| "give --epsilon and --r-max for the count".to_owned())
            }),
        ),
    ];
    let lines =
        lines.into_iter().filter_map(|(label, text)| Some(vec![format!("{label}:"), text?]));
    let row = |other: &Bounds| {
        let applies = if other.applies() { "yes" } else { "no" };
        let least = other.least_n().map(|n| n.to_string()).unwrap_or_default();
        vec![other.flags(), applies.into(), least, other.contraction_text(), other.validity_text()]
    };
    let head = ["rule (alpha = 1)", "applies", "least n", "contraction", "validity"]
        .map(String::from)
        .into();
    let rows: Vec<Vec<String>> =
        [head].into_iter().chain(bounds.siblings().iter().map(row)).collect();
    format!("{}\n{}", table(&Vec::from_iter(lines)), table(&rows))
}
