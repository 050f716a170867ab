//! `helly hunt`, as a command.

mod aggregators;
mod library;
mod wrong_rules;

use serde_json::{Value, json};

use crate::{Folder, Ran, repository};

/// Quick to check, with three restarts.
const SMALL: &str =
    "hunt --n 3 --t 0 --d 1 --model non-split --rule midextremes --rounds 1 --seed 5 --budget 700";

#[test]
fn the_worst_execution_is_certified_and_is_no_proof() {
    let folder = Folder::new();
    folder
        .helly("hunt --n 4 --t 1 --budget 30 -o worst.jsonl")
        .exits(0)
        .says("30 executions")
        .says("no proof");
    folder.helly("verify worst.cert.json worst.jsonl").exits(0);
    let found = folder
        .helly("hunt --n 4 --t 1 --budget 30 --objective rounding -o w.csv --certificate c --json");
    let found = found.exits(0).json();
    assert_eq!((&found["outcome"], &found["worst"]), (&json!("no-violation"), &json!(1.0)));
    folder.helly("verify c w.csv").exits(0);
}

#[test]
fn threads_and_shards_change_nothing() {
    let folder = Folder::new();
    let result = |arguments: &str, threads: &str| {
        let ran = Ran::of(
            folder.command(arguments).args(["--json", "-o", "t"]).env("RAYON_NUM_THREADS", threads),
        );
        (ran.exits(0).out, folder.read("t"), folder.read("t.cert.json"))
    };
    let whole = result(SMALL, "1");
    assert!(whole.0.contains("\"executions\":700"));
    assert_eq!(result(SMALL, "3"), whole);
    for shard in ["1", "2"] {
        folder
            .write(shard, folder.helly(&format!("{SMALL} --shard {shard}/2 --json")).exits(0).out);
    }
    assert_eq!(result("hunt --merge 2 1", "1"), whole);
}

#[test]
fn groups_are_the_default_only_above_a_budget_of_ten_thousand() {
    let folder = Folder::new();
    let found = |flags: &str| {
        let hunt = "hunt --n 3 --t 0 --d 1 --model non-split --rule midextremes --rounds 1";
        folder.helly(&format!("{hunt} --shard 2/16 --json {flags}")).exits(0).out
    };
    let (short, long) = (found("--budget 10000"), found("--budget 10001"));
    assert_eq!(short, found("--budget 10000 --no-groups"));
    assert_ne!(short, found("--budget 10000 --groups"));
    assert_eq!(long, found("--budget 10001 --groups"));
    assert_ne!(long, found("--budget 10001 --no-groups"));
}

#[test]
fn a_merge_needs_each_shard_of_one_hunt_once() {
    let folder = Folder::new();
    for (name, flags) in [
        ("a", "--t 1 --shard 1/2"),
        ("b", "--t 1 --shard 2/2"),
        ("seed", "--t 1 --shard 2/2 --seed 1"),
        ("count", "--t 1 --shard 2/3"),
        ("setting", "--t 0 --shard 2/2"),
        ("whole", "--t 1 -o t"),
    ] {
        folder.write(name, folder.helly(&format!("hunt --n 4 --budget 3 --json {flags}")).out);
    }
    let merge = |files: &str| folder.helly(&format!("hunt -o t --merge {files}"));
    merge("a b").exits(0).says("3 executions");
    merge("a").exits(2).says("missing, among them 2");
    merge("a b a").exits(2).says("both shard 1/2");
    merge("a seed").exits(2).says("its seed is 1, not 0");
    merge("a count").exits(2).says("its number of shards is 3, not 2");
    merge("a setting").exits(2).says("its t is 0, not 1");
    merge("a whole").exits(2).says("whole: not what");
    merge("a b --n 4").exits(2).says("cannot be used with");
}

#[test]
fn nothing_decided_is_no_pass() {
    let folder = Folder::new();
    folder.helly("hunt --n 4 --t 1 --budget 0 -o t").exits(3).says("no execution was tried");
    assert!(!folder.path("t").exists());
    folder
        .helly("hunt --n 4 --t 1 --rule mda --force --budget 1 --faulty none -o t")
        .exits(3)
        .says("does not apply");
}

#[test]
fn an_empty_safe_area_is_a_violation_and_shows_its_view() {
    let ran = Folder::new().helly("hunt --n 4 --t 2 --d 1 --force -o t");
    ran.exits(1).says("the safe area is empty").says("its view was");
}

#[test]
fn the_published_worst_cases_have_their_figures() {
    let folder = Folder::new();
    let helly = |arguments: &str, file: &str| {
        Ran::of(
            folder
                .command(arguments)
                .arg(repository("certificates/worst").join(file))
                .arg("--json"),
        )
    };
    for (name, measure, least) in [
        ("contraction-sync", "contraction", 0.707),
        ("contraction-sync-inflated", "contraction", 0.7745),
        ("contraction-async", "contraction", 0.8057),
        ("contraction-async-inflated", "contraction", 0.83686),
        ("validity-sync", "validity", 1.3976),
        ("validity-sync-inflated", "validity", 1.915),
        ("validity-async", "validity", 1.577),
        ("validity-async-inflated", "validity", 2.043),
    ] {
        let report = helly("check", &format!("{name}.jsonl")).exits(0).json();
        assert!(report["measured"][measure].as_f64().unwrap() >= least, "{name}");
    }
    let found = helly("intersect --n 28 --t 9 --view", "inflation.csv").exits(1).json();
    assert_eq!(found["inflation_squared"]["exact"], "9/8");
}

#[test]
fn bad_usage_is_refused_before_the_search() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("--shard 0/2", "from 1 to N"),
        ("-o t --rounds 0", "--rounds"),
        ("-o t --epsilon 0.1", "do not apply"),
        ("-o t --numbers exact", "f64, f32, f16 or bf16"),
        ("-o t --faulty 1,2", "t is 1"),
        ("-o t --rule mda --objective inflation", "candidate balls"),
        ("-o t.npy", "no views"),
        ("-o t --certificate t", "named twice"),
        ("-o absent/t", "cannot write"),
    ] {
        folder.helly(&format!("hunt --n 5 --t 1 --budget 1000000000 {flags}")).exits(2).says(cause);
    }
}

#[test]
fn a_hunt_for_contraction_at_a_server_says_that_there_is_none() {
    let hunt = "hunt --n 5 --t 1 --model server --rule median --budget 20 -o t.jsonl";
    let folder = Folder::new();
    folder.helly(&format!("{hunt} --objective contraction")).exits(0).says("nothing contracts");
    assert_eq!(folder.helly(hunt).exits(0).err, "");
}

#[cfg(unix)]
mod programs {
    use super::*;

    const ZERO: &str = "while read line; do echo '{\"value\":[0]}'; done";

    #[test]
    fn a_violation_is_shrunk_and_certified_and_merges_as_the_first() {
        let folder = Folder::new();
        folder.write("zero.sh", ZERO);
        let hunt = "hunt --n 5 --t 1 --d 1 --rule mda --exec 'sh zero.sh' --budget 600 --json";
        let whole = folder.helly(&format!("{hunt} -o t.jsonl")).exits(1);
        folder.helly("check t.jsonl").exits(1).says("violated: replay, round 0");
        folder.helly("verify t.cert.json t.jsonl").exits(0).says("violated");
        let trace = folder.read("t.jsonl");
        let records = Vec::from_iter(
            trace.lines().skip(1).map(|line| serde_json::from_str::<Value>(line).unwrap()),
        );
        let nonzero = Vec::from_iter(
            records.iter().map(|record| record["value"][0].as_f64().unwrap()).filter(|x| *x != 0.0),
        );
        assert!(records.len() <= 10 && nonzero.len() == 1 && nonzero[0].fract() == 0.0, "{trace}");

        for shard in ["1", "2"] {
            folder.write(shard, folder.helly(&format!("{hunt} --shard {shard}/2")).exits(1).out);
        }
        assert_eq!(folder.helly("hunt --merge 1 2 -o t.jsonl --json").exits(1).out, whole.out);
        assert_eq!(folder.read("t.jsonl"), trace);
    }

    #[test]
    fn a_rule_without_a_claim_is_undecided() {
        let folder = Folder::new();
        folder.write("zero.sh", ZERO);
        folder
            .helly("hunt --n 4 --t 1 --d 1 --rule custom --exec 'sh zero.sh' --budget 5 -o t")
            .exits(3)
            .says("none of 5");
    }

    #[test]
    fn a_program_that_dies_is_reported_with_the_view() {
        let folder = Folder::new();
        folder.write(
            "frail.sh",
            ZERO.replace("do echo", "do case $line in *NaN*) exit 7;; esac; echo"),
        );
        let hunt = "hunt --n 4 --t 1 --d 1 --rule custom --contraction 1 --exec 'sh frail.sh' -o t";
        folder.helly(hunt).exits(2).says("ended without answering").says("[NaN]");
        let found = folder.helly(&format!("{hunt} --json")).exits(2).json();
        assert_eq!(found["outcome"], "rule-failed");
        assert!(found["stall"]["values"].as_array().unwrap().contains(&json!(["NaN"])));
    }
}
