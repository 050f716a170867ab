//! No empty pass and no false alarm, on the inputs of `tests/data/verdicts`.

use serde_json::{Value, json};

use crate::{Folder, Ran, repository};

fn path(name: &str) -> String {
    format!("'{}'", repository("tests/data/verdicts").join(name).display())
}

/// Checks a trace, and has the verifier prove the verdict, both at once and from the file.
#[track_caller]
fn check(name: &str, flags: &str) -> Ran {
    let folder = Folder::new();
    let trace = path(name);
    let ran = folder.helly(&format!("check {trace} {flags} --verify --certificate c.json"));
    let stored: Value = serde_json::from_str(&folder.read("c.json")).unwrap();
    let verified = folder.helly(&format!("verify c.json {trace} {flags} --json")).json();
    assert_eq!(
        [&verified["verified"], &verified["verdict"]],
        [&json!(true), &stored["proof"]["execution"]["verdict"]]
    );
    ran.says("the verifier accepts")
}

fn report(name: &str, flags: &str) -> Value {
    Folder::new().helly(&format!("check {} {flags} --json", path(name))).json()
}

/// The checks that are violated.
fn violated(name: &str) -> Vec<String> {
    let report = report(name, "");
    let findings = report["checks"].as_array().unwrap().iter();
    let failing = findings.filter(|finding| finding["verdict"] == "violated");
    let mut checks = Vec::from_iter(failing.map(|f| f["check"].as_str().unwrap().to_owned()));
    checks.dedup();
    checks
}

/// The flag and value of the one hint.
fn remedy(name: &str) -> String {
    let report = report(name, "");
    let [hint] = &report["hints"].as_array().unwrap()[..] else { panic!("{}", report["hints"]) };
    format!("--{} {}", hint["kind"].as_str().unwrap(), hint["value"])
}

#[test]
fn a_trace_that_is_all_noise_is_undecided() {
    for name in ["stands-still-f32.jsonl", "grows-beside-huge.jsonl"] {
        check(name, "")
            .exits(3)
            .says("verdict: undecided (every round is at the noise floor)")
            .says("nearer to the origin");
        check(name, "--ulps 0").exits(1);
    }
}

#[test]
fn a_header_cannot_name_a_type_that_the_values_do_not_have() {
    check("false-f32-header.jsonl", "")
        .exits(1)
        .says("the header says f32, but some outputs are no f32");
}

#[test]
fn a_small_coordinate_is_held_to_its_own_scale() {
    check("one-coordinate-stuck.jsonl", "").exits(1).says("coordinate 1 is 0.25");
    assert_eq!(violated("one-coordinate-stuck.jsonl"), ["replay"]);
    // No flag is offered that would hide it.
    assert_eq!(report("one-coordinate-stuck.jsonl", "")["hints"], json!([]));
}

#[test]
fn a_near_miss_is_undecided_unless_it_is_ignored() {
    check("misspelt-view.jsonl", "").exits(3).says("\"views\"").says("--ignore views");
    check("misspelt-view.jsonl", "--ignore views").exits(0).says("only outcomes were checked");
}

#[test]
fn convex_rules_must_contract() {
    for name in ["hull-meb-stands-still.jsonl", "vaidya-garg-stands-still.jsonl"] {
        check(name, "").exits(1);
        assert_eq!(violated(name), ["contraction"]);
    }
}

#[test]
fn a_long_sum_passes_by_default() {
    check("numpy-mean.jsonl.gz", "").exits(0).says("needs 17 of the 100 ulps");
    check("numpy-mean.jsonl.gz", "--ulps 16").exits(1).says("--ulps 32");
}

#[test]
fn solvers_and_integers_pass_with_the_flag_of_their_hint() {
    for (name, flag) in [
        ("algorithm-1-scipy.jsonl", "--rtol 1e-8"),
        ("far-faulty-value.jsonl", "--rtol 1e-9"),
        ("floored-mean.jsonl", "--atol 1.0"),
    ] {
        check(name, "").exits(1).says("violated (replay; the theorem's inequalities hold)");
        assert_eq!(remedy(name), flag);
        check(name, flag).exits(0).says("verdict: holds-within-tolerance");
    }
    check("floored-mean.jsonl", "--atol 1/4").exits(0);
    check("floored-mean.jsonl", "--atol 0.2499").exits(1);
}

#[test]
fn a_rule_needs_only_its_own_theorems_promises() {
    for name in ["async-mda-no-core.jsonl", "witness-views.jsonl", "sync-convex.jsonl"] {
        check(name, "").exits(0).says("verdict: holds (exactly)");
    }
    // The same views are too few for a rule that needs a common core.
    for name in ["async-mda-no-core.jsonl", "witness-views.jsonl"] {
        check(name, "--rule deepest").exits(1).says("violated: model, round 0");
    }
}

#[test]
fn mendes_herlihy_may_finish_one_coordinate_first() {
    check("mendes-herlihy-in-order.jsonl", "").exits(1).says("--rounds-per-axis");
    check("mendes-herlihy-in-order.jsonl", "--rounds-per-axis 2").exits(0);
}

#[test]
fn equivocation_passes_in_the_open_model() {
    let name = "w-msr-equivocation.jsonl";
    check(name, "")
        .exits(1)
        .says("hint: if the network makes no such promise")
        .says("--model open");
    check(name, "--model open --contraction 1 --validity 1").exits(0);
    check(name, "--model open --contraction 1/10").exits(1).says("violated: contraction");
    check(name, "--model open --rule w-msr").exits(0).says("checked: model, replay, validity");
    check(name, "--model open").exits(3).says("nothing to check");
}

#[test]
fn a_step_on_long_fractions_verifies() {
    let folder = Folder::new();
    let view = path("long-fractions.csv");
    folder
        .helly(&format!("step {view} --n 9 --t 1 --rule mda --numbers exact --certificate c.json"))
        .exits(0);
    folder.helly(&format!("verify c.json {view}")).exits(0);
}

#[test]
fn a_wider_tolerance_must_be_asked_of_the_verifier_too() {
    let folder = Folder::new();
    let trace = path("floored-mean.jsonl");
    folder.helly(&format!("check {trace} --atol 1 --rtol 1e-9 --certificate c.json")).exits(0);
    folder.helly(&format!("verify c.json {trace}")).exits(1).says("--atol");
    folder.helly(&format!("verify c.json {trace} --atol 1")).exits(1).says("--rtol");
    let stated = folder.helly(&format!("verify c.json {trace} --atol 1 --rtol 1e-9 --json")).json();
    assert_eq!(
        [&stated["ulps"], &stated["atol"], &stated["rtol"]],
        [&json!(16), &json!(1.0), &json!(1e-9)]
    );
}

#[test]
fn a_fixed_beta_is_the_papers_inflation_at_a_larger_n() {
    let folder = Folder::new();
    let run = "run --n 13 --t 2 --d 6 --rounds 2 --adversary split --beta 3 -o t.jsonl --check";
    folder.helly(run).exits(0).says("lambda sqrt(6)/2");
    folder.helly("check t.jsonl --verify").exits(0).says("beta = 3");
    folder.helly("check t.jsonl --verify --beta 7").exits(1).says("violated: model");
}

#[test]
fn the_first_format_verifies_and_says_what_its_pass_leaves_open() {
    for name in ["stands-still-f32", "false-f32-header"] {
        let certificate = repository(&format!("tests/data/released-1/weak/{name}.cert.json"));
        let trace = path(&format!("{name}.jsonl"));
        Folder::new()
            .helly(&format!("verify '{}' {trace}", certificate.display()))
            .exits(0)
            .says("every round may be at the noise floor")
            .says("verdict: holds-within-tolerance");
    }
}

#[test]
fn a_nan_output_is_blamed_on_a_faulty_sender_only_if_one_sent_it() {
    let folder = Folder::new();
    for (sent, blame) in
        [("3", "no faulty sender gave it one"), ("NaN", "faulty senders 3 sent it")]
    {
        let rows = format!(
            "0,0,0 1 2 3,0\n0,1,0 1 2,1\n0,2,0 1 2,2\n0,3,,{sent}\n1,0,,NaN\n1,1,,1\n1,2,,1\n"
        );
        folder.write("t.csv", format!("round,process,view,x0\n{rows}"));
        folder.helly("check t.csv --t 1 --model sync --rule mda --faulty 3").exits(1).says(blame);
    }
}

#[test]
fn a_baseline_of_the_first_format_passes_whatever_else_its_traces_log() {
    let folder = Folder::new();
    folder.case("traces/async.jsonl", "t.jsonl");
    folder.helly("gate t.jsonl --baseline b.json --update").exits(0);
    folder.write("t.jsonl", folder.read("t.jsonl").replacen('{', r#"{"dtype":"float64","#, 1));
    folder.write("t.jsonl", folder.read("t.jsonl").replacen("\"numbers\"", "\"type\"", 1));
    folder.helly("gate t.jsonl --baseline b.json").exits(3).says("--ignore dtype");
    folder.write("b.json", folder.read("b.json").replace("baseline/2", "baseline/1"));
    folder.helly("gate t.jsonl --baseline b.json --verify").exits(0);
}

#[test]
fn the_hint_keeps_the_rule_only_if_the_open_model_replays_it_alike() {
    let name = "w-msr-equivocation.jsonl";
    check(name, "--rule mda").exits(1).says("--model open --rule custom");
    check(name, "--rule w-msr").exits(1).says("check the trace with --model open,");
}

#[test]
fn validity_is_said_to_be_left_out_where_no_proof_covers_the_view() {
    let folder = Folder::new();
    let round = |weight: u8| {
        let clients = [1, 1, 1, 1, weight].into_iter().enumerate();
        let clients = clients
            .map(|(p, weight)| json!({"round": 0, "process": p, "value": [p], "weight": weight}));
        let output = json!({"round": 0, "output": [2]});
        String::from_iter(clients.chain([output]).map(|record| format!("{record}\n")))
    };
    for (weight, reason) in [(1, None), (2, Some("not-covered"))] {
        folder.write("t.jsonl", round(weight));
        let check = "check t.jsonl --t 1 --model server --rule geometric-median --json";
        let report = folder.helly(check).exits(0).json();
        let mut left_out = report["left_out"].as_array().unwrap().iter();
        let found = left_out.find(|entry| entry["check"] == "validity");
        assert_eq!(found.and_then(|entry| entry["reason"].as_str()), reason);
    }
}
