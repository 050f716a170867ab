//! Point files and ball files.

use std::path::Path;

use num_traits::Signed;

use super::lines::Lines;
use super::npy::Array;
use super::sheet::{self, Sheet};
use crate::io::error::Cause;
use crate::io::input::{Input, Kind};
use crate::io::{Location, ReadError};
use crate::trace::limits::{Limit, check_denominator};
use crate::trace::{Ball, NumberType, Point};

/// Reads a point file: at least one point, all finite and of one dimension. `-` is standard input.
pub fn read_points(path: &Path, numbers: NumberType) -> Result<Vec<Point>, ReadError> {
    points(&Input::path(path), numbers, true)
}

/// Reads a point file from memory. Errors call it `name`.
pub fn parse_points(
    name: &str,
    bytes: &[u8],
    numbers: NumberType,
) -> Result<Vec<Point>, ReadError> {
    points(&Input::bytes(name, bytes), numbers, true)
}

/// Reads a point file whose rows may hold NaN and infinities, as a faulty sender's values may.
pub fn read_view(path: &Path, numbers: NumberType) -> Result<Vec<Point>, ReadError> {
    points(&Input::path(path), numbers, false)
}

/// The rows of a point file, which may hold NaN and infinities.
#[cfg(feature = "checker")]
pub(crate) struct Values {
    pub rows: Vec<Point>,
    /// Whether the file is an array of `f32`.
    pub is_single: bool,
}

/// [`read_view`], with the type of an array. With `one_point`, an array of one axis is a single row.
#[cfg(feature = "checker")]
pub(crate) fn read_values(
    path: &Path,
    numbers: NumberType,
    one_point: bool,
) -> Result<Values, ReadError> {
    let input = Input::path(path);
    let fail = |cause| Location::new(&input.name, None).error(cause);
    let mut is_single = false;
    if let (Kind::Npy, content) = input.open().map_err(|error| fail(error.into()))? {
        let mut array = Array::new(content).map_err(fail)?;
        is_single = array.is_f32();
        if one_point && array.shape.len() < 2 {
            array.shape = vec![1, array.shape.iter().product()];
            return Ok(Values { rows: array_rows(array).map_err(fail)?.rows, is_single });
        }
    }
    Ok(Values { rows: points(&input, numbers, false)?, is_single })
}

/// Reads a ball file: at least one ball, all finite and of one dimension. `-` is standard input.
pub fn read_balls(path: &Path, numbers: NumberType) -> Result<Vec<Ball>, ReadError> {
    balls(&Input::path(path), numbers)
}

/// Reads a ball file from memory. Errors call it `name`.
pub fn parse_balls(name: &str, bytes: &[u8], numbers: NumberType) -> Result<Vec<Ball>, ReadError> {
    balls(&Input::bytes(name, bytes), numbers)
}

fn points(input: &Input, numbers: NumberType, finite: bool) -> Result<Vec<Point>, ReadError> {
    let sheet = load(input, numbers, finite)?;
    match sheet.radius_squared {
        Some(_) => Err(Location::new(&input.name, None).error(Cause::UnexpectedRadius)),
        None => Ok(sheet.rows),
    }
}

fn balls(input: &Input, numbers: NumberType) -> Result<Vec<Ball>, ReadError> {
    let Sheet { rows, lines, radius_squared } = load(input, numbers, true)?;
    let fail = |line, cause| Location::new(&input.name, line).error(cause);
    let squared = radius_squared.filter(|_| rows[0].dimension() > 1);
    let squared = squared.ok_or_else(|| fail(None, Cause::NoRadius))?;
    let ball = |(row, line): (Point, usize)| {
        let mut center: Vec<_> = row.coordinates().collect();
        let size =
            center.pop().and_then(|size| size.to_rational()).filter(|size| !size.is_negative());
        let size = size.ok_or_else(|| fail(Some(line), Cause::NegativeRadius))?;
        let radius_squared = if squared { size } else { size.pow(2) };
        Ok(Ball { center: center.into_iter().collect(), radius_squared })
    };
    rows.into_iter().zip(lines).map(ball).collect()
}

/// Reads at least one row, of at least one number.
fn load(input: &Input, numbers: NumberType, finite: bool) -> Result<Sheet, ReadError> {
    let fail = |line, cause| Location::new(&input.name, line).error(cause);
    let sheet = match input.open().map_err(|error| fail(None, error.into()))? {
        (Kind::Text, content) => sheet::read(Lines::new(content), numbers),
        (Kind::Npy, content) => {
            Array::new(content).and_then(array_rows).map_err(|cause| (None, cause))
        }
        (Kind::Unknown, _) => Err((None, Cause::Binary)),
    };
    let sheet = sheet.map_err(|(line, cause)| fail(line, cause))?;
    if sheet.rows.first().is_none_or(|row| row.dimension() == 0) {
        return Err(fail(None, Cause::Empty));
    }
    check_denominator(sheet.rows.iter()).map_err(|limit| fail(None, limit.into()))?;
    match sheet.rows.iter().position(|row| finite && !row.is_finite()) {
        Some(i) => Err(fail(sheet.lines.get(i).copied(), Cause::NotFinite(i))),
        None => Ok(sheet),
    }
}

fn array_rows(mut array: Array) -> Result<Sheet, Cause> {
    let [count, d] = array.shape[..] else {
        return Err(Cause::NpyShape(array.shape, "(points, d)"));
    };
    Limit::Rows.check(count)?;
    Limit::Dimension.check(d)?;
    let mut sheet = Sheet::default();
    while d > 0
        && let Some(point) = array.next_point([count, 1, d])?
    {
        sheet.rows.push(point);
    }
    Ok(sheet)
}
