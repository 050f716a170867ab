//! No output destroys what the user has, and none is lost.

use std::collections::BTreeSet;

use crate::Folder;

const RUN: &str = "run --n 4 --t 1 --d 1 --rounds 2";

fn files(folder: &Folder) -> BTreeSet<String> {
    let entries = folder.path("").read_dir().unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn no_output_replaces_a_file_of_another_kind() {
    let folder = Folder::new();
    folder.helly(&format!("{RUN} -o a.jsonl --certificate c.json --html r.html")).exits(0);
    folder.helly(&format!("{RUN} -o b.npy")).exits(0);
    folder.helly("gate a.jsonl --baseline base.json --update").exits(0);
    folder.write("p.csv", "1,2\n3,4\n");
    folder.write("q.csv", "1,2\n");
    folder.write("rule.py", "pass\n");
    let contents = || {
        Vec::from_iter(files(&folder).iter().map(|name| std::fs::read(folder.path(name)).unwrap()))
    };
    let before = contents();
    for (command, refusal) in [
        (
            "check --html b.npy a.jsonl",
            "b.npy holds a trace, which writing a report there would lose",
        ),
        ("check --junit p.csv a.jsonl", "p.csv holds data"),
        ("check --certificate base.json a.jsonl", "holds a baseline"),
        ("check --html c.json a.jsonl", "holds a certificate"),
        ("meb --certificate q.csv p.csv", "q.csv holds data"),
        ("gate --markdown b.npy a.jsonl --baseline base.json", "holds a trace"),
        ("convert a.jsonl -o ./a.jsonl", "is named twice"),
        ("convert a.jsonl -o p.csv", "holds data"),
        ("hunt --n 4 --t 1 -o new.jsonl --certificate a.jsonl", "holds a trace"),
        (&format!("{RUN} -o c.json"), "holds a certificate"),
        (&format!("{RUN} --exec 'python3 rule.py' -o rule.py"), "is named twice"),
    ] {
        folder.helly(command).exits(2).says(refusal);
    }
    assert_eq!(contents(), before);
    folder.helly(&format!("{RUN} --seed 1 -o a.jsonl --certificate c.json --html r.html")).exits(0);
    assert_ne!(contents(), before);
}

#[test]
fn outputs_are_tried_before_the_work() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("folder")).unwrap();
    for output in ["missing/out", "folder"] {
        for command in [
            "hunt --n 7 --t 2 --budget 1000000000 -o",
            "check absent.jsonl --html",
            "convert absent.jsonl -o",
        ] {
            folder
                .helly(&format!("{command} {output}"))
                .exits(2)
                .says(&format!("cannot write {output}"));
        }
    }
    assert_eq!(files(&folder), ["folder".to_owned()].into());
}

#[test]
fn junit_has_only_what_jenkins_allows_whatever_the_names() {
    let folder = Folder::new();
    let name = "a<&\u{ffff}\u{1b}.jsonl";
    folder.helly(&format!("{RUN} -o '{name}'")).exits(0);
    for command in ["check", "gate --baseline b.json --update"] {
        folder.helly(&format!("{command} '{name}' --junit out.xml")).exits(0);
        let text = folder.read("out.xml");
        let document = roxmltree::Document::parse(&text).unwrap();
        let attributes = document.root_element().attributes().map(|attribute| attribute.name());
        assert_eq!(Vec::from_iter(attributes), ["name", "tests", "failures", "errors"]);
        assert!(text.contains(r"a&lt;&amp;\u{ffff}\u{1b}.jsonl"), "{text}");
    }
}

#[cfg(unix)]
mod interrupts {
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Command, Output, Stdio};

    use super::*;

    /// Runs helly until `is_ready`, and then interrupts it and its children, as a terminal does.
    fn interrupted(folder: &Folder, arguments: &str, is_ready: impl Fn() -> bool) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_helly"));
        command.current_dir(folder.path("")).args(shlex::split(arguments).unwrap());
        let mut child =
            command.process_group(0).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        while !is_ready() {
            assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        let kill = format!("kill -s INT -- -{}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        child.wait_with_output().unwrap()
    }

    #[test]
    fn a_hunt_keeps_its_worst_case_and_blames_no_program_for_ending() {
        let folder = Folder::new();
        folder.write(
            "rule.py",
            "import json, statistics, sys\n\
             for count, line in enumerate(sys.stdin):\n\
             \x20   if count == 50: open('ready', 'w').close()\n\
             \x20   values = json.loads(line)['values']\n\
             \x20   print(json.dumps({'value': [statistics.median(v[0] for v in values)]}), flush=True)\n",
        );
        let hunt =
            "hunt --n 5 --t 1 --d 1 --model server --rule median --finite --budget 1000000000";
        let hunt = format!("{hunt} --exec 'python3 rule.py' -o worst.jsonl");
        let output = interrupted(&folder, &hunt, || folder.path("ready").exists());
        let text = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(130), "{text}");
        assert!(text.contains("interrupted: no violation in the first"), "{text}");
        folder.helly("verify worst.cert.json worst.jsonl").exits(0);
    }

    #[test]
    fn a_write_leaves_no_temporary_file() {
        let folder = Folder::new();
        let run = "run --n 4 --t 1 --d 100000 --rule median --rounds 3 -o big.jsonl.gz";
        let is_writing = || {
            files(&folder)
                .iter()
                .any(|name| folder.path(name).metadata().is_ok_and(|file| file.len() > 0))
        };
        assert_eq!(interrupted(&folder, run, is_writing).status.signal(), Some(2));
        assert_eq!(files(&folder), BTreeSet::new());
    }
}

#[test]
fn a_certificate_is_not_written_for_a_file_that_would_lose_the_views() {
    let folder = Folder::new();
    folder
        .helly("run --n 4 --t 1 --rounds 1 -o t.npy --certificate c.json")
        .exits(2)
        .says("holds no views");
    folder.helly("run --n 4 --t 1 --rounds 1 -o t.npy --check").exits(0);
}

#[test]
fn gzip_goes_by_the_extension_in_any_case() {
    let folder = Folder::new();
    folder.helly("run --n 4 --t 1 --rounds 1 -o t.jsonl.GZ --certificate c.json.GZ").exits(0);
    for name in ["t.jsonl.GZ", "c.json.GZ"] {
        assert!(std::fs::read(folder.path(name)).unwrap().starts_with(b"\x1f\x8b"), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn an_error_stays_out_of_a_trace_on_standard_output() {
    let ran = Folder::new().helly("run --n 4 --t 1 --rounds 2 --exec false -o - --json").exits(2);
    assert!(ran.out.contains("helly-trace") && !ran.out.contains("error"), "{}", ran.out);
    assert!(ran.err.contains(r#"{"error":"#), "{}", ran.err);
}

#[test]
fn junit_names_a_violation_before_what_is_undecided() {
    let folder = Folder::new();
    let record = |round, process, view| {
        format!(r#"{{"round":{round},"process":{process},"value":0{view}}}"#)
    };
    let (whole, short) = (r#","view":[0,1]"#, r#","view":[0]"#);
    let records = [(0, 0, whole), (0, 1, ""), (1, 0, whole), (1, 1, short), (2, 0, ""), (2, 1, "")];
    folder.write(
        "t.jsonl",
        records.map(|(round, process, view)| record(round, process, view)).join("\n"),
    );
    folder.helly("check t.jsonl --t 0 --model sync --junit j.xml").exits(1);
    assert!(folder.read("j.xml").contains(r#"<failure message="violated: model, round 1"#));
}
