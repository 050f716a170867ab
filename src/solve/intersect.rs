//! Whether balls meet, how far they must be inflated, and how many of them always meet.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use super::memory::Answer;
use super::problem::dimension;
use super::{Error, Options, pose};
use crate::certificate::answers::{self as stated, IntersectionProof, ViewBalls};
use crate::certificate::balls::{Covered, DeepestPoint};
use crate::certificate::{Certificate, Int, Proof, Ratio, Weights, digest, surd_text};
use crate::evidence::{Listed, ratio, ratios, weights};
use crate::exact::prelude::*;
use crate::exact::{Integer, Rational, Space, big_integer, big_rational, fraction, rational};
use crate::geometry::{Candidates, Combination, Inflation, Pool, Sphere, Table};
use crate::trace::{Ball, Parameter, Point, Setting};

/// The rational bounds of an inflation are at most `2^-PRECISION` apart, relatively.
const PRECISION: u64 = 60;

/// All that is known of how some balls meet. Balls are numbered from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Intersection {
    /// The number of balls.
    pub balls: usize,
    /// The point that is deepest in all the balls, or least outside them.
    pub point: Vec<BigRational>,
    /// The least of `radius² − |point − centre|²`. The balls meet unless it is negative.
    pub slack: BigRational,
    /// At most d+1 balls that do not meet; empty if all do.
    pub witness: Vec<usize>,
    /// For a view, the balls of `witness`.
    pub witness_candidates: Vec<Candidate>,
    /// `None` if no inflation joins the balls, as two of radius zero lie apart.
    pub inflation: Option<LeastInflation>,
    /// Every so many balls meet. It is the number of balls if they all do.
    pub beta: usize,
    /// The fewest balls that were found not to meet. `beta` is the largest if this is one more.
    pub beta_witness: Vec<usize>,
    /// Whether the least inflation is at most √(β/(β−1)), for a β of 2 or more.
    pub within_bound: Option<bool>,
    /// The certificate, if the options asked for one.
    pub certificate: Option<Certificate>,
}

/// The minimum enclosing ball of a subset of a view.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// Rows of the view that have this ball.
    pub support: Vec<usize>,
    /// The centre.
    pub center: Vec<BigRational>,
    /// The square of the radius.
    pub radius_squared: BigRational,
}

/// The least factor λ* on all radii at which the balls meet. It is below 1 if they overlap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LeastInflation {
    /// λ*².
    pub squared: Quadratic,
    /// A rational at most λ*², within 2⁻⁶⁰ of `upper`, relatively.
    pub lower: BigRational,
    /// A rational at least λ*².
    pub upper: BigRational,
    /// The one point of the balls inflated by λ*.
    pub point: Vec<Quadratic>,
}

/// The number `a + b√c`. If it is rational, `b` is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quadratic {
    /// The rational part.
    pub a: BigRational,
    /// The factor of the root.
    pub b: BigRational,
    /// The radicand.
    pub c: BigInt,
}

impl fmt::Display for Quadratic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&surd_text(&self.a, &self.b, &self.c))
    }
}

impl Intersection {
    /// Whether all the balls have a common point, which `point` then is.
    pub fn meets(&self) -> bool {
        !self.slack.is_negative()
    }

    /// Whether `beta` is proved to be the largest. If not, the budget or the options ended the search.
    pub fn beta_is_largest(&self) -> bool {
        self.meets() || self.beta_witness.len() == self.beta + 1
    }
}

/// Decides how `balls` meet.
///
/// ```
/// use helly::solve::{Options, intersect};
/// use helly::trace::{Ball, NumberType};
///
/// // Every two of these touch, but the three have no common point.
/// let balls = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]
///     .map(|center| Ball { center: center.into(), radius_squared: "1/2".parse().unwrap() });
/// let found = intersect(&balls, &Options::default().with_certificate(NumberType::Exact))?;
/// assert!(!found.meets());
/// assert_eq!((found.beta, found.witness), (2, vec![0, 1, 2]));
/// assert_eq!(found.inflation.unwrap().squared.to_string(), "4/3");
/// helly::verify::verify_balls(&found.certificate.unwrap(), &balls)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn intersect(balls: &[Ball], options: &Options) -> Result<Intersection, Error> {
    let d = dimension(balls.iter().map(|ball| &ball.center), true)?;
    Answer::Long(options).require_room(balls.len(), d)?;
    if let Some(row) = balls.iter().position(|ball| ball.radius_squared.is_negative()) {
        return Err(Error::NegativeRadius { row });
    }
    let space = Space::new(balls.iter().map(|ball| &ball.center).collect());
    let table = Table::new(&space, balls.len());
    let (mut pool, scale) = (Pool::new(&table), space.scale().square());
    let add = |(row, ball): (usize, &Ball)| {
        pool.add_sphere(Sphere::around(row, &(rational(&ball.radius_squared) * &scale)))
    };
    let members: Vec<usize> = balls.iter().enumerate().map(add).collect();
    // A certificate gives a file's centre the weight 1, where the pool clears the radius's denominator.
    let spell =
        |ball: usize, multiplier: &Integer| (ball, multiplier * &pool.sphere(ball).center.total);
    let (mut found, proof) =
        Members { pool: &pool, members: &members, spell: &spell }.solve(options);
    found.certificate = proof
        .map(|proof| Certificate::new(digest::of_balls(balls), Proof::Intersection(proof.into())));
    Ok(found)
}

/// Decides how the candidate balls of `view` meet, without inflation. They are the distinct balls of
/// its subsets of at least the size that the setting's model prescribes.
pub fn intersect_view(
    view: &[Point],
    setting: &Setting,
    options: &Options,
) -> Result<Intersection, Error> {
    let problem = pose(view, setting, 0)?;
    if !setting.rule.takes(Parameter::Inflation) {
        return Err(Error::Rule(setting.rule));
    }
    Answer::Long(options).require_room(view.len(), setting.d)?;
    let table = problem.table();
    let (mut candidates, mut budget) = (Candidates::new(&table), options.budget);
    let cover = candidates.cover(&problem.view, &mut budget)?;
    let (pool, listed) =
        (candidates.pool(), Listed { candidates: &candidates, balls: &cover.balls });
    for &ball in &cover.balls {
        budget.spend(pool.cost(ball))?;
        pool.sphere(ball);
    }
    let spell = |ball: usize, multiplier: &Integer| (listed.number(ball), multiplier.clone());
    let (mut found, proof) = Members { pool, members: &cover.balls, spell: &spell }.solve(options);
    let candidate = |&number: &usize| {
        let (sphere, space) = (pool.sphere(cover.balls[number]), &problem.space);
        Candidate {
            support: sphere
                .center
                .values
                .iter()
                .filter_map(|&value| view.iter().position(|row| row == space.point(value)))
                .collect(),
            center: sphere.center.fractions(space),
            radius_squared: big_rational(&space.unscaled(&sphere.radius_squared())),
        }
    };
    found.witness_candidates = found.witness.iter().map(candidate).collect();
    found.certificate = proof.map(|mut proof| {
        let candidates = Covered { balls: listed.centers(), cover: listed.cover(&cover) };
        proof.view = Some(ViewBalls { setting: setting.into(), candidates });
        Certificate::new(digest::of_points(view), Proof::Intersection(proof.into()))
    });
    Ok(found)
}

struct Members<'a> {
    pool: &'a Pool<'a>,
    members: &'a [usize],
    /// A ball of the pool and its multiplier, as the answer and the certificate have them.
    spell: &'a dyn Fn(usize, &Integer) -> (usize, Integer),
}

impl Members<'_> {
    fn spelt(&self, multipliers: &Combination) -> Combination {
        let (values, weights) =
            multipliers.terms().map(|(&ball, multiplier)| (self.spell)(ball, multiplier)).unzip();
        Combination::new(values, weights)
    }

    fn stated(&self, multipliers: &Combination) -> Weights {
        weights(&self.spelt(multipliers).reduced())
    }

    fn solve(&self, options: &Options) -> (Intersection, Option<IntersectionProof>) {
        let (pool, space) = (self.pool, self.pool.table.space);
        let deepest = pool.deepest(self.members, &Rational::ONE);
        let beta = pool.beta(
            self.members,
            &deepest,
            options.beta.unwrap_or(usize::MAX),
            &mut options.budget.clone(),
        );
        let (point, slack) = (deepest.point.fractions(space), space.unscaled(&deepest.slack));
        let binding = deepest.multipliers;
        let inflation = pool.least_inflation(self.members);
        let within_bound = (beta.at_least > 1).then(|| {
            let bound = Rational::from_unsigneds(beta.at_least, beta.at_least - 1);
            matches!(&inflation, Inflation::Least { squared, .. } if squared.affine(&-bound, &Rational::ONE).sign().is_le())
        });
        let (least, stated_inflation) = self.describe(&inflation);
        let proof = options.certify.map(|numbers| IntersectionProof {
            numbers,
            view: None,
            deepest: DeepestPoint {
                point: ratios(&point),
                slack: ratio(&slack),
                multipliers: self.stated(&binding),
            },
            inflation: stated_inflation,
            beta: stated::Beta {
                at_least: beta.at_least,
                points: beta.points.iter().map(|point| self.stated(point)).collect(),
                witness: beta.witness.as_ref().map(|witness| self.stated(witness)),
                within_bound,
            },
        });
        let found = Intersection {
            balls: self.members.len(),
            point,
            witness: if slack < 0 { self.spelt(&binding).values } else { Vec::new() },
            witness_candidates: Vec::new(),
            slack: big_rational(&slack),
            inflation: least,
            beta: beta.at_least,
            beta_witness: beta.witness.map_or_else(Vec::new, |witness| self.spelt(&witness).values),
            within_bound,
            certificate: None,
        };
        (found, proof)
    }

    fn describe(&self, inflation: &Inflation) -> (Option<LeastInflation>, stated::Inflation) {
        let (squared, plain, root) = match inflation {
            Inflation::Never(pair) => {
                return (
                    None,
                    stated::Inflation::Never(pair.map(|ball| (self.spell)(ball, &Integer::ONE).0)),
                );
            }
            Inflation::Least { squared, plain, root } => (squared, plain, root),
        };
        let blends = [plain, root].map(|part| self.pool.blend(part));
        let total = blends[0].total.clone();
        let [a, b] = blends.map(|blend| {
            Combination { total: total.clone(), ..blend }.fractions(self.pool.table.space)
        });
        let radicand = big_integer(&fraction(&squared.c).0);
        let quadratic =
            |(a, b): (BigRational, BigRational)| Quadratic { a, b, c: radicand.clone() };
        let (lower, upper) = squared.bounds(PRECISION);
        let least = LeastInflation {
            squared: quadratic((big_rational(&squared.a), big_rational(&squared.b))),
            lower: big_rational(&lower),
            upper: big_rational(&upper),
            point: a.into_iter().zip(b).map(quadratic).collect(),
        };
        let pair = |x: &Quadratic| [Ratio(x.a.clone()), Ratio(x.b.clone())];
        let [plain, root] = [plain, root].map(|part| weights(&self.spelt(part)));
        let proof = stated::LeastInflation {
            radicand: Int(radicand),
            squared: pair(&least.squared),
            lower: ratio(&lower),
            upper: ratio(&upper),
            point: least.point.iter().map(pair).collect(),
            multipliers: plain
                .into_iter()
                .zip(root)
                .map(|((ball, a), (_, b))| (ball, [a, b]))
                .collect(),
        };
        (Some(least), stated::Inflation::Least(proof.into()))
    }
}
