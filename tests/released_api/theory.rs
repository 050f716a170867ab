use std::fmt::Debug;

use helly::theory::{Bounds, algorithms};
use helly::trace::{Constant, Model, Rule, Setting};

use crate::{Auto, ratio};

#[test]
fn bounds_are_the_papers() {
    implements!(Bounds => Clone + Debug + Auto);
    let _: fn(&Setting) -> Bounds = Bounds::of;
    let _: [fn(&Bounds) -> bool; 2] = [Bounds::applies, Bounds::has_convex_validity];
    let _: [fn(&Bounds) -> Option<usize>; 2] = [Bounds::least_n, Bounds::beta];
    let _: fn(&Bounds, &Constant, &Constant) -> Option<u64> = Bounds::rounds;
    let constants: [fn(&Bounds) -> Option<&Constant>; 4] =
        [Bounds::lambda, Bounds::contraction, Bounds::validity, Bounds::alpha_limit];

    let bounds = Bounds::of(&Setting::new(9, 2, 2, Model::Async, Rule::Deepest));
    assert!(bounds.applies() && !bounds.has_convex_validity());
    assert_eq!((bounds.least_n(), bounds.beta()), (Some(9), Some(3)));
    let squares = constants.map(|constant| constant(&bounds).unwrap().squared().clone());
    assert_eq!(squares, ["1", "2/3", "6", "2"].map(ratio));
    assert_eq!(bounds.rounds(&Constant::one(), &Constant::one()), Some(4));
    assert!(!Bounds::of(&Setting::new(8, 2, 2, Model::Async, Rule::Deepest)).applies());
}

#[test]
fn algorithms_are_listed_whether_or_not_they_apply() {
    let _: fn(usize, usize, usize, Model) -> Vec<Bounds> = algorithms;

    let listed = algorithms(7, 1, 2, Model::Async);
    assert!(listed.len() >= 9);
    assert!(listed.iter().any(Bounds::has_convex_validity));
    assert!(listed.iter().any(Bounds::applies) && !listed.iter().all(Bounds::applies));
}
