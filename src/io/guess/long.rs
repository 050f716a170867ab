//! The long layout, with a row for each coordinate. Its rows may come in any order, so they are
//! gathered up to the end of the input.

use std::collections::HashMap;

use super::notes::Notes;
use crate::io::Note;
use crate::io::cell::{is_nothing, sort_naturally};
use crate::io::error::{Cause, Found, in_field};
use crate::io::fields::{Entry, Fields, Take};
use crate::trace::limits::Limit;
use crate::trace::{Number, NumberType, Point};

/// The rows of one record.
struct Gathered {
    round: String,
    process: String,
    to: Option<String>,
    /// `view`, `iterations` and `weight`, which any of its rows may state.
    stated: [Option<String>; 3],
    /// The line of its first row.
    line: usize,
    /// The number and the line of each axis.
    numbers: HashMap<usize, (String, usize)>,
}

#[derive(Default)]
pub(super) struct Long {
    /// The column that names the axes.
    column: String,
    /// The order in which each axis appeared.
    axes: HashMap<String, usize>,
    records: Vec<Gathered>,
    /// Where in `records` a round, a process and its receivers are.
    places: HashMap<(String, String, Option<String>), usize>,
    /// Once the input has ended, the axes in order. It is empty if the column names no axes.
    order: Option<Vec<String>>,
    /// The line of the last record or error.
    pub line: Option<usize>,
}

impl Long {
    /// Takes in a row whose value is the `number` of the `axis` that `column` names.
    pub fn add(
        &mut self,
        row: &Fields,
        column: &str,
        axis: &str,
        number: &str,
        line: usize,
    ) -> Result<(), Cause> {
        let owned = |text: Option<&str>| text.filter(|text| !is_nothing(text)).map(str::to_owned);
        let key = (row.round.to_owned(), row.process.to_owned(), owned(row.to));
        let place = *self.places.entry(key).or_insert_with_key(|key| {
            let (round, process, to) = key.clone();
            let (stated, numbers) = Default::default();
            self.records.push(Gathered { round, process, to, stated, line, numbers });
            self.records.len() - 1
        });
        let record = &mut self.records[place];
        let stated = [("view", row.view), ("iterations", row.iterations), ("weight", row.weight)];
        for (known, (name, text)) in record.stated.iter_mut().zip(stated) {
            if owned(text).is_some_and(|text| *known.get_or_insert_with(|| text.clone()) != text) {
                return Err(Cause::RowsDiffer(name, record.line));
            }
        }
        // Tested here, where its own line is known.
        in_field("value", Number::parse(number, NumberType::F64).map_err(Cause::from))?;
        column.clone_into(&mut self.column);
        let count = self.axes.len();
        let index = *self.axes.entry(axis.to_owned()).or_insert(count);
        Limit::Dimension.check(self.axes.len())?;
        match record.numbers.insert(index, (number.to_owned(), line)) {
            Some((_, earlier)) => Err(Cause::RepeatedAxis(axis.into(), earlier)),
            None => Ok(()),
        }
    }

    /// Ends the gathering. If no record has two rows, the column is only a label.
    fn close(&mut self, notes: &mut Notes) -> Vec<String> {
        self.records.reverse();
        let first = self.records.last().map(|record| record.line);
        let column = self.column.as_str().into();
        if self.records.iter().all(|record| record.numbers.len() == 1) {
            first.inspect(|_| notes.add(first, |location| Note::IgnoredColumn(location, column)));
            return Vec::new();
        }
        let mut order = Vec::from_iter(self.axes.keys().cloned());
        sort_naturally(&mut order);
        notes.add(first, |location| Note::Gathered(location, Found::of(&order).to_string()));
        order
    }

    /// After the end of the input, hands the next record to `take`.
    pub fn next(&mut self, notes: &mut Notes, take: Take) -> Result<(), Cause> {
        if self.order.is_none() {
            self.order = Some(self.close(notes));
        }
        let Some(record) = self.records.pop() else { return Ok(()) };
        self.line = Some(record.line);
        let of_axis = |axis: &String| {
            let number = record.numbers.get(&self.axes[axis]);
            number.ok_or_else(|| Cause::MissingAxis(axis.as_str().into()))
        };
        let rows: Vec<&(String, usize)> = match self.order.as_deref().unwrap_or_default() {
            [] => record.numbers.values().collect(),
            order => order.iter().map(of_axis).collect::<Result<_, _>>()?,
        };
        let value = |numbers| {
            let parse = |(text, _): &&(String, usize)| Ok(Number::parse(text, numbers)?);
            in_field("value", Point::try_collect(rows.len(), rows.iter().map(parse)))
        };
        let [view, iterations, weight] = record.stated.each_ref().map(Option::as_deref);
        let (round, process, to) = (&*record.round, &*record.process, record.to.as_deref());
        take(Entry::Record(Fields { round, process, view, to, iterations, weight, value: &value }))
    }
}
