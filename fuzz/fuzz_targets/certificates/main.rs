//! Genuine certificates, changed at random and grafted with parts of those of a neighbouring input.
//! A mutant that the verifier accepts must state nothing false.
#![no_main]

mod truth;

use helly::certificate::Certificate;
use helly::trace::{NumberType, Setting};
use helly::{BigRational, Budget, check, solve};
use helly_fuzz::{Choices, Cloud, Input, execution, family, setting};
use serde_json::{Value, json};

const MUTANTS: usize = 8;
/// The bytes that decide one mutant: three changes.
const MUTANT_BYTES: usize = 3 * CHANGE_BYTES;
const CHANGE_BYTES: usize = 5;
const WORDS: &str = "holds holds-within-tolerance undecided violated model intersection step replay contraction drift \
                     validity sync async non-split open deepest adaptive mda midextremes hull-meb f32 exact diameter mean";

libfuzzer_sys::fuzz_target!(init: helly_fuzz::use_one_thread(), |bytes: &[u8]| {
    let mut choices = Choices(bytes);
    let (at, by) = (choices.below(256), choices.bytes::<1>()[0]);
    let plans: [[u8; MUTANT_BYTES]; MUTANTS] = std::array::from_fn(|_| choices.bytes());
    let mut neighbour = choices.0.to_vec();
    neighbour.get_mut(at % choices.0.len().max(1)).into_iter().for_each(|byte| *byte ^= by);
    let (Some((_, donor)), Some((input, genuine))) = (certified(&neighbour), certified(choices.0)) else { return };

    // The digest stays right, or it would be the reason for every rejection.
    let try_proof = |proof: &Value| {
        let mut mutant = genuine.clone();
        mutant["proof"] = proof.clone();
        let text = mutant.to_string();
        let Ok(certificate) = Certificate::parse("mutant", text.as_bytes()) else { return };
        if input.verify(&certificate).is_ok()
            && let Err(lie) = truth::judge(&input, &genuine["proof"], &serde_json::to_value(certificate).unwrap()["proof"])
        {
            panic!("the verifier accepts a false {lie} in\n{text}");
        }
    };
    try_proof(&donor["proof"]);
    for plan in plans {
        let (from, other) = if plan[0] < 192 { (&genuine, &donor) } else { (&donor, &genuine) };
        let mut proof = from["proof"].clone();
        for change in plan.chunks(CHANGE_BYTES).take(1 + usize::from(plan[0]) % 3) {
            mutate(&mut Choices(change), &mut proof, &other["proof"]);
        }
        try_proof(&proof);
    }
});

/// An input of any kind, and its certificate.
fn certified(bytes: &[u8]) -> Option<(Input, Value)> {
    let choices = &mut Choices(bytes);
    let kind = choices.below(8);
    let (input, setting) = match kind {
        0..=3 => (Input::Trace(execution(choices).trace.into()), None),
        4 => (Input::Balls(family(choices, 5).balls), None),
        _ => {
            let setting = setting(choices);
            let size = setting.n - choices.below(setting.t + 1);
            (
                Input::Points(
                    Cloud::new(choices, setting.d, NumberType::F64).points(choices, size),
                ),
                Some(setting),
            )
        }
    };
    input.watch("certificates");
    let certificate = answer(&input, setting.as_ref().filter(|_| kind > 5), kind == 7)?;
    Some((input, certificate))
}

/// helly's own certificate. Of points with a setting it is that of a step or of an intersection.
fn answer(input: &Input, setting: Option<&Setting>, step: bool) -> Option<Value> {
    let budget = Budget::new(20_000);
    let options = &solve::Options::default().with_budget(budget).with_certificate(NumberType::F64);
    let certificate = match (input, setting) {
        (Input::Trace(trace), _) => {
            check::check(trace, &check::Options::default().with_budget(budget).with_certificate())
                .certificate()
                .cloned()
        }
        (Input::Balls(balls), _) => solve::intersect(balls, options).ok()?.certificate,
        (Input::Points(points), None) => solve::enclosing_ball(points, options).ok()?.certificate,
        (Input::Points(view), Some(setting)) if step => {
            solve::step(view, setting, options).ok()?.certificate
        }
        (Input::Points(view), Some(setting)) => {
            solve::intersect_view(view, setting, options).ok()?.certificate
        }
    };
    serde_json::to_value(certificate?).ok()
}

/// Adds the JSON pointer of every part of `value`.
fn pointers(pointer: String, value: &Value, all: &mut Vec<String>) {
    match value {
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(i, x)| pointers(format!("{pointer}/{i}"), x, all))
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(name, x)| pointers(format!("{pointer}/{name}"), x, all))
        }
        _ => {}
    }
    all.push(pointer);
}

fn mutate(choices: &mut Choices, proof: &mut Value, donor: &Value) {
    let mut all = Vec::new();
    pointers(String::new(), proof, &mut all);
    let (kind, pointer, detail) =
        (choices.below(256) / 3 % 8, &all[choices.wide() % all.len()], choices.wide());
    let elsewhere = proof.pointer(&all[detail % all.len()]).unwrap().clone();
    let part = proof.pointer_mut(pointer).unwrap();
    match (kind, &mut *part) {
        (6, _) => *part = donor.pointer(pointer).cloned().unwrap_or_default(),
        (7, _) => *part = elsewhere,
        (_, Value::Null) => {
            *part = [json!(0), json!("1"), json!(true), json!([])][detail % 4].clone()
        }
        (_, Value::Bool(flag)) => *flag ^= true,
        (_, Value::Number(x)) => {
            let x = x.as_i64().unwrap_or(i64::MAX);
            *part = json!(
                [x.saturating_add(1), x - 1, 0, -x, x.saturating_mul(2), 1 << (detail % 63)][kind]
            );
        }
        (_, Value::String(text)) => {
            *text = match text.parse::<BigRational>() {
                Ok(x) => {
                    let step = BigRational::new(1.into(), x.denom().clone());
                    [&x + &step, &x - &step, -&x, &x + &x, step, BigRational::default()][kind]
                        .to_string()
                }
                Err(_) => WORDS.split(' ').cycle().nth(detail % 256).unwrap().into(),
            }
        }
        (_, Value::Array(items)) if items.is_empty() => items.push(elsewhere),
        (_, Value::Array(items)) => {
            let (i, j) = (detail % items.len(), detail / 256 % items.len());
            match kind {
                0 | 1 => drop(items.remove(i)),
                2 => items.insert(j, items[i].clone()),
                3 => items.swap(i, j),
                4 => items[i] = items[j].clone(),
                _ => items.truncate(i),
            }
        }
        (_, Value::Object(fields)) => {
            let name = fields.keys().cycle().nth(detail % 256).cloned().unwrap_or_default();
            // `holds_at` and `fails_at` are left out when they are not known.
            match fields.remove(&name) {
                Some(value) if kind == 0 && name == "fails_at" => {
                    drop(fields.insert("holds_at".into(), value))
                }
                Some(value) if kind == 0 && name == "holds_at" => {
                    drop(fields.insert("fails_at".into(), value))
                }
                _ => {}
            }
        }
    }
}
