//! The table of a point or ball file: what stands above it, and its rows.

use super::doubts::{self, Doubt};
use super::heading::{self, Sample, Selection};
use super::options::PointFile;
use super::shape::{self, Role, looks_numeric, separator_of, uncommented};
use crate::io::error::Cause;
use crate::io::guess::row::{Decimals, Separator, check_width};
use crate::io::lines::Lines;
use crate::io::{Location, Note};
use crate::trace::limits::{Limit, MAX_TITLE_LINES};
use crate::trace::{Number, NumberType, Point};

/// A cause, and the line that it is on.
pub(super) type Fault = (Option<usize>, Cause);

#[derive(Default)]
pub(super) struct Sheet {
    /// The numbers of each row, without its labels, and with any radius last.
    pub rows: Vec<Point>,
    /// The line of each row, if the file is text.
    pub lines: Vec<usize>,
    /// If there are radii, whether they are squared.
    pub radius_squared: Option<bool>,
    /// The type of an array's floats, if that is narrower than a double.
    pub narrow_type: Option<NumberType>,
    pub notes: Vec<Note>,
}

/// A line that is kept for later.
struct Line {
    text: String,
    number: usize,
}

/// The last line of text, and the last comment, above the first row.
#[derive(Default)]
struct Above {
    text: Option<Line>,
    comment: Option<Line>,
}

pub(super) fn read(name: &str, mut lines: Lines, file: &PointFile) -> Result<Sheet, Fault> {
    let Some((above, first)) = find_first_row(&mut lines)? else {
        return Ok(Sheet::default());
    };
    // A line `n d` is told from a point only by the rows after it.
    let announced = shape::announcement(&first.text)
        .filter(|_| !above.text.as_ref().is_some_and(names_columns));
    let second = if announced.is_some() { keep_next(&mut lines, &mut None)? } else { None };
    let mut reader = Reader::new(name, &above, second.as_ref().unwrap_or(&first), file)?;
    let is_below_names = |line: &&Line| reader.heading.is_some_and(|heading| heading < line.number);
    if let Some(comment) = above.comment.as_ref().filter(is_below_names) {
        reader.skip(&comment.text, comment.number)?;
    }
    let fits = announced.is_none() || reader.cells(&first.text).is_ok();
    for line in [fits.then_some(&first), second.as_ref()].into_iter().flatten() {
        reader.push(&line.text, line.number)?;
    }
    while advance(&mut lines)? {
        match lines.comment() {
            Some(comment) => reader.skip(comment, lines.number())?,
            None => reader.push(lines.text(), lines.number())?,
        }
    }
    if let Some((line, cause)) = reader.decimals.doubt() {
        return Err((Some(line), cause));
    }
    reader.judge_first_line(&first, announced, fits)?;
    reader.judge_columns()?;
    let empty_row = lines.empty_row.map(|line| Location::new(name, Some(line)));
    reader.sheet.notes.extend(empty_row.map(Note::EmptyRow));
    Ok(reader.finish())
}

fn find_first_row(lines: &mut Lines) -> Result<Option<(Above, Line)>, Fault> {
    let mut above = Above::default();
    for titles in 0.. {
        let Some(line) = keep_next(lines, &mut above.comment)? else {
            break;
        };
        // Text under the column names is a bad row, not a second title.
        let is_split = separator_of(&line.text) != Separator::Blanks;
        let mut names = above.text.iter().chain(above.comment.iter().filter(|_| is_split));
        let is_below_names = names.any(names_columns) && !names_columns(&line);
        let starts_with_label = |names: &Line| shape::roles(&names.text)[0] == Role::Label;
        let is_labelled = above.text.iter().chain(&above.comment).any(starts_with_label)
            && shape::is_labelled_row(&line.text);
        if is_below_names || is_labelled || shape::is_data(&line.text) || titles == MAX_TITLE_LINES
        {
            return Ok(Some((above, line)));
        }
        above.text = Some(line);
    }
    Ok(None)
}

/// Whether `line` holds column names beyond doubt.
fn names_columns(line: &Line) -> bool {
    let roles = shape::roles(&line.text);
    let known =
        roles.iter().filter(|role| role.is_axis() || role.radius_squared().is_some()).count();
    let are_all_known = !roles.contains(&Role::Other);
    known >= 2 && (are_all_known || separator_of(&line.text) != Separator::Blanks)
}

fn advance(lines: &mut Lines) -> Result<bool, Fault> {
    lines.advance().map_err(|cause| (Some(lines.number()), cause))
}

/// The next line that is no comment. Of the comments before it, `comment` keeps the last, or else
/// the one that names columns.
fn keep_next(lines: &mut Lines, comment: &mut Option<Line>) -> Result<Option<Line>, Fault> {
    while advance(lines)? {
        let keep = |text: &str| Line { text: text.to_owned(), number: lines.number() };
        match lines.comment().map(keep) {
            None => return Ok(Some(keep(lines.text()))),
            Some(_) if comment.as_ref().is_some_and(names_columns) => {}
            last => *comment = last,
        }
    }
    Ok(None)
}

struct Reader<'a> {
    name: &'a str,
    file: &'a PointFile,
    separator: Separator,
    /// The line that names the columns.
    heading: Option<usize>,
    selection: Selection,
    decimals: Decimals,
    /// If the first row is `0, 1, …`, whether every cell since has a decimal mark or an exponent.
    like_pandas: Option<bool>,
    /// The first comment that may be a row, and how many there are.
    skipped: Option<(usize, usize)>,
    sheet: Sheet,
}

impl<'a> Reader<'a> {
    /// A reader for rows like `sample`.
    fn new(
        name: &'a str,
        above: &Above,
        sample: &Line,
        file: &'a PointFile,
    ) -> Result<Self, Fault> {
        let separator = separator_of(&sample.text);
        let cells = separator.split(uncommented(&sample.text));
        let cells = cells.map_err(|cause| (Some(sample.number), cause))?;
        let row = Sample { separator, cells, is_quoted: sample.text.trim_start().starts_with('"') };
        let mut names = None;
        if let Some(Line { text, number }) = &above.text {
            names = heading::names(text, &row)
                .map_err(|cause| (Some(*number), cause))?
                .zip(Some(*number));
        }
        if let (None, Some(Line { text, number })) = (&names, &above.comment) {
            names = heading::commented_names(text, &row).zip(Some(*number));
        }
        let (names, heading) = names.unzip();
        let selection = Selection::new(names, &row, file).map_err(|cause| (heading, cause))?;
        Ok(Self {
            name,
            file,
            separator,
            heading,
            selection,
            decimals: Decimals::new(separator),
            like_pandas: None,
            skipped: None,
            sheet: Sheet::default(),
        })
    }

    fn cells<'t>(&self, text: &'t str) -> Result<Vec<&'t str>, Cause> {
        let cells = self.separator.split(uncommented(text))?;
        check_width(&cells, self.selection.names.len()).map(|()| cells)
    }

    /// A comment may be a row whose label starts with `#`.
    fn skip(&mut self, comment: &str, line: usize) -> Result<(), Fault> {
        if self.selection.used.contains(&0) || self.cells(comment).is_err() {
            return Ok(());
        } else if !comment.starts_with(' ') && !self.file.is_settled {
            return Err((Some(line), Cause::AmbiguousComment));
        }
        self.skipped.get_or_insert((line, 0)).1 += 1;
        Ok(())
    }

    fn push(&mut self, text: &str, line: usize) -> Result<(), Fault> {
        let row = self.row(text, line).map_err(|cause| (Some(line), cause))?;
        self.sheet.rows.push(row);
        self.sheet.lines.push(line);
        Ok(())
    }

    fn row(&mut self, text: &str, line: usize) -> Result<Point, Cause> {
        let cells = self.cells(text)?;
        let Selection { names, used, remarks, .. } = &self.selection;
        Limit::Rows.check(self.sheet.rows.len() + 1)?;
        Limit::Dimension.check(used.len())?;
        if let Some(cell) = remarks.iter().map(|&i| cells[i]).find(|cell| looks_numeric(cell)) {
            return Err(Cause::Expected("text, as in the first row of this column", cell.into()));
        }
        // Under a row of one cell, `1,5` may as well be two.
        if names.len() == 1 && self.separator == Separator::Blanks && cells[0].contains(',') {
            return Err(Cause::Expected("one number with a decimal point", cells[0].into()));
        }
        if self.sheet.rows.is_empty() {
            self.like_pandas = shape::counts_columns(&cells).then_some(true);
        } else if self.like_pandas == Some(true) {
            self.like_pandas = Some(cells.iter().all(|cell| cell.contains(['.', ',', 'e'])));
        }
        let number = |&i: &usize| {
            Ok(Number::parse(&self.decimals.with_point(cells[i], line)?, self.file.numbers)?)
        };
        Point::try_collect(used.len(), used.iter().map(number))
    }

    /// Decides whether `first` is a point, now that the rest is known. It was read as one if it `fits`.
    fn judge_first_line(
        &mut self,
        first: &Line,
        announced: Option<(usize, usize)>,
        fits: bool,
    ) -> Result<(), Fault> {
        let line = Some(first.number);
        let rest = (self.sheet.rows.len() - usize::from(fits), self.selection.used.len());
        if let Some((rows, columns)) = announced.filter(|&size| !fits && size != rest) {
            return Err((line, Cause::Announced { rows, columns }));
        } else if !fits || self.heading.is_some() {
            return Ok(());
        }
        let is_blank = self.separator == Separator::Blanks;
        if is_blank && announced == Some(rest) {
            self.sheet.rows.remove(0);
            self.sheet.lines.remove(0);
            self.sheet.notes.push(Note::Size(Location::new(self.name, line)));
        } else if let Some(are_floats) = self.like_pandas.filter(|_| rest.0 > 0) {
            match doubts::of_first_row(&self.sheet.rows[1..], are_floats) {
                Doubt::Grave if !is_blank && !self.file.is_settled => {
                    return Err((line, Cause::AmbiguousHeader));
                }
                _ => self.sheet.notes.push(Note::CountsColumns(Location::new(self.name, line))),
            }
        }
        Ok(())
    }

    fn judge_columns(&mut self) -> Result<(), Fault> {
        let is_chosen = !self.file.coordinates.is_empty();
        let doubt = doubts::of_columns(&self.sheet.rows, &self.selection).filter(|_| !is_chosen);
        let Some((column, doubt)) = doubt else { return Ok(()) };
        let column = self.selection.names[column].as_str().into();
        if doubt == Doubt::Grave && !self.file.is_settled {
            return Err((self.heading, Cause::AmbiguousColumn(column)));
        }
        self.sheet.notes.push(Note::CountsRows(Location::new(self.name, self.heading), column));
        Ok(())
    }

    fn finish(self) -> Sheet {
        let Self { name, heading, selection, skipped, mut sheet, .. } = self;
        let (used, ignored) = selection.describe();
        if heading.is_some() || ignored.is_some() {
            let location = Location::new(name, heading);
            sheet.notes.insert(0, Note::Coordinates { location, used, ignored });
        }
        let skipped = skipped.map(|(line, count)| (Location::new(name, Some(line)), count));
        sheet.notes.extend(skipped.map(|(first, count)| Note::Skipped { first, count }));
        Sheet { radius_squared: selection.radius_squared, ..sheet }
    }
}
