//! No false alarm: what the engine records passes.

use rayon::prelude::*;

use super::*;
use crate::engine::Network;
use crate::theory::{Bounds, algorithms};
use crate::trace::NumberType;

fn assert_passes(plan: &Plan) -> Report {
    let report = certified(&executed(plan));
    assert!(report.verdict().passes(), "{plan:?}\n{report}");
    report
}

/// Every built-in rule in every model, at the least n that its theorem allows.
fn least_settings(t: usize, d: usize) -> Vec<Setting> {
    let models = [Model::Sync, Model::Async, Model::NonSplit];
    let all = models.into_iter().flat_map(|model| algorithms(100, t, d, model));
    all.map(|bounds| Setting { n: bounds.least_n().unwrap_or(5).max(3 * t + 1), ..bounds.setting })
        .collect()
}

fn ball_settings() -> Vec<Setting> {
    let mut settings = least_settings(2, 2);
    settings.retain(|setting| matches!(setting.rule, Rule::Deepest | Rule::Adaptive));
    settings
}

#[test]
fn every_rule_certifies_against_every_adversary() {
    let settings = [least_settings(1, 3), least_settings(2, 2)].concat();
    assert_eq!(settings.len(), 2 * 37);
    settings.par_iter().for_each(|setting| {
        for (seed, &adversary) in Adversary::ALL.iter().enumerate() {
            let mut plan = Plan::new(setting.clone(), 3, seed as u64);
            plan.adversary = adversary;
            plan.finite = !Bounds::of(setting).claims.has(Check::Validity);
            plan.network = Network::ALL[(seed + setting.t) % 2];
            assert_passes(&plan);
        }
    });
}

#[test]
fn every_rule_of_a_server_certifies_against_every_adversary() {
    algorithms(100, 2, 3, Model::Server).par_iter().for_each(|bounds| {
        for (seed, &adversary) in Adversary::ALL.iter().enumerate() {
            let setting =
                Setting { n: bounds.least_n().unwrap() + seed % 2, ..bounds.setting.clone() };
            let mut plan = Plan { adversary, ..Plan::new(setting, 2, seed as u64) };
            plan.header.numbers = [NumberType::F64, NumberType::F32][seed / 2 % 2];
            // Without a theorem, nothing is claimed of a view with NaN.
            plan.finite = bounds.validity().is_none();
            plan.draw_faulty();
            assert_passes(&plan);
        }
    });
}

#[test]
fn every_replayed_rule_certifies_in_the_open_model() {
    for rule in [Rule::Deepest, Rule::Mda] {
        let mut plan = Plan::new(Setting::new(9, 1, 1, Model::Open, rule), 3, 1);
        plan.adversary = Adversary::Split;
        assert!(assert_passes(&plan).verdict_of(Check::Replay).is_some());
        let wrong = edited(&executed(&plan), |_, records| nudge(record(records, 3, 0), 1e-9));
        assert_eq!(
            places(&certified(&wrong), Check::Replay, Verdict::Violated),
            [(Some(2), Some(0))]
        );
    }
}

#[test]
fn runs_pass_long_after_convergence_and_at_every_scale() {
    let frames = [(1.0, 0.0), (1.0, 1e12), (1e300, 0.0), (1e-320, 0.0)];
    ball_settings().par_iter().for_each(|setting| {
        for ((scale, shift), adversary) in frames.into_iter().zip([
            Adversary::Split,
            Adversary::Random,
            Adversary::Drift,
            Adversary::Outlier,
        ]) {
            let mut plan = Plan::new(setting.clone(), 70, 3);
            let moved = |value: Vec<f64>| value.into_iter().map(|x| x * scale + shift).collect();
            plan.inputs = Some(plan.initial_values().unwrap().into_iter().map(moved).collect());
            plan.adversary = adversary;
            let report = assert_passes(&plan);
            assert!(report.ulps_needed() <= Some(1), "{report}");
            assert!(shift == 0.0 || report.rounds().last().unwrap().at_noise_floor());
        }
    });
}

#[test]
fn every_admissible_alpha_passes() {
    for (mut setting, alpha) in ball_settings().into_iter().zip([
        "3",
        "sqrt(19/10)",
        "sqrt(3)",
        "1.4",
        "1.1",
        "1.05",
        "1.41",
        "1.05",
    ]) {
        setting.alpha = alpha.parse().unwrap();
        assert!(Bounds::of(&setting).applies());
        assert_passes(&Plan::new(setting, 4, 1));
    }
}

#[test]
fn adaptive_is_replayed_only_where_it_equals_deepest() {
    let run = |d| {
        assert_passes(&Plan::new(
            Setting::new(7, 2, d, Model::Sync, Rule::Adaptive).with_inflation(),
            1,
            1,
        ))
    };
    assert_eq!(
        (run(2).verdict_of(Check::Replay), run(2).not_replayed.values().sum::<usize>()),
        (None, 5)
    );
    assert_eq!(
        (run(50).verdict_of(Check::Replay), run(50).not_replayed.values().sum::<usize>()),
        (Some(Verdict::HoldsWithinTolerance), 0)
    );
}

#[test]
fn the_proved_number_of_rounds_reaches_epsilon() {
    for setting in least_settings(1, 2)
        .into_iter()
        .filter(|setting| Bounds::of(setting).contraction().is_some())
    {
        let mut plan = Plan::new(setting, 0, 2);
        plan.header.epsilon = Some("1/10".parse().unwrap());
        plan.rounds = plan.rounds_to_agree().unwrap().unwrap();
        let report = assert_passes(&plan);
        assert_eq!(report.verdict_of(Check::Agreement), Some(Verdict::Holds));
        assert_eq!(report.rounds_proved(), Some(plan.rounds as u64));
        assert!(report.hints.is_empty());
    }
}

#[test]
fn single_precision_passes_as_such_and_is_recognised_otherwise() {
    let mut plan = Plan::new(Setting::new(7, 2, 2, Model::Sync, Rule::Deepest), 3, 1);
    plan.header.numbers = NumberType::F32;
    assert_eq!(assert_passes(&plan).ulps_needed(), Some(1));
    let report = certified(&edited(&executed(&plan), |header, _| header.numbers = NumberType::F64));
    assert_eq!(
        (report.verdict(), Vec::from_iter(report.hints)),
        (Verdict::Violated, vec![crate::check::Hint::SinglePrecision])
    );
}

#[test]
fn the_certificate_does_not_depend_on_the_threads() {
    let plan = Plan::new(Setting::new(10, 3, 4, Model::Sync, Rule::Deepest).with_inflation(), 5, 9);
    let with = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| serde_json::to_string(assert_passes(&plan).certificate().unwrap()).unwrap())
    };
    assert_eq!(with(1), with(4));
}

#[test]
fn recorded_cases_get_their_known_verdicts() {
    use Check::{Contraction, Replay, Validity};
    let tight = certified(&case("tight-contraction"));
    let radii = tight.rounds().iter().map(|round| round.radius_squared().unwrap().to_string());
    assert_eq!(
        (tight.verdict(), Vec::from_iter(radii)),
        (Verdict::Holds, vec!["1".into(), "1/2".into()])
    );
    assert_eq!(
        places(&certified(&case("tight-plus-1e-30")), Contraction, Verdict::Violated),
        [(Some(0), None)]
    );
    for (name, ulps) in [("sync-inflated", 1), ("async", 1), ("byzfl-mda", 2)] {
        let report = certified(&case(name));
        assert_eq!(
            (report.verdict(), report.ulps_needed()),
            (Verdict::HoldsWithinTolerance, Some(ulps)),
            "{name}"
        );
        assert_eq!(
            certified_with(&case(name), Options::default().with_ulps(0)).verdict(),
            Verdict::Violated
        );
    }
    let violated = |name| {
        [Replay, Contraction, Validity]
            .map(|check| certified(&case(name)).verdict_of(check) == Some(Verdict::Violated))
    };
    assert_eq!(violated("byzfl-mda-drops-too-many"), [true, false, false]);
    assert_eq!(violated("byzpy-mda-overflow"), [true, false, true]);
}
