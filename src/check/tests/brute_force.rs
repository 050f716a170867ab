//! Verdicts and least tolerances against the definitions, over all subsets.

use proptest::prelude::*;

use super::*;
use crate::certificate::Proof;
use crate::exact::prelude::*;
use crate::exact::{Rational, big_rational, rational, root_sum_at_most};
use crate::findings::tolerance::spacing;
use crate::testing::naive::{self, Vector};
use crate::testing::{awkward_points, grid_points, seeded};
use crate::theory::Bounds;
use crate::trace::NumberType;

fn point(vector: &Vector) -> Point {
    vector.iter().map(big_rational).collect()
}

fn mean(terms: &[(&Vector, Rational)]) -> Vector {
    let total: Rational = terms.iter().map(|(_, weight)| weight).sum();
    (0..terms[0].0.len())
        .map(|i| terms.iter().map(|(x, weight)| &x[i] * weight).sum::<Rational>() / &total)
        .collect()
}

/// One round in which everyone sees `view`, process 0 outputs `output` and the others `rest`.
fn one_round(
    setting: Setting,
    numbers: NumberType,
    view: &[Point],
    output: &Point,
    rest: &Point,
) -> Trace {
    let before = view
        .iter()
        .enumerate()
        .map(|(p, value)| Record::new(0, p, value.clone()).with_view(0..view.len()));
    let after =
        (0..view.len()).map(|p| Record::new(1, p, if p == 0 { output } else { rest }.clone()));
    Trace::new(Header { numbers, ..Header::new(setting, []) }, before.chain(after)).unwrap()
}

fn fails(report: &Report, check: Check) -> bool {
    places(report, check, Verdict::Violated).contains(&(Some(0), Some(0)))
}

/// δ for so many ulps.
fn delta(view: &[Point], ulps: u64) -> Rational {
    let norm = view
        .iter()
        .map(|value| naive::vector(value).iter().map(Square::square).sum::<Rational>())
        .max()
        .unwrap();
    spacing(NumberType::F64, &norm) * Rational::from(ulps)
}

/// Whether `c` is within so many ulps of `mean` in every coordinate, at its magnitude among `values`.
fn is_near(mean: &Vector, c: &Vector, values: &[Vector], ulps: u64) -> bool {
    (0..c.len()).all(|axis| {
        let squared = values.iter().map(|value| (&value[axis]).square()).max().unwrap();
        (&mean[axis] - &c[axis]).abs() <= spacing(NumberType::F64, &squared) * Rational::from(ulps)
    })
}

/// No tolerance, and tolerances on the scale of the grid.
fn tolerances() -> impl Strategy<Value = u64> {
    prop::sample::select(vec![0, 1 << 47, 1 << 49, 1 << 51])
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn step_and_replay_follow_their_definitions(points in grid_points(6..8), t in 1usize..3, inflated: bool, moment in 0u8..5, ulps in tolerances()) {
        let (output, view) = points.split_first().unwrap();
        let setting = Setting { inflated, alpha: "6/5".parse().unwrap(), ..Setting::new(view.len(), t, output.dimension(), Model::Sync, Rule::Deepest) };
        let inflation = rational(Bounds::of(&setting).lambda().unwrap().squared());
        let balls = naive::inflated(&naive::candidates(view, view.len() - t..=view.len()), &inflation);
        let (deepest, level) = naive::solve(&balls);
        let c = mean(&[(&naive::vector(output), moment.into()), (&deepest, (4 - moment).into())]);
        let report = certified_with(&one_round(setting, NumberType::F64, view, &point(&c), &point(&deepest)), Options::default().with_ulps(ulps));
        let slip = delta(view, ulps).square();
        prop_assert_eq!(report.verdict_of(Check::Intersection) == Some(Verdict::Holds), level <= 0);
        prop_assert_eq!(fails(&report, Check::Replay), level > 0 || naive::distance(&c, &deepest) > slip);
        if level <= 0 {
            let Proof::Execution(proof) = &report.certificate().unwrap().proof else { panic!() };
            let values: Vec<Vector> = crate::trace::distinct(view).0.into_iter().map(naive::vector).collect();
            let weights = &proof.rounds[0].candidates.as_ref().unwrap().common.as_ref().unwrap().point;
            let p = mean(&Vec::from_iter(weights.iter().map(|(v, w)| (&values[*v], rational(&w.0.clone().into())))));
            let kappa = Rational::from_signeds(25, 36);
            let holds = |(center, size): &naive::Ball| {
                let a = mean(&[(center, Rational::ONE), (&p, kappa.clone())]);
                let sigma = (size - naive::distance(&a, center) - &kappa * naive::distance(&a, &p)) / (&kappa + Rational::ONE);
                root_sum_at_most([&naive::distance(&c, &a), &Rational::ZERO], [&sigma, &slip])
            };
            prop_assert_eq!(fails(&report, Check::Step), !balls.iter().all(holds));
        }
    }

    #[test]
    fn mda_replay_allows_exactly_the_legal_subsets(view in grid_points(5..10), t in 1usize..4, pick: prop::sample::Index, ulps in tolerances()) {
        let vectors: Vec<Vector> = view.iter().map(naive::vector).collect();
        let subsets = naive::subsets(view.len(), view.len() - t);
        let centre = |subset: &Vec<usize>| mean(&Vec::from_iter(subset.iter().map(|&i| (&vectors[i], Rational::ONE))));
        let width = |subset: &Vec<usize>| subset.iter().flat_map(|&i| subset.iter().map(move |&j| (i, j))).map(|(i, j)| naive::distance(&vectors[i], &vectors[j])).max().unwrap();
        let (c, least, slip) = (centre(pick.get(&subsets)), subsets.iter().map(width).min().unwrap(), delta(&view, ulps).square());
        let explains = |subset: &Vec<usize>| {
            is_near(&centre(subset), &c, &vectors, ulps) && root_sum_at_most([&width(subset), &Rational::ZERO], [&least, &(&slip << 2u32)])
        };
        let setting = Setting::new(view.len(), t, c.len(), Model::Sync, Rule::Mda);
        let report = certified_with(&one_round(setting, NumberType::F64, &view, &point(&c), &point(&c)), Options::default().with_ulps(ulps));
        prop_assert_eq!(fails(&report, Check::Replay), !subsets.iter().any(explains));
        prop_assert_ne!(report.verdict_of(Check::Replay), Some(Verdict::Undecided));
    }

    #[test]
    fn the_verifier_accepts_whatever_the_checker_finds(points in awkward_points(7..10), rule in prop::sample::select(Rule::ALL), model in 0usize..4, t in 0usize..3, inflated: bool) {
        let (outputs, view) = points.split_at(2);
        let mut setting = Setting::new(view.len(), t, view[0].dimension().min(4), Model::ALL[model], rule);
        setting.inflated = inflated && matches!(rule, Rule::Deepest | Rule::Adaptive);
        if setting.validate().is_err() {
            setting.model = Model::Async;
        }
        let report = certified(&one_round(setting, NumberType::F64, view, &outputs[0], &outputs[1]));
        prop_assert_eq!(report.rounds[0].radius_squared.as_ref(), Some(&naive::enclosing(view).1));
    }
}
