//! The certificate of an intersection: deepest point, least inflation and β.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::answers::{covered, deepest_point, read_view};
use super::balls::{Ball, Family, Probe};
use super::flaw::{Flaw, require};
use super::frac::{Frac, surd_sign};
use super::space::{Mix, Space};
use super::theorem::Method;
use crate::certificate::geometry::{Beta, Inflation, Intersection, LeastInflation};
use crate::trace::limits::MAX_BETA_WORK;
use crate::trace::{self, Point};

pub fn of_balls(proof: &Intersection, given: &[trace::Ball]) -> Result<(), Flaw> {
    let d = given.first().ok_or(Flaw::Input)?.center.dimension();
    let sound = |ball: &trace::Ball| {
        ball.center.is_finite()
            && ball.center.dimension() == d
            && !ball.radius_squared.is_negative()
    };
    require(given.iter().all(sound), Flaw::Input)?;
    let space = Space::new(given.iter().map(|ball| &ball.center).collect());
    let around = |(row, ball): (usize, &trace::Ball)| {
        Ball::around(row, space.scaled(&(&ball.radius_squared).into()))
    };
    verify(proof, &space, &given.iter().enumerate().map(around).collect::<Vec<Ball>>())
}

pub fn of_view(proof: &Intersection, points: &[Point]) -> Result<(), Flaw> {
    let stated = proof.view.as_ref().ok_or(Flaw::Subject)?;
    let setting = stated.setting.to_setting();
    let (theorem, values, view) = read_view(&setting, points)?;
    require(theorem.method == Method::Balls, Flaw::Input)?;
    let space = Space::new(values);
    let (balls, members) = covered(&space, &view, &stated.candidates)?;
    require(members.len() == balls.len() && balls.iter().all(Ball::is_exact), Flaw::Witness)?;
    verify(proof, &space, &balls)
}

/// All of `balls` are exact, and belong to the family.
fn verify(proof: &Intersection, space: &Space, balls: &[Ball]) -> Result<(), Flaw> {
    let members = Vec::from_iter(0..balls.len());
    let family = Family {
        space,
        values: space.points.len(),
        balls,
        members: &members,
        inflation: &Frac::whole(1),
    };
    let deepest = deepest_point(family, &proof.deepest)?;
    let beta = proof.beta.at_least;
    let within_bound = match &proof.inflation {
        Inflation::Never(pair) => {
            let [Some(a), Some(b)] = pair.map(|ball| balls.get(ball)) else {
                return Err(Flaw::Witness);
            };
            let apart = a.distance(&Probe::of(space, family.values, &b.center)).sign().is_gt();
            require(apart && a.size.sign().is_eq() && b.size.sign().is_eq(), Flaw::Witness)?;
            (beta >= 2).then_some(false)
        }
        Inflation::Least(least) => {
            let [a, b, c] = least_inflation(family, least)?;
            (beta >= 2).then(|| surd_sign(&(a - Frac::new(beta, beta - 1)), &b, &c).is_le())
        }
    };
    require(proof.beta.within_bound == within_bound, Flaw::Figure)?;
    every_beta_meet(family, &proof.beta, deepest.probe)
}

/// Returns a, b and c of the least squared inflation `a + b√c`.
///
/// The point lies in every inflated ball, on the spheres of the listed ones, and among their centres.
/// So any point of smaller balls would be nearer to all the weighted centres, which cannot be; and if
/// those all have radius zero, the point is forced, and some other listed ball would lose it.
fn least_inflation(family: Family, proof: &LeastInflation) -> Result<[Frac; 3], Flaw> {
    let Family { space, balls, .. } = family;
    let ([a, b], c) =
        (proof.squared.each_ref().map(|x| Frac::from(&x.0)), Frac::whole(proof.radicand.0.clone()));
    require(
        (c.sign().is_gt() || (c.sign().is_eq() && b.sign().is_eq()))
            && surd_sign(&a, &b, &c).is_ge(),
        Flaw::Figure,
    )?;
    let sign =
        |x: &BigInt, y: &BigInt| surd_sign(&Frac::whole(x.clone()), &Frac::whole(y.clone()), &c);
    let sound = proof
        .multipliers
        .iter()
        .all(|(ball, [x, y])| *ball < balls.len() && sign(&x.0, &y.0).is_ge());
    require(sound && proof.multipliers.len() <= space.dimension() + 1, Flaw::Weights)?;
    // The point is (plain + root·√c) / plain.total.
    let [plain, root] = [0, 1].map(|part| {
        Mix::new(proof.multipliers.iter().map(|(ball, m)| (*ball, m[part].0.clone())).collect())
            .blend(|ball| &balls[ball].center)
    });
    require(plain.total.is_positive() && root.total.is_zero(), Flaw::Weights)?;
    let pairing = |x: &Mix, y: &Mix| x.sum(|value| y.pull(space, value));
    let probe = |mix: &Mix, spread: BigInt| {
        let above = (0..family.values)
            .map(|value| ((mix.pull(space, value) * &plain.total) << 1) - &spread);
        Probe::new(above.collect(), (&plain.total * &plain.total) << 1)
    };
    let plain_part = probe(&plain, pairing(&plain, &plain) + &c.num * pairing(&root, &root));
    let root_part = probe(&root, pairing(&plain, &root) << 1);
    let excess = |ball: &Ball| {
        surd_sign(
            &(ball.distance(&plain_part) - &a * &ball.size),
            &(root_part.mean(&ball.center) - &b * &ball.size),
            &c,
        )
    };
    require(balls.iter().all(|ball| excess(ball).is_le()), Flaw::Shallow)?;
    let listed = || proof.multipliers.iter().map(|(ball, _)| &balls[*ball]);
    let binds = surd_sign(&a, &b, &c).is_eq() || listed().any(|ball| ball.size.sign().is_gt());
    require(binds && listed().all(|ball| excess(ball).is_eq()), Flaw::NotOptimal)?;

    let (lower, upper) = (Frac::from(&proof.lower.0), Frac::from(&proof.upper.0));
    let figures = surd_sign(&(&a - lower), &b, &c).is_ge()
        && surd_sign(&(&a - upper), &b, &c).is_le()
        && space.has_coordinates(&plain, &plain.total, proof.point.iter().map(|x| &x[0]))
        && space.has_coordinates(&root, &plain.total, proof.point.iter().map(|x| &x[1]));
    require(figures, Flaw::Figure)?;
    Ok([a, b, c])
}

fn every_beta_meet(family: Family, proof: &Beta, deepest: Probe) -> Result<(), Flaw> {
    if let Some(witness) = &proof.witness {
        let [spread, size] = family.spread(witness)?;
        require(spread > size, Flaw::Witness)?;
    }
    let count = family.balls.len();
    require((1..=count).contains(&proof.at_least), Flaw::Beta)?;
    // For each point, the balls that it misses.
    let misses = |probe: Probe| Vec::from_iter(family.shallow(&probe, &Frac::zero()));
    let mut missed: Vec<Vec<usize>> = vec![misses(deepest)];
    for multipliers in &proof.points {
        missed.push(misses(Probe::of(family.space, family.values, &family.blend(multipliers)?.1)));
    }
    // A case is a set of balls still to grow by `left`, from `next` on, with the points in all of it.
    let mut open: Vec<(usize, usize, Vec<&Vec<usize>>)> =
        vec![(0, proof.at_least, missed.iter().collect())];
    let mut work = 0;
    while let Some((next, left, points)) = open.pop().filter(|_| proof.at_least > 1) {
        work += points.len();
        require(!points.is_empty() && work <= MAX_BETA_WORK, Flaw::Beta)?;
        if left > 0 && points.iter().all(|missed| missed.last().is_some_and(|last| *last >= next)) {
            let inside = points
                .iter()
                .copied()
                .filter(|missed| missed.binary_search(&next).is_err())
                .collect();
            open.extend((count - next > left).then_some((next + 1, left, points)));
            open.push((next + 1, left - 1, inside));
        }
    }
    Ok(())
}
