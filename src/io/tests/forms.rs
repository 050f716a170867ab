//! Traces as people save them.

use std::io::Cursor;

use super::*;

const RECORDS: [&str; 3] = [
    r#"{"round":0,"process":0,"value":[1.5,-2],"view":[0,1]}"#,
    r#"{"round":0,"process":1,"value":[3,4]}"#,
    r#"{"round":1,"process":0,"value":[0.25,1000]}"#,
];

fn expected() -> Vec<Record> {
    vec![
        Record::new(0, 0, [1.5, -2.0]).with_view([0, 1]),
        Record::new(0, 1, [3.0, 4.0]),
        Record::new(1, 0, [0.25, 1000.0]),
    ]
}

fn read(bytes: impl AsRef<[u8]>, flags: &Overrides) -> Result<(Trace, String), ReadError> {
    let (trace, notes) = parse_trace("log", bytes.as_ref(), flags)?;
    Ok((trace, crate::text::joined(notes)))
}

fn mapped(columns: &[(&str, &str)]) -> Overrides {
    let columns = columns.iter().map(|&(field, name)| (field.into(), name.into())).collect();
    Overrides { columns, ..flags() }
}

#[track_caller]
fn assert_reads(text: &str, flags: &Overrides) {
    for bytes in encodings(text) {
        let (trace, _) = read(bytes, flags).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(trace.into_parts().1, expected(), "{text}");
    }
}

fn pretty(json: &str) -> String {
    serde_json::to_string_pretty(&serde_json::from_str::<serde_json::Value>(json).unwrap()).unwrap()
}

fn each(wrap: impl Fn(&str) -> String) -> String {
    RECORDS.map(wrap).join("\n") + "\n"
}

#[test]
fn objects_are_found_wherever_they_stand() {
    let array = format!("[{}]", RECORDS.join(","));
    let header = r#""format":"helly-trace/1","t":1"#;
    for text in [
        array.clone(),
        pretty(&array),
        format!("[\n{}\n]", RECORDS.join(",\n")),
        format!("[\n{}\n]", RECORDS.join("\n,\n")),
        RECORDS.concat(),
        each(pretty),
        format!(r#"{{{header},"records":{array}}}"#),
        pretty(&format!(r#"{{"header":{{{header}}},"rounds":[{array}],"lr":{{"n":0}}}}"#)),
        each(|record| format!("[12:00:01] INFO {{main}} {record} took 3 ms")),
        each(|record| format!("INFO {}", pretty(record))),
        each(|record| format!(r#"{{"level":"info","process":4711,"fields":{record}}}"#)),
        "2026 12 starting\n".repeat(150) + &each(|record| format!("{record}\nconfig {{'lr': 1}}")),
        each(|record| {
            format!("{record}\n{{\"msg\":\"sent\",\"round\":0,\"process\":0,\"peers\":[1]}}")
        }),
        each(|record| format!("{{\"msg\":\"loaded\",\"model\":\"resnet\"}}\n{record}")),
    ] {
        assert_reads(&text, &flags());
    }
}

#[test]
fn values_are_read_in_every_layout() {
    for text in [
        "round,process,view,value\n0,0,[0 1],[ 1.5 -2. ]\n0,1,,\"(3, 4)\"\n1,0,,\"c(0.25, 1e3)\"\n",
        "round,process,view,value\n0,0,\"[np.int64(0), np.int64(1)]\",\"[np.float64(1.5), np.float64(-2)]\"\n\
         0,1,,\"array([3., 4.], dtype=float32)\"\n1,0,,\"tensor([[0.25], [1000.]], device='cuda:0')\"\n",
        "round,process,view,value\n0,0,0 1,\"[ 1.5\n -2. ]\"\n0,1,,\"[[3]\n [4]]\"\n1,0,,[0.25 1000]\n",
        "round,process,1,0,view\n0,0,-2,1.5,0 1\n0,1,4,3,\n1,0,1000,0.25,\n",
        "round;process;dim;value;view\n0;0;x10;-2;0 1\n1;0;x10;1000;\n0;1;x10;4;\n0;0;x9;1,5;\n0;1;x9;3;\n1;0;x9;0,25;\n",
        "{\"round\":0,\"process\":0,\"y\":-2,\"x\":1.5,\"view\":[0,1]}\n{\"round\":0,\"process\":1,\"x0\":3,\"x1\":4}\n\
         {\"round\":1,\"process\":0,\"value\":[[0.25],[1000]],\"x\":7,\"dim\":2}\n",
    ] {
        assert_reads(text, &flags());
    }
}

#[test]
fn other_names_are_mapped() {
    let flags =
        mapped(&[("round", "step"), ("process", "node"), ("value", "w"), ("view", "heard")]);
    let table =
        "Step,node,process,w0,w1,heard\n0,0,4711,1.5,-2,0 1\n0,1,4712,3,4,\n1,0,4711,0.25,1000,\n";
    let json = each(|record| {
        record.replace("round", "step").replace("process", "node").replace("value", "w")
    });
    for text in [table, &json] {
        assert_reads(text, &flags);
    }
    assert_error(
        read(table, &mapped(&[])),
        r#"only "Step", "node", "process", "w0", "w1", "heard"; if they have other names, give --column"#,
    );
    assert_error(
        read(json, &mapped(&[])),
        r#"line 1: the record has no `round`, only "step", "node", "w", "view""#,
    );
}

#[test]
fn skipped_lines_are_counted() {
    let text = format!("starting\n{}{{\"msg\":\"done\"}}\nbye\n", each(str::to_owned));
    let (_, notes) = read(text, &flags()).unwrap();
    assert!(notes.contains("log, line 1: skipped 3 lines that are no records"), "{notes}");
}

#[test]
fn a_record_is_never_skipped_wherever_it_is_cut() {
    let record = r#"{"round":1,"process":1,"value":[5,6]}"#;
    let heads = (1..record.len()).map(|end| &record[..end]);
    let tails = (1..record.len() - 1).map(|start| &record[start..]);
    for piece in heads.chain(tails) {
        for prefix in ["", "12:00 INFO "] {
            let text =
                [RECORDS[0], piece, RECORDS[1], RECORDS[2]].map(|line| format!("{prefix}{line}\n"));
            let error = read(text.concat(), &flags()).map(drop).expect_err(piece);
            assert_eq!(error.location().line, Some(2), "{error}");
        }
    }
    let whole = pretty(&format!("[{}]", RECORDS.join(",")));
    assert!((1..whole.len()).all(|end| read(&whole[..end], &flags()).is_err()));
}

#[test]
fn what_may_be_a_damaged_record_is_refused() {
    let labelled = r#"{"event":"state","round":2,"process":0,"value":[1,2]}"#;
    let lacking = r#"{"event":"state","round":2,"process":1}"#;
    for (line, error) in [
        (r#"{"level":"info","round":1,"process":1}"#, "line 4: the record has no `value`"),
        (r#"{"rnd":1,"node":1,"value":[1,2]}"#, "line 4: the record has no `round`"),
        (r#"{"msg":"state","round":1,"process":1,"valeu":[1,2]}"#, "the record has no `value`"),
        (&format!("{labelled}\n{lacking}"), "line 5: the record has no `value`"),
        (&format!("{lacking}\n{labelled}"), r#"line 5: an earlier event "state" lacks a field"#),
        (r#"{"epsilon":0.1}"#, "the record has no `round`"),
        ("INFO {'round': 1, 'process': 1, 'value': [1, 2]}", "log json.dumps(record)"),
        (r#"{"log":"{\"round\":1,\"process\":1,\"value\":[1,2]}"}"#, "inside a string"),
        ("{oops", "line 4: invalid JSON at column 2"),
        ("1,1,0.5,0.5", "may be what is left of a record"),
        (
            "{\n \"round\": 1,\n \"process\" 1\n}",
            "line 6: invalid JSON at column 12: expected a colon",
        ),
        (
            "[\n{\"round\":1,\"process\":1,\"value\":[1,2]},\n{\"round\":2}\n,7]",
            "line 7: invalid JSON",
        ),
        (r#"{"round":{"0":1},"process":{"0":1},"value":{"0":[1,2]}}"#, "orient=\"records\""),
    ] {
        assert_error(read(each(str::to_owned) + line, &flags()), error);
    }
}

#[test]
fn doubtful_cells_and_rows_are_refused() {
    for (rows, error) in [
        ("value\n0,0,[1. 2. ... 9.]", "stands for numbers that were not printed"),
        ("value\n0,0,\"[1,5 2,5]\"", "expected a list of numbers"),
        ("value\n0,0,\"[1,,2]\"", "expected a list of numbers"),
        ("value\n0,0,[1 2", "expected a list of numbers"),
        ("value\n0,0,(0.5)", "expected a list of numbers"),
        ("value\n0,0,sqrt(2)", "expected a list of numbers"),
        ("value\n0,0,\"[1, 2\n0,1,\"[1, 2]\"", "line 2: a quoted cell does not end"),
        (
            "dim,value\n0,0,x,1\n0,0,y,1\n0,1,x,1",
            r#"line 4: this record has no row for the coordinate "y""#,
        ),
        (
            "dim,value\n0,0,x,1\n0,0,x,2",
            r#"line 3: the coordinate "x" of this record is in line 2 too"#,
        ),
        ("dim,value,view\n0,0,x,1,0\n0,0,y,2,0 1", "line 3: `view` differs from that in line 2"),
        ("dim,value\n0,0,x,1\n0,0,y,oops", "line 3: in `value`"),
        ("loss,acc\n0,0,1,1", r#"no `value`, only "round", "process", "loss", "acc""#),
    ] {
        assert_error(read(format!("round,process,{rows}\n"), &flags()), error);
    }
    let nested = format!("round,process,value\n0,0,{}", "[".repeat(100_000));
    assert_error(read(nested, &flags()), "nesting is beyond the limit");
}

#[test]
fn names_are_numbered_as_people_count() {
    let table =
        "round,process,view,x\n0,node 10,\"['node 2', 'node 10']\",1\n0,node 2,,2\n0,Zoë,,3\n";
    let faulty = |names: &[&str], n| Overrides {
        faulty_names: names.iter().map(ToString::to_string).collect(),
        n,
        ..flags()
    };
    let (trace, _) = read(table, &faulty(&["node 10"], None)).unwrap();
    let header = trace.header();
    assert_eq!(
        [0, 1, 2].map(|process| header.name_of(process).unwrap()),
        ["Zoë", "node 2", "node 10"]
    );
    assert_eq!(
        (header.faulty.clone(), trace.rounds()[0].of(2)[0].view.clone()),
        ([2].into(), Some(vec![1, 2]))
    );
    let strict = Overrides { strict: true, ..Overrides::default() };
    assert_eq!(read(written(&trace, Format::JsonLines), &strict).unwrap().0, trace);

    assert_error(read(table, &faulty(&["node 3"], None)), r#"no process is called "node 3""#);
    assert_eq!(read(table, &faulty(&["node 3"], Some(4))).unwrap().0.header().faulty, [2].into());
    assert_error(
        read(table, &Overrides { faulty: Some([2].into()), ..flags() }),
        r#"no process is called "2""#,
    );
    assert_error(
        read("round,process,x\n0,0,1\n0,1O,1\n", &flags()),
        "line 3: in `process`: expected a number",
    );

    let large = "{\"n\":2,\"faulty\":[50052]}\n{\"round\":0,\"process\":50052,\"value\":1}\n{\"round\":0,\"process\":50051,\"value\":1}";
    assert_eq!(read(large, &flags()).unwrap().0.header().faulty, [1].into());
}

#[test]
fn the_strict_reader_takes_what_helly_writes_and_guesses_nothing() {
    let strict = Overrides { strict: true, ..Overrides::default() };
    let (trace, _) = read(each(str::to_owned), &flags()).unwrap();
    let plain = String::from_utf8(written(&trace, Format::JsonLines)).unwrap();
    assert_eq!(read(&plain, &strict).unwrap().0, trace);
    for (text, error) in [
        (plain.replace('\n', "\nINFO "), "line 2: invalid JSON"),
        (plain.replace("\"view\"", "\"View\""), r#"line 2: the field "View" is unknown"#),
        (plain.replace("\"t\":", "\"seed\":1,\"t\":"), r#"line 1: the field "seed" is unknown"#),
        (plain.replace("\"n\":2,", ""), "--strict assumes nothing, but n = 2 is taken"),
        (plain.replace("[3.0,4.0]", "[[3.0,4.0]]"), "a flat list of numbers"),
    ] {
        assert_error(read(text, &strict), error);
    }
    assert_error(read(std::fs::read(sample("f64.npy")).unwrap(), &strict), "only plain JSON Lines");
}

fn array(descr: &str, is_fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape})}}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn values(bytes: &[u8], flags: &Overrides) -> Result<Vec<Vec<f64>>, ReadError> {
    let (_, records) = read(bytes, flags)?.0.into_parts();
    Ok(records.iter().map(|record| record.value.to_floats()).collect())
}

#[test]
fn layers_and_half_floats_are_read_in_c_order() {
    let layered = [[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [6.0, 7.0, 8.0, 9.0, 10.0, 11.0]];
    let in_c = array("|u1", false, "1, 2, 2, 3", &Vec::from_iter(0..12));
    let in_fortran = array("|u1", true, "1, 2, 2, 3", &[0, 6, 3, 9, 1, 7, 4, 10, 2, 8, 5, 11]);
    for bytes in [in_c, in_fortran] {
        assert_eq!(values(&bytes, &flags()).unwrap(), layered);
    }
    let half = array("<f2", false, "1, 2, 1", &[0x00, 0x3e, 0x01, 0x80]);
    assert_eq!(values(&half, &flags()).unwrap(), [[1.5], [-2f64.powi(-24)]]);
    assert_eq!(read(half, &flags()).unwrap().0.header().numbers, NumberType::F16);
    let brain = array("<V2", false, "1, 2, 1", &[0xc0, 0x3f, 0x00, 0xc0]);
    assert_error(values(&brain, &flags()), "give --numbers bf16");
    let flags = Overrides { numbers: Some(NumberType::Bf16), ..flags() };
    assert_eq!(values(&brain, &flags).unwrap(), [[1.5], [-2.0]]);
}

#[test]
fn a_decimal_is_rounded_to_a_half_float_only_once() {
    let half = |text| Number::parse(text, NumberType::F16).unwrap().to_f64();
    // 2049 is the tie between 2048 and 2050, and the nearest double to all three.
    let near = ["2048.9999999999999999999", "2049", "-2049.0000000000000000001"];
    assert_eq!(near.map(half), [2048.0, 2048.0, -2050.0]);
}

#[test]
fn an_archive_gives_one_array_or_says_why_not() {
    let [a, b] = [1, 2].map(|x| array("|u1", false, "1, 2, 1", &[x, x]));
    let both = archive(&[("a.npy", &a), ("b.npy", &b)]);
    assert_error(values(&both, &flags()), r#"holds the arrays "a", "b"; choose one"#);
    assert_eq!(values(&both, &mapped(&[("value", "b")])).unwrap(), [[2.0]; 2]);
    let (trace, _) = read(archive(&[("views.npy", &a), ("values.npy", &b)]), &flags()).unwrap();
    assert_eq!(trace.header().near_misses, ["views".to_owned()].into());

    let one = archive(&[("a.npy", &a)]);
    assert!((4..one.len()).all(|end| values(&one[..end], &flags()).is_err()));
    for at in 0..one.len() {
        let mut damaged = one.clone();
        damaged[at] ^= 4;
        assert!(
            values(&damaged, &flags()).is_err()
                || values(&damaged, &flags()).unwrap() == [[1.0]; 2]
        );
    }
    let bomb = archive(&[("a.npy", &vec![0; 33 << 20])]);
    assert_error(values(&bomb, &flags()), "expands beyond the limit");
    assert_error(values(&archive(&[("a.npy", &one)]), &flags()), "header is malformed");
}

#[test]
fn a_foreign_format_is_named_with_its_remedy() {
    for (bytes, name, remedy) in [
        (b"PAR1\x15\x04".to_vec(), "Parquet", "read_table"),
        (b"\x80\x04\x95".to_vec(), "pickle", "read_pickle"),
        (b"\xd0\xcf\x11\xe0".to_vec(), "spreadsheet", "read_excel"),
        (archive(&[("xl/workbook.xml", b"")]), "spreadsheet", "read_excel"),
        (archive(&[("model/data.pkl", b"")]), "PyTorch", "numpy.save"),
        (array("|O", false, "2,", b""), "pickled objects", "numpy.stack"),
    ] {
        for word in [name, remedy] {
            assert_error(read(&bytes, &flags()), word);
            assert_error(parse_points("file", &bytes, NumberType::F64), word);
        }
    }
}
