//! The walk over an execution: rounds are taken in batches, and a batch is checked in parallel.

use std::borrow::Borrow;

use rayon::prelude::*;

use super::tally::Tally;
use super::transition::{self, Outcome};
use super::{Options, Report, server};
use crate::certificate::digest::Digest;
use crate::certificate::{Check, Tolerance};
use crate::claims::{Basis, Size};
use crate::findings::tolerance::Scale;
use crate::findings::{Context, Detail, Extent, Finding, RoundTolerance, Stage, Transition};
use crate::io::{NoRoom, bytes_for_views, require_memory};
use crate::theory::Bounds;
use crate::trace::{Header, Numbering, Round, Trace, TraceError};

/// A batch holds about so many numbers, or else one round for each thread.
const BATCH_NUMBERS: usize = 1 << 22;
const BATCH_ROUNDS: usize = 64;

fn batch(header: &Header) -> usize {
    let numbers = header.setting.n * (header.setting.n + header.setting.d);
    (BATCH_NUMBERS / numbers).min(BATCH_ROUNDS).max(rayon::current_num_threads())
}

fn require_room(round: &Round) -> Result<(), TraceError> {
    // Each thread may be at work on a round like this one.
    let at_once = rayon::current_num_threads().min(round.index() + 1);
    require_memory(bytes_for_views(round).saturating_mul(at_once))
        .map_err(|NoRoom(mebibytes)| TraceError::Memory { round: round.index(), mebibytes })
}

/// Decides every claim that `trace` makes. The result is the same on any number of threads.
pub fn check(trace: &Trace, options: &Options) -> Report {
    walk(trace.header(), trace.rounds().iter(), options)
}

/// [`check`] for rounds that arrive in order, from [`with_rounds`](crate::trace::with_rounds) or
/// [`Round::from_records`]. It holds only round 0 and a batch of recent ones.
///
/// A round that does not fit `header`, or the machine's memory, is an error. One that is missing or
/// out of order leaves the verdict undecided.
///
/// ```
/// use helly::check::{Options, check_rounds};
/// use helly::trace::{Header, Model, Record, Round, Rule, Setting};
///
/// // Two processes halve their distance in each round.
/// let header = Header::new(Setting::new(2, 0, 1, Model::Sync, Rule::default()), []);
/// let rounds = (0..500).map(|round| {
///     let x = 0.5f64.powi(round as i32);
///     let records = [Record::new(round, 0, [-x]), Record::new(round, 1, [x])];
///     Round::from_records(&header, round, records).expect("they fit the header")
/// });
/// let report = check_rounds(&header, rounds, &Options::default().brief())?;
/// assert!(report.verdict().passes());
/// assert!(report.to_json().contains(r#""rounds_used":499"#));
/// # Ok::<(), helly::trace::TraceError>(())
/// ```
pub fn check_rounds(
    header: &Header,
    rounds: impl IntoIterator<Item = impl Borrow<Round>>,
    options: &Options,
) -> Result<Report, TraceError> {
    header.validate()?;
    let mut misfit = Ok(());
    let fitting = rounds.into_iter().take_while(|round| {
        misfit = round.borrow().fits(header).and_then(|()| require_room(round.borrow()));
        misfit.is_ok()
    });
    let report = walk(header, fitting, options);
    misfit.map(|()| report)
}

fn walk<R: Borrow<Round>>(
    header: &Header,
    rounds: impl Iterator<Item = R>,
    options: &Options,
) -> Report {
    let bounds = Bounds::of(&header.setting);
    let Options { tolerance, budget, certify, .. } = *options;
    let ulps = tolerance.ulps_for(header.setting.n, header.numbers);
    let mut walk = Walk {
        context: Context { header, ulps, budget, certify },
        tally: Tally::new(header, bounds.clone(), options),
        bounds,
        tolerance,
        held: Vec::new(),
        extents: Vec::new(),
        taken: 0,
        sum: Scale::default(),
    };
    let mut digest = Digest::default();
    let mut rounds = rounds.fuse().inspect(|round| {
        if certify {
            digest.round(round.borrow());
        }
    });
    let gaps = loop {
        if !header.near_misses.is_empty() {
            break Vec::new();
        } else if header.is_server() {
            break server::walk(
                walk.context,
                &tolerance,
                &mut rounds,
                batch(header),
                &mut walk.tally,
            );
        }
        let ending = walk.fill(&mut rounds);
        walk.advance();
        if let Some(gaps) = ending {
            break gaps;
        }
    };
    // The digest is of the whole trace, also past a gap.
    rounds.for_each(drop);
    let last = walk
        .extents
        .last()
        .map(|last| (last, RoundTolerance::new(header, &tolerance, last, last.fit_type)));
    walk.tally.finish(gaps, last, digest)
}

struct Walk<'a, R> {
    context: Context<'a>,
    bounds: Bounds,
    tolerance: Tolerance,
    tally: Tally,
    /// Round 0 and the latest round that was checked, and then the batch.
    held: Vec<R>,
    /// Those of the held rounds that were checked.
    extents: Vec<Extent>,
    /// The number of rounds so far.
    taken: usize,
    /// δ summed over the rounds whose outputs were checked.
    sum: Scale,
}

impl<R: Borrow<Round>> Walk<'_, R> {
    /// Takes a batch. At the end of the trace it returns what is missing there, which may be nothing.
    fn fill(&mut self, rounds: &mut impl Iterator<Item = R>) -> Option<Vec<Finding>> {
        let header = self.context.header;
        for _ in 0..batch(header) {
            let next = rounds.next();
            // A round with views has outputs, so only one without can be the last.
            let may_end = || self.held.last().is_some_and(|last| !last.borrow().has_views(header));
            if next.is_none() && may_end() {
                return Some(Vec::new());
            }
            let gaps = gaps(header, self.taken, next.as_ref().map(Borrow::borrow));
            if !gaps.is_empty() {
                return Some(gaps);
            }
            self.held.extend(next);
            self.taken += 1;
        }
        None
    }

    /// Checks the batch, and lets go of all rounds but the first and the last.
    fn advance(&mut self) {
        let Self { context, bounds, extents, .. } = self;
        let header = context.header;
        let done = extents.len();
        let rounds: Vec<&Round> = self.held.iter().map(Borrow::borrow).collect();
        let numberings: Vec<Numbering> = rounds.into_par_iter().map(Numbering::new).collect();
        // Without a theorem, the user is shown both measures.
        let with_diameter = bounds.claims.size == Size::Diameter
            || bounds.claims.basis == Basis::User
            || header.epsilon.is_some();
        let measure = |round| Extent::new(header, round, with_diameter);
        extents.par_extend(numberings[done..].par_iter().map(measure));

        let tolerance_of = |round: usize, outputs: usize| {
            RoundTolerance::new(header, &self.tolerance, &extents[round], extents[outputs].fit_type)
        };
        // For each round but the first: its place, and the tolerances of the step that led to it.
        let mut batch = Vec::new();
        for place in done.max(1)..numberings.len() {
            let tolerances = tolerance_of(place - 1, place);
            self.sum = self.sum.plus(&tolerances.length);
            batch.push((place, tolerances, self.sum.clone()));
        }
        let stage = |place: usize| Stage { numbering: &numberings[place], extent: &extents[place] };
        let check = |(place, tolerances, sum): &(usize, RoundTolerance, Scale)| {
            let stages = [place - 1, *place, 0].map(stage);
            transition::check(&Transition::new(*context, stages, tolerances, sum), &bounds.claims)
        };
        let outcomes: Vec<Outcome> = batch.par_iter().with_max_len(1).map(check).collect();
        if done == 0 && !numberings.is_empty() {
            self.tally.begin(stage(0));
        }
        for ((place, tolerances, _), outcome) in batch.iter().zip(outcomes) {
            self.tally.step(tolerances, stage(*place), outcome);
        }
        if self.held.len() > 2 {
            self.held.drain(1..self.held.len() - 1);
            extents.drain(1..extents.len() - 1);
        }
    }
}

/// What keeps `round` from being the complete round `index`.
fn gaps(header: &Header, index: usize, round: Option<&Round>) -> Vec<Finding> {
    let gap = |detail: Detail| Finding::undecided(Check::Model, detail).in_round(Some(index));
    let Some(round) = round.filter(|round| round.index() == index) else {
        return vec![gap(Detail::MissingRound)];
    };
    let absent = header.correct().filter(|&process| round.of(process).is_empty());
    absent.map(|process| gap(Detail::MissingRecord).of(process)).collect()
}
