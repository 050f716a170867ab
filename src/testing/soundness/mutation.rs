//! Every part of a genuine certificate is changed, dropped, repeated and swapped. A mutant must be
//! rejected for a reason that belongs to that part, or else state nothing that is false.

use std::collections::BTreeSet;

use num_rational::BigRational;
use rayon::prelude::*;
use serde_json::json;

use super::*;

/// The flaws that a change under a field may show as. The first field of the path that is listed decides.
const REASONS: &[(&str, &str)] = &[
    ("format", ""),
    ("digest", "Digest"),
    (
        "setting",
        "Setting Input Evidence Node Incomplete Figure NotOptimal Shallow Subset Branch Convex",
    ),
    ("numbers", "Setting"),
    ("faulty", "Setting"),
    ("epsilon", "Setting"),
    ("r_max", "Setting"),
    ("ulps", "Tolerance Conclusion Figure"),
    ("rtol", "Allowance Figure Unproved"),
    ("verdict", "Conclusion"),
    ("ulps_needed", "Conclusion"),
    ("average", "Evidence Subset Branch Unproved Figure"),
    ("projection", "Evidence Convex Unproved Figure"),
    ("picks", "Evidence Unproved Subset Figure"),
    ("dual", "Evidence Weights Figure Unproved"),
    ("excess", "Figure"),
    ("holds_at", "Unproved Conclusion"),
    ("fails_at", "Unproved Conclusion Branch"),
    ("check", "MissingFinding SurplusFinding"),
    ("round", "MissingFinding SurplusFinding"),
    ("process", "MissingFinding SurplusFinding"),
    ("extent", "Evidence Weights Enclosure Figure"),
    ("ratio_squared", "Figure Evidence"),
    ("cover", "Incomplete Node Witness Evidence"),
    ("deepest", "Weights Witness NotOptimal Shallow Figure Evidence"),
    ("common", "Weights Witness Shallow Figure Unproved NotOptimal Evidence"),
    ("balls", "Weights Node Incomplete Witness Shallow NotOptimal Figure Unproved Evidence"),
    ("inflation", "Weights Witness Shallow NotOptimal Figure"),
    ("beta", "Weights Witness Beta Figure"),
    ("support", "Weights Enclosure"),
    ("center", "Figure"),
    ("radius_squared", "Figure"),
    ("value", "Figure Convex"),
];

/// For a change to a list or object above all of those.
const OUTER_REASONS: &[(&str, &str)] = &[
    ("findings", "MissingFinding SurplusFinding"),
    ("views", "Evidence Node Incomplete"),
    ("candidates", "Unproved"),
    ("rounds", "Evidence Weights Enclosure Figure"),
    ("view", "Subject"),
    ("proof", ""),
];

/// Whether `reason` is one of `names`, where `Convex` stands for every flaw of a projection.
fn is_among(reason: &str, names: &str) -> bool {
    let convex = "Oversized BadWeights UnknownValue MeansDiffer BadTree UsesDropped BadDirection \
                  NotNearest NotEmpty";
    names.replace("Convex", convex).split(' ').any(|name| name == reason)
}

/// Other values for one leaf.
fn changes(value: &Value) -> Vec<Value> {
    let words = "holds holds-within-tolerance undecided violated step replay drift sync async deepest adaptive mda f32 diameter mean";
    match value {
        Value::Null => vec![json!(1), json!("1")],
        Value::Bool(flag) => vec![json!(!flag)],
        Value::Number(number) => {
            let Some(x) = number.as_i64() else { return vec![json!(0.0), json!(0.5)] };
            vec![json!(x + 1), json!(x - 1), json!(0), json!(x.saturating_mul(2)), json!(u64::MAX)]
        }
        Value::String(text) => match text.parse::<BigRational>() {
            Ok(x) => {
                let step = BigRational::new(1.into(), x.denom().clone());
                [&x + &step, &x - &step, -&x, &x + &x, BigRational::default()]
                    .iter()
                    .map(|x| json!(x.to_string()))
                    .collect()
            }
            Err(_) => words
                .split(' ')
                .map(|word| json!(word))
                .chain([json!(text.replace('a', "b"))])
                .collect(),
        },
        Value::Array(items) => {
            let edit = |change: &dyn Fn(&mut Vec<Value>)| {
                let mut items = items.clone();
                change(&mut items);
                Value::Array(items)
            };
            let each = |i: usize| {
                [
                    edit(&|x| drop(x.remove(i))),
                    edit(&|x| x.insert(i, x[i].clone())),
                    edit(&|x| x.swap(i, (i + 1) % items.len())),
                ]
            };
            (0..items.len()).flat_map(each).chain([json!([])]).collect()
        }
        Value::Object(_) => Vec::new(),
    }
}

/// Adds every part of `value` to `all`, with its pointer.
fn parts<'a>(pointer: String, value: &'a Value, all: &mut Vec<(String, &'a Value)>) {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(i, item)| parts(format!("{pointer}/{i}"), item, all)),
        Value::Object(fields) => {
            fields.iter().for_each(|(name, field)| parts(format!("{pointer}/{name}"), field, all))
        }
        _ => {}
    }
    all.push((pointer, value));
}

fn mutants(genuine: &Value, pointer: &str, part: &Value) -> Vec<Value> {
    let replaced = changes(part).into_iter().filter(|new| new != part).map(|new| {
        let mut mutant = genuine.clone();
        *mutant.pointer_mut(pointer).unwrap() = new;
        mutant
    });
    let dropped = pointer.rsplit_once('/').and_then(|(parent, name)| {
        let mut mutant = genuine.clone();
        mutant.pointer_mut(parent)?.as_object_mut()?.remove(name)?;
        Some(mutant)
    });
    replaced.chain(dropped).collect()
}

fn number(value: &Value) -> Option<BigRational> {
    value.as_str().map(|text| text.parse().unwrap())
}

/// Asserts that an accepted mutant of an execution's certificate says nothing against the genuine
/// one, whose brackets are tight.
fn assert_true_execution(genuine: &Value, mutant: &Value) {
    let key = |finding: &Value| {
        format!("{} {} {}", finding["check"], finding["round"], finding["process"])
    };
    let list = |proof: &Value, name: &str| proof[name].as_array().unwrap().clone();
    let keys = |proof: &Value| BTreeSet::from_iter(list(proof, "findings").iter().map(key));
    assert_eq!(keys(genuine), keys(mutant));
    for finding in list(mutant, "findings") {
        let truth = list(genuine, "findings")
            .into_iter()
            .find(|other| key(other) == key(&finding))
            .unwrap();
        let need = truth["holds_at"].as_u64().unwrap_or(u64::MAX);
        assert!(finding["holds_at"].as_u64().is_none_or(|ulps| ulps >= need));
        assert!(finding["fails_at"].as_u64().is_none_or(|ulps| ulps < need));
    }
    assert_eq!(
        [&genuine["verdict"], &genuine["ulps_needed"]],
        [&mutant["verdict"], &mutant["ulps_needed"]]
    );
    assert_eq!(
        genuine["ulps_needed"].as_u64().unwrap_or(u64::MAX) <= mutant["ulps"].as_u64().unwrap(),
        genuine["verdict"] != "violated"
    );
    assert_eq!(list(genuine, "rounds").len(), list(mutant, "rounds").len());
    for (truth, round) in list(genuine, "rounds").iter().zip(list(mutant, "rounds")) {
        assert_eq!(
            number(&truth["extent"]["radius_squared"]),
            number(&round["extent"]["radius_squared"])
        );
        let bound = |round: &Value, name: &str| number(&round["candidates"]["common"][name]);
        for (low, high) in [(truth, &round), (&round, truth)] {
            assert!(
                bound(low, "lower").zip(bound(high, "upper")).is_none_or(|(low, high)| low <= high)
            );
        }
    }
}

/// Asserts that an accepted mutant of an answer's certificate states the answer to its own question.
fn assert_true_answer(genuine: &Genuine, mutant: &Value) {
    let certificate = parsed(mutant);
    let truth = match (&certificate.proof, &genuine.input) {
        (Proof::Step(step), Input::Points(view)) => {
            assert!(oracle::is_true_step(step, view), "{mutant}");
            solve::step(view, &step.setting.to_setting(), &options()).unwrap().certificate
        }
        (Proof::Intersection(found), Input::Points(view)) => {
            solve::intersect_view(
                view,
                &found.view.as_ref().unwrap().setting.to_setting(),
                &options(),
            )
            .unwrap()
            .certificate
        }
        _ => Some(parsed(&genuine.json)),
    };
    // These lines may be weakened, or have several true forms. The oracle has judged the outputs.
    let loose = [
        "numbers",
        "  between",
        "every",
        "the least inflation is at most",
        "with that as",
        "(",
        "the sum of distances",
        "the view's candidate balls, not",
    ];
    let firm = |certificate: &Certificate| {
        let text = certificate.to_string();
        Vec::from_iter(
            text.lines()
                .filter(|line| !loose.iter().any(|start| line.starts_with(start)))
                .map(String::from),
        )
    };
    let truth = truth.unwrap();
    assert_eq!(firm(&certificate), firm(&truth));
    if let (Proof::Intersection(stated), Proof::Intersection(truth)) =
        (&certificate.proof, &truth.proof)
    {
        assert!(stated.beta.at_least <= truth.beta.at_least);
        assert!(
            stated.beta.witness.as_ref().is_none_or(|witness| witness.len() > truth.beta.at_least)
        );
    }
}

/// Returns the reasons that were seen.
fn mutate(genuine: &Genuine) -> BTreeSet<String> {
    let mut all = Vec::new();
    parts(String::new(), &genuine.json, &mut all);
    let try_part = |(pointer, part): &(String, &Value)| {
        let listed = |table: &[(&str, &'static str)], field: &str| {
            table.iter().find(|(name, _)| *name == field).map(|(_, reasons)| *reasons)
        };
        let expected = pointer
            .replace("/answer/deepest", "/answer")
            .split('/')
            .find_map(|field| listed(REASONS, field));
        let expected = expected
            .or_else(|| pointer.rsplit('/').find_map(|field| listed(OUTER_REASONS, field)))
            .unwrap_or_default();
        let try_mutant = |mutant: Value| {
            let reason = genuine.reason(&mutant);
            match (reason.as_str(), &genuine.input) {
                ("accepted", Input::Trace(..)) => assert_true_execution(
                    &genuine.json["proof"]["execution"],
                    &mutant["proof"]["execution"],
                ),
                ("accepted", _) => assert_true_answer(genuine, &mutant),
                (reason, _) => assert!(
                    reason == "unreadable" || is_among(reason, expected),
                    "{pointer}: {reason}"
                ),
            }
            reason
        };
        Vec::from_iter(mutants(&genuine.json, pointer, part).into_iter().map(try_mutant))
    };
    all.par_iter().flat_map_iter(try_part).collect()
}

fn assert_seen(genuine: impl IntoIterator<Item = Genuine>, reasons: &str) {
    let seen: BTreeSet<String> = genuine.into_iter().flat_map(|genuine| mutate(&genuine)).collect();
    assert!(
        reasons.split(' ').all(|name| seen.iter().any(|reason| is_among(reason, name))),
        "{seen:?}"
    );
}

#[test]
fn mutants_of_the_papers_rules() {
    let wrong = edited(&first_round(&case("sync-inflated")), |_, records| {
        nudge(record(records, 1, 0), 3.0)
    });
    let traces =
        [case("tight-contraction"), case("tight-plus-1e-30"), first_round(&case("async")), wrong];
    let reasons = "Digest Setting Tolerance Conclusion MissingFinding SurplusFinding Unproved Evidence Weights Figure Enclosure Node Incomplete Witness Shallow NotOptimal";
    assert_seen(traces.map(Genuine::of_trace), reasons);
}

#[test]
fn mutants_of_the_other_rules() {
    let traces = [
        case("byzpy-mda-overflow"),
        first_round(&honest(5, 1, 2, Model::Sync, Rule::Mda)),
        first_round(&honest(5, 1, 2, Model::Async, Rule::MendesHerlihy)),
        first_round(&honest(3, 0, 2, Model::NonSplit, Rule::Midextremes)),
    ];
    assert_seen(traces.map(Genuine::of_trace), "Subset Branch Convex Unproved");
}

#[test]
fn mutants_of_servers() {
    let names = [
        "flower-bulyan",
        "flower-multi-krum-weighted",
        "wrong-krum-cancellation",
        "wrong-upper-middle",
    ];
    assert_seen(names.map(server).map(Genuine::of_trace), "Evidence Unproved Figure Setting");
}

#[test]
fn mutants_of_single_answers() {
    let ball = solve::enclosing_ball(&points(VIEW), &options()).unwrap();
    let view = solve::intersect_view(
        &points(VIEW),
        &Setting::new(7, 1, 2, Model::Sync, Rule::Deepest),
        &options(),
    )
    .unwrap();
    let steps = every_step();
    let balls = [THREE_BALLS, "0,0,0 3,4,1 1,1,9", "0,0 1,0", "0,1 2,1"].map(Genuine::of_balls);
    let others = [ball.certificate, view.certificate]
        .map(|certificate| Genuine::new(Input::Points(points(VIEW)), certificate.as_ref()));
    assert_seen(
        steps.into_iter().chain(balls).chain(others),
        "Subject Input Enclosure Figure Beta Witness Shallow NotOptimal Incomplete Subset Convex",
    );
}
