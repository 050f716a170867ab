//! One round as one process saw it: what there is to draw, and where.

use std::collections::BTreeSet;

use super::plane::{Plane, Spot};
use super::working::{Canvas, Remark, Working};
use crate::certificate::{Check, Verdict};
use crate::check::{Failure, Report};
use crate::exact::{Rational, Space};
use crate::findings::Detail;
use crate::geometry::{Combination, Table};
use crate::trace::{Header, Numbering, Point, Record, Round, SERVER};

/// The most values, and the most outputs, in a picture.
const RECORDS: usize = 200;
/// Fewer are drawn where they would have more coordinates than this.
const COORDINATES: usize = 4_000_000;
/// The rule is worked out again only if the round's distances take at most so many products.
const PRODUCTS: usize = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Correct,
    Faulty,
    Output,
}

pub(super) struct Mark<'a> {
    pub record: &'a Record,
    pub role: Role,
    pub spot: Spot,
    /// A value that is not in the subject's view.
    pub unheard: bool,
    pub offends: bool,
}

pub(super) struct Scene<'a> {
    /// The process whose view is shown.
    pub subject: Option<usize>,
    /// The subject, or without views the first process whose output offends.
    pub lead: Option<usize>,
    pub marks: Vec<Mark<'a>>,
    pub working: Working,
    pub log_unit: f64,
    /// The squared distance of the subject's output from the origin.
    pub miss: Option<Rational>,
    pub through_output: bool,
    /// The finite values and outputs that there was no room for.
    pub omitted: usize,
    /// The processes whose value, and whose output, is not finite.
    pub not_finite: [Vec<usize>; 2],
}

fn drawn(d: usize) -> usize {
    (COORDINATES / d).clamp(4, RECORDS)
}

fn is_replayable(records: usize, d: usize) -> bool {
    records <= RECORDS && (records * records).saturating_mul(d) <= PRODUCTS
}

/// How many scenes of this size take about as long as the largest single one.
pub(super) fn affordable(n: usize, d: usize) -> usize {
    let products = if is_replayable(n, d) { n * n } else { n } + 16 * drawn(d).min(n);
    (PRODUCTS / products.saturating_mul(d)).max(1)
}

/// The correct process whose view explains `failures` best.
fn subject(report: &Report, round: &Round, failures: &[&Failure]) -> Option<usize> {
    if report.header.is_server() {
        return (!round.of(SERVER).is_empty()).then_some(SERVER);
    }
    let blamed = failures.iter().filter_map(|failure| match failure.detail {
        Detail::Equivocation { receivers: [process, _] }
        | Detail::SplitViews { processes: [process, _] }
        | Detail::FewWitnesses { processes: [process, _], .. } => Some(process),
        _ => failure.process,
    });
    let view = |process: usize| round.of(process).first()?.view.as_ref();
    // Of views that all pass, the largest has the most to show.
    let fullest = report
        .header
        .correct()
        .min_by_key(|&process| std::cmp::Reverse(view(process).map(Vec::len)));
    blamed.chain(fullest).find(|&process| view(process).is_some())
}

/// Who is in a picture, before anything has its place. The fields are those of [`Scene`].
struct Cast<'a> {
    lead: Option<usize>,
    marks: Vec<Mark<'a>>,
    omitted: usize,
    not_finite: [Vec<usize>; 2],
}

impl<'a> Cast<'a> {
    fn new(
        header: &Header,
        round: &'a Round,
        next: Option<&'a Round>,
        failures: &[&Failure],
        subject: Option<usize>,
    ) -> Self {
        let blamed = |sender: bool| -> BTreeSet<usize> {
            let violated = failures.iter().filter(|failure| failure.verdict == Verdict::Violated);
            violated
                .filter(|failure| (failure.check == Check::Model) == sender)
                .filter_map(|failure| {
                    failure.process.or(subject.filter(|&process| process == SERVER && !sender))
                })
                .collect()
        };
        let heard: Option<BTreeSet<usize>> = subject.and_then(|process| {
            let senders = round.of(process)[0].view.as_ref()?.iter();
            Some(senders.filter_map(|&sender| round.sent(sender, process)).collect())
        });
        let (senders, producers) = (blamed(true), blamed(false));
        let lead = subject.or(producers.first().copied());
        let values =
            round.records().iter().enumerate().filter(|(_, record)| record.process != SERVER);
        let values = values.map(|(place, record)| Mark {
            record,
            role: if header.faulty.contains(&record.process) {
                Role::Faulty
            } else {
                Role::Correct
            },
            spot: [0.0; 2],
            unheard: heard.as_ref().is_some_and(|heard| !heard.contains(&place)),
            offends: senders.contains(&record.process),
        });
        let outputs = if header.is_server() {
            round.of(SERVER)
        } else {
            next.map_or(&[][..], Round::records)
        };
        let outputs = outputs.iter().filter(|record| !header.faulty.contains(&record.process));
        let outputs = outputs.map(|record| {
            let offends = producers.contains(&record.process);
            Mark { record, role: Role::Output, spot: [0.0; 2], unheard: false, offends }
        });

        let mut cast = Self { lead, marks: Vec::new(), omitted: 0, not_finite: Default::default() };
        for (kind, all) in [Vec::from_iter(values), Vec::from_iter(outputs)].into_iter().enumerate()
        {
            let (finite, lost): (Vec<Mark>, Vec<Mark>) =
                all.into_iter().partition(|mark| mark.record.value.is_finite());
            let (total, kept) = (finite.len(), sample(finite, drawn(header.setting.d), lead));
            cast.omitted += total - kept.len();
            cast.marks.extend(kept);
            cast.not_finite[kind] = lost.iter().map(|mark| mark.record.process).collect();
        }
        cast
    }
}

impl<'a> Scene<'a> {
    /// `failures` are those of `round`, the weightiest first. `None` if no value is finite.
    pub fn new(
        report: &Report,
        round: &'a Round,
        next: Option<&'a Round>,
        failures: &[&Failure],
    ) -> Option<Self> {
        let (header, subject) = (&report.header, subject(report, round, failures));
        let Cast { lead, mut marks, omitted, not_finite } =
            Cast::new(header, round, next, failures, subject);
        if marks.is_empty() {
            return None;
        }

        let numbering = match subject {
            None => Err(Remark::NoViews),
            _ if !report.bounds.is_builtin() => Err(Remark::UnknownRule(header.setting.rule)),
            Some(process) if is_replayable(round.records().len(), header.setting.d) => {
                Ok((process, Numbering::new(round)))
            }
            _ => Err(Remark::TooLarge),
        };
        let distinct = numbering.as_ref().map_or(&[][..], |(_, numbering)| &numbering.values);
        let start = distinct.len();
        let points = Vec::from_iter(
            distinct.iter().copied().chain(marks.iter().map(|mark| &mark.record.value)),
        );
        let space = Space::new(points.clone());
        let places = || (start..).zip(&marks);
        let focus: Vec<usize> = places()
            .filter(|(_, mark)| mark.role == Role::Correct)
            .map(|(place, _)| place)
            .collect();
        let output = places()
            .find(|(_, mark)| mark.role == Role::Output && Some(mark.record.process) == lead);
        let (output, offender) = (
            output.map(|found| found.0),
            output.filter(|found| found.1.offends).map(|found| found.0),
        );
        let anchor = Combination::single(focus.first().copied().unwrap_or(start));
        let plane = |origin: Option<&Combination>| {
            Plane::new(&space, origin.unwrap_or(&anchor), &focus, offender)
        };
        let plane_through = |origin: &Point| {
            let wider = Space::new([&points[..], &[origin]].concat());
            Plane::new(&wider, &Combination::single(points.len()), &focus, offender)
        };
        let worked = numbering.and_then(|(process, round)| {
            let table = &Table::new(&space, start);
            Canvas { report, round: &round, table, plane: &plane, plane_through: &plane_through }
                .work(process)
        });
        let (plane, mut working) = worked.unwrap_or_else(|remark| (plane(None), remark.into()));
        let mut own = failures.iter().filter(|failure| start > 0 && failure.process == subject);
        working.region = own.find_map(|failure| match &failure.detail {
            Detail::Rule(fault) => Some(plane.region(&space, fault.region()?)),
            _ => None,
        });
        let miss = output
            .filter(|_| working.origin.is_some())
            .map(|output| plane.distance_squared(output));
        marks.iter_mut().zip(&plane.spots[start..]).for_each(|(mark, spot)| mark.spot = *spot);
        let (log_unit, through_output) = (plane.log_unit, plane.through_lead);
        Some(Self {
            subject,
            lead,
            marks,
            working,
            log_unit,
            miss,
            through_output,
            omitted,
            not_finite,
        })
    }
}

/// At most `room` of `marks`: that of `lead`, then offenders, then an even spread of the rest.
fn sample(marks: Vec<Mark>, room: usize, lead: Option<usize>) -> Vec<Mark> {
    let stride = marks.len().div_ceil(room).max(1);
    let mut ranked: Vec<(usize, Mark)> = marks.into_iter().enumerate().collect();
    ranked.sort_by_key(|(place, mark)| {
        (Some(mark.record.process) != lead, !mark.offends, place % stride)
    });
    ranked.truncate(room);
    ranked.sort_by_key(|(place, _)| *place);
    ranked.into_iter().map(|(_, mark)| mark).collect()
}
