//! The paper's rules, which output a point of the intersection of a view's inflated candidate balls.

mod adaptive;
mod check;
mod covers;
mod draw;
mod faults;
mod output;
mod rule;
mod step;
mod theorem;

use num_rational::BigRational;

pub(super) use rule::BallRule;

use super::{Checked, Drawing, Error, Family, Problem, Sight, Solved, Undrawable};
use crate::certificate::answers::Answer;
use crate::claims::Claims;
use crate::findings::{Group, Transition};
use crate::geometry::{Budget, Table};
use crate::trace::{Rule, Setting};

/// The rule whose output depends on α, so that it trades work for contraction.
pub(crate) const ALPHA_TRADE_OFF: Rule = Rule::Adaptive;

impl Family for BallRule {
    fn claims(&self, setting: &Setting) -> Claims {
        theorem::claims(setting)
    }

    fn solve(&self, problem: &Problem, budget: Budget) -> Result<Solved, Error> {
        output::solve(*self, problem, budget)
    }

    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>> {
        output::estimate(problem, budget)
    }

    fn prove(
        &self,
        problem: &Problem,
        solved: &Solved,
        value: Option<&[BigRational]>,
        budget: Budget,
    ) -> Result<Answer, Error> {
        output::prove(problem, solved, value, budget)
    }

    fn check(&self, transition: &Transition, table: &Table, groups: &[Group]) -> Checked {
        let checks = theorem::view_checks(&transition.context.header.setting);
        check::round(*self, checks, transition, table, groups)
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        draw::view(*self, sight)
    }
}
