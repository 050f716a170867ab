//! The rules that output a point of the view's convex safe area.
//!
//! They are held to `step`, which is that the output lies in that area. They have no `replay`.

pub(crate) mod outputs;
#[cfg(test)]
mod tests;

use num_rational::BigRational;

use super::{Checked, Drawing, Error, Family, Output, Problem, Sight, Solved, Undrawable};
use crate::certificate::Check;
use crate::certificate::answers::Answer;
use crate::claims::{
    Basis, Claims, Contraction, Drift, Promise, Resilience, Size, Subsets, Validity,
};
use crate::evidence::{self, ratios};
use crate::exact::Rational;
use crate::findings::{Group, Transition, safe_area_findings};
use crate::geometry::convex::project;
use crate::geometry::{Budget, Table, View};
use crate::trace::{Constant, Model, Point, Setting};

pub(super) enum ConvexRule {
    Midextremes,
    MendesHerlihy,
    VaidyaGarg,
    HullMeb,
}

impl ConvexRule {
    /// The output on `view`, or `None` if its area is empty.
    fn output(
        &self,
        problem: &Problem,
        view: &View,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Rational>>, Error> {
        let Problem { setting, round, space, .. } = problem;
        Ok(match self {
            Self::Midextremes => outputs::midextremes(space, view, budget)?,
            Self::MendesHerlihy => {
                outputs::mendes_herlihy(space, view, setting.axis_of(*round), budget)?
            }
            Self::HullMeb => outputs::hull_meb(space, view, budget)?,
            Self::VaidyaGarg => {
                let mean = outputs::vaidya_garg(space, view, setting.n - setting.t, budget)?;
                // Having no output means that the whole view's area is empty, so tell the two apart.
                if mean.is_none() && outputs::mendes_herlihy(space, view, 0, budget)?.is_some() {
                    return Err(Error::UnsafeSubset);
                }
                mean
            }
        })
    }
}

impl Family for ConvexRule {
    fn claims(&self, setting: &Setting) -> Claims {
        let Setting { n, t, d, model, .. } = *setting;
        let asynchronous = (Resilience::asynchronous(d), Subsets::AllButT);
        let synchronous = (Resilience::synchronous(d), Subsets::QuorumOrWhole);
        let (promise, (resilience, subsets)) = match (model, self) {
            (Model::Open | Model::Server, _) => {
                return Claims {
                    resilience: asynchronous.0,
                    ..Claims::in_open_model(setting, &[Check::Step])
                };
            }
            (Model::Sync, Self::VaidyaGarg) => (Promise::EveryCorrectValue, asynchronous),
            (Model::Sync, _) => (Promise::EveryCorrectValue, synchronous),
            // Only its proof needs one point of all the areas.
            (Model::Async | Model::NonSplit, Self::HullMeb) => (Promise::CommonCore, asynchronous),
            (Model::Async | Model::NonSplit, _) => (Promise::Witnesses, asynchronous),
        };
        let (size, q) = match self {
            Self::Midextremes => (Size::Diameter, Constant::root_of(7, 8)),
            Self::MendesHerlihy => (Size::Range, Constant::root_of(1, 4)),
            Self::HullMeb => (Size::Radius, Constant::root_of(1, 2)),
            Self::VaidyaGarg => (Size::Diameter, outputs::vaidya_garg_contraction(n, t)),
        };
        Claims {
            basis: Basis::Theorem,
            resilience,
            parameter_objections: Vec::new(),
            promise,
            subsets,
            view_checks: &[Check::Step],
            replays_coordinates: false,
            size,
            contraction: Contraction::By(q),
            side_contraction: None,
            drift: Drift::NotClaimed,
            guard: None,
            validity: Validity::Convex,
            balls: None,
        }
    }

    /// The area of the subsets that lack t values lies inside the synchronous one. It is used
    /// wherever it has a point, except between the two thresholds, where those of two views need not
    /// meet.
    fn solve(&self, problem: &Problem, mut budget: Budget) -> Result<Solved, Error> {
        let Problem { setting, view, .. } = problem;
        let Setting { n, t, d, .. } = *setting;
        let is_between =
            n <= (d + 2) * t && self.claims(setting).resilience.objection(setting).is_none();
        if view.drop < t && t < view.kept() + view.drop && !is_between {
            let inner = View { drop: t, ..view.clone() };
            if let Some(output) = self.output(problem, &inner, &mut budget)? {
                return Ok(Some(Output::Coordinates(output)).into());
            }
        }
        Ok(self.output(problem, view, &mut budget)?.map(Output::Coordinates).into())
    }

    fn estimate(&self, problem: &Problem, budget: Budget) -> Option<Vec<f64>> {
        self.solve(problem, budget).ok()?.rounded(&problem.space)
    }

    fn prove(
        &self,
        problem: &Problem,
        _: &Solved,
        value: Option<&[BigRational]>,
        mut budget: Budget,
    ) -> Result<Answer, Error> {
        // The verifier looks at an empty area from the view's first value.
        let query: Point = match value {
            Some(value) => value.iter().cloned().collect(),
            None => problem.space.point(0).clone(),
        };
        let space = problem.space_with(&query);
        let (_, found) = project(&space, &problem.view, problem.space.len(), &mut budget)?;
        Ok(Answer::ConvexSafe { value: value.map(ratios), projection: evidence::projection(found) })
    }

    fn check(&self, transition: &Transition, _: &Table, groups: &[Group]) -> Checked {
        Checked::by_group(groups, |group| safe_area_findings(transition, group))
    }

    fn draw<'a>(&self, _: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        Ok(Drawing::ConvexArea)
    }
}
