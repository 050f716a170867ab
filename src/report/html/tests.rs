use std::f64::consts::FRAC_1_SQRT_2;

use super::plane::{Plane, Spot, apart};
use super::scene::{Role, Scene};
use super::working::Remark;
use super::*;
use crate::Budget;
use crate::check::tests::{case, edited, executed, honest, nudge, record};
use crate::check::{Options, check};
use crate::engine::{Adversary, Plan};
use crate::exact::{Rational, Space};
use crate::geometry::{Candidates, Combination, Table, View};
use crate::trace::{Header, Model, NumberType, Point, Record, Rule, SERVER, Setting};

fn checked(trace: &Trace) -> Report {
    check(trace, &Options::default())
}

/// The page, after making sure that all its drawings are well-formed and have finite coordinates.
fn drawn(report: &Report, trace: &Trace) -> String {
    let page = page(report, trace, &["trace".into()], &[]);
    let body = &page[page.find("<body>").unwrap()..page.find("</html>").unwrap()];
    let closed: String = body
        .split("<input")
        .map(|part| part.replacen(" checked>", ">", 1))
        .collect::<Vec<_>>()
        .join("<input");
    let closed = closed.replace("\"><label", "\"/><label");
    for node in roxmltree::Document::parse(&closed).unwrap().descendants() {
        for attribute in node.attributes() {
            assert!(
                !["NaN", "inf", "e+"].iter().any(|word| attribute.value().contains(word)),
                "{attribute:?}"
            );
        }
    }
    page
}

fn shown(trace: &Trace) -> String {
    drawn(&checked(trace), trace)
}

fn scene<'a>(report: &Report, trace: &'a Trace) -> Scene<'a> {
    let failures =
        Vec::from_iter(report.failures.iter().filter(|failure| failure.round == Some(0)));
    Scene::new(report, &trace.rounds()[0], trace.rounds().get(1), &failures).unwrap()
}

fn mapped(trace: &Trace, map: impl Fn(f64) -> f64) -> Trace {
    edited(trace, |_, records| {
        records.iter_mut().for_each(|r| {
            r.value = Vec::from_iter(r.value.to_floats().into_iter().map(&map)).into()
        })
    })
}

fn holds(outline: &[Spot], [x, y]: Spot) -> bool {
    let edges = outline.iter().zip(outline.iter().cycle().skip(1));
    edges
        .filter(|(a, b)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])
        })
        .count()
        % 2
        == 1
}

#[test]
fn the_tight_example_is_drawn_to_scale() {
    let trace = case("tight-contraction");
    let scene = scene(&checked(&trace), &trace);
    let unit = 10f64.powf(scene.log_unit);
    let spot = |role: Role, process: usize| {
        scene
            .marks
            .iter()
            .find(|mark| (mark.role, mark.record.process) == (role, process))
            .unwrap()
            .spot
    };
    assert!((apart(spot(Role::Correct, 0), spot(Role::Correct, 4)) * unit - 2.0).abs() < 1e-12);
    assert_eq!((scene.subject, spot(Role::Output, 0)), (Some(0), [0.0; 2]));
    // The safe area's farthest points are √(1/2) from the output.
    let reach =
        scene.working.area.iter().map(|&corner| apart(corner, [0.0; 2])).fold(0.0, f64::max);
    assert!((reach * unit - FRAC_1_SQRT_2).abs() < 1e-6, "{}", reach * unit);
    assert!(holds(&scene.working.area, scene.working.common.unwrap().map(|x| x * 0.999)));
}

#[test]
fn pictures_do_not_depend_on_scale_or_offset() {
    for d in [1, 2, 5] {
        let grid = mapped(&honest(9, 2, d, Model::Sync, Rule::Mda), |x| (x * 8.0).round());
        let spots = |trace: &Trace| {
            Vec::from_iter(scene(&checked(&grid), trace).marks.iter().map(|mark| mark.spot))
        };
        let maps: [fn(f64) -> f64; 3] =
            [|x| x * 2f64.powi(1000), |x| x * 5e-324, |x| 1.5 + x * f64::EPSILON];
        for moved in maps.map(|map| mapped(&grid, map)) {
            assert!(spots(&moved).iter().zip(spots(&grid)).all(|(a, b)| apart(*a, b) < 1e-12));
            shown(&moved);
        }
    }
}

#[test]
fn discs_hold_just_the_points_of_the_plane_that_their_balls_hold() {
    for (far, d) in [(3.0, 2), (3.0, 4), (1e5, 4), (1e300, 2), (1e300, 4)] {
        let values = [
            [0.0, 0.0, 0.0, 0.0],
            [1.0, 0.25, 0.0, 0.0],
            [0.5, 1.5, 0.0, 0.0],
            [0.2, 0.4, 0.6, 0.1],
            [far, far / 2.0, far / 4.0, 0.0],
        ];
        // These lie in the plane of the first three values.
        let probes = (0..49)
            .map(|i| [f64::from(i % 7) * 0.37 - 0.9013, f64::from(i / 7) * 0.41 - 0.8, 0.0, 0.0]);
        let points: Vec<Point> =
            values.into_iter().chain(probes).map(|x| x[..d].to_vec().into()).collect();
        let space = Space::new(points.iter().collect());
        let table = Table::new(&space, values.len());
        let (mut candidates, mut budget) = (Candidates::new(&table), Budget::default());
        let balls =
            candidates.cover(&View { counts: vec![1; 5], drop: 2 }, &mut budget).unwrap().balls;
        let plane = Plane::new(&space, &Combination::single(0), &[1, 2], None);
        for inflation in [Rational::from(1), Rational::from_signeds(3, 2)] {
            for (&ball, disc) in balls
                .iter()
                .zip(plane.discs(candidates.pool(), &balls, &inflation, &mut budget).unwrap())
            {
                for probe in values.len()..points.len() {
                    let inside =
                        candidates.pool().sphere(ball).depth(&table.probe_point(probe), &inflation)
                            >= 0;
                    assert_eq!(
                        apart(plane.spots[probe], disc.center) <= disc.radius,
                        inside,
                        "{far} {d} {disc:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_projection_keeps_the_offender_at_its_true_distance() {
    let trace = edited(&honest(9, 2, 30, Model::Sync, Rule::Mda), |_, records| {
        nudge(record(records, 1, 3), 0.75)
    });
    let scene = scene(&checked(&trace), &trace);
    let offenders = Vec::from_iter(scene.marks.iter().filter(|mark| mark.offends));
    assert_eq!((scene.subject, offenders.len(), scene.working.chosen.len()), (Some(3), 1, 7));
    assert!((apart(offenders[0].spot, [0.0; 2]) * 10f64.powf(scene.log_unit) - 0.75).abs() < 1e-9);
    assert!(shown(&trace).contains(
        "Projected from 30 dimensions onto a plane through the right output and the offending"
    ));
}

#[test]
fn convex_safe_areas_are_outlined() {
    let square = [[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]];
    let near = |outline: Vec<Spot>, spot: Spot| {
        !outline.is_empty() && outline.iter().all(|&corner| apart(corner, spot) < 1e-5)
    };
    assert!(near(area::convex(&square, 1), [1.0, 1.0]));
    assert!(area::convex(&square[..3], 1).is_empty());
    assert!(near(area::convex(&[[0.0, 0.0], [1.0, 1.0], [5.0, 5.0]], 1), [1.0, 1.0]));
    let trace = honest(9, 2, 2, Model::Async, Rule::HullMeb);
    let scene = scene(&checked(&trace), &trace);
    let output = scene
        .marks
        .iter()
        .find(|mark| mark.role == Role::Output && Some(mark.record.process) == scene.subject);
    let area = &scene.working.area;
    assert!(
        holds(area, output.unwrap().spot)
            || area.iter().any(|&corner| apart(corner, output.unwrap().spot) < 1e-5)
    );
}

#[test]
fn every_rule_and_hard_adversary_gets_a_picture() {
    let settings = [
        Setting::new(7, 2, 1, Model::Sync, Rule::Deepest),
        Setting::new(7, 2, 2, Model::Sync, Rule::Adaptive),
        Setting::new(5, 1, 6, Model::Async, Rule::Deepest).with_inflation(),
        Setting::new(5, 1, 2, Model::Sync, Rule::Mda),
        Setting::new(5, 0, 3, Model::NonSplit, Rule::Midextremes),
        Setting::new(4, 1, 1, Model::Async, Rule::MendesHerlihy),
        Setting::new(6, 1, 3, Model::Async, Rule::VaidyaGarg),
        Setting::new(1, 0, 3, Model::Sync, Rule::Deepest),
    ];
    for setting in settings {
        for adversary in [Adversary::Outlier, Adversary::NonFinite, Adversary::Silent] {
            let mut plan = Plan::new(setting.clone(), 2, 1);
            plan.adversary = adversary;
            let page = shown(&executed(&plan));
            assert_eq!(page.matches(r#"class="picture""#).count(), 2, "{plan:?}");
            assert!(!page.contains(r#"class="offender""#), "{plan:?}");
        }
    }
}

#[test]
fn what_cannot_be_drawn_is_said() {
    let trace = honest(7, 2, 2, Model::Sync, Rule::Deepest);
    type Edit = fn(&mut Header, &mut Vec<Record>);
    let cases: [(Edit, String); 8] = [
        (|_, records| records.clear(), "no round to draw".into()),
        (|_, records| records.retain(|r| r.round > 0), "nothing to draw".into()),
        (
            |_, records| records.retain(|r| (r.round, r.process) != (1, 2)),
            Remark::UnusableView.to_string(),
        ),
        (|_, records| records.iter_mut().for_each(|r| r.view = None), Remark::NoViews.to_string()),
        (
            |header, _| header.setting.rule = Rule::Custom,
            Remark::UnknownRule(Rule::Custom).to_string(),
        ),
        (|header, _| header.setting.t = 5, Remark::EmptyArea.to_string()),
        (|_, records| nudge(record(records, 3, 1), f64::NAN), "the output of process 1".into()),
        (
            |_, records| records.iter_mut().for_each(|r| nudge(r, f64::NAN)),
            "No value of this round is finite".into(),
        ),
    ];
    for (edit, text) in cases {
        assert!(shown(&edited(&trace, edit)).contains(&text), "{text}");
    }
    assert!(shown(&mapped(&trace, |_| 0.0)).contains("which are all equal"));

    // Each of the 10¹⁰ subsets has a ball of its own.
    let corner = |p: usize| {
        Record::new(0, p, Vec::from_iter((0..40).map(|axis| f64::from(axis == p)))).with_view(0..40)
    };
    let header =
        Header::new(Setting::new(40, 13, 40, Model::Sync, Rule::Deepest).with_inflation(), []);
    assert!(
        shown(&Trace::new(header, (0..40).map(corner)).unwrap())
            .contains("takes more than a picture may")
    );
}

#[test]
fn a_remark_speaks_only_of_what_the_model_and_the_values_call_for() {
    // These two views have no value in common, which the open model allows.
    let apart = |model| {
        let header = Header::new(Setting::new(4, 0, 1, model, Rule::Deepest), []);
        let values = [0.0, 1.0, 8.0, 9.0];
        let sent = |p: usize| Record::new(0, p, [values[p]]).with_view([p & 2, p | 1]);
        let output = |p: usize| Record::new(1, p, [values[p & 2] + 0.5]);
        Trace::new(header, (0..4).map(sent).chain((0..4).map(output))).unwrap()
    };
    let remark = Remark::NoCommonPoint.to_string();
    assert!(shown(&apart(Model::Async)).contains(&remark));
    assert!(!shown(&apart(Model::Open)).contains(&remark));

    let huge = Point::from_iter([crate::BigRational::from(crate::BigInt::from(10).pow(400))]);
    let mut header = Header::new(Setting::new(3, 1, 1, Model::Server, Rule::Median), []);
    header.numbers = NumberType::Exact;
    let trace = Trace::of_aggregation(header, vec![huge.clone(); 3], huge).unwrap();
    assert!(shown(&trace).contains(&Remark::OutOfRange.to_string()));
}

#[test]
fn a_servers_wrong_output_is_marked_in_its_own_round() {
    let trace = honest(7, 2, 2, Model::Server, Rule::Median);
    let last = trace.rounds().len() - 1;
    let wrong = edited(&trace, |_, records| nudge(record(records, last, SERVER), 100.0));
    assert!(shown(&wrong).contains("outputs that violate validity"));
}

#[test]
fn long_and_wide_traces_full_of_failures_give_small_pages() {
    for (n, rounds) in [(2, 1500), (500, 3)] {
        let mut setting = Setting::new(n, 0, 1, Model::Sync, Rule::Custom);
        (setting.claim.contraction, setting.claim.validity) =
            (Some("1/2".parse().unwrap()), Some("1".parse().unwrap()));
        let records =
            (0..=rounds).flat_map(|r| (0..n).map(move |p| Record::new(r, p, [(p + r * n) as f64])));
        let trace = Trace::new(Header::new(setting, []), records).unwrap();
        let report = checked(&trace);
        let page = drawn(&report, &trace);
        assert!(report.failures.len() > 1500 && page.len() < 300_000, "{}", page.len());
        assert_eq!(page.contains("This is a sample"), n == 500);
        assert!(page.contains("output of process 0"), "without views, the first offender is named");
    }
}

#[test]
fn thinning_keeps_spikes_and_ends() {
    let samples = Vec::from_iter(
        (0..100_000).map(|round| (round, f64::from(round == 77_777) - f64::from(round == 5))),
    );
    let kept = chart::thinned(&samples);
    assert!(
        kept.len() <= 402
            && [0, 5, 77_777, 99_999].iter().all(|&round| kept.contains(&samples[round]))
    );
}
