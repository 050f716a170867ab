//! `helly gate`.

use std::fs;

use serde_json::{Value, json};

use super::{Folder, Ran};

const GATE: &str = "gate traces --baseline baseline.json";

/// Two processes that hear each other. All rounds but the last have views, if `views` is set.
fn trace(claim: &str, views: bool, rounds: &[[f64; 2]]) -> String {
    let mut text = format!(
        "{{\"format\":\"helly-trace/1\",\"n\":2,\"t\":0,\"d\":1,\"model\":\"sync\",{claim}}}\n"
    );
    for (round, values) in rounds.iter().enumerate() {
        for (process, value) in values.iter().enumerate() {
            let mut record = json!({"round": round, "process": process, "value": [value]});
            if views && round + 1 < rounds.len() {
                record["view"] = json!([0, 1]);
            }
            text += &format!("{record}\n");
        }
    }
    text
}

/// One round of averaging, whose outputs are so many ulps off.
fn off_by(ulps: u32) -> String {
    trace(r#""rule":"mda""#, true, &[[1.0, 1.5], [1.25 + f64::from(ulps) * f64::EPSILON; 2]])
}

/// A custom rule whose values lie at ± each radius in turn.
fn shrinking(more: &str, radii: &[f64]) -> String {
    let rounds = Vec::from_iter(radii.iter().map(|&radius| [-radius, radius]));
    trace(&format!(r#""rule":"custom","contraction":"0.9"{more}"#), true, &rounds)
}

/// A folder with these traces, and their baseline.
fn recorded(traces: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("traces/deep")).unwrap();
    traces.iter().for_each(|(name, text)| folder.write(&format!("traces/{name}"), text));
    gate(&folder, "--update").exits(0);
    folder
}

fn gate(folder: &Folder, flags: &str) -> Ran {
    folder.helly(&format!("{GATE} {flags}"))
}

/// The gate's answer when a trace that was recorded as `was` has become `now`.
fn changed(was: &str, now: &str, flags: &str) -> Ran {
    let folder = recorded(&[("a.jsonl", was)]);
    folder.write("traces/a.jsonl", now);
    gate(&folder, flags)
}

fn statuses(result: &Value) -> Vec<String> {
    let line = |row: &Value| {
        format!("{} {}", row["status"].as_str().unwrap(), row["name"].as_str().unwrap())
    };
    result["traces"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn a_trace_that_goes_from_1_ulp_to_12_passes_check_and_fails_the_gate() {
    let folder = recorded(&[("a.jsonl", &off_by(1))]);
    gate(&folder, "").exits(0).says("1 trace: 1 unchanged");
    folder.write("traces/a.jsonl", off_by(12));
    folder.helly("check traces/a.jsonl").exits(0);
    gate(&folder, "")
        .exits(1)
        .says("ulps_needed went from 1 to 12 (12.0 times): more than doubled");
    let change = &gate(&folder, "--json").exits(1).json()["traces"][0]["changes"][0];
    assert_eq!(
        [&change["field"], &change["was"], &change["now"]],
        [&json!("ulps_needed"), &json!(1), &json!(12)]
    );

    let before = folder.read("baseline.json");
    gate(&folder, "--update").exits(0).says("accepted: traces/a.jsonl");
    let after = folder.read("baseline.json");
    let moved = before
        .lines()
        .zip(after.lines())
        .filter(|(old, new)| old != new)
        .map(|(_, new)| new.trim());
    assert_eq!(Vec::from_iter(moved), [r#""ulps_needed": 12,"#, r#""validity": 1.06581e-14,"#]);
    gate(&folder, "").exits(0);
}

#[test]
fn slower_or_shorter_traces_fail() {
    let was = shrinking("", &[1.0, 0.5, 0.25]);
    let slower = shrinking("", &[1.0, 0.5, 0.3]);
    changed(&was, &slower, "")
        .exits(1)
        .says("contraction went from 0.5 to 0.6 (+20.0%): past the margin of 5%");
    changed(&was, &slower, "--margin 25%").exits(0).says("moved: traces/a.jsonl");
    changed(&slower, &shrinking("", &[1.0, 0.5]), "").exits(1).says("fewer rounds are checked");

    let epsilon = r#","epsilon":"0.2""#;
    let [early, late] = [0.05, 0.25].map(|third| shrinking(epsilon, &[1.0, 0.5, third, 0.01]));
    changed(&early, &late, "").exits(1).says("rounds_to_converge went from 2 to 3");
    let [early, late] = [0.0, 0.25].map(|third| shrinking("", &[1.0, 0.5, third, 0.0]));
    changed(&early, &late, "").exits(1).says("rounds_to_converge went from 2 to 3");
}

#[test]
fn checking_less_fails() {
    let [with, without] =
        [true, false].map(|views| trace(r#""rule":"mda""#, views, &[[0.0, 2.0], [1.0; 2]]));
    changed(&with, &without, "")
        .exits(1)
        .says("no longer checked: replay")
        .says("views went from true to false");
    changed(&with, &with, "--ulps 17").exits(1).says("ulps went from 16 to 17");
    changed(&with, &with, "--numbers f32").exits(1).says("claim.numbers went from f64 to f32");
    // `adaptive` is replayed only on views that do not span the space.
    let [flat, spanning] = [1.0, 1f64.next_up()].map(|other| {
        trace(r#""rule":"adaptive""#, true, &[[0.0, 2.0], [1.0, other], [1.0; 2], [1.0; 2]])
    });
    changed(&flat, &spanning, "").exits(1).says("replayed went from 4 to 2");
}

#[test]
fn trouble_has_its_exit_code_and_is_never_recorded() {
    let good = off_by(0);
    let folder = recorded(&[("a.jsonl", &good), ("b.jsonl", &good)]);
    let before = folder.read("baseline.json");
    let cut = &good[..=good.trim_end().rfind('\n').unwrap()];
    let troubles = [
        (cut, 3, "undecided: traces/b.jsonl"),
        (&format!("{good}{{oops\n"), 2, "traces/b.jsonl, line 6"),
        (&off_by(17), 1, "violated: replay, round 0, process 0"),
    ];
    for (text, code, message) in troubles {
        folder.write("traces/b.jsonl", text);
        gate(&folder, "").exits(code).says(message);
        gate(&folder, "--update --prune").exits(code).says("the baseline was not updated");
        assert_eq!(folder.read("baseline.json"), before);
    }
    folder.write("traces/c.jsonl", "{");
    gate(&folder, "").exits(1).says("1 violated, 1 unreadable");
}

#[test]
fn entries_are_dropped_only_on_request() {
    let folder = recorded(&[("a.jsonl", &off_by(0))]);
    fs::rename(folder.path("traces/a.jsonl"), folder.path("traces/b.jsonl")).unwrap();
    assert_eq!(
        statuses(&gate(&folder, "--json").exits(1).json()),
        ["missing traces/a.jsonl", "new traces/b.jsonl"]
    );
    folder
        .helly("gate traces/a.jsonl --baseline baseline.json")
        .exits(1)
        .says("missing: traces/a.jsonl");
    gate(&folder, "typo").exits(2).says("typo: no such file");
    gate(&folder, "--update").exits(1).says("--prune");
    gate(&folder, "--update --prune").exits(0).says("pruned: traces/a.jsonl");
    folder.write("traces/c.jsonl", off_by(0));
    gate(&folder, "").exits(0).says("1 new, 1 unchanged");

    folder
        .helly("gate traces/deep --baseline baseline.json --update --prune")
        .exits(1)
        .says("no traces were found");
    folder.helly("gate traces/deep --baseline other.json --update --junit gate.xml").exits(3);
    assert!(
        folder.read("gate.xml").contains("errors=\"1\"") && !folder.path("other.json").exists()
    );
}

#[test]
fn a_damaged_baseline_is_neither_used_nor_replaced() {
    let folder = recorded(&[("a.jsonl", &off_by(0)), ("b.jsonl", &off_by(0))]);
    folder.helly("gate traces --baseline other.json").exits(2).says("record one with --update");
    let good = folder.read("baseline.json");
    let damages = [
        ("baseline/2", "baseline/3", "the format is \"helly-baseline/3\""),
        ("b.jsonl", "a.jsonl", "a second entry"),
        ("\"contraction\": 0.0,", "", "missing field `contraction`"),
        ("\"views\"", "<<<<<<<", "line 9"),
    ];
    for (old, new, message) in damages {
        folder.write("baseline.json", good.replace(old, new));
        gate(&folder, "--update").exits(2).says(message);
        assert_eq!(folder.read("baseline.json"), good.replace(old, new));
    }
}

#[test]
fn only_traces_are_found_and_their_names_are_stable() {
    let folder = recorded(&[
        ("a.jsonl", &off_by(0)),
        ("deep/b.NDJSON", &off_by(1)),
        ("notes.txt", ""),
        (".a.csv", ""),
    ]);
    folder.helly("check traces/a.jsonl --certificate traces/cert.jsonl.gz").exits(0);
    #[cfg(unix)]
    for (target, link) in
        [("..", "traces/up"), ("deep", "traces/alias"), ("self", "traces/self"), (".", "here")]
    {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let expected = gate(&folder, "--json --junit gate.xml --markdown gate.md").exits(0).json();
    assert_eq!(statuses(&expected), ["unchanged traces/a.jsonl", "unchanged traces/deep/b.NDJSON"]);
    assert_eq!(
        gate(&folder, "--json baseline.json gate.xml gate.md traces/a.jsonl --junit gate.xml")
            .json(),
        expected
    );
    let mut inside = folder.command("gate .. --baseline ../../baseline.json --json");
    assert_eq!(Ran::of(inside.current_dir(folder.path("traces/deep"))).json(), expected);
    #[cfg(unix)]
    assert_eq!(folder.helly("gate traces --baseline here/baseline.json --json").json(), expected);

    gate(&folder, "--markdown traces/a.jsonl").exits(2).says("would lose its content");
    gate(&folder, "--markdown baseline.json").exits(2).says("would lose its content");
    fs::create_dir(folder.path("ci")).unwrap();
    folder
        .helly("gate traces --baseline ci/b.json --update")
        .exits(0)
        .says("new: ../traces/a.jsonl");
    folder
        .helly("gate traces --baseline ci/c.json --update --root traces")
        .exits(0)
        .says("new: a.jsonl");
}

#[test]
fn flags_supply_a_header() {
    let folder = recorded(&[("a.jsonl", &off_by(0))]);
    folder.write("bare.log", "round,process,x0\n0,0,0\n0,1,2\n1,0,1\n1,1,1\n");
    folder
        .helly("gate bare.log --baseline bare.json --update")
        .exits(2)
        .says("unreadable: bare.log");
    folder
        .helly("gate bare.log --baseline bare.json --update --n 2 --t 0 --model sync --rule mda")
        .exits(0);
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let name = "<b>&\"|*x*[y](z)\n\u{1b}.jsonl";
    let folder = recorded(&[(name, &off_by(1)), ("a.jsonl", &off_by(1))]);
    folder.write(&format!("traces/{name}"), off_by(12));
    let shown = r#"traces/<b>&"|*x*[y](z)\n\u{1b}.jsonl"#;
    gate(&folder, "--junit gate.xml --markdown gate.md").exits(1).says(shown);
    let xml = folder.read("gate.xml");
    let xml = roxmltree::Document::parse(&xml).unwrap();
    let failures = Vec::from_iter(xml.descendants().filter(|node| node.has_tag_name("failure")));
    assert_eq!(
        Vec::from_iter(failures.iter().map(|node| node.parent().unwrap().attribute("name"))),
        [Some(shown)]
    );
    assert!(failures[0].text().unwrap().contains("from 1 to 12"));
    let row = r#"| traces/\<b\>\&\"\|\*x\*\[y\](z)\\n\\u\{1b\}.jsonl | regressed | ulps\_needed went from 1 to 12"#;
    assert!(folder.read("gate.md").contains(row), "{}", folder.read("gate.md"));
}

fn shard(folder: &Folder, shard: &str, flags: &str, name: &str) {
    folder.write(name, gate(folder, &format!("--json --shard {shard} {flags}")).out);
}

#[test]
fn merged_shards_give_what_one_run_gives() {
    let (good, third) = (off_by(1), shrinking("", &[3.0, 1.0, 0.1]));
    let folder = recorded(&[
        ("a.jsonl", &good),
        ("b.jsonl", &third),
        ("c.jsonl", &good),
        ("d.jsonl", &good),
    ]);
    let outputs = |command: &str, code: i32| {
        let before = folder.read("baseline.json");
        let json = folder
            .helly(&format!("{command} --json --junit gate.xml --markdown gate.md"))
            .exits(code)
            .out;
        let all =
            [json, folder.read("gate.xml"), folder.read("gate.md"), folder.read("baseline.json")];
        folder.write("baseline.json", before);
        all
    };
    let compare = |flags: &str, code: i32| {
        let before = folder.read("baseline.json");
        (1..=4).for_each(|i| shard(&folder, &format!("{i}/4"), flags, &format!("{i}.json")));
        assert_eq!(folder.read("baseline.json"), before);
        let merged = outputs(
            &format!("gate --merge 3.json 1.json 4.json 2.json --baseline baseline.json {flags}"),
            code,
        );
        for threads in [1, 3] {
            assert_eq!(outputs(&format!("{GATE} {flags} --threads {threads}"), code), merged);
        }
    };
    fs::remove_file(folder.path("traces/c.jsonl")).unwrap();
    folder.write("traces/a.jsonl", off_by(12));
    gate(&folder, "--shard 4/4").exits(0);
    compare("--update --prune", 0);
    folder.write("traces/e.jsonl", off_by(99));
    folder.write("traces/f.csv", "nonsense");
    compare("", 1);
}

#[test]
fn a_merge_refuses_what_is_not_one_whole_run() {
    let folder = recorded(&[("a.jsonl", &off_by(1)), ("b.jsonl", &off_by(1))]);
    let merge =
        |files: &str| folder.helly(&format!("gate --merge {files} --baseline baseline.json"));
    shard(&folder, "1/2", "", "1.json");
    shard(&folder, "2/2", "", "2.json");
    merge("1.json 2.json").exits(0);
    merge("1.json").exits(2).says("shard 2/2 is missing");
    merge("1.json 2.json 1.json").exits(2).says("shard 1/2 is given twice");
    merge("1.json 2.json --t 1").exits(2).says("not to --merge");
    for (share, flags, message) in
        [("2/3", "", "number of shards"), ("2/2", "--ulps 8", "--ulps"), ("2/2", "--t 0", "flags")]
    {
        shard(&folder, share, flags, "other.json");
        merge("1.json other.json").exits(2).says(message);
    }
    folder.write("other.json", gate(&folder, "--json").out);
    merge("other.json").exits(2).says("not the result of a run with --shard");
    folder.write("other.json", folder.read("2.json").replace("b.jsonl", "a.jsonl"));
    merge("1.json other.json").exits(2).says("one result for each");
    folder.write("traces/a.jsonl", off_by(2));
    shard(&folder, "2/2", "", "2.json");
    merge("1.json 2.json").exits(2).says("content of the traces");
}
