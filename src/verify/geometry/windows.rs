//! On a line, the *windows* of a view can take the place of all its candidate balls.
//!
//! Let a subset have at least k values, which is more than half of the view. A window is the
//! interval of k values in a row. It is a candidate, and every candidate [L, H] holds one, [l, h].
//!
//! **A point of all windows lies in all candidates, at every inflation λ.** An inflated interval
//! ends at ((1 + λ)·H + (1 − λ)·L)/2. For λ ≥ 1 that is at least the end of [l, h]. For λ ≤ 1 it is at
//! least the end of the first window, as no candidate has a lower L or a lower H. The other end is alike.
//!
//! **A point of the inflated [l, h] is at least as deep in [L, H], if λ ≥ 1,** as a rule's λ always is.
//! Its depth is the product of its distances from the inflated ends, and both are longer. So:
//! - Where some windows meet, their deepest point is that of all their views' candidates. Those of one
//!   view do meet, in its middle value. Those of all views are used only once `intersection` holds.
//! - The region that `step` allows for [L, H] holds the one for [l, h], as it asks for a depth that is
//!   not negative.

use std::collections::{BTreeSet, HashMap};

use super::{Ball, BallId, View};
use crate::certificate::Weights;
use crate::verify::arithmetic::{Space, Value};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// The balls of a certificate, and for each view those of them that are its windows, in order.
/// The weights are on the first `count` values.
pub fn read_windows<'v>(
    space: &Space,
    views: impl Iterator<Item = &'v View>,
    stated: &[Weights],
    count: usize,
) -> Result<(Vec<Ball>, Vec<Vec<BallId>>), Rejection> {
    let d = space.dimension();
    require!(d == 1, Flaw::Incomplete, "an empty cover", "in {d} dimensions it needs a node");
    let (mut balls, mut by_ends) = (Vec::new(), HashMap::new());
    for (number, weights) in stated.iter().enumerate() {
        let ball = Ball::of_support(space, weights, count).at(format_args!("balls[{number}]"))?;
        require!(
            ball.is_exact(),
            Flaw::Node,
            at = "balls[{number}]",
            "a window",
            "it is not exact"
        );
        // An exact ball is the smallest around its support.
        by_ends.insert(space.ends(ball.center.members(), 0).map(|end| end.0), BallId(number));
        balls.push(ball);
    }

    let mut families = Vec::new();
    for view in views {
        let (k, drop) = (view.kept(), view.drop());
        require!(k > drop, Flaw::Incomplete, "an empty cover", "{k} values may lack {drop} others");
        let copies = |value: Value| std::iter::repeat_n(value, view.count(value));
        let row = Vec::from_iter(space.sorted(&view.values(), 0).into_iter().flat_map(copies));
        let mut members = BTreeSet::new();
        for window in row.windows(k) {
            let (low, high) = (window[0], window[k - 1]);
            let Some(&ball) = by_ends.get(&[low.0, high.0]) else {
                let stated = format_args!("no ball from {low} to {high}");
                return Err(Rejection::new(Flaw::Incomplete, stated, "that is a window"))
                    .at("balls");
            };
            members.insert(ball);
        }
        families.push(Vec::from_iter(members));
    }
    Ok((balls, families))
}
