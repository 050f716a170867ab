//! Consistent and reliable broadcast.

use std::hash::Hash;

use stateright::Property;

use super::{BYZANTINE, Protocol, System, assert_breaks, assert_promises};
use crate::engine::network::broadcast::{
    Bracha, Broadcast, Consistent, Message, Payload, Thresholds,
};

struct Instance<B> {
    start: B,
    sender: usize,
    thresholds: Thresholds,
    total: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Event {
    Sent(Message),
    Delivered(Payload),
}

fn delivered(histories: &[Vec<Event>; 3]) -> Vec<Payload> {
    let payload = |event: &Event| match *event {
        Event::Delivered(payload) => Some(payload),
        Event::Sent(_) => None,
    };
    histories.iter().flatten().filter_map(payload).collect()
}

impl<B: Broadcast + Copy + Eq + Hash + Send + Sync + 'static> Protocol for Instance<B> {
    type Machine = B;
    type Input = (usize, Message);
    type Event = Event;

    fn machine(&self) -> B {
        self.start
    }

    fn step(&self, machine: &mut B, (from, message): Self::Input) -> Vec<Event> {
        let reaction = machine.receive(from, message, self.thresholds);
        let sent = reaction.broadcast.map(Event::Sent).into_iter();
        sent.chain(reaction.deliver.map(Event::Delivered)).collect()
    }

    fn message(from: usize, event: Event) -> Option<Self::Input> {
        match event {
            Event::Sent(message) => Some((from, message)),
            Event::Delivered(_) => None,
        }
    }

    fn certain(&self) -> Vec<Self::Input> {
        let send = (self.sender, Message::Send(Payload::Value));
        Vec::from_iter((self.sender != BYZANTINE).then_some(send))
    }

    fn lies(&self) -> Vec<Self::Input> {
        let kinds = |p| [Message::Send(p), Message::Echo(p), Message::Ready(p)];
        let messages = [Payload::Value, Payload::Decoy].into_iter().flat_map(kinds);
        messages.map(|message| (BYZANTINE, message)).collect()
    }

    fn properties(&self) -> Vec<Property<System<Self>>> {
        type P<B> = Property<System<Instance<B>>>;
        let mut properties = vec![
            P::always("agreement", |_, s| delivered(s).windows(2).all(|w| w[0] == w[1])),
            P::sometimes("all deliver", |m, s| m.can_end(s) && delivered(s).len() == 3),
        ];
        if self.sender != BYZANTINE {
            properties.extend([
                P::always("integrity", |_, s| !delivered(s).contains(&Payload::Decoy)),
                P::always("validity", |m, s| !m.can_end(s) || delivered(s).len() == 3),
            ]);
            return properties;
        }
        properties.push(P::sometimes("delivery despite equivocation", |_, s| {
            let decoy = Event::Sent(Message::Echo(Payload::Decoy));
            s.concat().contains(&decoy) && delivered(s).contains(&Payload::Value)
        }));
        properties.push(if self.total {
            P::always("totality", |m, s| !m.can_end(s) || matches!(delivered(s).len(), 0 | 3))
        } else {
            P::sometimes("only one delivers", |m, s| m.can_end(s) && delivered(s).len() == 1)
        });
        properties
    }
}

fn instance<B: Broadcast>(sender: usize, total: bool, change: fn(&mut Thresholds)) -> Instance<B> {
    let mut thresholds = Thresholds::new(4, 1);
    change(&mut thresholds);
    Instance { start: B::new(sender), sender, thresholds, total }
}

#[test]
fn consistent_broadcast_keeps_its_promises() {
    let states = [0, BYZANTINE].map(|s| assert_promises(instance::<Consistent>(s, false, |_| {})));
    assert_eq!(states, [15, 48]);
}

#[test]
fn reliable_broadcast_keeps_its_promises() {
    let states = [0, BYZANTINE].map(|s| assert_promises(instance::<Bracha>(s, true, |_| {})));
    assert_eq!(states, [43, 150]);
}

#[test]
fn a_wrong_threshold_is_caught() {
    let consistent = |sender, change| instance::<Consistent>(sender, false, change);
    assert_breaks(consistent(BYZANTINE, |t| t.echoes -= 1), "agreement");
    assert_breaks(consistent(0, |t| t.echoes += 1), "validity");
    let bracha = |sender, change| instance::<Bracha>(sender, true, change);
    assert_breaks(bracha(BYZANTINE, |t| t.echoes -= 1), "totality");
    assert_breaks(bracha(0, |t| t.amplify -= 1), "integrity");
    assert_breaks(bracha(BYZANTINE, |t| t.amplify += 1), "totality");
    assert_breaks(bracha(BYZANTINE, |t| t.deliver -= 1), "totality");
    assert_breaks(bracha(0, |t| t.deliver += 1), "validity");
}
