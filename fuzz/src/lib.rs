//! What helly's fuzz targets share. `docs/guides/fuzzing.md` describes the targets.

mod choices;
mod executions;
mod input;
mod shapes;
mod steer;

pub use choices::Choices;
pub use executions::{Execution, execution, setting};
pub use input::{Input, balls_csv, points_csv};
pub use shapes::{Cloud, Family, family, subsets};
pub use steer::steer;

/// Keeps helly's parallel work on this thread, so that an input always has the same coverage.
pub fn use_one_thread() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("called once");
}
