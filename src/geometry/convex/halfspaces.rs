//! The half-spaces whose intersection is the safe area.
//!
//! A point is unsafe when it lies above the (drop+1)-th highest value along some direction. The
//! affine functions with given signs at the values form a pointed cone, as the values span the chart,
//! and its extreme rays vanish at `rank` independent values. So hyperplanes through values suffice.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::chart::Chart;
use super::linear::{cost, eliminate, transposed, with_identity};
use crate::exact::prelude::*;
use crate::exact::{Integer, Vector, bits};
use crate::geometry::{Budget, OutOfBudget, Set};

/// Forms `h` such that the area is where every `⟨h, point⟩ ≥ 0`, those that cut off most first.
///
/// It takes O(m^(rank+1)) products for m values.
pub(super) fn halfspaces(chart: &Chart, budget: &mut Budget) -> Result<Vec<Vector>, OutOfBudget> {
    let mut search = Search { chart, seen: FxHashSet::default(), found: Vec::new() };
    let forms = with_identity(transposed(&chart.points));
    search.descend(&forms, 0, &Integer::ONE, budget)?;
    search.found.sort_by_key(|(beyond, _)| Reverse(*beyond));
    Ok(search.found.into_iter().map(|(_, form)| form).collect())
}

struct Search<'a> {
    chart: &'a Chart,
    /// The values on each hyperplane so far.
    seen: FxHashSet<Set>,
    found: Vec<(usize, Vector)>,
}

impl Search<'_> {
    /// `forms` spans the affine functions that vanish at the values chosen so far. Each is given by
    /// its heights at all values and then by its coefficients.
    fn descend(
        &mut self,
        forms: &[Vector],
        from: usize,
        divisor: &Integer,
        budget: &mut Budget,
    ) -> Result<(), OutOfBudget> {
        if let [form] = forms {
            self.keep_tight_sides(form);
            return Ok(());
        }
        for value in from..self.chart.points.len() + 2 - forms.len() {
            let Some(pivot) = forms.iter().position(|form| form[value] != 0) else {
                continue;
            };
            let size = bits(forms.iter().map(|form| &form[value]));
            budget.spend(cost(3 * (forms.len() - 1) * forms[0].len(), size))?;
            let others = (0..forms.len()).filter(|&i| i != pivot);
            let rest: Vec<Vector> =
                others.map(|i| eliminate(&forms[i], &forms[pivot], value, divisor)).collect();
            self.descend(&rest, value + 1, &forms[pivot][value], budget)?;
        }
        Ok(())
    }

    /// Keeps each side of a hyperplane that passes through the (drop+1)-th highest value.
    fn keep_tight_sides(&mut self, form: &Vector) {
        let Chart { counts, drop, .. } = self.chart;
        let (heights, coefficients) = form.split_at(counts.len());
        let senders = |side: fn(&Integer) -> bool| -> usize {
            let chosen = heights.iter().zip(counts).filter(|(height, _)| side(height));
            chosen.map(|(_, count)| count).sum()
        };
        let on = senders(|x| *x == 0);
        let mut sides = vec![(senders(|x| *x < 0), 1), (senders(|x| *x > 0), -1)];
        sides.retain(|(beyond, _)| (*beyond..beyond + on).contains(drop));
        let members = (0..counts.len()).filter(|&value| heights[value] == 0);
        if !sides.is_empty() && self.seen.insert(Set::of(counts.len(), members)) {
            for (beyond, sign) in sides {
                let form = coefficients.iter().map(|x| x * Integer::from(sign));
                self.found.push((beyond, form.collect()));
            }
        }
    }
}
