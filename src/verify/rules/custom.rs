//! A rule that helly does not know. It is held to the user's claim, on its outcomes alone.

use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::trace::{Claim, Measure, Setting};
use crate::verify::obligations::{
    Basis, Claims, Contraction, Drift, Group, Ledger, Promise, Subsets, Transition, Validity,
};
use crate::verify::rejection::Rejection;

pub struct Custom;

impl Family for Custom {
    fn claims(&self, setting: &Setting) -> Claims {
        let Claim { contraction, measure, validity } = &setting.claim;
        Claims {
            basis: Basis::User,
            promise: Promise::of(setting.model),
            subsets: Subsets::of(setting.model),
            contraction: match (contraction, measure) {
                (None, _) => Contraction::NotClaimed,
                (Some(q), Measure::Radius) => Contraction::Radius { q_squared: q.squared().into() },
                (Some(q), Measure::Diameter) => {
                    Contraction::Diameter { q_squared: q.squared().into() }
                }
            },
            drift: Drift::NotClaimed,
            validity: match validity {
                None => Validity::NotClaimed,
                Some(gamma) => Validity::Ball { gamma_squared: gamma.squared().into() },
            },
        }
    }

    /// Nothing is claimed of what it makes of a view.
    fn prove_views(&self, _: &Transition, _: &[Group], _: &mut Ledger) -> Result<(), Rejection> {
        Ok(())
    }

    fn prove_answer(&self, question: &Question, _: &Answer) -> Result<(), Rejection> {
        Err(question.other_answer())
    }
}
