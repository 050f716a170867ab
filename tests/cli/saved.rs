//! Files as pandas, NumPy, R, jq and loggers save them.

use serde_json::{Value, json};

use crate::{Folder, repository};

const SETTING: &str = "--t 2 --model sync --rule mda";

fn with_samples(kind: &str) -> Folder {
    let folder = Folder::new();
    for entry in repository("tests/data/saved").join(kind).read_dir().unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn every_saved_trace_has_the_clean_ones_values_and_verdict() {
    let folder = with_samples("traces");
    let values = |arguments: &str| {
        let lines = folder.helly(&format!("convert {arguments}")).exits(0).out;
        let records =
            lines.lines().skip(1).map(|line| serde_json::from_str::<Value>(line).unwrap());
        let correct = records.filter(|record| record["process"].as_u64().unwrap() < 7);
        let numbers = correct.flat_map(|record| record["value"].as_array().unwrap().clone());
        Vec::from_iter(numbers.map(|x| x.as_f64().unwrap()))
    };
    let clean = values("one-object.json");
    assert_eq!(clean.len(), 4 * 7 * 3);
    for (name, flags, lost) in [
        ("array.json", "--atol 1e-10", 1e-10),
        ("coordinate-fields.jsonl", "", 1e-15),
        ("half.npy", "", 1e-3),
        ("layers.npy", "", 0.0),
        ("long.csv", "", 0.0),
        ("named-processes.csv", "", 0.0),
        ("numbered-columns.csv", "", 0.0),
        ("numpy-cells.csv", "--atol 1e-8", 1e-8),
        ("other-events.jsonl", "", 0.0),
        ("pretty.json", "", 0.0),
        ("savez.npz", "", 0.0),
        ("step-node.csv --column round=step --column process=node", "", 0.0),
        ("timestamps.log", "", 0.0),
        ("tuples.csv", "", 0.0),
    ] {
        let arguments = format!("{name} {SETTING} --faulty 7-8");
        let found = values(&arguments);
        assert_eq!(found.len(), clean.len(), "{name}");
        assert!(found.iter().zip(&clean).all(|(x, y)| (x - y).abs() <= lost), "{name}");
        if !flags.is_empty() {
            folder.helly(&format!("check {arguments}")).exits(1).says("few digits").says(flags);
        }
        folder.helly(&format!("check {arguments} {flags} --certificate c.json")).exits(0);
        folder.helly(&format!("convert {arguments} -o plain.jsonl")).exits(0);
        folder.helly(&format!("verify c.json plain.jsonl --strict {flags}")).exits(0);
    }
}

#[test]
fn no_label_becomes_a_coordinate() {
    let folder = with_samples("points");
    for name in ["r-write-table.txt", "hash-index.csv", "savetxt-header.txt", "quoted-hash.csv"] {
        let ran = folder.helly(&format!("meb {name} --certificate c.json")).exits(0);
        ran.says("center (exact): (2, 3/2)").says("the coordinates are").says("left out");
        folder.helly(&format!("verify c.json {name}")).exits(0);
    }
    let ran = folder.helly("intersect with-node.csv --json").exits(0);
    assert_eq!(
        ran.json()["notes"],
        json!([r#"with-node.csv, line 1: the coordinates are "x", "y"; left out: "node""#])
    );
    folder.helly("intersect radius-first.txt").exits(0).says("(1/2, 0)");
    folder.helly("meb pandas-int.csv").exits(2).says("the column numbers that pandas writes");
    folder.helly("meb contour.npy").exits(0).says("(31073805/63974, 22184225/63974)");

    folder.helly("meb hash-index.csv --coordinates y --certificate c.json").exits(0).says("(3/2)");
    folder.helly("verify c.json hash-index.csv").exits(1);
    folder.helly("verify c.json hash-index.csv --coordinates y").exits(0);
}

#[test]
fn processes_keep_their_names_in_reports() {
    let folder = Folder::new();
    let rows =
        ["0,ann,ann bob <cy> dan,0", "0,bob,ann bob <cy>,2", "0,<cy>,ann bob <cy>,4", "0,dan,,9"];
    let outputs = ["1,ann,,3", "1,bob,,2", "1,<cy>,,3.5"];
    folder.write(
        "t.csv",
        format!("round,process,view,x\n{}\n{}\n", rows.join("\n"), outputs.join("\n")),
    );
    let check = "check t.csv --t 1 --model sync --rule median --faulty dan";
    folder
        .helly(&format!("{check} --verify --html t.html"))
        .exits(1)
        .says("faulty: dan")
        .says("replay, round 0, process <cy>");
    let page = folder.read("t.html");
    assert!(page.contains("process &lt;cy&gt;") && !page.contains("<cy>"));
    let report = folder.helly(&format!("{check} --json")).exits(1).json();
    assert_eq!(report["setting"]["process_names"], json!(["<cy>", "ann", "bob", "dan"]));
    assert!(
        report["checks"].as_array().unwrap().iter().any(|found| found["process_name"] == "<cy>")
    );
    folder.helly(&check.replace("dan", "don")).exits(2).says(r#"no process is called "don""#);

    let far = folder.read("t.csv").replace("1,<cy>,,3.5", "1,<cy>,,30");
    folder.write("t.csv", far);
    let of_balls = check.replace("median", "deepest");
    folder.helly(&of_balls).exits(1).says("the smallest ball around senders <cy>, ann");
}

#[test]
fn verify_takes_a_missing_setting_from_the_certificate_and_prints_it() {
    let folder = with_samples("traces");
    folder.helly(&format!("check savez.npz {SETTING} --faulty 7,8 --certificate c.json")).exits(0);
    let ran = folder.helly("verify c.json savez.npz").exits(0).says("taken from the certificate");
    ran.says("setting: mda, sync, n = 9, t = 2, d = 3; f64 numbers; faulty: 7, 8");
    folder.helly("verify c.json savez.npz --t 1").exits(1).says("setting.t");
    // A setting that is given in full is the user's own, with no faulty process.
    folder.helly(&format!("verify c.json savez.npz {SETTING}")).exits(1).says("faulty");

    folder.write("one.csv", "round,process,x\n1,1,0\n1,2,2\n1,3,9\n1,4,4\n2,1,3\n2,2,3\n2,4,3\n");
    folder
        .helly(
            "check one.csv --n 4 --t 1 --model sync --rule median --faulty 3 --certificate c.json",
        )
        .exits(0);
    folder.helly("verify c.json one.csv").exits(0).says("faulty: 2");
}

#[test]
fn half_floats_are_run_checked_and_verified_at_two_ulps() {
    let folder = Folder::new();
    for numbers in ["f16", "bf16"] {
        let setting =
            format!("--n 7 --t 2 --d 3 --rule trimmed-mean --model server --numbers {numbers}");
        folder
            .helly(&format!("run {setting} --rounds 4 --seed 1 -o t.jsonl --check"))
            .exits(0)
            .says("tolerance 2 ulps");
        folder.helly("check t.jsonl --verify").exits(0).says(&format!("{numbers} numbers"));
        folder.helly(&format!("hunt {setting} --budget 200 -o h.jsonl")).exits(0);
    }
    // The median of these is 1, and the spacing of f16 there is 2⁻¹⁰.
    folder.write("view.csv", "-1.5\n1\n1.5\n");
    for (output, code) in [("1.002", 0), ("1.003", 1)] {
        folder.write("output.csv", output);
        folder
            .helly("step view.csv --rule median --t 1 --numbers f16 --output output.csv --verify")
            .exits(code);
    }
}

#[test]
fn the_gate_checks_or_names_every_file() {
    let folder = with_samples("traces");
    let good = folder.read("pretty.json");
    std::fs::create_dir(folder.path("runs")).unwrap();
    folder.write("runs/good.json", &good);
    folder.write("runs/config.json", r#"{"lr": 0.1, "rounds": 3}"#);
    folder.write("runs/.old.jsonl", &good);
    folder.write("runs/README.md", &good);
    let gate = "gate runs --baseline baseline.json";
    let ran = folder.helly(&format!("{gate} --update")).exits(0).says("new: runs/good.json");
    ran.says("not read as a trace: runs/.old.jsonl, runs/README.md, runs/config.json");

    let wide: Vec<u8> = format!("\u{feff}{}", folder.read("baseline.json"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    folder.write("baseline.json", wide);
    folder.helly(gate).exits(0).says("1 unchanged");
    for name in ["bad.json", "bad.log", "bad.log.1", "bad"] {
        folder.write(&format!("runs/{name}"), good.replace("-0.3462809364455769", "7"));
        folder.helly(gate).exits(1).says(&format!("violated: runs/{name}"));
        std::fs::remove_file(folder.path("runs").join(name)).unwrap();
    }
    folder.write("runs/cut.json", &good[..120]);
    folder.helly(gate).exits(2).says("unreadable: runs/cut.json");
}
