//! The `model` check: the premises of the rule's theorem, and the promises about its views.

use std::collections::BTreeSet;

use crate::certificate::Check;
use crate::trace::{Header, Message, Setting};
use crate::verify::obligations::{
    Basis, Claims, Ledger, Obligation, Process, Promise, Subsets, Transition,
};
use crate::verify::rejection::Rejection;

/// Few enough processes are faulty, and the setting is in the theorem's range.
pub fn premises(header: &Header, claims: &Claims, ledger: &mut Ledger) -> Result<(), Rejection> {
    let Setting { n, t, .. } = header.setting;
    let most_faulty = match claims.promise {
        Promise::EveryCorrectValue | Promise::CommonCore | Promise::Witnesses | Promise::Quorum => {
            t
        }
        Promise::NonSplit => 0,
        // Without a correct process there would be nothing to check.
        Promise::Usable | Promise::Nothing => n - 1,
    };
    let in_range = match claims.basis {
        Basis::Theorem { applies } => applies,
        Basis::User => true,
    };
    let holds = in_range && header.faulty.len() <= most_faulty;
    ledger.fact(Obligation::new(Check::Model, None), holds)
}

/// One round's views keep the rule's promise. A process has a finding of its own only if that is
/// no pass.
pub fn promises(
    transition: &Transition,
    claims: &Claims,
    ledger: &mut Ledger,
) -> Result<(), Rejection> {
    let header = transition.header;
    let round = transition.before.numbering;
    let Setting { n, t, .. } = header.setting;
    let promise = claims.promise;
    let model = transition.obligation(Check::Model);
    // For each sender, the values of it that correct processes used.
    let mut used = vec![BTreeSet::new(); n];
    // The senders of each known view.
    let mut views: BTreeSet<BTreeSet<usize>> = BTreeSet::new();

    for process in header.correct() {
        let own = model.of(Process(process));
        let Ok(mut messages) = round.received(process) else {
            ledger.undecided(own)?;
            continue;
        };
        // NaN or an infinity from a faulty sender is no message. From a correct one it fails
        // `validity`, and is not held against the network as well.
        // A rule that takes the whole view may sort it to one end instead.
        let takes_whole = matches!(claims.subsets, Subsets::AtLeast(_));
        let is_message =
            |message: &Message| message.value.is_some() || !header.faulty.contains(&message.sender);
        messages.retain(|message| takes_whole || is_message(message));
        for message in &messages {
            used[message.sender].insert(round.version(message.sender, process));
        }
        let senders: BTreeSet<usize> = messages.iter().map(|message| message.sender).collect();
        let complete = match promise {
            Promise::EveryCorrectValue => {
                senders.len() >= n - t && header.correct().all(|sender| senders.contains(&sender))
            }
            Promise::CommonCore | Promise::Witnesses | Promise::Quorum => senders.len() >= n - t,
            Promise::NonSplit => !senders.is_empty(),
            Promise::Usable | Promise::Nothing => true,
        };
        let is_unusable = match takes_whole {
            true => claims.subsets.is_too_short(messages.len()),
            false => {
                promise == Promise::Usable
                    && claims.subsets.view(&header.setting, round.counts(&messages)).is_none()
            }
        };
        if !complete {
            ledger.fact(own, false)?;
        } else if is_unusable {
            ledger.undecided(own)?;
        }
        views.insert(senders);
    }

    let forbids_equivocation = match promise {
        Promise::EveryCorrectValue
        | Promise::CommonCore
        | Promise::Witnesses
        | Promise::NonSplit => true,
        Promise::Quorum | Promise::Usable | Promise::Nothing => false,
    };
    // A faulty process has no view here, and a correct one has one value, so the findings differ.
    for sender in (0..n).filter(|&sender| forbids_equivocation && used[sender].len() > 1) {
        ledger.fact(model.of(Process(sender)), false)?;
    }

    let every_two_share = |count: usize| {
        views.iter().all(|a| views.iter().all(|b| a.intersection(b).take(count).count() == count))
    };
    let views_agree = match promise {
        Promise::CommonCore => {
            let core = (0..n).filter(|sender| views.iter().all(|view| view.contains(sender)));
            core.count() >= n - t
        }
        Promise::Witnesses => every_two_share(n - t),
        Promise::NonSplit => every_two_share(1),
        Promise::EveryCorrectValue | Promise::Quorum | Promise::Usable | Promise::Nothing => true,
    };
    ledger.fact(model, views_agree)
}
