//! The network's promises about one round's views.

use std::collections::BTreeSet;

use super::flaw::Flaw;
use super::ledger::Ledger;
use crate::certificate::Check;
use crate::certificate::execution::Bracket;
use crate::trace::Numbering;
use crate::trace::{Header, Model};

pub fn verify(header: &Header, round: &Numbering, ledger: &mut Ledger) -> Result<(), Flaw> {
    let (n, t, model) = (header.setting.n, header.setting.t, header.setting.model);
    let mut used = vec![BTreeSet::new(); n];
    let mut views: Vec<BTreeSet<usize>> = Vec::new();
    for process in header.correct() {
        let Ok(mut messages) = round.received(process) else {
            ledger.fact(Check::Model, Some(process), Bracket::UNKNOWN)?;
            continue;
        };
        messages
            .retain(|message| message.value.is_some() || !header.faulty.contains(&message.sender));
        for message in &messages {
            used[message.sender].insert(message.value);
        }
        let senders: BTreeSet<usize> = messages.iter().map(|message| message.sender).collect();
        let legal = match model {
            Model::Sync => {
                senders.len() >= n - t && header.correct().all(|sender| senders.contains(&sender))
            }
            Model::Async => senders.len() >= n - t,
            Model::NonSplit => !senders.is_empty(),
        };
        if !legal {
            ledger.fact(Check::Model, Some(process), Bracket::FAILS)?;
        }
        views.push(senders);
    }
    for sender in (0..n).filter(|&sender| used[sender].len() > 1) {
        ledger.fact(Check::Model, Some(sender), Bracket::FAILS)?;
    }
    let kept = match model {
        Model::Sync => true,
        Model::Async => {
            (0..n).filter(|sender| views.iter().all(|view| view.contains(sender))).count() >= n - t
        }
        Model::NonSplit => views.iter().all(|a| views.iter().all(|b| !a.is_disjoint(b))),
    };
    ledger.fact(Check::Model, None, Bracket::of(kept))
}
