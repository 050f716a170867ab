//! The input that a target is working on, which is saved if the target fails.

use std::path::Path;
use std::sync::{Mutex, Once};
use std::{fs, io, panic};

use helly::certificate::Certificate;
use helly::trace::{Ball, Point, Trace, save_trace};
use helly::verify::{Rejection, verify_balls, verify_points, verify_trace};

/// What a certificate speaks of.
#[derive(Clone)]
pub enum Input {
    /// An execution.
    Trace(Box<Trace>),
    /// Points, or a view.
    Points(Vec<Point>),
    /// A ball family.
    Balls(Vec<Ball>),
}

static WATCHED: Mutex<Option<(&str, Input)>> = Mutex::new(None);

impl Input {
    /// From now on a panic, be it helly's or an assertion's, saves this in `artifacts/TARGET`.
    pub fn watch(&self, target: &'static str) {
        static HOOK: Once = Once::new();
        HOOK.call_once(|| {
            // libFuzzer's hook aborts, so it goes last.
            let abort = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if let Some((target, input)) =
                    WATCHED.try_lock().ok().and_then(|mut watched| watched.take())
                {
                    input
                        .save(target)
                        .unwrap_or_else(|error| eprintln!("cannot save the finding: {error}"));
                }
                abort(info);
            }));
        });
        *WATCHED.lock().unwrap() = Some((target, self.clone()));
    }

    fn save(&self, target: &str) -> io::Result<()> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("artifacts").join(target);
        fs::create_dir_all(&folder)?;
        let path = folder.join(if matches!(self, Self::Trace(_)) {
            "finding.jsonl"
        } else {
            "finding.csv"
        });
        match self {
            Self::Trace(trace) => drop(save_trace(trace, &path)?),
            Self::Points(points) => fs::write(&path, points_csv(points))?,
            Self::Balls(balls) => fs::write(&path, balls_csv(balls))?,
        }
        eprintln!("saved the finding as {}", path.display());
        Ok(())
    }

    /// Runs the verifier at the default tolerance.
    pub fn verify(&self, certificate: &Certificate) -> Result<(), Rejection> {
        match self {
            Self::Trace(trace) => verify_trace(certificate, trace, None).map(drop),
            Self::Points(points) => verify_points(certificate, points),
            Self::Balls(balls) => verify_balls(certificate, balls),
        }
    }

    /// Asserts that the verifier accepts a certificate that helly made.
    pub fn assert_certified(&self, certificate: Option<&Certificate>) {
        let certificate = certificate.expect("a certificate was asked for");
        if let Err(rejection) = self.verify(certificate) {
            panic!("a genuine certificate is rejected: {rejection}\n{certificate}");
        }
    }
}

/// A row whose cells mean the same under `f64` as in memory.
fn row(point: &Point) -> String {
    let cell = |x: helly::trace::Number| match x.to_rational().filter(|_| x.as_f64().is_none()) {
        Some(x) => format!("{}/{}", x.numer(), x.denom()),
        None => x.to_string(),
    };
    Vec::from_iter(point.coordinates().map(cell)).join(",")
}

fn axes(point: &Point) -> String {
    Vec::from_iter((0..point.dimension()).map(|axis| format!("x{axis}"))).join(",")
}

/// A point file, to be read as `f64`.
pub fn points_csv(points: &[Point]) -> String {
    points.iter().fold(axes(&points[0]) + "\n", |text, point| text + &row(point) + "\n")
}

/// A ball file, to be read as `f64`.
pub fn balls_csv(balls: &[Ball]) -> String {
    let line = |ball: &Ball| {
        format!("{},{}\n", row(&ball.center), row(&Point::from_iter([ball.radius_squared.clone()])))
    };
    balls.iter().fold(axes(&balls[0].center) + ",radius_squared\n", |text, ball| text + &line(ball))
}
