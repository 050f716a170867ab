//! `compare`.

use super::*;

const SMALL: &str = "compare --t 1 --d 1 --rounds 1 --epsilon 2";

#[test]
fn measured_columns_stay_within_the_proved_ones() {
    let study = Folder::new().helly(&format!("{SMALL} --json")).exits(0).json();
    let rows = study["rows"].as_array().unwrap();
    assert_eq!(
        ["sync", "async", "alpha"]
            .map(|table| rows.iter().filter(|row| row["table"] == table).count()),
        [9, 12, 6]
    );
    for row in rows {
        assert!(
            row["messages_per_round"].as_u64() > Some(0)
                && row["worst_validity"].as_f64() > Some(0.0),
            "{row}"
        );
        let by_axes = ["mendes-herlihy", "midmeans", "trimmed-mean", "trimmed-midpoint"];
        assert_eq!(row["coordinate_free"], !by_axes.contains(&row["rule"].as_str().unwrap()));
        assert_eq!([&row["executions"], &row["worst_rounds"]], [22, 0]);
        if let Some((above, below)) =
            row["contraction_squared"].as_str().and_then(|q| q.split_once('/'))
        {
            let bound = above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap();
            assert!(row["worst_contraction"].as_f64().unwrap().powi(2) <= bound + 1e-12, "{row}");
        }
    }
}

#[test]
fn the_tables_print_as_text_and_as_csv() {
    let folder = Folder::new();
    folder
        .helly(SMALL)
        .exits(0)
        .says("n > 7t")
        .says("/ 0.968 radius")
        .says("/ 6.325")
        .says("alpha = sqrt(3)");
    let csv = folder.helly(&format!("{SMALL} --csv")).exits(0).out;
    let records: Vec<csv::StringRecord> =
        csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!((records.len(), &records[1][5]), (27, "n > max(3, d+1)t"));
}
