//! The certificate of an execution, built as the rounds go by.

use super::Report;
use crate::certificate::balls::Candidates;
use crate::certificate::digest::Digest;
use crate::certificate::execution::{self as stated, Execution, RoundProof};
use crate::certificate::{Certificate, Proof};
use crate::evidence::{ratio, weights};
use crate::exact::Rational;
use crate::findings::Extent;

#[derive(Default)]
pub(super) struct Draft {
    findings: Vec<stated::Finding>,
    rounds: Vec<RoundProof>,
}

impl Draft {
    pub fn add_finding(&mut self, finding: stated::Finding) {
        self.findings.push(finding);
    }

    pub fn begin_round(&mut self, extent: &Extent, reach_squared: Option<&Rational>) {
        let extent = extent.ball.as_ref().map(|ball| stated::Extent {
            center: weights(&ball.center),
            radius_squared: ratio(&ball.radius_squared),
            noise_floor: extent.noise_floor,
            diameter_squared: extent.diameter_squared.as_ref().map(ratio),
            reach_squared: reach_squared.map(ratio),
        });
        self.rounds.push(RoundProof { extent, ..RoundProof::default() });
    }

    /// Adds what is known of the latest round, if there is one, once its outputs are.
    pub fn end_round(&mut self, candidates: Option<Candidates>, ratio_squared: Option<&Rational>) {
        if let Some(round) = self.rounds.last_mut() {
            round.candidates = candidates;
            round.ratio_squared = ratio_squared.map(ratio);
        }
    }

    pub fn finish(self, report: &Report, digest: Digest) -> Certificate {
        let header = &report.header;
        let execution = Execution {
            setting: (&header.setting).into(),
            numbers: header.numbers,
            faulty: header.faulty.iter().copied().collect(),
            epsilon: header.epsilon.clone(),
            r_max: header.r_max.clone(),
            ulps: report.ulps,
            verdict: report.verdict(),
            ulps_needed: report.ulps_needed(),
            findings: self.findings,
            rounds: self.rounds,
        };
        Certificate::new(digest.finish(), Proof::Execution(execution.into()))
    }
}
