//! The theorem's premises, and what it needs of one round's views.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::certificate::Check;
use crate::claims::{Basis, Claims, Objection, Promise, Subsets};
use crate::findings::{Detail, Finding};
use crate::geometry::Set;
use crate::theory::Bounds;
use crate::trace::{Header, Numbering, Setting, Unknown};

pub(super) fn premises(header: &Header, bounds: &Bounds) -> Finding {
    let Setting { n, t, .. } = header.setting;
    let allowed = match bounds.claims.promise {
        Promise::EveryCorrectValue | Promise::CommonCore | Promise::Witnesses | Promise::Quorum => {
            t
        }
        Promise::NonSplit => 0,
        Promise::Usable | Promise::Nothing => n - 1,
    };
    let faulty = header.faulty.len();
    // Without a theorem, a threshold only says where the engine can run. Each view is judged by itself.
    let mut objections =
        if bounds.claims.basis == Basis::Theorem { bounds.objections() } else { Vec::new() };
    objections.extend((faulty > allowed).then_some(Objection::Faults { faulty, allowed }));
    unless(objections)
}

/// The premises hold unless there are `objections`.
pub(super) fn unless(objections: Vec<Objection>) -> Finding {
    Finding::fact(Check::Model, (!objections.is_empty()).then_some(Detail::Premises { objections }))
}

pub(super) fn promises(header: &Header, claims: &Claims, round: &Numbering) -> Vec<Finding> {
    let n = header.setting.n;
    let mut findings = Vec::new();
    // For each sender, the first value that was used and who used it; then who used another.
    let mut first: Vec<Option<(Option<usize>, usize)>> = vec![None; n];
    let mut equivocations = BTreeMap::new();
    let mut views: Vec<(usize, Set)> = Vec::new();
    for process in header.correct() {
        let messages = match round.received(process) {
            Ok(messages) => messages,
            Err(unknown) => {
                let detail = match unknown {
                    Unknown::NoView => Detail::MissingView,
                    Unknown::NoRecordOf(sender) => Detail::MissingValue { sender },
                };
                findings.push(Finding::undecided(Check::Model, detail).of(process));
                continue;
            }
        };
        // What is not finite is no message if a faulty process sent it, unless the rule may sort it.
        let takes_whole = matches!(claims.subsets, Subsets::AtLeast(_));
        let counted = messages.iter().filter(|message| {
            takes_whole || message.value.is_some() || !header.faulty.contains(&message.sender)
        });
        let view = Set::of(n, counted.map(|message| message.sender));
        for sender in view.iter() {
            let version = round.version(sender, process);
            let (known, receiver) = *first[sender].get_or_insert((version, process));
            if known != version {
                equivocations.entry(sender).or_insert([receiver, process]);
            }
        }
        let (size, is_unusable) = if takes_whole {
            (view.len(), claims.subsets.is_too_short(view.len()))
        } else {
            let finite = messages.iter().filter(|message| message.value.is_some()).count();
            let has_subsets = claims.subsets.droppable(&header.setting, finite).is_some();
            (finite, claims.promise == Promise::Usable && !has_subsets)
        };
        if let Some(detail) = short_view(header, claims.promise, &view) {
            findings.push(Finding::fact(Check::Model, Some(detail)).of(process));
        } else if is_unusable {
            let detail = Detail::UnusableView { size };
            findings.push(Finding::undecided(Check::Model, detail).of(process));
        }
        views.push((process, view));
    }
    match claims.promise {
        Promise::EveryCorrectValue
        | Promise::CommonCore
        | Promise::Witnesses
        | Promise::NonSplit => {
            for (sender, receivers) in equivocations {
                let detail = Detail::Equivocation { receivers };
                findings.push(Finding::fact(Check::Model, Some(detail)).of(sender));
            }
        }
        Promise::Quorum | Promise::Usable | Promise::Nothing => {}
    }
    findings
        .push(Finding::fact(Check::Model, disagreement(&header.setting, claims.promise, &views)));
    findings
}

/// What one view lacks by itself.
fn short_view(header: &Header, promise: Promise, view: &Set) -> Option<Detail> {
    let quorum = header.setting.n - header.setting.t;
    let (needed, missing_correct) = match promise {
        Promise::EveryCorrectValue => {
            (quorum, header.correct().filter(|&sender| !view.contains(sender)).collect())
        }
        Promise::CommonCore | Promise::Witnesses | Promise::Quorum => (quorum, Vec::new()),
        Promise::NonSplit => (1, Vec::new()),
        Promise::Usable | Promise::Nothing => return None,
    };
    let size = view.len();
    let is_short = size < needed || !missing_correct.is_empty();
    is_short.then_some(Detail::ShortView { size, needed, missing_correct })
}

/// What the views lack in common.
fn disagreement(setting: &Setting, promise: Promise, views: &[(usize, Set)]) -> Option<Detail> {
    let n = setting.n;
    let needed = n - setting.t;
    // The first two processes whose views share fewer senders, and how many they do share.
    let sharing_less_than = |count: usize| {
        let mut seen = FxHashSet::default();
        let distinct = Vec::from_iter(views.iter().filter(|(_, view)| seen.insert(view)));
        let pairs = distinct.iter().flat_map(|a| distinct.iter().map(move |b| (a, b)));
        let mut shared = pairs.map(|((a, view), (b, other))| ([*a, *b], view.and(other).len()));
        shared.find(|(_, shared)| *shared < count)
    };
    match promise {
        Promise::CommonCore => {
            let core = views.iter().fold(Set::of(n, 0..n), |core, (_, view)| core.and(view));
            (core.len() < needed)
                .then(|| Detail::NoCommonCore { core: core.iter().collect(), needed })
        }
        Promise::Witnesses => sharing_less_than(needed)
            .map(|(processes, shared)| Detail::FewWitnesses { processes, shared, needed }),
        Promise::NonSplit => {
            sharing_less_than(1).map(|(processes, _)| Detail::SplitViews { processes })
        }
        Promise::EveryCorrectValue | Promise::Quorum | Promise::Usable | Promise::Nothing => None,
    }
}
