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
use crate::exact::{Rational, approximate_root, nearest_f64};
use crate::findings::tolerance::Needs;
use crate::findings::{Detail, Extent, Finding, NOISE_FLOOR, RoundTolerance, Stage};
use crate::rules::Explanation;
use crate::theory::Bounds;
use crate::trace::{Header, NumberType, Point, SERVER};

pub(super) struct Tally {
    report: Report,
    /// `None` unless a certificate is wanted.
    draft: Option<Draft>,
    brief: bool,
    /// Whether some round with outputs is above the noise floor.
    above_noise_floor: bool,
    /// Whether in some such round contraction is not blunt.
    sharp: bool,
    /// Round 0 if it has a radius, or a server's first round that has one.
    start: Option<RoundSummary>,
    /// What explains the outputs of every round so far that violates `replay`.
    explanations: Option<Vec<Explanation>>,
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
            ulps: options.tolerance.ulps_for(header.setting.n, header.numbers),
            atol: options.tolerance.atol,
            rtol: options.tolerance.rtol_for(header.setting.rule),
            rounds_used: 0,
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
            sharp: false,
            start: None,
            explanations: None,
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
                names: report.header.names.clone(),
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
    pub fn step(&mut self, tolerances: &RoundTolerance, outputs: Stage, mut outcome: Outcome) {
        let reach_squared = outcome.reach_squared.take();
        let values = outputs.extent.correct.iter().map(|&value| outputs.numbering.values[value]);
        self.close_round(tolerances, &Vec::from_iter(values), outcome);
        self.add_round(outputs, reach_squared);
    }

    /// Takes in a whole round of a server.
    pub fn aggregate(&mut self, tolerances: &RoundTolerance, round: Stage, mut outcome: Outcome) {
        self.report.has_views = true;
        self.add_round(round, outcome.reach_squared.take());
        let output = round.numbering.value_of(SERVER).map(|value| round.numbering.values[value]);
        self.close_round(tolerances, output.as_slice(), outcome);
        let report = &mut self.report;
        report.measured.add_reach([report.rounds.last().expect("it was just added"); 2]);
    }

    /// Takes in what came of the latest round.
    fn close_round(&mut self, tolerances: &RoundTolerance, outputs: &[&Point], outcome: Outcome) {
        let Outcome { views, explanations, is_blunt, findings, ratio_squared, .. } = outcome;
        self.set_tolerances(tolerances);
        self.above_noise_floor |= !tolerances.noise_floor;
        self.sharp |= !tolerances.noise_floor && !is_blunt;
        if let Some(found) = explanations {
            self.explanations
                .get_or_insert_with(|| found.clone())
                .retain(|known| found.contains(known));
        }
        if tolerances.numbers != self.report.header.numbers {
            self.hint(Hint::NotOfType(self.report.header.numbers));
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
        let is_input = report.rounds_used == 0 || report.header.is_server();
        if is_input
            && self.start.is_none()
            && latest.radius_squared.as_ref().is_some_and(|x| *x > 0)
        {
            self.start = Some(latest.clone());
        }
        report.rounds_used += 1;

        let findings = Vec::from_iter(views.findings.into_iter().chain(findings));
        self.guess_precision(outputs, &findings);
        findings.into_iter().for_each(|finding| self.record(finding.in_round(round)));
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
    fn guess_precision(&mut self, outputs: &[&Point], findings: &[Finding]) {
        if findings.iter().all(|finding| finding.detail.is_none()) {
            return;
        }
        let values = || outputs.iter().copied();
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
        let earlier = report.rounds.first().zip(report.rounds.last());
        if let Some((first, before)) = earlier.filter(|_| !report.header.is_server()) {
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
        let is_drowned = matches!(emptiness, Some(Detail::NoiseFloor { .. } | Detail::BluntClaim));
        let sufficient = self.report.bracket().holds_at;
        self.report.sufficient = sufficient.filter(|_| emptiness.is_none() || is_drowned);
        if let Some(detail) = emptiness {
            self.record(Finding::undecided(self.report.emptiness_check(), detail));
        }

        let Self { mut report, draft, needs, whole, explanations, .. } = self;
        report.failures.sort_by_key(|failure| (failure.round, failure.check, failure.process));
        let explanation = explanations.and_then(|all| all.first().copied());
        // A slip that explains every output is likelier than lost digits.
        report.hints.retain(|hint| explanation.is_none() || *hint != Hint::FewDigits);
        report.hints.extend(explanation.map(Hint::Fits));
        report.hints.extend(remedy::for_setting(&report));
        report
            .hints
            .extend(remedy::for_tolerance(&report, needs, whole).filter(|_| explanation.is_none()));
        report.certificate = draft.map(|draft| draft.finish(&report, digest));
        report
    }

    /// Why a pass would mean nothing, if so.
    fn emptiness(&self) -> Option<Detail> {
        let report = &self.report;
        let has = |check: Check| report.checks.contains_key(&check);
        let claims = &report.bounds.claims;
        // What a rule with a guard or a server claims depends on the views.
        let claims_outcomes = match claims.guard.is_some() || report.header.is_server() {
            true => has(Check::Validity) || has(Check::Contraction),
            false => !claims.is_empty(),
        };
        let tells = self.sharp || (self.above_noise_floor && has(Check::Replay));
        if !report.header.near_misses.is_empty() {
            return None;
        } else if report.rounds_used() == 0 {
            return Some(Detail::NoRounds);
        } else if !(claims_outcomes || has(Check::Step) || has(Check::Replay)) {
            return Some(Detail::NoClaim);
        } else if tells || report.verdict() != Verdict::HoldsWithinTolerance {
            return None;
        }
        let first = self.start.as_ref()?;
        if self.above_noise_floor {
            return Some(Detail::BluntClaim);
        }
        let radius = approximate_root(first.radius_squared.as_ref()?);
        let has_allowance = !(report.atol.is_zero() && report.rtol.is_zero());
        let ulps = (radius / (NOISE_FLOOR as f64 * first.ulp) * (1.0 - 1e-9)) as u64;
        let ulps = Some(ulps).filter(|ulps| *ulps > 0 && !has_allowance);
        Some(Detail::NoiseFloor { radius, delta: first.delta, ulps, has_allowance })
    }
}
