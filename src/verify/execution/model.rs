//! The `model` check: the premises of the rule's theorem, and the promises about its views.

use std::collections::BTreeSet;

use crate::certificate::Check;
use crate::trace::{Header, Setting};
use crate::verify::obligations::{Basis, Claims, Ledger, Obligation, Process, Promise, Transition};
use crate::verify::rejection::Rejection;

/// Few enough processes are faulty, and the setting is in the theorem's range.
pub fn premises(header: &Header, claims: &Claims, ledger: &mut Ledger) -> Result<(), Rejection> {
    let most_faulty = match claims.promise {
        Promise::EveryCorrectValue | Promise::CommonCore => header.setting.t,
        Promise::NonSplit => 0,
    };
    let in_range = match claims.basis {
        Basis::Theorem { applies } => applies,
        Basis::User => true,
    };
    let holds = in_range && header.faulty.len() <= most_faulty;
    ledger.fact(Obligation::new(Check::Model, None), holds)
}

/// One round's views keep `promise`. A process has a finding of its own only if it is at fault.
pub fn promises(
    transition: &Transition,
    promise: Promise,
    ledger: &mut Ledger,
) -> Result<(), Rejection> {
    let header = transition.header;
    let Setting { n, t, .. } = header.setting;
    let model = transition.obligation(Check::Model);
    // For each sender, the values of it that correct processes used.
    let mut used = vec![BTreeSet::new(); n];
    // The senders of each known view.
    let mut views: Vec<BTreeSet<usize>> = Vec::new();

    for process in header.correct() {
        let Ok(mut messages) = transition.before.numbering.received(process) else {
            ledger.undecided(model.of(Process(process)))?;
            continue;
        };
        // NaN or an infinity from a faulty sender is no message. From a correct one it fails
        // `validity`, and is not held against the network as well.
        messages
            .retain(|message| message.value.is_some() || !header.faulty.contains(&message.sender));
        for message in &messages {
            used[message.sender].insert(message.value);
        }
        let senders: BTreeSet<usize> = messages.iter().map(|message| message.sender).collect();
        let complete = match promise {
            Promise::EveryCorrectValue => {
                senders.len() >= n - t && header.correct().all(|sender| senders.contains(&sender))
            }
            Promise::CommonCore => senders.len() >= n - t,
            Promise::NonSplit => !senders.is_empty(),
        };
        if !complete {
            ledger.fact(model.of(Process(process)), false)?;
        }
        views.push(senders);
    }

    // A faulty process has no view here, and a correct one has one value, so the findings differ.
    for sender in (0..n).filter(|&sender| used[sender].len() > 1) {
        ledger.fact(model.of(Process(sender)), false)?;
    }

    let views_agree = match promise {
        Promise::EveryCorrectValue => true,
        Promise::CommonCore => {
            let core = (0..n).filter(|sender| views.iter().all(|view| view.contains(sender)));
            core.count() >= n - t
        }
        Promise::NonSplit => views.iter().all(|a| views.iter().all(|b| !a.is_disjoint(b))),
    };
    ledger.fact(model, views_agree)
}
