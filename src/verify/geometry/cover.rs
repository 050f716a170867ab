//! The proof that a list of balls leaves out no candidate of a view.
//!
//! The *candidate balls* of a view are the minimum enclosing balls of its subsets. A *cover* is a
//! list of nodes, each with a ball and the values that it *drops*, all copies of them.

use std::collections::BTreeSet;

use super::{Ball, BallId, View};
use crate::certificate::Weights;
use crate::certificate::balls::{Covered, Node};
use crate::verify::arithmetic::{Space, Value};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// The balls of a certificate, whose weights are on the first `count` values.
pub fn read_balls(space: &Space, stated: &[Weights], count: usize) -> Result<Vec<Ball>, Rejection> {
    let read = |(ball, weights): (usize, &Weights)| {
        Ball::enclosing(space, weights, count).at(format_args!("balls[{ball}]"))
    };
    stated.iter().enumerate().map(read).collect()
}

/// The balls of `proof`, and those of them that its cover of `view` has.
pub fn read_covered(
    space: &Space,
    view: &View,
    proof: &Covered,
) -> Result<(Vec<Ball>, Vec<BallId>), Rejection> {
    let balls = read_balls(space, &proof.balls, view.counts().len())?;
    let members = cover(&balls, view, &proof.cover).at("cover")?;
    Ok((balls, members))
}

/// The balls of `nodes`, in order, once it is proved that
/// - each stands for a candidate, so that an exact one is a candidate, and
/// - each candidate has one that stands for it.
///
/// The first is so because the view without a node's dropped values is a subset that holds the
/// node's support and nothing outside its ball.
///
/// For the second, take any subset S, and start at the first node, which drops nothing. At a node
/// all of whose dropped values S lacks, S has nothing outside the ball. If S holds the whole
/// support, the ball stands for it. If S lacks a value of the support, it lacks all that the child
/// for that value drops. Children come later in the list, so this ends.
pub fn cover(balls: &[Ball], view: &View, nodes: &[Node]) -> Result<Vec<BallId>, Rejection> {
    let mut dropped = Vec::with_capacity(nodes.len());
    for (place, node) in nodes.iter().enumerate() {
        dropped.push(dropped_by(node, balls, view).at(format_args!("[{place}]"))?);
    }
    let starts_whole = dropped.first().is_some_and(Vec::is_empty);
    require!(starts_whole, Flaw::Incomplete, "no first node that drops nothing", "it needs one");
    for (place, Node(ball, children, _)) in nodes.iter().enumerate() {
        require_children(view, &balls[*ball], place, children, &dropped)
            .at(format_args!("[{place}]"))?;
    }
    let members: BTreeSet<BallId> = nodes.iter().map(|Node(ball, ..)| BallId(*ball)).collect();
    Ok(members.into_iter().collect())
}

/// The view's values that are outside the node's ball or listed as dropped from inside, in order.
/// A subset must be able to lack them all.
fn dropped_by(node: &Node, balls: &[Ball], view: &View) -> Result<Vec<Value>, Rejection> {
    let Node(ball, _, inside) = node;
    let count = balls.len();
    require!(*ball < count, Flaw::Node, "ball {ball}", "there are {count}");
    let listed = balls[*ball].outside.iter().copied().chain(inside.iter().copied().map(Value));
    let mut dropped = Vec::from_iter(listed.filter(|&value| view.count(value) > 0));
    dropped.sort_unstable();
    let distinct = dropped.is_sorted_by(|a, b| a < b);
    require!(distinct, Flaw::Node, "a value that is dropped twice", "each is dropped once");
    let lost: usize = dropped.iter().map(|&value| view.count(value)).sum();
    let drop = view.drop();
    require!(lost <= drop, Flaw::Node, "{lost} dropped values", "a subset lacks at most {drop}");
    Ok(dropped)
}

/// The node at `place` must keep its support, and have a child for each way to lose it.
fn require_children(
    view: &View,
    ball: &Ball,
    place: usize,
    children: &[usize],
    dropped: &[Vec<Value>],
) -> Result<(), Rejection> {
    let own = &dropped[place];
    let is_dropped = |value: &Value| own.binary_search(value).is_ok();
    let room = view.drop() - own.iter().map(|&value| view.count(value)).sum::<usize>();

    let mut children = children.iter();
    for value in ball.center.members() {
        let kept = view.count(value) > 0 && !is_dropped(&value);
        require!(kept, Flaw::Node, "{value} in the support", "it is dropped, or not in the view");
        // No subset can lack all copies of this value as well, so it needs no child.
        if view.count(value) > room {
            continue;
        }
        let later = children.next().filter(|&&child| child > place);
        let child = later.and_then(|&child| dropped.get(child));
        let follows = child.is_some_and(|gone| gone.iter().all(|v| *v == value || is_dropped(v)));
        require!(
            follows,
            Flaw::Incomplete,
            "no later child that drops only {value} and what this node drops",
            "a subset may lack just those"
        );
    }
    let surplus = children.count();
    require!(surplus == 0, Flaw::Node, "{surplus} more children", "the support calls for no more");
    Ok(())
}
