use super::*;

fn points(bytes: impl AsRef<[u8]>) -> Result<Vec<Vec<f64>>, ReadError> {
    let points = parse_points("file", bytes.as_ref(), NumberType::F64)?;
    Ok(points.iter().map(Point::to_floats).collect())
}

fn balls(text: &str) -> Result<Vec<Ball>, ReadError> {
    parse_balls("file", text.as_bytes(), NumberType::Exact)
}

#[test]
fn spellings_give_the_same_points() {
    for text in [
        "1.5,-2\n3,4\n",
        "1.5, -2,\n3, 4,",
        "# a comment\n 1.5   -2 // first\n3\t4 # second\n// the end\n",
        "2 2\n1.5 -2\n3 4\n",
        "Survey of 2024\n\nLat,Lon\n1.5,-2\n3,4\n",
        "Some sample points\n1.5,-2\n3,4\n",
        "Y\tX\n-2\t1.5\n4\t3\n",
        "x1,x0,remark\n-2,1.5,\n4,3,checked\n",
        ",0,1\n0,1.5,-2\n1,3,4\n",
        "Unnamed: 0,a,b\n0,1.5,-2\n1,3,4\n",
        "\"name\",\"x\",\"y\"\n\"a, \"\"b\"\"\",\"1,5\",-2\nc,3,4\n",
        "sep=;\nx;y\n1,500;-2\n;\n3;4\n",
        "3/2,-0x2\n3,4\n",
        "\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"2\",3,4\n",
        "\"V1\";\"V2\"\n\"a\";1,5;-2\n\"b\";3;4\n",
        "     x  y\n0  1.5 -2\n1  3.0  4\n",
        "# id lat lon\n7 1.5 -2\n9 3 4\n",
        "# node,y,x\n7,-2,1.5\n9,4,3\n",
        "name x y\na 1.5 -2\nb 3 4\n",
        "ClientID,x,y,weight,time\n7,1.5,-2,0.5,1.25\n9,3,4,0.5,2.5\n",
        "x,y,sensor_id\n1.5,-2,17\n3,4,17\n",
    ] {
        for bytes in encodings(text) {
            assert_eq!(points(bytes).unwrap(), [[1.5, -2.0], [3.0, 4.0]], "{text}");
        }
    }
    assert_eq!(points(b"H\xf6he\n7\n").unwrap(), [[7.0]]);
}

#[test]
fn a_first_line_is_a_size_only_if_it_matches_the_rest() {
    assert_eq!(points("1 3\n4 5 6\n").unwrap(), [[4.0, 5.0, 6.0]]);
    assert_eq!(points("2 1\n4\n5\n").unwrap(), [[4.0], [5.0]]);
    for text in ["1,2\n4,5\n", "x y\n1 2\n4 5\n"] {
        assert_eq!(points(text).unwrap(), [[1.0, 2.0], [4.0, 5.0]]);
    }
    assert_eq!(points("2 2\n4 5\n").unwrap(), [[2.0, 2.0], [4.0, 5.0]]);
    assert_error(points("2 3\n4 5 6\n"), "line 1: the first line announces 2 rows of 3");
}

#[test]
fn no_row_is_dropped_or_guessed() {
    for (text, error) in [
        ("", "file: there is no data"),
        ("x,y\n", "there is no data"),
        ("NA,NA\nNA,NA\n1,2\n", r#"line 1: "NA" is not a number"#),
        ("None\n1\n3\n", r#"line 1: "None" is not a number"#),
        ("1.0,2\n3\n", "line 2: the row has 1 cells where 2 are expected"),
        ("1.O,2\n3,4\n", r#"line 1: "1.O" is not a number"#),
        ("n/a 2\n3 4\n", "line 1: expected column names or a row of numbers"),
        ("x,y\nn/a,n/a\n3,4\n", r#"line 2: "n/a" is not a number"#),
        ("1.5,2\n#DIV/0!,4\n", r##"line 2: "#DIV/0!" is not a number"##),
        ("1.5,2\n#N/A,4\n", "line 2"),
        ("x,y\n1,2\n3,inf\n", "line 3: row 1, counting from 0, holds a NaN or an infinity"),
        ("x,y\n1,5,2,5\n", "2 column names stand above a row of 4 cells"),
        ("x\n1,5\n", "1 column names stand above a row of 2 cells"),
        ("1\n2,5\n", "line 2: expected one number"),
        ("x,y,w\n1,2,oops\n3,4,5\n", "line 3: expected text"),
        ("0,1\n0.5,1.0\n1.5,2.0\n2.5,3.0\n", "line 1: the first row may be a point or"),
        ("x,y\n\"1,234\",5\n", "may be a decimal mark or a thousands separator"),
        ("0,1,2\n50,50,50\n51,50,50\n50,52,50\n", "line 1: the first row may be a point or"),
        (
            "x,y,serial\n0.5,1.5,17\n1.5,2.5,4\n",
            r#"line 1: the column "serial" may be a coordinate"#,
        ),
        ("name,x\n#1,4\nb,1\n", "line 2: this may be a comment, or a row"),
        ("#,x,y\n-,m,m\n1,0,0\n", r#"line 2: "m" is not a number"#),
        ("k,x,y\n1,0,0\n2,4,0\n3,0,3\n", r#"the column "k" may be a coordinate"#),
        ("0,0.5,1.5\n1,1.5,2.5\n2,0.25,1.5\n", r#"the column "1" may be a coordinate"#),
        ("x,y,radius\n1,2,3\n", "a ball file, not a point file"),
    ] {
        assert_error(points(text), error);
    }
}

#[test]
fn only_a_view_may_hold_nan() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "NaN,-Infinity\n1,2\n").unwrap();
    let view = read_view(file.path(), NumberType::F64).unwrap();
    assert_eq!(view, [Point::from([f64::NAN, f64::NEG_INFINITY]), Point::from([1.0, 2.0])]);
    assert_error(read_points(file.path(), NumberType::F64), "line 1: row 0");
}

#[test]
fn balls_take_a_radius_or_its_square() {
    let ball = Ball { center: Point::from([1.0, 2.0]), radius_squared: "1/100".parse().unwrap() };
    for text in [
        "x,y,radius\n1,2,0.1\n",
        "Radius Squared;a;b\n0,01;1;2\n",
        ",y,radius_squared,x\n0,2,1/100,1\n",
        "# x y radius\n1 2 0.1\n",
        "# radius y x\n0.1 2 1\n",
        "node,x,y,radius\n7,1,2,0.1\n",
    ] {
        assert_eq!(balls(text).unwrap(), std::slice::from_ref(&ball), "{text}");
    }
    for text in ["1,2,3\n", "x,y,r\n1,2,3\n", "radius\n1\n", "x,radius,radius_squared\n1,2,4\n"] {
        assert_error(balls(text), "one column named `radius` or `radius_squared`");
    }
    assert_error(balls("x,radius\n1,0\n1,-1\n"), "line 3: the radius is negative");
    assert_error(balls("x,radius\n1,inf\n"), "line 2: row 0");
}

fn chosen(text: &str, file: PointFile) -> Result<(Vec<f64>, String), ReadError> {
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, text).unwrap();
    let values = file.read(saved.path(), Rows::Points)?;
    Ok((values.rows[0].to_floats(), crate::text::joined(values.notes)))
}

#[test]
fn every_reading_that_may_be_wrong_is_noted() {
    for (text, note) in [
        ("x,y,height\n1,2,0.5\n", r#"line 1: the coordinates are "x", "y", "height""#),
        ("id,x\n1,2\n", r#"the coordinates are "x"; left out: "id""#),
        ("1 0 0\n2 4 0\n3 0 3\n", r#"the column "1" looks like row numbers"#),
        (
            "a,b\n104,0.5\n17,1.5\n250,2.5\n",
            r#"the column "a" looks like row numbers or identifiers"#,
        ),
        ("0,1\n1,0\n0,0\n", "line 1: this row is read as a point"),
        ("0\n1.5\n2.5\n", "line 1: this row is read as a point"),
        ("2 2\n4 5\n6 7\n", "line 1: this is read as the number of rows and columns"),
        ("name,x\na,1\n# b,4\n", "line 3: skipped 1 line"),
    ] {
        let (_, notes) = chosen(text, PointFile::default()).unwrap();
        assert!(notes.contains(note), "{text}: {notes}");
    }
    assert_eq!(chosen("1,5\n4,2\n3,3\n", PointFile::default()).unwrap().1, "");
}

#[test]
fn the_user_settles_a_doubt_about_columns() {
    let text = "0,0.5,1.5\n1,1.5,2.5\n2,0.25,1.5\n";
    let with = |coordinates: &[&str], ignore: &[&str]| {
        let coordinates = coordinates.iter().map(ToString::to_string).collect();
        let ignore = ignore.iter().map(ToString::to_string).collect();
        chosen(text, PointFile { coordinates, ignore, ..PointFile::default() }).map(|found| found.0)
    };
    assert_eq!(with(&[], &["1"]).unwrap(), [0.5, 1.5]);
    assert_eq!(with(&["3", "1"], &[]).unwrap(), [1.5, 0.0]);
    assert_error(with(&["x"], &[]), r#"there is no column "x"; the columns are "1", "2", "3""#);
    let settled = chosen(text, PointFile { is_settled: true, ..PointFile::default() });
    assert_eq!(settled.unwrap().0, [0.0, 0.5, 1.5]);
}
