//! Bounds on the largest β for which every β of some exact balls meet.
//!
//! This β is measured. That of a setting is what counting senders guarantees, and so at most this.

use crate::certificate::answers::Beta;
use crate::trace::limits::MAX_BETA_WORK;
use crate::verify::arithmetic::{Distances, Fraction};
use crate::verify::geometry::{BallId, Balls};
use crate::verify::rejection::{Flaw, Locate, Rejection, require};

/// Proves that the witness's balls do not meet, and that every `at_least` balls share the
/// `deepest` point or one of the listed points.
pub fn require_beta(balls: Balls, proof: &Beta, deepest: &Distances) -> Result<(), Rejection> {
    if let Some(witness) = &proof.witness {
        let separation = balls.separation(witness).at("witness")?;
        let apart = separation.spread > separation.radius_squared;
        require!(apart, Flaw::Witness, at = "witness", "balls that do not meet", "not shown");
    }
    let beta = proof.at_least;
    let count = balls.members.len();
    require!(
        (1..=count).contains(&beta),
        Flaw::Beta,
        at = "at_least",
        "{beta}",
        "from 1 to {count}"
    );

    // A single ball holds its centre.
    if beta == 1 {
        return Ok(());
    }
    let missed_by = |x: &Distances| Vec::from_iter(balls.shallow(x, &Fraction::zero()));
    let mut points = vec![missed_by(deepest)];
    for (place, multipliers) in proof.points.iter().enumerate() {
        let (_, blend) = balls.blend(multipliers).at(format_args!("points[{place}]"))?;
        points.push(missed_by(&balls.locate(blend).distances));
    }
    require_shared(count, beta, &points).at("points")
}

/// The sets of β balls that have made the same choices among the balls before `next`.
struct Case<'a> {
    next: BallId,
    /// How many balls are still to be chosen, from `next` on.
    wanted: usize,
    /// The points that lie in all balls chosen so far.
    points: Vec<&'a [BallId]>,
}

/// Every `beta` of `count` balls share one of `points`. A point is given as the balls that miss it,
/// in order.
fn require_shared(count: usize, beta: usize, points: &[Vec<BallId>]) -> Result<(), Rejection> {
    let points = points.iter().map(Vec::as_slice).collect();
    let mut open = vec![Case { next: BallId(0), wanted: beta, points }];
    let mut work = 0;
    while let Some(Case { next, wanted, points }) = open.pop() {
        let shared = !points.is_empty();
        require!(
            shared,
            Flaw::Beta,
            "a point for every {beta} balls",
            "some before {next} have none"
        );
        work += points.len();
        require!(work <= MAX_BETA_WORK, Flaw::Beta, "more tests", "at most {MAX_BETA_WORK}");
        // A point that no later ball misses serves every way to go on.
        let serves_all = |missed: &&[BallId]| missed.last().is_none_or(|last| *last < next);
        if wanted == 0 || points.iter().any(serves_all) {
            continue;
        }
        let inside = points.iter().copied().filter(|missed| missed.binary_search(&next).is_err());
        let later = BallId(next.0 + 1);
        let with_next = Case { next: later, wanted: wanted - 1, points: inside.collect() };
        // A set may also leave `next` out, if enough balls come after it.
        if count - later.0 >= wanted {
            open.push(Case { next: later, wanted, points });
        }
        open.push(with_next);
    }
    Ok(())
}
