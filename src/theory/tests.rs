use super::*;
use crate::trace::{Constant, Model, Rule, Setting};

fn bounds(n: usize, t: usize, model: Model, inflated: bool, alpha: &str) -> Bounds {
    let mut setting = Setting::new(n, t, 2, model, Rule::Adaptive);
    (setting.inflated, setting.alpha) = (inflated, alpha.parse().unwrap());
    Bounds::of(&setting)
}

fn text(constant: Option<&Constant>) -> String {
    constant.map_or("none".into(), Constant::to_string)
}

#[test]
fn constants_are_those_of_the_paper() {
    for (n, model, inflated, q, gamma, limit) in [
        (7, Model::Sync, false, "1/2", "2", "none"),
        (7, Model::Sync, true, "3/4", "6", "sqrt(2)"),
        (9, Model::Async, false, "2/3", "6", "sqrt(2)"),
        (9, Model::Async, true, "15/16", "40", "sqrt(10)/3"),
    ] {
        let found = bounds(n, 2, model, inflated, "1");
        assert_eq!(found.contraction().unwrap().squared().to_string(), q);
        assert_eq!(found.validity().unwrap().squared().to_string(), gamma);
        assert_eq!(text(found.alpha_limit()), limit);
        assert_eq!((found.least_n(), found.beta(), found.applies()), (Some(n), Some(3), true));
        assert!(!bounds(n - 1, 2, model, inflated, "1").applies());
    }
    let midextremes = bounds(7, 2, Model::Sync, false, "sqrt(3)");
    assert_eq!(
        (text(midextremes.contraction()), text(midextremes.validity())),
        ("sqrt(3)/2".into(), "2".into())
    );
}

#[test]
fn alpha_is_admissible_from_one_to_below_its_limit() {
    let applies = |alpha| bounds(7, 2, Model::Sync, true, alpha).applies();
    assert_eq!(
        ["0", "0.99", "1", "1.41", "sqrt(2)", "2"].map(applies),
        [false, false, true, true, false, false]
    );
}

#[test]
fn no_faults_need_no_inflation_and_too_many_leave_it_undefined() {
    assert_eq!(text(bounds(1, 0, Model::Async, true, "1").lambda()), "1");
    assert_eq!(text(bounds(4, 2, Model::Sync, true, "1").lambda()), "none");
}

#[test]
fn the_round_count_is_the_least_that_suffices() {
    let rounds = |r_max: &str, epsilon: &str| {
        bounds(7, 2, Model::Sync, false, "1")
            .rounds(&r_max.parse().unwrap(), &epsilon.parse().unwrap())
    };
    assert_eq!(
        [rounds("1", "2"), rounds("1", "1/16"), rounds("1", "0.0624"), rounds("1", "0")],
        [Some(0), Some(10), Some(11), None]
    );
    let coordinatewise = Bounds::of(&Setting::new(7, 1, 4, Model::Async, Rule::MendesHerlihy));
    assert_eq!(coordinatewise.rounds(&Constant::one(), &"1/2".parse().unwrap()), Some(12));
}
