use std::fmt::{Debug, Display};

use helly::certificate::{Certificate, Check, Verdict};
use helly::check::{Failure, Options, Report, RoundSummary, check};
use helly::trace::Trace;
use helly::{BigRational, Budget};

use crate::{Auto, one_round, ratio};

#[test]
fn an_honest_round_holds() {
    implements!(Report => Clone + Debug + Display + Auto);
    implements!(RoundSummary => Clone + Debug + Auto);
    let _: fn(&Trace, &Options) -> Report = check;
    let _: fn(&Report) -> Verdict = Report::verdict;
    let _: fn(&Report, Check) -> Option<Verdict> = Report::verdict_of;
    let _: fn(&Report) -> Option<u64> = Report::ulps_needed;
    let _: fn(&Report) -> &[Failure] = Report::failures;
    let _: fn(&Report) -> &[RoundSummary] = Report::rounds;
    let _: fn(&Report) -> Option<&Certificate> = Report::certificate;
    let _: fn(&RoundSummary) -> usize = RoundSummary::round;
    let _: fn(&RoundSummary) -> Option<BigRational> = RoundSummary::radius_squared;
    let _: fn(&RoundSummary) -> bool = RoundSummary::at_noise_floor;

    let report = check(&one_round(1.5), &Options::default());
    assert_eq!((report.verdict(), report.ulps_needed()), (Verdict::Holds, Some(0)));
    assert_eq!(report.verdict_of(Check::Replay), Some(Verdict::Holds));
    assert_eq!(report.verdict_of(Check::Agreement), None);
    assert!(report.failures().is_empty() && report.certificate().is_none());
    let [first, last] = report.rounds() else { panic!("{report}") };
    assert_eq!((first.round(), last.round()), (0, 1));
    assert_eq!(first.radius_squared(), Some(ratio("9/4")));
    assert!(!first.at_noise_floor());
}

#[test]
fn a_failure_names_its_place() {
    implements!(Failure => Clone + Debug + Display + Auto);
    fields!(Failure { check: Check, verdict: Verdict });
    fields!(Failure { round: Option<usize>, process: Option<usize> });

    let report = check(&one_round(1.75), &Options::default());
    let failure = report.failures().iter().find(|failure| failure.check == Check::Replay).unwrap();
    assert_eq!((report.verdict(), failure.verdict), (Verdict::Violated, Verdict::Violated));
    assert_eq!((failure.round, failure.process), (Some(0), Some(0)));
}

#[test]
fn options_set_the_tolerance() {
    implements!(Options => Copy + Debug + Default + Auto);
    let _: fn(Options, u64) -> Options = Options::with_ulps;
    let _: fn(Options, Budget) -> Options = Options::with_budget;
    let _: fn(Options) -> Options = Options::with_certificate;

    let trace = one_round(1.5f64.next_up());
    let options = Options::default().with_budget(Budget::new(100_000));
    assert_eq!(check(&trace, &options).verdict(), Verdict::HoldsWithinTolerance);
    assert_eq!(check(&trace, &options.with_ulps(0)).verdict(), Verdict::Violated);
}
