//! Krum, Multi-Krum and Bulyan. No theorem bounds their outputs, so only `replay` is their own.

mod selections;

use std::iter::once;

use num_bigint::BigInt;

use self::selections::Election;
use super::{Family, Question};
use crate::certificate::answers::Answer;
use crate::certificate::{Check, Format};
use crate::trace::{Intake, Setting};
use crate::verify::arithmetic::{Combination, Fraction, Value, blocks};
use crate::verify::obligations::{
    AxisErrors, Claims, Delta, Group, Ledger, Nearness, Proof, Transition,
};
use crate::verify::rejection::{Flaw, Rejection, present, require};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KrumRule {
    Krum,
    Multi,
    Bulyan,
}

impl KrumRule {
    /// The fewest values on which the rule is defined.
    fn least_view(self, setting: &Setting) -> usize {
        let t = setting.t;
        let to_score = setting.tuning.neighbors.map_or(2 * t + 3, |k| k + 1);
        match self {
            Self::Krum => to_score,
            Self::Multi => to_score.max(setting.tuning.keep.unwrap_or(t + 1)),
            Self::Bulyan => to_score.max(4 * t + 3),
        }
    }
}

/// One view, of a size on which the rule is defined.
struct Replay<'a> {
    rule: KrumRule,
    setting: &'a Setting,
    nearness: &'a Nearness<'a>,
    intake: &'a Intake,
    election: Election<'a>,
}

impl<'a> Replay<'a> {
    fn new(
        rule: KrumRule,
        setting: &'a Setting,
        nearness: &'a Nearness<'a>,
        intake: &'a Intake,
    ) -> Self {
        let seats = match rule {
            KrumRule::Krum => 1,
            KrumRule::Multi => setting.tuning.keep.unwrap_or_else(|| intake.size() - setting.t),
            KrumRule::Bulyan => intake.size() - 2 * setting.t,
        };
        let election =
            Election::new(nearness.space, setting, intake, seats, rule == KrumRule::Bulyan);
        Self { rule, setting, nearness, intake, election }
    }

    /// Whether `output` is within δⱼ of what the rule makes of `picks`, in every coordinate j.
    fn is_near(&self, picks: &[usize], output: Value, delta: &Delta) -> bool {
        let nearness = self.nearness;
        let classes = picks.iter().map(|&class| &self.intake.classes[class]);
        let terms = classes.map(|class| (Value(class.value), class.weight.clone()));
        let picked = Combination::new(terms.collect());
        // Most wrong picks show in the first coordinate, so that is tried alone. The first format has
        // none of these rules, so `Nearness::is_near` goes by coordinates too.
        match self.rule {
            KrumRule::Krum | KrumRule::Multi => {
                nearness.is_near_in(0..1, &picked, output, delta)
                    && nearness.is_near(&picked, output, delta)
            }
            KrumRule::Bulyan => once(0..1).chain(blocks(nearness.space.dimension())).all(|axes| {
                let mut errors = AxisErrors::default();
                for axis in axes {
                    let (error, exponent) = self.error_around_median(&picked, axis, output);
                    errors.add(exponent, error);
                }
                errors.are_within(nearness.space, delta)
            }),
        }
    }

    /// Bulyan averages all but 2t of the picks, those nearest to their median. In sorted order they
    /// are a window. Rounding may prefer any window whose farthest value is at most 2δⱼ farther than
    /// the nearest one outside it. So each window needs some δⱼ, and this is the least, with
    /// ⌊log₂⌋ of the coordinate's magnitude.
    fn error_around_median(
        &self,
        picked: &Combination<Value>,
        axis: usize,
        output: Value,
    ) -> (Fraction, Option<i64>) {
        let space = self.nearness.space;
        let target = &Fraction::whole(space.coordinate(output, axis));
        let mut column =
            Vec::from_iter(picked.members().map(|value| (space.coordinate(value, axis), value)));
        column.sort_unstable();
        let (size, t) = (column.len(), self.setting.t);
        let width = size - 2 * t;
        let [low, high] = self.setting.tuning.middle.unwrap_or_default().ranks(size);
        let twice_median = &column[low].0 + &column[high].0;
        let twice_distance = |(x, _): &(BigInt, Value)| num_traits::abs(x + x - &twice_median);
        let twice_distances = Vec::from_iter(column.iter().map(twice_distance));
        let need = |start: usize| {
            let end = start + width;
            let sum: BigInt = column[start..end].iter().map(|(x, _)| x).sum();
            let error = (Fraction::new(sum, width) - target).abs();
            let farthest = twice_distances[start..end].iter().max().expect("a window is not empty");
            match twice_distances[..start].iter().chain(&twice_distances[end..]).min() {
                // The distances are doubled, and may differ by 2δⱼ: hence the 4.
                Some(nearest_outside) => error.max(Fraction::new(farthest - nearest_outside, 4)),
                None => error,
            }
        };
        let least = (0..=2 * t).map(need).min().expect("there is a window");
        // Let these two ranks be at most M in magnitude. The window between them is within 2M of the
        // median, and so is the nearest window, whose values are therefore at most 3M.
        let of_ranks = space.largest_exponent([column[t].1, column[size - 1 - t].1], axis);
        (least, self.nearness.of_correct(axis).max(of_ranks))
    }

    fn explains(&self, picks: &[usize], output: Value, delta: &Delta) -> bool {
        self.election.allows(picks, delta) && self.is_near(picks, output, delta)
    }
}

/// One output. Some picks show that it holds, and all legal picks that it fails.
struct Selected<'a> {
    replay: &'a Replay<'a>,
    output: Value,
    picks: Option<&'a [usize]>,
}

impl Proof for Selected<'_> {
    fn holds(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.replay.explains(present(self.picks, "picks")?, self.output, delta))
    }

    fn fails(&self, delta: &Delta) -> Result<bool, Rejection> {
        Ok(self.replay.election.all(delta, |picks| !self.replay.is_near(picks, self.output, delta)))
    }
}

impl Family for KrumRule {
    fn claims(&self, setting: &Setting, _: Format) -> Claims {
        Claims::of_aggregator(setting, self.least_view(setting))
    }

    fn prove_views(
        &self,
        transition: &Transition,
        _: &[Group],
        ledger: &mut Ledger,
    ) -> Result<(), Rejection> {
        let nearness = Nearness::of(transition);
        for (intake, outputs) in &transition.intakes(self.least_view(&transition.setting)) {
            let replay = Replay::new(*self, &transition.setting, &nearness, intake);
            for output in outputs {
                let obligation = transition.obligation(Check::Replay).of(output.process);
                ledger.prove(obligation, &transition.tolerances, |finding| {
                    Ok(Selected {
                        replay: &replay,
                        output: output.value,
                        picks: finding.picks.as_deref(),
                    })
                })?;
            }
        }
        Ok(())
    }

    fn prove_answer(&self, question: &Question, answer: &Answer) -> Result<(), Rejection> {
        let Answer::Selection { value, picks } = answer else {
            return Err(question.other_answer());
        };
        let output = question.output(value)?;
        let (space, output) = question.space_with(&output)?;
        let (nearness, intake) = (Nearness::exact(&space), question.intake());
        let replay = Replay::new(*self, &question.setting, &nearness, &intake);
        let legal = replay.election.allows(picks, &Delta::zero());
        require!(legal, Flaw::Subset, at = "picks", "the rule's picks", "it cannot pick these");
        let near = replay.is_near(picks, output, &Delta::zero());
        require!(near, Flaw::Figure, at = "value", "what the picks give", "it is another point");
        Ok(())
    }
}
