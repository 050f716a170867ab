//! The rules that sort each coordinate of a view, and average some ranks of it.
//!
//! Fix a coordinate. Let f ≤ t processes be faulty, and f′ of them be in the view, which has N values.
//! Let the correct values have the mean μ and the variance σ². L(s) and U(s) are the means of their
//! lowest and highest share s. Let a = m/(n − t), where m = n − 3t if asynchronous, and else n − 2t.
//! A server's view is a synchronous one with n = N.
//!
//! **Ranks.** The view's k-th lowest value is at least the (k − f′)-th lowest correct one. So a rule
//! that drops t values from each end stays in the range of the correct values, which is the box.
//!
//! **Validity.** L(s) and U(s) lie within σ·√((1 − s)/s) of μ. Summed over the coordinates, the σ²
//! give a variance S² with S² + |μ − C|² ≤ R². So a point whose coordinates all lie in [L(s), U(s)] is
//! within S·√((1 − s)/s) + |μ − C| of C, which by Cauchy–Schwarz is at most R/√s. That holds of the
//! first outputs, and later ones stay in their box.

use std::cell::LazyCell;
use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::Zero;

use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::certificate::{Check, Format};
use crate::trace::{Intake, Model, Setting};
use crate::verify::arithmetic::{Fraction, Value, over_blocks};
use crate::verify::obligations::{
    AxisErrors, Basis, Claims, Contraction, Delta, Group, Guard, Ledger, Nearness, Transition,
    Validity,
};
use crate::verify::rejection::{Flaw, Rejection, require};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CoordinateRule {
    Midmeans,
    Median,
    TrimmedMean,
    TrimmedMidpoint,
    WMsr,
}

/// m: how many senders two views still share, once one has lost its lowest values and the other its
/// highest. It is 0 outside the theorem.
fn shared(setting: &Setting) -> usize {
    let Setting { n, t, model, .. } = *setting;
    n.saturating_sub(if model == Model::Async { 3 * t } else { 2 * t })
}

impl CoordinateRule {
    /// The fewest senders of a view on which the rule is defined.
    fn least_view(self, setting: &Setting) -> usize {
        match self {
            // It always has its own value.
            Self::WMsr => 0,
            Self::Median => 1,
            Self::TrimmedMean | Self::TrimmedMidpoint => 2 * setting.trim() + 1,
            Self::Midmeans if shared(setting) == 0 => setting.n + 1,
            Self::Midmeans => setting.n - setting.t,
        }
    }

    /// The ranks, from 0, whose values are averaged. A rank that is in both ranges counts twice.
    /// `to_own` compares a value with one's own.
    fn ranks(
        self,
        setting: &Setting,
        column: &[Value],
        to_own: impl Fn(&Value) -> Ordering,
    ) -> [Range<usize>; 2] {
        let (size, trim) = (column.len(), setting.trim());
        let alone = |rank: usize| rank..rank + 1;
        match self {
            Self::Median => setting.tuning.middle.unwrap_or_default().ranks(size).map(alone),
            Self::TrimmedMean => [trim..size - trim, 0..0],
            Self::TrimmedMidpoint => [trim, size - 1 - trim].map(alone),
            Self::WMsr => {
                let below = column.iter().filter(|value| to_own(value).is_lt()).count();
                let above = column.iter().filter(|value| to_own(value).is_gt()).count();
                [below.min(trim)..size - above.min(trim), 0..0]
            }
            Self::Midmeans => {
                let drop = match setting.model {
                    Model::Async => setting.t,
                    _ => size - (setting.n - setting.t),
                };
                let m = shared(setting);
                [drop..drop + m, size - drop - m..size - drop]
            }
        }
    }

    /// How far each output of each of these views is from the right one, in that order.
    fn errors(
        self,
        setting: &Setting,
        nearness: &Nearness,
        views: &[(&Intake, Vec<Value>)],
    ) -> Vec<AxisErrors> {
        let in_block = |axes| self.errors_in(axes, setting, nearness, views);
        over_blocks(nearness.space.dimension(), in_block, AxisErrors::join_each)
    }

    fn errors_in(
        self,
        axes: Range<usize>,
        setting: &Setting,
        nearness: &Nearness,
        views: &[(&Intake, Vec<Value>)],
    ) -> Vec<AxisErrors> {
        let space = nearness.space;
        let blank = |outputs: &[Value]| vec![AxisErrors::default(); outputs.len()];
        let mut errors = Vec::from_iter(views.iter().map(|(_, outputs)| blank(outputs)));
        let count =
            views.iter().flat_map(|(intake, _)| intake.values()).max().map_or(0, |last| last + 1);
        let counts_of = |intake: &Intake| {
            let mut counts = vec![0; count];
            intake.values().for_each(|value| counts[value] += 1);
            counts
        };
        let counts = Vec::from_iter(views.iter().map(|(intake, _)| counts_of(intake)));
        let values = Vec::from_iter((0..count).map(Value));
        let one = BigInt::from(1);
        let mut column = Vec::new();
        for axis in axes {
            let sorted = space.sorted(&values, axis);
            let of_correct = LazyCell::new(|| nearness.of_correct(axis));
            for (((intake, outputs), counts), errors) in views.iter().zip(&counts).zip(&mut errors)
            {
                column.clear();
                for &value in &sorted {
                    (0..counts[value.0]).for_each(|_| column.push(value));
                }
                let own = || Value(intake.own.expect("this rule's intake has its own value"));
                let ranks =
                    self.ranks(setting, &column, |value| space.compare(*value, own(), axis));
                let averaged = ranks.map(|range| &column[range]).concat();
                let sum = space.sum(averaged.iter().map(|&value| (value, &one)), axis);
                // The largest in magnitude is the lowest or the highest.
                let ends = [averaged[0], averaged[averaged.len() - 1]];
                let of_averaged = space.largest_exponent(ends, axis);
                for (&output, errors) in outputs.iter().zip(errors) {
                    let error = &sum - space.coordinate(output, axis) * averaged.len();
                    if !error.is_zero() {
                        let exponent = of_averaged.max(*of_correct);
                        errors.add(exponent, Fraction::new(error, averaged.len()).abs());
                    }
                }
            }
        }
        errors.concat()
    }

    /// The factor of every coordinate's range, and the square of the radius's.
    fn contraction(self, setting: &Setting, a: &Fraction) -> Option<Contraction> {
        let Setting { n, t, .. } = *setting;
        let half = Fraction::new(1, 2);
        let rest = Fraction::one() - a;
        Some(match self {
            // Of n − t common senders, the n − 3t middle ones survive in both views. Neither keeps
            // more than n − 2t values, so both means give them a weight of (n − 3t)/(n − 2t) at least.
            Self::TrimmedMean => Contraction::Box { q: Fraction::new(t, n - 2 * t) },
            // For the same reason both trimmed ranges hold a common point.
            Self::TrimmedMidpoint => Contraction::Box { q: half },
            // Take one view without its lowest values, and another without its highest. They share
            // m senders, whose mean is at least the first's lower mean and at most the second's upper
            // one. So one point p lies between the two means of every view, and all outputs lie in
            // [(L + p)/2, (U + p)/2], of length (U − L)/2, where L = L(a) and U = U(a).
            //
            // Two disjoint shares s have means at most σ·√(2/s) apart. For a > 1/2 the complements
            // are disjoint, and their means are a/(1 − a) times as far apart as L and U. So
            // U − L ≤ 4qσ, and the outputs' box has a half-diagonal of at most qS ≤ qR.
            Self::Midmeans => {
                let eight = Fraction::whole(8);
                let (q, q_squared) = if *a >= half {
                    (&rest / a * half, &rest / (eight * a.squared()))
                } else {
                    (half, Fraction::one() / (eight * a))
                };
                if q_squared < Fraction::one() {
                    Contraction::RadiusAndBox { q_squared, box_q: q }
                } else {
                    Contraction::Box { q }
                }
            }
            Self::Median | Self::WMsr => return None,
        })
    }

    /// γ² = 1/s, for a share s such that outputs lie in [L(s), U(s)].
    fn gamma_squared(self, a: &Fraction) -> Option<Fraction> {
        match self {
            // By ranks, the lower mean is at least that of the correct values of ranks t − f + 1 to
            // t − f + m, and (t − f + m)/(n − f) ≥ a. A trimmed mean reaches as high a rank.
            Self::Midmeans | Self::TrimmedMean => Some(Fraction::one() / a),
            // At least N/2 − f′ correct values lie on each side, which is a share a/2 of them.
            Self::Median => Some(Fraction::whole(2) / a),
            Self::TrimmedMidpoint | Self::WMsr => None,
        }
    }
}

impl Family for CoordinateRule {
    fn claims(&self, setting: &Setting, _: Format) -> Claims {
        let Setting { n, t, model, .. } = *setting;
        let trim = setting.trim();
        let mut claims = Claims::of_aggregator(setting, self.least_view(setting));
        // A median drops t values from each end only of a view of more than 2t. Every other model
        // promises such views.
        let least_view = if (*self, model) == (Self::Median, Model::Open) { 2 * t + 1 } else { 0 };
        claims.guard = Some(Guard { faults: trim, least_view });
        if model == Model::Open || *self == Self::WMsr || trim != t {
            return claims;
        }

        let applies = n > if model == Model::Server { 2 * t } else { 3 * t };
        claims.basis = Basis::Theorem { applies };
        if applies {
            let a = Fraction::new(shared(setting), n - t);
            if let Some(contraction) =
                self.contraction(setting, &a).filter(|_| model != Model::Server)
            {
                claims.contraction = contraction;
            }
            if let Some(gamma_squared) = self.gamma_squared(&a) {
                claims.validity = Validity::Ball { gamma_squared };
            }
        }
        claims
    }

    fn prove_views(
        &self,
        transition: &Transition,
        _: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        let intakes = transition.intakes(self.least_view(&transition.setting));
        let views = intakes
            .iter()
            .map(|(intake, outputs)| (intake, outputs.iter().map(|output| output.value).collect()));
        let nearness = Nearness::of(transition);
        let errors = self.errors(&transition.setting, &nearness, &Vec::from_iter(views));
        for (output, errors) in intakes.values().flatten().zip(&errors) {
            let replay = transition.obligation(Check::Replay).of(output.process);
            ledger.decide(replay, &transition.tolerances, |delta| {
                errors.are_within(nearness.space, delta)
            })?;
        }
        Ok(())
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::Coordinates { value } = answer else { return Err(question.other_answer()) };
        let output = question.output(value)?;
        let (space, output) = question.space_with(&output)?;
        let errors = self.errors(
            &question.setting,
            &Nearness::exact(&space),
            &[(&question.intake(), vec![output])],
        );
        let holds = errors[0].are_within(&space, &Delta::zero());
        require!(holds, Flaw::Figure, at = "value", "the rule's output", "it is another point");
        Ok(())
    }
}
