//! The walk over an execution: rounds are taken in batches, and a batch is checked in parallel.

use std::borrow::Borrow;

use rayon::prelude::*;

use super::extent::Extent;
use super::finding::Finding;
use super::transition::{Outcome, Stage, Transition};
use super::{
    Detail, Failure, Hint, Options, Report, RoundSummary, agreement, hints, model, validity,
};
use crate::certificate::digest::Digest;
use crate::certificate::execution::{self, Bracket, Execution, RoundProof};
use crate::certificate::{Certificate, Check, Proof, Verdict};
use crate::evidence::{ratio, weights};
use crate::exact::prelude::*;
use crate::exact::{Rational, nearest_f64, rational};
use crate::theory::{Bounds, Mechanism};
use crate::trace::Numbering;
use crate::trace::{Header, NumberType, Round};

/// A batch holds about so many numbers, or else one round for each thread.
const BATCH_NUMBERS: usize = 1 << 22;
const BATCH_ROUNDS: usize = 64;

/// What every check of an execution needs.
pub(super) struct Context<'a> {
    pub header: &'a Header,
    pub bounds: Bounds,
    pub options: &'a Options,
}

pub(super) fn has_views(header: &Header, round: &Round) -> bool {
    round
        .records()
        .iter()
        .any(|record| record.view.is_some() && !header.faulty.contains(&record.process))
}

/// Checks rounds that arrive in order. Only round 0 and one batch are held at a time.
pub(crate) fn check_rounds<R: Borrow<Round> + Sync>(
    header: &Header,
    rounds: impl Iterator<Item = R>,
    options: &Options,
) -> Report {
    let context = Context { header, bounds: Bounds::of(&header.setting), options };
    let mut walk = Walk::new(&context);
    let mut digest = Digest::default();
    let mut rounds = rounds.inspect(|round| {
        if options.certify {
            digest.round(round.borrow());
        }
    });
    let (n, d) = (header.setting.n, header.setting.d);
    let batch = (BATCH_NUMBERS / (n * (n + d))).min(BATCH_ROUNDS).max(rayon::current_num_threads());

    // Round 0 and the latest round that was checked, and then the batch.
    let (mut held, mut extents): (Vec<R>, Vec<Extent>) = (Vec::new(), Vec::new());
    let gaps = loop {
        let mut end = None;
        while end.is_none() && held.len() < extents.len() + batch {
            let index = walk.count() + held.len() - extents.len();
            match (rounds.next(), held.last()) {
                (None, Some(last)) if !has_views(header, last.borrow()) => end = Some(Vec::new()),
                (round, _) => {
                    match (gaps(header, index, round.as_ref().map(Borrow::borrow)), round) {
                        (none, Some(round)) if none.is_empty() => held.push(round),
                        (gaps, _) => end = Some(gaps),
                    }
                }
            }
        }
        walk.advance(&Vec::from_iter(held.iter().map(Borrow::borrow)), &mut extents);
        if held.len() > 2 {
            held.drain(1..held.len() - 1);
            extents.drain(1..extents.len() - 1);
        }
        if let Some(gaps) = end {
            break gaps;
        }
    };
    rounds.for_each(drop);
    walk.finish(gaps, extents.last(), digest)
}

/// What keeps `round` from being the complete round `index`.
fn gaps(header: &Header, index: usize, round: Option<&Round>) -> Vec<Finding> {
    let gap = |detail: Detail| Finding::undecided(Check::Model, detail).in_round(Some(index));
    match round.filter(|round| round.index() == index) {
        None => vec![gap(Detail::MissingRound)],
        Some(round) => header
            .correct()
            .filter(|&p| round.of(p).is_empty())
            .map(|p| gap(Detail::MissingRecord).of(p))
            .collect(),
    }
}

/// The report and the certificate so far.
struct Walk<'a> {
    context: &'a Context<'a>,
    report: Report,
    findings: Vec<execution::Finding>,
    proofs: Vec<RoundProof>,
    ulp_sum: Rational,
}

impl<'a> Walk<'a> {
    fn new(context: &'a Context<'a>) -> Self {
        let report = Report {
            header: context.header.clone(),
            bounds: context.bounds.clone(),
            ulps: context.options.ulps,
            checks: Default::default(),
            failures: Vec::new(),
            rounds: Vec::new(),
            measured: Default::default(),
            has_views: false,
            not_replayed: 0,
            hints: Default::default(),
            certificate: None,
        };
        let mut walk = Self {
            context,
            report,
            findings: Vec::new(),
            proofs: Vec::new(),
            ulp_sum: Rational::ZERO,
        };
        walk.record(model::premises(context));
        walk
    }

    /// The number of rounds so far.
    fn count(&self) -> usize {
        self.report.rounds.last().map_or(0, |last| last.round + 1)
    }

    fn record(&mut self, Finding { stated, detail }: Finding) {
        let (bracket, execution::Finding { check, round, process, .. }) =
            (stated.bracket(), &stated);
        let all = self.report.checks.entry(*check).or_insert(Bracket::HOLDS);
        *all = all.and(bracket);
        if let Some(summary) = self
            .report
            .rounds
            .iter_mut()
            .rev()
            .take(2)
            .find(|summary| Some(summary.round) == *round)
        {
            summary.bracket = Some(summary.bracket.unwrap_or(Bracket::HOLDS).and(bracket));
        }
        if let Some(detail) = detail {
            let verdict = bracket.verdict(self.report.ulps);
            self.report.failures.push(Failure {
                check: *check,
                verdict,
                round: *round,
                process: *process,
                bracket,
                detail,
            });
        }
        if self.context.options.certify {
            self.findings.push(stated);
        }
    }

    /// Checks the rounds that have no extent yet, and gives them one.
    fn advance(&mut self, rounds: &[&Round], extents: &mut Vec<Extent>) {
        let (context, done) = (self.context, extents.len());
        let numberings: Vec<Numbering> =
            rounds.par_iter().map(|round| Numbering::new(round)).collect();
        extents.par_extend(numberings[done..].par_iter().map(|round| Extent::new(context, round)));
        let stage = |i: usize| Stage { numbering: &numberings[i], extent: &extents[i] };
        let sums: Vec<(usize, Rational)> = (done..rounds.len())
            .map(|i| {
                self.ulp_sum +=
                    i.checked_sub(1).map_or(&Rational::ZERO, |before| &extents[before].ulp);
                (i, self.ulp_sum.clone())
            })
            .collect();
        let check = |(i, sum): &(usize, Rational)| {
            (*i > 0).then(|| Transition::new(context, [i - 1, *i, 0].map(stage), sum).check())
        };
        let outcomes: Vec<Option<Outcome>> = sums.par_iter().with_max_len(1).map(check).collect();
        for (i, outcome) in (done..).zip(outcomes) {
            self.absorb(stage(i), outcome.unwrap_or_default());
        }
    }

    /// Takes in a round, with the outcome of the transition that led to it.
    fn absorb(&mut self, Stage { numbering, extent }: Stage, outcome: Outcome) {
        let (header, index) = (self.context.header, numbering.round.index());
        let Outcome { findings, candidates, inflation, ratio: shrunk, reach, not_replayed } =
            outcome;
        self.report.has_views |= index == 0 && has_views(header, numbering.round);
        self.report.not_replayed += not_replayed;
        if let Some(previous) = self.proofs.last_mut() {
            previous.candidates = candidates;
            previous.ratio_squared =
                shrunk.as_ref().filter(|_| self.context.bounds.contraction().is_some()).map(ratio);
        }
        if let Some(previous) = self.report.rounds.last_mut() {
            (previous.ratio, previous.inflation) = (shrunk, inflation);
        }
        let needed = findings
            .iter()
            .filter_map(|finding| finding.stated.holds_at)
            .max()
            .filter(|needed| *needed > self.report.ulps);
        if let (Some(needed), NumberType::F64) = (needed, header.numbers) {
            self.report.hints.extend(hints::precision(
                extent.correct.iter().map(|&value| numbering.values[value]),
                needed,
            ));
        }
        for finding in findings.into_iter().chain(validity::finite(header, numbering)) {
            self.record(finding.in_round(index.checked_sub(1)));
        }
        if self.context.options.certify {
            let stated = extent.ball.as_ref().map(|ball| execution::Extent {
                center: weights(&ball.center),
                radius_squared: ratio(&ball.radius_squared),
                noise_floor: extent.noise_floor,
                diameter_squared: extent.diameter.as_ref().map(ratio),
                reach_squared: reach.as_ref().map(ratio),
            });
            self.proofs.push(RoundProof { extent: stated, ..RoundProof::default() });
        }
        self.report.rounds.push(RoundSummary {
            round: index,
            radius: extent.ball.as_ref().map(|ball| ball.radius_squared.clone()),
            diameter: extent.diameter.clone(),
            reach,
            noise_floor: extent.noise_floor,
            ulp: nearest_f64(&extent.ulp),
            ratio: None,
            inflation: None,
            bracket: None,
        });
        if let [.., before, after] = &self.report.rounds[..] {
            self.report.measured.add([&self.report.rounds[0], before, after]);
        }
        if self.context.options.brief {
            let mut notable = self.report.notable_rounds().into_iter();
            self.report.rounds.retain(|_| notable.next() == Some(true));
        }
    }

    fn finish(mut self, gaps: Vec<Finding>, last: Option<&Extent>, digest: Digest) -> Report {
        let Context { header, bounds, options } = self.context;
        let count = self.count();
        let agreement =
            last.filter(|_| gaps.is_empty()).and_then(|last| agreement::check(header, last));
        let claimless = bounds.mechanism == Mechanism::Unknown
            && bounds.contraction().or(bounds.validity()).is_none();
        let idle =
            if count < 2 { Some(Detail::NoRounds) } else { claimless.then_some(Detail::NoClaim) };
        let closing = [
            agreement.map(|f| f.in_round(count.checked_sub(2))),
            idle.map(|detail| Finding::undecided(Check::Contraction, detail)),
        ];
        gaps.into_iter()
            .chain(closing.into_iter().flatten())
            .for_each(|finding| self.record(finding));

        let Self { mut report, findings, proofs, .. } = self;
        report.failures.sort_by_key(|failure| (failure.round, failure.check, failure.process));
        let radius = report.rounds.first().and_then(|first| first.radius.as_ref());
        if header
            .r_max
            .as_ref()
            .zip(radius)
            .is_some_and(|(limit, radius)| *radius > rational(limit.squared()))
        {
            report.hints.insert(Hint::RadiusAboveLimit);
        }
        if report.verdict() == Verdict::Violated
            && !report.has_views
            && header.faulty.is_empty()
            && header.setting.t > 0
        {
            report.hints.insert(Hint::NoFaulty);
        }
        report.certificate = options.certify.then(|| {
            let execution = Execution {
                setting: (&header.setting).into(),
                numbers: header.numbers,
                faulty: header.faulty.iter().copied().collect(),
                epsilon: header.epsilon.clone(),
                r_max: header.r_max.clone(),
                ulps: options.ulps,
                verdict: report.verdict(),
                ulps_needed: report.ulps_needed(),
                findings,
                rounds: proofs,
            };
            Certificate::new(digest.finish(), Proof::Execution(execution.into()))
        });
        report
    }
}
