//! A rule that helly does not know. It is held to the user's claim, on its outcomes alone.

use super::{Family, Question};
use crate::certificate::Format;
use crate::certificate::answers::Answer;
use crate::trace::Setting;
use crate::verify::obligations::{Claims, Group, Ledger, Promise, Transition};
use crate::verify::rejection::Rejection;

pub struct Custom;

impl Family for Custom {
    fn claims(&self, setting: &Setting, _: Format) -> Claims {
        Claims::of_user(setting, Promise::of(setting.model))
    }

    /// Nothing is claimed of what it makes of a view.
    fn prove_views(&self, _: &Transition, _: &[Group], _: &mut Ledger) -> Result<(), Rejection> {
        Ok(())
    }

    fn prove_answer(&self, question: &Question, _: &Answer) -> Result<(), Rejection> {
        Err(question.other_answer())
    }
}
