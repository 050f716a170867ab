//! A rule that helly does not know. It is held to the user's claim, on its outcomes alone.

use num_rational::BigRational;

use super::{Checked, Drawing, Error, Family, Problem, Sight, Solved, Undrawable};
use crate::certificate::answers::Answer;
use crate::claims::{
    Basis, Claims, Contraction, Drift, Promise, Resilience, Size, Subsets, Validity,
};
use crate::findings::{Group, Transition};
use crate::geometry::{Budget, Table};
use crate::trace::{Claim, Measure, Setting};

pub(super) struct Custom;

impl Family for Custom {
    fn claims(&self, setting: &Setting) -> Claims {
        let Claim { contraction, measure, validity } = setting.claim.clone();
        Claims {
            basis: Basis::User,
            resilience: Resilience::Any,
            parameter_objections: Vec::new(),
            promise: Promise::of(setting.model),
            subsets: Subsets::of(setting.model),
            view_checks: &[],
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

    fn solve(&self, problem: &Problem, _: Budget) -> Result<Solved, Error> {
        Err(Error::Rule(problem.setting.rule))
    }

    fn estimate(&self, _: &Problem, _: Budget) -> Option<Vec<f64>> {
        None
    }

    fn prove(
        &self,
        problem: &Problem,
        _: &Solved,
        _: Option<&[BigRational]>,
        _: Budget,
    ) -> Result<Answer, Error> {
        Err(Error::Rule(problem.setting.rule))
    }

    fn check(&self, _: &Transition, _: &Table, _: &[Group]) -> Checked {
        Checked::default()
    }

    fn draw<'a>(&self, _: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        Err(Undrawable::UnknownRule)
    }
}
