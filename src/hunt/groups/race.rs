//! Many random sketches are annealed a little, and ever fewer of the best of them for longer.

use rand::RngExt;

use super::change::neighbour;
use super::judge::{Judge, Mark, Trouble};
use super::outline::Outline;
use super::sketch::Sketch;
use crate::engine::UpdateRule;
use crate::engine::random::{Rng, exponential};
use crate::hunt::mutate;
use crate::hunt::restart::Restart;
use crate::trace::Model;

/// The rounds by which a sketch is judged in each stage. So validity grows round by round.
const HORIZONS: [usize; 5] = [2, 3, 4, 6, usize::MAX];
/// From this stage on, one more round in each has spots of its own.
const FIRST_GROWTH: usize = 2;

/// From stage to stage the heat falls to this share.
const COOLING: f64 = 0.4;

/// A runner remembers where it was so many steps ago, on average, to follow a ridge.
const MEMORY: u32 = 24;
/// One execution in so many plays a runner's best sketch in full. The others play one round of its latest.
const FULL_EVERY: usize = 32;

/// How a race is run.
struct Style {
    /// That of the first stage.
    heat: f64,
    executions_per_runner: u64,
    /// One runner in so many reaches the next stage.
    cut: usize,
    /// How many times the usual work an execution pays for.
    pay: f64,
    /// See [`Judge::reach`].
    reach: f64,
    /// See [`Judge::least_height`]. With one, the views are also shared out fairly evenly.
    least_height: Option<f64>,
    /// In so many of the first stages, [every view has all correct values](Outline::hears_all_correct).
    synchronous_stages: usize,
}

/// A single round has many low peaks, which a runner must be able to leave.
const HOT: Style = Style {
    heat: 0.015,
    executions_per_runner: 10,
    cut: 3,
    pay: 1.0,
    reach: f64::INFINITY,
    least_height: None,
    synchronous_stages: 0,
};
/// Over several rounds, runners that roam all end on one broad peak, so more of them stay near their starts.
const WIDE: Style = Style { heat: 0.005, executions_per_runner: 6, cut: 4, ..HOT };
/// Far values make for easy gains in validity that crowd out the others.
const NEAR: Style = Style { reach: 3.0, ..WIDE };
/// On the broad peak the correct values form two clusters. Three take longer to place, and can go farther.
const SPREAD: Style = Style { heat: 0.001, pay: 2.0, reach: 2.0, least_height: Some(0.3), ..WIDE };
/// In `async`, views that lack correct values lead back to two clusters, unless they come late.
const LATE: Style = Style { pay: 1.0, synchronous_stages: 2, ..SPREAD };
/// One restart in so many has that style, where it applies.
const LATE_EVERY: u64 = 4;

impl Style {
    /// That of the restart with this `index`.
    fn choose(outline: &Outline, index: u64, rng: &mut Rng) -> Self {
        let has_triangles = outline.views == 3 && outline.setting.d > 1;
        let is_async = outline.setting.model == Model::Async;
        if !outline.has_rounds {
            HOT
        } else if has_triangles && is_async && index % LATE_EVERY == 1 {
            LATE
        } else if has_triangles && rng.random_ratio(3, 5) {
            SPREAD
        } else if rng.random_ratio(2, 3) {
            NEAR
        } else {
            WIDE
        }
    }
}

/// One annealed climb.
struct Runner {
    current: (Sketch, Mark),
    best: (Sketch, Mark),
    earlier: Sketch,
    /// The rounds that the marks speak of.
    horizon: Option<usize>,
}

struct Stride<'a> {
    outline: &'a Outline<'a>,
    horizon: usize,
    /// The share of its figure that a step may typically lose.
    heat: f64,
    pay: f64,
}

impl Runner {
    fn new(sketch: Sketch) -> Self {
        let unmarked = (sketch.clone(), Mark::OUT_OF_BOUNDS);
        Self { current: unmarked.clone(), best: unmarked, earlier: sketch, horizon: None }
    }

    /// Tries the sketches that one execution pays for, and returns the last.
    fn run(
        &mut self,
        stride: &Stride,
        judge: &mut Judge,
        restart: &mut Restart,
    ) -> Result<Sketch, Box<Trouble>> {
        judge.spent = 0.0;
        loop {
            let latest = self.step(stride, judge, restart.rule, &mut restart.rng)?;
            if judge.spent >= stride.pay {
                return Ok(latest);
            }
        }
    }

    /// Tries one sketch, and returns it.
    fn step(
        &mut self,
        stride: &Stride,
        judge: &mut Judge,
        rule: &mut dyn UpdateRule,
        rng: &mut Rng,
    ) -> Result<Sketch, Box<Trouble>> {
        if self.horizon.replace(stride.horizon) != Some(stride.horizon) {
            self.best.1 = judge.mark(&self.best.0, stride.horizon, rule)?;
            self.current = self.best.clone();
            return Ok(self.best.0.clone());
        }
        let (sketch, Mark { figure, unit }) = &self.current;
        let next = neighbour(stride.outline, sketch, &self.earlier, *unit, rng);
        let mark = judge.mark(&next, stride.horizon, rule)?;
        if mark.figure >= figure * (1.0 - stride.heat * exponential(rng)) {
            let (previous, _) = std::mem::replace(&mut self.current, (next.clone(), mark));
            if rng.random_ratio(1, MEMORY) {
                self.earlier = previous;
            }
            if mark.figure > self.best.1.figure {
                self.best = self.current.clone();
            }
        }
        Ok(next)
    }
}

/// The runners that are left, and how far the race has come.
struct Field {
    runners: Vec<Runner>,
    stage: usize,
    heat: f64,
}

impl Field {
    /// Keeps one runner in `cut`, or for the last stage the best alone. Each goes on from its best.
    fn next_stage(&mut self, cut: usize, rounds: usize) {
        (self.stage, self.heat) = (self.stage + 1, self.heat * COOLING);
        self.runners.sort_by(|a, b| b.best.1.figure.total_cmp(&a.best.1.figure));
        let is_last = self.stage + 1 == HORIZONS.len();
        self.runners.truncate(if is_last { 1 } else { self.runners.len().div_ceil(cut) });
        for runner in &mut self.runners {
            let mut sketch = runner.best.0.clone();
            if self.stage >= FIRST_GROWTH && sketch.spots.len() < rounds {
                sketch.grow();
            }
            *runner = Runner::new(sketch);
        }
    }
}

/// Spends the executions of `restart`, which has this `index` in the hunt.
pub(in crate::hunt) fn race(mut judge: Judge, index: u64, restart: &mut Restart) {
    judge.cast(&mutate::faulty(restart.arena, &mut restart.rng));
    let mut outline = judge.outline();
    let Style { heat, executions_per_runner, cut, pay, reach, least_height, synchronous_stages } =
        Style::choose(&outline, index, &mut restart.rng);
    judge.reach = reach;
    outline.hears_all_correct = synchronous_stages > 0;
    if let Some(least_height) = least_height {
        judge.least_height = least_height;
        outline.even_out();
    }
    // An execution pays for far fewer sketches if the rule must be asked.
    let count = restart.length / executions_per_runner / if judge.asks_the_rule() { 8 } else { 1 };
    let runners = (0..count.max(2)).map(|_| Runner::new(outline.start(&mut restart.rng))).collect();
    let mut field = Field { runners, stage: 0, heat };

    let Some(first) = restart.after_probes() else { return };
    for turn in 1.. {
        let Some(step) = restart.after_probes() else { return };
        let stages =
            ((step - first) * HORIZONS.len() as u64) as f64 / (restart.length - first) as f64;
        while field.stage < stages as usize {
            field.next_stage(cut, judge.rounds());
        }
        outline.hears_all_correct = field.stage < synchronous_stages;
        let heat = field.heat * (1.0 - (1.0 - COOLING) * stages.fract());
        let stride = Stride { outline: &outline, horizon: HORIZONS[field.stage], heat, pay };
        let lane = turn % field.runners.len();
        let runner = &mut field.runners[lane];
        // The very last execution may be a probe.
        let is_full = turn % FULL_EVERY == 0 || step + 2 >= restart.length;
        let script = runner.run(&stride, &mut judge, restart).and_then(|latest| match is_full {
            true => judge.whole_script(&runner.best.0, restart.rule),
            false => Ok(judge.script(&latest, 0..1)),
        });
        match script {
            Ok(script) => _ = restart.execute(&script),
            Err(trouble) => restart.execute_failing(&trouble.script, trouble.error),
        }
    }
}
