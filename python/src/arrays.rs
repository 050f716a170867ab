//! NumPy's memory as the coordinates of points.

use std::panic::AssertUnwindSafe;

use helly::cli::host::{Floats, Memory, lent_point};
use helly::trace::{Number, NumberType, Point};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// A shorter vector is copied, which costs nothing and leaves its owner free to change it.
const LEAST_LENT: usize = helly::cli::host::LONG;

/// The elements of a contiguous and aligned array.
struct Lent<T: 'static> {
    /// It is valid only while `_array` lives, and so is never handed out for longer than `self` is.
    elements: &'static [T],
    _array: AssertUnwindSafe<Py<PyAny>>,
}

impl<T: Element> Lent<T> {
    #[expect(unsafe_code)]
    fn new(array: &Bound<PyArray1<T>>) -> PyResult<Self> {
        let borrowed = array.try_readonly()?;
        let elements = borrowed.as_slice()?;
        // SAFETY: `as_slice` has checked the layout. NumPy frees or moves an array's memory only when
        // nothing else refers to it, and `_array` does. As with NumPy's own functions that release
        // the lock, the caller must not write to the array from another thread meanwhile.
        let elements = unsafe { std::slice::from_raw_parts(elements.as_ptr(), elements.len()) };
        Ok(Self { elements, _array: AssertUnwindSafe(array.clone().into_any().unbind()) })
    }
}

impl Memory for Lent<f32> {
    fn floats(&self) -> Floats<'_> {
        Floats::Single(self.elements)
    }
}

impl Memory for Lent<f64> {
    fn floats(&self) -> Floats<'_> {
        Floats::Double(self.elements)
    }
}

fn of_array<T: Element + Copy + Into<f64> + 'static>(array: &Bound<PyArray1<T>>) -> PyResult<Point>
where
    Lent<T>: Memory,
{
    let lent = Lent::new(array)?;
    Ok(match lent.elements.len() {
        0..LEAST_LENT => Vec::from_iter(lent.elements.iter().map(|&x| x.into())).into(),
        _ => lent_point(lent),
    })
}

/// The point in a vector of `float32` or `float64`, or in a list of exact numbers as text.
pub fn point(value: &Bound<PyAny>) -> PyResult<Point> {
    if let Ok(array) = value.cast::<PyArray1<f32>>() {
        return of_array(array);
    } else if let Ok(array) = value.cast::<PyArray1<f64>>() {
        return of_array(array);
    }
    let parse = |text: &String| Number::parse(text, NumberType::Exact);
    let numbers: Result<Point, _> = value.extract::<Vec<String>>()?.iter().map(parse).collect();
    numbers.map_err(|error| PyValueError::new_err(error.to_string()))
}
