//! What the fuzz targets need of the private modules. No part of the API.

use crate::Budget;
use crate::engine::{Step, Update, wire};
use crate::exact::{Space, big_rational};
use crate::geometry::{Candidates, Table, View};
use crate::trace::{Ball, Format, Names, Point, Trace};

/// The line that an `--exec` program is sent for `step`.
pub fn exec_request(step: &Step) -> String {
    wire::request(step)
}

/// What an `--exec` program means by `line`, or the message that says why it means nothing.
pub fn exec_answer(line: &[u8], d: usize) -> Result<Update, String> {
    wire::answer(line, d).map_err(|error| error.to_string())
}

/// What the removal search finds as the balls of the subsets that lack at most `drop` of the finite
/// `points`. A ball may be listed twice.
pub fn candidate_balls(points: &[Point], drop: usize) -> Result<Vec<Ball>, crate::OutOfBudget> {
    let (values, view) = View::of_points(points, drop);
    let space = Space::new(values);
    let table = Table::new(&space, space.len());
    let mut candidates = Candidates::new(&table);
    let cover = candidates.cover(&view, &mut Budget::default())?;
    let explicit = |&ball: &usize| {
        let sphere = candidates.pool().sphere(ball);
        Ball {
            center: sphere.center.coordinates(&space).iter().map(big_rational).collect(),
            radius_squared: big_rational(&space.unscaled(&sphere.radius_squared())),
        }
    };
    Ok(cover.balls.iter().map(explicit).collect())
}

/// What a file of text keeps of `trace`: no field that was ignored, and in a table no process's name.
pub fn as_written(trace: &Trace, format: Format) -> Trace {
    let mut header = trace.header().clone();
    header.near_misses.clear();
    if format != Format::JsonLines {
        header.names = Names::default();
    }
    Trace::new(header, trace.clone().into_parts().1).expect("it has the same records")
}
