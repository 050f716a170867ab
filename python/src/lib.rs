//! `helly._native`: the commands of [`helly::cli::host`], for the Python code in `python/helly`.

mod arrays;
mod call;
mod data;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use helly::certificate::{self, Subject};
use helly::cli::host::{self, Answer, Checked};
use helly::trace::SERVER;
use numpy::PyArray1;
use pyo3::prelude::*;

use call::{Undecided, call, call_with_rule};
use data::Data;

/// A command's text, its JSON and its certificate.
type Printed = (String, String, Option<String>);

fn printed(Answer { text, json, certificate }: Answer) -> Printed {
    (text, json, certificate)
}

/// A record's round, its process unless that is the server, its value and its view.
type Record<'py> = (usize, Option<usize>, Bound<'py, PyArray1<f64>>, Option<Vec<usize>>);

#[pyclass(frozen, module = "helly._native")]
struct Report(Arc<Checked>);

impl From<Checked> for Report {
    fn from(checked: Checked) -> Self {
        Self(checked.into())
    }
}

impl Report {
    fn call<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(&Checked) -> Result<T, host::Failed> + Send + 'static,
    ) -> PyResult<T> {
        let checked = self.0.clone();
        call(py, move || job(&checked))
    }
}

#[pymethods]
impl Report {
    fn printed(&self, py: Python) -> PyResult<Printed> {
        self.call(py, |checked| Ok(printed(checked.answer())))
    }

    fn certificate(&self, py: Python) -> PyResult<String> {
        self.call(py, Checked::certificate)
    }

    fn html(&self, py: Python) -> PyResult<String> {
        self.call(py, Checked::html)
    }

    fn data(&self, py: Python) -> PyResult<Data> {
        self.call(py, Checked::data).map(Data)
    }

    fn save_trace(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.call(py, move |checked| checked.save_trace(&path))
    }

    fn records<'py>(&self, py: Python<'py>) -> PyResult<Vec<Record<'py>>> {
        let convert = |record: helly::trace::Record| {
            let process = Some(record.process).filter(|&process| process != SERVER);
            (record.round, process, PyArray1::from_vec(py, record.value.to_floats()), record.view)
        };
        Ok(self.call(py, Checked::records)?.into_iter().map(convert).collect())
    }
}

#[pyfunction]
fn check(py: Python, data: &Data, flags: Vec<String>) -> PyResult<Report> {
    let data = data.0.clone();
    call(py, move || host::check(data, &flags)).map(Report::from)
}

#[pyfunction]
fn meb(py: Python, data: &Data, flags: Vec<String>) -> PyResult<Printed> {
    let data = data.0.clone();
    call(py, move || host::meb(&data, &flags)).map(printed)
}

#[pyfunction]
fn intersect(py: Python, data: &Data, flags: Vec<String>) -> PyResult<Printed> {
    let data = data.0.clone();
    call(py, move || host::intersect(&data, &flags)).map(printed)
}

#[pyfunction]
fn step<'py>(
    py: Python<'py>,
    data: &Data,
    flags: Vec<String>,
) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
    let data = data.0.clone();
    Ok(call(py, move || host::step(&data, &flags))?.map(|value| PyArray1::from_vec(py, value)))
}

#[pyfunction]
fn bounds(py: Python, flags: Vec<String>) -> PyResult<Printed> {
    call(py, move || host::bounds(&flags)).map(printed)
}

#[pyclass(frozen, module = "helly._native")]
struct Certificate(Arc<certificate::Certificate>);

#[pymethods]
impl Certificate {
    #[staticmethod]
    fn parse(py: Python, json: String) -> PyResult<Self> {
        call(py, move || {
            Ok(Self(certificate::Certificate::parse("the text", json.as_bytes())?.into()))
        })
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        call(py, move || Ok(Self(certificate::Certificate::read(&path)?.into())))
    }

    #[getter]
    fn speaks_of_trace(&self) -> bool {
        self.0.subject() == Subject::Trace
    }
}

#[pyfunction]
fn verify(
    py: Python,
    certificate: &Certificate,
    data: &Data,
    flags: Vec<String>,
) -> PyResult<Printed> {
    let (certificate, data) = (certificate.0.clone(), data.0.clone());
    call(py, move || host::verify(&certificate, &data, &flags)).map(printed)
}

#[pyfunction]
fn run(
    py: Python,
    rule: Option<Bound<PyAny>>,
    inputs: Option<&Data>,
    flags: Vec<String>,
) -> PyResult<Report> {
    let (inputs, is_supplied) = (inputs.map(|data| data.0.clone()), rule.is_some());
    let job = move |rule: &mut dyn helly::engine::UpdateRule| {
        host::run(is_supplied.then_some(rule), inputs.as_ref(), &flags)
    };
    call_with_rule(py, rule.as_ref(), job).map(Report::from)
}

#[pyfunction]
fn hunt(
    py: Python,
    rule: Option<Bound<PyAny>>,
    flags: Vec<String>,
) -> PyResult<(Printed, Option<Report>)> {
    let is_supplied = rule.is_some();
    let found = call_with_rule(py, rule.as_ref(), move |rule| {
        host::hunt(is_supplied.then_some(rule), &flags)
    })?;
    Ok((printed(found.answer), found.worst.map(Report::from)))
}

#[pyfunction]
fn attack(py: Python, rule: Bound<PyAny>, flags: Vec<String>) -> PyResult<Option<Report>> {
    Ok(call_with_rule(py, Some(&rule), move |rule| host::attack(rule, &flags))?.map(Report::from))
}

#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| helly::cli::run(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Certificate, Data, Report, Undecided, attack, bounds, check, command, hunt, intersect, meb,
        run, step, verify,
    };
}
