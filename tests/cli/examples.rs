//! The examples, and the page that a new user follows. They need `python3` and `sh`.

use helly::trace::{Number, Overrides, read_trace};

use super::{Folder, Ran, repository};

fn with_helper() -> Folder {
    let folder = Folder::new();
    folder.write("helly.py", std::fs::read(repository("examples/helly.py")).unwrap());
    folder
}

/// Runs a line of shell with helly on the path.
fn shell(folder: &Folder, line: &str) -> Ran {
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_helly")).parent().unwrap().to_owned();
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let path =
        std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&inherited)))
            .unwrap();
    let mut command = assert_cmd::Command::new("sh");
    command.args(["-c", line]).current_dir(folder.path(".")).env("PATH", path).env("NO_COLOR", "1");
    Ran::of(command.env_remove("PYTHONUNBUFFERED"))
}

fn python(folder: &Folder, program: &str) -> Ran {
    folder.write("program.py", program);
    shell(folder, "python3 program.py")
}

/// Saves each Python block under the name before it, and holds each command to the lines after it.
#[test]
fn the_page_for_new_users_does_what_it_says() {
    let (folder, page) =
        (with_helper(), std::fs::read_to_string(repository("docs/start/tutorial.md")).unwrap());
    // What comes before needs the package, and is among its tests.
    let (_, page) = page.split_once("## Run a rule of a network").unwrap();
    let parts: Vec<&str> = page.split("```").collect();
    let mut last = 0;
    for [before, block] in parts.as_chunks().0 {
        if let Some(program) = block.strip_prefix("python\n") {
            folder.write(before.rsplit('`').nth(1).unwrap(), program);
        }
        for exchange in
            block.strip_prefix("console").into_iter().flat_map(|block| block.split("\n$ ").skip(1))
        {
            let mut lines = exchange.lines();
            let ran = shell(&folder, &format!("(exit {last}); {}", lines.next().unwrap()));
            assert_eq!(ran.err, "", "{exchange}");
            let mut printed = ran.out.lines();
            for line in lines.filter(|line| *line != "...") {
                assert!(printed.any(|found| found == line), "no {line:?} in\n{}", ran.out);
            }
            last = ran.code;
        }
    }
    let rule = folder.read("rule.py");
    assert_eq!(
        (rule.lines().count(), &rule),
        (10, &std::fs::read_to_string(repository("examples/rule.py")).unwrap())
    );
    assert!(folder.read("report.html").contains("<h1>holds within tolerance"));
    assert!(folder.read("wrong.html").contains("<h1>violated"));
}

#[test]
fn a_served_rule_may_print_and_its_exception_is_shown() {
    let folder = with_helper();
    let rule = "import os, helly
print('loading')
def rule(values, step):
    print('stray', flush=True)
    os.write(1, b'from C\\n')
    return sum(v[0] for v in values) / len(values) + 0 / (2 - step.round)
helly.serve(rule)";
    folder.write("noisy.py", rule);
    let run = |rounds: usize| {
        shell(
            &folder,
            &format!(
                "helly run --n 2 --t 0 --d 1 --rule deepest --exec 'python3 noisy.py' --check --rounds {rounds}"
            ),
        )
    };
    assert!(run(2).exits(0).err.starts_with("loading\nstray\nfrom C\n"));
    run(3).exits(2).says("ZeroDivisionError");
}

#[test]
fn the_recorder_loses_no_bit() {
    let folder = with_helper();
    let program = "import array, fractions, helly
class Tensor:
    def numpy(self): return array.array('f', [0.1])
value = [0.1, -0.0, 5e-324, 1e300, [2**53 + 1, fractions.Fraction(1, 3)], Tensor(), float('-inf'), float('nan')]
for numbers in ['f64', 'f32', 'exact']:
    with helly.Trace(numbers, n=1, t=0, model='sync', rule='custom', numbers=numbers) as trace:
        trace.record(0, 0, value)";
    python(&folder, program).exits(0);
    let exact = ["9007199254740993", "1/3"]
        .map(|text| Number::from(text.parse::<helly::BigRational>().unwrap()));
    let (before, after) = ([0.1, 0.0, 5e-324, 1e300], [0.1f32.into(), f64::NEG_INFINITY, f64::NAN]);
    let expected =
        before.map(Number::from).into_iter().chain(exact).chain(after.map(Number::from)).collect();
    for numbers in ["f64", "f32", "exact"] {
        let (trace, _) = read_trace(&[folder.path(numbers)], &Overrides::default()).unwrap();
        assert_eq!(trace.rounds()[0].records()[0].value, expected, "{numbers}");
    }
}

#[test]
fn a_failed_recording_leaves_the_old_file() {
    let folder = with_helper();
    std::fs::create_dir(folder.path("out")).unwrap();
    folder.write("out/trace", "old");
    let program = "import helly
with helly.Trace('out/trace', n=1, t=0, model='sync', rule='mda') as trace:
    trace.record(0, 0, [1.0])
    trace.record(1, 0, None)";
    python(&folder, program)
        .exits(1)
        .says("expected a number, a list, an array or a tensor, and found None");
    assert_eq!(
        (folder.read("out/trace"), folder.path("out").read_dir().unwrap().count()),
        ("old".into(), 1)
    );
}

/// NumPy's `tolist` widens an f32 to a double, and its `str` prints the shortest digits.
#[test]
fn single_precision_read_as_double_fails_with_a_hint() {
    let inputs = [[0.1f32, 1.7], [2.3, -0.9], [1.1, 0.35]];
    let mean = [0, 1].map(|axis| inputs.iter().map(|input| input[axis]).sum::<f32>() / 3.0);
    let spellings: [fn([f32; 2]) -> String; 2] =
        [|x| format!("{:?}", x.map(f64::from)), |x| format!("{x:?}")];
    for spell in spellings {
        let records = inputs.into_iter().enumerate().map(|(process, input)| {
            let [input, mean] = [input, mean].map(spell);
            format!("0;{process};0 1 2;{input}\n1;{process};;{mean}\n")
        });
        let folder = Folder::new();
        folder.write(
            "trace.csv",
            format!("round;process;view;value\n{}", records.collect::<String>()),
        );
        let check = "check trace.csv --t 0 --model sync --rule mda";
        folder
            .helly(&format!("{check} --html page.html"))
            .exits(1)
            .says("hint: the values look like f32");
        assert!(folder.read("page.html").contains("the values look like f32"));
        folder.helly(&format!("{check} --numbers f32")).exits(0);
    }
}

#[path = "../../examples/record.rs"]
#[expect(dead_code, reason = "the example's main")]
mod record;

#[test]
fn the_rust_example_records_a_trace_that_passes() {
    let folder = Folder::new();
    record::record(&folder.path("trace.jsonl")).unwrap();
    folder.helly("check trace.jsonl").exits(0).says("checked: model, contraction, validity");
}
