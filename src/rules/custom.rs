//! A rule that helly does not know. It is held to the user's claim, on its outcomes alone.

use num_rational::BigRational;

use super::{Checked, Drawing, Error, Family, Problem, Sight, Solved, Undrawable};
use crate::certificate::answers::Answer;
use crate::claims::Claims;
use crate::findings::{Group, Transition};
use crate::geometry::{Budget, Table};
use crate::trace::Setting;

pub(super) struct Custom;

impl Family for Custom {
    fn claims(&self, setting: &Setting) -> Claims {
        Claims::of_user(setting)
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
