//! Threads for one call, which its caller may abandon.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::ThreadPoolBuilder;

use crate::cli::output::Failed;
use crate::geometry::Abandonment;

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A job under way. Dropping it makes the job's searches give up.
///
/// It has a pool of its own. So an abandoned job holds up no other, and a forked process, which has
/// none of its parent's threads, can work too.
pub struct Worker(Abandonment);

impl Worker {
    /// Starts `job`, and hands its result to `done`; or `None`, if it panics.
    pub fn start<T>(
        job: impl FnOnce() -> T + Send + 'static,
        done: impl FnOnce(Option<T>) + Send + 'static,
    ) -> Result<Self, Failed> {
        let abandonment = Abandonment::default();
        let watched = abandonment.clone();
        let builder = ThreadPoolBuilder::new().stack_size(STACK_BYTES);
        let pool = builder.start_handler(move |_| watched.watch()).build()?;
        pool.spawn(move || done(catch_unwind(AssertUnwindSafe(job)).ok()));
        Ok(Self(abandonment))
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.0.declare();
    }
}
