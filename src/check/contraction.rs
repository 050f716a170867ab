//! `R' ≤ q·R + δ`, and `D' ≤ q·D + 2δ` for a diameter, a coordinate's range or each side of a box.

use crate::certificate::Check;
use crate::claims::{Claims, Contraction, Size};
use crate::exact::prelude::*;
use crate::exact::{Rational, approximate, rational};
use crate::findings::tolerance::{Level, margin, root_within};
use crate::findings::{BoundingBox, Detail, Finding, Side, Squared, Stage, Transition};
use crate::geometry::Enclosing;
use crate::trace::Constant;

#[derive(Default)]
pub(super) struct Contracted {
    /// If contraction is claimed.
    pub finding: Option<Finding>,
    /// Next size over this size, if that is defined.
    pub ratio_squared: Option<Rational>,
    /// Whether the claim holds only by the tolerance, which would let standing still pass as well.
    pub is_blunt: bool,
}

fn diameter_squared(stage: Stage) -> Rational {
    stage.extent.diameter_squared.clone().expect("it is measured wherever a claim speaks of it")
}

pub(super) fn check(
    transition: &Transition,
    claims: &Claims,
    balls: [&Enclosing; 2],
) -> Contracted {
    let stages = [transition.before, transition.after];
    let axis = transition.setting.axis_of(transition.round());
    let has_box = claims.size == Size::Box || claims.side_contraction.is_some();
    let boxes = has_box.then(|| stages.map(|stage| BoundingBox::of(transition, stage)));
    let sizes_squared = match claims.size {
        Size::Radius => balls.map(|ball| ball.radius_squared.clone()),
        Size::Diameter => stages.map(diameter_squared),
        Size::Range => stages.map(|stage| Side::of(stage, axis).length().square()),
        Size::Box => boxes
            .as_ref()
            .expect("they were made for this")
            .each_ref()
            .map(BoundingBox::diagonal_squared),
    };
    let has_size = sizes_squared[0] > 0;
    let ratio_squared = has_size.then(|| &sizes_squared[1] / &sizes_squared[0]);
    let Contraction::By(q) = &claims.contraction else {
        return Contracted { ratio_squared, ..Contracted::default() };
    };

    // The claim for the outputs if `later` is 1, and else for outputs that had not moved.
    let finding = |later: usize| {
        let of_size = (claims.size != Size::Box).then(|| {
            of_size(transition, claims.size, q, [&sizes_squared[0], &sizes_squared[later]])
        });
        let sides = claims.side_contraction.zip(boxes.as_ref());
        let of_sides = sides.map(|(q, boxes)| of_sides(transition, q, [&boxes[0], &boxes[later]]));
        let both = of_size.into_iter().chain(of_sides).reduce(|a, b| a.and(b, transition.ulps()));
        both.expect("a box has a factor for its sides")
    };
    let found = finding(1);
    let is_exact = Level::sufficient(found.stated.bracket()) == Some(Level::Exact);
    let is_blunt = !(has_size && is_exact) && finding(0).detail.is_none();
    Contracted { finding: Some(found), ratio_squared, is_blunt }
}

fn of_size(
    transition: &Transition,
    size: Size,
    q: &Constant,
    [before_squared, after_squared]: [&Rational; 2],
) -> Finding {
    // Moving each value by δ adds at most δ to a radius, and 2δ to a distance.
    let deltas: u8 = if size == Size::Radius { 1 } else { 2 };
    let allowed_squared = rational(q.squared()) * before_squared;
    let holds = |delta: &Rational| {
        root_within(after_squared, &allowed_squared, &(delta * Rational::from(deltas)))
    };
    let excess = || margin(&[after_squared], &[&allowed_squared]);
    let found = transition.tolerances.length.measure(holds, || excess() / f64::from(deltas));
    Finding::measured(Check::Contraction, found, transition.ulps(), || Detail::Contraction {
        margin: excess(),
        measure: size,
        before_squared: Squared(before_squared.clone()),
        after_squared: Squared(after_squared.clone()),
        bound: q.clone(),
    })
}

fn of_sides(
    transition: &Transition,
    [above, below]: [usize; 2],
    [before, after]: [&BoundingBox; 2],
) -> Finding {
    let errors = before.shrinking_errors(transition, after, [above, below]);
    let ulps = transition.ulps();
    Finding::measured(Check::Contraction, errors.measure(ulps), ulps, || {
        let coordinate = errors.worst_axis(Level::Ulps(ulps));
        Detail::SideContraction {
            coordinate,
            before: approximate(&before.side(coordinate).length(), 0),
            after: approximate(&after.side(coordinate).length(), 0),
            bound: Constant::root_of(above * above, below * below),
            margin: approximate(&before.overhang(after, [above, below], coordinate), 0),
        }
    })
}
