//! The table of a point or ball file: what stands above it, and its rows.

use super::lines::Lines;
use super::row::{Decimals, Separator, check_width, column_name, filled_width, is_index};
use super::shape::{self, Role, looks_numeric, separator_of, uncommented};
use crate::io::error::Cause;
use crate::trace::limits::{Limit, MAX_TITLE_LINES};
use crate::trace::{NumberType, Point};

/// A cause, and the line that it is on.
type Fault = (Option<usize>, Cause);

#[derive(Default)]
pub(super) struct Sheet {
    /// The numbers of each row, without its labels, and with any radius last.
    pub(super) rows: Vec<Point>,
    /// The line of each row, if the file is text.
    pub(super) lines: Vec<usize>,
    /// If there are radii, whether they are squared.
    pub(super) radius_squared: Option<bool>,
}

/// A line that is kept for later.
struct Line {
    text: String,
    number: usize,
}

pub(super) fn read(mut lines: Lines, numbers: NumberType) -> Result<Sheet, Fault> {
    let Some((names, first)) = find_first_row(&mut lines)? else {
        return Ok(Sheet::default());
    };
    // A line `n d` is told from a point only by the rows after it.
    let announced =
        shape::announcement(&first.text).filter(|_| !names.as_ref().is_some_and(names_columns));
    let second = keep_next(&mut lines, &mut None)?;
    let sample = second.as_ref().filter(|_| announced.is_some()).unwrap_or(&first);
    let mut reader = Reader::new(names.as_ref(), sample, numbers)?;
    let fits = announced.is_none() || reader.cells(&first.text).is_ok();
    for line in [fits.then_some(&first), second.as_ref()].into_iter().flatten() {
        reader.push(&line.text, line.number)?;
    }
    while advance(&mut lines)? {
        if lines.comment().is_none() {
            reader.push(lines.text(), lines.number())?;
        }
    }
    if let Some((line, cause)) = reader.decimals.doubt() {
        return Err((Some(line), cause));
    }
    reader.judge_first_line(&first, announced, fits)
}

/// The first row, and the last line of text above it.
fn find_first_row(lines: &mut Lines) -> Result<Option<(Option<Line>, Line)>, Fault> {
    let mut above = None;
    for titles in 0.. {
        let Some(line) = keep_next(lines, &mut above)? else {
            break;
        };
        // Text under the column names is a bad row, not a second title.
        let is_below_names = above.as_ref().is_some_and(names_columns) && !names_columns(&line);
        if is_below_names || shape::is_data(&line.text) || titles == MAX_TITLE_LINES {
            return Ok(Some((above, line)));
        }
        above = Some(line);
    }
    Ok(None)
}

/// Whether `line` holds column names beyond doubt.
fn names_columns(line: &Line) -> bool {
    let roles = shape::roles(&line.text);
    let known = roles.iter().filter(|&&role| role != Role::Other).count();
    known >= 2 && (known == roles.len() || separator_of(&line.text) != Separator::Blanks)
}

fn advance(lines: &mut Lines) -> Result<bool, Fault> {
    lines.advance().map_err(|cause| (Some(lines.number()), cause))
}

/// The next line that is no comment. `numpy.savetxt` writes column names as a comment, so one that
/// names axes and a radius is put in `names`.
fn keep_next(lines: &mut Lines, names: &mut Option<Line>) -> Result<Option<Line>, Fault> {
    while advance(lines)? {
        let keep = |text: &str| Some(Line { text: text.to_owned(), number: lines.number() });
        let Some(comment) = lines.comment() else {
            return Ok(keep(lines.text()));
        };
        if let [axes @ .., Role::Radius { .. }] = &shape::roles(comment)[..]
            && names.is_none()
            && !axes.is_empty()
            && axes.iter().all(|role| role.is_axis())
        {
            *names = keep(comment);
        }
    }
    Ok(None)
}

struct Reader {
    numbers: NumberType,
    separator: Separator,
    width: usize,
    is_named: bool,
    /// The cells that hold numbers.
    columns: Vec<usize>,
    /// The cells that were taken for remarks, as the first row has no number in them.
    remarks: Vec<usize>,
    decimals: Decimals,
    /// Whether the first row is `0, 1, …` and every cell since has a decimal mark or an exponent.
    like_pandas: bool,
    sheet: Sheet,
}

impl Reader {
    /// A reader for rows like `sample`, under the last line of text above them.
    fn new(above: Option<&Line>, sample: &Line, numbers: NumberType) -> Result<Self, Fault> {
        let separator = separator_of(&sample.text);
        let row = separator
            .split(uncommented(&sample.text))
            .map_err(|cause| (Some(sample.number), cause))?;
        let width = filled_width(&row);
        let mut reader = Self {
            numbers,
            separator,
            width,
            is_named: false,
            columns: (0..width).collect(),
            remarks: Vec::new(),
            decimals: Decimals::new(separator),
            like_pandas: false,
            sheet: Sheet::default(),
        };
        if let Some(line) = above {
            reader.name_columns(&line.text, &row).map_err(|cause| (Some(line.number), cause))?;
        }
        Ok(reader)
    }

    /// Takes `text` as the names of the cells of `row`, unless it is a title.
    fn name_columns(&mut self, text: &str, row: &[&str]) -> Result<(), Cause> {
        let fits = |cells: &Vec<&str>| (self.width..=row.len()).contains(&filled_width(cells));
        let cells = self.separator.split(text).ok().filter(fits);
        let mut cells = cells.unwrap_or_else(|| shape::cells(text));
        cells.truncate(filled_width(&cells));
        if !fits(&cells) {
            // Names that do not fit the rows are no title: the separator or a column is in doubt.
            let are_names = match cells[..] {
                [name] => Role::of(&column_name(name)) != Role::Other,
                _ => {
                    separator_of(text) != Separator::Blanks
                        && !cells.iter().any(|cell| cell.contains(' '))
                }
            };
            let are_names = are_names || shape::roles(text).iter().all(|&role| role != Role::Other);
            let mismatch = Cause::ColumnNames { names: cells.len(), cells: self.width };
            return if are_names { Err(mismatch) } else { Ok(()) };
        }
        let is_from_pandas = matches!(&cells[..], ["", rest @ ..] if shape::counts_columns(rest));
        if !is_from_pandas && cells.iter().any(|cell| looks_numeric(cell)) {
            return Err(Cause::Expected("column names or a row of numbers", text.into()));
        }
        (self.width, self.is_named) = (cells.len(), true);
        let names = cells.into_iter().map(column_name).enumerate();
        let is_label =
            |name: &str| is_index(name) || matches!(name, "name" | "label" | "process" | "sender");
        let mut columns: Vec<_> = names
            .filter(|(_, name)| !is_label(name))
            .map(|(i, name)| (Role::of(&name), i))
            .collect();
        if columns.iter().any(|(role, _)| role.is_axis()) {
            let remarks = columns
                .extract_if(.., |&mut (role, i)| role == Role::Other && !looks_numeric(row[i]));
            self.remarks = remarks.map(|(_, i)| i).collect();
        }
        // Axes go by their names, unless other coordinates stand among them.
        let all_known = columns.iter().all(|&(role, _)| role != Role::Other);
        columns.sort_by_key(
            |&(role, _)| if role.is_axis() && !all_known { Role::Other } else { role },
        );
        match columns[..] {
            [.., (Role::Radius { .. }, _), _] => return Err(Cause::NoRadius),
            [.., (Role::Radius { squared }, _)] => self.sheet.radius_squared = Some(squared),
            _ => {}
        }
        self.columns = columns.into_iter().map(|(_, i)| i).collect();
        Ok(())
    }

    fn cells<'a>(&self, text: &'a str) -> Result<Vec<&'a str>, Cause> {
        let cells = self.separator.split(uncommented(text))?;
        check_width(&cells, self.width).map(|()| cells)
    }

    fn push(&mut self, text: &str, line: usize) -> Result<(), Fault> {
        let row = self.row(text, line).map_err(|cause| (Some(line), cause))?;
        self.sheet.rows.push(row);
        self.sheet.lines.push(line);
        Ok(())
    }

    fn row(&mut self, text: &str, line: usize) -> Result<Point, Cause> {
        Limit::Rows.check(self.sheet.rows.len() + 1)?;
        Limit::Dimension.check(self.columns.len())?;
        let cells = self.cells(text)?;
        if let Some(cell) = self.remarks.iter().map(|&i| cells[i]).find(|cell| looks_numeric(cell))
        {
            return Err(Cause::Expected("text, as in the first row of this column", cell.into()));
        }
        // Under a row of one cell, `1,5` may as well be two.
        if self.width == 1 && self.separator == Separator::Blanks && cells[0].contains(',') {
            return Err(Cause::Expected("one number with a decimal point", cells[0].into()));
        }
        if self.sheet.rows.is_empty() {
            self.like_pandas = shape::counts_columns(&cells);
        } else if self.like_pandas {
            self.like_pandas = cells.iter().all(|cell| cell.contains(['.', ',', 'e']));
        }
        let numbers =
            self.columns.iter().map(|&i| self.decimals.parse(cells[i], self.numbers, line));
        Point::try_collect(self.columns.len(), numbers)
    }

    /// Decides whether `first` is a point, now that the rest is known. It was read as one if it `fits`.
    fn judge_first_line(
        mut self,
        first: &Line,
        announced: Option<(usize, usize)>,
        fits: bool,
    ) -> Result<Sheet, Fault> {
        let rest = (self.sheet.rows.len() - usize::from(fits), self.columns.len());
        if let Some((rows, columns)) = announced.filter(|&size| !fits && size != rest) {
            return Err((Some(first.number), Cause::Announced { rows, columns }));
        }
        if !fits || self.is_named {
            return Ok(self.sheet);
        }
        if self.separator == Separator::Blanks {
            if announced == Some(rest) {
                self.sheet.rows.remove(0);
                self.sheet.lines.remove(0);
            }
        } else if rest.0 > 2 && self.like_pandas {
            return Err((Some(first.number), Cause::AmbiguousHeader));
        }
        Ok(self.sheet)
    }
}
