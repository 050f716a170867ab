use std::error::Error;

use helly::certificate::{Certificate, Subject, Verdict};
use helly::trace::{Ball, NumberType, Point, Trace};
use helly::verify::{Rejection, verify_balls, verify_points, verify_trace};
use helly::{check, solve};

use crate::{Auto, line, one_round, two_balls};

#[test]
fn a_verdict_is_proved_of_its_own_trace_only() {
    implements!(Rejection => Error + Auto);
    let _: fn(&Certificate, &Trace, Option<u64>) -> Result<Verdict, Rejection> = verify_trace;

    for (first, verdict) in [(1.5, Verdict::Holds), (1.75, Verdict::Violated)] {
        let trace = one_round(first);
        let options = check::Options::default().with_ulps(100).with_certificate();
        let report = check::check(&trace, &options);
        let certificate = report.certificate().unwrap();
        assert_eq!(verify_trace(certificate, &trace, Some(100)).unwrap(), verdict);
        assert!(verify_trace(certificate, &trace, None).is_err());
        assert!(verify_trace(certificate, &one_round(1.25), Some(100)).is_err());
    }
}

#[test]
fn an_answer_is_proved_of_its_own_input_only() {
    let _: fn(&Certificate, &[Point]) -> Result<(), Rejection> = verify_points;
    let _: fn(&Certificate, &[Ball]) -> Result<(), Rejection> = verify_balls;
    let options = solve::Options::default().with_certificate(NumberType::Exact);

    let points = line(&[0.0, 4.0]);
    let certificate = solve::enclosing_ball(&points, &options).unwrap().certificate.unwrap();
    assert_eq!(certificate.subject(), Subject::Points(NumberType::Exact));
    verify_points(&certificate, &points).unwrap();
    assert!(verify_points(&certificate, &line(&[0.0, 5.0])).is_err());

    let certificate = solve::intersect(&two_balls("1"), &options).unwrap().certificate.unwrap();
    assert_eq!(certificate.subject(), Subject::Balls(NumberType::Exact));
    verify_balls(&certificate, &two_balls("1")).unwrap();
    assert!(verify_balls(&certificate, &two_balls("9")).is_err());
}
