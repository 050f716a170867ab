//! The rules that aggregate a view: their replays against brute force, and their theorems exactly.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::certificate::Tolerance;
use crate::exact::{Rational, big_rational};
use crate::solve::{self, Value};
use crate::testing::aggregators::{is_legal, least_sum_of_distances, sum_of_distances};
use crate::testing::{awkward_points, grid_points, naive, seeded};
use crate::theory::Bounds;
use crate::trace::{Middle, NumberType, SERVER, Tuning};

const COORDINATE_RULES: [Rule; 5] =
    [Rule::Midmeans, Rule::Median, Rule::TrimmedMean, Rule::TrimmedMidpoint, Rule::WMsr];
const PICKING_RULES: [Rule; 3] = [Rule::Krum, Rule::MultiKrum, Rule::Bulyan];

fn output(view: &[Point], setting: &Setting) -> Option<Point> {
    Some(match solve::step(view, setting, &solve::Options::default()).ok()?.value? {
        Value::Exact(value) => value.into_iter().collect(),
        Value::Rounded(value) => value.into(),
    })
}

fn aggregation(setting: &Setting, numbers: NumberType, view: &[Point], output: Point) -> Trace {
    let header = Header { numbers, ..Header::new(setting.clone(), []) };
    Trace::of_aggregation(header, view.iter().cloned(), output).unwrap()
}

/// Those of some options that the rule has.
fn tuned(mut setting: Setting, [trim, middle, neighbors, keep]: [Option<usize>; 4]) -> Setting {
    let options = [
        Tuning { trim, ..Tuning::default() },
        Tuning { middle: middle.map(|middle| Middle::ALL[middle]), ..Tuning::default() },
        Tuning { neighbors: neighbors.map(|k| k + 1), ..Tuning::default() },
        Tuning { keep: keep.map(|k| k + 2), ..Tuning::default() },
    ];
    let has = |tuning: &Tuning| Setting { tuning: *tuning, ..setting.clone() }.validate().is_ok();
    let [trim, middle, neighbors, keep] =
        options.map(|tuning| if has(&tuning) { tuning } else { Tuning::default() });
    setting.tuning = Tuning {
        trim: trim.trim,
        middle: middle.middle,
        neighbors: neighbors.neighbors,
        keep: keep.keep,
    };
    setting
}

fn options() -> impl Strategy<Value = [Option<usize>; 4]> {
    prop::array::uniform4(prop::option::weighted(0.3, 0usize..3))
}

proptest! {
    #![proptest_config(seeded(400))]

    /// The output is right for the view in another order, which breaks ties otherwise, or it is
    /// right for a view with one value moved.
    #[test]
    fn replay_allows_exactly_the_legal_outputs(
        points in grid_points(8..10),
        rule in select([&COORDINATE_RULES[..4], &PICKING_RULES[..], &PICKING_RULES[..]].concat()),
        t in 0usize..3,
        options in options(),
        (turn, moved, mirrored) in any::<(Index, bool, bool)>(),
        weights in prop::collection::vec(1u8..3, 9),
    ) {
        let (spare, view) = points.split_first().unwrap();
        let t = if rule == Rule::Bulyan { t.min(1) } else { t };
        let setting = tuned(Setting::new(view.len(), t, spare.dimension(), Model::Server, rule), options);
        let is_weighted = rule == Rule::MultiKrum && mirrored;
        let weights = Vec::from_iter(weights.iter().map(|&weight| if is_weighted { weight } else { 1 }));
        let mut other = view.to_vec();
        other.rotate_left(turn.index(view.len()));
        if moved {
            other[0] = spare.clone();
        }
        // Mirroring swaps the windows that Bulyan prefers.
        let mirror = |point: &Point| -> Point { naive::vector(point).iter().map(|x| big_rational(&if mirrored { -x } else { x.clone() })).collect() };
        let candidate = mirror(&output(&Vec::from_iter(other.iter().map(mirror)), &setting).unwrap());

        let trace = edited(&aggregation(&setting, NumberType::Exact, view, candidate.clone()), |_, records| {
            for record in records.iter_mut().filter(|record| record.process != SERVER) {
                record.weight = Some(crate::BigInt::from(weights[record.process]).into());
            }
        });
        let vectors = Vec::from_iter(view.iter().map(naive::vector));
        let weights = Vec::from_iter(weights.into_iter().map(Rational::from));
        let legal = is_legal(&setting, &vectors, &weights, &naive::vector(&candidate));
        let expected = if legal { Verdict::Holds } else { Verdict::Violated };
        prop_assert_eq!(certified(&trace).verdict_of(Check::Replay), Some(expected));
    }

    #[test]
    fn every_model_steps_by_the_definition(
        view in grid_points(7..10),
        rule in select([&COORDINATE_RULES[..], &PICKING_RULES[..]].concat()),
        model in select(vec![Model::Sync, Model::Async]),
        options in options(),
        is_short: bool,
    ) {
        let n = view.len() + usize::from(is_short);
        let setting = tuned(Setting::new(n, 1, view[0].dimension(), model, rule), options);
        let options = solve::Options::default().with_certificate(NumberType::Exact);
        let step = solve::step(&view, &setting, &options).unwrap();
        crate::verify::verify_points(step.certificate.as_ref().unwrap(), &view).unwrap();
        let vectors = Vec::from_iter(view.iter().map(naive::vector));
        let found = naive::vector(&output(&view, &setting).unwrap());
        prop_assert!(is_legal(&setting, &vectors, &vec![1.into(); view.len()], &found));
    }

    /// Any legal views and any faulty values, at the least n and beyond, with no tolerance at all.
    #[test]
    fn the_theorems_hold_exactly(
        points in grid_points(12..13),
        rule in select([&COORDINATE_RULES[..], &[Rule::Midmeans; 3]].concat()),
        model in select(vec![Model::Sync, Model::Async]),
        (t, spare, faults) in (1usize..4, 0usize..3, 0usize..4),
        unheard in prop::collection::vec(any::<u16>(), 13),
        stretch in 1u8..9,
    ) {
        let n = 3 * t + 1 + spare;
        let setting = Setting::new(n, t, points[0].dimension(), model, rule);
        let header = Header { numbers: NumberType::Exact, ..Header::new(setting.clone(), 0..t - faults.min(t)) };
        let value = |process: usize| {
            let factor = if header.faulty.contains(&process) { f64::from(stretch) } else { 1.0 };
            Point::from(Vec::from_iter(points[process].to_floats().iter().map(|x| x * factor)))
        };
        let first_late = usize::from(unheard[12]) % n;
        let may_be_unheard = |sender: usize| match model {
            Model::Sync => header.faulty.contains(&sender),
            _ => (sender + n - first_late) % n < t,
        };
        let mut records = Vec::from_iter(header.faulty.iter().map(|&process| Record::new(0, process, value(process))));
        for process in header.correct() {
            let others = (0..n).filter(|&sender| sender != process);
            let others = others.filter(|&sender| !may_be_unheard(sender) || unheard[process] >> sender & 1 == 0);
            let view = Vec::from_iter([process].into_iter().chain(others));
            let next = output(&Vec::from_iter(view.iter().map(|&sender| value(sender))), &setting).unwrap();
            records.extend([Record::new(0, process, value(process)).with_view(view), Record::new(1, process, next)]);
        }
        let report = certified(&Trace::new(header, records).unwrap());
        prop_assert_eq!(report.verdict(), Verdict::Holds, "{}", report);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_geometric_median_is_held_to_its_sum_of_distances(
        points in prop::collection::vec(prop::array::uniform2(-3i8..4), 2..8),
        step in select(vec![0.0, 1e-9, 1e-4, 0.01, 1.0]),
    ) {
        let view = Vec::from_iter(points.iter().map(|point| Point::from(point.map(f64::from))));
        let setting = Setting::new(view.len(), 0, 2, Model::Server, Rule::GeometricMedian);
        let found = output(&view, &setting).unwrap().to_floats();
        let moved = Point::from([found[0] + step, found[1] - step / 2.0]);
        let vectors = Vec::from_iter(view.iter().map(naive::vector));
        let excess = sum_of_distances(&vectors, &naive::vector(&moved)) - least_sum_of_distances(&vectors);
        prop_assert!(step > 0.0 || excess < 1e-10, "{}", excess);

        let report = certified(&aggregation(&setting, NumberType::F64, &view, moved));
        let allowed = report.rounds[0].delta * view.len() as f64;
        let verdict = report.verdict_of(Check::Replay).unwrap();
        prop_assert!(excess > 0.9 * allowed - 1e-11 || verdict.passes(), "{}", report);
        prop_assert!(excess < 1.1 * allowed + 1e-11 || verdict == Verdict::Violated, "{}", report);
    }

    /// Near-ties at every scale. The right output passes, and whatever else is found verifies.
    #[test]
    fn a_server_passes_on_awkward_values(
        points in awkward_points(8..10),
        rule in select([&COORDINATE_RULES[..4], &PICKING_RULES[..], &[Rule::Mda], &[Rule::GeometricMedian; 3]].concat()),
    ) {
        let (wrong, view) = points.split_first().unwrap();
        let setting = Setting::new(view.len(), 1, wrong.dimension(), Model::Server, rule);
        let right = Point::from(output(view, &setting).unwrap().to_floats());
        let with_fault = |output: Point| edited(&aggregation(&setting, NumberType::F64, view, output), |header, _| header.faulty = [0].into());
        let report = certified(&with_fault(right));
        let is_noise = |failure: &crate::check::Failure| matches!(failure.detail, crate::findings::Detail::NoiseFloor { .. });
        prop_assert!(report.failures().iter().all(is_noise), "{}", report);
        certified(&with_fault(wrong.clone()));
    }
}

#[test]
fn midmeans_has_the_constants_of_its_theorem() {
    for (n, t, model, q_squared, gamma_squared) in [
        (100, 33, Model::Sync, "2211/9248", "67/34"),
        (9, 2, Model::Async, "7/24", "7/3"),
        // Here the radius need not shrink, and the box halves.
        (100, 33, Model::Async, "1/4", "67"),
    ] {
        let bounds = Bounds::of(&Setting::new(n, t, 1000, model, Rule::Midmeans));
        let squares =
            [bounds.contraction(), bounds.validity()].map(|x| x.unwrap().squared().to_string());
        assert_eq!(squares, [q_squared, gamma_squared]);
    }
    assert!(!Bounds::of(&Setting::new(99, 33, 1, Model::Sync, Rule::Midmeans)).applies());
}

/// Without views only the outcomes are checked, so each of these fails for its one reason.
#[test]
fn boxes_are_held_to_each_coordinates_scale() {
    let inputs = [[0.0, 0.0], [1e9, 1e-9], [1e9, 0.0], [0.0, 1e-9]];
    let failures = |rule: Rule, outputs: [[f64; 2]; 2]| {
        let before = (0..4).map(|p| Record::new(0, p, inputs[p]));
        let records = before.chain((0..4).map(|p| Record::new(1, p, outputs[p % 2])));
        let header = Header::new(Setting::new(4, 1, 2, Model::Sync, rule), []);
        let report = certified(&Trace::new(header, records).unwrap());
        report.failures().first().map(|failure| failure.to_string()).unwrap_or_default()
    };
    assert_eq!(failures(Rule::TrimmedMean, [[4e8, 0.0], [6e8, 5e-10]]), "");
    let wide = failures(Rule::TrimmedMean, [[4e8, 0.0], [6e8, 6e-10]]);
    assert!(wide.starts_with("violated: contraction") && wide.contains("coordinate 1"), "{wide}");
    // Both the radius and the sides count.
    assert!(failures(Rule::Midmeans, [[5e8, 0.0], [5e8, 3e-10]]).contains("coordinate 1"));
    let outside = failures(Rule::Median, [[5e8, 0.0], [5e8, 1.1e-9]]);
    assert!(
        outside.starts_with("violated: validity") && outside.contains("outside their box"),
        "{outside}"
    );
}

#[test]
fn the_box_is_claimed_only_of_views_that_the_rule_resists() {
    let report = |faulty: &[usize]| {
        let before = [0.0, 9.0, 9.0]
            .iter()
            .enumerate()
            .map(|(p, &x)| Record::new(0, p, [x]).with_view(0..3));
        let header =
            Header::new(Setting::new(3, 1, 1, Model::Open, Rule::WMsr), faulty.iter().copied());
        let after = [(0, 4.5), (1, 9.0), (2, 9.0)].map(|(p, x)| Record::new(1, p, [x]));
        certified(&Trace::new(header, before.chain(after)).unwrap())
    };
    assert_eq!(report(&[2]).verdict_of(Check::Validity), Some(Verdict::Holds));
    let beyond = report(&[1, 2]);
    assert_eq!((beyond.verdict(), beyond.verdict_of(Check::Validity)), (Verdict::Holds, None));
}

#[test]
fn many_ties_are_gone_through_or_left_undecided() {
    let corner =
        |i: usize| Point::from(Vec::from_iter((0..24).map(|axis| f64::from(u8::from(axis == i)))));
    let view = Vec::from_iter((0..24).map(corner));
    let verdict = |t: usize, output: Vec<f64>| {
        let setting = Setting::new(24, t, 24, Model::Server, Rule::MultiKrum);
        certified(&aggregation(&setting, NumberType::F64, &view, output.into())).verdict()
    };
    let last = Vec::from_iter((0..24).map(|axis| if axis < 2 { 0.0 } else { 1.0 / 22.0 }));
    assert_eq!(verdict(2, last), Verdict::HoldsWithinTolerance);
    assert_eq!(verdict(2, vec![1.0 / 24.0; 24]), Verdict::Violated);
    assert_eq!(verdict(10, vec![1.0 / 24.0; 24]), Verdict::Undecided);
}

#[test]
fn a_far_value_does_not_blur_the_geometric_median() {
    let view = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.5], [1e300, -1e300]].map(Point::from);
    let setting = Setting::new(5, 1, 2, Model::Server, Rule::GeometricMedian);
    let right = output(&view, &setting).unwrap().to_floats();
    let verdict = |by: f64, rtol: &str| {
        let trace = aggregation(&setting, NumberType::F64, &view, [right[0] + by, right[1]].into());
        let tolerance = Tolerance { rtol: rtol.parse().ok(), ..Tolerance::default() };
        let trace = edited(&trace, |header, _| header.faulty = [4].into());
        certified_with(&trace, Options::default().with_tolerance(tolerance)).verdict()
    };
    assert_eq!(
        [verdict(0.0, ""), verdict(0.0, "1e-11"), verdict(0.01, "0.001")],
        [Verdict::HoldsWithinTolerance; 3]
    );
    assert_eq!([verdict(0.01, ""), verdict(1e-4, "1e-11")], [Verdict::Violated; 2]);
}

#[test]
fn a_claim_that_gains_less_than_the_tolerance_cannot_pass_a_rule_that_stands_still() {
    let verdict = |outputs: [f64; 2]| {
        let mut setting = Setting::new(2, 0, 1, Model::Sync, Rule::Custom);
        setting.claim.contraction = "0.99".parse().ok();
        let rounds = [[0.0, 100.0], outputs].into_iter().enumerate();
        let records =
            rounds.flat_map(|(round, values)| [0, 1].map(|p| Record::new(round, p, [values[p]])));
        let tolerance = Tolerance { atol: "1".parse().unwrap(), ..Tolerance::default() };
        let trace = Trace::new(Header::new(setting, []), records).unwrap();
        certified_with(&trace, Options::default().with_tolerance(tolerance)).verdict()
    };
    assert_eq!([verdict([0.0, 100.0]), verdict([0.0, 50.0])], [Verdict::Undecided, Verdict::Holds]);
}

#[test]
fn far_subsets_tie_by_their_own_rounding_in_the_open_model() {
    let view = [0.0, 1.0, 2.0, 1e17, 1e17];
    let before = view.iter().enumerate().map(|(p, &x)| Record::new(0, p, [x]).with_view(0..5));
    // In doubles, the subsets without 0 and without 2 are equally wide.
    let records = before.chain((0..3).map(|p| Record::new(1, p, [2.5e16])));
    let header = Header::new(Setting::new(5, 1, 1, Model::Open, Rule::Mda), [3, 4]);
    let report = certified(&Trace::new(header, records).unwrap());
    assert_eq!(report.verdict(), Verdict::HoldsWithinTolerance, "{report}");
}
