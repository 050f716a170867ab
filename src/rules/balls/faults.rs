//! How a round of a ball rule can fail, as data and in words.

use std::fmt;

use serde::Serialize;

use crate::figures::{figure, listed};
use crate::findings::{Fault, Squared};
use crate::text::joined;

/// A ball is named by the senders of its support.
#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub(super) enum BallFault {
    NoCommonPoint {
        balls: Vec<Vec<usize>>,
        needed_squared: Squared,
        lambda_squared: Squared,
    },
    OutsideStep {
        ball: Vec<usize>,
        distance_squared: Squared,
        allowed_squared: Squared,
        margin: f64,
    },
    /// `expected` is left out in high dimension.
    NotDeepest {
        distance_squared: Squared,
        expected: Option<Vec<f64>>,
    },
}

impl Fault for BallFault {
    fn miss(&self) -> Option<f64> {
        match self {
            Self::NoCommonPoint { .. } => None,
            Self::OutsideStep { margin, .. } => Some(*margin),
            Self::NotDeepest { distance_squared, .. } => Some(distance_squared.root()),
        }
    }
}

impl fmt::Display for BallFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoCommonPoint { balls, needed_squared, lambda_squared } => write!(
                f,
                "the candidate balls have no common point at lambda = {}; they need at least {}\n\
                 the balls through these senders already fail to meet: {}",
                figure(lambda_squared.root()),
                figure(needed_squared.root()),
                listed(&Vec::from_iter(balls.iter().map(|ball| format!("[{}]", listed(ball))))),
            ),
            Self::OutsideStep { ball, distance_squared, allowed_squared, margin } => write!(
                f,
                "the output lies {} outside what its view allows\nthe candidate ball through \
                 senders {} and the common point confine it to within {} of one point; it is {} \
                 away",
                figure(*margin),
                listed(ball),
                figure(allowed_squared.root()),
                figure(distance_squared.root()),
            ),
            Self::NotDeepest { distance_squared, expected } => {
                let miss = figure(distance_squared.root());
                write!(f, "the output lies {miss} from the deepest point of its view")?;
                let Some(point) = expected else { return Ok(()) };
                write!(f, ", ({})", joined(point.iter().map(|x| format!("{x:?}"))))
            }
        }
    }
}
