//! What a command reads, from Python's objects.

use std::path::PathBuf;

use helly::BigRational;
use helly::cli::host;
use helly::trace::{Ball, Point};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::arrays::point;

type Vector<'py> = Bound<'py, PyAny>;

fn points(vectors: &[Vector]) -> PyResult<Vec<Point>> {
    vectors.iter().map(point).collect()
}

#[pyclass(frozen, module = "helly._native")]
pub struct Data(pub host::Data);

#[pymethods]
impl Data {
    #[staticmethod]
    fn files(paths: Vec<PathBuf>) -> Self {
        Self(host::Data::Files(paths))
    }

    #[staticmethod]
    fn rounds(rounds: Vec<Vec<Vector>>) -> PyResult<Self> {
        Ok(Self(host::Data::Rounds(
            rounds.iter().map(|round| points(round)).collect::<PyResult<_>>()?,
        )))
    }

    #[staticmethod]
    fn aggregation(values: Vec<Vector>, weights: Option<Vector>, output: Vector) -> PyResult<Self> {
        let weights = weights.as_ref().map(point).transpose()?;
        Ok(Self(host::Data::Aggregation {
            values: points(&values)?,
            weights,
            output: point(&output)?,
        }))
    }

    #[staticmethod]
    fn points(vectors: Vec<Vector>) -> PyResult<Self> {
        Ok(Self(host::Data::Points(points(&vectors)?)))
    }

    /// `sizes` has the radius of each ball, or its square.
    #[staticmethod]
    fn balls(centers: Vec<Vector>, sizes: Vector, are_squared: bool) -> PyResult<Self> {
        let ball = |(center, size): (Point, helly::trace::Number)| {
            let size = size.to_rational().filter(|size| *size >= BigRational::default());
            let size =
                size.ok_or_else(|| PyValueError::new_err("a radius is negative or not finite"))?;
            Ok(Ball { center, radius_squared: if are_squared { size } else { size.pow(2) } })
        };
        let sizes = point(&sizes)?;
        let balls = points(&centers)?.into_iter().zip(sizes.coordinates()).map(ball);
        Ok(Self(host::Data::Balls(balls.collect::<PyResult<_>>()?)))
    }
}
