//! Point files and ball files.

mod doubts;
mod heading;
mod options;
mod shape;
mod sheet;

use std::path::Path;

use num_traits::Signed;

use super::error::Cause;
use super::guess::{npy::Array, npz};
use super::input::{Input, Kind};
use super::lines::Lines;
use super::{Location, Note, ReadError};
use crate::trace::limits::{Limit, check_denominator};
use crate::trace::{Ball, NumberType, Point};
pub(crate) use options::{PointFile, Rows};
use sheet::Sheet;

/// Reads a point file: at least one point, all finite and of one dimension. `-` is standard input.
pub fn read_points(path: &Path, numbers: NumberType) -> Result<Vec<Point>, ReadError> {
    Ok(PointFile::of(numbers).read(path, Rows::Points)?.rows)
}

/// Reads a point file from memory. Errors call it `name`.
pub fn parse_points(
    name: &str,
    bytes: &[u8],
    numbers: NumberType,
) -> Result<Vec<Point>, ReadError> {
    Ok(PointFile::of(numbers).values(&Input::bytes(name, bytes), Rows::Points)?.rows)
}

/// Reads a point file whose rows may hold NaN and infinities, as a faulty sender's values may.
pub fn read_view(path: &Path, numbers: NumberType) -> Result<Vec<Point>, ReadError> {
    Ok(PointFile::of(numbers).read(path, Rows::View)?.rows)
}

/// Reads a ball file: at least one ball, all finite and of one dimension. `-` is standard input.
pub fn read_balls(path: &Path, numbers: NumberType) -> Result<Vec<Ball>, ReadError> {
    Ok(PointFile::of(numbers).read_balls(path)?.0)
}

/// Reads a ball file from memory. Errors call it `name`.
pub fn parse_balls(name: &str, bytes: &[u8], numbers: NumberType) -> Result<Vec<Ball>, ReadError> {
    Ok(PointFile::of(numbers).balls(&Input::bytes(name, bytes))?.0)
}

/// The rows of a point file.
pub(crate) struct Values {
    pub rows: Vec<Point>,
    /// The type of an array's floats, if that is narrower than a double.
    #[cfg_attr(not(feature = "checker"), expect(dead_code))]
    pub narrow_type: Option<NumberType>,
    pub notes: Vec<Note>,
}

impl PointFile {
    pub fn read(&self, path: &Path, rows: Rows) -> Result<Values, ReadError> {
        self.values(&Input::path(path), rows)
    }

    pub fn read_balls(&self, path: &Path) -> Result<(Vec<Ball>, Vec<Note>), ReadError> {
        self.balls(&Input::path(path))
    }

    fn values(&self, input: &Input, rows: Rows) -> Result<Values, ReadError> {
        let Sheet { rows, narrow_type, notes, radius_squared, .. } = self.load(input, rows)?;
        match radius_squared {
            Some(_) => Err(Location::new(&input.name, None).error(Cause::UnexpectedRadius)),
            None => Ok(Values { rows, narrow_type, notes }),
        }
    }

    fn balls(&self, input: &Input) -> Result<(Vec<Ball>, Vec<Note>), ReadError> {
        let Sheet { rows, lines, radius_squared, notes, .. } = self.load(input, Rows::Points)?;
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
        Ok((rows.into_iter().zip(lines).map(ball).collect::<Result<_, _>>()?, notes))
    }

    /// Reads at least one row, of at least one number.
    fn load(&self, input: &Input, rows: Rows) -> Result<Sheet, ReadError> {
        let sheet = self.sheet(input, rows).and_then(|sheet| require_rows(sheet, rows));
        sheet.map_err(|(line, cause)| Location::new(&input.name, line).error(cause))
    }

    fn sheet(&self, input: &Input, rows: Rows) -> Result<Sheet, sheet::Fault> {
        let array = match input.open().map_err(|error| (None, error.into()))? {
            (Kind::Text, content) => return sheet::read(&input.name, Lines::new(content), self),
            (Kind::Npy, content) => Ok(content),
            (Kind::Zip, content) => {
                npz::extract(content, self.array.as_deref()).map(|found| found.0)
            }
            (Kind::Foreign(format), _) => Err(format.into()),
            (Kind::Unknown, _) => Err(Cause::Binary),
        };
        let array = array.and_then(|content| Array::new(content, Some(self.numbers)));
        array.and_then(|array| self.array_rows(input, array, rows)).map_err(|cause| (None, cause))
    }

    fn array_rows(&self, input: &Input, array: Array, rows: Rows) -> Result<Sheet, Cause> {
        if !self.coordinates.is_empty() || !self.ignore.is_empty() {
            return Err(Cause::ArrayColumns);
        }
        // OpenCV has the shapes (1, points, d) and (points, 1, d).
        let padding =
            array.shape.iter().rev().skip(2).rev().take_while(|&&length| length == 1).count();
        let first = if rows == Rows::One { 0 } else { padding + 1 };
        let layers = array.shape.iter().skip(first).filter(|&&length| length > 1).count();
        if rows != Rows::One && array.shape.len() < 2 || rows == Rows::Points && layers > 1 {
            return Err(Cause::NpyShape(array.shape, "(points, d)"));
        }
        Limit::Rows.check(array.shape[..first].last().copied().unwrap_or(1))?;
        let d = array.dimension(first)?;
        let mut sheet = Sheet { narrow_type: array.narrow_type(), ..Sheet::default() };
        if layers > 1 {
            sheet.notes.push(Note::Flattened(
                Location::new(&input.name, None),
                array.shape[first..].to_vec(),
            ));
        }
        sheet.rows = array.into_points(d, input.array_file())?;
        Ok(sheet)
    }
}

fn require_rows(sheet: Sheet, rows: Rows) -> Result<Sheet, sheet::Fault> {
    if sheet.rows.first().is_none_or(|row| row.dimension() == 0) {
        return Err((None, Cause::Empty));
    }
    check_denominator(sheet.rows.iter()).map_err(|limit| (None, limit.into()))?;
    match sheet.rows.iter().position(|row| rows == Rows::Points && !row.is_finite()) {
        Some(i) => Err((sheet.lines.get(i).copied(), Cause::NotFinite(i))),
        None => Ok(sheet),
    }
}
