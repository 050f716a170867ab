//! From the rows of a view to what a rule is asked.

use super::Error;
use crate::exact::Space;
use crate::geometry::View;
use crate::rules::{Problem, family};
use crate::trace::{Parameter, Point, Setting};

/// Checks that there are points, all of one dimension, which is returned.
pub(super) fn dimension<'a>(
    points: impl IntoIterator<Item = &'a Point>,
    finite: bool,
) -> Result<usize, Error> {
    let mut d = None;
    for (row, point) in points.into_iter().enumerate() {
        let found = point.dimension();
        let expected = *d.get_or_insert(found.max(1));
        if found != expected {
            return Err(Error::Dimension { row, found, expected });
        } else if finite && !point.is_finite() {
            return Err(Error::NotFinite { row });
        }
    }
    d.ok_or(Error::Empty)
}

/// `points` has a row for each sender. Those that are not finite are no messages.
pub(crate) fn pose<'a>(
    points: &'a [Point],
    setting: &Setting,
    round: usize,
) -> Result<Problem<'a>, Error> {
    setting.validate()?;
    let &Setting { n, t, d, .. } = setting;
    let found = dimension(points, false)?;
    if found != d {
        return Err(Error::Dimension { row: 0, found, expected: d });
    } else if points.len() > n {
        return Err(Error::LongView { size: points.len(), n });
    }
    let (values, mut view) = View::of_points(points.iter().filter(|point| point.is_finite()), 0);
    let size = view.kept();
    if setting.rule.takes(Parameter::OwnValue) && !points[0].is_finite() {
        return Err(Error::NotFinite { row: 0 });
    }
    let short = Error::ShortView { size, n, t };
    let setting = setting.of_view(points.len(), size);
    setting.validate().map_err(|_| short.clone())?;
    view.drop = family(&setting).claims(&setting).subsets.droppable(&setting, size).ok_or(short)?;
    Ok(Problem { setting, round, space: Space::new(values), view })
}
