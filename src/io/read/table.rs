//! A trace as a CSV or TSV table.

use std::collections::{BTreeMap, BTreeSet};

use super::fields::{self, Depth, RECORD_NAMES};
use super::row::{
    Decimals, Separator, check_width, column_name, coordinate_letter, coordinate_number,
    filled_width, is_index,
};
use crate::io::error::{Cause, in_field};
use crate::io::json;
use crate::trace::{Point, Record};

/// Which column holds what.
pub(super) struct Table {
    separator: Separator,
    width: usize,
    /// The column of each of [`RECORD_NAMES`].
    fields: [Option<usize>; 6],
    weight: Option<usize>,
    coordinates: Vec<usize>,
    pub(super) decimals: Decimals,
}

impl Table {
    /// The table that `line` names the columns of, if it does.
    pub(super) fn from_names(
        line: &str,
        ignore: &BTreeSet<String>,
        ignored: &mut dyn FnMut(&str),
    ) -> Result<Option<Self>, Cause> {
        let found = Separator::ALL.into_iter().find_map(|separator| {
            let cells = separator.split(line).ok()?;
            let has = |name| cells.iter().any(|cell| cell.eq_ignore_ascii_case(name));
            // A title may well speak of rounds and processes.
            let is_prose =
                separator == Separator::Blanks && !cells[0].eq_ignore_ascii_case("round");
            (has("round") && has("process") && !is_prose).then_some((separator, cells))
        });
        let Some((separator, cells)) = found else {
            return Ok(None);
        };
        let (mut fields, mut weight) = ([None; 6], None);
        let (mut numbered, mut lettered) = (BTreeMap::new(), BTreeMap::new());
        for (column, &cell) in cells.iter().enumerate() {
            if ignore.contains(cell) {
                continue;
            }
            let name = column_name(cell);
            let earlier = if let Some(i) = RECORD_NAMES.iter().position(|&known| known == name) {
                fields[i].replace(column)
            } else if let Some(i) = coordinate_number(&name) {
                numbered.insert(i, column)
            } else if let Some(i) = coordinate_letter(&name) {
                lettered.insert(i, column)
            } else {
                // It counts only in a model that is not known yet.
                weight = weight.or((name == "weight").then_some(column));
                if !is_index(&name) {
                    ignored(cell);
                }
                None
            };
            if earlier.is_some() {
                return Err(Cause::RepeatedColumn(cell.into()));
            }
        }
        let counts_from = |first: usize, map: &BTreeMap<usize, usize>| {
            map.keys().copied().eq(first..first + map.len())
        };
        let coordinates = match (numbered.is_empty(), lettered.is_empty(), fields[5]) {
            (false, true, None) if counts_from(0, &numbered) || counts_from(1, &numbered) => {
                numbered
            }
            (true, false, None) if counts_from(0, &lettered) => lettered,
            (true, true, Some(column)) => BTreeMap::from([(0, column)]),
            _ => return Err(Cause::NoCoordinates),
        };
        Ok(Some(Self {
            separator,
            width: filled_width(&cells),
            fields,
            weight,
            coordinates: coordinates.into_values().collect(),
            decimals: Decimals::new(separator),
        }))
    }

    /// Reads a row.
    pub(super) fn record(&mut self, row: &str, line: usize, depth: Depth) -> Result<Record, Cause> {
        let cells = self.separator.split(row)?;
        check_width(&cells, self.width)?;
        let [round, process, view, to, iterations, value] =
            self.fields.map(|column| column.map(|i| cells[i]));
        // Beside decimal commas, `3,0` may be the one sender 3.
        let bare_comma = |list: &&str| list.ends_with(",0") && list.matches(',').count() == 1;
        if let Some(list) = view.into_iter().chain(to).find(bare_comma) {
            return Err(Cause::Expected("processes separated by spaces", list.into()));
        }
        let [round, process, iterations] = [round, process, iterations]
            .map(|cell| cell.map(|c| c.strip_suffix(",0").unwrap_or(c)));
        let mut record = fields::record([round, process, view, to, iterations])?;
        record.weight = depth.weight(self.weight.map(|column| cells[column]))?;
        let Some(numbers) = depth.numbers else {
            return Ok(record);
        };
        record.value = match value.filter(|cell| cell.starts_with('[')) {
            Some(list) => in_field("value", json::point(list, numbers))?,
            None => {
                let parse = |&column: &usize| self.decimals.parse(cells[column], numbers, line);
                Point::try_collect(self.coordinates.len(), self.coordinates.iter().map(parse))?
            }
        };
        Ok(record)
    }
}
