use std::os::unix::process::ExitStatusExt;
use std::time::Duration;

use super::{Exec, ExecError, wire};
use crate::engine::{Plan, RuleFailure, RunError, Step, run};
use crate::trace::{Model, Rule, Setting};

const ANSWER: &str = r#"echo '{"value":[1,2]}'"#;
/// For programs that never answer; the others get the default, whatever the machine's load.
const SHORT: Duration = Duration::from_millis(300);

fn plan(d: usize) -> Plan {
    Plan::new(Setting::new(4, 1, d, Model::Sync, Rule::Custom), 2, 0)
}

fn shell(script: &str) -> Exec {
    Exec::start(&shlex::try_join(["sh", "-c", script]).unwrap()).unwrap()
}

fn failure(mut exec: Exec, d: usize) -> ExecError {
    match run(&plan(d), &mut exec) {
        Err(RunError::Rule { error, .. }) => match error.failure {
            RuleFailure::Exec(error) => error,
            other => panic!("{other}"),
        },
        other => panic!("{other:?}"),
    }
}

macro_rules! assert_fails {
    ($error:expr, $pattern:pat $(if $guard:expr)?) => {
        let error = $error;
        assert!(matches!(&error, $pattern $(if $guard)?), "{error:?}");
    };
}

#[test]
fn a_program_gives_the_trace_of_the_same_closure() {
    // The first sender's value, cut out of the request.
    let script = r#"while read -r l; do l=${l#*\[\[}; echo "{\"value\":[${l%%]*}]}"; done"#;
    let expected = run(&plan(3), &mut |step: &Step| step.values[0].to_vec()).unwrap();
    assert_eq!(run(&plan(3), &mut shell(script)).unwrap().trace, expected.trace);
}

#[test]
fn requests_follow_the_line_protocol() {
    let setting = plan(2).header.setting;
    let values: [&[f64]; 3] =
        [&[-1.0, 1e300], &[f64::NAN, 0.1], &[f64::INFINITY, f64::NEG_INFINITY]];
    assert_eq!(
        wire::request(&Step::new(&setting, &[0, 2, 3], &values)),
        "{\"round\":0,\"process\":0,\"n\":4,\"t\":1,\"senders\":[0,2,3],\
         \"values\":[[-1.0,1e300],[NaN,0.1],[Infinity,-Infinity]]}\n"
    );
}

#[test]
fn answers_may_hold_any_spelling_of_a_float() {
    let line = r#"{"note":"NaN \" NaN","value":[NaN,-Infinity,null,"inf",1e999,3],"iterations":2}"#;
    let update = wire::answer(line.as_bytes(), 6).unwrap();
    assert_eq!(format!("{:?}", update.value), "[NaN, -inf, NaN, inf, inf, 3.0]");
    assert_eq!(update.iterations, Some(2));
}

#[test]
fn nonsense_is_named() {
    let error = |line: &str| wire::answer(line.as_bytes(), 2).unwrap_err();
    for line in ["hello", "{'value': [1, 2]}", r#"{"value":[1,2]} x"#, &"[".repeat(100_000)] {
        assert_fails!(error(line), ExecError::NotJson { .. });
    }
    for line in [
        "[[1,2],0]",
        r#"{"values":[1,2]}"#,
        r#"{"value":[[1,2]]}"#,
        r#"{"value":[1,true]}"#,
        r#"{"value":[1,2],"value":[3,4]}"#,
    ] {
        assert_fails!(error(line), ExecError::NoValue(quoted) if quoted == line);
    }
    assert_fails!(error(r#"{"value":[1]}"#), ExecError::WrongLength { expected: 2, found: 1, .. });
    let message = error(&"\x1b[2J".repeat(1000)).to_string();
    assert!(message.len() < 500 && !message.contains('\x1b'), "{message}");
}

#[test]
fn a_command_that_cannot_start_is_named() {
    for command in ["", "  ", "sh 'open"] {
        assert_fails!(Exec::start(command).unwrap_err(), ExecError::Command(_));
    }
    assert_fails!(Exec::start("./no-such-rule x").unwrap_err(),
        ExecError::Start { program, .. } if program == "./no-such-rule");
}

#[test]
fn a_death_keeps_the_rounds_so_far() {
    let mut exec = shell(&format!("for i in 1 2 3 4; do read l; {ANSWER}; done; exit 7"));
    let error = run(&plan(2), &mut exec).unwrap_err();
    let message = error.to_string();
    let start = "round 1, process 1: the program ended without answering (exit status: 7)";
    assert!(message.starts_with(start), "{message}");
    assert_eq!(error.partial().unwrap().trace.rounds().len(), 2);
    assert_fails!(failure(exec, 2), ExecError::Stopped);
    assert_fails!(failure(shell("kill -9 $$"), 2), ExecError::Died(s) if s.signal() == Some(9));
}

#[test]
fn a_hang_is_told_from_a_missing_flush() {
    let error = |script: &str| failure(shell(script).with_timeout(SHORT), 2);
    // Python writes a long answer at once, and buffers only its line end.
    let long = r#"printf '{"value":[1,2]}'; cat >/dev/null; echo"#;
    assert_fails!(error(long), ExecError::NotFlushed(_));
    assert_fails!(error("read l; exec sleep 60"), ExecError::Hung(_));
    assert_fails!(error(&format!("cat >/dev/null; {ANSWER}")), ExecError::NotFlushed(_));
}

#[test]
fn a_missing_line_end_and_a_closed_output_are_named() {
    let error = |script: &str| failure(shell(script).with_timeout(SHORT), 2);
    let unfinished = r#"read l; printf '{"value":[1,2]}'; read l"#;
    assert_fails!(error(unfinished), ExecError::UnfinishedLine(_));
    assert_fails!(error("exec sleep 60 >&-"), ExecError::ClosedOutput);
}

#[test]
fn a_program_that_never_reads_does_not_block_the_write() {
    let exec = shell("exec sleep 60").with_timeout(SHORT);
    assert_fails!(failure(exec, 30_000), ExecError::NotReading(_));
}

#[test]
fn too_much_output_is_refused() {
    assert_fails!(failure(shell("exec cat /dev/zero"), 2), ExecError::EndlessLine { .. });
    let twice = r#"while read l; do printf '{"value":[1,2]}\n{"value":[1,2]}\n'; done"#;
    assert_fails!(failure(shell(twice), 2), ExecError::ExtraLine(_));
    let blank = shell("exec yes ''").with_timeout(SHORT);
    assert_fails!(failure(blank, 2), ExecError::Hung(_));
}

#[test]
fn the_child_is_reaped_even_if_it_outstays_its_input() {
    let script = r#"while read l; do echo "{\"value\":[$$]}"; done; exec sleep 60"#;
    let execution = run(&plan(1), &mut shell(script)).unwrap();
    let pid = execution.trace.rounds()[1].records()[0].value.to_floats()[0];
    // Signal 0 only asks whether the process exists, and a zombie still does.
    let mut probe = std::process::Command::new("sh");
    let probe = probe.args(["-c", &format!("kill -0 {pid}")]).output();
    assert!(!probe.unwrap().status.success());
}
