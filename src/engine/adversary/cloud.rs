//! The shape of the correct values, in O(n·d) and with arithmetic that saturates.

use crate::engine::round::State;

/// The correct values of a round.
pub(super) struct Cloud<'a> {
    pub(super) state: &'a State<'a>,
    pub(super) mean: Vec<f64>,
    /// The largest distance from the mean; once all values are equal, their own size or 1.
    pub(super) reach: f64,
}

/// A long chord of the correct values.
pub(super) struct Axis {
    middle: Vec<f64>,
    half_length: f64,
    /// The unit vector along it.
    pub(super) along: Vec<f64>,
    /// A unit vector at a right angle to it; zero in one dimension.
    across: Vec<f64>,
}

impl<'a> Cloud<'a> {
    pub(super) fn new(state: &'a State<'a>) -> Self {
        // Summing offsets keeps the mean of equal values exact.
        let (first, count) = (&state.values[0], state.values.len() as f64);
        let mut mean = first.clone();
        for value in &state.values {
            for ((m, x), origin) in mean.iter_mut().zip(value).zip(first) {
                *m = saturate(*m + (x / count - origin / count));
            }
        }
        let distances = state.values.iter().map(|x| norm(&difference(x, &mean)));
        let sizes = [distances.fold(0.0, f64::max), norm(&mean)];
        let reach = sizes.into_iter().find(|&x| x > 0.0).unwrap_or(1.0);
        Self { state, mean, reach }
    }

    /// `origin + factor · direction`, kept finite in the number type.
    pub(super) fn shift(&self, origin: &[f64], factor: f64, direction: &[f64]) -> Vec<f64> {
        let limit = self.state.header.numbers.largest();
        let coordinate = |(x, u): (&f64, &f64)| (x + saturate(factor) * u).clamp(-limit, limit);
        origin.iter().zip(direction).map(coordinate).collect()
    }

    /// The first of the correct values that are farthest from `point`.
    pub(super) fn farthest_from(&self, point: &[f64]) -> &'a [f64] {
        let values = self.state.values.iter();
        let distances = values.map(|x| (norm(&difference(x, point)), x));
        let farthest = distances.reduce(|best, next| if next.0 > best.0 { next } else { best });
        farthest.map_or(&[], |(_, value)| value)
    }

    /// The standard deviation of each coordinate.
    pub(super) fn deviations(&self) -> Vec<f64> {
        let values = &self.state.values;
        let root = (values.len() as f64).sqrt();
        let deviation = |(k, mean): (usize, &f64)| {
            let offsets: Vec<f64> = values.iter().map(|x| saturate(x[k] - mean)).collect();
            norm(&offsets) / root
        };
        self.mean.iter().enumerate().map(deviation).collect()
    }

    /// Positions in [`State::correct`], from the hindmost along a unit vector to the foremost,
    /// each with its offset from the mean.
    pub(super) fn ranked(&self, direction: &[f64]) -> Vec<(usize, f64)> {
        let offset = |x: &Vec<f64>| {
            let terms = x.iter().zip(&self.mean).zip(direction);
            terms.fold(0.0, |sum, ((x, m), u)| saturate(sum + saturate(x - m) * u))
        };
        let mut ranked: Vec<_> = self.state.values.iter().map(offset).enumerate().collect();
        ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
        ranked
    }

    /// The chord from the outermost value to the value farthest from it.
    pub(super) fn axis(&self) -> Axis {
        let start = self.farthest_from(&self.mean);
        let chord = difference(self.farthest_from(start), start);
        let middle = self.shift(start, 0.5, &chord);
        let half_length = 0.5 * norm(&chord);
        let along = unit(chord);
        let flattest = (0..along.len()).min_by(|&i, &j| along[i].abs().total_cmp(&along[j].abs()));
        let k = flattest.unwrap_or_default();
        let mut across: Vec<f64> = along.iter().map(|u| -along[k] * u).collect();
        across[k] += 1.0;
        Axis { middle, half_length, along, across: unit(across) }
    }
}

impl Axis {
    /// For the faulty processes in turn, a point and its mirror image in the middle of the chord.
    /// The point's coordinates are given in half chords.
    pub(super) fn corners(&self, cloud: &Cloud, along: f64, across: f64) -> Vec<Option<Vec<f64>>> {
        let corner = |scale: f64| {
            let foot = cloud.shift(&self.middle, scale * along, &self.along);
            Some(cloud.shift(&foot, scale * across, &self.across))
        };
        let corners = [corner(self.half_length), corner(-self.half_length)];
        let count = cloud.state.faulty.len();
        corners.into_iter().cycle().take(count).collect()
    }
}

fn saturate(x: f64) -> f64 {
    x.clamp(f64::MIN, f64::MAX)
}

pub(super) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| saturate(a - b)).collect()
}

/// The norm as two factors, neither of which overflows or underflows; `None` for zero.
fn norm_factors(x: &[f64]) -> Option<(f64, f64)> {
    let largest = x.iter().map(|x| x.abs()).fold(0.0, f64::max);
    let squares = x.iter().map(|x| (x / largest) * (x / largest));
    (largest > 0.0).then(|| (largest, squares.sum::<f64>().sqrt()))
}

fn norm(x: &[f64]) -> f64 {
    norm_factors(x).map_or(0.0, |(largest, rest)| saturate(largest * rest))
}

/// `x` scaled to length 1, unless it is zero.
pub(super) fn unit(mut x: Vec<f64>) -> Vec<f64> {
    if let Some((largest, rest)) = norm_factors(&x) {
        x.iter_mut().for_each(|x| *x = *x / largest / rest);
    }
    x
}
