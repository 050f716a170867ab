//! The names of a table's columns, and which of them are coordinates.

use super::options::PointFile;
use super::shape::{self, Role, looks_numeric, separator_of};
use crate::io::error::{Cause, Found};
use crate::io::guess::row::{Separator, column_name, filled_width};

/// The first row of a table.
pub(super) struct Sample<'a> {
    pub separator: Separator,
    pub cells: Vec<&'a str>,
    /// Whether its first cell is in quotes.
    pub is_quoted: bool,
}

/// The name of each column in `text`, unless that is a title.
pub(super) fn names(text: &str, row: &Sample) -> Result<Option<Vec<String>>, Cause> {
    let width = filled_width(&row.cells);
    let fits = |cells: &Vec<&str>| (width..=row.cells.len()).contains(&filled_width(cells));
    let cells = row.separator.split(text).ok().filter(fits);
    let mut cells = cells.unwrap_or_else(|| shape::cells(text));
    cells.truncate(filled_width(&cells));
    let roles = shape::roles(text);
    let are_known = !roles.contains(&Role::Other)
        && roles.iter().any(|role| role.is_axis() || role.radius_squared().is_some());
    // R's `write.table` and pandas' `to_string` have no name above the row names.
    let is_from_r = text.trim_start().starts_with('"') && row.is_quoted;
    let is_from_pandas = row.separator == Separator::Blanks && are_known && row.cells[0] == "0";
    if cells.len() + 1 == width && (is_from_r || is_from_pandas) {
        cells.insert(0, "");
    } else if !fits(&cells) {
        // Names that do not fit the rows are no title: the separator or a column is in doubt.
        let are_words = cells.len() > 1
            && separator_of(text) != Separator::Blanks
            && !cells.iter().any(|cell| cell.contains(' '));
        let mismatch = Cause::ColumnNames { names: cells.len(), cells: width };
        return if are_known || are_words { Err(mismatch) } else { Ok(None) };
    }
    let are_numbered = matches!(&cells[..], ["", rest @ ..] if shape::counts_columns(rest));
    if !are_numbered && cells.iter().any(|cell| looks_numeric(cell)) {
        return Err(Cause::Expected("column names or a row of numbers", text.into()));
    }
    Ok(Some(cells.into_iter().map(str::to_owned).collect()))
}

/// The names in a comment, as `numpy.savetxt` writes them. They count only if they fit, and say
/// that some column is no coordinate.
pub(super) fn commented_names(comment: &str, row: &Sample) -> Option<Vec<String>> {
    let width = filled_width(&row.cells);
    let mut cells = shape::cells(comment);
    cells.truncate(filled_width(&cells));
    // The `#` may be the name of the row numbers.
    if cells.len() + 1 == width && cells.iter().all(|cell| Role::of(cell) != Role::Other) {
        cells.insert(0, "");
    }
    let roles = Vec::from_iter(cells.iter().map(|cell| Role::of(cell)));
    let is_prose = separator_of(comment) == Separator::Blanks
        && roles.first() != Some(&Role::Label)
        && !roles.iter().any(|role| role.is_axis());
    let tells = roles.iter().any(|role| !role.is_axis() && *role != Role::Other);
    let are_names = cells.len() == width && !cells.iter().any(|cell| looks_numeric(cell));
    (are_names && tells && !is_prose).then(|| cells.into_iter().map(str::to_owned).collect())
}

/// What each column is used for.
pub(super) struct Selection {
    /// Their names, or else their positions from 1.
    pub names: Vec<String>,
    pub roles: Vec<Role>,
    /// The coordinates in order, and then any radius.
    pub used: Vec<usize>,
    /// Those that were taken for remarks, as the first row has no number in them.
    pub remarks: Vec<usize>,
    /// If there are radii, whether they are squared.
    pub radius_squared: Option<bool>,
}

impl Selection {
    pub fn new(names: Option<Vec<String>>, row: &Sample, file: &PointFile) -> Result<Self, Cause> {
        let width = names.as_ref().map_or(filled_width(&row.cells), Vec::len);
        let roles = match &names {
            Some(names) => names.iter().map(|name| Role::of(name)).collect(),
            None => vec![Role::Other; width],
        };
        let names = names.unwrap_or_else(|| (1..=width).map(|i| i.to_string()).collect());
        let find = |wanted: &String| {
            let column = names.iter().position(|name| column_name(name) == column_name(wanted));
            column.ok_or_else(|| Cause::NoSuchColumn(wanted.as_str().into(), Found::of(&names)))
        };
        let ignored: Vec<usize> = file.ignore.iter().map(find).collect::<Result<_, _>>()?;
        let mut used: Vec<usize> = file.coordinates.iter().map(find).collect::<Result<_, _>>()?;
        let free = Vec::from_iter((0..width).filter(|i| !ignored.contains(i) && !used.contains(i)));
        let mut remarks = Vec::new();
        if used.is_empty() {
            (used, remarks) = coordinates(&free, &roles, row);
        }
        let mut radii = free.into_iter().filter_map(|i| Some((i, roles[i].radius_squared()?)));
        let radius = radii.next();
        if radii.next().is_some() {
            return Err(Cause::NoRadius);
        }
        used.extend(radius.map(|(i, _)| i));
        Ok(Self { names, roles, used, remarks, radius_squared: radius.map(|(_, squared)| squared) })
    }

    pub fn coordinates(&self) -> &[usize] {
        &self.used[..self.used.len() - usize::from(self.radius_squared.is_some())]
    }

    /// The coordinates, and the columns that are left out if there are any, in words.
    pub fn describe(&self) -> (String, Option<String>) {
        let mut is_used = vec![false; self.names.len()];
        self.used.iter().for_each(|&i| is_used[i] = true);
        let name = |i: usize| if self.names[i].is_empty() { "(no name)" } else { &self.names[i] };
        let ignored = Vec::from_iter((0..is_used.len()).filter(|&i| !is_used[i]).map(name));
        let used = Found::of(self.coordinates().iter().map(|&i| name(i)));
        (used.to_string(), (!ignored.is_empty()).then(|| Found::of(ignored).to_string()))
    }
}

/// Of the `free` columns, the coordinates in order, and the remarks.
fn coordinates(free: &[usize], roles: &[Role], row: &Sample) -> (Vec<usize>, Vec<usize>) {
    let has_axes = free.iter().any(|&i| roles[i].is_axis());
    let may_be_coordinate = |&i: &usize| match roles[i] {
        Role::Lettered(_) | Role::Numbered(_) | Role::Other => true,
        Role::Attribute => !has_axes,
        Role::Label | Role::Radius { .. } => false,
    };
    let is_remark =
        |&i: &usize| has_axes && roles[i] == Role::Other && !looks_numeric(row.cells[i]);
    let (remarks, mut used): (Vec<usize>, Vec<usize>) =
        free.iter().copied().filter(may_be_coordinate).partition(is_remark);
    // Axes go by their names, unless other coordinates stand among them.
    if used.iter().all(|&i| roles[i].is_axis()) {
        used.sort_by_key(|&i| roles[i]);
    }
    (used, remarks)
}
