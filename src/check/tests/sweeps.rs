//! Plain float code over many sizes and scales: right code is never violated, and code that does
//! not move never passes.

use rand::SeedableRng;
use rayon::prelude::*;

use super::*;
use crate::engine::Step;
use crate::engine::random::{Rng, gaussian};
use crate::exact::Rational;
use crate::exact::prelude::*;
use crate::findings::Detail;
use crate::findings::tolerance::spacing;
use crate::testing::naive;
use crate::trace::NumberType;

/// n, d, and the one in how many cases that is taken. Those are odd, so that types and frames rotate.
/// `HELLY_FULL_SWEEP` takes them all.
const SIZES: [(usize, usize, usize); 7] =
    [(5, 1, 1), (9, 2, 1), (24, 7, 3), (40, 100, 5), (200, 1, 5), (200, 3, 5), (8, 10_000, 9)];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Frame {
    Plain,
    /// A thousand radii from the origin.
    Far,
    /// So far that the spread is a few ulps.
    Drowned,
    /// Coordinates from 10⁻⁶ to 10⁶ in size.
    Mixed,
}

/// Arithmetic that rounds after every operation. For one `+ − × ÷ √`, rounding the double result
/// again gives the `f32` result.
#[derive(Clone, Copy)]
struct Floats(NumberType);

impl Floats {
    fn round(self, x: f64) -> f64 {
        if self.0 == NumberType::F32 { f64::from(x as f32) } else { x }
    }

    fn sum(self, terms: impl Iterator<Item = f64>) -> f64 {
        terms.fold(0.0, |sum, term| self.round(sum + term))
    }

    fn mean(self, values: &[&[f64]]) -> Vec<f64> {
        let sum = |axis: usize| self.sum(values.iter().map(|value| value[axis]));
        (0..values[0].len()).map(|axis| self.round(sum(axis) / values.len() as f64)).collect()
    }

    /// Every pair with its distance, the farthest first.
    fn pairs(self, values: &[&[f64]]) -> Vec<(f64, [usize; 2])> {
        let distance = |a: &[f64], b: &[f64]| {
            let squares = a.iter().zip(b).map(|(x, y)| self.round(self.round(x - y).powi(2)));
            self.round(self.sum(squares).sqrt())
        };
        let all = (0..values.len()).flat_map(|i| (0..=i).map(move |j| [i, j]));
        let mut pairs = Vec::from_iter(all.map(|[i, j]| (distance(values[i], values[j]), [i, j])));
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        pairs
    }

    /// For t = 1, where only an end of the farthest pair is worth dropping.
    fn mda(self, values: &[&[f64]], kept: usize) -> Vec<f64> {
        let mut values = values.to_vec();
        if values.len() > kept {
            let pairs = self.pairs(&values);
            let without = |i: usize| pairs.iter().find(|(_, pair)| !pair.contains(&i)).unwrap().0;
            let [a, b] = pairs[0].1;
            values.remove(if without(a) <= without(b) { a } else { b });
        }
        self.mean(&values)
    }

    fn update(self, step: &Step) -> Vec<f64> {
        let Setting { n, t, model, rule, .. } = *step.setting;
        match (rule, model) {
            (Rule::Mda, Model::Sync) => self.mda(step.values, n - t),
            (Rule::Mda, _) => self.mda(step.values, step.values.len() - t),
            (Rule::Custom, _) => self.mean(step.values),
            // On a line and without faults, this is the deepest point too.
            _ => self.mean(&self.pairs(step.values)[0].1.map(|i| step.values[i])),
        }
    }
}

fn settings(n: usize, d: usize) -> Vec<Setting> {
    let mut mean = Setting::new(n, 0, d, Model::Sync, Rule::Custom);
    (mean.claim.contraction, mean.claim.validity) = ("1/2".parse().ok(), "1".parse().ok());
    let mut settings = vec![mean, Setting::new(n, 1, d, Model::Sync, Rule::Mda)];
    // Their views all differ, so their cost grows with n³.
    if n <= 30 {
        settings.push(Setting::new(n.max(8), 1, d, Model::Async, Rule::Mda));
        settings.push(Setting::new(n, 0, d, Model::NonSplit, Rule::Midextremes));
    }
    settings.extend((d == 1).then(|| Setting::new(n, 0, d, Model::Sync, Rule::Deepest)));
    settings
}

fn plan(setting: Setting, numbers: NumberType, frame: Frame, seed: u64) -> Plan {
    let far = match (frame, numbers) {
        (Frame::Drowned, NumberType::F32) => 1e6,
        (Frame::Drowned, _) => 1e15,
        _ => 1e3,
    };
    let place = |(axis, x): (usize, f64)| match frame {
        Frame::Plain => x,
        Frame::Far | Frame::Drowned => x + far,
        Frame::Mixed => (x + 3.0) * 10f64.powi(6 - 3 * (axis % 5) as i32),
    };
    let mut rng = Rng::seed_from_u64(seed);
    let value = |_| {
        let placed = gaussian(&mut rng, setting.d).into_iter().enumerate().map(place);
        placed.map(|x| Floats(numbers).round(x)).collect()
    };
    let inputs = Some((0..setting.n).map(value).collect());
    let mut plan = Plan { inputs, ..Plan::new(setting, 2, seed) };
    plan.header.numbers = numbers;
    plan
}

fn plans() -> Vec<(Plan, Frame)> {
    let mut plans = Vec::new();
    for (n, d, stride) in SIZES {
        let mut cases = Vec::new();
        for setting in settings(n, d) {
            for frame in [Frame::Plain, Frame::Far, Frame::Drowned, Frame::Mixed] {
                let types = [NumberType::F32, NumberType::F64];
                cases.extend(types.map(|numbers| (setting.clone(), numbers, frame)));
            }
        }
        let stride = if std::env::var_os("HELLY_FULL_SWEEP").is_some() { 1 } else { stride };
        for (setting, numbers, frame) in cases.into_iter().rev().step_by(stride) {
            plans.push((plan(setting, numbers, frame, plans.len() as u64), frame));
        }
    }
    plans
}

/// Runs `rule`, once for each view of a round.
fn traced(plan: &Plan, rule: impl Fn(&Step) -> Vec<f64>) -> Trace {
    let mut known = std::collections::BTreeMap::new();
    let mut cached = |step: &Step| -> Vec<f64> {
        known.entry((step.round, step.senders.to_vec())).or_insert_with(|| rule(step)).clone()
    };
    run(plan, &mut cached).unwrap().trace
}

#[test]
fn naive_float_code_is_never_violated() {
    plans().into_par_iter().for_each(|(mut plan, frame)| {
        plan.adversary =
            [Adversary::Random, Adversary::Mimic, Adversary::Split][plan.seed as usize % 3];
        let report = certified(&traced(&plan, |step| Floats(plan.header.numbers).update(step)));
        let is_noise =
            |failure: &crate::check::Failure| matches!(failure.detail, Detail::NoiseFloor { .. });
        assert!(report.failures().iter().all(is_noise), "{frame:?}\n{report}");
        let is_fine = frame == Frame::Plain || plan.header.numbers == NumberType::F64;
        assert!(report.verdict().passes() || frame == Frame::Drowned || !is_fine, "{report}");
    });
}

/// Every correct process keeps its input in the coordinates for which `is_stale` holds.
fn stale(plan: &Plan, is_stale: impl Fn(usize) -> bool) -> Trace {
    let right = traced(plan, |step| Floats(plan.header.numbers).update(step));
    let inputs = plan.inputs.as_ref().unwrap();
    edited(&right, |_, records| {
        for record in records.iter_mut().filter(|record| record.round > 0) {
            let pairs = record.value.to_floats().into_iter().zip(&inputs[record.process]);
            let kept =
                pairs.enumerate().map(|(axis, (new, &old))| if is_stale(axis) { old } else { new });
            record.value = Point::from(Vec::from_iter(kept));
        }
    })
}

#[test]
fn standing_still_never_passes() {
    plans().into_par_iter().for_each(|(mut plan, frame)| {
        (plan.rounds, plan.adversary) = (1, Adversary::Silent);
        let report = certified(&stale(&plan, |_| true));
        assert!(!report.verdict().passes(), "{frame:?}\n{report}");
        assert!(frame != Frame::Plain || report.verdict() == Verdict::Violated, "{report}");
    });
}

/// The faulty process is silent, so that the only subset is that of the correct values.
#[test]
fn a_stale_coordinate_fails_exactly_where_it_is_above_its_own_tolerance() {
    let is_mda = |(plan, _): &(Plan, _)| {
        (plan.header.setting.rule, plan.header.setting.model) == (Rule::Mda, Model::Sync)
    };
    let caught = plans().into_par_iter().filter(is_mda).map(|(mut plan, _)| {
        (plan.rounds, plan.adversary) = (1, Adversary::Silent);
        let Setting { n, d, .. } = plan.header.setting;
        // Of mixed scales, the smallest.
        let axis = (d - 1).min(4);
        let inputs = &plan.inputs.as_ref().unwrap()[..n - 1];
        let column = naive::vector(&Vec::from_iter(inputs.iter().map(|x| x[axis])).into());
        let mean = column.iter().sum::<Rational>() / Rational::from(n - 1);
        let magnitude_squared = column.iter().map(Square::square).max().unwrap();
        let allowed = spacing(plan.header.numbers, &magnitude_squared) * Rational::from(n.max(16));
        let above = (0..n - 1).filter(|&p| (&column[p] - &mean).abs() > allowed);
        let above = Vec::from_iter(above.map(|process| (Some(0), Some(process))));

        let report = certified(&stale(&plan, |stale| stale == axis));
        assert_eq!(places(&report, Check::Replay, Verdict::Violated), above, "{report}");
        !above.is_empty()
    });
    let caught: Vec<bool> = caught.collect();
    assert!(caught.contains(&true) && caught.contains(&false));
}

#[test]
fn a_small_error_is_caught_by_default_at_every_size() {
    let is_ordinary = |(plan, frame): &(Plan, Frame)| {
        (*frame, plan.header.numbers) == (Frame::Plain, NumberType::F64)
            && plan.header.setting.rule != Rule::Custom
    };
    plans().into_par_iter().filter(is_ordinary).for_each(|(mut plan, _)| {
        plan.rounds = 1;
        let right = traced(&plan, |step| Floats(NumberType::F64).update(step));
        let report = certified(&edited(&right, |_, records| nudge(record(records, 1, 0), 1e-11)));
        assert_eq!(places(&report, Check::Replay, Verdict::Violated), [(Some(0), Some(0))]);
    });
}
