//! The verifier against certificates that are changed, and against inputs that are.

mod answer_forgeries;
mod arithmetic;
mod convex;
mod forgeries;
mod mutation;
mod oracle;
mod policy;
mod rejections;
mod servers;
mod theorems;
mod windows;

use serde_json::Value;

use crate::certificate::{Certificate, MAX_ULPS, Proof, Tolerance, Verdict};
use crate::check::tests::{case, certified, certified_with, edited, honest, nudge, record, stored};
use crate::solve::tests::{ball_family, points};
use crate::solve::{self, Options};
use crate::trace::{Ball, Header, Model, NumberType, Point, Rule, Setting, Trace};
use crate::verify::rejection::Flaw;
use crate::verify::{Rejection, verify_balls, verify_points, verify_rounds, verify_trace};

enum Input {
    /// With the tolerance that the verifier is asked for.
    Trace(Box<Trace>, Tolerance),
    Points(Vec<Point>),
    Balls(Vec<Ball>),
}

/// A true certificate, as JSON.
struct Genuine {
    input: Input,
    json: Value,
}

impl Genuine {
    fn new(input: Input, certificate: Option<&Certificate>) -> Self {
        let genuine = Self { input, json: serde_json::to_value(certificate.unwrap()).unwrap() };
        assert_eq!(genuine.reason(&genuine.json), "accepted");
        genuine
    }

    fn of_trace(trace: Trace) -> Self {
        let report = certified(&trace);
        Self::new(Input::Trace(trace.into(), Tolerance::default()), report.certificate())
    }

    fn of_step(view: &str, setting: Setting) -> Self {
        let step = solve::step(&points(view), &setting, &options()).unwrap();
        Self::new(Input::Points(points(view)), step.certificate.as_ref())
    }

    fn of_balls(rows: &str) -> Self {
        let found = solve::intersect(&ball_family(rows), &options()).unwrap();
        Self::new(Input::Balls(ball_family(rows)), found.certificate.as_ref())
    }

    fn verify(&self, certificate: &Certificate) -> Result<(), Rejection> {
        match &self.input {
            Input::Trace(trace, asked) => {
                verify_rounds(certificate, trace.header(), trace.rounds(), asked).map(drop)
            }
            Input::Points(points) => verify_points(certificate, points),
            Input::Balls(balls) => verify_balls(certificate, balls),
        }
    }

    /// `accepted`, `unreadable`, or the name of the flaw.
    fn reason(&self, json: &Value) -> String {
        let Ok(certificate) = Certificate::parse("mutant", json.to_string().as_bytes()) else {
            return "unreadable".into();
        };
        let Err(rejection) = self.verify(&certificate) else { return "accepted".into() };
        assert_explained(&rejection, json);
        match rejection.flaw() {
            Flaw::Convex(flaw) => format!("{flaw:?}"),
            Flaw::Tolerance(_) => "Tolerance".into(),
            Flaw::Allowance(_) => "Allowance".into(),
            flaw => format!("{flaw:?}"),
        }
    }
}

/// A rejection contrasts two things, in a field that the certificate has or is said to lack.
fn assert_explained(rejection: &Rejection, json: &Value) {
    let pointer = format!("/{}", rejection.field().replace(['.', '['], "/").replace(']', ""));
    let is_lacking = ["nothing", "none"].contains(&rejection.stated())
        || matches!(rejection.flaw(), Flaw::Convex(_));
    assert!(json.pointer(&pointer).is_some() || is_lacking, "{rejection}");
    assert_ne!(rejection.stated(), rejection.truth(), "{rejection}");
}

fn parsed(json: &Value) -> Certificate {
    Certificate::parse("test", json.to_string().as_bytes()).unwrap()
}

/// The reason for which the certificate is rejected once its proof is edited.
fn forged(genuine: &Genuine, edit: impl FnOnce(&mut Value)) -> String {
    let mut json = genuine.json.clone();
    edit(json["proof"].as_object_mut().unwrap().values_mut().next().unwrap());
    genuine.reason(&json)
}

fn first_finding<'a>(proof: &'a mut Value, check: &str) -> &'a mut Value {
    list(&mut proof["findings"]).iter_mut().find(|finding| finding["check"] == check).unwrap()
}

fn in_first_format(genuine: &Genuine) -> String {
    let mut json = genuine.json.clone();
    json["format"] = "helly-certificate/1".into();
    genuine.reason(&json)
}

fn list(value: &mut Value) -> &mut Vec<Value> {
    value.as_array_mut().unwrap()
}

/// The fields of a step's answer, whatever its kind.
fn answer_of(step: &mut Value) -> &mut Value {
    step["answer"].as_object_mut().unwrap().values_mut().next().unwrap()
}

/// A step of every built-in rule on [`VIEW`], in synchronous and in non-split rounds, and one
/// whose convex safe area is empty.
fn every_step() -> Vec<Genuine> {
    let models = [Model::Sync, Model::NonSplit].into_iter();
    let settings = models.flat_map(|model| crate::theory::algorithms(7, 1, 2, model));
    let empty = Setting::new(7, 3, 2, Model::Async, Rule::HullMeb);
    let settings = settings.map(|bounds| bounds.setting).filter(|setting| !setting.inflated);
    settings.chain([empty]).map(|setting| Genuine::of_step(VIEW, setting)).collect()
}

fn server(name: &str) -> Trace {
    stored("servers", name)
}

fn options() -> Options {
    Options::default().with_certificate(NumberType::Exact)
}

/// The first round of a trace.
fn first_round(trace: &Trace) -> Trace {
    edited(trace, |_, records| {
        records.retain(|record| record.round < 2);
        records.iter_mut().filter(|record| record.round == 1).for_each(|record| record.view = None);
    })
}

const VIEW: &str = "-6,7 -5,-1 -2,-3 -8,4 -8,-8 2,2 -4,-2";
/// Every two meet, the three do not, and the least inflation is irrational.
const THREE_BALLS: &str = "0,0,5 4,0,4 2,4,7";

#[test]
fn the_worked_certificate_is_what_helly_writes() {
    let page = include_str!("../../../docs/reference/worked-certificate.md");
    let block = |kind: &str| page.split_once(kind).unwrap().1.split_once("```").unwrap().0;
    let read = crate::io::parse_trace("page", block("```jsonl\n").as_bytes(), &Default::default());
    let shown: Value = serde_json::from_str(block("```json\n")).unwrap();
    assert_eq!(Genuine::of_trace(read.unwrap().0).json, shown);
}
