//! The paper's tables, with measured columns beside the proved ones.

mod tables;

use std::time::{Duration, Instant};

pub(crate) use tables::{csv, json, text, verdict};

use crate::certificate::{Check, Verdict};
use crate::check::{Options, Unverified, check};
use crate::engine::{Adversary, Builtin, Network, Plan, RunError, run};
use crate::exact::{Rational, Space, rational};
use crate::geometry::diameter;
use crate::rules::ALPHA_TRADE_OFF;
use crate::theory::{Bounds, algorithms};
use crate::trace::{Constant, Model, Numbering, Setting, Trace};

/// What to measure.
pub(crate) struct Study {
    pub t: usize,
    pub d: usize,
    /// The executions of each row are these seeds, at least one, times the adversaries, times the networks.
    pub seeds: std::ops::Range<u64>,
    pub rounds: usize,
    /// The diameter to reach, as a share of the inputs' radius.
    pub epsilon: Constant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Table {
    Sync,
    Async,
    Alpha,
}

/// An algorithm at the least n that its theorem allows.
pub(crate) struct Row {
    pub table: Table,
    pub bounds: Bounds,
    pub worst: Worst,
}

/// The worst of some certified executions, and their totals.
#[derive(Clone, Debug)]
pub(crate) struct Worst {
    pub verdict: Verdict,
    pub executions: usize,
    pub contraction: f64,
    pub validity: f64,
    /// `None` if some execution did not reach ε.
    pub rounds: Option<usize>,
    /// In one round, over the protocols.
    pub messages: u64,
    pub added: Option<u32>,
    time: Duration,
    timed_rounds: u32,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}: {1}")]
    Run(String, Box<RunError>),
    #[error("{0}: {1}")]
    Unverified(String, Unverified),
}

impl Worst {
    fn and(self, other: Self) -> Self {
        Self {
            verdict: self.verdict.max(other.verdict),
            executions: self.executions + other.executions,
            contraction: self.contraction.max(other.contraction),
            validity: self.validity.max(other.validity),
            rounds: self.rounds.zip(other.rounds).map(|(a, b)| a.max(b)),
            messages: self.messages.max(other.messages),
            added: self.added.max(other.added),
            time: self.time + other.time,
            timed_rounds: self.timed_rounds + other.timed_rounds,
        }
    }

    /// The mean time of the engine for one round of all processes.
    pub fn time_per_round(&self) -> Duration {
        self.time / self.timed_rounds.max(1)
    }
}

impl Study {
    fn settings(&self) -> Vec<(Table, Setting)> {
        let of = |model: Model| algorithms(3 * self.t + 1, self.t, self.d, model).into_iter();
        // The rules on the convex safe area are asynchronous ones, as in the paper.
        let sync = of(Model::NonSplit)
            .chain(of(Model::Sync).filter(|bounds| !bounds.has_convex_validity()));
        let alphas = ["1", "1.05", "1.1", "1.2", "sqrt(2)", "sqrt(3)"]
            .into_iter()
            .filter_map(|alpha| alpha.parse().ok());
        let plain = Setting::new(self.t + 1, self.t, self.d, Model::Sync, ALPHA_TRADE_OFF);
        let alphas = alphas.map(|alpha| Bounds::of(&Setting { alpha, ..plain.clone() }));
        let rows = (sync.map(|bounds| (Table::Sync, bounds)))
            .chain(of(Model::Async).map(|bounds| (Table::Async, bounds)))
            .chain(alphas.map(|bounds| (Table::Alpha, bounds)));
        let agrees = |(_, bounds): &(Table, Bounds)| bounds.claims.has(Check::Contraction);
        rows.filter(agrees)
            .map(|(table, bounds)| {
                (
                    table,
                    Setting { n: bounds.least_n().unwrap_or(bounds.setting.n), ..bounds.setting },
                )
            })
            .collect()
    }

    pub fn row_count(&self) -> usize {
        self.settings().len()
    }

    /// The first round whose diameter is at most ε times the radius of round 0, which is `radius`.
    fn rounds_to_agree(&self, trace: &Trace, radius: &Rational) -> Option<usize> {
        let goal = rational(self.epsilon.squared()) * radius;
        trace.rounds().iter().position(|round| {
            let round = Numbering::new(round);
            let correct: Vec<usize> =
                trace.header().correct().filter_map(|process| round.value_of(process)).collect();
            diameter(&Space::new(round.values), &correct).1 <= goal
        })
    }

    fn measure(&self, plan: &Plan) -> Result<Worst, Error> {
        let name =
            || format!("{} against {}", Bounds::of(&plan.header.setting).flags(), plan.adversary);
        let started = Instant::now();
        let execution =
            run(plan, &mut Builtin::default()).map_err(|error| Error::Run(name(), error.into()))?;
        // The protocols and the greedy adversary's probes are no part of a rule's cost.
        let timed = plan.network == Network::Direct && plan.adversary != Adversary::Greedy;
        let time = if timed { started.elapsed() } else { Duration::ZERO };
        let (trace, report) =
            (&execution.trace, check(&execution.trace, &Options::default().with_certificate()));
        report.verify(trace.rounds()).map_err(|error| Error::Unverified(name(), error))?;
        let measured = report.measured();
        Ok(Worst {
            verdict: report.verdict(),
            executions: 1,
            contraction: measured.contraction.unwrap_or_default(),
            validity: measured.validity.unwrap_or_default(),
            rounds: report.rounds[0]
                .radius_squared
                .as_ref()
                .and_then(|radius| self.rounds_to_agree(trace, radius)),
            messages: execution.statistics.messages.unwrap_or_default() / plan.rounds as u64,
            added: execution.statistics.max_iterations,
            time,
            timed_rounds: if timed { plan.rounds as u32 } else { 0 },
        })
    }

    fn row(&self, table: Table, setting: &Setting) -> Result<Row, Error> {
        let mut worst: Option<Worst> = None;
        for seed in self.seeds.clone() {
            for (&adversary, &network) in
                Adversary::ALL.iter().flat_map(|a| Network::ALL.iter().map(move |n| (a, n)))
            {
                let found = self.measure(&Plan {
                    adversary,
                    network,
                    ..Plan::new(setting.clone(), self.rounds, seed)
                })?;
                worst = Some(worst.into_iter().fold(found, Worst::and));
            }
        }
        Ok(Row { table, bounds: Bounds::of(setting), worst: worst.expect("there is a seed") })
    }

    /// Runs, checks and verifies every row's executions, and calls `done` after each row. Executions
    /// run one at a time, so that they do not disturb each other's times.
    pub fn run(&self, done: impl Fn()) -> Result<Vec<Row>, Error> {
        let row =
            |(table, setting): (Table, Setting)| self.row(table, &setting).inspect(|_| done());
        self.settings().into_iter().map(row).collect()
    }
}
