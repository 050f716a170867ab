//! The figure that a sketch would reach if it were played.

use std::collections::BTreeSet;
use std::ops::Range;

use super::outline::Outline;
use super::sketch::Sketch;
use crate::claims::{Size, Subsets};
use crate::engine::{RuleError, Step, UpdateRule};
use crate::float::distance_squared;
use crate::geometry::rough::{Coordinates, Rough, RoughBall};
use crate::hunt::numbers::width;
use crate::hunt::script::{Message, Orders, Script};
use crate::hunt::{Arena, Objective};
use crate::theory::Bounds;
use crate::trace::{Constant, Model};

/// One execution of the budget pays for so many candidate balls in floats.
const BALLS_PER_EXECUTION: f64 = 16_384.0;
/// Or for as many steps of the rule as an execution has, up to this.
const MOST_STEPS_PER_EXECUTION: usize = 64;
/// What other work takes, in candidate balls.
const BALLS_PER_VIEW: f64 = 4.0;
const BALLS_PER_INFLATION: f64 = 32.0;

/// The inputs' radius stays within this factor of 1, and no value is farther than `FAR` radii from
/// the origin. That keeps rounding small, and fits every number type.
const SCALES: f64 = 16.0;
const FAR: f64 = 128.0;
/// Values this close, in radii of the inputs, go nowhere any more.
const CONVERGED: f64 = 1e-6;

/// A rule whose output is the deepest point of candidate balls, or close to it, need not be asked.
#[derive(Clone, Copy)]
struct BallModel {
    lambda_squared: f64,
    subsets: Subsets,
}

struct Ball {
    center: Coordinates,
    radius: f64,
}

impl Ball {
    fn distance(&self, point: &[f64]) -> f64 {
        distance_squared(&self.center, point).sqrt()
    }
}

/// The least height of a triangle, by Heron's formula in its squared sides. Other figures have 0.
fn height(corners: &[Coordinates]) -> f64 {
    let [p, q, r] = corners else { return 0.0 };
    let [a, b, c] = [(p, q), (q, r), (p, r)].map(|(from, to)| distance_squared(from, to));
    let twice_the_area = (4.0 * a * b - (a + b - c).powi(2)).max(0.0).sqrt() / 2.0;
    twice_the_area / a.max(b).max(c).sqrt()
}

/// What a sketch comes to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub figure: f64,
    /// The radius of its inputs.
    pub unit: f64,
}

impl Mark {
    pub const OUT_OF_BOUNDS: Self = Self { figure: 0.0, unit: 1.0 };
}

/// A round in which the rule gave no finite value, with its error if it had one.
pub(super) struct Trouble {
    pub script: Script,
    pub error: Option<RuleError>,
}

pub(in crate::hunt) struct Judge<'a> {
    arena: &'a Arena,
    objective: Objective,
    size: Size,
    model: Option<BallModel>,
    /// The processes that stand for a sketch's members: the correct ones, and then the faulty ones.
    processes: Vec<usize>,
    correct: usize,
    /// Faulty values are drawn in to so many radii from the centre of the correct ones.
    pub(super) reach: f64,
    /// A sketch that is judged by its first rounds loses marks if its outputs are nearer to a line
    /// than so many of their radii.
    pub(super) least_height: f64,
    rough: Rough,
    /// What each group sent in each round of the sketch that was last judged.
    course: Vec<Vec<Coordinates>>,
    /// The work so far, in executions of the budget.
    pub(super) spent: f64,
}

impl<'a> Judge<'a> {
    /// `None` if sketches say nothing of the objective.
    pub fn new(arena: &'a Arena, objective: Objective) -> Option<Self> {
        let (setting, bounds) = (&arena.setting, Bounds::of(&arena.setting));
        let model = (bounds.lambda().map(Constant::to_f64))
            .filter(|_| matches!(setting.model, Model::Sync | Model::Async))
            .map(|lambda| BallModel {
                lambda_squared: lambda * lambda,
                subsets: bounds.claims.subsets,
            });
        let is_possible = match objective {
            Objective::Contraction => setting.model != Model::Server,
            Objective::Validity => true,
            Objective::Inflation => model.is_some(),
            Objective::Rounding => false,
        };
        let correct =
            setting.n - arena.faulty.as_ref().map_or(arena.most_faulty(), |faulty| faulty.len());
        (is_possible && correct > 1).then(|| Self {
            arena,
            objective,
            size: bounds.claims.size,
            model,
            processes: Vec::new(),
            correct,
            reach: f64::INFINITY,
            least_height: 0.0,
            rough: Rough::default(),
            course: Vec::new(),
            spent: 0.0,
        })
    }

    /// Gives the roles to processes, of which these are faulty.
    pub(super) fn cast(&mut self, faulty: &BTreeSet<usize>) {
        self.processes = Vec::from_iter(0..self.arena.setting.n);
        self.processes.sort_by_key(|process| faulty.contains(process));
    }

    pub(super) fn asks_the_rule(&self) -> bool {
        self.model.is_none()
    }

    /// The rounds of a finished sketch.
    pub(super) fn rounds(&self) -> usize {
        self.objective.rounds(self.arena)
    }

    pub(super) fn outline(&self) -> Outline<'a> {
        let (setting, has_rounds) = (&self.arena.setting, self.rounds() > 1);
        let has_views = has_rounds || self.objective == Objective::Contraction;
        let views = if has_views { self.correct.min(3) } else { 1 };
        let faulty = setting.n - self.correct;
        Outline { setting, faulty, views, has_rounds, least_audience: 0, hears_all_correct: false }
    }

    /// The view of each correct process. In a last round, it only matters that each view is had.
    fn audience(&self, sketch: &Sketch) -> Vec<usize> {
        let view = |(rank, group): (usize, usize)| match self.rounds() {
            1 => rank % sketch.views,
            _ => sketch.groups[group].role.view,
        };
        sketch.members().take(self.correct).enumerate().map(view).collect()
    }

    /// These rounds of `sketch`, which must be the one that was last judged.
    pub(super) fn script(&self, sketch: &Sketch, rounds: Range<usize>) -> Script {
        let n = self.processes.len();
        let (mut groups, mut views) = (vec![0; n], vec![0; n]);
        self.processes
            .iter()
            .zip(sketch.members())
            .for_each(|(&process, group)| groups[process] = group);
        self.processes
            .iter()
            .zip(self.audience(sketch))
            .for_each(|(&process, view)| views[process] = view);
        let heard = |&view: &usize| {
            groups.iter().map(|&group| sketch.groups[group].role.is_in(view)).collect()
        };
        let values =
            |round: usize| groups.iter().map(move |&group| self.course[round][group].to_vec());
        let orders = |round: usize| Orders {
            messages: values(round).map(Message::Literal).collect(),
            hears: views.iter().map(heard).collect(),
        };
        Script {
            faulty: self.processes[self.correct..].iter().copied().collect(),
            inputs: values(rounds.start).collect(),
            rounds: rounds.map(orders).collect(),
        }
    }

    /// All the rounds of any sketch.
    pub(super) fn whole_script(
        &mut self,
        sketch: &Sketch,
        rule: &mut dyn UpdateRule,
    ) -> Result<Script, Box<Trouble>> {
        self.mark(sketch, usize::MAX, rule)?;
        Ok(self.script(sketch, 0..self.course.len()))
    }

    fn ball(&mut self, values: &[Coordinates]) -> Ball {
        self.spent += BALLS_PER_VIEW / BALLS_PER_EXECUTION;
        self.rough.load(values.iter().map(|value| (value, 1)));
        let RoughBall { center, radius_squared } = self.rough.enclosing();
        Ball { center, radius: radius_squared.sqrt() }
    }

    /// What the rule claims to contract.
    fn size_of(&mut self, values: &[Coordinates]) -> f64 {
        let side = |axis: usize| width(values.iter().map(|value| value[axis]));
        let distances =
            values.iter().flat_map(|a| values.iter().map(move |b| distance_squared(a, b)));
        match self.size {
            Size::Radius => self.ball(values).radius,
            Size::Diameter => distances.fold(0.0, f64::max).sqrt(),
            Size::Range => side(0),
            Size::Box => (0..values[0].len()).map(side).map(|x| x * x).sum::<f64>().sqrt(),
        }
    }

    /// Finds the candidates of a view in the latest round.
    fn cover(&mut self, model: BallModel, sketch: &Sketch, view: usize) {
        let sent = sketch.groups.iter().zip(self.course.last().into_iter().flatten());
        let heard = || sent.clone().filter(|(group, _)| group.role.is_in(view));
        let size = heard().map(|(group, _)| group.size).sum();
        self.rough.load(heard().map(|(group, value)| (value, group.size)));
        let balls =
            self.rough.cover(model.subsets.droppable(&self.arena.setting, size).unwrap_or(0));
        self.spent += (balls as f64 + BALLS_PER_VIEW) / BALLS_PER_EXECUTION;
    }

    /// The rule's output for each view in the latest round, which it is told is round 0.
    fn ask(
        &mut self,
        sketch: &Sketch,
        rule: &mut dyn UpdateRule,
    ) -> Result<Vec<Coordinates>, Box<Trouble>> {
        let script = self.script(sketch, self.course.len() - 1..self.course.len());
        let audience = self.audience(sketch);
        let header = script.header(self.arena);
        let state = script.start(&header, self.arena);
        let answer = |steps: &[Step]| {
            let step_of = |view: usize| {
                steps[audience.iter().position(|&had| had == view).unwrap_or(0) % steps.len()]
            };
            let output = |step: Step| match rule.preview(&step) {
                Some(value) => Ok(value),
                None => rule.update(&step).map(|update| update.value),
            };
            (0..sketch.views).map(step_of).map(output).collect::<Result<Vec<_>, _>>()
        };
        let outputs = state.with_steps(&script.legal_move(0, &state), answer);
        let steps = if header.is_server() {
            Arena::DEFAULT_ROUNDS
        } else {
            self.correct * self.arena.rounds
        };
        self.spent += sketch.views as f64 / steps.min(MOST_STEPS_PER_EXECUTION) as f64;
        let is_sound = |value: &Vec<f64>| {
            value.len() == header.setting.d && value.iter().all(|x| x.is_finite())
        };
        match outputs {
            Ok(outputs) if outputs.iter().all(is_sound) => {
                Ok(outputs.into_iter().map(Coordinates::from).collect())
            }
            outputs => Err(Box::new(Trouble { script, error: outputs.err() })),
        }
    }

    fn outputs(
        &mut self,
        sketch: &Sketch,
        rule: &mut dyn UpdateRule,
    ) -> Result<Vec<Coordinates>, Box<Trouble>> {
        let Some(model) = self.model else { return self.ask(sketch, rule) };
        let output = |view: usize| {
            self.cover(model, sketch, view);
            self.rough.deepest(model.lambda_squared)
        };
        Ok((0..sketch.views).map(output).collect())
    }

    /// Starts a round from the `correct` values, whose ball is `now`. That of the inputs is `first`.
    fn send(&mut self, sketch: &Sketch, correct: Vec<Coordinates>, [first, now]: [&Ball; 2]) {
        let mut sent = correct;
        for group in &sketch.groups[sent.len()..] {
            let mut value = sketch.point(group.role.place, self.course.len());
            let tether = self.reach * first.radius / first.distance(&value);
            let scale = now.radius / first.radius * tether.min(1.0);
            for ((x, then), now) in value.iter_mut().zip(&first.center).zip(&now.center) {
                // That is now + scale·(x − then), in a form that leaves x as it is in round 0.
                *x += (now - then) + (scale - 1.0) * (*x - then);
            }
            sent.push(value);
        }
        self.course.push(sent);
    }

    /// Judges `sketch` by its first rounds, which are `horizon` at most.
    pub(super) fn mark(
        &mut self,
        sketch: &Sketch,
        horizon: usize,
        rule: &mut dyn UpdateRule,
    ) -> Result<Mark, Box<Trouble>> {
        let inputs = Vec::from_iter(sketch.correct().map(|role| sketch.point(role.place, 0)));
        let first = self.ball(&inputs);
        self.course.clear();
        self.send(sketch, inputs.clone(), [&first; 2]);
        let unit = first.radius;
        if !(1.0 / SCALES..SCALES).contains(&unit) || sketch.extent() > FAR * unit {
            return Ok(Mark::OUT_OF_BOUNDS);
        }
        let figure = match (self.objective, self.model) {
            (Objective::Inflation, Some(model)) => {
                self.cover(model, sketch, 0);
                self.spent += BALLS_PER_INFLATION / BALLS_PER_EXECUTION;
                self.rough.inflation_squared().sqrt()
            }
            (Objective::Validity, _) => self.validity(sketch, &first, horizon, rule)?,
            _ => {
                let outputs = self.outputs(sketch, rule)?;
                self.size_of(&outputs) / self.size_of(&inputs)
            }
        };
        Ok(if figure.is_finite() { Mark { figure, unit } } else { Mark::OUT_OF_BOUNDS })
    }

    /// How far from the ball of the inputs, `first`, the outputs get, in its radii.
    fn validity(
        &mut self,
        sketch: &Sketch,
        first: &Ball,
        horizon: usize,
        rule: &mut dyn UpdateRule,
    ) -> Result<f64, Box<Trouble>> {
        let distance = |point: &Coordinates| first.distance(point) / first.radius;
        let (mut farthest, mut flatness) = (0.0, 0.0);
        loop {
            let outputs = self.outputs(sketch, rule)?;
            let correct = Vec::from_iter(sketch.correct().map(|role| outputs[role.view].clone()));
            let now = self.ball(&correct);
            let (round, shrunk) = (self.course.len(), now.radius / first.radius);
            farthest = correct.iter().map(distance).fold(farthest, f64::max);
            flatness = f64::max(flatness, self.least_height - height(&outputs) / now.radius);
            if round == self.rounds() || farthest > FAR || shrunk < CONVERGED {
                return Ok(farthest);
            } else if round == horizon {
                // If the later rounds repeat these, ever smaller, the centre's moves are a geometric
                // series. A search for the distance so far would use up the radius that they need.
                let repeats = self.rounds().div_ceil(horizon);
                let series = (0..repeats).fold(0.0, |sum, _| 1.0 + shrunk.min(1.0) * sum);
                return Ok(distance(&now.center) * series * (1.0 - flatness / 2.0));
            }
            self.send(sketch, correct, [first, &now]);
        }
    }
}
