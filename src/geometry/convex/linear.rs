//! Linear algebra in integers, and what it costs.

use crate::exact::prelude::*;
use crate::exact::{Integer, Natural, Vector, bits};
use crate::geometry::{Budget, OutOfBudget};

/// The units of work for so many products of numbers with so many bits.
pub(crate) fn cost(products: usize, bits: u64) -> u64 {
    let limbs = bits.div_ceil(64);
    let nanoseconds = 30 + limbs * limbs.min(6 * limbs.isqrt());
    (products as u64).saturating_mul(nanoseconds).div_ceil(2000)
}

/// `Σ factor · vector`, in so many coordinates.
pub(crate) fn combine<'a>(
    length: usize,
    terms: impl IntoIterator<Item = (&'a Integer, &'a Vector)>,
) -> Vector {
    let mut sum = vec![Integer::ZERO; length];
    for (factor, vector) in terms {
        (sum.iter_mut().zip(vector)).for_each(|(s, x)| s.add_mul_assign(factor, x));
    }
    sum
}

/// `p·a − q·b`.
pub(crate) fn cross(p: &Integer, a: &[Integer], q: &Integer, b: &[Integer]) -> Vector {
    let entry = |(x, y): (&Integer, &Integer)| {
        let mut product = p * x;
        product.sub_mul_assign(q, y);
        product
    };
    a.iter().zip(b).map(entry).collect()
}

/// One step of Bareiss elimination: `row` with `column` cleared, where `divisor` is the last pivot.
pub(crate) fn eliminate(row: &Vector, pivot: &Vector, column: usize, divisor: &Integer) -> Vector {
    let cleared = cross(&pivot[column], row, &row[column], pivot);
    cleared.into_iter().map(|x| x.div_exact(divisor)).collect()
}

/// The vector over the greatest common divisor of its entries, which are not all zero.
pub(crate) fn primitive(vector: Vector, budget: &mut Budget) -> Result<Vector, OutOfBudget> {
    budget.spend(cost(30 + 3 * vector.len(), bits(&vector)))?;
    let gcd = |g: Natural, x: &Integer| g.gcd(x.unsigned_abs_ref());
    let divisor = Integer::from(vector.iter().fold(Natural::ZERO, gcd));
    Ok(vector.into_iter().map(|x| x.div_exact(&divisor)).collect())
}

/// Linear equations under fraction-free Gauss–Jordan elimination.
pub(crate) struct Tableau {
    pub rows: Vec<Vector>,
    /// The positive entry that a pivot column has in its own row. Elsewhere it has zeros.
    pub unit: Integer,
}

impl Tableau {
    pub fn new(rows: Vec<Vector>) -> Self {
        Self { rows, unit: Integer::ONE }
    }

    /// The entry at this place is not zero.
    pub fn pivot(
        &mut self,
        row: usize,
        column: usize,
        budget: &mut Budget,
    ) -> Result<(), OutOfBudget> {
        let size = bits(self.rows.iter().map(|row| &row[column]));
        budget.spend(cost(3 * self.rows.len() * self.rows[row].len(), size))?;
        let mut pivot = std::mem::take(&mut self.rows[row]);
        if pivot[column] < 0 {
            pivot = pivot.into_iter().map(|x| -x).collect();
        }
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            *other = eliminate(other, &pivot, column, &self.unit);
        }
        self.unit = pivot[column].clone();
        self.rows[row] = pivot;
        Ok(())
    }
}

/// The rows with the identity matrix to their right.
pub(crate) fn with_identity(mut rows: Vec<Vector>) -> Vec<Vector> {
    let size = rows.len();
    for (i, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|j| Integer::from(i == j)));
    }
    rows
}

/// The matrix whose columns are `vectors`, which are at least one.
pub(crate) fn transposed(vectors: &[Vector]) -> Vec<Vector> {
    let row = |axis: usize| vectors.iter().map(|v| v[axis].clone()).collect();
    (0..vectors[0].len()).map(row).collect()
}
