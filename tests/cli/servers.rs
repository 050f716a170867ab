//! The model `server`, and the rules that people run there.

use serde_json::{Value, json};

use crate::{Folder, repository};

const HEADER: &str = r#"{"format":"helly-trace/1","n":5,"t":1,"model":"server","rule":"median"}"#;

/// One round of one-dimensional clients, with more fields for the server's record.
fn round(round: usize, values: &[&str], output: &str) -> String {
    let client = |(process, value)| {
        format!("{{\"round\":{round},\"process\":{process},\"value\":{value}}}\n")
    };
    let clients: String = values.iter().enumerate().map(client).collect();
    format!("{clients}{{\"round\":{round},\"output\":{output}}}\n")
}

fn check(rounds: &str, flags: &str) -> crate::Ran {
    let folder = Folder::new();
    folder.write("t.jsonl", format!("{HEADER}\n{rounds}"));
    folder.helly(&format!("check t.jsonl --verify --html page.html {flags}"))
}

#[test]
fn recorded_aggregations_get_their_verdicts_and_hints() {
    let wrong = [
        ("wrong-trims-nothing", json!({"change": "trim", "to": 0}), "--trim 0"),
        ("wrong-upper-middle", json!({"change": "middle", "to": "high"}), "--middle high"),
        (
            "wrong-krum-cancellation",
            json!({"change": "cancellation"}),
            "sender 1, whose score over 4 neighbours is 3799; the least is 730",
        ),
        (
            "wrong-bulyan-selects-once",
            json!({"change": "scores-once"}),
            "no other way to break ties",
        ),
    ];
    let mut count = 0;
    for entry in std::fs::read_dir(repository("tests/data/servers")).unwrap() {
        let path = entry.unwrap().path();
        let Some(name) = path.file_name().unwrap().to_str().unwrap().strip_suffix(".jsonl") else {
            continue;
        };
        let (folder, trace) = (Folder::new(), format!("'{}'", path.display()));
        let ran = folder.helly(&format!("check {trace} --certificate c.json"));
        assert_eq!(folder.helly(&format!("verify c.json {trace} --json")).json()["verified"], true);
        match wrong.iter().find(|case| case.0 == name) {
            None => drop(ran.exits(0).says("checked: model, replay")),
            Some((_, explanation, text)) => {
                ran.exits(1).says("violated: replay, round 0\n").says(text);
                let hints = &folder.helly(&format!("check {trace} --json")).json()["hints"];
                assert_eq!(hints[0]["value"], *explanation, "{hints}");
                if text.starts_with("--") {
                    folder.helly(&format!("check {trace} {text} --verify")).exits(0);
                }
            }
        }
        count += 1;
    }
    assert_eq!(count, 11);
}

#[test]
fn a_wrong_output_is_shown_beside_the_right_one_with_what_would_explain_it() {
    let values = ["1", "1", "2", "7", "19"];
    for (output, flags, hint) in [
        ("6", "", "the plain mean"),
        ("4.5", "", "after equal values were merged"),
        ("4", "", "fits --rule trimmed-midpoint"),
        ("2", "--rule trimmed-mean", "fits --trim 2"),
        ("1", "--rule multi-krum", "fits --keep 2"),
        ("2", "--rule mda", "fits --rule median"),
    ] {
        check(&round(0, &values, output), flags).exits(1).says(hint);
    }
    check(&round(0, &["0", "0", "0", "2", "19"], "2"), "--rule krum --t 0")
        .exits(1)
        .says("fits --neighbors 4");
    check(&round(0, &values, "6"), "").says("coordinate 0 is 6.0 and should be 2.0");
    // What explains one round and not the other is no explanation.
    let rounds = round(0, &values, "6") + &round(1, &values, "4");
    assert!(!check(&rounds, "").exits(1).out.contains("hint"));
}

#[test]
fn rounds_are_independent_and_each_has_its_own_clients() {
    let rounds =
        round(10, &["1", "2", "9"], "2") + &round(20, &["100", "200", "300", "900"], "250");
    check(&rounds, "").exits(0).says("verdict: holds (exactly)");
    check(&round(0, &["1", "2", "9", "50"], r#"9,"view":[1,2,3]"#), "").exits(0);
    check(&round(0, &["1", "2"], "1.5"), "").exits(1).says("at least 3 processes, and there are 2");
    check(&round(0, &["1", "2", "9"], "2"), "--faulty 0-1")
        .exits(1)
        .says("2 clients of the view are faulty");
    check(&round(0, &["1", "2", "9"], "2"), "--rule krum").exits(3).says("too few for the rule");
    check(&round(0, &["1", "2", "9"], r#"2,"view":[1,2,3]"#), "").exits(3).says("names sender 3");
    check(r#"{"round":0,"process":0,"value":1}"#, "")
        .exits(3)
        .says("no record with the server's `output`");
}

#[test]
fn a_view_with_nan_is_not_replayed_but_its_output_must_be_valid() {
    let with = |output| check(&round(0, &["1", "2", "3", "4", "NaN"], output), "");
    for output in ["2.5", "3", "2"] {
        with(output)
            .exits(0)
            .says("left out: replay (on views with NaN")
            .says("only outcomes were checked");
    }
    with("4.01").exits(1).says("outside their box");
    with("NaN").exits(1).says("faulty senders 4 sent it");
    check(&round(0, &["1", "2", "3", "4", "NaN"], "77"), "--rule krum")
        .exits(3)
        .says("nothing to check");
}

#[test]
fn a_user_may_claim_what_the_rule_does_not() {
    let rounds = round(0, &["[0,0]", "[4,0]", "[0,4]", "[0,0]", "[9,9]"], "[3,3]");
    let custom =
        |claim: &str| check(&rounds, &format!("--rule custom --faulty 4 --validity {claim}"));
    custom("box").exits(0).says("box validity");
    custom("convex").exits(1).says("outside the convex hull");
    custom("1/4").exits(1).says("violated: validity");
    check(&rounds, "--rule custom --faulty 2,4 --validity box")
        .exits(1)
        .says("the correct inputs range from 0.0 to 0.0");
    check(&rounds, "--validity 2").exits(2).says("has such a claim of its own");
    check(&rounds, "--rule krum --contraction 1").exits(2).says("rounds are independent");
    check(&rounds, "--trim 1").exits(2).says("trim goes with");
}

#[test]
fn weights_and_outputs_survive_every_text_format_and_belong_to_servers_alone() {
    let folder = Folder::new();
    let weighted =
        std::fs::read_to_string(repository("tests/data/servers/flower-multi-krum-weighted.jsonl"))
            .unwrap();
    folder.write("t.jsonl", &weighted);
    folder.helly("check t.jsonl --certificate c.json").exits(0);
    for name in ["t.csv", "u.jsonl.gz"] {
        folder.helly(&format!("convert t.jsonl -o {name}")).exits(0);
        assert_eq!(folder.helly(&format!("verify c.json {name}")).exits(0).err, "");
    }
    folder.helly("convert t.jsonl -o t.npy").exits(2).says("no place for a server's outputs");
    folder.helly("check t.jsonl --ignore weight").exits(1).says("violated: replay");
    folder.helly("check t.jsonl --model open").exits(2).says("only the model server has");
    for (from, to, exit, message) in [
        ("\"weight\": 29", "\"weight\": 28", 1, "violated: replay"),
        ("\"weight\": 29", "\"weight\": 0", 2, "line 2"),
        ("\"weight\": 29", "\"weight\": [1]", 2, "expected a positive number"),
        ("\"weight\": 29", "\"view\": [1]", 2, "only the record with the output"),
        ("weight\":", "weights\":", 3, "did you mean `weight`"),
    ] {
        folder.write("t.jsonl", weighted.replace(from, to));
        folder.helly("check t.jsonl").exits(exit).says(message);
    }
    // In another model, a logger's own weight is none of helly's business.
    folder.write("t.csv", "round,process,x0,weight\n0,0,1,n/a\n1,0,1,n/a\n");
    folder.helly("check t.csv --t 0 --model sync").exits(0).says("\"weight\" is ignored");
}

#[test]
fn one_step_is_computed_or_checked() {
    let folder = Folder::new();
    folder.write("view.csv", "0,0\n1,0\n0,1\n1,2\n50,50\n");
    let step = "step view.csv --t 1 --model server";
    for rule in ["krum", "multi-krum", "median", "geometric-median", "mda"] {
        let found: Value = folder
            .helly(&format!("{step} --rule {rule} --float --json --certificate s.json"))
            .exits(0)
            .json();
        folder.helly("verify s.json view.csv").exits(0);
        folder.write("out.csv", found["value"].to_string().replace(['[', ']', '"'], "") + "\n");
        let check = format!("{step} --rule {rule} --output out.csv --faulty 4");
        folder.helly(&format!("{check} --trace t.jsonl --certificate c.json")).exits(0);
        folder.helly("verify c.json t.jsonl").exits(0);
        folder.write("out.csv", "10.4\n10.6\n");
        folder.helly(&check).exits(1).says(if rule == "multi-krum" {
            "--keep 5"
        } else {
            "the plain mean"
        });
    }
    let drawn = format!("{step} --rule krum --output out.csv --html");
    folder.helly(&format!("{drawn} page.html")).exits(1);
    assert!(folder.read("page.html").contains("output of the server"));
    folder.helly(&format!("{drawn} out.csv")).exits(2);
    folder.write("out.csv", "1,2,3\n");
    folder
        .helly(&format!("{step} --rule krum --output out.csv"))
        .exits(2)
        .says("3 coordinates, but d = 2");
    folder
        .helly("step view.csv --n 5 --t 1 --model sync --output out.csv")
        .exits(2)
        .says("its model is server");
}

#[test]
fn servers_run_and_pass_the_gate() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("traces")).unwrap();
    for rule in ["bulyan", "geometric-median", "trimmed-mean"] {
        let run =
            format!("run --n 7 --t 1 --model server --rule {rule} --rounds 3 --adversary outlier");
        folder.helly(&format!("{run} -o traces/{rule}.jsonl --html page.html")).exits(0);
        assert!(folder.read("page.html").contains("Round 2, as the server saw it"));
    }
    folder.helly("gate traces --baseline b.json --update").exits(0);
    folder.helly("gate traces --baseline b.json --verify").exits(0).says("3 unchanged");
    let trace = folder.read("traces/bulyan.jsonl");
    let shorter: String =
        trace.split_inclusive('\n').filter(|line| !line.contains("\"round\":2")).collect();
    folder.write("traces/bulyan.jsonl", shorter);
    folder.helly("gate traces --baseline b.json").exits(1).says("fewer rounds");
}

#[test]
fn faulty_processes_can_be_drawn_and_kept_finite() {
    let folder = Folder::new();
    let run = |flags: &str| {
        folder.helly(&format!("run --n 10 --t 3 --rule median --rounds 2 {flags}")).exits(0).out
    };
    let faulty = |flags: &str| {
        serde_json::from_str::<Value>(run(flags).lines().next().unwrap()).unwrap()["faulty"].clone()
    };
    assert_eq!([faulty(""), faulty("--faulty 2-3,7")], [json!([7, 8, 9]), json!([2, 3, 7])]);
    let drawn = [1, 1, 2].map(|seed| faulty(&format!("--faulty random --seed {seed}")));
    assert!(
        drawn[0] == drawn[1] && drawn[1] != drawn[2] && drawn[2].as_array().unwrap().len() == 3
    );
    let is_wild =
        |trace: String| ["NaN", "Infinity", "e2", "e3"].iter().any(|word| trace.contains(word));
    for adversary in ["--adversary non-finite", "--adversary outlier"] {
        assert!(
            is_wild(run(adversary))
                && !is_wild(run(&format!("{adversary} --finite --numbers f32")))
        );
    }
    folder.helly("check t.jsonl --faulty random").exits(2).says("is for helly run");
}

#[test]
fn an_unlisted_attacker_does_not_let_a_wrong_aggregate_pass() {
    let folder = Folder::new();
    folder.write("view.csv", "1\n2\n3.5\n5\n1e30\n");
    for (rule, right, wrong) in [
        ("median", "3.5", "3.5001"),
        ("trimmed-mean", "3.5", "1000"),
        ("krum", "2", "5"),
        ("geometric-median", "3.5", "4"),
        ("mda", "2.875", "2.9"),
        ("trimmed-mean --trim 0", "2e29", "2.1e29"),
    ] {
        for (output, code) in [(right, 0), (wrong, 1)] {
            folder.write("output.csv", output);
            folder
                .helly(&format!("step view.csv --t 1 --output output.csv --verify --rule {rule}"))
                .exits(code);
        }
    }
}

#[test]
fn scores_tie_in_the_clients_type_when_the_mean_is_promoted() {
    // With two neighbours, the clients 0 and 3 tie in f32, and 0 is better by 2⁻²² of its score.
    let clients = ["0", "1", "2", "3.0000002", "100"].map(|x| x.parse::<f32>().unwrap());
    let records = clients
        .iter()
        .zip(0..)
        .map(|(x, client)| format!(r#"{{"round":0,"process":{client},"value":[{x}]}}"#));
    let mean = clients[1..4].iter().map(|&x| f64::from(x)).sum::<f64>() / 3.0;
    let folder = Folder::new();
    folder.write(
        "t.jsonl",
        format!(
            "{}\n{{\"round\":0,\"output\":[\"{}\"]}}\n",
            Vec::from_iter(records).join("\n"),
            helly::BigRational::from_float(mean).unwrap()
        ),
    );
    folder
        .helly(
            "check t.jsonl --t 1 --model server --rule multi-krum --keep 3 --numbers f32 --verify",
        )
        .exits(0);
}

#[test]
fn a_geometric_median_among_far_faulty_values_is_rounded_at_their_scale() {
    let clients = [
        "0,0,0,0,1",
        "0,1,1,0,1",
        "0,2,0,1,1",
        "0,3,1,1,1",
        "0,4,1000000,0,100",
        "0,5,1000001,0,100",
        "0,6,1000000,1,100",
    ];
    let folder = Folder::new();
    for (output, code) in [("1000000.1875,0.21", 0), ("1000010,0.21", 1)] {
        folder.write(
            "t.csv",
            format!("round,process,x,y,weight\n{}\n0,server,{output},\n", clients.join("\n")),
        );
        folder.helly("check t.csv --t 3 --model server --rule geometric-median --faulty 4-6 --numbers f32 --verify").exits(code);
    }
}

#[test]
fn sending_different_infinities_is_equivocation() {
    let folder = Folder::new();
    let rows = "0,0,0 1 2 3,,0\n0,1,0 1 2 3,,1\n0,2,0 1 2 3,,2\n0,3,,0,inf\n0,3,,1 2,-inf\n1,0,,,1.5\n1,1,,,0.5\n1,2,,,0.5\n";
    folder.write("t.csv", format!("round,process,view,to,x\n{rows}"));
    let check = "check t.csv --t 1 --model sync --rule midmeans --faulty 3 --verify";
    folder.helly(check).exits(1).says("it equivocated").says("the theorem does not apply");
}

#[test]
fn a_convex_claim_does_not_replace_the_box_of_each_round() {
    let folder = Folder::new();
    folder.write("t.csv", "round,process,x\n0,0,0\n0,1,4\n1,0,2\n1,1,2\n2,0,3\n2,1,3\n");
    let check = "check t.csv --t 0 --model open --rule w-msr --validity convex --verify";
    folder.helly(check).exits(1).says("violated: validity, round 1");
}

#[test]
fn a_checked_step_tells_what_it_skipped_and_that_it_verified() {
    let folder = Folder::new();
    folder.write("clients.csv", "1,1\n2,2\n,\n9,9\n");
    folder.write("out.csv", "name,x,y\nserver,2,2\n");
    let step = "step clients.csv --rule median --t 1 --output out.csv --verify";
    let ran = folder.helly(step).exits(0).says("the verifier accepts");
    ran.says("clients.csv, line 3: rows of empty cells are skipped").says(r#"left out: "name""#);
    let object = folder.helly(&format!("{step} --json")).json();
    assert_eq!((&object["verified"], object["notes"].as_array().unwrap().len()), (&true.into(), 2));
}
