//! A bound on search that does not depend on the machine.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static WATCHED: OnceCell<Abandonment> = const { OnceCell::new() };
}

/// Tells some threads that nobody waits for their result any more. Their searches then give up.
#[derive(Clone, Default)]
pub(crate) struct Abandonment(Arc<AtomicBool>);

impl Abandonment {
    /// Makes this thread one of them, for good.
    pub fn watch(&self) {
        WATCHED.with(|watched| _ = watched.set(self.clone()));
    }

    pub fn declare(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether it has been declared for this thread.
    pub fn has_come() -> bool {
        WATCHED.with(|watched| watched.get().is_some_and(|flag| flag.0.load(Relaxed)))
    }
}

/// The work that a search may do before it answers "undecided".
///
/// One unit is about one candidate ball solved in floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget(u64);

/// A search needed more than its [`Budget`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the work budget ran out")]
pub struct OutOfBudget;

impl Default for Budget {
    fn default() -> Self {
        Self(2_000_000)
    }
}

impl Budget {
    /// A budget of so many units.
    pub fn new(units: u64) -> Self {
        Self(units)
    }

    /// The units that are left.
    pub fn units(self) -> u64 {
        self.0
    }

    pub(crate) fn spend(&mut self, units: u64) -> Result<(), OutOfBudget> {
        self.0 =
            self.0.checked_sub(units).filter(|_| !Abandonment::has_come()).ok_or(OutOfBudget)?;
        Ok(())
    }
}

/// The units of work that listing and sorting all pairs of so many values counts for.
pub(crate) fn pair_cost(values: usize) -> u64 {
    (values as u64).pow(2) / 4
}

/// The units that it counts for to solve a ball with so many values in its support, exactly.
pub(crate) fn exact_solve_cost(support: usize) -> u64 {
    8 + (support as u64).pow(3) / 4
}

/// The binomial coefficient, saturating.
pub(crate) fn binomial(n: usize, k: usize) -> u64 {
    let Some(rest) = n.checked_sub(k) else {
        return 0;
    };
    (0..k.min(rest) as u128)
        .try_fold(1u64, |count, i| {
            u64::try_from(u128::from(count) * (n as u128 - i) / (i + 1)).ok()
        })
        .unwrap_or(u64::MAX)
}
