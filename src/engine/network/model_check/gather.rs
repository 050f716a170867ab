//! Gather, with reliable broadcast replaced by its promise: a value reaches all or none.

use stateright::Property;

use super::{BYZANTINE, Protocol, System, assert_breaks, assert_promises};
use crate::engine::network::gather::{Gather, List};
use crate::engine::network::senders::Senders;

struct Instance {
    quorum: usize,
    /// Processes below this have their values delivered: 3 without the Byzantine one, 4 with it.
    values: usize,
}

#[derive(Clone, Copy)]
enum Input {
    Deliver(usize),
    Receive(usize, List),
}

fn outputs(histories: &[Vec<List>; 3]) -> Vec<Senders> {
    let view = |list: &List| match *list {
        List::Output(view) => Some(view),
        _ => None,
    };
    histories.iter().flatten().filter_map(view).collect()
}

impl Protocol for Instance {
    /// With the senders that have been delivered to it.
    type Machine = (Gather, Senders);
    type Input = Input;
    type Event = List;

    fn machine(&self) -> Self::Machine {
        (Gather::new(self.quorum), Senders::default())
    }

    fn step(&self, (gather, delivered): &mut Self::Machine, input: Input) -> Vec<List> {
        match input {
            Input::Deliver(sender) => {
                delivered.insert(sender);
                gather.deliver(sender)
            }
            // A list that waits in the machine acts as one that arrives later, so the search holds
            // it back. Lists that can never be accepted do arrive.
            Input::Receive(_, List::Set(named) | List::Union(named))
                if !named.is_subset(*delivered) && named.is_subset((0..self.values).collect()) =>
            {
                Vec::new()
            }
            Input::Receive(from, list) => gather.receive(from, list),
        }
    }

    fn message(from: usize, list: List) -> Option<Input> {
        (!matches!(list, List::Output(_))).then_some(Input::Receive(from, list))
    }

    fn certain(&self) -> Vec<Input> {
        (0..self.values).map(Input::Deliver).collect()
    }

    fn lies(&self) -> Vec<Input> {
        let subsets = (0..16).map(|bits| (0..4).filter(|p| bits >> p & 1 == 1).collect());
        let lists = subsets.flat_map(|named| [List::Set(named), List::Union(named)]);
        lists.map(|list| Input::Receive(BYZANTINE, list)).collect()
    }

    fn properties(&self) -> Vec<Property<System<Self>>> {
        type P = Property<System<Instance>>;
        let mut properties = vec![
            P::always("common core", |_, s| {
                let views = outputs(s);
                (0..4).filter(|&p| views.iter().all(|view| view.contains(p))).count() >= 3
            }),
            P::always("validity", |m, s| {
                outputs(s).iter().all(|view| view.iter().all(|p| p < m.protocol.values))
            }),
            P::always("termination", |m, s| !m.can_end(s) || outputs(s).len() == 3),
            P::sometimes("all output", |m, s| m.can_end(s) && outputs(s).len() == 3),
        ];
        if self.values > BYZANTINE {
            properties.extend([
                P::sometimes("views differ", |_, s| outputs(s).windows(2).any(|w| w[0] != w[1])),
                P::sometimes("a correct value is missed", |_, s| {
                    outputs(s).iter().any(|view| !view.contains(0))
                }),
            ]);
        }
        properties
    }
}

#[test]
fn gather_keeps_its_promises() {
    let states = [3, 4].map(|values| assert_promises(Instance { quorum: 3, values }));
    assert_eq!(states, [22, 4175]);
}

#[test]
fn a_wrong_quorum_is_caught() {
    assert_breaks(Instance { quorum: 2, values: 3 }, "common core");
    assert_breaks(Instance { quorum: 4, values: 4 }, "termination");
}
