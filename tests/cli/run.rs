//! `run`.

use super::*;

#[test]
fn a_run_is_repeatable_on_any_thread_count_and_certifies() {
    let folder = Folder::new();
    let trace = |flags: &str| {
        folder
            .helly(&format!("run --n 9 --t 2 --d 3 --model async --inflated --rounds 3 {flags}"))
            .exits(0)
            .out
    };
    assert_eq!(trace("--seed 4 --threads 1"), trace("--seed 4 --threads 3"));
    assert_ne!(trace("--seed 4"), trace("--seed 5"));
    folder.write("t.jsonl", trace("--seed 4"));
    folder.helly("check t.jsonl --certificate c.json").exits(0);
    folder.helly("verify c.json t.jsonl").exits(0);
}

#[test]
fn epsilon_runs_the_proved_number_of_rounds() {
    let folder = Folder::new();
    folder.write("inputs.csv", "-1,0\n0,0\n0,0\n0,0\n1,0\n");
    let report = folder
        .helly(
            "run --n 7 --t 2 --inputs inputs.csv --adversary split --epsilon 1/16 --check --json",
        )
        .exits(0)
        .json();
    assert_eq!(
        [&report["rounds_used"], &report["rounds_proved"], &report["run"]["rounds_run"]],
        [10; 3]
    );
    assert_eq!(
        (&report["rounds"][1]["radius_squared"], &report["verified"]),
        (&"1/2".into(), &true.into())
    );
    folder.helly("run --n 5 --t 1 --rule hull-meb --epsilon 0.1 --check").exits(0);
    folder.helly("run --n 5 --t 1 --model open --epsilon 0.1").exits(2).says("give --rounds");
}

#[test]
fn a_setting_outside_the_resilience_is_refused_unless_forced() {
    let folder = Folder::new();
    let run = "run --n 7 --t 2 --d 10 --model sync --rounds 1 -o t.jsonl";
    folder.helly(run).exits(2).says("n > 11t").says("--rule deepest --inflated").says("--force");
    assert!(!folder.path("t.jsonl").exists());
    folder.helly(&format!("{run} --force --check")).exits(1).says("the theorem does not apply");
}

#[test]
fn adaptive_refuses_beyond_its_budget_and_points_to_deepest() {
    let folder = Folder::new();
    folder
        .helly("run --n 13 --t 2 --d 5 --rule adaptive --adversary sign-flip --rounds 1 --budget 150 -o t.jsonl")
        .exits(3)
        .says("--rule deepest");
}

#[test]
fn a_program_that_dies_keeps_the_rounds_so_far() {
    let folder = Folder::new();
    folder
        .write("rule.sh", "for i in 1 2 3 4; do read line; echo '{\"value\":[0,0]}'; done; exit 7");
    folder
        .helly("run --n 4 --t 1 --rounds 5 --exec 'sh rule.sh' -o t.jsonl")
        .exits(2)
        .says("round 1, process 1")
        .says("exit status: 7")
        .says("of 1 round")
        .says("held to --rule deepest");
    folder.helly("check t.jsonl").exits(1).says("violated: replay, round 0, process 0");
}
