//! The rules that output a point of the view's convex safe area.
//!
//! `step` holds if an output is within δ of that area. Which of its points the rule should have
//! chosen is not checked, so there is no `replay`.

use num_bigint::BigInt;
use num_integer::binomial;

use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::certificate::{Check, Format};
use crate::trace::{Model, Setting};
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

impl ConvexRule {
    fn contraction(&self, setting: &Setting, format: Format) -> Contraction {
        match (self, format) {
            // Függer and Nowak's √(7/8).
            (Self::Midextremes, _) => Contraction::Diameter { q_squared: Fraction::new(7, 8) },
            // Two areas share a point, and each output is in the middle of its area's range.
            (Self::MendesHerlihy, _) => {
                Contraction::CoordinateRange { q_squared: Fraction::new(1, 4) }
            }
            (Self::VaidyaGarg | Self::HullMeb, Format::First) => Contraction::NotClaimed,
            // An output is the mean of one point for each subset of n − t senders, of which there
            // are at most C(n, t). Two views share a subset, and so its point with at least that
            // weight. All other points lie in the hull of the correct values.
            (Self::VaidyaGarg, Format::Second) => {
                let subsets = binomial(BigInt::from(setting.n), BigInt::from(setting.t));
                let q = Fraction::one() - Fraction::new(1, subsets);
                Contraction::Diameter { q_squared: q.squared() }
            }
            // The area's ball B(c, r) holds a point p of all areas, and lies around a part of the
            // correct ball B(C, R), so |c − C|² + r² ≤ R² by Lagrange's identity. Then
            // |c − C|² + |c − p|² ≤ R², which puts c within R/√2 of the midpoint of C and p.
            (Self::HullMeb, Format::Second) => {
                Contraction::Radius { q_squared: Fraction::new(1, 2) }
            }
        }
    }
}

impl Family for ConvexRule {
    /// A view's correct values hold one of its subsets, so the area lies in their hull, which is
    /// convex validity. Contraction needs the areas to meet, and that sets thresholds and promises.
    fn claims(&self, setting: &Setting, format: Format) -> Claims {
        let Setting { n, t, d, model, .. } = *setting;
        // The paper's Table 2. Among n − t common values, any d + 1 subsets that lack t share a
        // value, so by Helly's theorem their hulls all meet.
        let asynchronous = (n > (d + 2) * t, Subsets::AllButT);
        let (promise, (applies, subsets)) = match (format, model, self) {
            (_, Model::NonSplit | Model::Server, _) => {
                unreachable!("a valid setting has no such rule in this model")
            }
            (_, Model::Open, _) => return Claims::of_user(setting, Promise::Usable),
            (Format::First, ..) | (_, Model::Sync, Self::VaidyaGarg) => {
                (Promise::of(model), asynchronous)
            }
            // The paper's synchronous area, of subsets of n − t of the same n values. Consistent
            // broadcast needs n > 3t.
            (_, Model::Sync, _) => {
                (Promise::EveryCorrectValue, (n > (d + 1) * t && n > 3 * t, Subsets::QuorumOrWhole))
            }
            // Its proof needs one point of all areas. The others compare two outputs at a time.
            (_, Model::Async, Self::HullMeb) => (Promise::CommonCore, asynchronous),
            (_, Model::Async, _) => (Promise::Witnesses, asynchronous),
        };
        Claims {
            basis: Basis::Theorem { applies },
            promise,
            subsets,
            contraction: self.contraction(setting, format),
            drift: Drift::NotClaimed,
            validity: Validity::Convex,
            guard: None,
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
                ledger.prove(step, &transition.tolerances, |finding| {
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
