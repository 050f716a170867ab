//! Each check catches a planted fault, and says where.

use Check::{Agreement, Contraction, Drift, Intersection, Replay, Step, Validity};
use Verdict::{Undecided, Violated};

use super::*;
use crate::Budget;
use crate::findings::Detail;
use crate::trace::NumberType;

fn sync() -> Trace {
    honest(7, 2, 2, Model::Sync, Rule::Deepest)
}

fn planted(trace: &Trace, edit: impl FnOnce(&mut Header, &mut Vec<Record>)) -> Report {
    let report = certified(&edited(trace, edit));
    assert!(!report.verdict().passes(), "{report}");
    report
}

/// Round 2 repeats the values of round 1, and ends the trace.
fn stall(_: &mut Header, records: &mut Vec<Record>) {
    records.retain(|record| record.round < 2);
    let last = records.iter().filter(|record| record.round == 1 && record.view.is_some());
    let repeated: Vec<Record> =
        last.map(|record| Record::new(2, record.process, record.value.clone())).collect();
    records.extend(repeated);
}

fn shift_last(records: &mut [Record], by: f64) {
    records.iter_mut().filter(|record| record.round == 3).for_each(|record| nudge(record, by));
}

#[test]
fn a_stalled_round_breaks_contraction() {
    for (n, rule) in [
        (7, Rule::Deepest),
        (7, Rule::Adaptive),
        (9, Rule::Mda),
        (9, Rule::Midextremes),
        (9, Rule::MendesHerlihy),
    ] {
        let report = planted(&honest(n, 2, 2, Model::Sync, rule), stall);
        assert_eq!(places(&report, Contraction, Violated), [(Some(1), None)], "{rule}");
        assert!(report.to_string().contains("a ratio of 1.000"), "{report}");
    }
    let report = planted(&honest(7, 2, 2, Model::Sync, Rule::Adaptive), stall);
    assert!(report.to_string().contains("first wrong step: process"), "{report}");
}

#[test]
fn a_shifted_round_breaks_drift_and_further_out_validity() {
    let near = planted(&sync(), |_, records| shift_last(records, 0.8));
    assert_eq!(places(&near, Drift, Violated), [(Some(2), None)]);
    assert_eq!(places(&near, Step, Violated).len(), 5);
    assert!(
        near.verdict_of(Contraction).unwrap().passes()
            && near.verdict_of(Validity).unwrap().passes()
    );
    for (n, rule) in [(7, Rule::Deepest), (9, Rule::Mda), (9, Rule::HullMeb)] {
        let far =
            planted(&honest(n, 2, 2, Model::Sync, rule), |_, records| shift_last(records, 50.0));
        assert_eq!(
            places(&far, Validity, Violated),
            Vec::from_iter((0..n - 2).map(|process| (Some(2), Some(process))))
        );
        assert_eq!(far.verdict_of(Step), (rule != Rule::Mda).then_some(Violated));
    }
}

#[test]
fn an_output_off_by_1e_11_breaks_replay() {
    for trace in [
        sync(),
        honest(9, 2, 3, Model::Sync, Rule::Mda),
        honest(6, 0, 3, Model::NonSplit, Rule::Midextremes),
    ] {
        let wrong = edited(&trace, |_, records| nudge(record(records, 3, 2), 1e-11));
        let report = certified(&wrong);
        assert_eq!(places(&report, Replay, Violated), [(Some(2), Some(2))]);
        assert!(report.to_string().contains("1.000e-11"), "{report}");
        let needed = report.ulps_needed().unwrap();
        let at = |ulps| certified_with(&wrong, Options::default().with_ulps(ulps)).verdict();
        assert_eq!((at(needed - 1), at(needed)), (Violated, Verdict::HoldsWithinTolerance));
    }
}

#[test]
fn faulty_values_do_not_widen_the_tolerance() {
    let mut plan = Plan::new(Setting::new(7, 2, 2, Model::Sync, Rule::Deepest), 1, 1);
    plan.adversary = Adversary::Outlier;
    let report = planted(&executed(&plan), |_, records| nudge(record(records, 1, 0), 1e-11));
    assert_eq!(places(&report, Replay, Violated), [(Some(0), Some(0))]);
}

#[test]
fn an_equivocating_sender_breaks_the_model() {
    let report = planted(&sync(), |_, records| {
        records.retain(|record| (record.round, record.process) != (1, 6));
        for (value, to) in [(0.0, vec![0, 1]), (0.5, vec![2, 3, 4])] {
            records.push(Record { to: Some(to), ..Record::new(1, 6, [value, 0.0]) });
        }
        (1..3).for_each(|process| record(records, 1, process).view = Some(vec![0, 1, 2, 3, 4, 6]));
    });
    assert_eq!(places(&report, Check::Model, Violated), [(Some(1), Some(6))]);
    assert!(report.headline().contains("the theorem does not apply"));
}

#[test]
fn a_short_view_breaks_the_model() {
    for view in [vec![0, 1, 2, 3], vec![0, 1, 2, 3, 5, 6], vec![]] {
        let report = planted(&sync(), |_, records| record(records, 1, 3).view = Some(view));
        assert_eq!(places(&report, Check::Model, Violated)[0], (Some(1), Some(3)));
    }
    let silent = |_: &mut Header, records: &mut Vec<Record>| {
        record(records, 0, 4).value = [f64::NAN, 0.0].into()
    };
    assert!(
        places(&planted(&case("async"), silent), Check::Model, Violated)
            .contains(&(Some(0), Some(0)))
    );
}

#[test]
fn a_missing_common_core_breaks_the_model() {
    let report =
        planted(&case("async"), |_, records| record(records, 0, 2).view = Some(vec![0, 1, 2, 3]));
    assert_eq!(places(&report, Check::Model, Violated), [(Some(0), None)]);
    assert!(
        matches!(&report.failures()[0].detail, Detail::NoCommonCore { core, needed: 4 } if *core == [1, 2, 3])
    );
}

#[test]
fn a_split_round_breaks_the_model() {
    let trace = honest(6, 0, 2, Model::NonSplit, Rule::Midextremes);
    let report = planted(&trace, |_, records| {
        (0..2).for_each(|process| record(records, 2, process).view = Some(vec![process]))
    });
    assert_eq!(places(&report, Check::Model, Violated), [(Some(2), None)]);
}

#[test]
fn broken_premises_break_the_model() {
    type Edit = fn(&mut Header);
    let edits: [(Edit, &str); 5] = [
        (|header| header.setting.t = 3, "at least 10 processes"),
        (|header| header.faulty.extend([4]), "3 processes are faulty"),
        (|header| header.setting.alpha = "0".parse().unwrap(), "at least 1"),
        (
            |header| {
                (header.setting.inflated, header.setting.alpha) = (true, "sqrt(2)".parse().unwrap())
            },
            "below sqrt(2)",
        ),
        (|header| (header.setting.inflated, header.setting.t) = (true, 4), "at least 13 processes"),
    ];
    for (edit, reason) in edits {
        let report = planted(&sync(), |header, _| edit(header));
        assert_eq!(places(&report, Check::Model, Violated), [(None, None)]);
        assert!(report.failures()[0].to_string().contains(reason), "{report}");
    }
}

#[test]
fn a_nan_at_a_correct_process_breaks_validity() {
    for (round, place) in [(0, None), (2, Some(1)), (3, Some(2))] {
        let report =
            planted(&sync(), |_, records| record(records, round, 4).value = [0.0, f64::NAN].into());
        assert_eq!(places(&report, Validity, Violated), [(place, Some(4))]);
        assert_eq!((report.ulps_needed(), report.rounds()[round].radius_squared()), (None, None));
    }
}

#[test]
fn candidate_balls_that_do_not_meet_break_intersection() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/cases/empty-safe-area.csv");
    let values = crate::io::read_points(path.as_ref(), NumberType::F64).unwrap();
    let before = values
        .iter()
        .enumerate()
        .map(|(process, value)| Record::new(0, process, value.clone()).with_view(0..7));
    let after = (0..7).map(|process| Record::new(1, process, [0.0; 4]));
    let report = certified(
        &Trace::new(
            Header::new(Setting::new(7, 3, 4, Model::Sync, Rule::Deepest), []),
            before.chain(after),
        )
        .unwrap(),
    );
    assert_eq!(places(&report, Intersection, Violated), [(Some(0), None)]);
    assert!(report.rounds[0].inflation_squared.as_ref().unwrap().0 >= 1);
    assert!(
        report.failures().iter().any(|failure| matches!(failure.detail, Detail::EmptySafeArea))
    );
}

#[test]
fn too_few_rounds_break_agreement() {
    let report = planted(&sync(), |header, _| header.epsilon = Some("1e-9".parse().unwrap()));
    assert_eq!(
        (places(&report, Agreement, Violated), report.failures().len()),
        (vec![(Some(2), None)], 1)
    );
}

#[test]
fn a_custom_claim_is_held_to_exactly() {
    let claim = |q: &str, gamma: &str| {
        certified(&edited(&case("tight-contraction"), |header, _| {
            header.setting.rule = Rule::Custom;
            (header.setting.claim.contraction, header.setting.claim.validity) =
                (q.parse().ok(), gamma.parse().ok());
        }))
    };
    assert_eq!(claim("sqrt(1/2)", "sqrt(1/2)").verdict(), Verdict::Holds);
    assert_eq!(
        Vec::from_iter(claim("0.7071", "1").failures().iter().map(|f| f.check)),
        [Contraction]
    );
    assert_eq!(places(&claim("", "0.7071"), Validity, Violated).len(), 5);
    let unclaimed = claim("", "");
    assert_eq!(unclaimed.verdict(), Undecided);
    assert!(unclaimed.to_string().contains(
        "contraction of the radius 0.7071, contraction of the diameter 0.7071, validity 0.7071"
    ));
}

#[test]
fn an_incomplete_trace_is_never_a_pass() {
    type Edit = fn(&mut Vec<Record>);
    let edits: [(Edit, _); 7] = [
        (|records| records.clear(), (Some(0), None)),
        (|records| records.retain(|r| r.round < 3), (Some(3), None)),
        (|records| records.retain(|r| r.round != 1), (Some(1), None)),
        (|records| records.retain(|r| (r.round, r.process) != (3, 4)), (Some(3), Some(4))),
        (|records| record(records, 1, 2).view = None, (Some(1), Some(2))),
        (
            |records| records.iter_mut().filter(|r| r.round == 0).for_each(|r| r.view = None),
            (Some(1), None),
        ),
        (
            |records| {
                records.retain(|r| (r.round, r.process) != (0, 6));
                record(records, 0, 0).view = Some(vec![0, 1, 2, 3, 4, 6]);
            },
            (Some(0), Some(0)),
        ),
    ];
    for (edit, place) in edits {
        let report = planted(&sync(), |_, records| edit(records));
        assert_eq!(
            (report.verdict(), places(&report, Check::Model, Undecided)[0]),
            (Undecided, place),
            "{report}"
        );
    }
    let lone = planted(&sync(), |_, records| {
        *records = (0..5).map(|process| Record::new(0, process, [0.0, 0.0])).collect()
    });
    assert!(matches!(lone.failures(), [failure] if matches!(failure.detail, Detail::NoRounds)));
}

#[test]
fn a_trace_without_views_is_checked_on_its_outcomes() {
    let bare =
        edited(&sync(), |_, records| records.iter_mut().for_each(|record| record.view = None));
    let report = certified(&bare);
    assert!(report.verdict().passes());
    assert!(
        report
            .to_string()
            .contains("left out: intersection, step, replay (the trace has no views)")
    );
    assert_eq!(
        planted(&bare, |_, records| shift_last(records, 0.8)).verdict_of(Drift),
        Some(Violated)
    );
}

#[test]
fn a_brief_report_of_a_long_trace_reads_as_the_full_one() {
    let long = executed(&Plan::new(Setting::new(4, 1, 1, Model::Sync, Rule::Deepest), 150, 1));
    let wrong = edited(&long, |_, records| nudge(record(records, 100, 0), 1.0));
    let (full, brief) = (certified(&wrong), certified_with(&wrong, Options::default().brief()));
    assert_eq!((full.rounds().len(), full.to_string()), (151, brief.to_string()));
    assert!(brief.rounds().len() < 20 && brief.to_string().contains("\n...\n99 "), "{brief}");
}

#[test]
fn a_report_is_verified_only_with_a_certificate_of_its_own_trace() {
    use crate::check::Unverified::{Missing, Rejected};
    let trace = case("async");
    assert!(certified(&trace).verify(trace.rounds()).is_ok());
    assert!(matches!(check(&trace, &Options::default()).verify(trace.rounds()), Err(Missing)));
    assert!(matches!(certified(&trace).verify(case("sync-inflated").rounds()), Err(Rejected(_))));
}

#[test]
fn a_spent_budget_leaves_its_checks_undecided_and_keeps_the_others() {
    for (n, rule, check) in
        [(7, Rule::Deepest, Intersection), (9, Rule::Mda, Replay), (9, Rule::Midextremes, Step)]
    {
        let report = certified_with(
            &honest(n, 2, 2, Model::Sync, rule),
            Options::default().with_budget(Budget::new(1)),
        );
        assert_eq!(
            (report.verdict(), report.verdict_of(check), report.ulps_needed()),
            (Undecided, Some(Undecided), None)
        );
        assert!(report.verdict_of(Contraction).unwrap().passes());
    }
}
