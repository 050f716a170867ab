//! Whether the stated output of a step is true, by brute force and without its evidence.

use super::*;
use crate::certificate::Ratio;
use crate::certificate::answers::{Answer, StepProof};
use crate::exact::prelude::*;
use crate::exact::{Rational, rational, root_sum_at_most};
use crate::findings::tolerance::spacing;
use crate::testing::aggregators;
use crate::testing::naive::{self, Vector, distance};
use crate::theory::Bounds;

fn vector(stated: &[Ratio]) -> Vector {
    stated.iter().map(|x| rational(&x.0.reduced())).collect()
}

fn subsets(view: &[Point], size: usize) -> Vec<Vec<Vector>> {
    let rows = |subset: Vec<usize>| subset.iter().map(|&i| naive::vector(&view[i])).collect();
    naive::subsets(view.len(), size).into_iter().map(rows).collect()
}

fn diameter_squared(points: &[Vector]) -> Rational {
    points.iter().flat_map(|a| points.iter().map(move |b| distance(a, b))).max().unwrap()
}

fn mean(points: &[Vector]) -> Vector {
    let sum = |axis: usize| points.iter().map(|point| &point[axis]).sum::<Rational>();
    (0..points[0].len()).map(|axis| sum(axis) / Rational::from(points.len())).collect()
}

/// The balls through q around the points have q as their deepest point exactly if the hull holds q.
fn is_in_hull(q: &Vector, points: &[Vector]) -> bool {
    naive::solve(&Vec::from_iter(points.iter().map(|v| (v.clone(), distance(v, q))))).0 == *q
}

fn passes_step(c: &Vector, balls: &[naive::Ball], alpha_squared: &Rational) -> bool {
    let (p, level) = naive::solve(balls);
    let size_squared = distance(c, &vec![Rational::ZERO; c.len()]) - &level;
    let delta = spacing(NumberType::F64, &size_squared) * Rational::from(16);
    let share = alpha_squared / (alpha_squared + Rational::ONE);
    let rest = Rational::ONE - &share;
    level <= 0
        && balls.iter().all(|(center, radius_squared)| {
            let a = center.iter().zip(&p).map(|(x, y)| x * &share + y * &rest).collect();
            let sigma_squared = (radius_squared - distance(center, &p) * &rest) * &share;
            let left = [&distance(c, &a), &Rational::ZERO];
            root_sum_at_most(left, [&sigma_squared, &(&delta).square()])
        })
}

pub(super) fn is_true_step(proof: &StepProof, view: &[Point]) -> bool {
    let setting = proof.setting.to_setting();
    let bounds = Bounds::of(&setting);
    let kept = view.len() - bounds.claims.subsets.droppable(&setting, view.len()).unwrap();
    let balls = || {
        let lambda_squared = rational(bounds.lambda().unwrap().squared());
        naive::inflated(&naive::candidates(view, kept..=view.len()), &lambda_squared)
    };
    let is_extreme_mean = |value: &[Ratio], subsets: Vec<Vec<Vector>>, extreme: fn(_, _) -> _| {
        let diameters = subsets.iter().map(|subset| diameter_squared(subset));
        let best: Rational = diameters.reduce(extreme).unwrap();
        subsets.iter().any(|s| diameter_squared(s) == best && mean(s) == vector(value))
    };
    let rows = || Vec::from_iter(view.iter().map(naive::vector));
    match &proof.answer {
        Answer::Deepest { deepest, .. } => {
            let slack = rational(&deepest.slack.0.reduced());
            naive::solve(&balls()) == (vector(&deepest.point), -slack)
        }
        Answer::Rounded { value, .. } => {
            passes_step(&vector(value), &balls(), &rational(setting.alpha.squared()))
        }
        Answer::Average { value, .. } => is_extreme_mean(value, subsets(view, kept), Ord::min),
        Answer::Midpoint { value } => is_extreme_mean(value, subsets(view, 2), Ord::max),
        Answer::ConvexSafe { value: Some(value), .. } => {
            subsets(view, kept).iter().all(|subset| is_in_hull(&vector(value), subset))
        }
        Answer::Coordinates { value } | Answer::Selection { value, .. } => aggregators::is_legal(
            &setting,
            &rows(),
            &vec![Rational::ONE; view.len()],
            &vector(value),
        ),
        Answer::NearMedian { value, excess, .. } => {
            let least = aggregators::least_sum_of_distances(&rows());
            let stated = crate::exact::nearest_f64(&rational(&excess.0.reduced()));
            aggregators::sum_of_distances(&rows(), &vector(value)) <= least + stated + 1e-11
        }
        // The checker's areas have a brute-force test of their own.
        Answer::ConvexSafe { value: None, .. } => {
            solve::step(view, &setting, &Options::default()).unwrap().value.is_none()
        }
    }
}

#[test]
fn the_oracle_sees_a_false_answer_of_every_kind() {
    for genuine in every_step() {
        let Input::Points(view) = &genuine.input else { unreachable!() };
        let is_true = |json: &Value| match parsed(json).proof {
            Proof::Step(proof) => is_true_step(&proof, view),
            _ => unreachable!(),
        };
        assert!(is_true(&genuine.json), "{}", genuine.json);
        let mut lie = genuine.json.clone();
        let answer = answer_of(&mut lie["proof"]["step"]);
        match answer.get("value") {
            Some(_) => answer["value"] = serde_json::json!(["100", "0"]),
            None => answer["deepest"]["point"][0] = "100".into(),
        }
        assert!(!is_true(&lie), "{lie}");
    }
}
