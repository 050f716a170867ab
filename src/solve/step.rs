//! One process's next value, for every built-in rule.

use num_rational::BigRational;

use super::memory::Answer;
use super::{Error, Options, pose};
use crate::certificate::answers::StepProof;
use crate::certificate::{Certificate, Proof, digest};
use crate::exact::big_rational;
use crate::rules::{Output, family};
use crate::trace::{Parameter, Point, Setting};

/// What a rule makes of a view.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The next value; `None` if the safe area is empty.
    pub value: Option<Value>,
    /// For the paper's rules, the depth r² of the deepest point; negative if the safe area is empty.
    pub slack: Option<BigRational>,
    /// For the paper's Algorithm 1, how many points were added to the diameter pair.
    pub iterations: Option<u32>,
    /// The certificate, if the options asked for one.
    pub certificate: Option<Certificate>,
}

/// A rule's output.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The output itself.
    Exact(Vec<BigRational>),
    /// An output that is not rational in general: that of Algorithm 1 on a view that spans the
    /// space, or of an iterative solver.
    Rounded(Vec<f64>),
}

/// The output of `setting`'s rule on `view`, which has one point for each sender. Points that are
/// not finite count as no message. The setting need not be within the rule's resilience.
/// For a rule that treats one's own value apart, that is the first point.
///
/// ```
/// use helly::solve::{Options, Value, step};
/// use helly::trace::{Model, Point, Rule, Setting};
///
/// // The view of the paper's tight example.
/// let view = [[-1.0, 0.0], [0.0, 0.0], [0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0]];
/// let setting = Setting::new(7, 2, 2, Model::Sync, Rule::default());
/// let found = step(&view.map(Point::from), &setting, &Options::default())?;
/// assert_eq!(found.value, Some(Value::Exact(vec!["1/2".parse()?; 2])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn step(view: &[Point], setting: &Setting, options: &Options) -> Result<Step, Error> {
    let problem = pose(view, setting, options.round)?;
    let is_of_balls = setting.rule.takes(Parameter::Inflation);
    let answer = if is_of_balls { Answer::Long(options) } else { Answer::Short };
    answer.require_room(view.len(), setting.d)?;
    let family = family(setting);
    let solved = family.solve(&problem, options.budget)?;
    let exact = solved.exact(&problem.space);
    let mut certificate = None;
    if let Some(numbers) = options.certify {
        let answer = family.prove(&problem, &solved, exact.as_deref(), options.budget)?;
        let proof = Proof::Step(StepProof { numbers, setting: setting.into(), answer }.into());
        certificate = Some(Certificate::new(digest::of_points(view), proof));
    }
    let value = match solved.output {
        Some(Output::Rounded(floats)) => Some(Value::Rounded(floats)),
        _ => exact.map(Value::Exact),
    };
    let slack = solved.slack.as_ref().map(big_rational);
    Ok(Step { value, slack, iterations: solved.iterations, certificate })
}
