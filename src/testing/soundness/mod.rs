//! The verifier against certificates that are changed, and against inputs that are.

mod convex;
mod forgeries;
mod mutation;

use serde_json::Value;

use crate::certificate::{Certificate, MAX_ULPS, Proof, Verdict};
use crate::check::tests::{case, certified, edited, honest, nudge, record};
use crate::solve::tests::{ball_family, points};
use crate::solve::{self, Options};
use crate::trace::{Ball, Header, Point, Trace};
use crate::trace::{Model, NumberType, Rule, Setting};
use crate::verify::{Flaw, Rejection, verify_balls, verify_points, verify_trace};

enum Input {
    Trace(Box<Trace>),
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
        Self::new(Input::Trace(trace.into()), report.certificate())
    }

    fn of_step(view: &str, setting: Setting) -> Self {
        let step = solve::step(&points(view), &setting, &options()).unwrap();
        Self::new(Input::Points(points(view)), step.certificate.as_ref())
    }

    fn of_balls(rows: &str) -> Self {
        let found = solve::intersect(&ball_family(rows), &options()).unwrap();
        Self::new(Input::Balls(ball_family(rows)), found.certificate.as_ref())
    }

    /// `accepted`, `unreadable`, or the name of the flaw.
    fn reason(&self, json: &Value) -> String {
        let Ok(certificate) = Certificate::parse("mutant", json.to_string().as_bytes()) else {
            return "unreadable".into();
        };
        let outcome = match &self.input {
            Input::Trace(trace) => verify_trace(&certificate, trace, None).map(drop),
            Input::Points(points) => verify_points(&certificate, points),
            Input::Balls(balls) => verify_balls(&certificate, balls),
        };
        let name = |rejection: Rejection| {
            format!("{:?}", rejection.flaw).split('(').next().unwrap().to_owned()
        };
        outcome.map_or_else(name, |()| "accepted".into())
    }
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
