use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::path::Path;

use helly::certificate::{
    Certificate, Check, DEFAULT_ULPS, MAX_ULPS, Subject, UnreadableCertificate, Verdict,
};
use helly::check::{Options, check};
use helly::trace::NumberType;

use crate::{Auto, assert_stored_as_shown, assert_told_apart, one_round};

#[test]
fn tolerances_keep_their_values() {
    const ULPS: [u64; 2] = [DEFAULT_ULPS, MAX_ULPS];
    let [default, most] = ULPS;
    assert_eq!(default, 16);
    assert!(most >= 1 << 62);
}

#[test]
fn there_are_four_verdicts_from_best_to_worst() {
    use Verdict::{Holds, HoldsWithinTolerance, Undecided, Violated};
    implements!(Verdict => Copy + Ord + Hash + Auto);
    let _: fn(Verdict) -> bool = Verdict::passes;

    let verdicts = [Holds, HoldsWithinTolerance, Undecided, Violated];
    for verdict in verdicts {
        let (name, passes) = match verdict {
            Holds => ("holds", true),
            HoldsWithinTolerance => ("holds-within-tolerance", true),
            Undecided => ("undecided", false),
            Violated => ("violated", false),
        };
        assert_eq!((verdict.to_string().as_str(), verdict.passes()), (name, passes));
    }
    assert!(verdicts.is_sorted());
    assert_stored_as_shown(&verdicts);
}

#[test]
fn checks_keep_their_names_and_order() {
    use Check::{Agreement, Contraction, Drift, Intersection, Model, Replay, Step, Validity};
    implements!(Check => Copy + Ord + Hash + Auto);

    let checks = [Model, Intersection, Step, Replay, Contraction, Drift, Validity, Agreement];
    let names = checks.map(|check| check.to_string()).join(" ");
    assert_eq!(names, "model intersection step replay contraction drift validity agreement");
    assert!(checks.is_sorted());
    assert_stored_as_shown(&checks);
}

#[test]
fn a_certificate_survives_being_stored() {
    implements!(Certificate => Clone + Debug + Display + Auto);
    implements!(UnreadableCertificate => Error + Auto);
    implements!(Subject => Copy + Debug + Eq + Auto);
    let _: [fn(NumberType) -> Subject; 2] = [Subject::Points, Subject::Balls];
    let _: fn(&Certificate) -> Subject = Certificate::subject;
    let _: fn(&Path) -> Result<Certificate, UnreadableCertificate> = Certificate::read;
    let _: fn(&str, &[u8]) -> Result<Certificate, UnreadableCertificate> = Certificate::parse;
    let _: fn(&Certificate, &Path) -> io::Result<()> = Certificate::save;
    fn write(certificate: &Certificate, out: impl io::Write) -> io::Result<()> {
        certificate.write(out)
    }

    let report = check(&one_round(1.5), &Options::default().with_certificate());
    let (made, mut json) = (report.certificate().unwrap(), Vec::new());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace.cert.json.gz");
    write(made, &mut json).unwrap();
    made.save(&path).unwrap();
    for stored in [
        Certificate::parse("memory", &json).unwrap(),
        Certificate::read(&path).unwrap(),
        serde_json::from_slice(&json).unwrap(),
    ] {
        assert_eq!(stored.subject(), Subject::Trace);
        assert_eq!(serde_json::to_vec(&stored).unwrap(), json);
    }
    assert_told_apart(&[Certificate::parse("cut", &json[..json.len() - 1]).unwrap_err()]);
}
