//! Work that the machine has no memory for is refused, and does not abort.

use serde_json::json;

use crate::{Folder, Ran};

impl Folder {
    /// Runs helly on one thread with an address space of so many `megabytes`.
    fn within(&self, megabytes: usize, arguments: &str) -> Ran {
        let script = format!(r#"ulimit -v {megabytes}000; "$0" {arguments} --threads 1"#);
        let mut command = assert_cmd::Command::new("sh");
        // A thread's own heap would reserve much of the space.
        command.current_dir(self.path("")).env("MALLOC_ARENA_MAX", "1");
        Ran::of(command.args(["-c", &script, env!("CARGO_BIN_EXE_helly")]))
    }

    #[track_caller]
    fn refuses(&self, megabytes: usize, arguments: &str) -> Ran {
        self.within(megabytes, arguments).exits(2).says("not enough memory")
    }
}

/// An array of `f32` with this shape, whose rows are constant and differ.
fn array(shape: &[usize]) -> Vec<u8> {
    let lengths = String::from_iter(shape.iter().map(|length| format!("{length},")));
    let header = format!("{{'descr':'<f4','fortran_order':False,'shape':({lengths})}}");
    let (&d, rows) = shape.split_last().unwrap();
    let rows =
        (0..rows.iter().product()).flat_map(|row: usize| (row as f32).to_le_bytes().repeat(d));
    b"\x93NUMPY\x01\x00\x76\x00"
        .iter()
        .copied()
        .chain(format!("{header:117}\n").bytes())
        .chain(rows)
        .collect()
}

#[test]
fn threads_that_cannot_start_are_an_error() {
    let folder = Folder::new();
    let mut command = folder.command("bounds --n 4 --t 1");
    command.env("RUST_MIN_STACK", (1u64 << 60).to_string());
    Ran::of(&mut command).exits(2).says("cannot start the threads");
}

#[test]
fn a_run_of_long_values_or_of_many_long_views_is_refused() {
    for size in ["--n 4 --d 268435456", "--n 10000 --d 1"] {
        Folder::new()
            .refuses(1000, &format!("run {size} --t 1 --rule midmeans --rounds 1 --check"));
    }
}

#[test]
fn a_round_of_many_long_views_is_refused() {
    let (folder, n) = (Folder::new(), 1100);
    let record = |process: usize| {
        let view = Vec::from_iter((0..n).filter(|&sender| sender != (process + 1) % n));
        let record = json!({"round": 0, "process": process, "value": [process], "view": view});
        format!("{record}\n{}\n", json!({"round": 1, "process": process, "value": [0]}))
    };
    folder.write("t.jsonl", String::from_iter((0..n).map(record)));
    for command in ["check", "check --html t.html", "gate --baseline b.json --update"] {
        let arguments = format!("{command} t.jsonl --t 1 --model open --rule median");
        folder.refuses(150, &arguments).says("round 0");
    }
}

#[test]
fn a_line_that_would_not_fit_once_it_is_parsed_is_refused() {
    let folder = Folder::new();
    folder.write("p.csv", "1,".repeat(20_000_000) + "1\n");
    folder.refuses(200, "meb p.csv").says("p.csv, line 1");
}

#[test]
fn an_answer_that_would_not_fit_is_refused() {
    let folder = Folder::new();
    folder.write("p.npy", array(&[4, 1_000_000]));
    for question in [
        "meb p.npy",
        "meb p.npy --float",
        "meb p.npy --approximate 0.1",
        "step p.npy --n 4 --t 1 --rule median",
    ] {
        folder.refuses(200, question).says("the answer needs");
    }
    // These have room for a short answer.
    for question in
        ["meb p.npy --json", "step p.npy --n 4 --t 1", "intersect --view p.npy --n 4 --t 1"]
    {
        folder.refuses(600, question).says("the answer needs");
    }
}

#[test]
fn a_verification_that_would_not_fit_is_refused() {
    let folder = Folder::new();
    folder.write("p.csv", "0\n1\n");
    folder.helly("meb p.csv --certificate c.json").exits(0);
    folder.write("many.npy", array(&[400_000, 1]));
    folder.refuses(200, "verify c.json many.npy");
    folder.write("long.json", " ".repeat(20_000_000) + &folder.read("c.json"));
    folder.refuses(100, "verify long.json p.csv").says("long.json");
}

#[test]
fn the_gate_does_not_take_a_lack_of_memory_for_a_violation() {
    let folder = Folder::new();
    // The distance of the last output from the hull is proved in big integers.
    folder.write("t.npy", array(&[2, 2, 1_000_000]));
    let gate =
        "gate t.npy --t 0 --model sync --rule custom --validity convex --baseline b.json --update";
    folder.within(200, gate).exits(1).says("violated");
    folder.refuses(200, &format!("{gate} --verify")).says("unreadable");
}
