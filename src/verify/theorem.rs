//! What each rule claims, from the paper's theorems as printed. All constants are squared.

use super::balls::View;
use super::frac::Frac;
use crate::trace::{Measure, Model, Rule, Setting};

/// How one view's output is checked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Balls,
    Average,
    Midpoint,
    Convex,
    Unknown,
}

pub enum Shrinks {
    Whole(Measure),
    /// The range of coordinate `round mod d`.
    Coordinate,
}

pub struct Theorem<'a> {
    pub setting: &'a Setting,
    pub method: Method,
    /// Whether n and α are in the theorem's range.
    pub applies: bool,
    pub inflation: Option<Frac>,
    pub contraction: Option<(Shrinks, Frac)>,
    pub validity: Option<Frac>,
}

impl<'a> Theorem<'a> {
    pub fn of(setting: &'a Setting) -> Self {
        let Setting { n, t, d, model, rule, ref claim, .. } = *setting;
        let diameter = |above: u32, below: u32| {
            Some((Shrinks::Whole(Measure::Diameter), Frac::new(above, below)))
        };
        let (method, factor, contraction, validity) = match (rule, model) {
            (Rule::Deepest | Rule::Adaptive, _) => return Self::of_balls(setting),
            (Rule::Mda, Model::Sync) => (Method::Average, 4, diameter(4, 9), Some(Frac::whole(49))),
            (Rule::Mda, _) => (Method::Average, 7, diameter(16, 25), Some(Frac::whole(121))),
            (Rule::Midextremes, Model::NonSplit) => (Method::Midpoint, 0, diameter(7, 8), None),
            (Rule::Midextremes, _) => (Method::Convex, d + 2, diameter(7, 8), None),
            (Rule::MendesHerlihy, _) => {
                (Method::Convex, d + 2, Some((Shrinks::Coordinate, Frac::new(1, 4))), None)
            }
            (Rule::VaidyaGarg | Rule::HullMeb, _) => (Method::Convex, d + 2, None, None),
            (Rule::Custom, _) => {
                let contraction = claim
                    .contraction
                    .as_ref()
                    .map(|q| (Shrinks::Whole(claim.measure), q.squared().into()));
                (
                    Method::Unknown,
                    0,
                    contraction,
                    claim.validity.as_ref().map(|gamma| gamma.squared().into()),
                )
            }
        };
        Self { setting, method, applies: n > factor * t, inflation: None, contraction, validity }
    }

    fn of_balls(setting: &'a Setting) -> Self {
        let Setting { n, t, d, model, inflated, ref alpha, .. } = *setting;
        let (factor, core) = match (model == Model::Sync, inflated) {
            (true, true) => (3, n),
            (true, false) => (3.max(d + 1), n),
            (false, true) => (4, n - t),
            (false, false) => (d + 2, n - t),
        };
        let (one, a) = (Frac::whole(1), Frac::from(alpha.squared()));
        let inflation = match (core - 1).checked_div(t).filter(|_| inflated) {
            None => Some(one.clone()),
            Some(beta) => (beta >= 2).then(|| Frac::new(beta, beta - 1)),
        };
        let mut theorem = Self {
            setting,
            method: Method::Balls,
            applies: false,
            inflation,
            contraction: None,
            validity: None,
        };
        let Some(l) = theorem.inflation.clone().filter(|_| a.sign().is_gt()) else {
            return Self { inflation: None, ..theorem };
        };
        let (q, above, below) = if model == Model::Sync {
            (&l * &a / (&one + &a), &l * (&one + &a), &one + &a - &l * &a)
        } else {
            let sum = &one + &l + &a * &l;
            (&l * &a * (&one + &l) / &sum, (&one + &l) * sum, &one + &l - &a * l.squared())
        };
        theorem.applies = n > factor * t && a >= one && below.sign().is_gt();
        theorem.contraction = Some((Shrinks::Whole(Measure::Radius), q));
        theorem.validity = below.sign().is_gt().then(|| above / below);
        theorem
    }

    pub fn is_convex(&self) -> bool {
        matches!(self.method, Method::Midpoint | Method::Convex)
    }

    /// The view with these counts, unless it is too short for the rule.
    pub fn view(&self, counts: Vec<usize>) -> Option<View> {
        let Setting { n, t, model, .. } = *self.setting;
        let size: usize = counts.iter().sum();
        let drop = match model {
            Model::NonSplit => 0,
            Model::Sync if self.method != Method::Convex => size.checked_sub(n - t)?,
            _ => t,
        };
        (size > drop).then_some(View { counts, drop })
    }
}
