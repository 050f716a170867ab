//! Every adversary against a rule, with the faulty processes in every position.

use std::collections::BTreeSet;

use super::shrink::shrink;
use super::{Arena, Trial};
use crate::certificate::Verdict;
use crate::check::Options;
use crate::engine::{Adversary, Plan, RunError, UpdateRule, run};

/// With more processes than this, the faulty ones move on by t places at a time.
const FEW_PROCESSES: usize = 16;

/// Runs of t neighbours, so that each process is faulty in one of them, unless the arena fixes them.
fn placements(arena: &Arena) -> Vec<BTreeSet<usize>> {
    let (n, t) = (arena.setting.n, arena.most_faulty());
    if arena.faulty.is_some() || t == 0 {
        return vec![arena.faulty.clone().unwrap_or_default()];
    }
    let firsts = (0..n).step_by(if n <= FEW_PROCESSES { 1 } else { t });
    firsts.map(|first| (first..first + t).map(|process| process % n).collect()).collect()
}

/// The first trial that convicts the rule, shrunk; or else one that is undecided although its
/// values are all finite, since then the rule has not been shown to be right.
pub(crate) fn attack(
    arena: &Arena,
    seed: u64,
    rule: &mut dyn UpdateRule,
) -> Result<Option<Trial>, RunError> {
    arena.validate()?;
    let options = Options::default().with_tolerance(arena.tolerance());
    let (mut undecided, mut seed) = (None, seed);
    // Only finite views are replayed, and so explained. They come first.
    for finite in BTreeSet::from([true, arena.finite]).into_iter().rev() {
        for faulty in placements(arena) {
            for &adversary in Adversary::ALL {
                let mut plan = Plan::new(arena.setting.clone(), arena.most_rounds(), seed);
                (plan.adversary, plan.finite) = (adversary, finite);
                (plan.header.numbers, plan.header.faulty) = (arena.numbers, faulty.clone());
                seed = seed.wrapping_add(1);
                let trial = Trial::new(run(&plan, rule)?.trace, None, &options);
                if trial.convicts() {
                    return Ok(Some(shrink(trial, arena, rule)));
                } else if finite && trial.report.verdict() == Verdict::Undecided {
                    undecided.get_or_insert(trial);
                }
            }
        }
    }
    Ok(undecided)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Builtin, Step};
    use crate::trace::{Model, Rule, Setting};

    #[test]
    fn every_process_is_faulty_somewhere() {
        for (n, t) in [(9, 2), (100, 33), (17, 1)] {
            let all = placements(&Arena::new(Setting::new(n, t, 1, Model::Server, Rule::Median)));
            assert!(all.iter().all(|faulty| faulty.len() == t));
            assert!(BTreeSet::from_iter(all.into_iter().flatten()).into_iter().eq(0..n));
        }
    }

    #[test]
    fn a_trim_by_position_is_convicted_and_stays_explained_when_shrunk() {
        let mut arena = Arena::new(Setting::new(7, 2, 1, Model::Server, Rule::TrimmedMean));
        arena.keeps_diagnosis = true;
        assert!(attack(&arena, 0, &mut Builtin::default()).unwrap().is_none());
        let mut by_position = |step: &Step| {
            let kept = &step.values[2..step.values.len() - 2];
            vec![kept.iter().map(|value| value[0]).sum::<f64>() / kept.len() as f64]
        };
        let trial = attack(&arena, 0, &mut by_position).unwrap().unwrap();
        assert!(trial.report.to_string().contains("trims by position"), "{}", trial.report);
    }
}
