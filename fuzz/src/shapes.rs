//! Points and ball families that are rich in ties, duplicates and extreme scales.

use helly::BigRational;
use helly::solve::{Options, enclosing_ball};
use helly::trace::{Ball, Number, NumberType, Point};

use crate::Choices;

/// Scales and shifts of the grid. The plain one is listed often, as it is the quickest.
const FRAMES: [(f64, f64); 12] = [
    (1.0, 0.0),
    (1.0, 0.0),
    (1.0, 0.0),
    (0.1, 0.0),
    (0.1, 1e6),
    (f64::EPSILON, 1.0),
    (f32::EPSILON as f64, 1.0),
    (1e-45, 0.0),
    (1e-170, 0.0),
    (5e-324, 0.0),
    (1e154, 0.0),
    (1e297, 0.0),
];

/// A source of finite points. They lie on a small grid, often by a symmetry of earlier ones, and are
/// then scaled, moved and sometimes disturbed.
pub struct Cloud {
    d: usize,
    numbers: NumberType,
    frame: (f64, f64),
    disturbed: bool,
    grid: Vec<Vec<f64>>,
}

impl Cloud {
    /// Chooses the frame for points of `d` coordinates.
    pub fn new(choices: &mut Choices, d: usize, numbers: NumberType) -> Self {
        Self {
            d,
            numbers,
            frame: choices.pick(&FRAMES),
            disturbed: choices.one_in(2),
            grid: vec![vec![0.0; d]],
        }
    }

    /// So many further points.
    pub fn points(&mut self, choices: &mut Choices, count: usize) -> Vec<Point> {
        (0..count).map(|_| self.point(choices)).collect()
    }

    /// A further point.
    pub fn point(&mut self, choices: &mut Choices) -> Point {
        let on_grid = self.on_grid(choices);
        let (axis, twist) = (choices.below(self.d), choices.below(24));
        let (scale, shift) = self.frame;
        let mut placed = Vec::from_iter(on_grid.iter().map(|x| x * scale + shift));
        self.grid.push(on_grid);
        let x = placed[axis];
        placed[axis] = match twist {
            _ if !self.disturbed => x,
            1 => x.next_up(),
            2 => x.next_down(),
            3 => x + 1e-7 * scale,
            4 => x + 1e-13 * scale,
            5 => x + 0.37 * scale,
            6 => x + 1e9 * scale.min(1.0),
            7 => x - 1e17 * scale.min(1.0),
            8 => 1e300,
            9 => x + 5e-324,
            _ => x,
        };
        let number = |x: f64| match self.numbers {
            NumberType::F32 => Number::from(f64::from(x.clamp(-1e36, 1e36) as f32)),
            NumberType::Exact => {
                (BigRational::from_float(x).unwrap() / BigRational::from_integer(3.into())).into()
            }
            NumberType::F64 => x.into(),
            half => nearest_half(x.clamp(-1e4, 1e4), half),
        };
        placed.into_iter().map(number).collect()
    }

    fn on_grid(&self, choices: &mut Choices) -> Vec<f64> {
        let (kind, count) = (choices.below(8), self.grid.len());
        let fresh = Vec::from_iter((0..self.d).map(|_| choices.below(256)));
        let (mut earlier, other) =
            (self.grid[fresh[0] % count].clone(), &self.grid[fresh[0] / 16 % count]);
        match kind {
            0 | 1 => return fresh.iter().map(|&x| ((x + 2) % 5) as f64 - 2.0).collect(),
            2 => return fresh.iter().map(|&x| f64::from(x as i8) / 16.0).collect(),
            // Successive unit vectors make a regular simplex.
            3 => return (0..self.d).map(|axis| f64::from(axis == count % self.d)).collect(),
            // These two keep the distance from the origin.
            4 => earlier.rotate_left(1),
            5 => earlier[fresh[0] / 16 % self.d] *= -1.0,
            6 => earlier.iter_mut().zip(other).for_each(|(x, y)| *x = x.midpoint(*y)),
            _ => {}
        }
        earlier
    }
}

/// The subsets of `items` that have `size` members.
pub fn subsets<T: Clone>(items: &[T], size: usize) -> impl Iterator<Item = Vec<T>> {
    let members = |mask: u32| {
        (0..items.len()).filter(|i| mask >> i & 1 == 1).map(|i| items[i].clone()).collect()
    };
    (0..1u32 << items.len()).filter(move |mask| mask.count_ones() as usize == size).map(members)
}

/// Balls, of which every `beta` meet by construction.
pub struct Family {
    /// The balls.
    pub balls: Vec<Ball>,
    /// At least 1.
    pub beta: usize,
}

/// At most `most` balls. Their radii are either free, or just large enough for every β to meet.
pub fn family(choices: &mut Choices, most: usize) -> Family {
    let (count, d) = (2 + choices.below(most - 1), 1 + choices.below(most));
    let (beta, numbers) =
        (choices.pick(&[2, 2, 3, 4, 1, 1]).min(count), choices.pick(NumberType::ALL));
    let mut cloud = Cloud::new(choices, d, numbers);
    let centers = cloud.points(choices, count);
    let least_ball =
        |points: &[Point]| enclosing_ball(points, &Options::default()).unwrap().radius_squared;
    let mut sizes = vec![BigRational::default(); count];
    for subset in subsets(&Vec::from_iter(0..count), beta) {
        let size = least_ball(&Vec::from_iter(subset.iter().map(|&i| centers[i].clone())));
        subset.into_iter().for_each(|i| sizes[i] = size.clone().max(sizes[i].clone()));
    }
    for (center, size) in centers.iter().zip(&mut sizes).filter(|_| beta == 1) {
        // With the factor 1, equal balls around the two points touch; with 4, this one reaches the other point.
        let factor = BigRational::new(choices.pick(&[4, 16, 0, 1, 5, 8, 36]).into(), 4.into());
        *size = least_ball(&[center.clone(), cloud.point(choices)]) * factor;
    }
    let ball = |(center, radius_squared)| Ball { center, radius_squared };
    Family { balls: centers.into_iter().zip(sizes).map(ball).collect(), beta }
}

/// `x` rounded to `f16` or `bf16`, as a reader would.
pub fn nearest_half(x: f64, numbers: NumberType) -> Number {
    Number::parse(&format!("{x:e}"), numbers).unwrap_or_else(|_| x.into())
}
