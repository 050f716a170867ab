//! `check`, `verify`, `convert`, and the habits that all commands share.

use serde_json::json;

use super::*;

fn with_trace(name: &str) -> Folder {
    let folder = Folder::new();
    folder.case(&format!("traces/{name}.jsonl"), "t.jsonl");
    folder
}

#[test]
fn every_case_gets_its_verdict_and_a_certificate_that_verifies() {
    for (name, code, verdict) in [
        ("tight-contraction", 0, "holds"),
        ("tight-plus-1e-30", 1, "violated"),
        ("sync-inflated", 0, "holds-within-tolerance"),
        ("async", 0, "holds-within-tolerance"),
        ("byzfl-mda", 0, "holds-within-tolerance"),
        ("byzfl-mda-drops-too-many", 1, "violated"),
        ("byzpy-mda-overflow", 1, "violated"),
    ] {
        let folder = with_trace(name);
        assert_eq!(
            folder.helly("check t.jsonl --json --certificate c.json").exits(code).json()["verdict"],
            verdict
        );
        folder
            .helly("verify c.json t.jsonl")
            .exits(0)
            .says(&format!("verdict: {verdict}"))
            .says("tolerance: ");
    }
}

#[test]
fn a_failure_names_its_place_inequality_and_margin() {
    let folder = with_trace("tight-plus-1e-30");
    folder
        .helly("check t.jsonl")
        .exits(1)
        .says("violated: contraction, round 0")
        .says("the bound is sqrt(2)/2")
        .says("3.536e-31 too large");
    let report = folder.helly("check t.jsonl --json").json();
    let failure = report["checks"]
        .as_array()
        .unwrap()
        .iter()
        .find(|entry| entry["check"] == "contraction")
        .unwrap();
    assert_eq!(
        [&failure["verdict"], &failure["round"], &failure["detail"]["before_squared"]],
        [&json!("violated"), &json!(0), &json!("1")]
    );
    assert_eq!(
        (&report["rounds"][0]["radius_squared"], &report["ulps_needed"]),
        (&json!("1"), &Value::Null)
    );
}

#[test]
fn flags_override_the_header_and_verify_needs_them_too() {
    let folder = with_trace("async");
    let flags = "--rule custom --contraction 0.9 --ulps 40";
    folder
        .helly(&format!("check t.jsonl {flags} --certificate c.json.gz"))
        .exits(0)
        .says("note: ")
        .says("deepest");
    folder.helly("verify c.json.gz t.jsonl --ulps 40").exits(1).says("another setting");
    folder
        .helly("verify c.json.gz t.jsonl --rule custom --contraction 0.9")
        .exits(1)
        .says("pass --ulps 40");
    folder.helly(&format!("verify c.json.gz t.jsonl {flags}")).exits(0).says("tolerance: 40 ulps");
}

#[test]
fn undecided_is_exit_3_for_check_and_verify() {
    let folder = with_trace("async");
    folder
        .helly("check t.jsonl --budget 1 --certificate c.json --junit j.xml")
        .exits(3)
        .says("--budget");
    folder.helly("verify c.json t.jsonl").exits(3).says("verdict: undecided");
    assert!(folder.read("j.xml").contains("errors=\"3\""));
    folder
        .helly("check t.jsonl --rule custom")
        .exits(3)
        .says("undecided (nothing to check)")
        .says("checked: model\n")
        .says("worst measured: contraction of the radius");
}

#[test]
fn a_cut_trace_or_certificate_never_passes() {
    let folder = with_trace("tight-contraction");
    folder.helly("check t.jsonl --certificate c.json").exits(0);
    let (trace, certificate) = (folder.read("t.jsonl"), folder.read("c.json"));
    let line_ends = trace.trim_end().match_indices('\n').map(|(end, _)| end + 1);
    for end in line_ends.chain([0, 50, trace.len() - 2]) {
        folder.write("cut.jsonl", &trace[..end]);
        assert!([2, 3].contains(&folder.helly("check cut.jsonl").code), "{end}");
        assert!([1, 2].contains(&folder.helly("verify c.json cut.jsonl").code), "{end}");
    }
    for cut in [
        "",
        "{}",
        "[]",
        &"[".repeat(100_000),
        &certificate[..certificate.len() - 1],
        &certificate.repeat(2),
        &trace,
    ] {
        folder.write("cut.json", cut);
        folder.helly("verify cut.json t.jsonl").exits(2).says("cut.json").says("line 1");
    }
}

#[test]
fn bad_input_names_file_line_and_cause() {
    let folder = with_trace("tight-contraction");
    folder.write("bad.jsonl", folder.read("t.jsonl").replace("[1,1]", "[1,1,1]"));
    let ran = folder
        .helly("check bad.jsonl --json")
        .exits(2)
        .says("bad.jsonl")
        .says("line 7")
        .says("3 coordinates");
    assert_eq!(ran.json()["exit"], 2);
    folder.helly("check missing.jsonl").exits(2).says("missing.jsonl");
    folder
        .helly("check t.jsonl --certificate nowhere/c.json")
        .exits(2)
        .says("cannot write nowhere/c.json");
    folder.helly("check t.jsonl --certificate ./t.jsonl").exits(2).says("named twice");
    folder.helly("check t.jsonl").exits(0);
}

#[test]
fn every_form_of_a_trace_has_the_same_certificate() {
    let folder = with_trace("byzfl-mda");
    folder.helly("check t.jsonl --certificate c.json").exits(0);
    let text = folder.read("t.jsonl");
    for half in 0..2 {
        folder.write(
            &format!("{half}.log"),
            text.lines()
                .rev()
                .skip(half)
                .step_by(2)
                .map(|line| format!("{line}\r\n"))
                .collect::<String>(),
        );
    }
    for name in ["t.csv", "t.tsv.gz", "t.jsonl.gz"] {
        folder.helly(&format!("convert 0.log 1.log -o {name}")).exits(0);
        folder.helly(&format!("verify c.json {name}")).exits(0);
    }
    Ran::of(folder.command("verify c.json -").write_stdin(text)).exits(0);
    folder.helly("convert t.jsonl -o t.npy").exits(0).says("every `view`");
    folder
        .helly("check t.npy --t 2 --model sync --rule mda --faulty 0,1")
        .exits(0)
        .says("replay (the trace has no views)");
}

#[test]
fn colour_is_only_for_those_who_want_it() {
    let folder = with_trace("async");
    let coloured = |variables: &[(&str, &str)]| {
        Ran::of(folder.command("check t.jsonl").envs(variables.iter().copied()))
            .out
            .contains('\x1b')
    };
    assert_eq!(
        [
            coloured(&[]),
            coloured(&[("CLICOLOR_FORCE", "1")]),
            coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")])
        ],
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_verdict() {
    let folder = with_trace("tight-plus-1e-30");
    for (arguments, code) in [
        ("check t.jsonl", 1),
        ("check t.jsonl --json", 1),
        ("run --n 4 --t 1 --rounds 2", 0),
        ("completions bash", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_helly"));
        let output = command
            .current_dir(folder.path(""))
            .args(arguments.split(' '))
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(code), "{arguments}");
        assert!(!String::from_utf8(output.stderr).unwrap().contains("pipe"));
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let folder = Folder::new();
    let script = folder.helly("completions fish").exits(0).out;
    let commands =
        "check verify run hunt gate step meb intersect bounds compare convert completions";
    for command in commands.split(' ') {
        folder.helly(&format!("{command} --help")).exits(0).says(&format!("\n  helly {command}"));
        assert!(script.contains(command));
    }
}
