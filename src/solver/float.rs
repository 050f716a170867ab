//! `min over x of max_j (|x − c_j|² − s_j)` in floats, by an active-set method on the dual.
//!
//! It is the method of [`crate::solver::Basis`], with a Cholesky factor in place of fraction-free
//! elimination.

use crate::float::dot;

/// Below this share of its squared distance, an item counts as lying in the support's affine hull.
const FLAT: f64 = 1e-14;

/// Balls, seen only through the distances between their centres.
pub(crate) trait FloatProblem {
    /// The squared distance between the centres of `i` and `j`.
    fn separation(&self, i: usize, j: usize) -> f64;

    /// The `s_i` of the problem.
    fn offset(&self, _i: usize) -> f64 {
        0.0
    }

    /// An item whose value at `current` is above the level by more than rounding explains.
    fn violator(&mut self, current: &Solution) -> Option<usize>;
}

/// Weights on affinely independent centres at which their values are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    pub support: Vec<usize>,
    pub weights: Vec<f64>,
    /// The common value.
    pub level: f64,
}

/// The solver's state. Reusing one spares its allocations.
#[derive(Default)]
pub(crate) struct Solver {
    solution: Solution,
    /// Row `a` holds the separations of member `a` from members `0..a`.
    separations: Vec<f64>,
    offsets: Vec<f64>,
    /// Row `a` of the factor, of length `a + 1`, belongs to member `a + 1`; member 0 is the origin.
    factor: Vec<f64>,
    /// The solution's coordinates in the factor's orthonormal frame.
    position: Vec<f64>,
    /// The separations of the entering item from the members.
    entering: Vec<f64>,
    row: Vec<f64>,
    direction: Vec<f64>,
}

const fn triangle(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

/// Turns frame coordinates into affine coordinates on the members.
fn affine(factor: &[f64], coordinates: &[f64], out: &mut Vec<f64>) {
    out.clear();
    out.push(0.0);
    out.extend_from_slice(coordinates);
    for a in (0..coordinates.len()).rev() {
        let row = &factor[triangle(a)..triangle(a + 1)];
        let x = out[a + 1] / row[a];
        out[a + 1] = x;
        for (earlier, entry) in out[1..=a].iter_mut().zip(row) {
            *earlier -= x * entry;
        }
    }
    out[0] = 1.0 - out[1..].iter().sum::<f64>();
}

impl Solver {
    /// Solves from the guess `start`, which is not empty. It ends as soon as a pivot gains nothing,
    /// so on ill-conditioned or non-finite data the result may be anything.
    ///
    /// A pivot costs O(k²) for k members, or O(k³) when one leaves, besides the problem's pricing.
    pub fn solve(&mut self, problem: &mut impl FloatProblem, start: &[usize]) -> &Solution {
        self.restart(problem, start);
        while let Some(item) = problem.violator(&self.solution) {
            let before = self.solution.level;
            self.insert(problem, item);
            if self.solution.level.partial_cmp(&before) != Some(std::cmp::Ordering::Greater) {
                break;
            }
        }
        for weight in &mut self.solution.weights {
            *weight = weight.max(0.0);
        }
        &self.solution
    }

    fn restart(&mut self, problem: &impl FloatProblem, start: &[usize]) {
        self.solution.support.clear();
        self.separations.clear();
        self.offsets.clear();
        self.factor.clear();
        self.position.clear();
        for &item in start {
            self.measure(problem, item);
            let offset = problem.offset(item);
            let (height, excess) = self.project(offset);
            if self.solution.support.is_empty() || height > 0.0 {
                self.push(item, offset, height, excess);
            }
        }
        loop {
            self.settle();
            let weights = &self.solution.weights;
            match (0..weights.len()).min_by(|&a, &b| weights[a].total_cmp(&weights[b])) {
                Some(a) if weights[a] < 0.0 => self.remove(a),
                _ => return,
            }
        }
    }

    /// Raises the weight of `item` until it is level with the members, dropping those that reach 0.
    fn insert(&mut self, problem: &impl FloatProblem, item: usize) {
        self.measure(problem, item);
        let offset = problem.offset(item);
        loop {
            let (height, excess) = self.project(offset);
            if !self.solution.support.is_empty() {
                affine(&self.factor, &self.row, &mut self.direction);
                let full = if height > 0.0 { excess / height } else { f64::INFINITY };
                let blocking = (self.solution.weights.iter().zip(&self.direction).enumerate())
                    .filter(|(_, (_, fall))| **fall > FLAT)
                    .map(|(a, (weight, fall))| (weight / fall, a))
                    .min_by(|x, y| x.0.total_cmp(&y.0));
                if let Some((_, a)) = blocking.filter(|(step, _)| *step < full) {
                    self.entering.remove(a);
                    self.remove(a);
                    self.settle();
                    continue;
                }
            }
            if self.solution.support.is_empty() || height > 0.0 {
                self.push(item, offset, height, excess);
            }
            return self.settle();
        }
    }

    fn measure(&mut self, problem: &impl FloatProblem, item: usize) {
        self.entering.clear();
        let members = self.solution.support.iter();
        self.entering.extend(members.map(|&member| problem.separation(member, item)));
    }

    /// Projects the entering item onto the members before it, into `row`. Returns its squared
    /// height above them, 0 if that is noise, and half of its value's excess over the level.
    fn project(&mut self, offset: f64) -> (f64, f64) {
        self.row.clear();
        let Some(&reach) = self.entering.first() else {
            return (0.0, 0.0);
        };
        for a in 0..self.entering.len() - 1 {
            let inner = (reach + self.separations[triangle(a)] - self.entering[a + 1]) / 2.0;
            let row = &self.factor[triangle(a)..triangle(a + 1)];
            self.row.push((inner - dot(row, &self.row)) / row[a]);
        }
        let height = reach - dot(&self.row, &self.row);
        let excess = (reach - offset + self.offsets[0]) / 2.0 - dot(&self.row, &self.position);
        (if height > FLAT * reach { height } else { 0.0 }, excess)
    }

    fn push(&mut self, item: usize, offset: f64, height: f64, excess: f64) {
        if !self.solution.support.is_empty() {
            self.extend_factor(height, excess);
        }
        self.separations.extend_from_slice(&self.entering);
        self.solution.support.push(item);
        self.offsets.push(offset);
    }

    fn extend_factor(&mut self, height: f64, excess: f64) {
        self.factor.extend_from_slice(&self.row);
        self.factor.push(height.sqrt());
        self.position.push(excess / height.sqrt());
    }

    /// Drops member `gone`, and factors the members after it again.
    fn remove(&mut self, gone: usize) {
        let members = self.solution.support.len();
        let mut pairs = (1..members).flat_map(|a| (0..a).map(move |b| (a, b)));
        self.separations.retain(|_| pairs.next().is_some_and(|(a, b)| a != gone && b != gone));
        self.solution.support.remove(gone);
        self.offsets.remove(gone);
        let first = gone.max(1);
        self.factor.truncate(triangle(first - 1));
        self.position.truncate(first - 1);
        let entering = std::mem::take(&mut self.entering);
        for a in first..members - 1 {
            self.entering.clear();
            self.entering.extend_from_slice(&self.separations[triangle(a - 1)..triangle(a)]);
            let (height, excess) = self.project(self.offsets[a]);
            self.extend_factor(height.max(FLAT * self.entering[0]), excess);
        }
        self.entering = entering;
    }

    fn settle(&mut self) {
        affine(&self.factor, &self.position, &mut self.solution.weights);
        let offset = self.offsets.first().copied().unwrap_or(0.0);
        self.solution.level = dot(&self.position, &self.position) - offset;
    }
}
