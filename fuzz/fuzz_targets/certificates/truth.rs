//! Whether a proof's statement contradicts what helly's solvers find. An error names the false part.

use helly::BigRational;
use helly::certificate::{Check, Verdict};
use helly::check::{Options, check};
use helly::trace::{Header, NumberType, Point, Record, Setting, Trace};
use helly_fuzz::Input;
use num_traits::Signed;
use serde_json::Value;

type Judgement = Result<(), &'static str>;

fn require(holds: bool, part: &'static str) -> Judgement {
    holds.then_some(()).ok_or(part)
}

/// The name and content of an enum's variant.
fn variant(value: &Value) -> (&str, &Value) {
    value
        .as_object()
        .and_then(|fields| fields.iter().next())
        .map(|(name, content)| (&name[..], content))
        .unwrap()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn number(value: &Value) -> Option<BigRational> {
    value
        .as_str()
        .map(|text| text.parse().unwrap())
        .or(value.as_i64().map(|x| BigRational::from_integer(x.into())))
}

fn point(value: &Value) -> Vec<BigRational> {
    list(value).iter().filter_map(number).collect()
}

/// Whether two figures are equal, if both are stated.
fn agree(a: &Value, b: &Value) -> bool {
    number(a).zip(number(b)).is_none_or(|(a, b)| a == b)
}

/// Whether two pairs of bounds leave room for one number.
fn overlap(a: &Value, b: &Value) -> bool {
    let ordered = |a: &Value, b: &Value| {
        number(&a["lower"]).zip(number(&b["upper"])).is_none_or(|(a, b)| a <= b)
    };
    ordered(a, b) && ordered(b, a)
}

/// Judges the accepted proof `stated` of `input`, of which `genuine` is helly's own proof.
pub fn judge(input: &Input, genuine: &Value, stated: &Value) -> Judgement {
    let (kind, stated) = variant(stated);
    if kind == "execution" {
        return execution(&genuine[kind], stated);
    }
    // A mutant may rightly answer another question about the same points.
    let setting = [&stated["setting"], &stated["view"]["setting"]].into_iter().find_map(setting);
    let Some(truth) = crate::answer(input, setting.as_ref(), kind == "step") else { return Ok(()) };
    let truth = &truth["proof"][kind];
    match (kind, input, setting) {
        ("step", Input::Points(view), Some(setting)) => {
            step(view, setting, &truth["answer"], &stated["answer"])
        }
        ("intersection", ..) => intersection(truth, stated),
        _ => {
            let same = point(&truth["center"]) == point(&stated["center"]);
            require(
                same && agree(&truth["radius_squared"], &stated["radius_squared"]),
                "enclosing ball",
            )
        }
    }
}

fn setting(stated: &Value) -> Option<Setting> {
    let size = |name: &str| stated[name].as_u64().map(|size| size as usize);
    let (model, rule) =
        (stated["model"].as_str()?.parse().ok()?, stated["rule"].as_str()?.parse().ok()?);
    let mut setting = Setting::new(size("n")?, size("t")?, size("d")?, model, rule);
    (setting.inflated, setting.alpha) =
        (stated["inflated"].as_bool()?, stated["alpha"].as_str()?.parse().ok()?);
    (setting.beta, setting.rounds_per_axis) = (size("beta"), size("rounds_per_axis").unwrap_or(1));
    (setting.tuning.trim, setting.tuning.neighbors) = (size("trim"), size("neighbors"));
    Some(setting)
}

fn execution(truth: &Value, stated: &Value) -> Judgement {
    require(list(&truth["rounds"]).len() == list(&stated["rounds"]).len(), "number of rounds")?;
    let same_ulps = truth["ulps"] == stated["ulps"];
    for (truth, stated) in list(&truth["rounds"]).iter().zip(list(&stated["rounds"])) {
        let figures = ["radius_squared", "diameter_squared", "reach_squared"];
        require(
            figures.iter().all(|name| agree(&truth["extent"][name], &stated["extent"][name])),
            "extent",
        )?;
        require(
            truth["extent"]["noise_floor"] == stated["extent"]["noise_floor"] || !same_ulps,
            "noise floor",
        )?;
        require(agree(&truth["ratio_squared"], &stated["ratio_squared"]), "ratio")?;
        require(
            overlap(&truth["candidates"]["common"], &stated["candidates"]["common"]),
            "inflation",
        )?;
    }
    let known = list(&truth["findings"]);
    let (holds_at, fails_at) =
        (|x: &Value| x["holds_at"].as_u64(), |x: &Value| x["fails_at"].as_u64());
    for finding in list(&stated["findings"]) {
        let same_place = |known: &&Value| {
            ["check", "round", "process"].iter().all(|name| known[name] == finding[name])
        };
        let apart =
            |a: &Value, b: &Value| holds_at(a).is_none_or(|enough| fails_at(b) < Some(enough));
        let mut here = known.iter().filter(same_place).peekable();
        require(
            here.peek().is_none()
                || here.any(|known| apart(known, finding) && apart(finding, known)),
            "finding",
        )?;
    }
    let fails = |ulps: u64| known.iter().any(|known| fails_at(known) >= Some(ulps));
    let holds =
        |ulps: u64| known.iter().all(|known| holds_at(known).is_some_and(|enough| enough <= ulps));
    let ulps = stated["ulps"].as_u64().unwrap();
    let possible = match serde_json::from_value(stated["verdict"].clone()).unwrap() {
        Verdict::Holds => !fails(0),
        Verdict::HoldsWithinTolerance => !fails(ulps),
        Verdict::Undecided => true,
        Verdict::Violated => !holds(ulps),
    };
    require(possible, "verdict")?;
    let least =
        |needed: u64| !fails(needed) && needed.checked_sub(1).is_none_or(|less| !holds(less));
    require(stated["ulps_needed"].as_u64().is_none_or(least), "ulps_needed")
}

fn deepest(truth: &Value, stated: &Value) -> Judgement {
    let (truth, stated) = (&truth["deepest"], &stated["deepest"]);
    require(
        point(&truth["point"]) == point(&stated["point"])
            && agree(&truth["slack"], &stated["slack"]),
        "deepest point",
    )
}

fn intersection(truth: &Value, stated: &Value) -> Judgement {
    deepest(truth, stated)?;
    let ((true_kind, bounds), (kind, least)) =
        (variant(&truth["inflation"]), variant(&stated["inflation"]));
    require(kind == true_kind, "kind of inflation")?;
    if let ([a, b], Some(c)) = (&point(&least["squared"])[..], number(&least["radicand"])) {
        // x·|x| keeps the order, and takes b√c to a rational.
        let [lower, upper] =
            ["lower", "upper"].map(|name| number(&bounds[name]).unwrap() - a).map(|x| x.abs() * x);
        require(
            overlap(bounds, least) && (lower..=upper).contains(&(b.abs() * b * c)),
            "least inflation",
        )?;
    }
    let below = |a: &Value, b: &Value| {
        b["beta"]["witness"]
            .as_array()
            .is_none_or(|witness| a["beta"]["at_least"].as_u64() < Some(witness.len() as u64))
    };
    require(
        below(truth, stated) && below(stated, truth) && stated["beta"]["within_bound"] != false,
        "beta",
    )
}

fn step(view: &[Point], setting: Setting, truth: &Value, stated: &Value) -> Judgement {
    let ((true_kind, truth), (kind, stated)) = (variant(truth), variant(stated));
    // Any output of `adaptive` may be stated as a rounded one.
    require(kind == true_kind || (kind, true_kind) == ("rounded", "deepest"), "kind of answer")?;
    if matches!(kind, "deepest" | "rounded") {
        return deepest(truth, stated);
    }
    require(truth["value"].is_null() == stated["value"].is_null(), "empty safe area")?;
    if point(&truth["value"]) == point(&stated["value"]) {
        return Ok(());
    }
    // Any point may be stated with an excess that is large enough.
    if kind == "near-median" && !agree(&truth["excess"], &stated["excess"]) {
        return Ok(());
    }
    // It may be another tie-break. The checker decides, on a round in which all have this view.
    let output = Point::from_iter(point(&stated["value"]));
    let mut header = Header::new(setting.clone(), view.len()..setting.n);
    header.numbers = NumberType::Exact;
    let records = view.iter().enumerate().flat_map(|(process, value)| {
        [
            Record::new(0, process, value.clone()).with_view(0..view.len()),
            Record::new(1, process, output.clone()),
        ]
    });
    let report = check(&Trace::new(header, records).map_err(|_| "dimension")?, &Options::default());
    require(
        [Check::Step, Check::Replay]
            .iter()
            .all(|&made| report.verdict_of(made) != Some(Verdict::Violated)),
        "value",
    )
}
