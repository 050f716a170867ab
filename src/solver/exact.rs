//! The exact solver of `min over x of max_j (|x − c_j|² − s_j)`.
//!
//! The dual asks for weights on the centres. A [`Basis`] holds affinely independent centres whose
//! values are equal at a point of their convex hull. Inserting an item with a larger value raises
//! that common value strictly, so no basis comes back and the caller's loop ends, ties or not.

use super::modular;
use crate::exact::Integer;
use crate::exact::prelude::*;

/// From so many members and bits of the determinant on, a guess is solved modulo primes.
const MODULAR: (usize, u64) = (8, 4000);

/// The problem in integers.
///
/// Item `i` has a positive mass `W_i`. For some `h_i` and one positive factor `f`, the kernel is
/// `f·W_i·W_j·(|c_i − c_j|² + h_i + h_j)` and the offset is `f·W_i·(s_i + h_i)`. Masses let centres
/// with different denominators meet without a common one.
pub(crate) trait ExactProblem {
    fn kernel(&self, i: usize, j: usize) -> Integer;

    fn mass(&self, _i: usize) -> Integer {
        Integer::ONE
    }

    fn offset(&self, _i: usize) -> Integer {
        Integer::ZERO
    }
}

/// An item with what elimination needs of it.
struct Member {
    item: usize,
    mass: Integer,
    offset: Integer,
    /// The kernel with each earlier member, and last with itself.
    kernel: Vec<Integer>,
}

/// A member's column of the Gram matrix about member 0, after Bareiss elimination.
struct Column {
    above: Vec<Integer>,
    /// Positive, or zero if the member lies in the affine hull of the earlier ones.
    pivot: Integer,
    /// The right-hand side; positive if the member's value is above that of the earlier ones.
    excess: Integer,
}

/// Affinely independent items, and the point of their affine hull where their values are equal.
#[derive(Default)]
pub(crate) struct Basis {
    members: Vec<Member>,
    /// One for each member but the first; none yet if the members were solved modulo primes.
    columns: Vec<Column>,
    /// The divisor of the first elimination step: the square of the first member's mass.
    unit: Integer,
    multipliers: Vec<Integer>,
    level: Integer,
    total: Integer,
}

impl Basis {
    /// The independent items of `items`, taken in order. Multipliers may be negative.
    pub fn spanning(problem: &impl ExactProblem, items: &[usize]) -> Self {
        let long = |&[a, b]: &[usize; 2]| {
            problem.kernel(a, b).significant_bits() * items.len() as u64 >= MODULAR.1
        };
        let large = items.len() >= MODULAR.0 && items.first_chunk().is_some_and(long);
        large
            .then(|| Self::by_remainders(problem, items))
            .flatten()
            .unwrap_or_else(|| Self::by_elimination(problem, items))
    }

    fn by_elimination(problem: &impl ExactProblem, items: &[usize]) -> Self {
        let mut basis = Self::default();
        for &item in items {
            let member = basis.measure(problem, item);
            let column = basis.eliminate(&member);
            if column.as_ref().is_none_or(|column| column.pivot != 0) {
                basis.push(member, column);
            }
        }
        basis.settle();
        basis
    }

    /// Gives `None` unless all of `items` are independent.
    fn by_remainders(problem: &impl ExactProblem, items: &[usize]) -> Option<Self> {
        let mut basis = Self::default();
        items.iter().for_each(|&item| basis.members.push(basis.measure(problem, item)));
        let members = &basis.members;
        // With the level as second unknown, and the sum as first equation, no leading minor is zero.
        let equation = |mut row: Vec<Integer>, level: Integer, side: &Integer| {
            row.insert(1, level);
            row.push(side.clone());
            row
        };
        let sum = equation(
            members.iter().map(|member| member.mass.clone()).collect(),
            Integer::ZERO,
            &Integer::ONE,
        );
        let level = |(a, member): (usize, &Member)| {
            let kernel = (0..members.len()).map(|b| members[a.max(b)].kernel[a.min(b)].clone());
            equation(kernel.collect(), -&member.mass, &member.offset)
        };
        let rows: Vec<Vec<Integer>> =
            [sum].into_iter().chain(members.iter().enumerate().map(level)).collect();
        (basis.multipliers, basis.total) = modular::solve(&rows)?;
        basis.level = basis.multipliers.remove(1);
        Some(basis)
    }

    /// Makes up for the columns that [`Self::by_remainders`] left out.
    fn factor(&mut self) {
        if self.columns.len() + 1 < self.members.len() {
            for member in std::mem::take(&mut self.members) {
                let column = self.eliminate(&member);
                self.push(member, column);
            }
        }
    }

    /// A valid basis from any non-empty guess. A right guess costs one linear system.
    pub fn from_guess(problem: &impl ExactProblem, guess: &[usize]) -> Self {
        let mut basis = Self::spanning(problem, guess);
        while let Some(negative) = basis.multipliers.iter().rposition(|m| *m < 0) {
            basis.factor();
            basis.remove(negative);
        }
        basis
    }

    /// The optimum over `items`, from a guess among them, pricing every item exactly.
    pub fn optimal(problem: &impl ExactProblem, guess: &[usize], items: &[usize]) -> Self {
        let mut basis = Self::from_guess(problem, guess);
        loop {
            let outsiders = items.iter().filter(|&&item| !basis.contains(item));
            match outsiders.map(|&item| (basis.excess(problem, item), item)).max() {
                Some((excess, item)) if excess > 0 => basis.insert(problem, item),
                _ => return basis,
            }
        }
    }

    pub fn support(&self) -> Vec<usize> {
        self.members.iter().map(|member| member.item).collect()
    }

    pub fn contains(&self, item: usize) -> bool {
        self.members.iter().any(|member| member.item == item)
    }

    /// Member `a` has the weight `multipliers[a] · mass / total`.
    pub fn multipliers(&self) -> &[Integer] {
        &self.multipliers
    }

    /// The positive common denominator of the weights.
    pub fn total(&self) -> &Integer {
        &self.total
    }

    /// How far the value of `item` is above the members', times its mass and a common positive factor.
    pub fn excess(&self, problem: &impl ExactProblem, item: usize) -> Integer {
        let mut sum = -(problem.mass(item) * &self.level) - problem.offset(item) * self.total();
        for (member, multiplier) in self.members.iter().zip(&self.multipliers) {
            sum.add_mul_assign(problem.kernel(member.item, item), multiplier);
        }
        sum
    }

    /// Raises the weight of `item`, whose excess is positive, until it is level with the members.
    /// Members whose weight reaches zero on the way leave.
    pub fn insert(&mut self, problem: &impl ExactProblem, item: usize) {
        self.factor();
        let mut member = self.measure(problem, item);
        loop {
            let column = self.eliminate(&member);
            let Some(gone) = column.as_ref().and_then(|column| self.blocking(&member, column))
            else {
                self.push(member, column);
                return self.settle();
            };
            member.kernel.remove(gone);
            self.remove(gone);
        }
    }

    /// The member whose weight would reach zero first, if that happens before `entering` is level.
    fn blocking(&self, entering: &Member, column: &Column) -> Option<usize> {
        let fall = self.substitute(|a| &column.above[a], &entering.mass);
        let weight = &self.multipliers;
        let first = (0..fall.len())
            .filter(|&a| fall[a] > 0)
            .min_by(|&a, &b| (&weight[a] * &fall[b]).cmp(&(&weight[b] * &fall[a])))?;
        (&weight[first] * &column.pivot < &column.excess * &fall[first]).then_some(first)
    }

    fn measure(&self, problem: &impl ExactProblem, item: usize) -> Member {
        let others = self.members.iter().map(|member| member.item).chain([item]);
        Member {
            item,
            mass: problem.mass(item),
            offset: problem.offset(item),
            kernel: others.map(|other| problem.kernel(other, item)).collect(),
        }
    }

    /// The pivot that elimination step `step` divides by.
    fn divisor(&self, step: usize) -> &Integer {
        step.checked_sub(1).map_or(&self.unit, |previous| &self.columns[previous].pivot)
    }

    /// The column of `new` after all the members; `None` if it would be the first.
    fn eliminate(&self, new: &Member) -> Option<Column> {
        let first = self.members.first()?;
        // Minors of the system that says "equal values, and weights that sum to 1".
        let slant = &first.mass * &new.kernel[0] - &new.mass * &first.kernel[0];
        let cross = &first.mass * &new.mass;
        let entry = |other: &Member, kernel: &Integer| {
            &other.mass * &slant + &cross * &other.kernel[0] - &self.unit * kernel
        };
        let k = self.columns.len();
        let mut above: Vec<Integer> =
            (1..=k).map(|a| entry(&self.members[a], &new.kernel[a])).collect();
        let mut pivot = entry(new, &new.kernel[k + 1]);
        let mut excess = &slant + &cross * &first.offset - &self.unit * &new.offset;
        for (step, column) in self.columns.iter().enumerate() {
            let (done, rest) = above.split_at_mut(step + 1);
            let reduce = |x: &mut Integer, other: &Integer| {
                let mut product = &*x * &column.pivot;
                product.sub_mul_assign(other, &done[step]);
                *x = product.div_exact(self.divisor(step));
            };
            for (x, later) in rest.iter_mut().zip(&self.columns[step + 1..]) {
                reduce(x, &later.above[step]);
            }
            reduce(&mut pivot, &done[step]);
            reduce(&mut excess, &column.excess);
        }
        Some(Column { above, pivot, excess })
    }

    fn push(&mut self, member: Member, column: Option<Column>) {
        match column {
            Some(column) => self.columns.push(column),
            None => self.unit = (&member.mass).square(),
        }
        self.members.push(member);
    }

    fn remove(&mut self, gone: usize) {
        let later = self.members.split_off(gone);
        self.columns.truncate(gone.saturating_sub(1));
        for mut member in later.into_iter().skip(1) {
            member.kernel.remove(gone);
            let column = self.eliminate(&member);
            self.push(member, column);
        }
        self.settle();
    }

    /// Back substitution for an eliminated right-hand side, and for multipliers whose masses sum to
    /// `mass`. The results are numerators over [`Self::total`].
    fn substitute<'a>(&self, side: impl Fn(usize) -> &'a Integer, mass: &Integer) -> Vec<Integer> {
        let k = self.columns.len();
        let mut x = vec![Integer::ZERO; k + 1];
        let mut first = mass * self.total();
        for a in (0..k).rev() {
            let mut sum = side(a) * self.total();
            for b in a + 1..k {
                sum.sub_mul_assign(&self.columns[b].above[a], &x[b + 1]);
            }
            x[a + 1] = sum.div_exact(&self.columns[a].pivot);
            first.sub_mul_assign(&self.members[a + 1].mass, &x[a + 1]);
        }
        x[0] = first.div_exact(&self.members[0].mass);
        x
    }

    fn settle(&mut self) {
        self.total = self.divisor(self.columns.len()).clone();
        let Some(first) = self.members.first() else {
            return self.multipliers.clear();
        };
        self.multipliers = self.substitute(|a| &self.columns[a].excess, &Integer::ONE);
        let mut level = -(&first.offset * self.total());
        for (member, multiplier) in self.members.iter().zip(&self.multipliers) {
            level.add_mul_assign(&member.kernel[0], multiplier);
        }
        self.level = level.div_exact(&first.mass);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Centres with integer coordinates, scaled so that the numbers are long.
    struct Weighted(Vec<(Vec<i64>, u64, i64)>, u32);

    impl ExactProblem for Weighted {
        fn kernel(&self, i: usize, j: usize) -> Integer {
            let distance: i64 =
                self.0[i].0.iter().zip(&self.0[j].0).map(|(a, b)| (a - b).pow(2)).sum();
            self.mass(i)
                * self.mass(j)
                * Integer::from(distance)
                * Integer::from(3).pow(self.1.into())
        }

        fn mass(&self, i: usize) -> Integer {
            Integer::from(self.0[i].1)
        }

        fn offset(&self, i: usize) -> Integer {
            self.mass(i) * Integer::from(self.0[i].2) * Integer::from(3).pow(self.1.into())
        }
    }

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn remainders_agree_with_elimination(
            items in prop::collection::vec((prop::collection::vec(-2i64..3, 6), 1u64.., -9i64..9), 2..10),
            power in prop::sample::select(vec![0, 40, 3000]),
        ) {
            let (all, problem) = (Vec::from_iter(0..items.len()), Weighted(items, power));
            let expected = Basis::by_elimination(&problem, &all);
            let found = Basis::by_remainders(&problem, &all);
            prop_assert_eq!(found.is_some(), expected.support() == all);
            if let Some(mut found) = found {
                prop_assert_eq!((&found.multipliers, &found.level, &found.total), (&expected.multipliers, &expected.level, &expected.total));
                found.factor();
                prop_assert_eq!(found.divisor(all.len() - 1), &expected.total);
            }
        }
    }
}
