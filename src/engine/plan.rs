//! What to run.

use super::plan_error::MAX_NUMBERS;
use super::random::{Stream, gaussian};
use super::round::{finite, round_to};
use super::{Adversary, Network, PlanError};
use crate::exact::prelude::*;
use crate::exact::{Rational, Space, Surd, big_rational, round_to_digits};
use crate::geometry::enclosing;
use crate::io::{NoRoom, require_memory};
use crate::theory::Bounds;
use crate::trace::limits::Limit;
use crate::trace::{Constant, Header, Model, NumberType, Point, Setting, SettingError};

/// Everything that decides an execution, apart from the rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The setting, the faulty processes and the number type. It becomes the trace's header.
    pub header: Header,
    /// The number of updates. The trace has one round more.
    pub rounds: usize,
    /// The source of all random choices.
    pub seed: u64,
    /// What the faulty processes and the scheduler aim for.
    pub adversary: Adversary,
    /// Where views come from.
    pub network: Network,
    /// One row for each process, or for each correct process; standard Gaussian if absent.
    /// The rows of faulty processes are not used.
    /// A server's clients send these in every round, or else new Gaussian values.
    pub inputs: Option<Vec<Vec<f64>>>,
    /// Whether faulty processes send no NaN, no infinity and no number whose square overflows.
    pub finite: bool,
}

impl Plan {
    /// A plan with the default adversary, network and inputs. The last t processes are faulty,
    /// except in non-split rounds, which have no faults.
    pub fn new(setting: Setting, rounds: usize, seed: u64) -> Self {
        let first_faulty = match setting.model {
            Model::Sync | Model::Async | Model::Open | Model::Server => {
                setting.n.saturating_sub(setting.t)
            }
            Model::NonSplit => setting.n,
        };
        // `run` refuses an invalid setting, whose t may be too large to list.
        let faulty = setting.validate().map_or(0..0, |_| first_faulty..setting.n);
        Self {
            header: Header::new(setting, faulty),
            rounds,
            seed,
            adversary: Adversary::default(),
            network: Network::default(),
            inputs: None,
            finite: false,
        }
    }

    /// Makes as many processes faulty as now, drawn by the seed.
    pub fn draw_faulty(&mut self) {
        let (n, count) = (self.header.setting.n, self.header.faulty.len());
        let mut rng = Stream::Faulty.seeded(self.seed);
        self.header.faulty =
            rand::seq::index::sample(&mut rng, n, count.min(n)).into_iter().collect();
    }

    /// The values of the correct processes in round 0, in order, as the trace will hold them.
    /// They do not depend on the rounds, the adversary or the network.
    pub fn initial_values(&self) -> Result<Vec<Vec<f64>>, PlanError> {
        self.validate()?;
        self.values_of_round(0)
    }

    /// The same for any round of a server, once the plan is known to be valid.
    pub(super) fn values_of_round(&self, round: usize) -> Result<Vec<Vec<f64>>, PlanError> {
        let Setting { n, d, .. } = self.header.setting;
        let correct: Vec<usize> = self.header.correct().collect();
        let Some(inputs) = &self.inputs else {
            let mut rng = Stream::Inputs.seeded(self.seed);
            // No round draws 2⁴⁴ words.
            rng.set_word_pos((round as u128) << 44);
            let mut values: Vec<_> = correct.iter().map(|_| gaussian(&mut rng, d)).collect();
            for value in &mut values {
                round_to(self.header.numbers, value);
            }
            return Ok(values);
        };
        let rows = match inputs.len() {
            found if found == n => correct,
            found if found == correct.len() => (0..found).collect(),
            found => {
                let correct = correct.len();
                return Err(PlanError::InputCount { found, n, correct });
            }
        };
        let read = |row: usize| {
            let mut value = inputs[row].clone();
            round_to(self.header.numbers, &mut value);
            match value.len() {
                found if found != d => Err(PlanError::InputDimension { row, found, d }),
                _ if finite(&value) => Ok(value),
                _ => Err(PlanError::InputNotFinite { row }),
            }
        };
        rows.into_iter().map(read).collect()
    }

    /// The number of rounds, at least 1, that is proved to reach the header's `epsilon`, if one is.
    /// A header without `r_max` is given the radius of the inputs, rounded up.
    pub fn rounds_to_agree(&mut self) -> Result<Option<usize>, PlanError> {
        if self.header.r_max.is_none() {
            let inputs: Vec<Point> = self.initial_values()?.into_iter().map(Point::from).collect();
            let ball =
                enclosing(&Space::new(inputs.iter().collect()), &Vec::from_iter(0..inputs.len()));
            let radius =
                Surd::new(Rational::ZERO, Rational::ONE, &ball.radius_squared).bounds(32).1;
            self.header.r_max =
                Constant::sqrt(big_rational(&round_to_digits(&radius, 3, true).square()));
        }
        let goal = self.header.r_max.as_ref().zip(self.header.epsilon.as_ref());
        let rounds = goal
            .and_then(|(r_max, epsilon)| Bounds::of(&self.header.setting).rounds(r_max, epsilon));
        Ok(rounds.map(|rounds| rounds.max(1) as usize))
    }

    fn validate(&self) -> Result<(), PlanError> {
        let Header { setting, faulty, .. } = &self.header;
        setting.validate()?;
        if self.header.is_server() && (self.header.epsilon.is_some() || self.header.r_max.is_some())
        {
            return Err(SettingError::ServerAgreement.into());
        }
        Limit::Round.check(self.rounds)?;
        let (n, t, found) = (setting.n, setting.t, faulty.len());
        let numbers = (self.rounds + 1) as u128 * n as u128 * (n + setting.d) as u128;
        if let Some(&process) = faulty.last().filter(|&&p| p >= n) {
            Err(PlanError::NoSuchProcess { process, n })
        } else if setting.model == Model::NonSplit && found > 0 {
            Err(PlanError::FaultyInNonSplit)
        } else if found > t {
            Err(PlanError::TooManyFaulty { found, t })
        } else if self.header.numbers == NumberType::Exact {
            Err(PlanError::ExactNumbers)
        } else if numbers > MAX_NUMBERS {
            Err(PlanError::TooLarge(numbers))
        } else {
            require_memory(self.bytes())
                .map_err(|NoRoom(mebibytes)| PlanError::Memory(mebibytes))?;
            self.network.supports(setting)
        }
    }

    /// About the most memory that a run takes, for a plan within [`MAX_NUMBERS`].
    fn bytes(&self) -> usize {
        let [n, d, rounds] =
            [self.header.setting.n, self.header.setting.d, self.rounds].map(|count| count as u64);
        // The records of every round, and the state and outputs of one.
        let coordinates = (rounds + 3) * n * d;
        // A round's views take up to n² words in the trace, and four times that while they are played.
        let recorded = if self.header.is_server() { 0 } else { rounds };
        let played = if self.adversary == Adversary::Greedy { 2 } else { 1 };
        let senders = (recorded + 4 * played) * n * n;
        usize::try_from(8 * (coordinates + senders)).unwrap_or(usize::MAX)
    }
}
