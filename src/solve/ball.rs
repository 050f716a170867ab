//! Minimum enclosing balls: exact, rounded, and approximate by a core-set.

use num_rational::BigRational;

use super::memory::Answer;
use super::problem::dimension;
use super::{Error, Options};
use crate::certificate::{Certificate, Proof, answers::EnclosingBallProof, digest};
use crate::evidence::{ratio, ratios, weights};
use crate::exact::{Space, approximate_root, big_rational};
use crate::geometry::cloud::{self, FloatBall};
use crate::geometry::{self, Enclosing, enclosing};
use crate::trace::Point;

/// The exact minimum enclosing ball.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EnclosingBall {
    /// The centre.
    pub center: Vec<BigRational>,
    /// The square of the radius.
    pub radius_squared: BigRational,
    /// At most d+1 rows on the sphere that already have this ball.
    pub support: Vec<usize>,
    /// The certificate, if the options asked for one.
    pub certificate: Option<Certificate>,
}

/// An enclosing ball in doubles.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RoundedBall {
    /// The centre.
    pub center: Vec<f64>,
    /// The radius: the largest distance to a point from the centre, before that was rounded.
    pub radius: f64,
    /// No enclosing ball has a smaller radius, up to rounding.
    pub least_radius: f64,
    /// Rows whose ball has the radius `least_radius`.
    pub support: Vec<usize>,
}

/// The smallest ball around `points`, exactly.
///
/// ```
/// use helly::solve::{Options, enclosing_ball};
/// use helly::trace::Point;
///
/// let points = [[0.0, 0.0], [2.0, 0.0], [1.0, 2.0], [1.0, 1.0]].map(Point::from);
/// let ball = enclosing_ball(&points, &Options::default())?;
/// assert_eq!(ball.center[1].to_string(), "3/4");
/// assert_eq!(ball.radius_squared.to_string(), "25/16");
/// assert_eq!(ball.support, [0, 1, 2]);
/// # Ok::<(), helly::solve::Error>(())
/// ```
pub fn enclosing_ball(points: &[Point], options: &Options) -> Result<EnclosingBall, Error> {
    let (space, ball) = weighted_ball(points)?;
    Answer::Long(options).require_room(points.len(), space.dimension())?;
    let center = ball.center.fractions(&space);
    let certificate = options.certify.map(|numbers| {
        let (radius_squared, support) = (ratio(&ball.radius_squared), weights(&ball.center));
        let proof =
            EnclosingBallProof { numbers, center: ratios(&center), radius_squared, support };
        Certificate::new(digest::of_points(points), Proof::EnclosingBall(proof.into()))
    });
    Ok(EnclosingBall {
        center,
        radius_squared: big_rational(&ball.radius_squared),
        support: ball.center.values,
        certificate,
    })
}

/// The same with its centre as weights on the points, which takes no time for each coordinate.
pub(crate) fn weighted_ball(points: &[Point]) -> Result<(Space<'_>, Enclosing), Error> {
    Answer::Short.require_room(points.len(), dimension(points, true)?)?;
    let space = Space::new(points.iter().collect());
    let ball = enclosing(&space, &Vec::from_iter(0..points.len()));
    Ok((space, ball))
}

fn in_range(ball: FloatBall) -> Result<RoundedBall, Error> {
    let FloatBall { center, radius, least_radius, support } = ball;
    if !center.iter().chain([&radius]).all(|x| x.is_finite()) {
        return Err(Error::OutOfRange);
    }
    Ok(RoundedBall { center, radius, least_radius, support })
}

/// The smallest ball around `points`, in floats. Where they leave the radius in doubt by more than
/// 10⁻¹³ of it, or the points are not doubles, the exact ball is rounded instead.
pub fn rounded_enclosing_ball(points: &[Point]) -> Result<RoundedBall, Error> {
    // A value that is not finite leaves the radius in doubt, so looking for one can wait.
    Answer::Short.require_room(points.len(), dimension(points, false)?)?;
    let mut floats: Vec<&[f64]> = Vec::with_capacity(points.len());
    floats.extend(points.iter().map_while(Point::as_floats));
    let found = (floats.len() == points.len()).then(|| cloud::enclosing_ball(&floats));
    if let Some(mut ball) =
        found.filter(|ball| ball.radius - ball.least_radius <= 1e-13 * ball.radius)
    {
        ball.support.sort_unstable();
        return in_range(ball);
    }
    let (space, ball) = weighted_ball(points)?;
    let radius = approximate_root(&ball.radius_squared);
    in_range(FloatBall {
        center: ball.center.rounded(&space),
        radius,
        least_radius: radius,
        support: ball.center.values,
    })
}

/// A ball around `points` whose radius is at most 1 + `epsilon` times the least, by Bădoiu and
/// Clarkson's loop. Its `support` is the core-set, in the order of selection.
///
/// Points that are not doubles get [`rounded_enclosing_ball`], as rounding them would change the ball.
pub fn core_set(points: &[Point], epsilon: f64) -> Result<RoundedBall, Error> {
    Answer::Short.require_room(points.len(), dimension(points, true)?)?;
    if epsilon.is_nan() || epsilon <= 0.0 {
        return Err(Error::Epsilon);
    }
    match points.iter().map(Point::as_floats).collect::<Option<Vec<_>>>() {
        Some(floats) => in_range(geometry::core_set::core_set(&floats, epsilon)),
        None => rounded_enclosing_ball(points),
    }
}
