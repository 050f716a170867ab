//! The checker against the verifier, on honest, wrong and incomplete executions of every rule.
#![no_main]

use helly::Budget;
use helly::certificate::{Certificate, Tolerance, Verdict};
use helly::check::{Options, check};
use helly::trace::Trace;
use helly::verify::verify_rounds;
use helly_fuzz::{Choices, Execution, Input, execution};

libfuzzer_sys::fuzz_target!(init: helly_fuzz::use_one_thread(), |bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let (ulps, budget) = (choices.pick(&[16, 16, 16, 0, 1 << 40]), choices.pick(&[20_000, 20_000, 20_000, 0, 5, 40]));
    let Execution { trace, honest } = execution(choices);
    Input::Trace(trace.clone().into()).watch("verifier");
    let mut tolerance = Tolerance::default();
    tolerance.ulps = Some(ulps);
    let [atol, rtol] = [0; 2].map(|_| choices.pick(&["", "", "", "1e-9", "0.01"]).parse().ok());
    (tolerance.atol, tolerance.rtol) = (atol.unwrap_or_default(), rtol);
    let options = Options::default().with_tolerance(tolerance).with_budget(Budget::new(budget));
    let report = check(&trace, &options.with_certificate());
    let (verdict, context) = (report.verdict(), format!("with {tolerance:?} and --budget {budget}\n{report}"));

    let mut json = Vec::new();
    report.certificate().unwrap().write(&mut json).unwrap();
    let certificate = Certificate::parse("certificate", &json).unwrap();
    let verified = verify_rounds(&certificate, trace.header(), trace.rounds(), &tolerance);
    assert_eq!(verified.map_err(|rejection| rejection.to_string()), Ok(verdict), "{context}");
    assert_eq!(check(&trace, &options).verdict(), verdict, "without a certificate, {context}");
    assert!(!(honest && ulps >= 16 && verdict == Verdict::Violated), "a false alarm {context}");
    assert!(!verdict.passes() || is_complete(&trace), "an incomplete trace passes {context}");
});

fn is_complete(trace: &Trace) -> bool {
    let correct = Vec::from_iter(trace.header().correct());
    let rounds = Vec::from_iter(
        trace.rounds().iter().filter(|round| correct.iter().any(|&p| !round.of(p).is_empty())),
    );
    let whole = |(index, round): (usize, &&helly::trace::Round)| {
        round.index() == index && correct.iter().all(|&process| !round.of(process).is_empty())
    };
    rounds.len() >= 2 && rounds.iter().enumerate().all(whole)
}
