//! Findings, added up into a report as the rounds go by.

use std::collections::BTreeMap;

use super::certify::Draft;
use super::summary::Measured;
use super::transition::Outcome;
use super::{
    Failure, Hint, Options, Report, RoundSummary, agreement, hints, model, remedy, validity,
};
use crate::certificate::digest::Digest;
use crate::certificate::{Bracket, Check, Verdict};
use crate::exact::{Rational, approximate_root, nearest_f64, rational};
use crate::findings::tolerance::Needs;
use crate::findings::{Detail, Extent, Finding, NOISE_FLOOR, RoundTolerance, Stage};
use crate::theory::Bounds;
use crate::trace::{Header, NumberType, Parameter, Point};

pub(super) struct Tally {
    report: Report,
    /// `None` unless a certificate is wanted.
    draft: Option<Draft>,
    brief: bool,
    /// Whether some round with outputs is above the noise floor.
    above_noise_floor: bool,
    /// The allowance that is enough for every failure so far, if one is.
    needs: Option<Needs>,
    /// Whether the outputs of every round that fails are integers.
    whole: bool,
}

impl Tally {
    pub fn new(header: &Header, bounds: Bounds, options: &Options) -> Self {
        let premises = match Vec::from_iter(header.near_misses.iter().cloned()) {
            none if none.is_empty() => model::premises(header, &bounds),
            fields => Finding::undecided(Check::Model, Detail::NearMisses { fields }),
        };
        let report = Report {
            header: header.clone(),
            bounds,
            ulps: options.tolerance.ulps_for(header.setting.n),
            atol: options.tolerance.atol,
            rtol: options.tolerance.rtol,
            sufficient: None,
            checks: BTreeMap::new(),
            failures: Vec::new(),
            rounds: Vec::new(),
            measured: Measured::default(),
            has_views: false,
            not_replayed: BTreeMap::new(),
            hints: Vec::new(),
            certificate: None,
        };
        let draft = options.certify.then(Draft::default);
        let mut tally = Self {
            report,
            draft,
            brief: options.brief,
            above_noise_floor: false,
            needs: Some(Needs::default()),
            whole: true,
        };
        tally.record(premises);
        tally
    }

    fn record(&mut self, Finding { stated, detail, needs }: Finding) {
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
            self.needs = self.needs.zip(needs).map(|(known, needs)| known.and(needs));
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

    fn hint(&mut self, hint: Hint) {
        if !self.report.hints.contains(&hint) {
            self.report.hints.push(hint);
        }
    }

    /// Takes in round 0.
    pub fn begin(&mut self, inputs: Stage) {
        let header = &self.report.header;
        self.report.has_views = inputs.numbering.round.has_views(header);
        validity::finite(header, None, inputs.numbering)
            .into_iter()
            .for_each(|lost| self.record(lost));
        self.add_round(inputs, None);
    }

    /// Takes in the step from the latest round, which has these tolerances, to `outputs`.
    pub fn step(&mut self, tolerances: &RoundTolerance, outputs: Stage, outcome: Outcome) {
        let Outcome { views, findings, ratio_squared, reach_squared } = outcome;
        self.set_tolerances(tolerances);
        self.above_noise_floor |= !tolerances.noise_floor;
        if tolerances.numbers != self.report.header.numbers {
            self.hint(Hint::NotSingle);
        }
        let report = &mut self.report;
        if let Some((exemption, outputs)) = views.not_replayed {
            *report.not_replayed.entry(exemption).or_default() += outputs;
        }
        if let Some(draft) = &mut self.draft {
            let claimed = ratio_squared.as_ref().filter(|_| report.bounds.contraction().is_some());
            draft.end_round(views.candidates, claimed);
        }
        let latest = report.rounds.last_mut().expect("round 0 comes first");
        latest.ratio_squared = ratio_squared;
        latest.inflation_squared = views.inflation_squared;
        let round = Some(latest.round);

        let findings = Vec::from_iter(views.findings.into_iter().chain(findings));
        self.guess_precision(outputs, &findings);
        findings.into_iter().for_each(|finding| self.record(finding.in_round(round)));
        self.add_round(outputs, reach_squared);
    }

    /// Gives the latest round its tolerances, which depend on its outputs too.
    fn set_tolerances(&mut self, tolerances: &RoundTolerance) {
        if let Some(latest) = self.report.rounds.last_mut() {
            latest.noise_floor = tolerances.noise_floor;
            latest.ulp = nearest_f64(&tolerances.length.ulp);
            latest.delta = nearest_f64(&tolerances.delta);
        }
        if let Some(draft) = &mut self.draft {
            draft.set_noise_floor(tolerances.noise_floor);
        }
    }

    /// Outputs that fail may have been computed or printed with less precision.
    fn guess_precision(&mut self, outputs: Stage, findings: &[Finding]) {
        if findings.iter().all(|finding| finding.detail.is_none()) {
            return;
        }
        let values = || outputs.extent.correct.iter().map(|&value| outputs.numbering.values[value]);
        self.whole &= values()
            .flat_map(Point::coordinates)
            .all(|x| x.to_rational().is_some_and(|x| x.is_integer()));
        let needed = findings.iter().filter_map(|finding| finding.stated.holds_at).max();
        if let Some(needed) = needed.filter(|needed| *needed > self.report.ulps)
            && self.report.header.numbers == NumberType::F64
            && let Some(hint) = hints::precision(values(), needed)
        {
            self.hint(hint);
        }
    }

    fn add_round(&mut self, Stage { numbering, extent }: Stage, reach_squared: Option<Rational>) {
        if let Some(draft) = &mut self.draft {
            draft.begin_round(extent, reach_squared.as_ref());
        }
        let summary = RoundSummary {
            round: numbering.round.index(),
            radius_squared: extent.ball.as_ref().map(|ball| ball.radius_squared.clone()),
            diameter_squared: extent.diameter_squared.clone(),
            reach_squared,
            noise_floor: false,
            ulp: 0.0,
            delta: 0.0,
            ratio_squared: None,
            inflation_squared: None,
            bracket: None,
        };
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
    pub fn finish(
        mut self,
        gaps: Vec<Finding>,
        last: Option<(&Extent, RoundTolerance)>,
        digest: Digest,
    ) -> Report {
        let mut closing = gaps;
        if let Some((last, tolerances)) = &last {
            self.set_tolerances(tolerances);
            let agreement = agreement::check(&self.report.header, last, tolerances.noise_floor);
            let round = self.report.rounds_used().checked_sub(1);
            closing.extend(
                agreement.filter(|_| closing.is_empty()).map(|found| found.in_round(round)),
            );
        }
        closing.into_iter().for_each(|finding| self.record(finding));
        let emptiness = self.emptiness();
        let is_drowned = matches!(emptiness, Some(Detail::NoiseFloor { .. }));
        let sufficient = self.report.bracket().holds_at;
        self.report.sufficient = sufficient.filter(|_| emptiness.is_none() || is_drowned);
        if let Some(detail) = emptiness {
            self.record(Finding::undecided(Check::Contraction, detail));
        }

        let Self { mut report, draft, needs, whole, .. } = self;
        report.failures.sort_by_key(|failure| (failure.round, failure.check, failure.process));
        report.hints.extend(closing_hints(&report));
        report.hints.extend(remedy::hint(&report, needs, whole));
        report.hints.sort_by(|a, b| a.partial_cmp(b).expect("an allowance is a number"));
        report.certificate = draft.map(|draft| draft.finish(&report, digest));
        report
    }

    /// Why a pass would mean nothing, if so.
    fn emptiness(&self) -> Option<Detail> {
        let report = &self.report;
        let tests_outputs =
            [Check::Step, Check::Replay].iter().any(|c| report.checks.contains_key(c));
        if !report.header.near_misses.is_empty() {
            return None;
        } else if report.rounds_used() == 0 {
            return Some(Detail::NoRounds);
        } else if report.bounds.claims.is_empty() && !tests_outputs {
            return Some(Detail::NoClaim);
        } else if self.above_noise_floor || report.verdict() != Verdict::HoldsWithinTolerance {
            return None;
        }
        let first = &report.rounds[0];
        let radius = approximate_root(first.radius_squared.as_ref().filter(|x| **x > 0)?);
        let has_allowance = !(report.atol.is_zero() && report.rtol.is_zero());
        let ulps = (radius / (NOISE_FLOOR as f64 * first.ulp) * (1.0 - 1e-9)) as u64;
        let ulps = Some(ulps).filter(|ulps| *ulps > 0 && !has_allowance);
        Some(Detail::NoiseFloor { radius, delta: first.delta, ulps, has_allowance })
    }
}

fn closing_hints(report: &Report) -> Vec<Hint> {
    let header = &report.header;
    let setting = &header.setting;
    let start = report.rounds.first().and_then(|first| first.radius_squared.as_ref());
    let above_limit = (header.r_max.as_ref().zip(start))
        .is_some_and(|(limit, radius_squared)| *radius_squared > rational(limit.squared()));
    let unnamed_faults = report.verdict() == Verdict::Violated
        && !report.has_views
        && header.faulty.is_empty()
        && setting.t > 0;
    let broken_promise = report.failures.iter().any(|failure| failure.detail.is_broken_promise());
    let other_order = setting.rule.takes(Parameter::RoundsPerAxis)
        && setting.rounds_per_axis == 1
        && setting.d > 1
        && report.failures.iter().all(|failure| failure.check == Check::Contraction)
        && report.verdict() == Verdict::Violated;
    let hints = [
        (above_limit, Hint::RadiusAboveLimit),
        (unnamed_faults, Hint::NoFaulty),
        (broken_promise, Hint::OpenModel),
        (other_order, Hint::RoundsPerAxis),
    ];
    hints.into_iter().filter(|(applies, _)| *applies).map(|(_, hint)| hint).collect()
}
