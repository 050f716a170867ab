//! The rules that output a point of the view's convex safe area.
//!
//! `step` holds if an output is within δ of that area. Which of its points the rule should have
//! chosen is not checked, so there is no `replay`.

use super::{Family, Question};
use crate::certificate::Check;
use crate::certificate::answers::Answer;
use crate::trace::Setting;
use crate::verify::arithmetic::Fraction;
use crate::verify::geometry::{Distance, distance_from_safe_area};
use crate::verify::obligations::{
    Basis, Claims, Contraction, Drift, Group, Ledger, Promise, Subsets, Transition, Validity,
};
use crate::verify::rejection::{Flaw, Locate, Rejection, present};

pub enum ConvexRule {
    Midextremes,
    MendesHerlihy,
    VaidyaGarg,
    HullMeb,
}

impl Family for ConvexRule {
    /// The paper's Table 2 lists these rules with n > (d+2)t. A view's correct values are one of
    /// its subsets, so the area lies in their hull, which is convex validity.
    fn claims(&self, setting: &Setting) -> Claims {
        let Setting { n, t, d, model, .. } = *setting;
        Claims {
            basis: Basis::Theorem { applies: n > (d + 2) * t },
            promise: Promise::of(model),
            subsets: Subsets::AllButT,
            contraction: match self {
                // Függer and Nowak's √(7/8).
                Self::Midextremes => Contraction::Diameter { q_squared: Fraction::new(7, 8) },
                // The areas share a point, and each output is in the middle of its area's range.
                Self::MendesHerlihy => {
                    Contraction::CoordinateRange { q_squared: Fraction::new(1, 4) }
                }
                Self::VaidyaGarg | Self::HullMeb => Contraction::NotClaimed,
            },
            drift: Drift::NotClaimed,
            validity: Validity::Convex,
        }
    }

    fn prove_views(
        &self,
        transition: &Transition,
        groups: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        let Transition { before, space, .. } = transition;
        for Group { view, outputs } in groups {
            for output in outputs {
                let step = transition.obligation(Check::Step).of(output.process);
                ledger.prove(step, &before.extent.ulp, |finding| {
                    let evidence = present(finding.projection.as_deref(), "projection")?;
                    let query = space.point(output.value);
                    distance_from_safe_area(&before.numbering.values, view, query, evidence)
                        .at("projection")
                })?;
            }
        }
        Ok(())
    }

    /// The stated value lies in the area, or there is none and the area is empty.
    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::ConvexSafe { value, projection } = answer else {
            return Err(question.other_answer());
        };
        let (query, stated) = match value {
            Some(value) => (question.output(value)?, Distance::Squared(Fraction::zero())),
            // Emptiness can be shown from any point.
            None => (question.values[0].clone(), Distance::EmptyArea),
        };
        let truth = distance_from_safe_area(&question.values, &question.view, &query, projection)
            .at("projection")?;
        if stated != truth {
            return Err(Rejection::new(Flaw::Figure, stated, truth).at("value"));
        }
        Ok(())
    }
}
