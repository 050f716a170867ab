//! What `helly hunt` says at its end, as text and as JSON.

use std::fmt;
use std::path::Path;

use serde::Serialize;
use serde_json::{Value, json};

use super::merge::{Part, StoredStall};
use super::tally::{Count, Standing};
use super::{Objective, Trial};
use crate::certificate::Verdict;
use crate::figures::{constant, counted, figure};
use crate::io::ReadError;
use crate::report::json;
use crate::shard::Shard;
use crate::trace::Constant;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Ending {
    NoViolation,
    Violated,
    /// The rule gave no value for a legal view.
    RuleFailed,
    Undecided,
    /// It was stopped before its budget was spent, and had found no violation.
    Interrupted,
}

pub(crate) struct Summary<'a> {
    part: &'a Part,
    /// The worst execution, with its certificate.
    pub trial: Option<Trial>,
    trace: Option<&'a Path>,
    certificate: Option<&'a Path>,
    pub is_interrupted: bool,
}

impl<'a> Summary<'a> {
    /// The paths are where the caller writes the trial, if there is one.
    pub fn new(
        part: &'a Part,
        trace: Option<&'a Path>,
        certificate: Option<&'a Path>,
    ) -> Result<Self, ReadError> {
        let trial = part
            .tally
            .worst
            .as_ref()
            .map(|found| found.execution.certified(&part.job))
            .transpose()?;
        let [trace, certificate] =
            [trace, certificate].map(|path| path.filter(|_| trial.is_some()));
        Ok(Self { part, trial, trace, certificate, is_interrupted: false })
    }

    fn stall(&self) -> Option<&StoredStall> {
        self.part.tally.worst.as_ref()?.execution.stall.as_ref()
    }

    fn found_at(&self) -> Option<u64> {
        self.part.tally.worst.as_ref().map(|found| found.number)
    }

    pub fn ending(&self) -> Ending {
        let Some((trial, found)) = self.trial.as_ref().zip(self.part.tally.worst.as_ref()) else {
            return if self.is_interrupted { Ending::Interrupted } else { Ending::Undecided };
        };
        match (found.standing, self.stall()) {
            _ if trial.violation().is_some() => Ending::Violated,
            (Standing::Convicted, Some(stall)) if stall.empty_safe_area => Ending::Violated,
            (Standing::Convicted, Some(_)) => Ending::RuleFailed,
            _ if self.is_interrupted => Ending::Interrupted,
            (Standing::Decided(_), None) if trial.report.verdict().passes() => Ending::NoViolation,
            _ => Ending::Undecided,
        }
    }

    fn figure(&self) -> Option<f64> {
        self.part.job.objective.of(self.trial.as_ref()?)
    }

    fn bound(&self) -> Option<&Constant> {
        let bounds = &self.trial.as_ref()?.report.bounds;
        match self.part.job.objective {
            Objective::Contraction => bounds.contraction(),
            Objective::Validity => bounds.validity(),
            Objective::Inflation => bounds.lambda(),
            Objective::Rounding => None,
        }
    }

    fn worst_line(&self) -> Option<String> {
        let (objective, value, number) =
            (self.part.job.objective, self.figure()?, self.found_at()?);
        let measured = match (objective, self.bound()) {
            (Objective::Rounding, _) => {
                format!("{} needed of {}", counted(value as usize, "ulp"), self.part.job.ulps)
            }
            (_, Some(bound)) => format!("{} against a bound of {}", figure(value), constant(bound)),
            (_, None) => figure(value),
        };
        Some(format!("worst {objective}: {measured}, in execution {number}"))
    }

    pub fn json(&self) -> Value {
        let (job, Count { executions, undecided }) = (&self.part.job, self.part.tally.total());
        let name = |path: Option<&Path>| path.map(|path| path.display().to_string());
        let report = self.trial.as_ref().map(|trial| &trial.report);
        json!({
            "outcome": self.ending(),
            "seed": job.seed,
            "budget": job.budget,
            "executions": executions,
            "undecided": undecided,
            "found_at": self.found_at(),
            "objective": job.objective,
            "worst": self.figure(),
            "bound": self.bound().map(Constant::to_f64),
            "stall": self.stall(),
            "trace": name(self.trace),
            "certificate": name(self.certificate),
            "report": report.map(|report| json::report(report, &[])),
        })
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (Part { shard, job, tally }, ending) = (self.part, self.ending());
        let Count { executions, undecided } = tally.total();
        let Some((trial, number)) = self.trial.as_ref().zip(self.found_at()) else {
            return f.write_str(match ending {
                Ending::Interrupted => "interrupted: no execution was tried",
                _ => "undecided: no execution was tried; raise --budget",
            });
        };
        let share = if *shard == Shard::WHOLE { String::new() } else { format!(", shard {shard}") };
        let source = format!("(seed {}{share})", job.seed);
        let tried = format!("{} {source}", counted(executions as usize, "execution"));
        if trial.report.rounds_used() > 0 {
            writeln!(f, "{}\n", trial.report.to_string().trim_end())?;
        }
        match ending {
            Ending::Violated => {
                writeln!(f, "violated: the hunt broke the rule in execution {number} {source}")?
            }
            Ending::RuleFailed => {
                writeln!(f, "error: the rule gave no value in execution {number} {source}")?
            }
            Ending::Interrupted => writeln!(f, "interrupted: no violation in the first {tried}")?,
            Ending::NoViolation => {
                writeln!(f, "no violation in {tried}. This is a search, and no proof")?
            }
            Ending::Undecided if undecided == executions => {
                writeln!(f, "undecided: none of {tried} could be decided")?
            }
            Ending::Undecided if trial.report.verdict() == Verdict::Undecided => writeln!(
                f,
                "undecided: nothing failed in {tried}, but even the worst of them is no pass"
            )?,
            Ending::Undecided => writeln!(
                f,
                "undecided: the theorem does not apply, and nothing else failed in {tried}"
            )?,
        }
        if let Some(stall) = self.stall() {
            writeln!(f, "{}", stall.message)?;
        } else if let Some(line) = self.worst_line().filter(|_| ending != Ending::Violated) {
            writeln!(f, "{line}")?;
        }
        if (1..executions).contains(&undecided) {
            writeln!(
                f,
                "note: {undecided} of the executions ran out of work budget, and were not decided"
            )?;
        }
        if let Some(path) = self.trace {
            writeln!(
                f,
                "trace{}: {}",
                self.stall().map_or("", |_| " up to that round"),
                path.display()
            )?;
        }
        match self.certificate {
            Some(path) => {
                write!(f, "its certificate: {}, which the small verifier accepts", path.display())
            }
            None => Ok(()),
        }
    }
}
