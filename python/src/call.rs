//! Long calls. The work runs on other threads. The calling thread waits without the interpreter
//! lock, answers Ctrl-C, and runs the user's rule, which so sees its own thread's state.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use helly::cli::host::{Failed, Worker};
use helly::engine::{RuleError, RuleFailure, Step, Update, UpdateRule};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);

pyo3::create_exception!(helly._native, Undecided, PyRuntimeError, "The work budget ran out.");

/// A step for the user's rule.
struct Question {
    /// Those of all senders, one after another.
    values: Vec<f64>,
    round: usize,
    process: usize,
    n: usize,
    t: usize,
    d: usize,
    senders: Vec<usize>,
}

impl Question {
    fn put(self, rule: &Bound<PyAny>) -> PyResult<Vec<f64>> {
        let Self { values, round, process, n, t, d, senders } = self;
        let values = PyArray1::from_vec(rule.py(), values).reshape([senders.len(), d])?;
        let output = rule.call1((values, round, process, n, t, senders))?;
        Ok(output.cast::<PyArray1<f64>>()?.readonly().as_array().to_vec())
    }
}

enum Message<T> {
    Ask(Question),
    /// `None` after a panic.
    Done(Option<T>),
}

/// The user's rule, as the worker sees it.
struct Remote<T> {
    questions: Sender<Message<T>>,
    answers: Receiver<Vec<f64>>,
}

impl<T> UpdateRule for Remote<T> {
    fn update(&mut self, step: &Step) -> Result<Update, RuleError> {
        let (n, t, d) = (step.setting.n, step.setting.t, step.setting.d);
        let (values, senders) = (step.values.concat(), step.senders.to_vec());
        let question =
            Question { values, round: step.round, process: step.process, n, t, d, senders };
        let answer = self
            .questions
            .send(Message::Ask(question))
            .ok()
            .and_then(|()| self.answers.recv().ok());
        answer
            .map(Update::from)
            .ok_or_else(|| step.error(RuleFailure::Other("the caller has left".into())))
    }
}

pub fn call<T: Send + 'static>(
    py: Python,
    job: impl FnOnce() -> Result<T, Failed> + Send + 'static,
) -> PyResult<T> {
    call_with_rule(py, None, |_| job())
}

/// An exception, be it the rule's or Ctrl-C, abandons the job and is raised as it is.
pub fn call_with_rule<T: Send + 'static>(
    py: Python,
    rule: Option<&Bound<PyAny>>,
    job: impl FnOnce(&mut dyn UpdateRule) -> Result<T, Failed> + Send + 'static,
) -> PyResult<T> {
    let ((questions, mut messages), (answer, answers)) = (channel(), channel());
    let mut remote = Remote { questions: questions.clone(), answers };
    let done = move |result| _ = questions.send(Message::Done(result));
    let _worker = Worker::start(move || job(&mut remote), done).map_err(raised)?;
    loop {
        let receiver = &mut messages;
        match (py.detach(move || receiver.recv_timeout(PATIENCE)), rule) {
            (Ok(Message::Done(Some(result))), _) => return result.map_err(raised),
            (Ok(Message::Ask(question)), Some(rule)) => _ = answer.send(question.put(rule)?),
            (Err(RecvTimeoutError::Timeout), _) => {}
            _ => {
                return Err(PyRuntimeError::new_err(
                    "the work ended in a panic, which is a bug in helly",
                ));
            }
        }
        py.check_signals()?;
    }
}

fn raised(failed: Failed) -> PyErr {
    match failed.is_undecided() {
        true => Undecided::new_err(failed.message),
        false => PyValueError::new_err(failed.message),
    }
}
