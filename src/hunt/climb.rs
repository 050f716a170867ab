//! An annealed climb on the objective, in which every process has a value and a view of its own.

use rand::RngExt;

use super::Objective;
use super::mutate::{self, Mutator};
use super::restart::Restart;
use super::script::Script;
use crate::engine::random::Rng;

/// At first the climb may lose this share of its figure in one step, to get off a local peak.
const HEAT: f64 = 0.03;

/// The climb remembers where it was so many steps ago at most, to follow a ridge.
const MEMORY: u32 = 24;

struct Climb {
    current: Script,
    figure: f64,
    earlier: Script,
}

impl Climb {
    /// `left` is the share of the restart that is still to come.
    fn consider(&mut self, script: Script, figure: f64, left: f64, rng: &mut Rng) {
        let cooling = left * left * left * left;
        if figure
            >= self.figure * (1.0 - HEAT * cooling * rng.random::<f64>() * rng.random::<f64>())
        {
            let previous = std::mem::replace(&mut self.current, script);
            if figure != self.figure && rng.random_ratio(1, MEMORY) {
                self.earlier = previous;
            }
            self.figure = figure;
        }
    }
}

/// Spends the executions of `restart`.
pub(super) fn climb(restart: &mut Restart) {
    let (arena, objective, length) = (restart.arena, restart.objective, restart.length);
    let rounds = objective.rounds(arena);
    let start = mutate::start(arena, rounds, &mut restart.rng);
    let mut climb = Climb { current: start.clone(), figure: 0.0, earlier: start };
    while let Some(step) = restart.step() {
        let probe = restart.probe();
        // Rounding errors grow at the odd scales that only probes visit.
        let counts = probe.is_none() || objective == Objective::Rounding;
        let script = probe.unwrap_or_else(|| {
            Mutator::new(arena, climb.current.clone(), &mut restart.rng).mutate(&climb.earlier)
        });
        if let Some(figure) = restart.execute(&script).filter(|_| counts) {
            climb.consider(
                script,
                figure,
                (length - step) as f64 / length as f64,
                &mut restart.rng,
            );
        }
    }
}
