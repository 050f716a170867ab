//! A geometric median in doubles, by conjugate gradients. Nothing rests on its being right.
//!
//! The sum of distances has a kink at every value, where Weiszfeld's iteration crawls. So the nearest
//! value is tested by itself, and the descent starts afresh from it if that is better.

use crate::float::{distance_squared, dot};

const STEPS: usize = 400;

/// Points of about unit scale, none beyond 2¹⁰⁰, each with a positive weight.
pub(super) struct Cloud {
    pub points: Vec<Vec<f64>>,
    pub weights: Vec<f64>,
}

/// `a + factor·b`.
fn moved(a: &[f64], factor: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(x, y)| x + factor * y).collect()
}

impl Cloud {
    pub fn distances(&self, x: &[f64]) -> Vec<f64> {
        self.points.iter().map(|point| distance_squared(point, x).sqrt()).collect()
    }

    /// The weighted sum of the unit vectors toward the points that are not at `x`, and the weight of
    /// those that are.
    fn pull(&self, x: &[f64]) -> (Vec<f64>, f64) {
        let (mut pull, mut here) = (vec![0.0; x.len()], 0.0);
        for ((point, weight), distance) in
            self.points.iter().zip(&self.weights).zip(self.distances(x))
        {
            if distance == 0.0 {
                here += weight;
                continue;
            }
            for ((sum, to), from) in pull.iter_mut().zip(point).zip(x) {
                *sum += weight * ((to - from) / distance);
            }
        }
        (pull, here)
    }

    /// The best point on the ray from `x`.
    fn along(&self, x: &[f64], direction: &[f64]) -> Vec<f64> {
        let length = dot(direction, direction).sqrt();
        let unit = Vec::from_iter(direction.iter().map(|x| x / length));
        // Each point's place along the ray, and its distance from it.
        let feet = Vec::from_iter(self.points.iter().map(|point| {
            let offset = moved(point, -1.0, x);
            let place = dot(&offset, &unit);
            let across = moved(&offset, -place, &unit);
            (place, dot(&across, &across).sqrt())
        }));
        let falls_at = |s: f64| {
            let slope =
                |(&(place, across), weight): (&(f64, f64), &f64)| match (s - place).hypot(across) {
                    0.0 => 0.0,
                    distance => weight * (s - place) / distance,
                };
            feet.iter().zip(&self.weights).map(slope).sum::<f64>() < 0.0
        };
        // Bisection on the bits, so that a tiny step is as precise as a large one.
        let (mut low, mut high) = (0u64, 2f64.powi(102).to_bits());
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if falls_at(f64::from_bits(middle)) { &mut low } else { &mut high }) = middle;
        }
        moved(x, f64::from_bits(low), &unit)
    }

    /// Whether the sum of distances is less at `new`. Far points would drown the plain difference.
    fn is_better(&self, new: &[f64], old: &[f64]) -> bool {
        let step = moved(new, -1.0, old);
        let sums = self.distances(new).into_iter().zip(self.distances(old)).map(|(a, b)| a + b);
        let change = |((point, weight), sum): ((&Vec<f64>, &f64), f64)| {
            let both = moved(&moved(new, 1.0, old), -2.0, point);
            if sum > 0.0 { weight * dot(&step, &both) / sum } else { 0.0 }
        };
        self.points.iter().zip(&self.weights).zip(sums).map(change).sum::<f64>() < 0.0
    }

    /// A median, from the point `start`.
    pub fn median(&self, start: usize) -> Vec<f64> {
        let mut x = self.points[start].clone();
        let mut tested = vec![false; self.points.len()];
        // The last pull and direction.
        let mut last: Option<(Vec<f64>, Vec<f64>)> = None;
        let total: f64 = self.weights.iter().sum();
        for _ in 0..STEPS {
            let distances = self.distances(&x);
            let nearest =
                (0..distances.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b]));
            if let Some(nearest) =
                nearest.filter(|&nearest| !std::mem::replace(&mut tested[nearest], true))
            {
                let kink = &self.points[nearest];
                let (pull, here) = self.pull(kink);
                if dot(&pull, &pull).sqrt() <= here {
                    return kink.clone();
                }
                let beyond = self.along(kink, &pull);
                if self.is_better(&beyond, &x) {
                    (x, last) = (beyond, None);
                    continue;
                }
            }
            let (pull, here) = self.pull(&x);
            if dot(&pull, &pull).sqrt() <= here + f64::EPSILON * total {
                break;
            }
            // Polak and Ribière's direction.
            let direction = last.as_ref().map_or_else(
                || pull.clone(),
                |(before, direction)| {
                    let share = dot(&pull, &moved(&pull, -1.0, before)) / dot(before, before);
                    moved(&pull, share.max(0.0), direction)
                },
            );
            let next = self.along(&x, &direction);
            let is_stuck = next == x || !next.iter().all(|x| x.is_finite());
            match (is_stuck, &last) {
                (true, None) => break,
                (true, Some(_)) => last = None,
                (false, _) => (x, last) = (next, Some((pull, direction))),
            }
        }
        x
    }
}
