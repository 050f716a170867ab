//! What a command reads.

use std::borrow::Cow;
use std::path::PathBuf;
use std::sync::Arc;

use crate::cli::output::Failed;
use crate::io::{Note, Overrides, PointFile, Rows, read_trace};
use crate::trace::memory::Memory;
use crate::trace::{Ball, Model, Point, Record, SERVER, Trace};

/// The point whose coordinates `memory` holds. They are not copied.
pub fn lent_point(memory: impl Memory + 'static) -> Point {
    Point::of_memory(memory)
}

/// The input of a command.
#[derive(Clone)]
pub enum Data {
    /// Files, as the command takes them.
    Files(Vec<PathBuf>),
    /// A trace with its header.
    Trace(Arc<Trace>),
    /// The value of each process in each round.
    Rounds(Vec<Vec<Point>>),
    /// One round of a server.
    Aggregation {
        /// The value of each client.
        values: Vec<Point>,
        /// The weight of each client, as the coordinates of a point.
        weights: Option<Point>,
        /// What the server made of them.
        output: Point,
    },
    /// Points, or a view.
    Points(Vec<Point>),
    /// Balls.
    Balls(Vec<Ball>),
}

impl Data {
    pub(super) fn trace(&self, flags: &Overrides) -> Result<(Arc<Trace>, Vec<Note>), Failed> {
        let records = match self {
            Self::Files(paths) => {
                let (trace, notes) = read_trace(paths, flags)?;
                return Ok((trace.into(), notes));
            }
            Self::Trace(trace) => return Ok((trace.clone(), Vec::new())),
            Self::Rounds(rounds) => {
                let rounds = rounds.iter().enumerate();
                rounds.flat_map(|(round, values)| records(round, values)).collect()
            }
            Self::Aggregation { .. } if flags.model != Some(Model::Server) => {
                return Err(Failed::usage("one aggregation has the model server"));
            }
            Self::Aggregation { values, weights, output } => {
                let mut records = records(0, values);
                for (record, weight) in
                    records.iter_mut().zip(weights.iter().flat_map(Point::coordinates))
                {
                    record.weight = Some(weight.to_rational().unwrap_or_default());
                }
                records.push(Record::new(0, SERVER, output.clone()));
                records
            }
            Self::Points(_) | Self::Balls(_) => return Err(Failed::usage("this is no trace")),
        };
        if let Some(name) = flags.faulty_names.first() {
            return Err(Failed::usage(format_args!(
                "no process is called {name:?}; the rows of an array go by their numbers"
            )));
        }
        let clients = records.iter().filter(|record| record.round == 0 && record.process != SERVER);
        let n = flags.n.or(Some(clients.count()));
        let d = flags.d.or(records.first().map(|record| record.value.dimension()));
        let header = Overrides { n, d, ..flags.clone() }.into_header()?;
        let assumed = flags.rule.is_none().then_some(Note::AssumedRule(header.setting.rule));
        Ok((Trace::new(header, records)?.into(), Vec::from_iter(assumed)))
    }

    pub(super) fn points(
        &self,
        file: &PointFile,
        rows: Rows,
    ) -> Result<(Cow<'_, [Point]>, Vec<Note>), Failed> {
        match self {
            Self::Points(points) => Ok((points.into(), Vec::new())),
            Self::Files(paths) if let [path] = &paths[..] => {
                let values = file.read(path, rows)?;
                Ok((values.rows.into(), values.notes))
            }
            _ => Err(Failed::usage("give points, or one file of them")),
        }
    }

    pub(super) fn balls(&self, file: &PointFile) -> Result<(Cow<'_, [Ball]>, Vec<Note>), Failed> {
        match self {
            Self::Balls(balls) => Ok((balls.into(), Vec::new())),
            Self::Files(paths) if let [path] = &paths[..] => {
                let (balls, notes) = file.read_balls(path)?;
                Ok((balls.into(), notes))
            }
            _ => Err(Failed::usage("give centres with radii, or one file of balls")),
        }
    }
}

fn records(round: usize, values: &[Point]) -> Vec<Record> {
    let record = |(process, value): (usize, &Point)| Record::new(round, process, value.clone());
    values.iter().enumerate().map(record).collect()
}
