//! A hunt's result as data that can leave the machine, and the merging of shards.

use std::io;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::tally::{Found, Tally};
use super::{Hunt, Objective, Stall, Trial};
use crate::certificate::{Allowance, Tolerance};
use crate::engine::RuleFailure;
use crate::figures::listed;
use crate::io::{Format, Overrides, ReadError, parse_trace, write_trace};
use crate::shard::Shard;

/// All that decides a hunt's outcome. Shards merge only if theirs are equal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    /// Another version may search otherwise.
    version: String,
    pub seed: u64,
    pub budget: u64,
    pub objective: Objective,
    pub ulps: u64,
    atol: Allowance,
    rtol: Allowance,
    /// The rest is only compared.
    #[serde(flatten)]
    rest: serde_json::Map<String, Value>,
}

/// A trial as text. The report is not kept: whoever reads it checks the trace again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stored {
    /// JSON Lines.
    trace: String,
    pub stall: Option<StoredStall>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredStall {
    pub round: usize,
    pub process: usize,
    pub senders: Vec<usize>,
    /// As in a trace, with strings for what is not finite.
    values: Vec<Vec<Value>>,
    pub empty_safe_area: bool,
    /// The cause and the view, in words.
    pub message: String,
}

/// What one shard of a job found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    pub shard: Shard,
    pub job: Job,
    pub tally: Tally<Stored>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum MergeError {
    #[error("{name} is of another hunt than {first}: its {field} is {found}, not {expected}")]
    Mismatch { name: String, first: String, field: String, found: String, expected: String },
    #[error("{first} and {name} are both shard {shard}")]
    Repeated { name: String, first: String, shard: Shard },
    #[error("{missing} of the {count} shards are missing, among them {}", listed(.some))]
    Missing { missing: u64, count: u64, some: Vec<u64> },
}

impl Job {
    /// `exec` is the command of the rule, unless it is built in.
    pub fn new(hunt: &Hunt, exec: Option<&str>) -> Self {
        let Hunt { arena, objective, seed, budget, groups } = hunt;
        let rest = [
            ("setting", crate::report::json::setting(&arena.setting)),
            ("numbers", json!(arena.numbers)),
            ("faulty", json!(arena.faulty)),
            ("rounds", json!(arena.rounds)),
            ("finite", json!(arena.finite)),
            ("groups", json!(groups)),
            ("exec", json!(exec)),
        ];
        Self {
            version: env!("CARGO_PKG_VERSION").to_owned(),
            seed: *seed,
            budget: *budget,
            objective: *objective,
            ulps: arena.ulps,
            atol: arena.atol,
            rtol: arena.rtol,
            rest: rest.into_iter().map(|(field, value)| (field.to_owned(), value)).collect(),
        }
    }
}

impl From<&Stall> for StoredStall {
    fn from(stall: &Stall) -> Self {
        let number = |&x: &f64| match x {
            f64::INFINITY => json!("Infinity"),
            f64::NEG_INFINITY => json!("-Infinity"),
            _ if x.is_nan() => json!("NaN"),
            _ => json!(x),
        };
        Self {
            round: stall.error.round,
            process: stall.error.process,
            senders: stall.senders.clone(),
            values: stall.values.iter().map(|value| value.iter().map(number).collect()).collect(),
            empty_safe_area: matches!(stall.error.failure, RuleFailure::EmptySafeArea),
            message: stall.to_string(),
        }
    }
}

impl Stored {
    fn new(trial: &Trial) -> io::Result<Self> {
        let mut text = Vec::new();
        write_trace(&trial.trace, Format::JsonLines, &mut text)?;
        Ok(Self {
            trace: String::from_utf8_lossy(&text).into_owned(),
            stall: trial.stall.as_ref().map(Into::into),
        })
    }

    /// The trial, checked afresh, with a certificate and without the stall.
    pub fn certified(&self, job: &Job) -> Result<Trial, ReadError> {
        let (trace, _) =
            parse_trace("the stored trace", self.trace.as_bytes(), &Overrides::default())?;
        Ok(Trial::new(
            trace,
            None,
            &crate::check::Options::default()
                .with_tolerance(Tolerance {
                    ulps: Some(job.ulps),
                    atol: job.atol,
                    rtol: Some(job.rtol),
                })
                .with_certificate(),
        ))
    }
}

impl Part {
    pub fn new(
        shard: Shard,
        job: Job,
        Tally { worst, restarts }: Tally<Trial>,
    ) -> io::Result<Self> {
        let store = |Found { standing, number, execution }| {
            Stored::new(&execution).map(|execution| Found { standing, number, execution })
        };
        Ok(Self { shard, job, tally: Tally { worst: worst.map(store).transpose()?, restarts } })
    }

    /// The fields that all shards of a job share.
    fn identity(&self) -> Value {
        let mut fields = json!(self.job);
        fields["number of shards"] = json!(self.shard.count());
        fields
    }

    /// The whole of a job, from each of its shards once. There is at least one, and each comes with the name of its file.
    pub fn merge(mut parts: Vec<(String, Self)>) -> Result<Self, MergeError> {
        parts.sort_by_key(|(_, part)| part.shard);
        let (first, model) = parts.first().expect("there is a part");
        let (expected, count, job) = (model.identity(), model.shard.count(), model.job.clone());
        for (name, part) in &parts {
            if let Some((field, found, expected)) = difference("job", &part.identity(), &expected) {
                return Err(MergeError::Mismatch {
                    name: name.clone(),
                    first: first.clone(),
                    field,
                    found,
                    expected,
                });
            }
        }
        if let Some([(first, part), (name, _)]) =
            parts.windows(2).find(|pair| pair[0].1.shard == pair[1].1.shard)
        {
            return Err(MergeError::Repeated {
                name: name.clone(),
                first: first.clone(),
                shard: part.shard,
            });
        }
        let absent = (1..=count)
            .filter(|i| parts.binary_search_by_key(i, |(_, part)| part.shard.index()).is_err());
        let some = Vec::from_iter(absent.take(8));
        if !some.is_empty() {
            return Err(MergeError::Missing { missing: count - parts.len() as u64, count, some });
        }
        let tally =
            parts.into_iter().map(|(_, part)| part.tally).fold(Tally::default(), Tally::join);
        Ok(Self { shard: Shard::WHOLE, job, tally })
    }
}

/// The innermost field in which two values differ, and what each has there.
fn difference(field: &str, found: &Value, expected: &Value) -> Option<(String, String, String)> {
    let mut fields = expected.as_object().into_iter().flatten();
    let inner = fields.find_map(|(field, expected)| difference(field, &found[field], expected));
    inner.or_else(|| {
        (found != expected).then(|| (field.to_owned(), found.to_string(), expected.to_string()))
    })
}
