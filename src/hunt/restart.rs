//! One restart: random probes for the faults that need an odd view, and between them an annealed
//! climb on the objective for those that need a well-aimed one.

use rand::{RngExt, SeedableRng};

use super::mutate::{self, Mutator};
use super::script::Script;
use super::shrink::shrink;
use super::tally::{Count, Found, Standing, Tally};
use super::{Arena, Objective, Trial, decode};
use crate::engine::UpdateRule;
use crate::engine::random::Rng;

/// A restart opens with so many probes, and then one execution in `PROBE_EVERY` is a probe.
const OPENING: u64 = 100;
const PROBE_EVERY: u64 = 8;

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

/// Tries the `length` executions that follow the first `before`, while `go_on` allows.
pub(super) fn run(
    arena: &Arena,
    objective: Objective,
    seed: u64,
    before: u64,
    length: u64,
    rule: &mut dyn UpdateRule,
    go_on: &dyn Fn() -> bool,
) -> Tally<Trial> {
    let mut rng = Rng::seed_from_u64(seed);
    rng.set_stream(before);
    // Rules have no memory, so only validity gains from a climb over several rounds.
    let rounds = if objective == Objective::Validity { arena.most_rounds() } else { 1 };
    let start = mutate::start(arena, rounds, &mut rng);
    let mut climb = Climb { current: start.clone(), figure: 0.0, earlier: start };
    let (mut count, mut worst) = (Count::default(), None::<Found<Trial>>);
    for step in 0..length {
        let probing = step < OPENING || step % PROBE_EVERY == 0;
        let script = if probing {
            decode::script(arena, &mut || rng.random())
        } else {
            Mutator::new(arena, climb.current.clone(), &mut rng).mutate(&climb.earlier)
        };
        let trial = script.play(arena, rule);
        // An interrupt ends the rule's program too, which is not the rule's fault.
        if !go_on() {
            break;
        }
        let standing = Standing::of(&trial, objective);
        count.executions += 1;
        count.undecided += u64::from(matches!(standing, Standing::Undecided(_)));
        // Rounding errors grow at the odd scales that only probes visit.
        if let Some(figure) =
            objective.of(&trial).filter(|_| !probing || objective == Objective::Rounding)
        {
            climb.consider(script, figure, (length - step) as f64 / length as f64, &mut rng);
        }
        if worst.as_ref().is_none_or(|worst| standing > worst.standing) {
            worst = Some(Found {
                standing,
                number: before + step + 1,
                execution: shrink(trial, arena, rule),
            });
        }
        if standing == Standing::Convicted {
            break;
        }
    }
    Tally { worst, restarts: [(before, count)].into() }
}
