//! The theorem's premises, and the network's promises about one round's views.

use crate::certificate::Check;
use crate::claims::{Objection, Promise};
use crate::findings::{Detail, Finding};
use crate::geometry::Set;
use crate::theory::Bounds;
use crate::trace::{Header, Numbering, Unknown};

pub(super) fn premises(header: &Header, bounds: &Bounds) -> Finding {
    let Header { setting, faulty, .. } = header;
    let allowed = match bounds.claims.promise {
        Promise::EveryCorrectValue | Promise::CommonCore => setting.t,
        Promise::NonSplit => 0,
    };
    let mut objections = bounds.objections();
    objections.extend(
        (faulty.len() > allowed).then_some(Objection::Faults { faulty: faulty.len(), allowed }),
    );
    Finding::fact(Check::Model, (!objections.is_empty()).then_some(Detail::Premises { objections }))
}

pub(super) fn promises(header: &Header, promise: Promise, round: &Numbering) -> Vec<Finding> {
    let n = header.setting.n;
    let needed = match promise {
        Promise::EveryCorrectValue | Promise::CommonCore => n - header.setting.t,
        Promise::NonSplit => 1,
    };
    let mut findings = Vec::new();
    // For each sender, the first value that was used and who used it; then who used another.
    let mut first: Vec<Option<(usize, usize)>> = vec![None; n];
    let mut equivocations = std::collections::BTreeMap::new();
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
        for (sender, value) in
            messages.iter().filter_map(|message| Some((message.sender, message.value?)))
        {
            let (known, receiver) = *first[sender].get_or_insert((value, process));
            if known != value {
                equivocations.entry(sender).or_insert([receiver, process]);
            }
        }
        // What is not finite is no message if a faulty process sent it.
        let counted = messages
            .iter()
            .filter(|message| message.value.is_some() || !header.faulty.contains(&message.sender));
        let view = Set::of(n, counted.map(|message| message.sender));
        let missing_correct: Vec<usize> = header
            .correct()
            .filter(|&sender| promise == Promise::EveryCorrectValue && !view.contains(sender))
            .collect();
        if view.len() < needed || !missing_correct.is_empty() {
            let detail = Detail::ShortView { size: view.len(), needed, missing_correct };
            findings.push(Finding::fact(Check::Model, Some(detail)).of(process));
        }
        views.push((process, view));
    }
    for (sender, receivers) in equivocations {
        findings
            .push(Finding::fact(Check::Model, Some(Detail::Equivocation { receivers })).of(sender));
    }
    let objection = match promise {
        Promise::EveryCorrectValue => None,
        Promise::CommonCore => {
            let core = views.iter().fold(Set::of(n, 0..n), |core, (_, view)| core.and(view));
            (core.len() < needed)
                .then(|| Detail::NoCommonCore { core: core.iter().collect(), needed })
        }
        Promise::NonSplit => views.iter().find_map(|(a, view)| {
            let (b, _) = views.iter().find(|(_, other)| !view.meets(other))?;
            Some(Detail::SplitViews { processes: [*a, *b] })
        }),
    };
    findings.push(Finding::fact(Check::Model, objection));
    findings
}
