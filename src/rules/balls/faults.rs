//! How a round of a ball rule can fail, as data and in words.

use std::fmt;

use serde::Serialize;

use crate::figures::{figure, listed};
use crate::findings::{Fault, Region, Squared};
use crate::text::joined;
use crate::trace::Names;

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
        /// Left out in high dimension.
        center: Option<Vec<f64>>,
        #[serde(skip)]
        region: Box<Region>,
    },
    /// `expected` is left out in high dimension.
    NotDeepest {
        distance_squared: Squared,
        expected: Option<Vec<f64>>,
    },
}

impl Fault for BallFault {
    fn explain(&self, names: &Names, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoCommonPoint { balls, needed_squared, lambda_squared } => write!(
                f,
                "the candidate balls have no common point at lambda = {}; they need at least {}\n\
                 the balls through these senders already fail to meet: {}",
                figure(lambda_squared.root()),
                figure(needed_squared.root()),
                listed(&Vec::from_iter(
                    balls.iter().map(|ball| format!("[{}]", listed(&names.all(ball))))
                )),
            ),
            Self::OutsideStep {
                ball, distance_squared, allowed_squared, margin, center, ..
            } => write!(
                f,
                "the output lies {} outside the region in which the rule must end on this view, \
                 however it breaks ties\n\
                 the region is a ball of radius {}{}, and the output is {} from its centre\n\
                 it comes from the smallest ball around senders {}: a right output lies deep \
                 inside that ball, and near the point that all safe areas share",
                figure(*margin),
                figure(allowed_squared.root()),
                center
                    .iter()
                    .map(|center| format!(" around {}", point(center)))
                    .collect::<String>(),
                figure(distance_squared.root()),
                listed(&names.all(ball)),
            ),
            Self::NotDeepest { distance_squared, expected } => {
                let miss = figure(distance_squared.root());
                write!(f, "the output lies {miss} from the deepest point of its view")?;
                expected.iter().try_for_each(|expected| write!(f, ", {}", point(expected)))
            }
        }
    }

    fn miss(&self) -> Option<f64> {
        match self {
            Self::NoCommonPoint { .. } => None,
            Self::OutsideStep { margin, .. } => Some(*margin),
            Self::NotDeepest { distance_squared, .. } => Some(distance_squared.root()),
        }
    }

    fn region(&self) -> Option<&Region> {
        match self {
            Self::OutsideStep { region, .. } => Some(region),
            Self::NoCommonPoint { .. } | Self::NotDeepest { .. } => None,
        }
    }
}

fn point(coordinates: &[f64]) -> String {
    format!("({})", joined(coordinates.iter().map(|x| format!("{x:?}"))))
}
