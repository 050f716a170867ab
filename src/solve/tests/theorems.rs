//! The statements of `docs/design/mathematics.md`, tested exactly.

use super::*;
use crate::check::tests::certified;
use crate::exact::big_rational;
use crate::theory::Bounds;
use crate::trace::{Header, Record, Trace};

fn exact_value(step: Step) -> Option<naive::Vector> {
    let Value::Exact(value) = step.value? else { panic!("rounded") };
    Some(value.iter().map(rational).collect())
}

fn depth((center, size): &naive::Ball, x: &naive::Vector) -> Rational {
    size - naive::distance(center, x)
}

/// Every grid point is a sender. With `heard`, each correct process picks its extras.
fn exact_round(setting: &Setting, values: &[Point], heard: &[bool]) -> Trace {
    let &Setting { n, t, .. } = setting;
    // The correct values for sync; for async a core that leaves out t correct ones.
    let core = if setting.model == Model::Sync { 0..n - t } else { t..n };
    let mut records = Vec::from_iter((n - t..n).map(|p| Record::new(0, p, values[p].clone())));
    for p in 0..n - t {
        let senders: Vec<usize> =
            (0..n).filter(|s| core.contains(s) || heard[(p * n + s) % heard.len()]).collect();
        let view: Vec<Point> = senders.iter().map(|&s| values[s].clone()).collect();
        let output: Point =
            exact_value(stepped(&view, setting)).unwrap().iter().map(big_rational).collect();
        records.extend([
            Record::new(0, p, values[p].clone()).with_view(senders),
            Record::new(1, p, output),
        ]);
    }
    Trace::new(
        Header { numbers: NumberType::Exact, ..Header::new(setting.clone(), n - t..n) },
        records,
    )
    .unwrap()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn deepest_meets_the_four_theorems(values in grid_points(13..14), sync: bool, inflated: bool, t in 1usize..3, heard in prop::collection::vec(any::<bool>(), 61)) {
        let model = if sync { Model::Sync } else { Model::Async };
        let mut setting = Setting { inflated, ..Setting::new(13, t, values[0].dimension(), model, Rule::Deepest) };
        setting.n = Bounds::of(&setting).least_n().unwrap();
        let report = certified(&exact_round(&setting, &values, &heard));
        prop_assert_eq!(report.verdict(), crate::certificate::Verdict::Holds);
        prop_assert_eq!(report.checks.len(), 7);
    }

    /// Facts (a) and (b), at a point x that need not be safe: its least depth is at most r² − |x − c|².
    #[test]
    fn the_deepest_point_has_both_properties(points in grid_points(6..8), t in 1usize..3) {
        let (x, view) = (naive::vector(&points[0]), &points[1..]);
        let found = stepped(view, &Setting::new(view.len(), t, x.len(), Model::Sync, Rule::Deepest));
        let slack = rational(found.slack.as_ref().unwrap());
        let balls = naive::candidates(view, view.len() - t..=view.len() - t);
        if let Some(c) = exact_value(found) {
            prop_assert!(balls.iter().all(|ball| depth(ball, &c) >= slack));
            prop_assert!(balls.iter().map(|ball| depth(ball, &x)).min().unwrap() <= slack - naive::distance(&x, &c));
        }
    }

    /// Along a fresh axis every depth falls by the square of the move, so c ± r·e are both safe.
    #[test]
    fn deepest_is_algorithm_1_on_a_flat_view(flat in grid_points(4..8), alpha in prop::sample::select(vec!["1", "1.3", "sqrt(3)"])) {
        let view: Vec<Point> = flat.iter().map(|p| Point::from([p.to_floats(), vec![2.0]].concat())).collect();
        let setting = |rule| Setting { alpha: alpha.parse().unwrap(), ..Setting::new(view.len(), 1, view[0].dimension(), Model::Sync, rule) }.with_inflation();
        let deepest = stepped(&view, &setting(Rule::Deepest));
        prop_assert_eq!(&stepped(&view, &setting(Rule::Adaptive)).value, &deepest.value);
        let inflation = rational(Bounds::of(&setting(Rule::Deepest)).lambda().unwrap().squared());
        let balls = naive::inflated(&naive::candidates(&view, view.len() - 1..=view.len()), &inflation);
        let (slack, mut moved) = (rational(deepest.slack.as_ref().unwrap()), exact_value(deepest).unwrap());
        *moved.last_mut().unwrap() += Rational::from(3);
        prop_assert_eq!(balls.iter().map(|ball| depth(ball, &moved)).min().unwrap(), slack - Rational::from(9));
    }

    /// The paper's open question: some value can always be dropped without making x deeper.
    #[test]
    fn subsets_of_exactly_the_least_size_suffice(points in grid_points(3..8), thirds in 0u8..9) {
        let (x, set, inflation) = (naive::vector(&points[0]), &points[1..], Rational::from_unsigneds(thirds, 3));
        let least = |size: usize| naive::inflated(&naive::candidates(set, size..=size), &inflation).iter().map(|ball| depth(ball, &x)).min();
        prop_assert!((1..set.len()).all(|size| least(size) <= least(size + 1)));
    }

    /// If a set with ball B(c, r) lies in B(C, R), then |c − C|² + r² ≤ R².
    #[test]
    fn the_ball_containment_inequality_holds(points in grid_points(2..8)) {
        let (outer, set) = (naive::vector(&points[0]), &points[1..]);
        let ball = enclosing_ball(set, &options()).unwrap();
        let reach = set.iter().map(|point| naive::distance(&naive::vector(point), &outer)).max().unwrap();
        prop_assert!(naive::distance(&ball.center.iter().map(rational).collect(), &outer) + rational(&ball.radius_squared) <= reach);
    }

    /// Balls that are just large enough to meet β at a time are as hard a case as there is.
    #[test]
    fn the_inflation_theorem_holds_where_balls_barely_meet(centers in grid_points(4..7), beta in 2usize..4) {
        let sizes = naive::subsets(centers.len(), beta).into_iter().map(|subset| naive::enclosing(subset.iter().map(|&i| &centers[i])).1);
        let radius_squared = big_rational(&sizes.max().unwrap());
        let balls: Vec<Ball> = centers.iter().map(|center| Ball { center: center.clone(), radius_squared: radius_squared.clone() }).collect();
        let found = intersected(&balls);
        prop_assert!(found.beta >= beta && found.within_bound == Some(true));
        prop_assert!(found.inflation.unwrap().lower <= BigRational::new(beta.into(), (beta - 1).into()));
    }
}
