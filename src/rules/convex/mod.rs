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
use crate::findings::{Group, Transition, safe_area_findings};
use crate::geometry::convex::project;
use crate::geometry::{Budget, Table};
use crate::trace::{Constant, Point, Setting};

pub(super) enum ConvexRule {
    Midextremes,
    MendesHerlihy,
    VaidyaGarg,
    HullMeb,
}

impl Family for ConvexRule {
    fn claims(&self, setting: &Setting) -> Claims {
        let (size, contraction) = match self {
            Self::Midextremes => (Size::Diameter, Contraction::By(Constant::root_of(7, 8))),
            Self::MendesHerlihy => (Size::Range, Contraction::By(Constant::root_of(1, 4))),
            Self::VaidyaGarg | Self::HullMeb => (Size::Radius, Contraction::NotClaimed),
        };
        Claims {
            basis: Basis::Theorem,
            resilience: Resilience::Dimensional { factor: setting.d + 2, formula: "(d+2)" },
            parameter_objections: Vec::new(),
            promise: Promise::of(setting.model),
            subsets: Subsets::AllButT,
            view_checks: &[Check::Step],
            size,
            contraction,
            drift: Drift::NotClaimed,
            validity: Validity::Convex,
            balls: None,
        }
    }

    fn solve(&self, problem: &Problem, mut budget: Budget) -> Result<Solved, Error> {
        let Problem { setting, round, space, view } = problem;
        let budget = &mut budget;
        let output = match self {
            Self::Midextremes => outputs::midextremes(space, view, budget)?,
            Self::MendesHerlihy => outputs::mendes_herlihy(space, view, round % setting.d, budget)?,
            Self::HullMeb => outputs::hull_meb(space, view, budget)?,
            Self::VaidyaGarg => {
                let mean = outputs::vaidya_garg(space, view, setting.n - setting.t, budget)?;
                // Having no output means that the whole view's area is empty, so tell the two apart.
                if mean.is_none() && outputs::mendes_herlihy(space, view, 0, budget)?.is_some() {
                    return Err(Error::UnsafeSubset);
                }
                mean
            }
        };
        Ok(output.map(Output::Coordinates).into())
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
