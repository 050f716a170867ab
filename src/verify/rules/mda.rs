//! Minimum-diameter averaging (Definition 7.1): the mean of a subset of the least diameter.
//!
//! Here a *subset* has exactly the view's least allowed size, and is written as a count for each
//! value. `replay` holds if an output is near the mean of a subset whose diameter ties with the
//! least, since rounding may prefer any of those. [`Nearness`] says what is near and what ties.

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::certificate::subsets::{Average, Branch};
use crate::certificate::{Check, Format};
use crate::trace::{Model, Setting};
use crate::verify::arithmetic::{Combination, Fraction, Space, Value, root_at_most};
use crate::verify::geometry::View;
use crate::verify::obligations::{
    Basis, Claims, Contraction, Delta, Drift, Group, Ledger, Nearness, Promise, Proof, Subsets,
    Transition, Validity,
};
use crate::verify::rejection::{Flaw, Locate, Rejection, present, require};

pub struct Mda;

impl Family for Mda {
    /// Lemma 7.2, with the thresholds and factors that the paper quotes just before it.
    fn claims(&self, setting: &Setting, format: Format) -> Claims {
        let Setting { n, t, model, .. } = *setting;
        let (applies, q, gamma) = match model {
            Model::Sync => (n > 4 * t, Fraction::new(2, 3), Fraction::whole(7)),
            Model::Async => (n > 7 * t, Fraction::new(4, 5), Fraction::whole(11)),
            Model::Open => return Claims::of_user(setting, Promise::Usable),
            // The chosen n − t values are no wider than the correct ones, so within 2R of each
            // other. At most t of them are faulty, and those lie within 3R of C. So the mean lies
            // within ((n − 2t)·R + t·3R)/(n − t) of C.
            Model::Server => {
                let gamma_squared = Fraction::new(n + t, n - t).squared();
                return Claims {
                    basis: Basis::Theorem { applies: n > 2 * t },
                    validity: Validity::Ball { gamma_squared },
                    ..Claims::of_user(setting, Promise::Nothing)
                };
            }
            Model::NonSplit => unreachable!("a valid setting has no such rule in this model"),
        };
        let promise = match (model, format) {
            // Two chosen subsets of at least n − 2t values share all but 3t of them, counting only
            // correct senders. The others pair off within D, or within 2D for the at most t pairs
            // with a faulty value. So q ≤ 4t/(n − 2t) ≤ 4/5, with no core and with equivocation.
            (Model::Async, Format::Second) => Promise::Quorum,
            _ => Promise::of(model),
        };
        Claims {
            basis: Basis::Theorem { applies },
            promise,
            subsets: Subsets::of(model),
            contraction: Contraction::Diameter { q_squared: q.squared() },
            drift: Drift::NotClaimed,
            validity: Validity::Ball { gamma_squared: gamma.squared() },
            guard: None,
        }
    }

    fn prove_views(
        &self,
        transition: &Transition,
        groups: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        let nearness = Nearness::of(transition);
        for Group { view, outputs } in groups {
            for output in outputs {
                let replay = transition.obligation(Check::Replay).of(output.process);
                ledger.prove(replay, &transition.tolerances, |finding| {
                    let evidence = present(finding.average.as_deref(), "average")?;
                    Replay::new(&nearness, view, output.value, evidence)
                })?;
            }
        }
        Ok(())
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::Average { value, average } = answer else {
            return Err(question.other_answer());
        };
        let output = question.output(value)?;
        let (space, output) = question.space_with(&output)?;
        let holds = Replay::new(&Nearness::exact(&space), &question.view, output, average)?
            .holds(&Delta::zero())?;
        require!(
            holds,
            Flaw::Figure,
            at = "value",
            "the mean of `chosen`, a subset of the least diameter",
            "that subset is wider, or has another mean"
        );
        Ok(())
    }
}

/// One output, with the proved least diameter of its view. Lengths are scaled.
struct Replay<'a> {
    nearness: &'a Nearness<'a>,
    view: &'a View,
    output: Value,
    evidence: &'a Average,
    least_squared: BigInt,
}

impl<'a> Replay<'a> {
    fn new(
        nearness: &'a Nearness<'a>,
        view: &'a View,
        output: Value,
        evidence: &'a Average,
    ) -> Result<Self, Rejection> {
        let space = nearness.space;
        let least_squared = diameter_squared(space, view, &evidence.least).at("average.least")?;
        // No diameter is below 0. Any other is the least if every subset has a pair so far apart.
        if !least_squared.is_zero() {
            let is_far = |u, v| *space.distance_squared(u, v) >= least_squared;
            refute(view, &evidence.narrower, is_far, |_, _| false).at("average.narrower")?;
        }
        Ok(Self { nearness, view, output, evidence, least_squared })
    }

    /// The test whether a distance is too far above the least diameter to tie with it.
    fn is_too_wide(&self, delta: &Delta) -> impl Fn(&BigInt) -> bool {
        let least_squared = Fraction::whole(self.least_squared.clone());
        let tie_squared = self.nearness.tie_squared(&self.least_squared, delta);
        move |distance_squared| {
            *distance_squared > self.least_squared
                && !root_at_most(
                    &Fraction::whole(distance_squared.clone()),
                    [&least_squared, &tie_squared],
                )
        }
    }

    /// Whether the mean of a subset misses the output. The second format names the coordinate.
    fn misses(&self, subset: &[usize], axis: Option<usize>, delta: &Delta) -> bool {
        let Self { nearness, output, .. } = *self;
        match (nearness.format(), axis) {
            (Format::First, None) => !nearness.is_near(&mean(subset), output, delta),
            (Format::Second, Some(axis)) => {
                axis < nearness.space.dimension()
                    && !nearness.is_near_in(axis..axis + 1, &mean(subset), output, delta)
            }
            (Format::First, Some(_)) | (Format::Second, None) => false,
        }
    }
}

impl Proof for Replay<'_> {
    /// One subset explains the output.
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        let Self { nearness, view, output, evidence, .. } = *self;
        let chosen = &evidence.chosen;
        let diameter_squared =
            diameter_squared(nearness.space, view, chosen).at("average.chosen")?;
        Ok(!self.is_too_wide(delta)(&diameter_squared)
            && nearness.is_near(&mean(chosen), output, delta))
    }

    /// Every subset is too wide, or misses the output.
    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        let is_too_wide = self.is_too_wide(delta);
        let is_far = |u, v| is_too_wide(self.nearness.space.distance_squared(u, v));
        let misses = |subset: &[usize], axis| self.misses(subset, axis, delta);
        refute(self.view, &self.evidence.closer, is_far, misses).at("average.closer")?;
        Ok(true)
    }
}

fn mean(subset: &[usize]) -> Combination<Value> {
    Combination::new(members(subset).map(|value| (value, subset[value.0].into())).collect())
}

fn members(subset: &[usize]) -> impl Iterator<Item = Value> + Clone {
    (0..subset.len()).filter(|&value| subset[value] > 0).map(Value)
}

/// The squared diameter of `subset`, which must be one of the view.
fn diameter_squared(space: &Space, view: &View, subset: &[usize]) -> Result<BigInt, Rejection> {
    let length = subset.len();
    let values = view.counts().len();
    require!(length == values, Flaw::Subset, "{length} counts", "there are {values} values");
    for (value, (&count, &most)) in subset.iter().zip(view.counts()).enumerate() {
        require!(
            count <= most,
            Flaw::Subset,
            at = "[{value}]",
            "{count} copies",
            "the view has {most}"
        );
    }
    let size: usize = subset.iter().sum();
    let kept = view.kept();
    require!(size == kept, Flaw::Subset, "{size} values", "a subset has {kept}");
    let pairs = members(subset).flat_map(|u| members(subset).map(move |v| (u, v)));
    let widest = pairs.map(|(u, v)| space.distance_squared(u, v)).max();
    Ok(widest.expect("a subset is not empty").clone())
}

/// The subsets that have at least `least` and at most `most` copies of each value.
#[derive(Clone)]
struct Case {
    least: Vec<usize>,
    most: Vec<usize>,
}

/// Proves that every subset has two values that are far apart, or is excused. No value is far
/// from itself.
///
/// Every subset that has no far pair and is not excused lies in an open case. That is so at the
/// start, each branch keeps it so, and in the end no case is open.
fn refute(
    view: &View,
    branches: &[Branch],
    is_far: impl Fn(Value, Value) -> bool,
    is_excused: impl Fn(&[usize], Option<usize>) -> bool,
) -> Result<(), Rejection> {
    let whole = Case { least: vec![0; view.counts().len()], most: view.counts().to_vec() };
    let mut open = vec![whole];
    for (place, branch) in branches.iter().enumerate() {
        let Some(case) = open.pop() else {
            let rejection = Rejection::new(Flaw::Branch, "another step", "no case is open");
            return Err(rejection.at(format_args!("[{place}]")));
        };
        match branch {
            Branch::Split(value, count) => {
                case.split(Value(*value), *count, &is_far).map(|cases| open.extend(cases))
            }
            Branch::Short(pairs) => case.require_short(view.kept(), pairs, &is_far),
            Branch::Mean => case.require_excused(view.kept(), |subset| is_excused(subset, None)),
            Branch::Axis(axis) => {
                case.require_excused(view.kept(), |subset| is_excused(subset, Some(*axis)))
            }
        }
        .at(format_args!("[{place}]"))?;
    }
    let left = open.len();
    require!(left == 0, Flaw::Branch, "a whole proof", "{left} cases are still open");
    Ok(())
}

impl Case {
    /// The case with more than `count` copies of `value`, and the case with at most so many.
    fn split(
        self,
        value: Value,
        count: usize,
        is_far: impl Fn(Value, Value) -> bool,
    ) -> Result<[Self; 2], Rejection> {
        let divides =
            value.0 < self.most.len() && (self.least[value.0]..self.most[value.0]).contains(&count);
        require!(divides, Flaw::Branch, "a split of {value} at {count}", "it divides no case");
        let mut more = self.clone();
        more.least[value.0] = count + 1;
        // Those subsets hold `value`, so without a far pair they hold nothing that is far from it.
        for other in members(&self.most).filter(|&other| is_far(value, other)) {
            more.most[other.0] = 0;
        }
        let mut fewer = self;
        fewer.most[value.0] = count;
        Ok([more, fewer])
    }

    /// The case has no subset of `size` values without a far pair.
    fn require_short(
        mut self,
        size: usize,
        pairs: &[[usize; 2]],
        is_far: impl Fn(Value, Value) -> bool,
    ) -> Result<(), Rejection> {
        let sure: usize = self.least.iter().sum();
        let mut possible: usize = self.most.iter().sum();
        for &[u, v] in pairs {
            let far = u.max(v) < self.most.len() && is_far(Value(u), Value(v));
            require!(far, Flaw::Branch, "the far pair {u}, {v}", "they are no such pair");
            // A subset lacks all of u or all of v, so it loses at least the smaller count. Both are
            // then set to 0, so that no later pair counts the same loss again.
            possible -= self.most[u].min(self.most[v]);
            self.most[u] = 0;
            self.most[v] = 0;
        }
        require!(
            possible < size || sure > size,
            Flaw::Branch,
            "no subset of {size} values",
            "the case has from {sure} to {possible}"
        );
        Ok(())
    }

    /// The case has at most one subset of `size` values, and that is excused.
    fn require_excused(
        &self,
        size: usize,
        is_excused: impl Fn(&[usize]) -> bool,
    ) -> Result<(), Rejection> {
        // If either bound adds up to the size, every count must equal that bound.
        let settles = |bound: &[usize]| bound.iter().sum::<usize>() == size && is_excused(bound);
        require!(
            settles(&self.least) || settles(&self.most),
            Flaw::Branch,
            "one subset, whose mean misses the output",
            "there are several, or it does not"
        );
        Ok(())
    }
}
