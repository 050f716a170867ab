//! Consistent broadcast and Bracha's reliable broadcast, as one process runs them for one sender.

use std::mem;

use super::senders::Senders;

/// Stands for a value. The protocols only compare values, and two are enough to equivocate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Payload {
    /// The value that the sender has in the trace.
    Value,
    /// Some other value.
    Decoy,
}

/// A message of either protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Message {
    Send(Payload),
    Echo(Payload),
    Ready(Payload),
}

/// How many equal messages a process waits for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Thresholds {
    /// Echoes, to deliver in consistent broadcast and to become ready in Bracha's.
    pub(super) echoes: usize,
    /// Readies, to become ready without the echoes.
    pub(super) amplify: usize,
    /// Readies, to deliver.
    pub(super) deliver: usize,
}

impl Thresholds {
    pub(super) fn new(n: usize, t: usize) -> Self {
        Self { echoes: n - t, amplify: t + 1, deliver: 2 * t + 1 }
    }
}

/// What a process does on a message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reaction {
    /// Goes to every process, this one included.
    pub(super) broadcast: Option<Message>,
    pub(super) deliver: Option<Payload>,
}

/// One process's part in the broadcast of one sender.
pub(super) trait Broadcast {
    fn new(sender: usize) -> Self;

    fn receive(&mut self, from: usize, message: Message, thresholds: Thresholds) -> Reaction;
}

/// Counts the first vote of each process, until it is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Tally {
    Open { voters: Senders, votes: [u8; 2] },
    Closed,
}

impl Tally {
    fn new() -> Self {
        Self::Open { voters: Senders::default(), votes: [0; 2] }
    }

    /// The votes for `payload`, if this one counts.
    fn vote(&mut self, from: usize, payload: Payload) -> Option<usize> {
        let Self::Open { voters, votes } = self else {
            return None;
        };
        voters.insert(from).then(|| {
            votes[payload as usize] += 1;
            usize::from(votes[payload as usize])
        })
    }

    /// Closes the tally and says whether it was open.
    fn close(&mut self) -> bool {
        mem::replace(self, Self::Closed) != Self::Closed
    }
}

/// Echo the sender's first value to all; deliver on n−t equal echoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Consistent {
    sender: usize,
    echoed: bool,
    echoes: Tally,
}

impl Broadcast for Consistent {
    fn new(sender: usize) -> Self {
        Self { sender, echoed: false, echoes: Tally::new() }
    }

    fn receive(&mut self, from: usize, message: Message, thresholds: Thresholds) -> Reaction {
        let mut reaction = Reaction::default();
        match message {
            Message::Send(payload) if from == self.sender && !self.echoed => {
                self.echoed = true;
                reaction.broadcast = Some(Message::Echo(payload));
            }
            Message::Echo(payload) => {
                let votes = self.echoes.vote(from, payload);
                if votes >= Some(thresholds.echoes) && self.echoes.close() {
                    reaction.deliver = Some(payload);
                }
            }
            _ => {}
        }
        reaction
    }
}

/// Become ready where consistent broadcast would deliver, or on t+1 equal readies; deliver on
/// 2t+1 equal readies. So if one correct process delivers, all do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bracha {
    /// Its echoes are closed once this process is ready.
    consistent: Consistent,
    readies: Tally,
}

impl Broadcast for Bracha {
    fn new(sender: usize) -> Self {
        Self { consistent: Consistent::new(sender), readies: Tally::new() }
    }

    fn receive(&mut self, from: usize, message: Message, thresholds: Thresholds) -> Reaction {
        let Message::Ready(payload) = message else {
            let Reaction { broadcast, deliver } =
                self.consistent.receive(from, message, thresholds);
            return Reaction {
                broadcast: broadcast.or(deliver.map(Message::Ready)),
                deliver: None,
            };
        };
        let votes = self.readies.vote(from, payload);
        let ready = votes >= Some(thresholds.amplify) && self.consistent.echoes.close();
        let deliver = votes >= Some(thresholds.deliver) && self.readies.close();
        Reaction { broadcast: ready.then_some(message), deliver: deliver.then_some(payload) }
    }
}
