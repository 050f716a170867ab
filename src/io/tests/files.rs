use std::fs;
use std::io::{self, Read};
use std::path::Path;

use super::*;

/// The values of the sample arrays: two rounds of three processes in the plane.
fn counting() -> Vec<Record> {
    let record = |k: usize| Record::new(k / 3, k % 3, [2.0 * k as f64 - 3.0, 2.0 * k as f64 - 2.0]);
    (0..6).map(record).collect()
}

fn counting_trace() -> Trace {
    Trace::new(Header::new(Setting::new(3, 1, 2, Model::Sync, Rule::Deepest), []), counting())
        .unwrap()
}

#[test]
fn numpy_arrays_of_every_layout_agree() {
    for name in ["f64.npy", "f64-fortran.npy", "f32-big-endian.npy", "i16.npy"] {
        let (header, records) = read_trace(&[sample(name)], &flags()).unwrap().0.into_parts();
        assert_eq!(records, counting(), "{name}");
        assert_eq!(header.numbers == NumberType::F32, name.starts_with("f32"));
    }
    let points = read_points(&sample("points-u64-fortran.npy"), NumberType::F64).unwrap();
    let numbers: Vec<_> =
        points.iter().flat_map(Point::coordinates).map(|x| x.to_string()).collect();
    assert_eq!(numbers, ["1.0", "2.0", "3.0", "18446744073709551615"]);
}

#[test]
fn bad_arrays_are_refused() {
    let good = fs::read(sample("f64.npy")).unwrap();
    let parse = |bytes: &[u8]| parse_trace("a.npy", bytes, &flags());
    let edited = |from: &str, to: &str| {
        let header = String::from_utf8_lossy(&good[10..128]).replace(from, to);
        [&good[..10], &header.as_bytes()[..118], &good[128..]].concat()
    };
    for end in 6..good.len() {
        assert_error(parse(&good[..end]), "the array is cut short");
    }
    assert_error(parse(&good.repeat(2)), "more data follows the array");
    assert_error(parse(&edited("<f8", "<c8")), r#"the array's type is "<c8""#);
    assert_error(parse(&edited("(2, 3, 2)", "(2, 1000000000000, 2)")), "beyond the limit");
    assert_error(parse(&edited("(2, 3, 2)", "(999999, 9999, 999999)")), "cut short");
    assert_error(parse(&edited("False", "Maybe")), "header is malformed");
    assert_error(
        parse_points("a.npy", &good, NumberType::F64),
        "shape is [2, 3, 2], not (points, d)",
    );

    let flat = edited("(2, 3, 2)", "(3, 4)   ");
    assert_error(parse(&flat), "with --d 1");
    let (trace, _) = parse_trace("a.npy", &flat, &Overrides { d: Some(1), ..flags() }).unwrap();
    assert_eq!(trace.rounds()[2].of(3)[0].value, Point::from([8.0]));
}

#[test]
fn an_array_reports_what_it_leaves_out_and_refuses_what_it_would_change() {
    let write = |edit: fn(&mut Vec<Record>)| {
        let (mut header, mut records) = counting_trace().into_parts();
        header.faulty.insert(2);
        edit(&mut records);
        write_trace(&Trace::new(header, records).unwrap(), Format::Npy, io::sink())
    };
    let notes = write(|records| {
        records[0].view = Some(vec![0]);
        records.pop();
    });
    assert_eq!(
        notes.unwrap(),
        [Note::LeftOut("the header"), Note::LeftOut("every `view`"), Note::SilenceAsNan]
    );
    assert_error(write(|records| drop(records.remove(1))), "in round 0, process 1 has no record");
    assert_error(write(|records| drop(records.drain(..3))), "round 0 is missing");
    let third = |records: &mut Vec<Record>| {
        records[0].value =
            [0, 1].map(|_| Number::parse("1/3", NumberType::F64).unwrap()).into_iter().collect();
    };
    assert_error(write(third), "a number that is no float");
}

#[test]
fn logs_of_each_process_merge_in_any_order() {
    let folder = tempfile::tempdir().unwrap();
    let header = "{\"format\":\"helly-trace/1\",\"n\":3,\"t\":1,\"model\":\"sync\"}\n";
    for (headers, flags) in [
        ([""; 3], flags()),
        (["", header, ""], Overrides::default()),
        ([header; 3], Overrides::default()),
    ] {
        let paths = [2, 0, 1].map(|p| {
            let line = |r: &Record| {
                format!(
                    "{{\"round\":{},\"process\":{p},\"value\":{:?}}}\n",
                    r.round,
                    r.value.to_floats()
                )
            };
            let mut lines: Vec<_> =
                counting().iter().filter(|r| r.process == p).map(line).collect();
            lines.rotate_left(p % 2);
            let path = folder.path().join(p.to_string());
            fs::write(&path, headers[p].to_owned() + &lines.concat()).unwrap();
            path
        });
        assert_eq!(read_trace(&paths, &flags).unwrap().0, counting_trace());
        let twice = [&paths[..], &paths[..1]].concat();
        assert_error(read_trace(&twice, &flags), "round 0, process 2: a second record");
    }
}

#[test]
fn an_error_after_the_rounds_that_were_wanted_is_not_missed() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, "round,process,x0\n0,0,1\n0,1,1\n1,0,1\n2,0,oops\n").unwrap();
    let mut first = None;
    let result = with_rounds(&[file.path().into()], &flags(), |_, rounds| first = rounds.next());
    assert_eq!(first.unwrap().records().len(), 2);
    assert_error(result, r#"line 5: "oops" is not a number"#);
}

#[test]
fn saved_files_take_their_format_from_their_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [
        ("a.jsonl", &b"{"[..]),
        ("a.CSV", b"# helly"),
        ("a.tsv.gz", b"# helly"),
        ("a.npy.gz", b"\x93NUMPY"),
    ] {
        let path = folder.path().join(name);
        save_trace(&counting_trace(), &path).unwrap();
        assert_eq!(fs::read(&path).unwrap().starts_with(b"\x1f\x8b"), name.ends_with(".gz"));
        let mut content = Vec::new();
        open_input(&path).unwrap().read_to_end(&mut content).unwrap();
        assert!(content.starts_with(start), "{name}");
        assert_eq!(read_trace(&[path], &flags()).unwrap().0, counting_trace());
    }
}

#[test]
fn damaged_gzip_and_bombs_are_refused() {
    let whole = gzip(&written(&counting_trace(), Format::JsonLines));
    for end in 2..whole.len() {
        assert_error(parse_trace("a.gz", &whole[..end], &flags()), "damaged or cut short");
    }
    let bomb = gzip(&vec![b' '; 1 << 20]).repeat(1000);
    assert_error(parse_trace("a.gz", &bomb, &flags()), "expands beyond the limit");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, "old").unwrap();
    let failed = write_atomically(&path, |sink| {
        sink.write_all(&[0; 100_000])?;
        Err(io::Error::other("no more"))
    });
    assert_error(failed, "no more");
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn writing_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let [link, target, plain] = ["link", "target", "plain"].map(|name| folder.path().join(name));
    let write =
        |text: &str| write_atomically(&link, |sink| sink.write_all(text.as_bytes())).unwrap();
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    symlink("target", &link).unwrap();
    fs::write(&plain, "").unwrap();
    write("first");
    assert_eq!(mode(&target), mode(&plain));
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    write("second");
    assert_eq!((fs::read(&target).unwrap(), mode(&target)), (b"second".into(), 0o640));
    assert!(link.is_symlink());
}
