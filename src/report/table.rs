//! Plain-text tables.

/// Rows as left-aligned columns, two spaces apart. Columns that are empty below the first row are left out.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let cells = |column: usize| {
        rows.iter().map(move |row| row.get(column).map_or(0, |cell| cell.chars().count()))
    };
    let widths: Vec<Option<usize>> = (0..columns)
        .map(|c| cells(c).max().filter(|_| cells(c).skip(1).any(|width| width > 0)))
        .collect();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .filter_map(|(cell, width)| width.map(|width| format!("{cell:width$}  ")));
        format!("{}\n", padded.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}
