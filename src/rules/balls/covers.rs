//! Which candidate balls are listed: all of them, or on a line with many faults just the windows.

use crate::exact::{Integer, Space};
use crate::geometry::line::{Windows, positions};
use crate::geometry::{Budget, Candidates, Cover, OutOfBudget, View};
use crate::trace::Setting;

/// Up to this t, all candidates are quick to list, and then every release can verify the cover.
const FEW_FAULTS: usize = 64;

/// The positions of the first `count` points of `space`, and the windows of each view, if they serve.
pub(super) fn windows<'v>(
    setting: &Setting,
    space: &Space,
    count: usize,
    views: impl Iterator<Item = &'v View>,
) -> Option<(Vec<Integer>, Vec<Windows>)> {
    let positions = (setting.d == 1 && setting.t > FEW_FAULTS).then(|| positions(space, count))?;
    let windows = views.map(|view| Windows::of(&positions, view)).collect::<Option<_>>()?;
    Some((positions, windows))
}

/// One cover for each view. All have nodes, or none has.
pub(super) fn covers<'v>(
    setting: &Setting,
    candidates: &mut Candidates,
    views: impl Iterator<Item = &'v View> + Clone,
    budget: &mut Budget,
) -> Result<Vec<Cover>, OutOfBudget> {
    let table = candidates.pool().table;
    let Some((_, all)) = windows(setting, table.space, table.values, views.clone()) else {
        return candidates.covers(views, budget);
    };
    budget.spend(views.map(|view| view.drop as u64 + 1).sum())?;
    Ok(all.iter().map(|windows| candidates.windows(windows)).collect())
}
