use super::*;

const HEADER: &str =
    r#"{"format":"helly-trace/1","n":3,"t":1,"d":2,"model":"sync","rule":"deepest","faulty":[2]}"#;

/// The trace that every accepted spelling below stands for.
fn expected() -> Trace {
    let header = Header::new(Setting::new(3, 1, 2, Model::Sync, Rule::Deepest), [2]);
    let records = [
        Record::new(0, 0, [1.5, -2.0]).with_view([0, 2]),
        Record::new(0, 2, [f64::NAN, 4.0]),
        Record::new(1, 0, [0.25, 1000.0]),
    ];
    Trace::new(header, records).unwrap()
}

fn parse(text: &str, flags: &Overrides) -> Result<(Trace, Vec<Note>), ReadError> {
    parse_trace("log", text.as_bytes(), flags)
}

fn under_header(records: &str) -> Result<(Trace, Vec<Note>), ReadError> {
    parse(&format!("{HEADER}\n{records}\n"), &Overrides::default())
}

fn notes(result: Result<(Trace, Vec<Note>), ReadError>) -> Vec<String> {
    result.unwrap().1.iter().map(Note::to_string).collect()
}

#[test]
fn json_spellings_give_one_trace() {
    let plain = r#"{"round":0,"process":0,"value":[1.5,-2],"view":[0,2]}
{"round":0,"process":2,"value":[NaN,4]}
{"round":1,"process":0,"value":[0.25,1e3]}"#;
    let loose = r#" { "Round": 1.0, "PROCESS": "0", "value": [ "1/4", "0x3e8" ], "view": null }
# helly-trace/1 n=9
{"value":[null,4],"round":0,"process":2,"time":17.5,"extra":{"a":["]\"",{}]}}
{"r\u006fund":0,"process":0,"value":["3\/2",-2.0],"view":[2, 0]}"#;
    let flags =
        Overrides { ignore: ["time".into(), "extra".into()].into(), ..Overrides::default() };
    for text in [format!("{HEADER}\n{plain}"), format!("{loose}\n{HEADER}\n{HEADER}\n")] {
        for bytes in encodings(&text) {
            assert_eq!(parse_trace("log", &bytes, &flags).unwrap(), (expected(), vec![]));
        }
    }
}

#[test]
fn table_spellings_give_one_trace() {
    let flags =
        Overrides { n: Some(3), rule: Some(Rule::Deepest), faulty: Some([2].into()), ..flags() };
    for text in [
        "round,process,view,x0,x1\n0,0,0 2,1.5,-2\n0,2,,NaN,4\n1,0,,0.25,1000\n",
        "Run 7, by round and process\n,,\nRound\tProcess\tY\tX\tView\n0\t0\t-2\t1.5\t0 2\n0\t2\t4\tnan\t\n1\t0\t1000\t0.25\t\n",
        ",round,process,view,x1,x2\n0,0.0,0,\"[0, 2]\",1.5,-2\n1,0.0,2,NaN,NaN,4\n2,1.0,0,NaN,0.25,1000\n",
        "sep=;\nround;process;view;x0;x1;\n0;0;0 2;1,500;-2;\n0;2;;NaN;4;\n;;;;;\n1;0;;0,25;1000;\n",
        "round,process,value,view\n0,0,\"[1.5, -2]\",0 2\nround,process,x0,x1\n1,0,0.25,1000\n0,2,NaN,4\n",
        "# round process view x0 x1\n0e+00 0 \"0 2\" 1.5 -2\n0 2 nan nan 4\n1 0 nan 0.25 1000\n",
    ] {
        for bytes in encodings(text) {
            assert_eq!(parse_trace("log", &bytes, &flags).unwrap(), (expected(), vec![]), "{text}");
        }
    }
}

#[test]
fn bad_records_are_placed_and_explained() {
    let record = |fields: &str| format!(r#"{{"round":0,"process":2,"value":[1,2]{fields}}}"#);
    let correct = r#"{"round":0,"process":0,"value":[1,2]}"#;
    for (records, error) in [
        (record(r#","view":[1,0,1]"#), "line 2: round 0, process 2: the view lists sender 1 twice"),
        (record(r#","view":[4]"#), "process 4 does not exist, as n = 3"),
        (record(r#","view":[0.5]"#), "in `view`: expected a whole number"),
        (record(r#","view":1"#), "in `view`: expected a list of senders"),
        (record(r#","round":1"#), r#"the field "round" appears twice"#),
        (record(r#","a":1,"a":1"#), r#"the field "a" appears twice"#),
        (record(","), "invalid JSON at column 38"),
        (record("") + &correct[1..], "may be what is left of a record"),
        (record(&format!(r#","a":{}"#, "[".repeat(100_000))), "nesting is beyond the limit"),
        (record("").replace("[1,2]", "[1]"), "the value has 1 coordinates, but d = 2"),
        (record("").replace("[1,2]", "[1,,2]"), r#"in `value`: "" is not a number"#),
        (record("").replace("[1,2]", "[1 2]"), r#""1 2" is not a number"#),
        (record("").replace("[1,2]", "[[1,{}]]"), r#""{}" is not a number"#),
        (
            record("").replace("value", "vlaue"),
            r#"the record has no `value`, only "round", "process", "vlaue""#,
        ),
        (record("").replace(":0", ":-1"), "in `round`: expected a whole number"),
        (record("").replace(":0", ":1000001"), "round number is beyond the limit"),
        (correct.replace('}', r#","to":[1]}"#), "list it under `faulty`"),
        (format!("{correct}\n{correct}"), "line 3: round 0, process 0: a second record"),
        (format!("{correct}\n{}\n{correct}", record("")), "(the other record is in log, line 2)"),
        (record(r#","to":[0,1]"#) + "\n" + &record(r#","to":[1]"#), "receiver 1 is listed twice"),
        (record(r#","to":[0]"#) + "\n" + &record(""), "a second record"),
        (
            HEADER.replace("\"t\":1", "\"t\":0"),
            "line 2: this header has t = 0, but an earlier one has 1",
        ),
    ] {
        assert_error(under_header(&records), error);
    }
}

#[test]
fn a_json_line_cut_anywhere_is_an_error() {
    let line = r#"{"round":0,"process":0,"view":[0,1],"value":["1/3",2.5]}"#;
    for end in 1..line.len() {
        assert_error(under_header(&line[..end]), "line 2: the line ends inside its JSON object");
    }
}

#[test]
fn bad_headers_are_explained() {
    for (from, to, error) in [
        ("trace/1", "trace/2", "this version of helly reads helly-trace/1"),
        ("\"n\":3", "\"n\":1000000000000", "processes is beyond the limit of 10000"),
        ("\"n\":3", "\"n\":0", "n must be at least 1"),
        ("\"d\":2", "\"d\":0", "d must be at least 1"),
        ("\"d\":2", "\"d\":1e9", "the dimension is beyond the limit"),
        ("\"t\":1", "\"t\":3", "t = 3 must be less than n = 3"),
        ("\"t\":1,", "", "no header states `t`; give it with --t"),
        ("\"model\":\"sync\",", "", "give it with --model"),
        ("sync", "non-split", "goes with the rules midextremes and custom"),
        ("[2]", "2", "in `faulty`: expected a list of processes"),
        ("[2]", "[2,2]", "process 2 is listed twice"),
        ("[2]", "[4]", "the faulty process 4 does not exist"),
        ("deepest\"", r#"mda","inflated":true"#, "can be inflated, not mda"),
        ("}", r#","inflated":1}"#, "expected true or false"),
        ("}", r#","validity":2}"#, "deepest has such a claim of its own"),
        ("}", r#","epsilon":1e999999999}"#, "the exponent is beyond the limit"),
    ] {
        assert_error(parse(&HEADER.replace(from, to), &Overrides::default()), error);
    }
}

#[test]
fn bad_tables_are_explained() {
    for (text, error) in [
        ("", "log: there is no data"),
        ("0,0,1.5\n", "line 1: found neither"),
        ("0,0,1.5\nround,process,x0\n0,1,2\n", "line 1: found neither"),
        ("a title\n", "line 1: found neither"),
        ("\u{7f}ELF\0\0", "not UTF-8 or UTF-16 text"),
        ("round,process,x0,x2\n", "without a gap"),
        ("round,process,x0,X0\n", r#"the column "X0" appears twice"#),
        ("round,process,x0,x1\n0,0,1\n", "line 2: the row has 3 cells where 4 are expected"),
        ("round,process,x0,x1\n0,0,1,5,2\n", "the row has 5 cells"),
        ("round,process,x0,x1\n0,0,1,\n", "a coordinate is empty"),
        ("round,process,x0,view\n0,0,1,\"0 1", "does not end with its quote"),
        ("round,process,x0\n0,0,1\n#REF!,1,1\n", "line 3: in `round`"),
        ("round;process;x0\n0;0;1,5\n0;1;1.234\n", "line 3: \"1.234\" has another decimal mark"),
        ("round\tprocess\tx0\n0\t0\t7\n0\t1\t1,234\n", "line 3: the comma in \"1,234\" may be"),
        ("round,process,x0\n0,1,1\n0,2,1\n", "give --n 2 if processes count from 1, or --n 3"),
    ] {
        assert_error(parse(text, &flags()), error);
    }
}

#[test]
fn numbering_from_one_needs_a_process_n() {
    let from_one = HEADER.replace("[2]", "[3]")
        + r#"
{"round":1,"process":1,"value":[1.5,-2],"view":[1,3]}
{"round":1,"process":3,"value":[NaN,4]}
{"round":2,"process":1,"value":[0.25,1000]}"#;
    let shifted = (expected(), vec![Note::ProcessesFromOne, Note::RoundsFromOne]);
    assert_eq!(parse(&from_one, &Overrides::default()).unwrap(), shifted);
    let mixed = from_one.replace("[1,3]", "[0,3]");
    assert_error(parse(&mixed, &Overrides::default()), "process 3 does not exist");

    let (trace, notes) =
        under_header(r#"{"round":2,"process":1,"value":[1,2],"view":[1,2]}"#).unwrap();
    assert_eq!(trace.into_parts().1, [Record::new(2, 1, [1.0, 2.0]).with_view([1, 2])]);
    assert_eq!(notes, []);
}

#[test]
fn flags_override_the_header_with_a_note() {
    let header = HEADER.replace(r#""deepest""#, r#""adaptive","inflated":true"#);
    let flags = Overrides { rule: Some(Rule::Mda), ..flags() };
    assert_eq!(
        notes(parse(&header, &flags)),
        [
            "the header's `inflated` is dropped and not checked, as mda takes none here",
            "a flag overrides the header: rule is mda, not adaptive"
        ]
    );
    let flags = Overrides { inflated: Some(true), ..flags };
    assert_error(parse(&header, &flags), "can be inflated, not mda");
}

#[test]
fn what_is_ignored_or_assumed_is_noted() {
    let header = HEADER.replace('}', r#","epsilom":1,"seed":4,"rounds":2}"#);
    assert_eq!(
        notes(parse(&header, &flags())),
        [
            r#"log, line 1: "epsilom" is unknown and ignored; did you mean `epsilon`?"#,
            r#"log, line 1: the field "seed" is ignored"#,
            r#"log, line 1: the field "rounds" is ignored"#
        ]
    );
    assert_eq!(
        notes(parse("round,process,veiw,loss,value\n0,0,,9,1\n0,1,,9,2.5", &flags())),
        [
            r#"log, line 1: "veiw" is unknown and ignored; did you mean `view`?"#,
            r#"log, line 1: the column "loss" is ignored"#,
            "log, line 3: the last row has no line end, so it may be cut short",
            "no rule is named, so deepest is assumed; name the trace's own with --rule",
            "n = 2 is taken from the records; give --n if there are processes that left none"
        ]
    );
}

#[test]
fn decimals_that_no_f32_prints_refute_the_header() {
    let read = |process: usize, output: &str, numbers| {
        let header = HEADER.replace('}', r#","numbers":"f32"}"#);
        let input = r#"{"round":0,"process":0,"value":[0.1,0]}"#;
        let output = format!(r#"{{"round":1,"process":{process},"value":[0.1,{output}]}}"#);
        let flags = Overrides { numbers, ..Overrides::default() };
        let (trace, notes) = parse(&format!("{header}\n{input}\n{output}\n"), &flags).unwrap();
        (trace.header().numbers, notes.len())
    };
    assert_eq!(read(0, "0.3333333333333333", None), (NumberType::F64, 1));
    let believed = (NumberType::F32, 0);
    assert_eq!(read(0, "0.3333333432674408", None), believed);
    assert_eq!(read(0, r#""0x1.5555555555555p-2""#, None), believed);
    assert_eq!(read(2, "0.3333333333333333", None), believed);
    assert_eq!(read(0, "0.3333333333333333", Some(NumberType::F32)), believed);
}

#[test]
fn the_header_is_refuted_in_any_order_of_the_records() {
    let record = |round: usize, process: usize| {
        let x = if round == 0 || process == 2 { "0.5" } else { "0.3333333333333333" };
        format!(r#"{{"round":{round},"process":{process},"value":[{x},0]}}"#)
    };
    let faulty_first = (0..200).map(|round| record(round, 2)).chain([record(0, 0), record(1, 0)]);
    for records in [Vec::from_iter(faulty_first), vec![record(1, 0), record(0, 0)]] {
        let parts = [HEADER.replace('}', r#","numbers":"f32"}"#), records.join("\n")];
        for [first, second] in [[0, 1], [1, 0]] {
            let text = format!("{}\n{}", parts[first], parts[second]);
            assert_eq!(
                parse(&text, &Overrides::default()).unwrap().0.header().numbers,
                NumberType::F64
            );
        }
    }
}

#[test]
fn a_loggers_own_fields_are_near_misses_only_where_they_would_decide() {
    let near_misses = |rule: &str, fields: &str| {
        let header = HEADER.replace(r#""deepest""#, &format!(r#""{rule}",{fields}"#));
        Vec::from_iter(
            parse(&header, &Overrides::default()).unwrap().0.header().near_misses.clone(),
        )
    };
    let fields = r#""trim":0.1,"keep":true,"neighbor":3,"beta":0.9"#;
    assert_eq!(near_misses("deepest", fields), [""; 0]);
    assert_eq!(near_misses("trimmed-mean", fields), ["trim"]);
    assert_eq!(near_misses("multi-krum", fields), ["keep", "neighbor"]);
    let fields = r#""processName":"MainProcess","alpha1":0.9"#;
    assert_eq!(near_misses("median", fields), [""; 0]);
    assert_eq!(near_misses("adaptive", fields), ["alpha1"]);
}

#[test]
fn two_hulls_in_one_header_are_refused() {
    let header = HEADER.replace(r#""deepest""#, r#""custom","validity":"convex","hull":"box""#);
    assert_error(parse(&header, &Overrides::default()), r#"the field "hull" appears twice"#);
}

#[test]
fn a_named_coordinate_is_not_cut_off() {
    assert_error(
        parse("round,process,value\n0,0,\"c(1, y=2, 3)\"\n0,1,1\n", &flags()),
        r#""y=2" is not a number"#,
    );
}

#[test]
fn a_name_may_hold_a_quote() {
    let text = r#"{"round":0,"process":"a\"b","value":1,"view":["a\"b","c"]}
        {"round":0,"process":"c","value":2}"#;
    let (header, records) = parse(text, &flags()).unwrap().0.into_parts();
    assert_eq!((header.setting.n, records[0].view.as_deref()), (2, Some(&[0, 1][..])));
}

#[test]
fn a_second_record_is_blamed_on_the_process_that_the_input_names() {
    let rows = |rows: &str| parse(&format!("round,process,x0\n{rows}"), &flags());
    assert_error(rows("0,bob,1\n0,al,1\n0,al,2\n"), r#"round 0, process "al": a second record"#);
    assert_error(rows("0,al,1\n0,bob,1\n0,al,2\n"), r#"(that process is "al")"#);
    assert_error(rows("1,0,1\n1,1,1\n1,0,2\n"), "where the file counts from 1");
}

#[test]
fn a_servers_output_may_name_the_format() {
    let text = r#"{"format":"helly-trace/1","n":2,"t":0,"model":"server","rule":"median"}
        {"format":"helly-trace/1","round":0,"process":0,"value":1}
        {"format":"helly-trace/1","round":0,"output":1}"#;
    assert_eq!(parse(text, &Overrides::default()).unwrap().0.into_parts().1.len(), 2);
}

#[test]
fn a_late_header_decides_what_earlier_decimals_mean() {
    let text = "{\"round\":0,\"process\":0,\"value\":0.1}\n{\"n\":2,\"numbers\":\"exact\"}";
    let (_, records) = parse(text, &flags()).unwrap().0.into_parts();
    let value: Vec<_> = records[0].value.coordinates().map(|x| x.to_string()).collect();
    assert_eq!(value, ["1/10"]);
}

#[test]
fn a_trace_built_in_memory_is_ordered_and_validated() {
    let (header, mut records) = expected().into_parts();
    records.reverse();
    records[2].view = Some(vec![2, 0]);
    assert_eq!(Trace::new(header.clone(), records.clone()), Ok(expected()));
    records.push(Record::new(1, 0, [0.0, 0.0]));
    let repeated = TraceError::Record { round: 1, process: 0, fault: RecordError::Repeated };
    assert_eq!(Trace::new(header, records), Err(repeated));
}

#[test]
fn the_schema_names_every_field_and_choice() {
    let schema: serde_json::Value =
        serde_json::from_str(include_str!("../../../schemas/trace.schema.json")).unwrap();
    let fields = &schema["$defs"]["header"]["properties"];
    assert!(fields.as_object().unwrap().keys().eq(Overrides::NAMES));
    assert_eq!(fields["rule"]["enum"], serde_json::json!(Rule::ALL));
    assert_eq!(fields["model"]["enum"], serde_json::json!(Model::ALL));
    assert_eq!(fields["measure"]["enum"], serde_json::json!(Measure::ALL));
    assert_eq!(fields["numbers"]["enum"], serde_json::json!(NumberType::ALL));
    assert_eq!(fields["hull"]["enum"], serde_json::json!(Hull::ALL));
    assert_eq!(fields["middle"]["enum"], serde_json::json!(Middle::ALL));
    assert_eq!(fields["n"]["maximum"], limits::MAX_PROCESSES);
    assert_eq!(fields["d"]["maximum"], limits::MAX_DIMENSION);
}
