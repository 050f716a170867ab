//! From the solver's results to a certificate's hints.

use num_rational::BigRational;

use crate::certificate::balls::Node;
use crate::certificate::convex::Projection;
use crate::certificate::{Int, Ratio, Weights};
use crate::exact::{Integer, Rational, big_integer, big_rational};
use crate::geometry::{Candidates, Combination, Cover, convex};

pub(crate) fn ratio(x: &Rational) -> Ratio {
    Ratio(big_rational(x))
}

pub(crate) fn ratios(coordinates: &[BigRational]) -> Vec<Ratio> {
    coordinates.iter().cloned().map(Ratio).collect()
}

pub(crate) fn weights(combination: &Combination) -> Weights {
    combination.terms().map(|(&value, weight)| (value, Int(big_integer(weight)))).collect()
}

pub(crate) fn projection(found: convex::Projection) -> Projection {
    let direction = |vector: &Vec<Integer>| vector.iter().map(|x| Int(big_integer(x))).collect();
    Projection {
        means: found.means.iter().map(weights).collect(),
        tree: found.tree,
        directions: found.directions.iter().map(direction).collect(),
    }
}

/// The balls that a certificate lists, numbered by their place in the list.
pub(crate) struct Listed<'a> {
    pub candidates: &'a Candidates<'a>,
    /// In order.
    pub balls: &'a [usize],
}

impl Listed<'_> {
    pub fn number(&self, ball: usize) -> usize {
        self.balls.partition_point(|&other| other < ball)
    }

    /// The centres as well as they are known, so this comes after every test that may solve one.
    pub fn centers(&self) -> Vec<Weights> {
        self.balls.iter().map(|&ball| weights(&self.candidates.pool().center(ball))).collect()
    }

    pub fn multipliers(&self, multipliers: &Combination) -> Weights {
        weights(multipliers)
            .into_iter()
            .map(|(ball, multiplier)| (self.number(ball), multiplier))
            .collect()
    }

    pub fn cover(&self, cover: &Cover) -> Vec<Node> {
        let nodes = cover.nodes.iter();
        nodes
            .map(|node| {
                Node(
                    self.number(node.ball),
                    node.children.to_vec(),
                    self.candidates.dropped_inside(node).iter().collect(),
                )
            })
            .collect()
    }
}
