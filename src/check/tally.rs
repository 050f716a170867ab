//! Findings, added up into a report as the rounds go by.

use std::collections::{BTreeMap, BTreeSet};

use super::certify::Draft;
use super::summary::Measured;
use super::transition::Outcome;
use super::{Failure, Hint, Options, Report, RoundSummary, agreement, hints, model, validity};
use crate::certificate::digest::Digest;
use crate::certificate::{Bracket, Check, Verdict};
use crate::exact::{nearest_f64, rational};
use crate::findings::{Detail, Extent, Finding, Stage};
use crate::theory::Bounds;
use crate::trace::{Header, NumberType};

pub(super) struct Tally {
    report: Report,
    /// `None` unless a certificate is wanted.
    draft: Option<Draft>,
    brief: bool,
}

impl Tally {
    pub fn new(header: &Header, bounds: Bounds, options: &Options) -> Self {
        let premises = model::premises(header, &bounds);
        let report = Report {
            header: header.clone(),
            bounds,
            ulps: options.ulps,
            checks: BTreeMap::new(),
            failures: Vec::new(),
            rounds: Vec::new(),
            measured: Measured::default(),
            has_views: false,
            not_replayed: BTreeMap::new(),
            hints: BTreeSet::new(),
            certificate: None,
        };
        let draft = options.certify.then(Draft::default);
        let mut tally = Self { report, draft, brief: options.brief };
        tally.record(premises);
        tally
    }

    fn record(&mut self, Finding { stated, detail }: Finding) {
        let report = &mut self.report;
        let bracket = stated.bracket();
        let all = report.checks.entry(stated.check).or_insert(Bracket::HOLDS);
        *all = all.and(bracket);
        // A finding is of the latest round, or of the one before.
        let mut recent = report.rounds.iter_mut().rev().take(2);
        if let Some(summary) = recent.find(|summary| Some(summary.round) == stated.round) {
            summary.bracket = Some(summary.bracket.unwrap_or(Bracket::HOLDS).and(bracket));
        }
        if let Some(detail) = detail {
            report.failures.push(Failure {
                check: stated.check,
                verdict: bracket.verdict(report.ulps),
                round: stated.round,
                process: stated.process,
                bracket,
                detail,
            });
        }
        if let Some(draft) = &mut self.draft {
            draft.add_finding(stated);
        }
    }

    /// Takes in a round, with the outcome of the transition that led to it.
    pub fn absorb(&mut self, stage: Stage, outcome: Outcome) {
        let Stage { numbering, extent } = stage;
        let Outcome { views, findings, ratio_squared, reach_squared } = outcome;
        let report = &mut self.report;
        let index = numbering.round.index();
        if index == 0 {
            report.has_views = numbering.round.has_views(&report.header);
        }
        if let Some((exemption, outputs)) = views.not_replayed {
            *report.not_replayed.entry(exemption).or_default() += outputs;
        }
        if let Some(draft) = &mut self.draft {
            let claimed = ratio_squared.as_ref().filter(|_| report.bounds.contraction().is_some());
            draft.end_round(views.candidates, claimed);
            draft.begin_round(extent, reach_squared.as_ref());
        }
        if let Some(previous) = report.rounds.last_mut() {
            previous.ratio_squared = ratio_squared;
            previous.inflation_squared = views.inflation_squared;
        }

        let lost = validity::finite(&report.header, numbering);
        let findings = Vec::from_iter(views.findings.into_iter().chain(findings).chain(lost));
        self.guess_precision(stage, &findings);
        findings.into_iter().for_each(|found| self.record(found.in_round(index.checked_sub(1))));
        self.add_summary(RoundSummary {
            round: index,
            radius_squared: extent.ball.as_ref().map(|ball| ball.radius_squared.clone()),
            diameter_squared: extent.diameter_squared.clone(),
            reach_squared,
            noise_floor: extent.noise_floor,
            ulp: nearest_f64(&extent.ulp),
            ratio_squared: None,
            inflation_squared: None,
            bracket: None,
        });
    }

    /// Outputs that would pass with more ulps may have been computed or printed with less precision.
    fn guess_precision(&mut self, outputs: Stage, findings: &[Finding]) {
        let report = &mut self.report;
        let needed = findings.iter().filter_map(|finding| finding.stated.holds_at).max();
        if let Some(needed) = needed.filter(|needed| *needed > report.ulps)
            && report.header.numbers == NumberType::F64
        {
            let values =
                outputs.extent.correct.iter().map(|&value| outputs.numbering.values[value]);
            report.hints.extend(hints::precision(values, needed));
        }
    }

    fn add_summary(&mut self, summary: RoundSummary) {
        let report = &mut self.report;
        if let Some((first, before)) = report.rounds.first().zip(report.rounds.last()) {
            report.measured.add(first, before, &summary);
        }
        report.rounds.push(summary);
        if self.brief {
            let mut notable = report.notable_rounds().into_iter();
            report.rounds.retain(|_| notable.next() == Some(true));
        }
    }

    /// `gaps` is what is missing where the trace ends, and `last` the last round that was taken.
    pub fn finish(mut self, gaps: Vec<Finding>, last: Option<&Extent>, digest: Digest) -> Report {
        let steps = self.report.rounds_used();
        let complete = last.filter(|_| gaps.is_empty());
        let agreement = complete.and_then(|last| agreement::check(&self.report.header, last));
        let idle = if steps == 0 {
            Some(Detail::NoRounds)
        } else {
            self.report.bounds.claims.is_empty().then_some(Detail::NoClaim)
        };
        let closing = gaps
            .into_iter()
            .chain(agreement.map(|finding| finding.in_round(steps.checked_sub(1))))
            .chain(idle.map(|detail| Finding::undecided(Check::Contraction, detail)));
        closing.for_each(|finding| self.record(finding));

        let Self { mut report, draft, .. } = self;
        report.failures.sort_by_key(|failure| (failure.round, failure.check, failure.process));
        report.hints.extend(closing_hints(&report));
        report.certificate = draft.map(|draft| draft.finish(&report, digest));
        report
    }
}

fn closing_hints(report: &Report) -> Vec<Hint> {
    let header = &report.header;
    let start = report.rounds.first().and_then(|first| first.radius_squared.as_ref());
    let above_limit = (header.r_max.as_ref().zip(start))
        .is_some_and(|(limit, radius_squared)| *radius_squared > rational(limit.squared()));
    let unnamed_faults = report.verdict() == Verdict::Violated
        && !report.has_views
        && header.faulty.is_empty()
        && header.setting.t > 0;
    let hints =
        [above_limit.then_some(Hint::RadiusAboveLimit), unnamed_faults.then_some(Hint::NoFaulty)];
    hints.into_iter().flatten().collect()
}
