//! Minimum-diameter averaging: the mean of a subset of the least diameter.

mod replay;
mod subsets;

use num_rational::BigRational;

use super::{Checked, Drawing, Error, Family, Output, Problem, Sight, Solved, Undrawable};
use crate::certificate::Check;
use crate::certificate::answers::Answer;
use crate::certificate::subsets::Average;
use crate::claims::{
    Basis, Claims, Contraction, Drift, Promise, Resilience, Size, Subsets, Validity,
};
use crate::evidence::ratios;
use crate::findings::{Group, Transition};
use crate::geometry::{Budget, Combination, Table, pair_cost};
use crate::trace::{Constant, Model, Setting};
use subsets::SubsetSearch;

pub(super) struct Mda;

impl Family for Mda {
    /// The paper's Lemma 7.2, with the thresholds and factors that it quotes.
    fn claims(&self, setting: &Setting) -> Claims {
        let (factor, q, gamma, promise) = match setting.model {
            Model::Sync => {
                (4, Constant::root_of(4, 9), Constant::root_of(49, 1), Promise::EveryCorrectValue)
            }
            // Its 4/5 is 4t/(n−2t), which needs neither a core nor one value for each sender.
            Model::Async | Model::NonSplit => {
                (7, Constant::root_of(16, 25), Constant::root_of(121, 1), Promise::Quorum)
            }
            Model::Server => {
                let Setting { n, t, .. } = *setting;
                return Claims {
                    basis: Basis::Theorem,
                    resilience: Resilience::Fixed { factor: 2 },
                    view_checks: &[Check::Replay],
                    replays_coordinates: true,
                    validity: Validity::Ball(Constant::root_of((n + t).pow(2), (n - t).pow(2))),
                    ..Claims::of_user(setting)
                };
            }
            Model::Open => {
                return Claims {
                    replays_coordinates: true,
                    ..Claims::in_open_model(setting, &[Check::Replay])
                };
            }
        };
        Claims {
            basis: Basis::Theorem,
            resilience: Resilience::Fixed { factor },
            parameter_objections: Vec::new(),
            promise,
            subsets: Subsets::of(setting.model),
            view_checks: &[Check::Replay],
            replays_coordinates: true,
            size: Size::Diameter,
            contraction: Contraction::By(q),
            side_contraction: None,
            drift: Drift::NotClaimed,
            guard: None,
            validity: Validity::Ball(gamma),
            balls: None,
        }
    }

    fn solve(&self, problem: &Problem, mut budget: Budget) -> Result<Solved, Error> {
        budget.spend(pair_cost(problem.view.values().count()))?;
        let found = SubsetSearch::new(&problem.table(), &problem.view).narrowest(&mut budget)?;
        Ok(Some(Output::Combination(Combination::mean(&found.subset))).into())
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
        let found = SubsetSearch::new(&problem.table(), &problem.view).narrowest(&mut budget)?;
        let average = Average {
            least: found.subset.clone(),
            narrower: found.proof,
            chosen: found.subset,
            closer: Vec::new(),
        };
        Ok(Answer::Average { value: ratios(value.expect("every view has a subset")), average })
    }

    fn check(&self, transition: &Transition, table: &Table, groups: &[Group]) -> Checked {
        Checked::by_group(groups, |group| {
            let undecided = transition.too_many_pairs(group.view.values().count(), &group.outputs);
            undecided.unwrap_or_else(|| replay::findings(transition, table, group))
        })
    }

    fn draw<'a>(&self, sight: &Sight<'a>) -> Result<Drawing<'a>, Undrawable> {
        let search = SubsetSearch::new(sight.table, sight.view);
        Ok(Drawing::Mean(search.narrowest(&mut sight.budget.clone())?.subset))
    }
}
