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
            noise_floor: false,
            diameter_squared: extent.diameter_squared.as_ref().map(ratio),
            reach_squared: reach_squared.map(ratio),
        });
        self.rounds.push(RoundProof { extent, ..RoundProof::default() });
    }

    /// Whether the latest round is at the noise floor, which depends on its outputs too.
    pub fn set_noise_floor(&mut self, noise_floor: bool) {
        if let Some(extent) = self.rounds.last_mut().and_then(|round| round.extent.as_mut()) {
            extent.noise_floor = noise_floor;
        }
    }

    /// Adds what else is known of the latest round, once its outputs are.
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
            near_misses: header.near_misses.iter().cloned().collect(),
            ulps: report.ulps,
            atol: report.atol,
            rtol: report.rtol,
            verdict: report.verdict(),
            ulps_needed: report.ulps_needed(),
            findings: self.findings,
            rounds: self.rounds,
        };
        Certificate::new(digest.finish(), Proof::Execution(execution.into()))
    }
}
